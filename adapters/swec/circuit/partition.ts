import { stronglyConnectedFrom } from '../../../base/strong-components';
import { UnionFind } from '../../../base/union-find';
import { joinAnalog } from './analog-regions';
import { tightCouplings } from './coupling';
import type { Design } from './design';
import { NONE, type Wiring } from './wiring';

/** A feedback loop of at most this many transistors is one region. */
const SMALL_LOOP = 40;
/** Regions that drive each other's gates are joined up to this many transistors, or half as many again as the larger. */
const SMALL_LATCH = 64;

export interface Partition {
  /** The unknown nodes of each region. Apart from loops, a region comes after those that drive its gates. */
  readonly regions: readonly (readonly number[])[];
  /** Where each run of regions that form a loop, or each region outside any, ends. */
  readonly loopEnds: readonly number[];
  /** A node of each region that needs iterated steps. */
  readonly analogNodes: readonly number[];
}

/** Cuts a circuit into channel-connected regions, and joins those that are too tightly coupled to be solved apart. */
export function partition(design: Design, wiring: Wiring): Partition {
  const { leader } = wiring;
  const sets = new UnionFind(leader.length);
  const join = (one: number, other: number): void => {
    if (leader[one] !== NONE && leader[other] !== NONE) sets.join(leader[one], leader[other]);
  };
  for (const { drain, source, bulk } of design.transistors) {
    join(drain, source);
    join(drain, bulk);
    join(source, bulk);
  }
  for (const { positive, negative, siemens } of design.passives) if (siemens > 0) join(positive, negative);
  for (const { nodes } of design.elements) for (const one of nodes) for (const other of nodes) join(one, other);
  for (const [one, other] of tightCouplings(design, leader)) sets.join(one, other);
  const analogNodes = joinAnalog(design, wiring, sets);

  let graph = gateGraph(design, leader, sets);
  if (graph.loops.some((loop) => loop.length > 1)) {
    joinFeedback(graph, sets);
    graph = gateGraph(design, leader, sets);
  }
  const members: number[][] = graph.successors.map(() => []);
  leader.forEach((own, node) => own === node && members[sets.find(node)].push(node));
  let end = 0;
  return {
    regions: graph.loops.flat().map((region) => members[region]),
    loopEnds: graph.loops.map((loop) => (end += loop.length)),
    analogNodes,
  };
}

/** Which region drives gates of which. A region is known by its least node. */
interface GateGraph {
  readonly successors: readonly (readonly number[])[];
  readonly transistorCounts: Int32Array;
  readonly loops: readonly (readonly number[])[];
}

function gateGraph({ transistors }: Design, leader: Int32Array, sets: UnionFind): GateGraph {
  const regions: number[] = [];
  const successors: number[][] = [];
  for (let node = 0; node < leader.length; node++) {
    successors.push([]);
    if (leader[node] === node && sets.find(node) === node) regions.push(node);
  }
  const transistorCounts = new Int32Array(leader.length);
  for (const { drain, source, gate } of transistors) {
    const end = Math.max(leader[drain], leader[source]);
    if (end === NONE) continue;
    transistorCounts[sets.find(end)]++;
    if (leader[gate] !== NONE) successors[sets.find(leader[gate])].push(sets.find(end));
  }
  return { successors, transistorCounts, loops: stronglyConnectedFrom(regions, successors) };
}

function joinFeedback({ successors, transistorCounts, loops }: GateGraph, sets: UnionFind): void {
  const joinedCounts = transistorCounts.slice();
  for (const loop of loops) {
    if (loop.reduce((count, region) => count + transistorCounts[region], 0) <= SMALL_LOOP) {
      for (const region of loop) sets.join(loop[0], region);
      continue;
    }
    const drives = new Map(loop.map((region) => [region, new Set(successors[region])]));
    for (const [region, driven] of drives) {
      for (const other of driven) {
        if (!drives.get(other)?.has(region) || sets.find(region) === sets.find(other)) continue;
        const count = joinedCounts[sets.find(region)] + joinedCounts[sets.find(other)];
        const limit = Math.max(SMALL_LATCH, 1.5 * Math.max(transistorCounts[region], transistorCounts[other]));
        if (count <= limit) joinedCounts[sets.join(region, other)] = count;
      }
    }
  }
}
