import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

// Both sides give picoseconds by keys such as `u1 A>Y rise`, `u1 A>Y if B=0 rise`, `wire u1/A fall` and
// `u2 setup D rise`. Where several arcs have one key, the longest counts, or the shortest delay at the fast corner.
const WAYS = ['rise', 'fall'];
const TRANSITIONS = { '^': 'rise', v: 'fall', '0Z': '0z', Z1: 'z1', '1Z': '1z', Z0: 'z0' };

function keeper(times, corner) {
  return (key, value) => {
    const choose = corner === 'min' && /^wire |>/.test(key) ? Math.min : Math.max;
    if (Number.isFinite(value)) times.set(key, choose(times.get(key) ?? value, value));
  };
}

/** An arc's key, and another if it has a condition that only ands pins together. */
function keysOf(name, condition = '') {
  const terms = condition.replace(/[\s()]/g, '').split(/[&*]+/);
  const matches = terms.map((term) => /^([!~]?)(\w+)(?:==+1'b([01]))?$/.exec(term));
  if (!matches.every(Boolean)) return [name];
  return [name, `${name} if ${matches.map(([, not, pin, level = 1]) => `${pin}=${level ^ +!!not}`).sort()}`];
}

// An SDF file would not do: where an input has both senses, OpenSTA writes the delay of only one.
const LIST_ARCS = `foreach pin [get_pins -hierarchical *] { lappend vertices {*}[$pin vertices] }
foreach port [all_outputs] { lappend vertices {*}[[[sta::top_instance] find_pin [get_full_name $port]] vertices] }
sta::find_delays
foreach vertex $vertices {
  set edges [$vertex in_edge_iterator]
  while {[$edges has_next]} {
    set edge [$edges next]
    set arcs [$edge timing_arc_iterator]
    while {[$arcs has_next]} {
      set arc [$arcs next]
      set ends [list [get_full_name [$edge from_pin]] [get_full_name [$edge to_pin]] [$arc to_trans]]
      puts "arc;[$edge role];[join $ends {;}];[$edge cond];[$edge arc_delays $arc]"
    }
  }
}`;

/** Runs commands that read and link a design, and returns the times of OpenSTA's arcs. */
export function timesByOpenSta(folder, commands, corner = 'max') {
  writeFileSync(join(folder, 'sta.tcl'), `set sta_preset_clear_arcs_enabled 1\n${commands}\n${LIST_ARCS}\n`);
  const text = execFileSync('sta', ['-no_splash', '-exit', 'sta.tcl'], {
    cwd: folder,
    encoding: 'utf8',
    maxBuffer: 1e8,
  });
  const times = new Map();
  const keep = keeper(times, corner);
  for (const [, line] of text.replaceAll('\\', '').matchAll(/^arc;(.*)/gm)) {
    const [role, from, to, toEdge, condition, delays] = line.split(';');
    const time = 1e12 * delays.split(' ').at(corner === 'min' ? 0 : -1);
    const [[, instance, pin], related] = [/^(?:(.*)\/)?(.*)/.exec(to), from.split('/').at(-1)];
    const way = TRANSITIONS[toEdge];
    if (role === 'wire') keep(`wire ${to} ${way}`, time);
    else if (/setup|hold|recovery|removal/.test(role))
      keep(`${instance} ${role.replace(/.*(setup|hold)/, '$1')} ${pin} ${way}`, time);
    else for (const key of keysOf(`${instance} ${related}>${pin}`, condition)) keep(`${key} ${way}`, time);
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
    for (const key of keysOf(`${nameOf(scope)} ${from.name}>${to.name}`, condition?.text)) {
      Object.values(TRANSITIONS).forEach((way, place) => keep(`${key} ${way}`, delays[place] / 1000));
    }
  }
  for (const { scope, kind, data, limit } of circuit.checks.filter((check) => check.data)) {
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
