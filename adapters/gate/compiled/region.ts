import type { Ticks } from '../../../backplane/contract';
import { IntList } from '../../../netlist/gates';
import { type GateDesign, type Node, NONE, Op } from '../design';
import type { Layout } from '../run/layout';
import type { Bank } from '../run/storage';
import type { TableFormula } from './table-formulas';

/** The logic that nothing can see, except through flip-flops when they are triggered. It has no loops. */
export interface Region {
  /** Each comes after those that it reads. */
  readonly gates: Int32Array;
  /** 1 for those gates, and for the flip-flops that only they and other flip-flops' data pins read. */
  readonly isHidden: Uint8Array;
  /** How long after a node changes the gates can still be changing. */
  readonly settlingTicks: Float64Array;
}

/** `observed` are the nodes that something other than a node reads. */
export function findRegion(
  { delays }: GateDesign,
  layout: Layout,
  tables: readonly (TableFormula | undefined)[],
  banks: readonly Bank[],
  observed: readonly Node[],
): Region {
  const { ops, details, timings, inputStarts, inputs } = layout;
  const viewerCounts = new Int32Array(ops.length);
  for (const node of observed) viewerCounts[node]++;
  for (let slot = 0; slot < inputStarts[ops.length]; slot++) viewerCounts[inputs[slot]]++;

  const isHidden = new Uint8Array(ops.length);
  const settlingTicks = new Float64Array(ops.length);
  const unseen: Node[] = [];
  const hideReads = (start: number, end: number, ticks: Ticks): void => {
    for (let slot = start; slot < end; slot++) {
      const input = inputs[slot];
      if (ticks > settlingTicks[input]) settlingTicks[input] = ticks;
      if (--viewerCounts[input] === 0 && ops[input] === Op.Table && tables[details[input]]) unseen.push(input);
    }
  };

  const gates = new IntList();
  for (const { members, wakers } of banks.toReversed()) {
    for (const member of members.toReversed()) {
      hideReads(inputStarts[member] + wakers.length, inputStarts[member + 1], 0);
      for (let gate = unseen.pop(); gate !== undefined; gate = unseen.pop()) {
        isHidden[gate] = 1;
        gates.push(gate);
        const timing = timings[gate];
        const delay = timing === NONE ? 0 : Math.max(delays[timing], delays[timing + 1], delays[timing + 3]);
        hideReads(inputStarts[gate], inputStarts[gate + 1], settlingTicks[gate] + delay);
      }
    }
  }
  for (const { members } of banks) for (const member of members) if (viewerCounts[member] === 0) isHidden[member] = 1;
  return { gates: gates.view().reverse(), isHidden, settlingTicks };
}
