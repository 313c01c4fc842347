import { groupByLeader, type Grouping, type Hypergraph, NONE } from './hypergraph';

/** A net with more pins, such as a clock, says little about which of them belong together. */
const MOST_TELLING_PINS = 32;

/**
 * Groups each vertex with its readers if those are all in one group, up to a weight. Such fanout-free cones cannot
 * make a loop. The graph's links must run forwards, and so will those between the cones.
 */
export function findCones(graph: Hypergraph, mostWeight: number): Grouping {
  const { drivers, pinStarts, pins, netStarts, nets } = graph;
  const weights = graph.weights.slice();
  const roots = new Int32Array(weights.length);
  for (let vertex = weights.length - 1; vertex >= 0; vertex--) {
    let root = NONE;
    let fansOut = false;
    for (let entry = netStarts[vertex]; entry < netStarts[vertex + 1]; entry++) {
      const net = nets[entry];
      if (drivers[net] !== vertex) continue;
      for (let pin = pinStarts[net]; pin < pinStarts[net + 1]; pin++) {
        if (pins[pin] === vertex) continue;
        fansOut ||= root !== NONE && root !== roots[pins[pin]];
        root = roots[pins[pin]];
      }
    }
    const joins = root !== NONE && !fansOut && weights[root] + weights[vertex] <= mostWeight;
    roots[vertex] = joins ? root : vertex;
    if (joins) weights[root] += weights[vertex];
  }
  return groupByLeader(roots);
}

/** Puts each vertex with the neighbours that it shares the most with, up to a weight, and never across `sides`. */
export function findNeighbours(graph: Hypergraph, mostWeight: number, sides?: Int32Array): Grouping {
  const { netWeights, pinStarts, pins, netStarts, nets } = graph;
  const weights = graph.weights.slice();
  const leaders = new Int32Array(weights.length).map((_, vertex) => vertex);
  const isTaken = new Uint8Array(weights.length);
  const shares = new Float64Array(weights.length);
  const met = new Int32Array(weights.length);
  const metBy = new Int32Array(weights.length).fill(NONE);
  for (let vertex = 0; vertex < weights.length; vertex++) {
    if (isTaken[vertex]) continue;
    let metCount = 0;
    for (let entry = netStarts[vertex]; entry < netStarts[vertex + 1]; entry++) {
      const net = nets[entry];
      const size = pinStarts[net + 1] - pinStarts[net];
      if (size > MOST_TELLING_PINS) continue;
      for (let pin = pinStarts[net]; pin < pinStarts[net + 1]; pin++) {
        const other = leaders[pins[pin]];
        if (other === vertex || (sides && sides[other] !== sides[vertex])) continue;
        if (metBy[other] !== vertex) shares[(met[metCount++] = other)] = 0;
        metBy[other] = vertex;
        shares[other] += netWeights[net] / (size - 1);
      }
    }
    let best = NONE;
    let bestRating = 0;
    for (let index = 0; index < metCount; index++) {
      const joined = weights[met[index]] + weights[vertex];
      const rating = shares[met[index]] / joined;
      if (joined > mostWeight || rating <= bestRating) continue;
      best = met[index];
      bestRating = rating;
    }
    if (best === NONE) continue;
    leaders[vertex] = best;
    weights[best] += weights[vertex];
    isTaken[best] = 1;
  }
  return groupByLeader(leaders);
}
