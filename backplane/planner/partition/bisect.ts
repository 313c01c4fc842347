import { findNeighbours } from './coarsen';
import { contract, depthsOf, type Hypergraph, NONE, project, sum } from './hypergraph';
import { type Goal, Refinement } from './refine';
import { cycleTimeOf, scoreOf } from './score';

const TOLERATED_SHARE = 0.01;
const COARSEST_VERTICES = 100;
const COARSEST_STARTS = 6;
/** Coarsening stops once it keeps more than this share of the vertices. */
const STALLED_SHARE = 0.9;
/** Balance only shortens the run, while a cut also adds work for every number of workers. */
const CUT_EMPHASIS = 2;

/**
 * Splits a graph whose links run forwards into two sides, neither empty, with links only from side 0 to side 1.
 * They are meant for `counts` parts each. `isOnLoop` says that each cycle must end before the next can start.
 */
export function bisect(graph: Hypergraph, counts: readonly [number, number], isOnLoop: boolean): Int32Array {
  const total = sum(graph.weights);
  const weight = (total * counts[0]) / (counts[0] + counts[1]);
  const goal = { weight, tolerance: TOLERATED_SHARE * total, isOrdered: true };
  const free = refineByLevels(graph, { ...goal, isOrdered: false }).sides;
  const mirrored = free.map((side) => 1 - side);
  const depths = depthsOf(graph);
  const vertices = depths.map((_, vertex) => vertex);
  const starts = [
    ...[free, mirrored].flatMap((sides) => [pullDrivers(graph, sides), pushReaders(graph, sides)]),
    takeFirst(graph, vertices, weight),
    takeFirst(
      graph,
      vertices.slice().sort((one, other) => depths[one] - depths[other] || one - other),
      weight,
    ),
  ];

  const timeOf = ({ sides, cut }: Refinement): number => {
    if (!sides.includes(0) || !sides.includes(1)) return Infinity;
    const { loads } = scoreOf(graph, sides, 2);
    const busiest = Math.max(loads[0] / counts[0], loads[1] / counts[1]);
    const time = isOnLoop ? Math.max(busiest, cycleTimeOf(graph, sides, counts)) : busiest;
    return time + (CUT_EMPHASIS * cut) / (counts[0] + counts[1]);
  };
  const ranked = (refinements: Refinement[]): { sides: Int32Array; time: number }[] =>
    refinements.map((each) => ({ sides: each.sides, time: timeOf(each) })).sort((one, other) => one.time - other.time);
  const rough = ranked(starts.map((sides) => new Refinement(graph, sides, goal))).slice(0, 2);
  const [polished] = ranked(rough.map(({ sides }) => refineByLevels(graph, goal, sides.slice())));
  const best = polished.time < rough[0].time ? polished : rough[0];
  return best.time < Infinity ? best.sides : vertices.map((vertex) => Math.min(vertex, 1));
}

/** Refines coarser and coarser copies of the graph first, so that whole neighbourhoods can change sides. */
function refineByLevels(graph: Hypergraph, goal: Goal, sides?: Int32Array): Refinement {
  const { length } = graph.weights;
  const groups = length > COARSEST_VERTICES ? findNeighbours(graph, 3 * goal.tolerance, sides) : undefined;
  if (!groups || groups.count > STALLED_SHARE * length) {
    return sides ? new Refinement(graph, sides, goal) : bestOfStarts(graph, goal);
  }
  const coarseSides = sides && new Int32Array(groups.count);
  sides?.forEach((side, vertex) => (coarseSides![groups.groupOf[vertex]] = side));
  const coarse = refineByLevels(contract(graph, groups), goal, coarseSides);
  return new Refinement(graph, project(groups, coarse.sides), goal);
}

/** Side 0 starts as one vertex, and the moves towards balance grow it. */
function bestOfStarts(graph: Hypergraph, goal: Goal): Refinement {
  const { length } = graph.weights;
  return Array.from({ length: Math.min(COARSEST_STARTS, length) }, (_, start) => {
    const sides = new Int32Array(length).fill(1);
    sides[Math.floor((start * length) / COARSEST_STARTS)] = 0;
    return new Refinement(graph, sides, goal);
  }).reduce((best, each) => ((each.excess - best.excess || each.cut - best.cut) < 0 ? each : best));
}

function takeFirst({ weights }: Hypergraph, order: Int32Array, weight: number): Int32Array {
  const sides = new Int32Array(order.length).fill(1);
  for (let index = 0, taken = 0; index < order.length && taken + weights[order[index]] / 2 < weight; index++) {
    sides[order[index]] = 0;
    taken += weights[order[index]];
  }
  return sides;
}

/** Orders two sides by bringing all that feeds side 0 into it. */
function pullDrivers({ drivers, netStarts, nets }: Hypergraph, unordered: Int32Array): Int32Array {
  const sides = unordered.slice();
  for (let vertex = sides.length - 1; vertex >= 0; vertex--) {
    for (let entry = netStarts[vertex]; sides[vertex] === 0 && entry < netStarts[vertex + 1]; entry++) {
      if (drivers[nets[entry]] !== NONE) sides[drivers[nets[entry]]] = 0;
    }
  }
  return sides;
}

/** Orders two sides by bringing all that side 1 feeds into it. */
function pushReaders({ drivers, netStarts, nets }: Hypergraph, unordered: Int32Array): Int32Array {
  const sides = unordered.slice();
  for (let vertex = 0; vertex < sides.length; vertex++) {
    for (let entry = netStarts[vertex]; entry < netStarts[vertex + 1]; entry++) {
      if (drivers[nets[entry]] !== NONE) sides[vertex] |= sides[drivers[nets[entry]]];
    }
  }
  return sides;
}
