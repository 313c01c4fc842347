import type { Boundary } from '../pins';
import { type Circuit, GROUND, type NodeIndex, pathOf } from './circuit';

/**
 * What `resolvePins` needs to know of a circuit. A node inside an instance is named by its path, as in `x1.n`.
 * Ground counts as driven, and so does each node that a chain of voltage sources holds against ground.
 */
export function boundaryOf(circuit: Circuit): Boundary {
  const names = circuit.nodes.map((named, node) => ({ name: pathOf(named), node }));
  return {
    ignoresCase: true,
    names: [...circuit.pins, ...names],
    declaredPins: circuit.pins,
    drivenNodes: findDrivenNodes(circuit),
  };
}

function findDrivenNodes({ voltageSources }: Circuit): Set<NodeIndex> {
  const driven = new Set([GROUND]);
  for (const { positive } of voltageSources) driven.add(positive);
  return driven;
}
