import { type ElementGraph, type Partition, Storing } from '../../contract';
import { FlipFlops } from './flip-flops';
import {
  condense,
  contract,
  greatest,
  type Grouping,
  type Hypergraph,
  type Nets,
  netsOfLinks,
  NONE,
  project,
  select,
  sum,
} from './hypergraph';
import { cycleTimeOf, type Score, scoreOf } from './score';
import { halveRepeatedly, type Instances, splitIntoStages } from './stages';
import { HEAVY_LOOP, openLoops } from './storage';

/** A shadow does its barrier's work again, and replaying and comparing take as much once more. */
const SHADOW_FACTOR = 2;

export interface ScoredPartition extends Partition, Score {
  /** The nanoseconds that a cycle takes with a worker for each part. */
  readonly time: number;
  /** The nanoseconds a cycle that shadows take, on top of the loads. */
  readonly shadowWork: number;
  /** It has barriers of transistors, in a block in which some flip-flops have no set or reset. */
  readonly lacksResets?: boolean;
}

/** Partitions one graph of elements. The same graph always gives the same parts. */
export class Partitioner {
  /** The elements that are never parted: those that are tied, and loops with no storage in them. */
  private readonly atoms: Grouping;
  private readonly graph: Hypergraph;

  constructor(private readonly elements: ElementGraph) {
    const { costs, activity, crossingCost, links, ties, storing } = elements;
    const nets = netsOfLinks(
      costs.map((cost, element) => cost * activity[element]),
      activity.map((changes) => changes * crossingCost),
      links,
    );
    this.atoms = findAtoms(nets, links, ties, storing);
    this.graph = contract(nets, this.atoms);
  }

  /** Whether something that is never parted is too heavy for one of `count` parts. */
  hasHeavyPiece(count: number): boolean {
    return greatest(this.graph.weights) > (HEAVY_LOOP * sum(this.graph.weights)) / count;
  }

  /** Makes `count` parts of logic where the design allows, and more for the storage at which loops are cut. */
  split(count: number): ScoredPartition {
    const opening = openLoops(this.elements, this.atoms, this.graph, count);
    const { storing, isClocking } = opening;
    const flipFlops = new FlipFlops(this.graph, opening);
    const logic = select(storing.length, (atom) => storing[atom] === Storing.No && !isClocking[atom]);
    const isOnLoop = logic.count < storing.length;
    const { vertices, graph, instances } = this.logicOf(flipFlops.bypassed(), logic);
    const stages = splitIntoStages(graph, instances, count, isOnLoop);
    const partOfAtom = project(vertices, stages.groupOf);
    // What belongs nowhere needs a part of logic, even in a block of flip-flops alone.
    const stageCount = Math.max(1, stages.count);
    const parts = logicParts(stageCount);

    // Flip-flops go by the stage that feeds them, so that no one barrier has all the work.
    const feeders = flipFlops.settle(partOfAtom);
    const partOfKey = new Map<string, number>();
    let barrierCount = 0;
    storing.forEach((kind, atom) => {
      if (partOfAtom[atom] !== NONE) return;
      const key = kind >= 0 ? `${kind} ${Math.max(0, feeders[atom])}` : kind === Storing.No ? 'clocks' : 'storage';
      if (!partOfKey.has(key)) {
        partOfKey.set(key, parts.push({ name: kind >= 0 ? `registers${++barrierCount}` : key, storing: kind }) - 1);
      }
      partOfAtom[atom] = partOfKey.get(key)!;
    });
    const cycleTime = isOnLoop ? cycleTimeOf(graph, stages.groupOf, new Array<number>(stageCount).fill(1)) : 0;
    return this.scored(partOfAtom, parts, stageCount, cycleTime);
  }

  /** Partitions that keep every loop whole: in two parts, then with each of those halved, and so on up to `most`. */
  *pipelines(most: number): Generator<ScoredPartition> {
    const { vertices, graph, instances } = this.logicOf(
      this.graph,
      select(this.atoms.count, () => true),
    );
    for (const { groupOf, count } of halveRepeatedly(graph, instances, most)) {
      yield this.scored(project(vertices, groupOf), logicParts(count), count, 0);
    }
  }

  /** The chosen atoms as a graph whose links run forwards, with a vertex for each loop that is left. */
  private logicOf(all: Nets, chosen: Grouping): { vertices: Grouping; graph: Hypergraph; instances: Instances } {
    const rest = contract(all, chosen);
    const loops = condense(rest);
    const vertices = { groupOf: project(chosen, loops.groupOf), count: loops.count };
    const instances = findInstances(this.elements, { ...vertices, groupOf: project(this.atoms, vertices.groupOf) });
    return { vertices, graph: contract(rest, loops), instances };
  }

  private scored(
    partOfAtom: Int32Array,
    parts: Partition['parts'],
    stageCount: number,
    cycleTime: number,
  ): ScoredPartition {
    const score = scoreOf(this.graph, partOfAtom, parts.length);
    // Storage and logic take turns.
    const storageTime = greatest(score.loads.filter((_, part) => parts[part].storing !== Storing.No));
    const logicTime = greatest(score.loads.filter((_, part) => parts[part].storing === Storing.No));
    const partOf = project(this.atoms, partOfAtom).map((part) => Math.max(0, part));
    const shadowed = score.loads.filter((_, part) => this.elements.needsShadows && parts[part].storing >= 0);
    const time = Math.max(cycleTime, logicTime) + storageTime;
    return { ...score, partOf, parts, stageCount, time, shadowWork: SHADOW_FACTOR * sum(shadowed) };
  }
}

function logicParts(count: number): Partition['parts'][number][] {
  return Array.from({ length: count }, (_, part) => ({ name: `part${part + 1}`, storing: Storing.No }));
}

/** An element with no weight, link or tie is in no atom. */
function findAtoms(nets: Nets, links: Int32Array, ties: Int32Array, storing?: Int32Array): Grouping {
  const isJoined = new Uint8Array(nets.weights.length);
  for (const ends of [links, ties]) for (let end = 0; end < ends.length; end++) isJoined[ends[end]] = 1;
  const used = select(isJoined.length, (element) => isJoined[element] === 1 || nets.weights[element] > 0);
  const isOpen = new Uint8Array(used.count);
  storing?.forEach((kind, element) => kind !== Storing.No && (isOpen[used.groupOf[element]] = 1));
  const usedTies = ties.map((element) => used.groupOf[element]);
  const atoms = condense(contract(nets, used), usedTies, (vertex) => isOpen[vertex] === 1);
  return { groupOf: project(used, atoms.groupOf), count: atoms.count };
}

/** A vertex belongs to the innermost instance of any of its elements. */
function findInstances(elements: ElementGraph, { groupOf, count }: Grouping): Instances {
  const parents = [NONE];
  const numbers = new Map<string, number>();
  const instanceOf = new Int32Array(count);
  const depths = new Int32Array(count);
  groupOf.forEach((vertex, element) => {
    const scope = vertex === NONE ? [] : elements.scopeOf(element);
    if (vertex === NONE || scope.length <= depths[vertex]) return;
    depths[vertex] = scope.length;
    instanceOf[vertex] = scope.reduce((parent, name) => {
      const key = `${parent} ${name}`;
      if (!numbers.has(key)) numbers.set(key, parents.push(parent) - 1);
      return numbers.get(key)!;
    }, 0);
  });
  return { parents, instanceOf };
}
