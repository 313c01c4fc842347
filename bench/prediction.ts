/** One logical process, as measured in a run on one worker. */
export interface Task {
  readonly seconds: number;
  /** The tasks that it reads, by index. Only those on loops matter. */
  readonly reads: readonly number[];
  /** A barrier answers a clock edge without waiting for that cycle's data. */
  readonly isBarrier: boolean;
}

const BISECTIONS = 40;

/** The time that the tasks would take on some cores, if messages and waiting cost nothing. */
export function predictSeconds(tasks: readonly Task[], cores: number): number {
  const loads = new Array<number>(cores).fill(0);
  for (const { seconds } of tasks.toSorted((one, other) => other.seconds - one.seconds))
    loads[loads.indexOf(Math.min(...loads))] += seconds;
  return Math.max(...loads, criticalSeconds(tasks));
}

/**
 * The time on unlimited cores. A pipeline runs at the pace of its slowest stage. A loop holds one cycle in flight for
 * each of its barriers, and so takes the sum of its tasks over their number. Each loop must have one.
 */
export function criticalSeconds(tasks: readonly Task[]): number {
  let low = Math.max(...tasks.map(({ seconds }) => seconds));
  let high = tasks.reduce((sum, { seconds }) => sum + seconds, 0);
  for (let step = 0; step < BISECTIONS; step++) {
    const middle = (low + high) / 2;
    if (hasLoopSlowerThan(tasks, middle)) low = middle;
    else high = middle;
  }
  return high;
}

/** With each barrier paying back `seconds`, longest paths grow without end just if there is such a loop. */
function hasLoopSlowerThan(tasks: readonly Task[], seconds: number): boolean {
  const finishes = tasks.map(() => 0);
  for (let round = 0; round <= tasks.length; round++) {
    let hasGrown = false;
    for (const [index, task] of tasks.entries()) {
      const start = Math.max(0, ...task.reads.map((other) => finishes[other]));
      const finish = start + task.seconds - (task.isBarrier ? seconds : 0);
      if (finish > finishes[index]) [finishes[index], hasGrown] = [finish, true];
    }
    if (!hasGrown) return false;
  }
  return true;
}
