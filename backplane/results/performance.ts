import type { ProcessTimes, WorkerTimes } from '../plan/notes';

export type Cause = 'planning' | 'start-up' | 'work' | 'transfer' | 'waiting';

/** Measured on the clock, so it differs from run to run, unlike all other results. */
export interface Performance {
  /** The process that was busy for longest. */
  readonly bottleneck: string;
  /** The busiest first, the backplane's own among them. */
  readonly processes: readonly ProcessTimes[];
  /** Reading the files and planning, which comes before any worker starts. */
  readonly planningSeconds: number;
  readonly workers: readonly WorkerTimes[];
  /** The worker that had the most to do, and what took longest for it. */
  readonly limit: { readonly worker: number; readonly cause: Cause; readonly seconds: number };
}

export function performanceOf(
  processes: readonly ProcessTimes[],
  workers: readonly WorkerTimes[],
  planningSeconds: number,
): Performance | undefined {
  if (processes.length === 0 || workers.length === 0) return undefined;
  const busiestFirst = processes.toSorted((one, other) => other.busySeconds - one.busySeconds);
  const loadOf = (times: WorkerTimes): number => times.startUpSeconds + times.workSeconds + times.transferSeconds;
  const busiest = workers.reduce((most, times) => (loadOf(times) > loadOf(most) ? times : most));
  const causes: [Cause, number][] = [
    ['work', busiest.workSeconds],
    ['planning', planningSeconds],
    ['start-up', busiest.startUpSeconds],
    ['transfer', busiest.transferSeconds],
    ['waiting', busiest.waitingSeconds],
  ];
  const [cause, seconds] = causes.reduce((longest, each) => (each[1] > longest[1] ? each : longest));
  return {
    bottleneck: busiestFirst[0].name,
    processes: busiestFirst,
    planningSeconds,
    workers: workers.toSorted((one, other) => one.worker - other.worker),
    limit: { worker: busiest.worker, cause, seconds },
  };
}
