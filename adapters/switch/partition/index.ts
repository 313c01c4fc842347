import {
  CutNets,
  type Divisible,
  type InnerNode,
  Logic,
  type Model,
  type Part,
  type Partition,
  type Split,
} from '../../../backplane/contract';
import { findComponents } from '../components';
import { modelOfDesign } from '../model';
import { makeRows, type Network, Role, rowOf, type Rows, type SwitchDesign } from '../network';
import { SwitchElements } from './elements';

export function openNetwork(model: Model<SwitchDesign>, sharedPorts: readonly number[]): Divisible {
  let nodes: readonly InnerNode[] | undefined;
  const whole = { ...model, nodes: () => (nodes ??= model.nodes()) };
  const elements = new SwitchElements(whole.design, () => whole.nodes(), sharedPorts);
  return {
    graph: elements.graph,
    nodesOfElements: () => elements.entries,
    split: (partition) => split(whole, elements, partition),
  };
}

/** A node keeps the capacitance that it has in the whole, and its changes cross with the time of their swing. */
function split(whole: Model<SwitchDesign>, elements: SwitchElements, { partOf, parts }: Partition): Split {
  const { network, ports, namedNodes } = whole.design;
  const { gates, sources, drains } = network;
  // A node's waveform depends only on the gates of its own stage, so a copy of that stage has the same.
  const copies = parts.map(({ register }) => new Set(register?.copies));
  const copiers = [...copies.keys()].filter((part) => copies[part].size > 0);
  const switchesOfPart = makeRows(parts.length, (add) =>
    gates.forEach((_, channel) => {
      const owner = elements.ownerOf(channel);
      if (owner >= 0) add(partOf[owner], channel);
      for (const part of copiers) if (copies[part].has(owner)) add(part, channel);
    }),
  );
  const cutNets = new CutNets(whole, partOf, 'logic');
  parts.forEach((_, part) => {
    for (const channel of rowOf(switchesOfPart, part)) {
      const gate = gates[channel];
      if (gate >= 0 && !elements.isFree[gate] && !copies[part].has(gate)) cutNets.read(gate, part);
    }
  });

  return cutNets.split(
    parts.map(({ name, register }, part): Part => {
      const switches = rowOf(switchesOfPart, part);
      const isUsed = partOf.map((owner) => Number(owner === part));
      for (const channel of switches) {
        isUsed[sources[channel]] = isUsed[drains[channel]] = 1;
        if (gates[channel] >= 0) isUsed[gates[channel]] = 1;
      }
      const nodes = Int32Array.from(isUsed.keys()).filter((node) => isUsed[node]);
      const numbers = numbersOf(nodes, isUsed.length);
      const own = slice(network, nodes, switches);
      const boundary = cutNets.boundaryOf(part, ports, (node) => isUsed[node] === 1);
      for (const { node, port, isCut } of boundary) {
        if (!isCut || port.direction !== 'input') continue;
        own.roles[numbers[node]] = Role.Input;
        own.initialValues[numbers[node]] = Logic.X;
      }
      const entries = [...namedNodes.keys()].filter((entry) => partOf[namedNodes[entry]] === part);
      const design: SwitchDesign = {
        network: own,
        components: findComponents(own),
        ports: boundary.map(({ node, port, isCut }) => ({
          node: numbers[node],
          isInput: port.direction === 'input',
          isCut,
        })),
        namedNodes: Int32Array.from(entries, (entry) => numbers[namedNodes[entry]]),
      };
      const transistorCount = switches.filter((channel) => gates[channel] >= 0).length;
      const model = modelOfDesign(
        design,
        register ? cutNets.namedPorts(boundary, elements.entries) : boundary.map(({ port }) => port),
        transistorCount,
        () => cutNets.nodesAt(entries),
      );
      return {
        name,
        model,
        nets: boundary.map(({ net }) => net),
        register: register && cutNets.registerAt(boundary, register),
      };
    }),
  );
}

/** The place of each item among `kept`, or -1. */
function numbersOf(kept: Int32Array, count: number): Int32Array {
  const numbers = new Int32Array(count).fill(-1);
  kept.forEach((item, place) => (numbers[item] = place));
  return numbers;
}

/** Everything keeps its order, so that each cluster is solved with the same arithmetic as in the whole. */
function slice(network: Network, nodes: Int32Array, switches: Int32Array): Network {
  const nodeNumbers = numbersOf(nodes, network.roles.length);
  const switchNumbers = numbersOf(switches, network.gates.length);
  const ends = (all: Int32Array): Int32Array =>
    switches.map((channel) => (all[channel] < 0 ? -1 : nodeNumbers[all[channel]]));
  const rows = (all: Rows): Rows =>
    makeRows(nodes.length, (add) =>
      nodes.forEach((node, row) => {
        for (const channel of rowOf(all, node)) if (switchNumbers[channel] >= 0) add(row, switchNumbers[channel]);
      }),
    );
  return {
    ...network,
    roles: Uint8Array.from(nodes, (node) => network.roles[node]),
    initialValues: Uint8Array.from(nodes, (node) => network.initialValues[node]),
    kindOfNode: nodes.map((node) => network.kindOfNode[node]),
    leastTicks: Float64Array.from(nodes, (node) => network.leastTicks[node]),
    kindOfSwitch: switches.map((channel) => network.kindOfSwitch[channel]),
    gates: ends(network.gates),
    sources: ends(network.sources),
    drains: ends(network.drains),
    channels: rows(network.channels),
    gated: rows(network.gated),
    timedSources: network.timedSources
      .map((source) => ({ ...source, node: nodeNumbers[source.node] }))
      .filter(({ node }) => node >= 0),
  };
}
