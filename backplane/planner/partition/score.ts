import { depthsOf, greatest, type Hypergraph, type Nets, NONE, sum } from './hypergraph';

/** The nanoseconds a cycle that a channel's promises take, whether or not it carries a change. */
const CHANNEL_COST = 100;

/** What a partition costs. Times are in nanoseconds a cycle. */
export interface Score {
  /** The nets that reach more than one part. */
  readonly cutNets: number;
  /** The pairs of parts in which one sends to the other. */
  readonly channels: number;
  /** By part: its own work, and its share of what crosses. */
  readonly loads: Float64Array;
  /** The work of the whole, uncut. */
  readonly work: number;
}

export function scoreOf(graph: Nets, partOf: Int32Array, partCount: number): Score {
  const { weights, netWeights, drivers, pinStarts, pins } = graph;
  const loads = new Float64Array(partCount);
  for (let vertex = 0; vertex < weights.length; vertex++) loads[partOf[vertex]] += weights[vertex];
  const channels = new Set<number>();
  const lastNets = new Int32Array(partCount).fill(NONE);
  let cutNets = 0;
  for (let net = 0; net < drivers.length; net++) {
    const sender = partOf[drivers[net] === NONE ? pins[pinStarts[net]] : drivers[net]];
    let isCut = false;
    for (let pin = pinStarts[net]; pin < pinStarts[net + 1]; pin++) {
      const part = partOf[pins[pin]];
      if (part === sender || lastNets[part] === net) continue;
      lastNets[part] = net;
      isCut = true;
      loads[sender] += netWeights[net] / 2;
      loads[part] += netWeights[net] / 2;
      if (drivers[net] !== NONE) channels.add(sender * partCount + part);
    }
    if (isCut) cutNets++;
  }
  for (const channel of channels) loads[channel % partCount] += CHANNEL_COST;
  return { cutNets, channels: channels.size, loads, work: sum(weights) };
}

/** How many times its even share the heaviest part has. */
export function imbalanceOf(loads: Float64Array): number {
  return (greatest(loads) * loads.length) / (sum(loads) || 1);
}

/**
 * The time that one cycle takes if the next cannot start before it ends. Each part works through its vertices by depth,
 * and is never at a greater depth than the parts that feed it, so parts gain only by having work at the same depths.
 * The graph's links must run forwards, as must those between the parts. `speeds` are by part.
 */
export function cycleTimeOf(graph: Hypergraph, partOf: Int32Array, speeds: readonly number[]): number {
  const { weights, drivers, netStarts, nets } = graph;
  const depths = depthsOf(graph);
  const depthCount = depths.reduce((most, depth) => Math.max(most, depth + 1), 1);
  const finishes = speeds.map(() => new Float64Array(depthCount));
  const feeders = speeds.map(() => new Set<number>());
  for (let vertex = 0; vertex < weights.length; vertex++) {
    const part = partOf[vertex];
    finishes[part][depths[vertex]] += weights[vertex] / speeds[part];
    for (let entry = netStarts[vertex]; entry < netStarts[vertex + 1]; entry++) {
      const driver = drivers[nets[entry]];
      if (driver !== NONE && partOf[driver] !== part) feeders[part].add(partOf[driver]);
    }
  }
  finishes.forEach((own, part) => {
    for (let depth = 0; depth < depthCount; depth++) {
      let start = depth > 0 ? own[depth - 1] : 0;
      if (own[depth] > 0) for (const feeder of feeders[part]) start = Math.max(start, finishes[feeder][depth]);
      own[depth] += start;
    }
  });
  return Math.max(...finishes.map((own) => own[depthCount - 1]));
}
