import { formatTime } from '../../base/units';
import { readScript } from '../../netlist/irsim/cmd';
import type { Ticks } from '../contract';
import type { Checker } from './checker';
import { fileAt } from './paths';
import { STIMULUS_KINDS } from './schema';
import type { ClockStimulus, Name, StimulusConfig } from './types';
import type { Path } from './yaml-tree';

export interface StimulusData {
  readonly net?: string;
  readonly nets?: readonly string[];
  readonly clock?: ClockData;
  readonly values?: readonly (readonly [Ticks, string])[];
  readonly pwl?: readonly (readonly [Ticks, number])[];
  readonly random?: { readonly every: Ticks; readonly seed?: number };
  readonly vcd?: string;
  readonly cmd?: string;
  readonly scope?: string;
  readonly clocks?: readonly string[];
}

interface ClockData {
  readonly period: Ticks;
  readonly firstRise?: Ticks;
  readonly high?: Ticks;
}

const KINDS = Object.keys(STIMULUS_KINDS) as (keyof typeof STIMULUS_KINDS)[];
/** From this period on, half a tick is under 1% of it, and rounding half a period is not worth a warning. */
const FINE_PERIOD_TICKS = 50;

/** Reads a stimulus that has been through its schema. Undefined after a fault. */
export function readStimulus(data: StimulusData, index: number, checker: Checker): StimulusConfig | undefined {
  const path = ['stimulus', index];
  if (!checker.isSound(path)) return undefined;
  const kinds = KINDS.filter((kind) => kind in data);
  if (kinds.length !== 1) {
    const message = `stimulus ${index + 1} needs exactly one of ${KINDS.join(', ')}`;
    const hint = kinds.length > 0 ? `make separate stimuli of ${kinds.join(' and ')}` : 'say what drives the net';
    checker.error('stimulus-kind', message, path, hint);
    return undefined;
  }
  const refuse = (key: keyof StimulusData, message: string, hint: string): void => {
    if (key in data) checker.diagnostics.error('misplaced-key', message, checker.tree.locateKey([...path, key]), hint);
  };

  const [kind] = kinds;
  const kindPath = [...path, kind];
  if (kind === 'vcd') {
    for (const key of ['net', 'nets'] as const) {
      refuse(key, `a vcd stimulus takes no "${key}"`, 'it drives the otherwise undriven nets that the dump names');
    }
    const scope = data.scope === undefined ? undefined : checker.name(data.scope, [...path, 'scope']);
    const clocks = data.clocks?.map((clock, place) => checker.name(clock, [...path, 'clocks', place]));
    return { kind, file: fileAt(data.vcd!, kindPath, checker), scope, clocks };
  }
  refuse('scope', 'only a vcd stimulus has a "scope"', 'remove it');
  refuse('clocks', 'only a vcd stimulus has "clocks"', 'remove it');
  if (kind === 'cmd') {
    for (const key of ['net', 'nets'] as const)
      refuse(key, `a cmd stimulus takes no "${key}"`, 'the script names its nets');
    const file = fileAt(data.cmd!, kindPath, checker);
    return { kind, file, script: readScript(file, checker.femtosecondsPerTick, checker.diagnostics) };
  }
  if (data.nets) refuse('net', 'a stimulus has "net" or "nets", not both', 'move this name into "nets"');
  const nets = readNets(data, path, checker);

  switch (kind) {
    case 'clock':
      return readClock(data.clock!, nets, kindPath, checker);
    case 'random':
      return { kind, nets, every: data.random!.every, seed: data.random!.seed ?? index + 1 };
    case 'pwl':
      checkOrder(data.pwl!, true, kindPath, checker);
      return { kind, nets, points: data.pwl!.map(([tick, volts]) => ({ tick, volts })) };
    case 'values': {
      checkOrder(data.values!, false, kindPath, checker);
      const points = data.values!.map(([tick, text], k) => ({ tick, value: checker.name(text, [...kindPath, k, 1]) }));
      return { kind, nets, points };
    }
  }
}

function readNets({ net, nets }: StimulusData, path: Path, checker: Checker): Name[] {
  if (nets) return checker.names(nets, [...path, 'nets']);
  if (net !== undefined) return [checker.name(net, [...path, 'net'])];
  checker.error('missing-key', `stimulus ${Number(path[1]) + 1} needs "net" or "nets"`, path, 'name what it drives');
  return [];
}

function readClock(data: ClockData, nets: readonly Name[], path: Path, checker: Checker): ClockStimulus {
  const show = (ticks: Ticks): string => formatTime(ticks, checker.femtosecondsPerTick);
  const { period, high = Math.floor(period / 2), firstRise = Math.ceil(period / 2) } = data;
  const finer = 'set a finer "resolution"';
  if (period < 2) {
    checker.error('clock-too-fast', `a period of ${show(period)} is only one tick`, [...path, 'period'], finer);
  } else if (high >= period) {
    const message = `the clock is high for ${show(high)} of a ${show(period)} period, so it never falls`;
    checker.error('clock-never-falls', message, [...path, 'high'], 'make "high" shorter than "period"');
  } else if (
    period % 2 === 1 &&
    period < FINE_PERIOD_TICKS &&
    (data.high === undefined || data.firstRise === undefined)
  ) {
    const message = `half of ${show(period)} is not a whole number of ticks; the clock first rises at ${show(firstRise)} and stays high for ${show(high)}`;
    checker.diagnostics.warn('uneven-clock', message, checker.locate([...path, 'period']), finer);
  }
  return { kind: 'clock', nets, period, firstRise, high };
}

export function checkOrder(
  points: readonly (readonly [Ticks, unknown])[],
  allowSteps: boolean,
  path: Path,
  checker: Checker,
): void {
  const show = (index: number): string => formatTime(points[index][0], checker.femtosecondsPerTick);
  for (let index = 1; index < points.length; index++) {
    const gap = points[index][0] - points[index - 1][0];
    if (gap > 0 || (gap === 0 && allowSteps)) continue;
    const message = `the point at ${show(index)} does not come after the one before it, at ${show(index - 1)}`;
    checker.error(
      'unordered-points',
      message,
      [...path, index, 0],
      'times count from the start of the run; list them in order',
    );
  }
}
