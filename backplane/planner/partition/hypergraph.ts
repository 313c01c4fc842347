import { stronglyConnected } from '../../../base/strong-components';
import { groupByKey, IntList } from '../../../netlist/gates/int-list';

export const NONE = -1;

/** Weighted vertices, and weighted nets that each join two or more of them. */
export interface Hypergraph {
  readonly weights: Float64Array;
  readonly netWeights: Float64Array;
  /** The pin that drives each net. A net with NONE puts its pins in no order. */
  readonly drivers: Int32Array;
  /** The vertices of net `n` are `pins[pinStarts[n]]` up to `pins[pinStarts[n + 1]]`, each once. */
  readonly pinStarts: Int32Array;
  readonly pins: Int32Array;
  /** Likewise the nets of each vertex. */
  readonly netStarts: Int32Array;
  readonly nets: Int32Array;
}

/** The group of each vertex, or NONE. */
export interface Grouping {
  readonly groupOf: Int32Array;
  readonly count: number;
}

export type Nets = Omit<Hypergraph, 'netStarts' | 'nets'>;

/** Makes a vertex of each group, and leaves out the vertices that have none. */
export function contract(graph: Nets, { groupOf, count }: Grouping): Hypergraph {
  const weights = new Float64Array(count);
  for (let vertex = 0; vertex < groupOf.length; vertex++) {
    if (groupOf[vertex] !== NONE) weights[groupOf[vertex]] += graph.weights[vertex];
  }
  const netWeights = new Float64Array(graph.drivers.length);
  const drivers = new Int32Array(graph.drivers.length);
  const pinStarts = new Int32Array(graph.drivers.length + 1);
  const pins = new Int32Array(graph.pins.length);
  const netOfPin = new Int32Array(graph.pins.length);
  const lastNets = new Int32Array(count).fill(NONE);
  let netCount = 0;
  for (let net = 0; net < graph.drivers.length; net++) {
    let end = pinStarts[netCount];
    for (let pin = graph.pinStarts[net]; pin < graph.pinStarts[net + 1]; pin++) {
      const group = groupOf[graph.pins[pin]];
      if (group === NONE || lastNets[group] === net) continue;
      lastNets[group] = net;
      netOfPin[end] = netCount;
      pins[end++] = group;
    }
    if (end - pinStarts[netCount] < 2) continue;
    netWeights[netCount] = graph.netWeights[net];
    drivers[netCount] = graph.drivers[net] === NONE ? NONE : groupOf[graph.drivers[net]];
    pinStarts[++netCount] = end;
  }
  const keptPins = pins.subarray(0, pinStarts[netCount]);
  const { start: netStarts, rows: nets } = groupByKey(keptPins, count);
  for (let entry = 0; entry < nets.length; entry++) nets[entry] = netOfPin[nets[entry]];
  return {
    weights,
    netWeights: netWeights.subarray(0, netCount),
    drivers: drivers.subarray(0, netCount),
    pinStarts: pinStarts.subarray(0, netCount + 1),
    pins: keptPins,
    netStarts,
    nets,
  };
}

/** One net for each vertex, which joins it to its readers in the pairs of `links`. */
export function netsOfLinks(weights: Float64Array, netWeights: Float64Array, links: Int32Array): Nets {
  const drivers = new Int32Array(weights.length).map((_, vertex) => vertex);
  const [sources, members] = [new IntList(), new IntList()];
  for (const vertex of drivers) members.push(sources.push(vertex));
  for (let pair = 0; pair < links.length; pair += 2) {
    sources.push(links[pair]);
    members.push(links[pair + 1]);
  }
  const { start, rows } = groupByKey(sources.view(), weights.length);
  return { weights, netWeights, drivers, pinStarts: start, pins: rows.map((row) => members.get(row)) };
}

export function forEachLink({ drivers, pinStarts, pins }: Nets, visit: (from: number, to: number) => void): void {
  for (let net = 0; net < drivers.length; net++) {
    if (drivers[net] === NONE) continue;
    for (let pin = pinStarts[net]; pin < pinStarts[net + 1]; pin++) {
      if (pins[pin] !== drivers[net]) visit(drivers[net], pins[pin]);
    }
  }
}

/**
 * Makes a group of each loop, and numbers the groups so that links run forwards. `ties` are pairs that count as loops,
 * and the links into a vertex that `isOpen` do not count.
 */
export function condense(graph: Nets, ties: ArrayLike<number> = [], isOpen?: (vertex: number) => boolean): Grouping {
  const successors = Array.from(graph.weights, (): number[] => []);
  forEachLink(graph, (from, to) => isOpen?.(to) || successors[from].push(to));
  for (let end = 0; end < ties.length; end++) successors[ties[end]].push(ties[end ^ 1]);
  const components = stronglyConnected(successors);
  const groupOf = new Int32Array(successors.length);
  components.forEach((members, group) => {
    for (const vertex of members) groupOf[vertex] = group;
  });
  return { groupOf, count: components.length };
}

/** Keeps the chosen vertices, in their order. */
export function select(vertexCount: number, isChosen: (vertex: number) => boolean): Grouping {
  const groupOf = new Int32Array(vertexCount);
  let count = 0;
  for (let vertex = 0; vertex < vertexCount; vertex++) groupOf[vertex] = isChosen(vertex) ? count++ : NONE;
  return { groupOf, count };
}

/** Groups the vertices that have one leader, which leads itself. The groups are in the order of their leaders. */
export function groupByLeader(leaders: Int32Array): Grouping {
  const { groupOf, count } = select(leaders.length, (vertex) => leaders[vertex] === vertex);
  return { groupOf: leaders.map((leader) => groupOf[leader]), count };
}

/** Gives each vertex what its group has. */
export function project({ groupOf }: Grouping, byGroup: ArrayLike<number>): Int32Array {
  return groupOf.map((group) => (group === NONE ? NONE : byGroup[group]));
}

export function sum(values: Float64Array): number {
  let total = 0;
  for (let index = 0; index < values.length; index++) total += values[index];
  return total;
}

export function greatest(values: Float64Array): number {
  return values.reduce((most, value) => Math.max(most, value), 0);
}

/** The longest path to each vertex, in a graph whose links all run forwards. */
export function depthsOf({ weights, drivers, netStarts, nets }: Hypergraph): Int32Array {
  const depths = new Int32Array(weights.length);
  for (let vertex = 0; vertex < weights.length; vertex++) {
    for (let entry = netStarts[vertex]; entry < netStarts[vertex + 1]; entry++) {
      const driver = drivers[nets[entry]];
      if (driver !== NONE && driver < vertex) depths[vertex] = Math.max(depths[vertex], depths[driver] + 1);
    }
  }
  return depths;
}
