import { type InputError, inputError } from '../../base/diagnostic';
import type { Card, Field } from './cards';
import type { AnalogValues, Parameters } from './circuit';
import { assignments } from './library';
import { findModel, type ModelTable } from './models';
import { parseNumber } from './number';
import type { ParameterScope } from './parameters';
import type { Settings } from './settings';

export interface AnalogPart {
  readonly kind: 'analog';
  readonly values: AnalogValues;
  readonly multiplier: number;
}

interface Line {
  readonly card: Card;
  readonly fields: readonly Field[];
  /** The fields after the device's name that are not `name=value`. */
  readonly words: readonly Field[];
  readonly scope: ParameterScope;
}

interface Read {
  readonly terminals: readonly Field[];
  readonly device: AnalogPart;
}

export const ANALOG_KINDS: Readonly<Record<AnalogValues['kind'], string>> = {
  bipolar: 'a bipolar transistor',
  inductor: 'an inductor',
  coupling: 'a mutual inductance',
  controlled: 'a controlled source',
};

const BIPOLAR_ALIASES = new Map(
  Object.entries({
    ...{ tref: 'tnom', va: 'vaf', vb: 'var', ik: 'ikf', nk: 'nkf', c2: 'ise', c4: 'isc', pe: 'vje', me: 'mje' },
    ...{ pc: 'vjc', mc: 'mjc', csub: 'cjs', ccs: 'cjs', ps: 'vjs', ms: 'mjs', trb: 'trb1', trc: 'trc1', tre: 'tre1' },
  }),
);
/** With the starting hints, and the count that sky130 has for its mismatch. */
const ON_A_BIPOLAR = /^(area|m|temp|dtemp|ic|icvbe|icvce|mult)$/;
const REDUNDANT_KEYWORD = /^[vc]c[vc]s$/i;
const OTHER_FORMS = /^(value|table|laplace|freq|pwl|n?and|n?or|delay|opamp|transformer|vcr|vccap|pole|chebyshev)\b/i;
/** Each adds two terminals, and every pair of terminals has a place in the matrix. */
const MOST_CONTROLS = 32;

function needs({ card, fields }: Line, what: string): InputError {
  return inputError('spice-syntax', `"${fields[0].text}" needs ${what}`, card.locate());
}

function partOf(line: Line, values: AnalogValues, multiplier = 1): AnalogPart {
  if (!(multiplier > 0)) throw inputError('bad-value', '"m" must be above 0', line.card.locate());
  return { kind: 'analog', values, multiplier };
}

export function readCoupling(line: Line): Read {
  const { card, fields, words, scope } = line;
  const named = fields.find(({ name }) => name === 'k' || name === 'coefficient');
  const inductors = (named ? words : words.slice(0, -1)).map(({ text }) => text);
  if (inductors.length < 2) throw needs(line, 'two inductors and a coefficient');
  const field = named ?? words.at(-1)!;
  const coefficient = scope.evaluate(card, field);
  if (Math.abs(coefficient) > 1) throw inputError('bad-value', 'a coupling must be from -1 to 1', card.locate(field));
  return { terminals: [], device: partOf(line, { kind: 'coupling', inductors, coefficient }) };
}

