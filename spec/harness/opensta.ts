import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

// Both sides give picoseconds by keys such as `u1 A>Y rise`, `wire u1/A fall` and `u2 setup D rise`. Where several arcs
// have one key, the longest counts.
const WAYS = ['rise', 'fall'];
const keep = (times, key, value) =>
  Number.isFinite(value) && times.set(key, Math.max(times.get(key) ?? -Infinity, value));

/** Runs commands that read and link a design, and returns the times of the SDF file that OpenSTA then writes. */
export function timesByOpenSta(folder, commands) {
  writeFileSync(join(folder, 'sta.tcl'), `${commands}\nwrite_sdf -digits 5 -divider / sta.sdf\n`);
  execFileSync('sta', ['-no_splash', '-exit', 'sta.tcl'], { cwd: folder, stdio: 'pipe' });
  const text = readFileSync(join(folder, 'sta.sdf'), 'utf8').replaceAll('\\', '');
  const scale = /TIMESCALE 1ps/.test(text) ? 1 : 1000;
  const times = new Map();
  let instance;
  for (const line of text.split('\n')) {
    instance = /\(INSTANCE (\S+)\)/.exec(line)?.[1] ?? instance;
    const values = [...line.matchAll(/\((?:\S*:(-?[\d.]+))?\)/g)].map(([, value]) => scale * value);
    const [, keyword, first, second] =
      /\((IOPATH|INTERCONNECT) (\S+) (\S+)/.exec(line.replace(/\(\w+edge (\S+?)\)/, '$1')) ?? [];
    const name = keyword === 'IOPATH' ? `${instance} ${first}>${second}` : `wire ${second}`;
    if (keyword) WAYS.forEach((way, place) => keep(times, `${name} ${way}`, values[place] ?? values[0]));
    const [, kind, edge, pin] = /\((SETUP|HOLD|RECOVERY|REMOVAL) .*?\((pos|neg)edge (\S+?)\)/.exec(line) ?? [];
    if (kind) keep(times, `${instance} ${kind.toLowerCase()} ${pin} ${WAYS[+(edge === 'neg')]}`, values.at(-1));
  }
  return times;
}

const [RISING, FALLING] = [1 << 1, 1 << 4];

/** The same of a circuit whose cells are open, and whose ticks are femtoseconds. */
export function timesOf(circuit) {
  const times = new Map();
  const nameOf = (scope) => circuit.pathOf(scope).join('/');
  for (const { scope, from, to, delays } of circuit.paths) {
    WAYS.forEach((way, place) => keep(times, `${nameOf(scope)} ${from.name}>${to.name} ${way}`, delays[place] / 1000));
  }
  for (const { scope, kind, data, limit } of circuit.checks.filter((check) => check.data)) {
    const ways = WAYS.filter((_, place) => data.edge & [RISING, FALLING][place]);
    for (const way of ways) keep(times, `${nameOf(scope)} ${kind} ${data.name} ${way}`, limit / 1000);
  }
  for (const id of circuit.wireDelays.keys()) {
    const { scope, name, index } = circuit.pin(id);
    const pin = [...circuit.pathOf(scope), index === undefined ? name : `${name}[${index}]`].join('/');
    WAYS.forEach((way, place) => keep(times, `wire ${pin} ${way}`, circuit.wireDelays.get(id)[place] / 1000));
  }
  return times;
}

/** The times that are off by more than a share of OpenSTA's and more than some picoseconds. No delay is below 0. */
export function disagreements(ours, theirs, share, leastPs) {
  return [...theirs].flatMap(([key, time]) => {
    const wanted = /^wire |>/.test(key) ? Math.max(0, time) : time;
    const got = ours.get(key) ?? (key.startsWith('wire ') ? 0 : NaN);
    return Math.abs(got - wanted) <= Math.max(share * Math.abs(wanted), leastPs) ? [] : `${key}: ${got} for ${wanted}`;
  });
}
