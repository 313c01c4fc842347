import { findComponents } from '../../base/strong-components';
import type { Graph, Node } from './design';

export interface Ordering {
  /** Each node comes after its inputs, except within a loop. */
  readonly order: Int32Array;
  /** The stretches of `order` whose nodes all reach each other. */
  readonly loops: readonly { readonly start: number; readonly end: number }[];
}

/** Orders the nodes that are marked in `members`. A loop is in an order that lets one sweep carry a change far. */
export function orderNodes({ inputStarts, inputs }: Graph, members: Uint8Array): Ordering {
  const { nodes: order, ends } = findComponents({ starts: inputStarts, targets: inputs }, { members });
  const readsItself = (node: Node): boolean => {
    for (let slot = inputStarts[node]; slot < inputStarts[node + 1]; slot++) if (inputs[slot] === node) return true;
    return false;
  };
  const loops: { start: number; end: number }[] = [];
  for (let component = 0, start = 0; component < ends.length; start = ends[component++]) {
    if (ends[component] - start > 1 || readsItself(order[start])) loops.push({ start, end: ends[component] });
  }
  return { order, loops };
}

/** 1 for each node that lies on a loop. */
export function markLoops({ order, loops }: Ordering, nodeCount: number): Uint8Array {
  const looped = new Uint8Array(nodeCount);
  for (const { start, end } of loops) for (let index = start; index < end; index++) looped[order[index]] = 1;
  return looped;
}
