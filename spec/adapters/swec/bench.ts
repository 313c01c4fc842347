import { join } from 'node:path';
import { swecAdapter } from '../../../adapters/swec';
import type { Design } from '../../../adapters/swec/circuit/design';
import type { SwecOptions } from '../../../adapters/swec/declaration';
import type { Model } from '../../../backplane/contract';
import { Diagnostics, InputError } from '../../../base/diagnostic';
import { scratch } from '../../harness/outside';

export const LEVEL_1 = `
.model nch nmos level=1 vto=0.6 kp=110u gamma=0.45 phi=0.7 lambda=0.04
.model pch pmos level=1 vto=-0.65 kp=40u gamma=0.5 phi=0.7 lambda=0.06`;

export const LEVEL_2 = `
.model nch nmos level=2 tox=20n nsub=2e16 vto=0.7 uo=650 ucrit=8e4 uexp=0.15 vmax=6e4 neff=3 xj=0.2u ld=0.05u
+ delta=1 nfs=5e11 cgso=200p cgdo=200p cgbo=150p cj=0.3m cjsw=300p mj=0.45 rsh=50
.model pch pmos level=2 tox=20n nsub=1e16 vto=-0.8 uo=220 ucrit=5e4 uexp=0.2 xj=0.3u ld=0.06u delta=0.7
+ cgso=220p cgdo=220p cj=0.5m cjsw=350p rsh=120`;

export const LEVEL_3 = `
.model nch nmos level=3 tox=9n nsub=1.2e17 vto=0.6 uo=450 theta=0.1 vmax=1.6e5 eta=0.02 kappa=0.4 xj=0.15u ld=0.03u
+ nfs=6e11 delta=0.5 cgso=260p cgdo=260p cj=1m mj=0.4 cjsw=250p mjsw=0.22 pb=0.85
.model pch pmos level=3 tox=9n nsub=9e16 vto=-0.7 uo=160 theta=0.12 eta=0.02 kappa=0.8 xj=0.15u ld=0.03u
+ cgso=240p cgdo=240p cj=1.3m cjsw=360p pb=0.9`;

const SIZE = 'l=0.8u ad=3p as=3p pd=7u ps=7u';
export const CELLS = `
.global vdd
.subckt inv a y
mp y a vdd vdd pch w=5u ${SIZE}
mn y a 0 0 nch w=2u ${SIZE}
.ends
.subckt nand a b y
mpa y a vdd vdd pch w=4u ${SIZE}
mpb y b vdd vdd pch w=4u ${SIZE}
mna y a m 0 nch w=3u ${SIZE}
mnb m b 0 0 nch w=3u ${SIZE}
.ends
.subckt pass a on off y
mn a on y 0 nch w=2u ${SIZE}
mp a off y vdd pch w=2u ${SIZE}
.ends`;

export const repeat = (count: number, line: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => line(index)).join('\n');

export interface Setup extends SwecOptions {
  supplyVolts?: number;
  femtosecondsPerTick?: number;
  diagnostics?: Diagnostics;
}

export function loadFile(path: string, setup: Setup = {}) {
  const { supplyVolts = 3.3, femtosecondsPerTick = 1000, diagnostics = new Diagnostics(), ...options } = setup;
  const locate = () => ({ file: 'run.yaml', line: 1, column: 1 });
  return swecAdapter.load({
    block: 'dut',
    files: [{ path }],
    options,
    supplyVolts,
    femtosecondsPerTick,
    diagnostics,
    locate,
  });
}

/** The deck's first line is line 2 of its file. */
export const load = (deck: string, setup?: Setup) =>
  loadFile(join(scratch({ 'dut.sp': `* test\n${deck}\n` }), 'dut.sp'), setup);

/** The errors of a deck, each as `line: message`. */
export function faultsOf(deck: string, setup?: Setup) {
  try {
    load(deck, setup);
  } catch (error) {
    if (error instanceof InputError) return error.diagnostics.map(({ at, message }) => `${at?.line}: ${message}`);
    throw error;
  }
  return [];
}

export type Line = readonly [tick: number, volts: number, slope: number];

export const ramp = (tick: number, from: number, to: number, ticks = 100): Line[] => [
  [tick, from, (to - from) / ticks],
  [tick + ticks, to, 0],
];

export class Wave {
  constructor(
    readonly lines: Line[],
    readonly end: number,
  ) {}

  at(tick: number) {
    let [low, high] = [0, this.lines.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.lines[middle][0] <= tick) low = middle;
      else high = middle - 1;
    }
    const [since, volts, slope] = this.lines[low];
    return volts + slope * (tick - since);
  }

  /** The times of all crossings of a level, by a line or by a jump between two. */
  crossings(level: number) {
    const ticks: number[] = [];
    let isAbove = this.lines[0][1] > level;
    this.lines.forEach(([tick, volts, slope], index) => {
      if (volts > level !== isAbove) ticks.push(tick);
      isAbove = volts + slope * ((this.lines[index + 1]?.[0] ?? this.end) - tick) > level;
      if (volts > level !== isAbove) ticks.push(tick + (level - volts) / slope);
    });
    return ticks;
  }

  /** The largest difference from another waveform, over a thousand samples. */
  distanceFrom(other: (tick: number) => number) {
    const ticks = Array.from({ length: 1000 }, (_, index) => Math.floor((index * this.end) / 1000));
    return Math.max(...ticks.map((tick) => Math.abs(this.at(tick) - other(tick))));
  }
}

export interface Plan {
  /** By port name; the first port of that name takes them. */
  inputs?: Record<string, Line[]>;
  watch?: string[];
  /** Further ticks at which to stop. */
  stops?: number[];
  stopAtOutput?: boolean;
}

/** Runs a model through the contract, and returns the waves of its ports and watched nodes by name. */
export function run(model: Model<Design>, until: number, { inputs = {}, watch = [], ...plan }: Plan = {}) {
  const paths = model.nodes().map(({ scope, name }) => [...scope, name].join('.').toLowerCase());
  const names = [...model.ports.map(({ name }) => name), ...watch];
  const waves = Object.fromEntries(names.map((name) => [name, new Wave([], until)]));
  const changes: number[][] = [];
  const warnings: string[] = [];
  const simulation = swecAdapter.start(structuredClone(model.design), {
    output(tick, delta, signal, volts, slope) {
      changes.push([tick, delta, signal, volts, slope]);
      waves[names[signal]].lines.push([tick, volts, slope]);
    },
    watchedNodes: watch.map((name) => paths.indexOf(name)),
    sharedPorts: [],
    violation() {},
    slack() {},
    // Jest's compiler leaves the engine outside the translator's subset.
    warn: ({ code, message }) => code === 'no-webassembly' || warnings.push(message),
  });
  const pending = Object.entries(inputs)
    .flatMap(([name, lines]) => lines.map((line) => ({ port: names.indexOf(name), line })))
    .sort((one, other) => one.line[0] - other.line[0]);
  for (const stop of [...(plan.stops ?? []), until].sort((one, other) => one - other)) {
    while (pending.length > 0 && pending[0].line[0] < stop) {
      const { port, line } = pending.shift()!;
      simulation.input(line[0], 0, port, line[1], line[2]);
    }
    while (simulation.advance({ tick: stop, delta: 0 }, plan.stopAtOutput ?? false).tick < stop);
  }
  return { waves, changes, warnings, simulation };
}
