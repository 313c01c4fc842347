import type { Branch, Element, Passive, Transistor } from '../circuit/design';
import { NONE, type Wiring } from '../circuit/wiring';
import type { Device, Diffusion, JunctionProcess } from '../devices/device';
import type { ElementModel } from '../devices/element';
import { planElimination } from './elimination';
import { BranchField, JunctionValue } from './records';
import { Patterns } from './sparse';

interface Junction extends Branch {
  readonly process: JunctionProcess;
  readonly diffusions: Diffusion[];
}

/** What touches one region. */
export interface Contents {
  readonly unknowns: readonly number[];
  readonly followers: number[];
  readonly transistors: Transistor[];
  readonly loads: Transistor[];
  readonly passives: Passive[];
  readonly elements: Element[];
  /** `level` is the driven node that holds the current. */
  readonly currentSources: (Branch & { readonly level: number })[];
}

export interface Shape {
  readonly number: number;
  /** For each row, which of the unknowns it is. */
  readonly order: readonly number[];
}

/** Lays the devices of each distinct kind of region out in flat lists, with the matrix slots that they add to. */
export class Shapes {
  readonly patterns = new Patterns();
  readonly records: number[] = [];
  readonly followers: number[] = [];
  readonly transistors: number[] = [];
  readonly loads: number[] = [];
  readonly junctions: number[] = [];
  readonly junctionValues: number[] = [];
  readonly junctionProcesses: JunctionProcess[] = [];
  readonly passives: number[] = [];
  readonly passiveValues: number[] = [];
  readonly currents: number[] = [];
  readonly devices: Device[] = [];
  readonly elements: number[] = [];
  readonly models: ElementModel[] = [];
  mostTerminals = 0;
  private readonly modelNumbers = new Map<ElementModel, number>();
  private readonly deviceNumbers = new Map<Device, number>();
  private count = 0;
  private ownCount = 0;

  /** `places` has the place of each node that touches the region being added. */
  constructor(
    private readonly wiring: Wiring,
    private readonly places: Int32Array,
  ) {
    this.markEnd();
  }

  numberOf(device: Device): number {
    let number = this.deviceNumbers.get(device);
    if (number === undefined) this.deviceNumbers.set(device, (number = this.devices.push(device) - 1));
    return number;
  }

  numberOfModel(model: ElementModel): number {
    if (!this.modelNumbers.has(model)) this.modelNumbers.set(model, this.models.push(model) - 1);
    return this.modelNumbers.get(model)!;
  }

  /** Moves the region's unknowns to the places of their rows. */
  add(contents: Contents): Shape {
    const { places } = this;
    const { leader, offset } = this.wiring;
    this.ownCount = contents.unknowns.length + contents.followers.length;
    const order = this.addRows(contents);
    for (const node of contents.followers) this.followers.push(places[leader[node]], places[offset[node]]);
    for (const transistor of contents.transistors) this.addTransistor(transistor);
    for (const load of contents.loads) {
      this.addDevice(this.loads, load);
      this.loads.push(this.slotOf(load.gate, load.gate));
    }
    for (const junction of this.junctionsOf(contents.transistors)) this.addJunction(junction);
    for (const passive of contents.passives) {
      this.addBranch(this.passives, passive);
      this.passiveValues.push(passive.siemens, passive.farads);
    }
    for (const { positive, negative, level } of contents.currentSources) {
      this.currents.push(places[positive], places[negative], places[level]);
    }
    for (const element of contents.elements) this.addElement(element);
    this.markEnd();
    return { number: this.count++, order };
  }

  private markEnd(): void {
    const { followers, transistors, loads, junctions, passives, currents } = this;
    this.records.push(
      followers.length,
      transistors.length,
      loads.length,
      junctions.length / BranchField.Count,
      passives.length / BranchField.Count,
      currents.length,
      this.elements.length,
    );
  }

  private addRows({ unknowns, transistors, loads, passives, elements }: Contents): readonly number[] {
    const edges: number[] = [];
    const link = (...nodes: number[]): void => {
      const rows = nodes.map((node) => this.ownRow(node));
      for (const row of rows) for (const other of rows) if (other !== NONE && other < row) edges.push(row, other);
    };
    if (unknowns.length > 2) {
      for (const { drain, gate, source, bulk } of [...transistors, ...loads]) link(drain, gate, source, bulk);
      for (const { positive, negative } of passives) link(positive, negative);
      for (const { nodes } of elements) link(...nodes);
    }
    const elimination = planElimination(unknowns.length, edges);
    elimination.order.forEach((unknown, row) => (this.places[unknowns[unknown]] = row));
    this.patterns.add(elimination);
    return elimination.order;
  }

  /** That of a follower is its leader's. */
  private ownRow(node: number): number {
    return this.places[node] < this.ownCount ? this.places[this.wiring.leader[node]] : NONE;
  }

  private slotOf(rowNode: number, columnNode: number): number {
    return this.patterns.slotOf(this.count, this.ownRow(rowNode), this.ownRow(columnNode));
  }

  private addDevice(records: number[], { device, drain, gate, source, bulk }: Transistor): void {
    const { places } = this;
    records.push(places[drain], places[gate], places[source], places[bulk], this.numberOf(device));
  }

  private addTransistor(transistor: Transistor): void {
    const { drain, gate, source, bulk } = transistor;
    const terminals = [drain, gate, source, bulk];
    this.addDevice(this.transistors, transistor);
    this.transistors.push(Number(this.ownRow(gate) !== NONE || this.ownRow(bulk) !== NONE));
    for (const row of terminals) for (const column of terminals) this.transistors.push(this.slotOf(row, column));
  }

  private addElement({ model, nodes }: Element): void {
    this.mostTerminals = Math.max(this.mostTerminals, nodes.length);
    this.elements.push(this.numberOfModel(model), nodes.length, ...nodes.map((node) => this.places[node]));
    for (const row of nodes) for (const column of nodes) this.elements.push(this.slotOf(row, column));
  }

  private addBranch(records: number[], { positive, negative }: Branch): void {
    records.push(this.places[positive], this.places[negative]);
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
