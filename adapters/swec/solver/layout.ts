import { typicalFarads } from '../circuit/coupling';
import type { Branch, Design, Passive, Transistor } from '../circuit/design';
import { NONE, type Wiring } from '../circuit/wiring';
import type { Channel } from '../devices/channel';
import { createChannel, type Device, type Diffusion, gateFarads, type JunctionProcess } from '../devices/device';
import { planElimination } from './elimination';
import { Patterns, Slot } from './sparse';

/** Every node has at least this much, in farads, so that none can jump. One on a channel has more. */
const LEAST_FARADS = 1e-24;
const LEAST_CHANNEL_FARADS = 1e-18;

/** A region's record: where its items start in each list. They end where the next region's start. */
export const enum RegionField {
  Nodes,
  Inputs,
  Transistors,
  Loads,
  Junctions,
  Passives,
  Currents,
  Count,
}

export const enum Terminal {
  Drain,
  Gate,
  Source,
  Bulk,
  Count,
}

/** A transistor's record starts with its terminals' nodes, and ends with their matrix slots, row by row. */
export const enum TransistorField {
  Device = Terminal.Count,
  /** 1 if the gate or the bulk is in the region. */
  IsSelfControlled,
  Slots,
  Count = Slots + Terminal.Count * Terminal.Count,
}

/** The record of a transistor of another region, as a load on the node that drives its gate. It starts likewise. */
export const enum LoadField {
  GateDiagonal = TransistorField.Device + 1,
  Count,
}

/** The record of a passive or a junction. A junction's anode is its positive end. */
export const enum BranchField {
  Positive,
  Negative,
  PositiveDiagonal,
  PositiveByNegative,
  NegativeByPositive,
  NegativeDiagonal,
  Count,
}

export const enum PassiveValue {
  Siemens,
  Farads,
  Count,
}

export const enum JunctionValue {
  SaturationAmperes,
  LeakSiemens,
  BottomFarads,
  SideFarads,
  Count,
}

export const enum CurrentField {
  Positive,
  Negative,
  Level,
  Count,
}

interface Junction extends Branch {
  readonly process: JunctionProcess;
  readonly diffusions: Diffusion[];
}

/** What touches one region. */
interface Contents {
  readonly followers: number[];
  readonly transistors: Transistor[];
  readonly loads: Transistor[];
  readonly passives: Passive[];
  readonly currentSources: number[];
}

/** Lays the devices of each region out in flat lists, with the matrix slots that they add to. */
export class Layout {
  readonly patterns = new Patterns();
  readonly regions: number[] = [];
  /** Each region's unknown nodes in the order of its rows, then their followers. */
  readonly nodes: number[] = [];
  /** The nodes outside each region that it reads, but for constant ones. */
  readonly inputs: number[] = [];
  /** By entry of `inputs`: the share of its changes that capacitance passes on, and 1 if it controls a channel. */
  readonly couplings: number[] = [];
  readonly controls: number[] = [];
  readonly transistors: number[] = [];
  readonly loads: number[] = [];
  readonly junctions: number[] = [];
  readonly junctionValues: number[] = [];
  readonly junctionProcesses: JunctionProcess[] = [];
  readonly passives: number[] = [];
  readonly passiveValues: number[] = [];
  readonly currents: number[] = [];
  readonly devices: Device[] = [];
  readonly channels: Channel[] = [];
  /** By node: its region, and the row of its leader there; NONE outside all regions. */
  readonly regionOf: Int32Array;
  readonly rowOf: Int32Array;
  /** By unknown node: its fixed capacitance to constant nodes. */
  readonly groundedFarads: Float64Array;
  /** By node: its latest entry in `inputs`. */
  private readonly lastRead: Int32Array;
  private readonly nodeFarads: Float64Array;
  private readonly deviceNumbers = new Map<Device, number>();
  private region = 0;

  constructor(
    private readonly design: Design,
    private readonly wiring: Wiring,
    unknowns: readonly (readonly number[])[],
  ) {
    this.regionOf = new Int32Array(wiring.nodeCount).fill(NONE);
    this.rowOf = new Int32Array(wiring.nodeCount).fill(NONE);
    this.lastRead = new Int32Array(wiring.nodeCount).fill(NONE);
    this.groundedFarads = new Float64Array(wiring.nodeCount).fill(LEAST_FARADS);
    this.nodeFarads = typicalFarads(design, wiring.leader);
    const contents = this.distribute(unknowns);
    for (; this.region < unknowns.length; this.region++) this.addRegion(unknowns[this.region], contents[this.region]);
    this.markRegion();
  }

