import { type ElementGraph, type InnerNode, Logic } from '../../../backplane/contract';
import { IntList } from '../../../netlist/gates/int-list';
import { withSurvey } from '../../../support/recognition';
import type { Switches } from '../../../support/recognition/switches';
import { type Branch, type Design, GROUND, type Transistor } from '../circuit/design';
import { isClamp } from '../circuit/elements';
import { partition } from '../circuit/partition';
import { NONE, pureInputNodes, wire, type Wiring } from '../circuit/wiring';

/** For each swing of a node. A transistor costs this on its channel, and again on its gate. */
const NANOSECONDS_PER_TRANSISTOR = 3000;
const NANOSECONDS_PER_PASSIVE = 300;
/** The stages that a cut net drives run in both parts. */
const NANOSECONDS_PER_CROSSING = 16 * NANOSECONDS_PER_TRANSISTOR;
const SWINGS_PER_CYCLE = 0.5;

/** The elements are the nodes. Each part has the sources and inputs that it needs for itself. */
export class SwecElements {
  readonly graph: ElementGraph;
  /** The first entry of `Model.nodes()` for each node, or -1. */
  readonly entries: Int32Array;
  /** By node: NONE for one that a source or an input drives. */
  readonly regionOf: Int32Array;
  /** The regions that something outside the block may drive or load. */
  readonly sharedRegions: ReadonlySet<number>;

  constructor(
    readonly design: Design,
    listNodes: () => readonly InnerNode[],
    sharedPorts: readonly number[],
  ) {
    const wiring = wire(design, pureInputNodes(design));
    const { regions } = partition(design, wiring);
    const regionOfLeader = new Int32Array(design.nodeNames.length);
    regions.forEach((nodes, region) => nodes.forEach((node) => (regionOfLeader[node] = region)));
    this.regionOf = wiring.leader.map((leader) => (leader === NONE ? NONE : regionOfLeader[leader]));
    this.sharedRegions = new Set(sharedPorts.map((port) => this.regionOf[design.ports[port].node]));
    this.entries = new Int32Array(design.nodeNames.length).fill(-1);
    for (let entry = design.probeNodes.length - 1; entry >= 0; entry--) this.entries[design.probeNodes[entry]] = entry;
    const graph: ElementGraph = {
      ...this.connect(regions),
      activity: new Float64Array(design.nodeNames.length).fill(SWINGS_PER_CYCLE),
      crossingCost: NANOSECONDS_PER_CROSSING,
      scopeOf: (node) => listNodes()[this.entries[node]]?.scope ?? [],
    };
    this.graph = withSurvey(graph, switchesOf(design, wiring, sharedPorts));
  }

  /** The node whose region has a transistor, or NONE if all its terminals are driven. */
  ownerOf({ drain, source, bulk, gate }: Transistor): number {
    return [drain, source, bulk, gate].find((node) => this.regionOf[node] !== NONE) ?? NONE;
  }

  ownerOfBranch({ positive, negative }: Branch): number {
    return this.regionOf[positive] !== NONE ? positive : this.regionOf[negative] !== NONE ? negative : NONE;
  }

  private connect(regions: readonly (readonly number[])[]): Pick<ElementGraph, 'costs' | 'links' | 'ties'> {
    const { design, regionOf, sharedRegions } = this;
    const costs = new Float64Array(regionOf.length);
    const [links, ties] = [new IntList(), new IntList()];
    const add = (pairs: IntList, one: number, other: number): void => {
      if (one === other || regionOf[one] === NONE || regionOf[other] === NONE) return;
      pairs.push(one);
      pairs.push(other);
    };
    regionOf.forEach((region, node) => region === NONE || add(ties, node, regions[region][0]));
    for (const transistor of design.transistors) {
      const [owner, { gate }] = [this.ownerOf(transistor), transistor];
      if (owner === NONE) continue;
      costs[owner] += NANOSECONDS_PER_TRANSISTOR;
      if (regionOf[gate] === NONE) continue;
      costs[gate] += NANOSECONDS_PER_TRANSISTOR;
      add(links, gate, owner);
      if (sharedRegions.has(regionOf[gate]) || sharedRegions.has(regionOf[owner])) add(ties, gate, owner);
    }
    // Even a weak coupling acts both ways, and nothing goes back across a cut.
    for (const branch of [...design.passives, ...design.currentSources]) {
      add(ties, branch.positive, branch.negative);
      if (this.ownerOfBranch(branch) !== NONE) costs[this.ownerOfBranch(branch)] += NANOSECONDS_PER_PASSIVE;
    }
    for (const { nodes } of design.elements) {
      const owner = nodes.find((node) => regionOf[node] !== NONE);
      if (owner !== undefined) costs[owner] += NANOSECONDS_PER_TRANSISTOR;
    }
    return { costs, links: links.view(), ties: ties.view() };
  }
}

function switchesOf(
  { transistors, passives, elements, swingVolts, nodeNames, ports, voltageSources, currentSources }: Design,
  { drives, isConstant, leader }: Wiring,
  sharedPorts: readonly number[],
): Switches {
  const records = new IntList();
  const add = (...fields: number[]): void => fields.forEach((field) => records.push(field));
  for (const { gate, device, drain, source } of transistors) {
    add(gate, device.polarity > 0 ? Logic.One : Logic.Zero, drain, source);
  }
  for (const { positive, negative, siemens } of passives) if (siemens > 0) add(GROUND, Logic.Zero, positive, negative);
  const [highs, lows, inputs]: number[][] = [[], [], []];
  for (const { node, terms } of drives) {
    if (node >= nodeNames.length) continue;
    const volts = terms.reduce(
      (sum, { waveform, sign }) => sum + (waveform.kind === 'dc' ? sign * waveform.level : 0),
      0,
    );
    (!isConstant[node] ? inputs : volts > swingVolts / 2 ? highs : lows).push(node);
  }
  const isMoved = (node: number): boolean => leader[node] === NONE && !isConstant[node];
  const coupled = passives.filter(({ positive, negative }) => isMoved(positive) || isMoved(negative));
  return {
    records: records.view(),
    highs,
    lows,
    inputs,
    inputPins: ports.flatMap(({ node, direction }) => (direction === 'input' ? node : [])),
    outputPins: ports.flatMap(({ node, direction }) => (direction === 'input' ? [] : node)),
    exposed: [
      ...sharedPorts.map((port) => ports[port].node),
      ...elements.flatMap(({ model, nodes }) => (isClamp(model, nodes, isConstant) ? [] : nodes)),
      ...[...voltageSources, ...currentSources, ...coupled].flatMap(({ positive, negative }) => [positive, negative]),
    ],
  };
}
