import type { PartitionSummary } from '../../plan/summary';
import type { Block } from '../blocks';
import { sum } from './hypergraph';
import type { ScoredPartition } from './partitioner';
import { imbalanceOf } from './score';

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
