import { typicalFarads } from '../circuit/coupling';
import type { Branch, Design, Transistor } from '../circuit/design';
import { NONE, type Wiring } from '../circuit/wiring';
import { type Diffusion, diffusionFarads, gateFarads } from '../devices/device';
import { End } from '../devices/sources';
import { type Contents, type Shape, Shapes } from './shapes';

/** Every node has at least this much, in farads, so that none can jump. One on a channel has more. */
const LEAST_FARADS = 1e-24;
const LEAST_CHANNEL_FARADS = 1e-18;
/** Of its gate's capacitance: what a node behind a series resistance must have of its own, for other regions to read it. */
const LEAST_OWN_SHARE = 0.1;

/**
 * Lists each region's nodes and inputs, and finds its shape. Regions that have the same devices between the same places
 * share one, which keeps a large circuit's records in the processor's cache.
 */
export class Layout {
  readonly shapes: Shapes;
  readonly regions: number[] = [];
  /** Each region's unknown nodes in the order of its rows, then their followers. */
  readonly nodes: number[] = [];
  /** The nodes outside each region that it reads, but for constant ones. */
  readonly inputs: number[] = [];
  /** By entry of `inputs`: the share of its changes that capacitance passes on, and 1 if it controls a channel. */
  readonly couplings: number[] = [];
  readonly controls: number[] = [];
  /** By node: its region, or NONE. */
  readonly regionOf: Int32Array;
  /** By unknown node: its fixed capacitance to constant nodes. */
  readonly groundedFarads: Float64Array;
  /** By node: its latest entry in `inputs`, and its place in the latest region that it touched. */
  private readonly lastRead: Int32Array;
  private readonly places: Int32Array;
  private readonly nodeFarads: Float64Array;
  private readonly shapesByKey = new Map<string, Shape>();
  // Of the region being added.
  private region = 0;
  private firstInput = 0;
  private ownCount = 0;

  /** The place of a constant node is its number plus the count of nodes. */
  constructor(
    private readonly design: Design,
    private readonly wiring: Wiring,
    unknowns: readonly (readonly number[])[],
  ) {
    const { nodeCount } = wiring;
    this.regionOf = new Int32Array(nodeCount).fill(NONE);
    this.lastRead = new Int32Array(nodeCount).fill(NONE);
    this.places = new Int32Array(nodeCount).map((_, node) => nodeCount + node);
    this.groundedFarads = new Float64Array(nodeCount).fill(LEAST_FARADS);
    this.nodeFarads = typicalFarads(design, wiring.leader);
    this.shapes = new Shapes(wiring, this.places);
    const contents = this.distribute(unknowns);
    for (; this.region < unknowns.length; this.region++) this.addRegion(contents[this.region]);
    this.regions.push(this.nodes.length, this.inputs.length);
  }