  private distribute(unknowns: readonly (readonly number[])[]): Contents[] {
    const { design, regionOf, groundedFarads } = this;
    const { leader, isConstant } = this.wiring;
    const contents = unknowns.map((nodes, region): Contents => {
      for (const node of nodes) regionOf[node] = region;
      return { followers: [], transistors: [], loads: [], passives: [], currentSources: [] };
    });
    leader.forEach((own, node) => {
      if (own !== NONE && own !== node && regionOf[own] !== NONE) {
        contents[(regionOf[node] = regionOf[own])].followers.push(node);
      }
    });
    const forEachRegion = ({ positive, negative }: Branch, add: (into: Contents) => void): void => {
      if (regionOf[positive] !== NONE) add(contents[regionOf[positive]]);
      if (regionOf[negative] !== NONE && regionOf[negative] !== regionOf[positive]) add(contents[regionOf[negative]]);
    };
    for (const passive of design.passives) {
      const { positive, negative, siemens, farads } = passive;
      const node = isConstant[negative] ? positive : isConstant[positive] ? negative : NONE;
      if (siemens === 0 && node !== NONE && leader[node] === node) groundedFarads[node] += farads;
      else forEachRegion(passive, ({ passives }) => passives.push(passive));
    }
    design.currentSources.forEach((source, index) => forEachRegion(source, (into) => into.currentSources.push(index)));
    for (const transistor of design.transistors) {
      const { drain, source, bulk, gate, device } = transistor;
      groundedFarads[drain] = Math.max(groundedFarads[drain], LEAST_CHANNEL_FARADS);
      groundedFarads[source] = Math.max(groundedFarads[source], LEAST_CHANNEL_FARADS);
      const region = Math.max(regionOf[drain], regionOf[source], regionOf[bulk]);
      if (region !== NONE) contents[region].transistors.push(transistor);
      if (regionOf[gate] === NONE || regionOf[gate] === region || gateFarads(device) === 0) continue;
      contents[regionOf[gate]].loads.push(this.asLoad(transistor));
    }
    return contents;
  }

  /** Each node that a region reads costs it steps, so a load is seen from outside a series resistance that drops little. */
  private asLoad(transistor: Transistor): Transistor {
    const { device, drain, source, outerDrain, outerSource } = transistor;
    const { swingVolts, toleranceVolts } = this.design;
    const typicalAmperes = 0.125 * device.channel.beta * swingVolts * swingVolts;
    const mostOhms = toleranceVolts / typicalAmperes;
    return {
      ...transistor,
      drain: device.drain.ohms < mostOhms ? outerDrain : drain,
      source: device.source.ohms < mostOhms ? outerSource : source,
    };
  }

  private markRegion(): void {
    const { nodes, inputs, transistors, loads, junctions, passives, currents } = this;
    this.regions.push(
      nodes.length,
      inputs.length,
      transistors.length,
      loads.length,
      junctions.length / BranchField.Count,
      passives.length / BranchField.Count,
      currents.length,
    );
  }

  private addRegion(unknowns: readonly number[], contents: Contents): void {
    this.markRegion();
    this.addRows(unknowns, contents);
    for (const node of contents.followers) this.read(this.wiring.offset[node]);
    for (const transistor of contents.transistors) this.addTransistor(transistor);
    for (const transistor of contents.loads) this.addLoad(transistor);
    for (const junction of this.junctionsOf(contents.transistors)) this.addJunction(junction);
    for (const passive of contents.passives) {
      this.addBranch(this.passives, passive);
      this.couple(passive.positive, passive.negative, passive.farads);
      this.passiveValues.push(passive.siemens, passive.farads);
    }
    for (const index of contents.currentSources) {
      const { positive, negative } = this.design.currentSources[index];
      this.currents.push(positive, negative, this.read(this.wiring.firstCurrentNode + index));
    }
  }

  private addRows(unknowns: readonly number[], { followers, transistors, loads, passives }: Contents): void {
    const number = (ordered: readonly number[]): void => {
      for (let row = 0; row < ordered.length; row++) this.rowOf[ordered[row]] = row;
      for (const node of followers) this.rowOf[node] = this.rowOf[this.wiring.leader[node]];
    };
    number(unknowns);
    const edges: number[] = [];
    const link = (...nodes: number[]): void => {
      const rows = nodes.map((node) => this.ownRow(node));
      for (const row of rows) for (const other of rows) if (other !== NONE && other < row) edges.push(row, other);
    };
    if (unknowns.length > 2) {
      for (const { drain, gate, source, bulk } of [...transistors, ...loads]) link(drain, gate, source, bulk);
      for (const { positive, negative } of passives) link(positive, negative);
    }
    const elimination = planElimination(unknowns.length, edges);
    const ordered = elimination.order.map((row) => unknowns[row]);
    number(ordered);
    this.patterns.add(elimination);
    for (const node of ordered.concat(followers)) this.nodes.push(node);
  }

  private ownRow(node: number): number {
    return this.regionOf[node] === this.region ? this.rowOf[node] : NONE;
  }

