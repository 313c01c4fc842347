import type { WorkerTimes } from '../backplane/plan/notes';
import type { Performance } from '../backplane/results/performance';
import { formatSeconds } from './format';

/** The others are in the report. */
const SHOWN_WORKERS = 8;

/** `seconds` are those of the run, without its planning. */
export function renderPerformance(performance: Performance | undefined, seconds: number): string[] {
  if (!performance) return [`Took ${formatSeconds(seconds)}.`];
  const { workers, planningSeconds } = performance;
  const total = seconds + planningSeconds;
  const share = (part: number): string => `${Math.round((100 * part) / total)}% of that`;
  const busiest = workers.toSorted((one, other) => other.workSeconds - one.workSeconds).slice(0, SHOWN_WORKERS);
  return [
    `Took ${formatSeconds(total)}. The bottleneck is ${describeLimit(performance, share)}.`,
    ...(workers.length > 1 ? workers.filter((times) => busiest.includes(times)).map(describeWorker) : []),
  ];
}

function describeLimit({ limit, processes, workers }: Performance, share: (seconds: number) => string): string {
  const { worker, cause, seconds } = limit;
  switch (cause) {
    case 'planning':
      return `reading and planning, which took ${share(seconds)}`;
    case 'start-up':
    case 'transfer':
      return `the ${cause} of worker ${worker}, which took ${share(seconds)}`;
    case 'waiting':
      return `that the workers take turns: even the busiest, worker ${worker}, waited for ${share(seconds)}`;
    case 'work': {
      const { name, busySeconds } = processes.find((times) => times.worker === worker) ?? processes[0];
      if (workers.length === 1) return `${name}, busy for ${share(busySeconds)}`;
      return `the work of worker ${worker}, which took ${share(seconds)}; its busiest process is ${name}`;
    }
  }
}

function describeWorker(times: WorkerTimes): string {
  const parts = [
    ['start-up', times.startUpSeconds],
    ['work', times.workSeconds],
    ['transfer', times.transferSeconds],
    ['waiting', times.waitingSeconds],
  ] as const;
  const longest = times.waitedFor.at(0);
  const whom = longest ? `, longest for worker ${longest.worker}` : '';
  return `  worker ${times.worker}: ${parts.map(([what, seconds]) => `${what} ${seconds.toFixed(2)} s`).join(', ')}${whom}`;
}
