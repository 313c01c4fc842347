import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { gateAdapter } from '../../../adapters/gate';
import { modelOf } from '../../../adapters/gate/model';
import { readCircuit } from '../../../adapters/gate/read';
import { settingsOf } from '../../../adapters/gate/settings';
import { Diagnostics } from '../../../base/diagnostic';
import { formatBitName } from '../../../netlist/names';
import { scratch } from '../../harness/outside';

function requestFor(paths, options) {
  return {
    block: 'dut',
    files: paths.map((path) => ({ path })),
    options,
    supplyVolts: 3.3,
    femtosecondsPerTick: 1000,
    diagnostics: new Diagnostics(),
    locate: () => ({ file: 'run.yaml', line: 1, column: 1 }),
  };
}

export function loadFiles(paths, options = {}) {
  const request = requestFor(paths, options);
  return { ...gateAdapter.load(request), warnings: request.diagnostics.all };
}

/** Loads with every cell lowered to primitives, which is the oracle for cells that run whole. */
export function loadAsPrimitives(paths, options = {}) {
  const request = requestFor(paths, options);
  const { circuit, constraints } = readCircuit(request);
  const settings = settingsOf(request, circuit, constraints);
  return { ...modelOf(circuit, settings, request.diagnostics), warnings: request.diagnostics.all };
}

/** Loads Verilog whose times are in picoseconds, and so in ticks. */
export function load(verilog, options = {}) {
  return loadFiles([join(scratch({ 'dut.v': '`timescale 1ps/1ps\n' + verilog }), 'dut.v')], options);
}

export const portOf = (model, name) => model.ports.findIndex((port) => formatBitName(port) === name);

/** Starts a model, on a copy of its design as a worker would. `changes` holds `[tick, delta, name, value]`. */
export function start(model, { watch = [], shared = [] } = {}) {
  const nodeNames = watch.length ? model.nodes().map((node) => [...node.scope, formatBitName(node)].join('.')) : [];
  const names = [...model.ports.map(formatBitName), ...watch];
  const [changes, violations, slacks, warnings] = [[], [], [], []];
  const simulation = gateAdapter.start(structuredClone(model.design), {
    output: (tick, delta, signal, value) => changes.push([tick, delta, names[signal], value]),
    watchedNodes: watch.map((name) => nodeNames.indexOf(name)),
    sharedPorts: shared.map((name) => portOf(model, name)),
    violation: (violation) => violations.push(violation),
    slack: (slack) => slacks.push(slack),
    warn: (warning) => warnings.push(warning),
  });
  return { simulation, changes, violations, slacks, warnings };
}

/** Keeps the last value of each tick, if it is a change, and writes each wave as `0:1 50:x`. */
export function wavesOf(changes) {
  const byName = {};
  for (const [tick, , name, value] of changes) (byName[name] ??= new Map()).set(tick, '01xz'[value & 3]);
  const waves = Object.entries(byName).map(([name, values]) => {
    const edges = [...values].filter(([, value], index, all) => value !== (all[index - 1]?.[1] ?? 'x'));
    return [name, edges.map(([tick, value]) => `${tick}:${value}`).join(' ')];
  });
  return Object.fromEntries(waves.filter(([, wave]) => wave !== ''));
}

function eventsOf(stimulus) {
  return Object.entries(stimulus)
    .flatMap(([name, wave]) => wave.split(' ').map((change) => [name, ...change.split(':')]))
    .map(([name, tick, value]) => ({ name, tick: Number(tick), value }))
    .sort((one, other) => one.tick - other.tick);
}

/** `stimulus` has a wave for each input. */
export function run(model, stimulus, { until = Number.MAX_SAFE_INTEGER, ...options } = {}) {
  const started = start(model, options);
  for (const { name, tick, value } of eventsOf(stimulus)) {
    started.simulation.input(tick, 0, portOf(model, name), '01xz'.indexOf(value), 0);
  }
  started.simulation.advance({ tick: until, delta: 0 }, false);
  started.simulation.finish();
  return { ...started, waves: wavesOf(started.changes) };
}

/** The waves that Icarus Verilog gives for the module `dut`. */
export function runIcarus(verilog, stimulus, outputs, until) {
  const inputs = Object.keys(stimulus);
  const bench = `module bench;
    reg ${inputs}; wire ${outputs};
    dut dut(${[...inputs, ...outputs].map((name) => `.${name}(${name})`)});
    ${outputs.map((name) => `always begin $display("%0d ${name} %b", $time, ${name}); @(${name}); end`).join('\n')}
    initial fork
      ${eventsOf(stimulus)
        .map(({ name, tick, value }) => `#${tick} ${name} = 1'b${value};`)
        .join('\n')}
      #${until} $finish;
    join
  endmodule`;
  const cwd = scratch({ 'all.v': '`timescale 1ps/1ps\n' + verilog + '\n' + bench });
  execFileSync('iverilog', ['-gspecify', '-s', 'bench', '-o', 'all.vvp', 'all.v'], { cwd });
  const lines = execFileSync('vvp', ['-n', 'all.vvp'], { cwd, encoding: 'utf8', maxBuffer: 1 << 28 });
  return wavesOf(
    [...lines.matchAll(/^(\d+) (\w+) ([01xz])$/gm)]
      .map(([, tick, name, value]) => [Number(tick), 0, name, '01xz'.indexOf(value)])
      .filter(([tick]) => tick < until),
  );
}

/** A seeded source of whole numbers below a bound. */
export function randomBelow(seed) {
  let state = seed >>> 0;
  return (bound) => Math.floor(((state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32) * bound);
}