  private slotOf(rowNode: number, columnNode: number): number {
    return this.patterns.slotOf(this.region, this.ownRow(rowNode), this.ownRow(columnNode));
  }

  private read(node: number): number {
    if (this.regionOf[node] === this.region || this.wiring.isConstant[node] === 1 || this.isInput(node)) return node;
    this.lastRead[node] = this.inputs.push(node) - 1;
    this.couplings.push(0);
    this.controls.push(0);
    return node;
  }

  private isInput(node: number): boolean {
    return this.lastRead[node] >= this.regions[this.region * RegionField.Count + RegionField.Inputs];
  }

  /** Notes a capacitance between two nodes that have been read, if it leads into the region from outside. */
  private couple(one: number, other: number, farads: number): void {
    const input = this.regionOf[one] === this.region ? other : one;
    const own = one + other - input;
    if (farads === 0 || this.regionOf[own] !== this.region || !this.isInput(input)) return;
    this.couplings[this.lastRead[input]] += farads / Math.max(farads, this.nodeFarads[this.wiring.leader[own]]);
  }

  /** Starts the record of a transistor or a load, whose gate capacitance leads to `drainSide` and `sourceSide`. */
  private addDevice(records: number[], transistor: Transistor, drainSide: number, sourceSide: number): void {
    const { device, drain, gate, source, bulk } = transistor;
    let number = this.deviceNumbers.get(device);
    if (number === undefined) {
      this.deviceNumbers.set(device, (number = this.devices.push(device) - 1));
      this.channels.push(createChannel(device));
    }
    records.push(this.read(drain), this.read(gate), this.read(source), this.read(bulk), number);
    const farads = gateFarads(device);
    this.couple(gate, drainSide, 0.5 * farads);
    this.couple(gate, sourceSide, 0.5 * farads);
    this.couple(gate, bulk, farads);
  }

  private addLoad(transistor: Transistor): void {
    this.addDevice(this.loads, transistor, transistor.drain, transistor.source);
    this.loads.push(this.slotOf(transistor.gate, transistor.gate));
  }

  private addTransistor(transistor: Transistor): void {
    const { transistors } = this;
    const first = transistors.length;
    this.addDevice(transistors, transistor, transistor.outerDrain, transistor.outerSource);
    if (this.isInput(transistor.gate)) this.controls[this.lastRead[transistor.gate]] = 1;
    transistors.push(Number(this.ownRow(transistor.gate) !== NONE || this.ownRow(transistor.bulk) !== NONE));
    for (let row = first; row < first + Terminal.Count; row++) {
      const ownRow = this.ownRow(transistors[row]);
      for (let column = first; column < first + Terminal.Count; column++) {
        transistors.push(ownRow === NONE ? Slot.Nowhere : this.slotOf(transistors[row], transistors[column]));
      }
    }
  }

  private addBranch(records: number[], { positive, negative }: Branch): void {
    records.push(this.read(positive), this.read(negative));
    records.push(this.slotOf(positive, positive), this.slotOf(positive, negative));
    records.push(this.slotOf(negative, positive), this.slotOf(negative, negative));
  }

  /** Junctions of one process between the same nodes are evaluated as one. */
  private junctionsOf(transistors: readonly Transistor[]): Junction[] {
    const byNode = new Map<number, Junction[]>();
    const add = (node: number, { device, bulk }: Transistor, diffusion: Diffusion): void => {
      if (this.ownRow(node) === this.ownRow(bulk)) return;
      const positive = device.polarity > 0 ? bulk : node;
      const negative = device.polarity > 0 ? node : bulk;
      const known = byNode.get(node) ?? [];
      const same = known.find(
        (each) => each.positive === positive && each.negative === negative && each.process === device.junction,
      );
      if (same) same.diffusions.push(diffusion);
      else byNode.set(node, [...known, { positive, negative, process: device.junction, diffusions: [diffusion] }]);
    };
    for (const transistor of transistors) {
      add(transistor.drain, transistor, transistor.device.drain);
      add(transistor.source, transistor, transistor.device.source);
    }
    return [...byNode.values()].flat();
  }

  private addJunction(junction: Junction): void {
    this.addBranch(this.junctions, junction);
    this.junctionProcesses.push(junction.process);
    const values = this.junctionValues;
    const first = values.push(0, 0, 0, 0) - JunctionValue.Count;
    for (const diffusion of junction.diffusions) {
      values[first + JunctionValue.SaturationAmperes] += diffusion.saturationAmperes;
      values[first + JunctionValue.LeakSiemens] += diffusion.leakSiemens;
      values[first + JunctionValue.BottomFarads] += diffusion.bottomFarads;
      values[first + JunctionValue.SideFarads] += diffusion.sideFarads;
    }
  }
}
