import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

/** How long closing may take to show, in polls of 20 ms. */
const POLLS = 75;

/** What this process holds just now, counted by kind. Files and children can be seen only where there is a /proc. */
export function countResources(): Map<string, number> {
  const counts = new Map<string, number>();
  for (const kind of process.getActiveResourcesInfo()) counts.set(kind, (counts.get(kind) ?? 0) + 1);
  const children = `/proc/self/task/${process.pid}/children`;
  if (existsSync('/proc/self/fd')) counts.set('open file', readdirSync('/proc/self/fd').length);
  if (existsSync(children)) counts.set('child process', readFileSync(children, 'utf8').split(' ').length - 1);
  return counts;
}

/** Such as "Timeout (2)": the kinds that have grown by `atLeast` since `before`, and do not go away. */
export async function findLeftovers(before: ReadonlyMap<string, number>, atLeast: number): Promise<string[]> {
  for (let poll = 0; ; poll++) {
    const grown = [...countResources()].map(([kind, count]) => ({ kind, more: count - (before.get(kind) ?? 0) }));
    const left = grown.filter(({ more }) => more >= atLeast).map(({ kind, more }) => `${kind} (${more})`);
    if (left.length === 0 || poll === POLLS) return left;
    await sleep(20);
  }
}
