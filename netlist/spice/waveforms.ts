import { inputError } from '../../base/diagnostic';
import type { Card, Field } from './cards';
import type {
  ExponentialWaveform,
  ModulatedWaveform,
  PulseWaveform,
  PwlWaveform,
  SineWaveform,
  Transient,
  Waveform,
} from './circuit';
import { parseNumber } from './number';
import type { ParameterScope } from './parameters';

const KEYWORD = /^(dc|ac|distof[12]|pulse|pwl|sine?|exp|sffm|am|pat|trnoise|trrandom|external|file)(?:\((.*)\))?$/i;
const FASTEST_EDGE_SECONDS = 1e-12;
const MOST_VALUES: Partial<Record<string, number>> = {
  pwl: Infinity,
  pulse: 8,
  sin: 6,
  sine: 6,
  exp: 6,
  sffm: 7,
  am: 7,
};

/** One keyword of a source, with the values after it. */
interface Clause {
  readonly keyword: string;
  readonly start: Field;
  readonly values: Field[];
}

/** Fills in a frequency that is left out. */
type Frequency = (stated?: number) => number;

const radians = (degrees = 0): number => (degrees * Math.PI) / 180;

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
  const most = MOST_VALUES[shape.keyword];
  if (most === undefined) return shape.keyword.toUpperCase();

  const values = shape.values.map(evaluate);
  if (values.length < 2 || values.length > most) {
    const count = values.length < 2 ? 'at least 2' : `at most ${most}`;
    throw inputError('spice-syntax', `${shape.keyword.toUpperCase()} takes ${count} values`, card.locate(shape.start));
  }
  if (shape.keyword === 'pulse') return pulse(values, transient);
  const frequency: Frequency = (stated) => {
    const hertz = stated || 1 / (transient?.stopSeconds ?? 0);
    if (Number.isFinite(hertz)) return hertz;
    throw inputError('bad-value', `${shape.keyword.toUpperCase()} needs a frequency`, card.locate(shape.start));
  };
  if (shape.keyword === 'exp') return exponential(card, shape, values, transient);
  if (shape.keyword === 'sffm') return frequencyModulated(values, frequency);
  if (shape.keyword === 'am') return amplitudeModulated(values, frequency);
  if (shape.keyword !== 'pwl') return sine(values, frequency);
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

function sine(values: readonly number[], frequency: Frequency): SineWaveform {
  const [offset, amplitude, hertz, delaySeconds = 0, dampingPerSecond = 0, degrees] = values;
  const phaseRadians = radians(degrees);
  return { kind: 'sin', offset, amplitude, hertz: frequency(hertz), delaySeconds, dampingPerSecond, phaseRadians };
}

/** As in ngspice, a time of 0 counts as left out. */
function exponential(
  card: Card,
  shape: Clause,
  values: readonly number[],
  transient: Transient | undefined,
): ExponentialWaveform {
  const [initial, pulsed, riseAt, rise, fallAt, fall] = values;
  const step = transient?.stepSeconds || FASTEST_EDGE_SECONDS;
  const [riseAtSeconds, riseSeconds, fallSeconds] = [riseAt || step, rise || step, fall || step];
  const fallAtSeconds = fallAt || riseAtSeconds + step;
  if (riseSeconds < 0 || fallSeconds < 0 || fallAtSeconds < riseAtSeconds) {
    const message = 'EXP needs time constants above 0, and a second delay that is no less than the first';
    throw inputError('bad-value', message, card.locate(shape.start));
  }
  return { kind: 'exp', initial, pulsed, riseAtSeconds, riseSeconds, fallAtSeconds, fallSeconds };
}

function frequencyModulated(values: readonly number[], frequency: Frequency): ModulatedWaveform {
  const [offset, amplitude, carrier, phaseSwingRadians = 0, signal, degrees, signalDegrees] = values;
  return {
    ...{ kind: 'sffm', offset, amplitude, amplitudeSwing: 0, phaseSwingRadians, delaySeconds: 0 },
    ...{ hertz: frequency(carrier), phaseRadians: radians(degrees) },
    ...{ signalHertz: frequency(signal), signalPhaseRadians: radians(signalDegrees) },
  };
}

function amplitudeModulated(values: readonly number[], frequency: Frequency): ModulatedWaveform {
  const [amplitudeSwing, share, signal, hertz = 0, delaySeconds = 0, degrees, signalDegrees] = values;
  return {
    ...{ kind: 'am', offset: 0, amplitude: share * amplitudeSwing, amplitudeSwing, phaseSwingRadians: 0, delaySeconds },
    ...{ hertz, phaseRadians: radians(degrees) },
    ...{ signalHertz: frequency(signal), signalPhaseRadians: radians(signalDegrees) },
  };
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
  if (waveform.kind === 'exp') return waveform.pulsed > 0 ? waveform.initial : 0;
  if (waveform.kind !== 'pwl') return waveform.offset > 2 * Math.abs(waveform.amplitude) ? waveform.offset : 0;
  const first = waveform.levels.findIndex((level) => level > 0);
  return first >= 0 && waveform.levels.slice(first).every((level) => level > 0) ? waveform.levels.at(-1)! : 0;
}

export function scaleWaveform(waveform: Waveform, factor: number): Waveform {
  switch (waveform.kind) {
    case 'dc':
      return { ...waveform, level: waveform.level * factor };
    case 'pulse':
    case 'exp':
      return { ...waveform, initial: waveform.initial * factor, pulsed: waveform.pulsed * factor };
    case 'pwl':
      return { ...waveform, levels: waveform.levels.map((level) => level * factor) };
    case 'sin':
      return { ...waveform, offset: waveform.offset * factor, amplitude: waveform.amplitude * factor };
    default: {
      const { offset, amplitude, amplitudeSwing } = waveform;
      return {
        ...waveform,
        offset: offset * factor,
        amplitude: amplitude * factor,
        amplitudeSwing: amplitudeSwing * factor,
      };
    }
  }
}

/** Levels among which are a waveform's highest and lowest. */
export function levelsOf(waveform: Waveform): readonly number[] {
  switch (waveform.kind) {
    case 'dc':
      return [waveform.level];
    case 'pulse':
    case 'exp':
      return [waveform.initial, waveform.pulsed];
    case 'pwl':
      return waveform.levels;
    default: {
      const reach = Math.abs(waveform.amplitude) + (waveform.kind === 'sin' ? 0 : Math.abs(waveform.amplitudeSwing));
      return [waveform.offset - reach, waveform.offset + reach];
    }
  }
}
