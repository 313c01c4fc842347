import type { Graph, Node } from './design';

export interface Ordering {
  /** Each node comes after its inputs, except within a loop. */
  readonly order: Int32Array;
  /** The stretches of `order` whose nodes all reach each other. */
  readonly loops: readonly { readonly start: number; readonly end: number }[];
}

const UNVISITED = 0;
const PLACED = 2 ** 31 - 1;

/** Orders the nodes that are marked in `members`, by Tarjan's algorithm with a stack of its own. */
export function orderNodes({ inputStarts, inputs }: Graph, members: Uint8Array): Ordering {
  const count = members.length;
  const order = new Int32Array(count);
  const loops: { start: number; end: number }[] = [];
  const visitNumbers = new Int32Array(count);
  const lowest = new Int32Array(count);
  const nextSlots = inputStarts.slice();
  const path = new Int32Array(count);
  // Finished nodes whose loop is not yet closed. Keeping them in this order lets one sweep carry a change far.
  const waiting = new Int32Array(count);
  let [visited, placed, depth, waitingCount] = [0, 0, 0, 0];

  const enter = (node: Node): void => {
    visitNumbers[node] = lowest[node] = ++visited;
    path[depth++] = node;
  };
  const readsItself = (node: Node): boolean => {
    for (let slot = inputStarts[node]; slot < inputStarts[node + 1]; slot++) if (inputs[slot] === node) return true;
    return false;
  };

  for (let root = 0; root < count; root++) {
    if (members[root] && visitNumbers[root] === UNVISITED) enter(root);
    while (depth > 0) {
      const node = path[depth - 1];
      if (nextSlots[node] < inputStarts[node + 1]) {
        const input = inputs[nextSlots[node]];
        if (members[input] && visitNumbers[input] === UNVISITED) {
          enter(input);
        } else {
          if (members[input] && lowest[input] < lowest[node]) lowest[node] = lowest[input];
          nextSlots[node]++;
        }
        continue;
      }
      depth--;
      waiting[waitingCount++] = node;
      if (lowest[node] !== visitNumbers[node]) continue;
      let first = waitingCount - 1;
      while (first > 0 && visitNumbers[waiting[first - 1]] > visitNumbers[node]) first--;
      const size = waitingCount - first;
      if (size > 1 || readsItself(node)) loops.push({ start: placed, end: placed + size });
      for (let member = first; member < waitingCount; member++) lowest[(order[placed++] = waiting[member])] = PLACED;
      waitingCount = first;
    }
  }
  return { order: order.subarray(0, placed), loops };
}

/** 1 for each node that lies on a loop. */
export function markLoops({ order, loops }: Ordering, nodeCount: number): Uint8Array {
  const looped = new Uint8Array(nodeCount);
  for (const { start, end } of loops) for (let index = start; index < end; index++) looped[order[index]] = 1;
  return looped;
}
