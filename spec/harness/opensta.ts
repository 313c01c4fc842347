import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

// Both sides give picoseconds by keys such as `u1 A>Y rise`, `u1 A>Y if B=0 rise`, `wire u1/A fall` and
// `u2 setup D rise`. Where several arcs have one key, the longest counts, or the shortest delay at the fast corner.
const WAYS = ['rise', 'fall'];
function keeper(times, corner) {
  return (key, value) => {
    const choose = corner === 'min' && /^wire |>/.test(key) ? Math.min : Math.max;
    if (Number.isFinite(value)) times.set(key, choose(times.get(key) ?? value, value));
  };
}

/** A condition that only ands pins together, in one spelling. Undefined for any other. */
function stateOf(text = '') {
  const terms = text.replace(/[\s()]/g, '').split(/&+/);
  const matches = terms.map((term) => /^([!~]?)(\w+)(?:==+1'b([01]))?$/.exec(term));
  if (!matches.every(Boolean)) return undefined;
  return matches.map(([, not, pin, level = 1]) => `${pin}=${level ^ +!!not}`).sort();
}

/** Runs commands that read and link a design, and returns the times of the SDF file that OpenSTA then writes. */
export function timesByOpenSta(folder, commands, corner = 'max') {
  writeFileSync(join(folder, 'sta.tcl'), `${commands}\nwrite_sdf -digits 5 -divider / sta.sdf\n`);
  execFileSync('sta', ['-no_splash', '-exit', 'sta.tcl'], { cwd: folder, stdio: 'pipe' });
  const text = readFileSync(join(folder, 'sta.sdf'), 'utf8').replaceAll('\\', '');
  const scale = /TIMESCALE 1ps/.test(text) ? 1 : 1000;
  const times = new Map();
  const keep = keeper(times, corner);
  let instance, state;
  for (const line of text.split('\n')) {
    instance = /\(INSTANCE (\S+)\)/.exec(line)?.[1] ?? instance;
    const values = [...line.matchAll(/\((?:(-?[\d.]+):\S*?:(-?[\d.]+))?\)/g)].map(
      ([, min, max]) => scale * (corner === 'min' ? min : max),
    );
    const [, keyword, first, second] =
      /\((IOPATH|INTERCONNECT) (\S+) (\S+)/.exec(line.replace(/\(\w+edge (\S+?)\)/, '$1')) ?? [];
    const name = keyword === 'IOPATH' ? `${instance} ${first}>${second}` : `wire ${second}`;
    for (const key of keyword ? [name, ...(state ? [`${name} if ${state}`] : [])] : []) {
      WAYS.forEach((way, place) => keep(`${key} ${way}`, values[place] ?? values[0]));
    }
    state = stateOf(/^\s*\(COND (.*)/.exec(line)?.[1]);
    const [, start, pulsed] = /\(WIDTH .*?\((pos|neg)edge (\S+?)\)/.exec(line) ?? [];
    if (start) keep(`${instance} width ${pulsed} ${WAYS[+(start === 'neg')]}`, values.at(-1));
    const [, kind, edge, pin] = /\((SETUP|HOLD|RECOVERY|REMOVAL) .*?\((pos|neg)edge (\S+?)\)/.exec(line) ?? [];
    if (kind) keep(`${instance} ${kind.toLowerCase()} ${pin} ${WAYS[+(edge === 'neg')]}`, values.at(-1));
  }
  return times;
}

const [RISING, FALLING] = [1 << 1, 1 << 4];

/** The same of a circuit whose cells are open, and whose ticks are femtoseconds. */
export function timesOf(circuit, corner = 'max') {
  const times = new Map();
  const keep = keeper(times, corner);
  const nameOf = (scope) => circuit.pathOf(scope).join('/');
  for (const { scope, from, to, delays, condition } of circuit.paths) {
    const [name, state] = [`${nameOf(scope)} ${from.name}>${to.name}`, stateOf(condition?.text)];
    for (const key of [name, ...(state ? [`${name} if ${state}`] : [])]) {
      WAYS.forEach((way, place) => keep(`${key} ${way}`, delays[place] / 1000));
    }
  }
  for (const { scope, kind, clock, data = clock, limit } of circuit.checks) {
    const ways = WAYS.filter((_, place) => data.edge & [RISING, FALLING][place]);
    for (const way of ways) keep(`${nameOf(scope)} ${kind} ${data.name} ${way}`, limit / 1000);
  }
  for (const id of circuit.wireDelays.keys()) {
    const { scope, name, index } = circuit.pin(id);
    const pin = [...circuit.pathOf(scope), index === undefined ? name : `${name}[${index}]`].join('/');
    WAYS.forEach((way, place) => keep(`wire ${pin} ${way}`, circuit.wireDelays.get(id)[place] / 1000));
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
