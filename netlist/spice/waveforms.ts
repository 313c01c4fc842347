import { inputError } from '../../base/diagnostic';
import type { Card, Field } from './cards';
import type { PulseWaveform, PwlWaveform, SineWaveform, Transient, Waveform } from './circuit';
import { parseNumber } from './number';
import type { ParameterScope } from './parameters';

const KEYWORD = /^(dc|ac|distof[12]|pulse|pwl|sine?|exp|sffm|am|pat|trnoise|trrandom|external|file)(?:\((.*)\))?$/i;
const FASTEST_EDGE_SECONDS = 1e-12;

/** One keyword of a source, with the values after it. */
interface Clause {
  readonly keyword: string;
  readonly start: Field;
  readonly values: Field[];
}

/** Reads what follows a source's nodes. Returns the name of a waveform that has no description here. */
export function readWaveform(
  card: Card,
  fields: readonly Field[],
  scope: ParameterScope,
  transient: Transient | undefined,
): Waveform | string {
  const { clauses, named } = splitClauses(fields);
  // On a source, `1A` is an ampere, though `1a` elsewhere is 1e-18.
  const evaluate = (field: Field): number =>
    parseNumber(field.text.replace(/(?<=[\d.])a[a-z]*$/i, '')) ?? scope.evaluate(card, field);
  const [shape, second] = clauses.filter(({ keyword }) => !/^(dc|ac|distof.)$/.test(keyword));
  const unknown = [...named.keys()].find((name) => shape?.keyword !== 'pwl' || !/^(r|td)$/.test(name));
  if (second ?? unknown) return (second?.keyword ?? unknown).toUpperCase();
  if (!shape) {
    const [level, extra] = clauses.filter(({ keyword }) => keyword === 'dc').flatMap(({ values }) => values);
    const value = level ? evaluate(level) : 0;
    if (extra) throw inputError('spice-syntax', `a DC source takes one value`, card.locate(extra));
    return { kind: 'dc', level: value };
  }
  if (!/^(pulse|pwl|sine?)$/.test(shape.keyword)) return shape.keyword.toUpperCase();

  const values = shape.values.map(evaluate);
  const most = shape.keyword === 'pwl' ? Infinity : shape.keyword === 'pulse' ? 8 : 6;
  if (values.length < 2 || values.length > most) {
    const count = values.length < 2 ? 'at least 2' : `at most ${most}`;
    throw inputError('spice-syntax', `${shape.keyword.toUpperCase()} takes ${count} values`, card.locate(shape.start));
  }
  if (shape.keyword === 'pulse') return pulse(values, transient);
  if (shape.keyword !== 'pwl') return sine(card, shape, values, transient);
  const [repeat, delay] = ['r', 'td'].map((name) => named.get(name)).map((field) => field && evaluate(field));
  return piecewiseLinear(card, shape, values, repeat, delay);
}

function splitClauses(fields: readonly Field[]): { clauses: Clause[]; named: Map<string, Field> } {
  const clauses: Clause[] = [{ keyword: 'dc', start: fields[0], values: [] }];
  const named = new Map<string, Field>();
  for (const field of fields) {
    const keyword = KEYWORD.exec(field.name ?? field.text);
    if (keyword) {
      const values = field.name ? [field] : keyword[2] ? [{ text: keyword[2], offset: field.offset }] : [];
      clauses.push({ keyword: keyword[1].toLowerCase(), start: field, values });
    } else if (field.name !== undefined) named.set(field.name, field);
    else clauses.at(-1)!.values.push(field);
  }
  return { clauses, named };
}

function pulse(values: readonly number[], transient: Transient | undefined): PulseWaveform {
  const [initial, pulsed, delaySeconds = 0, rise = 0, fall = 0, width = -1, period = 0, count = 0] = values;
  const edgeSeconds = transient?.stepSeconds || FASTEST_EDGE_SECONDS;
  return {
    kind: 'pulse',
    initial,
    pulsed,
    delaySeconds,
    riseSeconds: rise > 0 ? rise : edgeSeconds,
    fallSeconds: fall > 0 ? fall : edgeSeconds,
    widthSeconds: width >= 0 ? width : Infinity,
    periodSeconds: period > 0 ? period : Infinity,
    count: count > 0 ? count : Infinity,
  };
}

function sine(card: Card, shape: Clause, values: readonly number[], transient: Transient | undefined): SineWaveform {
  const [offset, amplitude, stated = 0, delaySeconds = 0, dampingPerSecond = 0, degrees = 0] = values;
  const hertz = stated || 1 / (transient?.stopSeconds ?? 0);
  if (!Number.isFinite(hertz)) throw inputError('bad-value', 'SIN needs a frequency', card.locate(shape.start));
  const phaseRadians = (degrees * Math.PI) / 180;
  return { kind: 'sin', offset, amplitude, hertz, delaySeconds, dampingPerSecond, phaseRadians };
}

function piecewiseLinear(card: Card, shape: Clause, values: readonly number[], repeat = -1, delay = 0): PwlWaveform {
  if (values.length % 2 === 1) {
    throw inputError('spice-syntax', 'the last time of this PWL has no value', card.locate(shape.values.at(-1)));
  }
  const seconds = values.filter((_, position) => position % 2 === 0).map((time) => time + delay);
  const levels = values.filter((_, position) => position % 2 === 1);
  const backwards = seconds.findIndex((time, point) => time < seconds[point - 1]);
  if (backwards >= 0) {
    throw inputError('bad-value', 'the times of a PWL must not decrease', card.locate(shape.values[2 * backwards]));
  }
  if (repeat < 0) return { kind: 'pwl', seconds, levels };
  if (repeat + delay >= seconds.at(-1)!) {
    throw inputError('bad-value', 'a PWL must repeat from a time before its last', card.locate(shape.start));
  }
  return { kind: 'pwl', seconds, levels, repeatFromSeconds: repeat + delay };
}

/** The level of a source that may be a supply, being constant or rising to stay. It is 0 for a signal. */
export function supplyLevelOf(waveform: Waveform): number {
  if (waveform.kind === 'dc') return waveform.level;
  if (waveform.kind === 'pulse') {
    const staysOn = waveform.widthSeconds === Infinity || waveform.initial > 0;
    return staysOn && waveform.pulsed > 0 ? waveform.pulsed : 0;
  }
  if (waveform.kind === 'sin') return waveform.offset > 2 * Math.abs(waveform.amplitude) ? waveform.offset : 0;
  const first = waveform.levels.findIndex((level) => level > 0);
  return first >= 0 && waveform.levels.slice(first).every((level) => level > 0) ? waveform.levels.at(-1)! : 0;
}

export function scaleWaveform(waveform: Waveform, factor: number): Waveform {
  switch (waveform.kind) {
    case 'dc':
      return { ...waveform, level: waveform.level * factor };
    case 'pulse':
      return { ...waveform, initial: waveform.initial * factor, pulsed: waveform.pulsed * factor };
    case 'pwl':
      return { ...waveform, levels: waveform.levels.map((level) => level * factor) };
    case 'sin':
      return { ...waveform, offset: waveform.offset * factor, amplitude: waveform.amplitude * factor };
  }
}