/** Reads an `E`, `F`, `G` or `H` card. Returns a description of one that is no polynomial. */
export function readControlledSource(line: Line): Read | string {
  const { card, fields, words, scope } = line;
  const letter = card.keyword[0];
  const [isByVoltage, gives] = ['eg'.includes(letter), 'eh'.includes(letter) ? 'voltage' : 'current'] as const;
  const named = new Map(assignments(fields));
  const rest = words.slice(REDUNDANT_KEYWORD.test(words[2]?.text ?? '') ? 3 : 2);
  const form =
    [...named.keys()].find((name) => name !== 'm' && name !== 'gain') ?? OTHER_FORMS.exec(rest[0]?.text ?? '')?.[0];
  // A node may be called `table` too.
  if (form && (named.has(form) || rest.length !== 3 || rest.some(({ text }) => /^[{'"].*\(/.test(text))))
    return `a controlled source with "${form}"`;

  const polynomial = /^poly(?:\((.*)\))?$/i.exec(rest[0]?.text ?? '');
  if (polynomial) rest.shift();
  const count = polynomial ? (parseNumber(polynomial[1] ?? rest.shift()?.text ?? '') ?? 0) : 1;
  if (!Number.isInteger(count) || count < 1 || count > MOST_CONTROLS)
    throw needs(line, `from 1 to ${MOST_CONTROLS} controls after POLY`);
  const controls = rest.splice(0, isByVoltage ? 2 * count : count);
  if (named.has('gain')) rest.push(named.get('gain')!);
  if (rest.length === 0)
    throw needs(line, `two nodes, ${isByVoltage ? 'two nodes' : 'a source'} for each control, and a gain`);
  const values = rest.map((field) => scope.evaluate(card, field));
  const coefficients = count === 1 && values.length === 1 ? [0, values[0]] : values;
  const sensed = isByVoltage ? [] : controls.map(({ text }) => text);
  const m = named.has('m') && gives === 'current' ? scope.evaluate(card, named.get('m')!) : 1;
  return {
    terminals: [...words.slice(0, 2), ...(isByVoltage ? controls : [])],
    device: partOf(line, { kind: 'controlled', gives, sensed, coefficients: coefficients.map((each) => m * each) }),
  };
}

/** Returns a description of one whose model is not Gummel and Poon's, or that states something unknown. */
export function readBipolar(
  line: Line,
  models: ModelTable,
  settings: Settings,
  unknownModel: (name: Field) => InputError,
): Read | string {
  const { card, fields, words, scope } = line;
  if (words.length < 4) throw needs(line, 'a collector, a base, an emitter and a model');
  const position = words.findIndex(({ text }, each) => each >= 3 && findModel(text, scope));
  if (position < 0) throw unknownModel(words.findLast(({ text }) => /^(?!off$)[a-z]/i.test(text)) ?? words[3]);
  const found = findModel(words[position].text, scope)!;
  const { type: polarity } = found.cards[0];
  if (polarity !== 'npn' && polarity !== 'pnp') return `a bipolar transistor with a model of type "${polarity}"`;
  const model = models.junctionModel(found, bipolarParameters);
  const { level = 1 } = model.parameters;
  if (level > 2 || position > 4)
    return `a bipolar transistor of level ${level}${position > 4 ? ' with five nodes' : ''}`;
  const unknown = assignments(fields).find(([name]) => !ON_A_BIPOLAR.test(name));
  if (unknown) return `a bipolar transistor with "${unknown[0]}"`;

  const stated = Object.fromEntries(assignments(fields).map(([name, field]) => [name, scope.evaluate(card, field)]));
  // An `ic=` list runs on as bare numbers.
  const size = words
    .slice(position + 1)
    .find((word) => !/^off$/i.test(word.text) && fields[fields.indexOf(word) - 1].name !== 'ic');
  const { area = size ? scope.evaluate(card, size) : 1, m, dtemp = 0 } = stated;
  if (!(area > 0)) throw inputError('bad-value', 'the area of a transistor must be above 0', card.locate());
  const celsius = stated.temp ?? settings.temperatureCelsius + dtemp;
  const substrate =
    position === 4 ? { ...words[3], text: words[3].text.replace(/^\[(.*)]$/, '$1') } : { ...words[3], text: '0' };
  return {
    terminals: [...words.slice(0, 3), substrate],
    device: partOf(line, { kind: 'bipolar', polarity, model, area, celsius }, m),
  };
}

function bipolarParameters(written: Parameters): Parameters {
  return Object.fromEntries(Object.entries(written).map(([name, value]) => [BIPOLAR_ALIASES.get(name) ?? name, value]));
}
