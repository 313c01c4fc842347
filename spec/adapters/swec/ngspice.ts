import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from '../../harness/outside';
import { type Line, Wave } from './bench';

/** Runs a deck with one analysis, and returns each vector by its name, such as `v(out)`. */
export function ngspice(deck: string, timeout = 50_000): Record<string, number[]> {
  const cwd = scratch({ 'deck.cir': `* reference\n${deck}\n.end\n` });
  const env = { ...process.env, OMP_NUM_THREADS: '1' };
  execFileSync('ngspice', ['-b', '-r', 'out.raw', 'deck.cir'], { cwd, env, stdio: 'ignore', timeout });
  const raw = readFileSync(join(cwd, 'out.raw'));
  const start = raw.indexOf('Binary:\n') + 8;
  const names = [...raw.toString('latin1', 0, start).matchAll(/^\t\d+\t(\S+)/gm)].map((match) => match[1]);
  const length = (raw.length - start) / 8 / names.length;
  const vector = (column: number) =>
    Array.from({ length }, (_, row) => raw.readDoubleLE(start + 8 * (row * names.length + column)));
  return Object.fromEntries(names.map((name, column) => [name, vector(column)]));
}

/** One node of a transient analysis, in picoseconds. */
export function waveOf(vectors: Record<string, number[]>, node: string) {
  const ticks = vectors.time.map((seconds) => seconds * 1e12);
  const volts = vectors[`v(${node})`];
  const slope = (index: number) => (volts[index + 1] - volts[index]) / (ticks[index + 1] - ticks[index]) || 0;
  const lines = ticks.map((tick, index): Line => [tick, volts[index], slope(index)]);
  return new Wave(lines, ticks[ticks.length - 1]);
}