  private distribute(unknowns: readonly (readonly number[])[]): Contents[] {
    const { design, regionOf, groundedFarads } = this;
    const { leader, isConstant } = this.wiring;
    const contents = unknowns.map((nodes, region): Contents => {
      for (const node of nodes) regionOf[node] = region;
      return {
        unknowns: nodes,
        followers: [],
        transistors: [],
        loads: [],
        passives: [],
        elements: [],
        currentSources: [],
      };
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
    design.currentSources.forEach(({ positive, negative }, index) => {
      const source = { positive, negative, level: this.wiring.firstCurrentNode + index };
      forEachRegion(source, (into) => into.currentSources.push(source));
    });
    const slow = this.distributeElements(contents);
    for (const transistor of design.transistors) {
      const { drain, source, bulk, gate, device } = transistor;
      slow(drain);
      slow(source);
      const region = Math.max(regionOf[drain], regionOf[source], regionOf[bulk]);
      if (region !== NONE) contents[region].transistors.push(transistor);
      if (regionOf[gate] === NONE || regionOf[gate] === region || gateFarads(device) === 0) continue;
      contents[regionOf[gate]].loads.push(this.asLoad(transistor));
    }
    return contents;
  }

  /** Returns what gives the end of a channel its least capacitance. Beside an inductor that would ring, so it has none. */
  private distributeElements(contents: readonly Contents[]): (node: number) => void {
    const { regionOf, groundedFarads } = this;
    const inductive = new Set<number>();
    for (const element of this.design.elements) {
      const { model, nodes } = element;
      const region = Math.max(...nodes.map((node) => regionOf[node]));
      if (region !== NONE) contents[region].elements.push(element);
      if (model.kind !== 'branch') continue;
      groundedFarads[nodes[End.Current]] = 0;
      if (model.henries !== 0) inductive.add(region);
    }
    for (const region of inductive) {
      for (const node of contents[region].unknowns)
        if (groundedFarads[node] === LEAST_FARADS) groundedFarads[node] = LEAST_FARADS ** 2;
    }
    const slow = (node: number): void => {
      if (!inductive.has(regionOf[node])) groundedFarads[node] = Math.max(groundedFarads[node], LEAST_CHANNEL_FARADS);
    };
    for (const { model, nodes } of this.design.elements) if (model.kind === 'bipolar') nodes.forEach(slow);
    return slow;
  }

  /**
   * Each node that a region reads costs it steps, so a load is seen from outside a series resistance that drops little.
   * So it is where the node inside has little capacitance but to the gate: solved apart, the two would chase each other.
   */
  private asLoad(transistor: Transistor): Transistor {
    const { device, drain, source, outerDrain, outerSource } = transistor;
    const { swingVolts, toleranceVolts } = this.design;
    const typicalAmperes = 0.125 * device.channel.beta * swingVolts * swingVolts;
    const mostOhms = toleranceVolts / typicalAmperes;
    if (drain === outerDrain && source === outerSource) return transistor;
    const isSkipped = (end: Diffusion): boolean =>
      end.ohms < mostOhms || diffusionFarads(end) < LEAST_OWN_SHARE * gateFarads(device);
    return {
      ...transistor,
      drain: isSkipped(device.drain) ? outerDrain : drain,
      source: isSkipped(device.source) ? outerSource : source,
    };
  }

  private addRegion(contents: Contents): void {
    const { unknowns, followers } = contents;
    this.firstInput = this.inputs.length;
    this.ownCount = 0;
    for (const node of unknowns) this.places[node] = this.ownCount++;
    for (const node of followers) this.places[node] = this.ownCount++;
    const key = this.readAll(contents).join();
    let shape = this.shapesByKey.get(key);
    if (!shape) this.shapesByKey.set(key, (shape = this.shapes.add(contents)));
    this.regions.push(this.nodes.length, this.firstInput, shape.number);
    for (const unknown of shape.order) this.nodes.push(unknowns[unknown]);
    for (const node of followers) this.nodes.push(node);
  }

  /** Lists the region's inputs, and returns all that decides its shape. */
  private readAll({ unknowns, followers, transistors, loads, passives, elements, currentSources }: Contents): number[] {
    const { leader, offset } = this.wiring;
    const key = [unknowns.length, followers.length, transistors.length, loads.length, passives.length, elements.length];
    for (const node of followers) key.push(this.places[leader[node]], this.read(offset[node]));
    for (const transistor of transistors) {
      this.readDevice(key, transistor, transistor.outerDrain, transistor.outerSource);
      if (this.isInput(transistor.gate)) this.controls[this.lastRead[transistor.gate]] = 1;
    }
    for (const load of loads) this.readDevice(key, load, load.drain, load.source);
    for (const { positive, negative, siemens, farads } of passives) {
      key.push(this.read(positive), this.read(negative), siemens, farads);
      this.couple(positive, negative, farads);
    }
    for (const { model, nodes } of elements) {
      key.push(this.shapes.numberOfModel(model), ...nodes.map((node) => this.read(node)));
      for (const node of nodes) if (this.isInput(node)) this.controls[this.lastRead[node]] = 1;
    }
    for (const { level } of currentSources) key.push(this.read(level));
    for (const { positive, negative } of currentSources) key.push(this.drainInto(positive), this.drainInto(negative));
    return key;
  }

  /** The gate's capacitance leads to `drainSide` and `sourceSide`. */
  private readDevice(key: number[], transistor: Transistor, drainSide: number, sourceSide: number): void {
    const { device, drain, gate, source, bulk } = transistor;
    key.push(this.read(drain), this.read(gate), this.read(source), this.read(bulk), this.shapes.numberOf(device));
    const farads = gateFarads(device);
    this.couple(gate, drainSide, 0.5 * farads);
    this.couple(gate, sourceSide, 0.5 * farads);
    this.couple(gate, bulk, farads);
  }

  /** Returns the node's place. */
  private read(node: number): number {
    if (this.isPlaced(node)) return this.places[node];
    const input = (this.lastRead[node] = this.inputs.push(node) - 1);
    this.couplings.push(0);
    this.controls.push(0);
    return (this.places[node] = this.ownCount + input - this.firstInput);
  }

  /** The place of a node that takes a current but is not read. Ground's will do for one outside the region. */
  private drainInto(node: number): number {
    return this.isPlaced(node) ? this.places[node] : (this.places[node] = this.wiring.nodeCount);
  }

  private isPlaced(node: number): boolean {
    return this.regionOf[node] === this.region || this.wiring.isConstant[node] === 1 || this.isInput(node);
  }

  private isInput(node: number): boolean {
    return this.lastRead[node] >= this.firstInput;
  }

  /** Notes a capacitance between two nodes that have been read, if it leads into the region from outside. */
  private couple(one: number, other: number, farads: number): void {
    const input = this.regionOf[one] === this.region ? other : one;
    const own = one + other - input;
    if (farads === 0 || this.regionOf[own] !== this.region || !this.isInput(input)) return;
    this.couplings[this.lastRead[input]] += farads / Math.max(farads, this.nodeFarads[this.wiring.leader[own]]);
  }
}
