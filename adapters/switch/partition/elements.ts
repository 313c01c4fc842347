import { type ElementGraph, type InnerNode, Logic } from '../../../backplane/contract';
import { IntList } from '../../../netlist/gates/int-list';
import { withSurvey } from '../../../support/recognition';
import type { Switches } from '../../../support/recognition/switches';
import { Role, rowOf, type SwitchDesign } from '../network';

/** For each switch on the channel or the gate of a node that changes. */
const NANOSECONDS_PER_SWITCH = 25;
const NANOSECONDS_PER_CROSSING = 300;
const CHANGES_PER_CYCLE = 0.5;

/** The elements are the nodes. */
export class SwitchElements {
  readonly graph: ElementGraph;
  /** The first entry of `Model.nodes()` for each node, or -1. */
  readonly entries: Int32Array;
  /** 1 for a node that each part can have for itself: a supply, a timed source, or an input that only gates switches. */
  readonly isFree: Uint8Array;

  constructor(
    readonly design: SwitchDesign,
    listNodes: () => readonly InnerNode[],
    sharedPorts: readonly number[],
  ) {
    const { network, ports, namedNodes } = design;
    this.isFree = network.roles.map((role) => Number(role !== Role.Storage));
    // These follow the outside within an instant and the block's switches too, so only one part can know their value.
    const isSolid = new Uint8Array(network.roles.length);
    ports.forEach(({ node, isInput }, port) => {
      const isPassed = isInput && network.roles[node] === Role.Input && rowOf(network.channels, node).length > 0;
      if (isPassed) this.isFree[node] = 0;
      if (isPassed || sharedPorts.includes(port)) isSolid[node] = 1;
    });
    this.entries = new Int32Array(network.roles.length).fill(-1);
    for (let entry = namedNodes.length - 1; entry >= 0; entry--) this.entries[namedNodes[entry]] = entry;

    const graph: ElementGraph = {
      ...this.connect(isSolid),
      activity: new Float64Array(network.roles.length).fill(CHANGES_PER_CYCLE),
      crossingCost: NANOSECONDS_PER_CROSSING,
      scopeOf: (node) => listNodes()[this.entries[node]]?.scope ?? [],
    };
    this.graph = withSurvey(graph, switchesOf(design, sharedPorts));
  }

  /** The node whose part gets a switch, or -1 if it lies between sources. */
  ownerOf(channel: number): number {
    const { sources, drains } = this.design.network;
    return !this.isFree[sources[channel]] ? sources[channel] : !this.isFree[drains[channel]] ? drains[channel] : -1;
  }

  private connect(isSolid: Uint8Array): Pick<ElementGraph, 'costs' | 'links' | 'ties'> {
    const { isFree } = this;
    const { gates, drains, roles } = this.design.network;
    const { componentOf } = this.design.components;
    const costs = new Float64Array(roles.length);
    const [links, ties] = [new IntList(), new IntList()];
    const add = (pairs: IntList, one: number, other: number): void => {
      pairs.push(one);
      pairs.push(other);
    };
    const gatesItself = this.findSelfGating();
    gates.forEach((gate, channel) => {
      const owner = this.ownerOf(channel);
      if (owner < 0) return;
      costs[owner] += NANOSECONDS_PER_SWITCH;
      if (owner !== drains[channel] && !isFree[drains[channel]]) add(ties, owner, drains[channel]);
      if (gate < 0 || isFree[gate]) return;
      costs[gate] += NANOSECONDS_PER_SWITCH;
      add(links, gate, owner);
      if (isSolid[gate] || gatesItself[componentOf[owner]]) add(ties, gate, owner);
    });
    return { costs, links: links.view(), ties: ties.view() };
  }

  /** By component. To clear an x that upholds itself in such a one, the engine looks into the drivers of its gates. */
  private findSelfGating(): Uint8Array {
    const { network, components } = this.design;
    const gatesItself = new Uint8Array(components.shapes.length);
    network.gates.forEach((gate, channel) => {
      const component = components.componentOf[this.ownerOf(channel)];
      if (gate >= 0 && components.componentOf[gate] === component) gatesItself[component] = 1;
    });
    return gatesItself;
  }
}

function switchesOf({ network, ports }: SwitchDesign, sharedPorts: readonly number[]): Switches {
  const { roles, initialValues, gates, sources, drains, switchKinds, kindOfSwitch } = network;
  const nodes = [...roles.keys()];
  const fixedAt = (level: Logic): number[] =>
    nodes.filter((node) => roles[node] === Role.Fixed && initialValues[node] === level);
  const [highs, lows] = [fixedAt(Logic.One), fixedAt(Logic.Zero)];
  const records = new IntList();
  gates.forEach((gate, channel) => {
    const { offAt } = switchKinds[kindOfSwitch[channel]];
    const [control, onAt] = gate < 0 || offAt === Logic.Z ? [lows[0], Logic.Zero] : [gate, 1 - offAt];
    if (control !== undefined)
      for (const field of [control, onAt, sources[channel], drains[channel]]) records.push(field);
  });
  return {
    records: records.view(),
    highs,
    lows,
    inputs: [...nodes.filter((node) => roles[node] === Role.Input), ...fixedAt(Logic.X)],
    inputPins: ports.flatMap(({ node, isInput }) => (isInput && roles[node] === Role.Input ? node : [])),
    outputPins: ports.flatMap(({ node, isInput }) => (isInput ? [] : node)),
    exposed: sharedPorts.map((port) => ports[port].node),
  };
}
