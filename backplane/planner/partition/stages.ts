import { bisect } from './bisect';
import { findCones } from './coarsen';
import { condense, contract, greatest, type Grouping, type Hypergraph, NONE, project, select, sum } from './hypergraph';
import { imbalanceOf, scoreOf } from './score';

/** A cone weighs at most this share of a part. */
const CONE_SHARE = 0.02;
/** Instances stay whole as long as no part gets more than this many times its share. */
const TOLERATED_IMBALANCE = 1.1;
/** The heaviest instances to keep whole, as shares of a part, in the order in which they are tried. */
const INSTANCE_SHARES = [TOLERATED_IMBALANCE, 0.25];

/** The instances of a design as a tree, in which 0 is the top and a parent comes before its children. */
export interface Instances {
  readonly parents: readonly number[];
  /** By vertex. */
  readonly instanceOf: Int32Array;
}

/**
 * Splits a graph whose links run forwards into `count` parts, or one for each vertex if those are fewer. Links between
 * the parts run forwards too.
 */
export function splitIntoStages(graph: Hypergraph, instances: Instances, count: number, isOnLoop: boolean): Grouping {
  const share = sum(graph.weights) / count;
  for (const instanceShare of INSTANCE_SHARES) {
    const ties = tieInstances(graph, instances, instanceShare * share);
    if (ties.length === 0) break;
    const wholes = condense(graph, ties);
    const coarse = contract(graph, wholes);
    if (wholes.count < count || greatest(coarse.weights) > TOLERATED_IMBALANCE * share) continue;
    const parts = splitByCones(coarse, count, isOnLoop);
    if (imbalanceOf(scoreOf(coarse, parts.groupOf, parts.count).loads) > TOLERATED_IMBALANCE) continue;
    return { groupOf: project(wholes, parts.groupOf), count: parts.count };
  }
  return splitByCones(graph, count, isOnLoop);
}

/** Ever finer stages, each from halving all of the last, for as long as that gives more and no more than `most`. */
export function* halveRepeatedly(graph: Hypergraph, instances: Instances, most: number): Generator<Grouping> {
  const { length } = graph.weights;
  let stages: Grouping = { groupOf: new Int32Array(length), count: 1 };
  while (2 * stages.count <= most && stages.count < length) {
    const groupOf = new Int32Array(length);
    let count = 0;
    for (let stage = 0; stage < stages.count; stage++) {
      const members = select(length, (vertex) => stages.groupOf[vertex] === stage);
      const instanceOf = instances.instanceOf.filter((_, vertex) => members.groupOf[vertex] !== NONE);
      const halves = splitIntoStages(contract(graph, members), { ...instances, instanceOf }, 2, false);
      project(members, halves.groupOf).forEach((half, vertex) => half === NONE || (groupOf[vertex] = count + half));
      count += halves.count;
    }
    yield (stages = { groupOf, count });
  }
}

/** Ties together the vertices of each outermost instance that is light enough. */
function tieInstances({ weights }: Hypergraph, { parents, instanceOf }: Instances, mostWeight: number): number[] {
  const totals = new Float64Array(parents.length);
  instanceOf.forEach((instance, vertex) => (totals[instance] += weights[vertex]));
  for (let instance = parents.length - 1; instance > 0; instance--) totals[parents[instance]] += totals[instance];
  const wholes = new Int32Array(parents.length).fill(NONE);
  for (let instance = 1; instance < parents.length; instance++) {
    if (wholes[parents[instance]] !== NONE) wholes[instance] = wholes[parents[instance]];
    else if (totals[instance] <= mostWeight) wholes[instance] = instance;
  }
  const firsts = new Int32Array(parents.length).fill(NONE);
  const ties: number[] = [];
  project({ groupOf: instanceOf, count: parents.length }, wholes).forEach((whole, vertex) => {
    if (whole === NONE) return;
    if (firsts[whole] === NONE) firsts[whole] = vertex;
    else ties.push(firsts[whole], vertex);
  });
  return ties;
}

function splitByCones(graph: Hypergraph, count: number, isOnLoop: boolean): Grouping {
  const cones = findCones(graph, (CONE_SHARE * sum(graph.weights)) / count);
  if (cones.count < count) return splitByHalves(graph, count, isOnLoop);
  const parts = splitByHalves(contract(graph, cones), count, isOnLoop);
  return { groupOf: project(cones, parts.groupOf), count: parts.count };
}

function splitByHalves(graph: Hypergraph, count: number, isOnLoop: boolean): Grouping {
  const { length } = graph.weights;
  if (length <= count) return select(length, () => true);
  if (count === 1) return { groupOf: new Int32Array(length), count };
  const half = Math.floor(count / 2);
  const sides = bisect(graph, [half, count - half], isOnLoop);
  const members = [0, 1].map((side) => select(length, (vertex) => sides[vertex] === side));
  // A side with too few vertices leaves its parts to the other.
  const firstCount = Math.min(Math.max(half, count - members[1].count), members[0].count);
  const [first, second] = [firstCount, count - firstCount].map((own, side) =>
    project(members[side], splitByHalves(contract(graph, members[side]), own, isOnLoop).groupOf),
  );
  return { groupOf: first.map((part, vertex) => (part === NONE ? firstCount + second[vertex] : part)), count };
}
