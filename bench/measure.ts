import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';

export type Command = readonly [program: string, ...args: string[]];

export interface Cost {
  readonly seconds: number;
  /** These two are known only where GNU time is installed. */
  readonly cpuSeconds?: number;
  readonly peakMegabytes?: number;
}

const LOG_LINES_SHOWN = 10;
let hasGnuTime: boolean | undefined;

/** GNU time reports them. That of the BSDs has other options, and refuses this one. */
export function canMeasureResources(): boolean {
  return (hasGnuTime ??= spawnSync('time', ['--version'], { stdio: 'ignore' }).status === 0);
}

/** Where all that a program printed in its last run is kept. */
export function logOf(folder: string, program: string): string {
  return join(folder, `${basename(program)}.log`);
}

/** Runs a whole process in `folder`, from start to exit. Rejects if it ends with another status. */
export async function measure(command: Command, folder: string, expectedStatus = 0): Promise<Cost> {
  const usagePath = join(folder, 'usage.txt');
  const [program, ...args] = canMeasureResources()
    ? ['time', '-q', '-f', '%U %S %M', '-o', usagePath, ...command]
    : command;
  const logPath = logOf(folder, command[0]);
  const log = openSync(logPath, 'w');
  const startMs = performance.now();
  const child = spawn(program, args, { cwd: folder, stdio: ['ignore', log, log] });
  const [status, signal] = (await once(child, 'exit').finally(() => closeSync(log))) as [number | null, string | null];
  const seconds = (performance.now() - startMs) / 1000;

  if (status !== expectedStatus) {
    const lastLines = readFileSync(logPath, 'utf8').trimEnd().split('\n').slice(-LOG_LINES_SHOWN);
    throw new Error([`"${command.join(' ')}" ended with ${signal ?? `status ${status}`}`, ...lastLines].join('\n  '));
  }
  if (!canMeasureResources()) return { seconds };
  const [userSeconds, systemSeconds, peakKilobytes] = readFileSync(usagePath, 'utf8').split(' ').map(Number);
  return { seconds, cpuSeconds: userSeconds + systemSeconds, peakMegabytes: peakKilobytes / 1024 };
}

export function fastest<T extends { readonly cost: Cost }>(runs: readonly T[]): T {
  return runs.reduce((best, run) => (run.cost.seconds < best.cost.seconds ? run : best));
}

/** The cost of two processes, one after the other. */
export function inSequence(first: Cost, second: Cost): Cost {
  const seconds = first.seconds + second.seconds;
  if (first.cpuSeconds === undefined) return { seconds };
  return {
    seconds,
    cpuSeconds: first.cpuSeconds + second.cpuSeconds!,
    peakMegabytes: Math.max(first.peakMegabytes!, second.peakMegabytes!),
  };
}

/** What a long run costs over a short one. The memory is the long run's. */
export function beyond(whole: Cost, start: Cost): Cost {
  const cpuSeconds = whole.cpuSeconds === undefined ? undefined : whole.cpuSeconds - start.cpuSeconds!;
  return { ...whole, seconds: whole.seconds - start.seconds, cpuSeconds };
}
