import { type ElementGraph, Storing } from '../../contract';
import { condense, contract, type Grouping, type Hypergraph, NONE, project, select, sum } from './hypergraph';

/** A loop is opened if it weighs more than this many times a part's share. */
export const HEAVY_LOOP = 1.2;
/** Each domain takes processes of its own, so only the largest get barriers. */
export const MOST_DOMAINS = 8;

/** What leaves the logic, so that its loops can be spread over several parts. */
export interface Opening {
  /** By atom: Storing.No if it stays. */
  readonly storing: Int32Array;
  /** 1 for each atom that makes the clock or an asynchronous pin of a barrier. */
  readonly isClocking: Uint8Array;
}

/**
 * Opens each loop that is too heavy for one of `count` parts: at all its ideal flip-flops, so that every stage of it
 * can work at once, and if that is not enough, at its other storage. `atoms` has the elements that are never parted.
 */
export function openLoops(elements: ElementGraph, atoms: Grouping, graph: Hypergraph, count: number): Opening {
  const storing = new Int32Array(atoms.count).fill(Storing.No);
  if (!elements.storing) return { storing, isClocking: new Uint8Array(atoms.count) };
  const kinds = kindsOf(elements.storing, atoms);
  const controls = (elements.controls ?? []).map((own) => own.map((element) => atoms.groupOf[element]));
  const mostWeight = (HEAVY_LOOP * sum(graph.weights)) / count;

  const candidates = onHeavyLoops(graph, storing, mostWeight).filter((atom) => kinds[atom] >= 0);
  const sizes = new Map<number, number>();
  for (const atom of candidates) sizes.set(kinds[atom], (sizes.get(kinds[atom]) ?? 0) + 1);
  // A barrier whose clock comes from storage could not run ahead of it.
  const domains = [...sizes.keys()]
    .sort((one, other) => sizes.get(other)! - sizes.get(one)!)
    .slice(0, MOST_DOMAINS)
    .filter((domain) => [...feedersOf(graph, controls[domain])].every((atom) => kinds[atom] === Storing.No));
  for (const atom of candidates) if (domains.includes(kinds[atom])) storing[atom] = kinds[atom];
  for (const atom of elements.needsShadows ? [] : onHeavyLoops(graph, storing, mostWeight)) {
    if (kinds[atom] !== Storing.No) storing[atom] = Storing.Loosely;
  }

  const isClocking = new Uint8Array(atoms.count);
  const usedControls = domains.flatMap((domain) => controls[domain]);
  for (const atom of feedersOf(graph, usedControls)) isClocking[atom] = 1;
  return { storing, isClocking };
}

/** An atom is in a clock domain only if all its elements are. */
function kindsOf(storing: Int32Array, { groupOf, count }: Grouping): Int32Array {
  const kinds = new Int32Array(count);
  const isMet = new Uint8Array(count);
  groupOf.forEach((atom, element) => {
    if (atom === NONE) return;
    kinds[atom] = !isMet[atom] || kinds[atom] === storing[element] ? storing[element] : Storing.Loosely;
    isMet[atom] = 1;
  });
  return kinds;
}

function onHeavyLoops(graph: Hypergraph, storing: Int32Array, mostWeight: number): number[] {
  const staying = select(storing.length, (atom) => storing[atom] === Storing.No);
  const rest = contract(graph, staying);
  const loops = condense(rest);
  const { weights } = contract(rest, loops);
  const sizes = new Int32Array(loops.count);
  for (const loop of loops.groupOf) sizes[loop]++;
  const loopOf = project(staying, loops.groupOf);
  return [...storing.keys()].filter((atom) => sizes[loopOf[atom]] > 1 && weights[loopOf[atom]] > mostWeight);
}

/** Some atoms, and all that can change them. */
function feedersOf({ drivers, netStarts, nets }: Hypergraph, atoms: readonly number[]): Set<number> {
  const feeders = new Set(atoms.filter((atom) => atom !== NONE));
  for (const atom of feeders) {
    for (let entry = netStarts[atom]; entry < netStarts[atom + 1]; entry++) feeders.add(drivers[nets[entry]]);
  }
  return feeders;
}
