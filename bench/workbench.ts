import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Workbench } from './case';
import { type Cost, fastest, measure } from './measure';
import { TUTTI } from './paths';

export interface Effort {
  readonly scale: number;
  readonly repeat: number;
}

/** The first vector only sets a circuit up, so one would leave nothing to compare. */
const LEAST_COUNT = 3;

export function createWorkbench(folder: string, { scale, repeat }: Effort): Workbench {
  mkdirSync(folder, { recursive: true });
  const fastestOf = async <T extends { cost: Cost }>(attempt: () => Promise<T>): Promise<T> => {
    const runs: T[] = [];
    while (runs.length < repeat) runs.push(await attempt());
    return fastest(runs);
  };
  const time: Workbench['time'] = async (command, before, expectedStatus) => {
    const { cost } = await fastestOf(async () => {
      before?.();
      return { cost: await measure(command, folder, expectedStatus) };
    });
    return cost;
  };
  return {
    folder,
    scaled: (count) => Math.max(LEAST_COUNT, Math.round(count * scale)),
    write: (name, text) => writeFileSync(join(folder, name), text),
    time,
    timeAndRead: (command, read) => fastestOf(async () => ({ cost: await measure(command, folder), found: read() })),
    async timePair(command) {
      const twins = ['left', 'right'].map((name) => createWorkbench(join(folder, name), { scale, repeat }));
      const costs = await Promise.all(twins.map((twin) => twin.time(command)));
      return Math.max(...costs.map(({ seconds }) => seconds));
    },
    timeTutti: (configPath) => time([process.execPath, TUTTI, 'run', configPath, '--out', 'out']),
    tuttiWaves: join(folder, 'out', 'waves.vcd'),
  };
}
