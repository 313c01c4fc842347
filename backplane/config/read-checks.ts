import { toPicoseconds } from '../../base/units';
import type { Ticks } from '../contract';
import type { Checker } from './checker';
import { fileAt } from './paths';
import { type LimitsData, readLimits } from './read-measures';
import { checkOrder } from './read-stimulus';
import type { Expectation, Name, Waiver } from './types';

export interface ExpectationData extends LimitsData {
  readonly net?: string;
  readonly values?: readonly (readonly [Ticks, string])[];
  readonly at?: Ticks;
  readonly is?: string;
  readonly vcd?: string;
  readonly nets?: readonly string[];
  readonly scope?: string;
  readonly from?: Ticks;
  readonly tolerance?: Ticks;
  readonly within?: number;
}

export interface WaiverData {
  readonly instance?: string;
  readonly kind?: readonly string[];
  readonly from?: Ticks;
  readonly until?: Ticks;
  readonly reason?: string;
}

/** Reads an entry of `expect` that has been through its schema. Undefined after a fault. */
export function readExpectation(data: ExpectationData, index: number, checker: Checker): Expectation | undefined {
  const path = ['expect', index];
  if (!checker.isSound(path)) return undefined;
  if ('measurement' in data || 'min' in data || 'max' in data)
    return checker.diagnostics.attempt(() => readLimits(data, path, checker));
  const { net, values, at, is, vcd, within: withinVolts } = data;
  const hasPoints = values !== undefined || (at !== undefined && is !== undefined);
  if (vcd === undefined && (net === undefined || !hasPoints)) {
    const hint = 'as in { net: q, values: [[20ns, 1]] }, { net: q, at: 20ns, is: 1 } or { vcd: golden.vcd }';
    checker.error('missing-key', `expectation ${index + 1} needs "net" with "values", or else "vcd"`, path, hint);
    return undefined;
  }
  for (const key of vcd === undefined ? ['nets', 'scope', 'from', 'tolerance'] : ['net', 'values', 'at', 'is']) {
    if (!(key in data)) continue;
    const message = `an expectation ${vcd === undefined ? 'without' : 'with'} "vcd" takes no "${key}"`;
    const hint =
      key === 'tolerance' ? 'the margin of a voltage is "within"' : key === 'net' ? 'write "nets"' : 'remove it';
    checker.diagnostics.error('misplaced-key', message, checker.tree.locateKey([...path, key]), hint);
  }
  if (vcd === undefined)
    return {
      kind: 'values',
      net: checker.name(net!, [...path, 'net']),
      points: readPoints(data, index, checker),
      withinVolts,
    };
  return {
    kind: 'vcd',
    file: fileAt(vcd, [...path, 'vcd'], checker),
    scope: data.scope === undefined ? undefined : checker.name(data.scope, [...path, 'scope']),
    nets: data.nets && checker.names(data.nets, [...path, 'nets']),
    from: data.from ?? 0,
    tolerance: data.tolerance ?? 0,
    withinVolts,
  };
}

function readPoints(data: ExpectationData, index: number, checker: Checker): { tick: Ticks; value: Name }[] {
  const path = ['expect', index];
  const { values, at, is } = data;
  if (!values) return [{ tick: at!, value: checker.name(is!, [...path, 'is']) }];
  for (const key of ['at', 'is'].filter((each) => each in data)) {
    const message = `an expectation with "values" takes no "${key}"`;
    checker.diagnostics.error(
      'misplaced-key',
      message,
      checker.tree.locateKey([...path, key]),
      'move it into "values"',
    );
  }
  checkOrder(values, false, [...path, 'values'], checker);
  return values.map(([tick, text], k) => ({ tick, value: checker.name(text, [...path, 'values', k, 1]) }));
}

/** Reads an entry of `waive` that has been through its schema. Undefined after a fault. */
export function readWaiver(data: WaiverData, index: number, checker: Checker): Waiver | undefined {
  const path = ['waive', index];
  if (!checker.isSound(path)) return undefined;
  const { instance, kind: kinds, from, until, reason } = data;
  if ([instance, kinds, from, until].every((stated) => stated === undefined)) {
    const message = `waiver ${index + 1} needs "instance", "kind", "from" or "until"`;
    checker.error('missing-key', message, path, 'to waive everything, write instance: "*"');
  } else if (from !== undefined && until !== undefined && until < from) {
    checker.error(
      'out-of-range',
      `waiver ${index + 1} ends before it starts`,
      [...path, 'until'],
      'swap the two times',
    );
  }
  const [fromPs, untilPs] = [from, until].map((tick) =>
    tick === undefined ? undefined : toPicoseconds(tick, checker.femtosecondsPerTick),
  );
  return { instance, kinds, fromPs, untilPs, reason, at: checker.locate(path) };
}
