import type { Block } from '../blocks';
import { sum } from './hypergraph';
import type { ScoredPartition } from './partitioner';
import { imbalanceOf } from './score';

/** What became of a block that asked for partitions. The figures of work are estimates. */
export interface PartitionSummary {
  readonly block: string;
  /** Why it stays whole, if it does. */
  readonly wholeBecause?: string;
  /** Each process, with its share of the work. */
  readonly parts: readonly { readonly name: string; readonly share: number }[];
  /** The nets that run between its parts. */
  readonly cutNets: number;
  /** The pairs of parts in which one sends to the other. */
  readonly channels: number;
  /** The work of the heaviest part of logic over the mean: 1 is even. */
  readonly balance: number;
  /** What the cut adds, as a share of the whole block's work. */
  readonly addedWork: number;
  /** Over the whole block, with a worker for each part. */
  readonly bestSpeedUp: number;
}

export function summariseWhole({ name }: Block, wholeBecause: string): PartitionSummary {
  const parts = [{ name, share: 1 }];
  return { block: name, wholeBecause, parts, cutNets: 0, channels: 0, balance: 1, addedWork: 0, bestSpeedUp: 1 };
}

export function summariseSplit({ name: block }: Block, partition: ScoredPartition): PartitionSummary {
  const { parts, loads, work, time, cutNets, channels } = partition;
  const total = sum(loads);
  const ratio = (one: number, other: number): number => (other > 0 ? Number((one / other).toFixed(4)) : 1);
  return {
    block,
    parts: parts.map(({ name }, part) => ({ name: `${block}.${name}`, share: ratio(loads[part], total) })),
    cutNets,
    channels,
    balance: ratio(imbalanceOf(loads.subarray(0, partition.stageCount)), 1),
    addedWork: ratio(total + partition.shadowWork - work, work),
    bestSpeedUp: ratio(work, time),
  };
}
