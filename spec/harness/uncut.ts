import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from './outside';

export const MODELS = `* Level-1 models for 3.3 V
.model nch nmos level=1 vto=0.65 kp=110u gamma=0.45 phi=0.7 lambda=0.04 tox=8n
.model pch pmos level=1 vto=-0.75 kp=40u gamma=0.4 phi=0.7 lambda=0.05 tox=8n
`;

/** Runs a whole deck in ngspice alone. `waves` has `[picoseconds, value]` points, and `measured` the `.meas` results. */
export function uncut(deck, signals = [], files = {}) {
  const write = signals.length > 0 ? `set wr_singlescale\nwrdata waves.txt ${signals.join(' ')}\n` : '';
  const cwd = scratch({ ...files, 'whole.cir': `* whole\n${deck}\n.control\nrun\n${write}quit\n.endc\n.end\n` });
  const printed = execFileSync('ngspice', ['-b', 'whole.cir'], { cwd, encoding: 'utf8', stdio: 'pipe' });
  const rows = write ? readFileSync(join(cwd, 'waves.txt'), 'utf8').trim().split('\n') : [];
  const table = rows.map((row) => row.trim().split(/\s+/).map(Number));
  return {
    waves: Object.fromEntries(signals.map((name, k) => [name, table.map((row) => [1e12 * row[0], row[k + 1]])])),
    measured: Object.fromEntries(
      Array.from(printed.matchAll(/^(\w+)\s*=\s*(-?\d\S*)/gm), ([, name, value]) => [name, Number(value)]),
    ),
  };
}

export function levelAt(points, timePs) {
  const next = points.findIndex(([at]) => at > timePs);
  if (next < 0) return points.at(-1)[1];
  const [[from, before], [to, after]] = [points[next - 1], points[next]];
  return before + ((after - before) * (timePs - from)) / (to - from);
}

/** The times at which a waveform passes a level. */
export function passes(points, level) {
  return points.flatMap(([to, after], index) => {
    const [from, before] = points[index - 1] ?? [to, after];
    return before < level === after < level ? [] : from + ((to - from) * (level - before)) / (after - before);
  });
}
