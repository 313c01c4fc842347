import type { PlanSummary } from '../index';
import { count, table } from './format';

type Partition = PlanSummary['partitions'][number];

export function renderPartitions({ partitions, processes }: PlanSummary): string {
  if (partitions.length === 0)
    return 'No block asks for several parts. Add "partitions: auto" to a gate, switch or swec block.';
  return partitions.map((partition) => describe(partition, processes).join('\n')).join('\n\n');
}

function describe(partition: Partition, processes: PlanSummary['processes']): string[] {
  const { block, wholeBecause, parts, cutNets, channels, balance, addedWork, bestSpeedUp } = partition;
  if (wholeBecause) return [`${block} stays whole, since ${wholeBecause}.`];
  const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;
  const rows = parts.map(({ name, share }) => {
    const { role, worker } = processes.find(({ blocks }) => blocks.includes(name))!;
    return [name, role, `${percent(share).padStart(6)} of the work`, `worker ${worker}`];
  });
  return [
    `${block} runs as ${count(parts.length, 'part')}:`,
    ...table(rows),
    '',
    ...table([
      ['Cut', `${count(cutNets, 'net')}, adding ${percent(addedWork)} to the work`],
      ['Channels', `${channels}`],
      ['Balance', `${balance.toFixed(2)} times the mean in the heaviest part of logic`],
      ['Best speed-up', `${bestSpeedUp.toFixed(2)} times, with a worker for each part`],
    ]),
  ];
}
