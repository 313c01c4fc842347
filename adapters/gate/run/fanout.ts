import { groupByKey, IntList } from '../../../netlist/gates';
import { type Node, NONE, Op } from '../design';
import type { Layout } from './layout';

/** The readers of each node are listed in this order. */
export const enum Readers {
  /** Truth tables with delay. An entry is the gate times 8, plus the shift of the input within the gate's state. */
  DelayedGates,
  /** Truth tables without delay, outside loops. Entries as above. */
  ImmediateGates,
  /** A node to evaluate, which for a loop is its first; or, as its complement, a listener. */
  Others,
  Count,
}

export interface Fanout {
  /** By `Readers.Count * node + readers`. */
  readonly starts: Int32Array;
  readonly entries: Int32Array;
}

/** `listeners` are the nodes that each listener must hear of. A node hears only if it `isRun`. */
export function buildFanout(
  layout: Layout,
  listeners: readonly ArrayLike<Node>[],
  isRun?: (node: Node) => boolean,
): Fanout {
  const { ops, timings, inputStarts, inputs, immediateCount } = layout;
  const [keys, entries] = [new IntList(), new IntList()];
  const add = (source: Node, readers: Readers, entry: number): void => {
    keys.push(Readers.Count * source + readers);
    entries.push(entry);
  };

  const looped = new Uint8Array(ops.length);
  for (const { start, end } of layout.loops) {
    looped.fill(1, start, end);
    if (isRun?.(start) === false) continue;
    for (const source of new Set(inputs.subarray(inputStarts[start], inputStarts[end]))) {
      if (source < start || source >= end) add(source, Readers.Others, start);
    }
  }
  for (let node = 0; node < ops.length; node++) {
    if (looped[node] || isRun?.(node) === false) continue;
    const first = inputStarts[node];
    const readers = timings[node] === NONE ? Readers.ImmediateGates : Readers.DelayedGates;
    for (let slot = first; slot < inputStarts[node + 1]; slot++) {
      if (ops[node] === Op.Table) add(inputs[slot], readers, 8 * node + 2 * (slot - first));
      else if (node < immediateCount) add(inputs[slot], Readers.Others, node);
    }
  }
  listeners.forEach((nodes, listener) => {
    for (let index = 0; index < nodes.length; index++) add(nodes[index], Readers.Others, ~listener);
  });

  const { start, rows } = groupByKey(keys.view(), Readers.Count * ops.length);
  for (let row = 0; row < rows.length; row++) rows[row] = entries.get(rows[row]);
  return { starts: start, entries: rows };
}
