import { didYouMean, type InputError, inputError } from '../../base/diagnostic';
import type { Card, Field } from './cards';
import type { Mosfet, MosModel, Named, Parameters, Waveform } from './circuit';
import { assignments } from './library';
import { findModel, ModelTable } from './models';
import type { ParameterScope } from './parameters';
import { ROOM_CELSIUS, type Settings } from './settings';
import { readWaveform, scaleWaveform } from './waveforms';

type MosfetValues = Omit<Mosfet, keyof Named | 'drain' | 'gate' | 'source' | 'bulk'>;

/** What a device's card says, apart from its name and nodes. */
export type DeviceValues =
  | { readonly kind: 'mosfet'; readonly values: MosfetValues }
  | { readonly kind: 'resistor'; readonly ohms: number }
  | { readonly kind: 'capacitor'; readonly farads: number; readonly initialVolts?: number }
  | { readonly kind: 'voltage' | 'current'; readonly waveform: Waveform }
  | { readonly kind: 'other'; readonly description: string };

export interface Device {
  readonly terminals: readonly Field[];
  readonly device: DeviceValues;
}

/** Says whether a model or subcircuit is to be taken as a transistor, and of which kind. */
export type PolarityOf = (name: string, isDefined: boolean) => 'n' | 'p' | undefined;

const OTHER_KINDS: Readonly<Record<string, string>> = {
  a: 'a code model',
  b: 'a behavioural source',
  d: 'a diode',
  e: 'a controlled source',
  f: 'a controlled source',
  g: 'a controlled source',
  h: 'a controlled source',
  j: 'a junction FET',
  k: 'a mutual inductance',
  l: 'an inductor',
  o: 'a transmission line',
  q: 'a bipolar transistor',
  s: 'a controlled switch',
  t: 'a transmission line',
  w: 'a controlled switch',
  z: 'a MESFET',
};
const DEFAULT_CHANNEL_METRES = 100e-6;
const JUNCTION_SIZES = ['ad', 'as', 'pd', 'ps'];
const PASSIVE_PARAMETERS = /^(r|c|res|cap|resistance|capacitance|m|scale|l|w|tc|tc1|tc2|temp|dtemp|ic|ac|noisy?)$/;

function other(description: string, terminals: readonly Field[] = []): Device {
  return { terminals, device: { kind: 'other', description } };
}

function tooShort(card: Card, needs: string): InputError {
  return inputError('spice-syntax', `"${card.fields()[0].text}" needs ${needs}`, card.locate());
}

/** Reads the cards of everything but subcircuit instances. */
export class DeviceReader {
  private readonly models = new ModelTable();

  constructor(
    private readonly settings: Settings,
    private readonly polarityOf: PolarityOf | undefined,
    private readonly sectionHint: string | undefined,
  ) {}

  read(card: Card, fields: readonly Field[], scope: ParameterScope): Device {
    const letter = card.keyword[0];
    const words = fields.slice(1).filter(({ name }) => name === undefined);
    if (letter === 'm') return this.readMosfet(card, fields, words, scope);
    const terminals = words.slice(0, 2);
    if (!'rcvi.'.includes(letter))
      return other(OTHER_KINDS[letter] ?? `a device of kind ${letter.toUpperCase()}`, terminals);
    if (terminals.length < 2) throw tooShort(card, 'two nodes');
    if (card.keyword === '.connect') return { terminals, device: { kind: 'resistor', ohms: 0 } };
    if (letter === 'r' || letter === 'c') return this.readPassive(card, fields, words, scope);

    const multiplier = fields.find(({ name }) => name === 'm');
    const rest = fields.slice(3).filter((field) => field !== multiplier);
    const waveform = readWaveform(card, rest, scope, this.settings.transient);
    const kind = letter === 'v' ? 'voltage' : 'current';
    if (typeof waveform === 'string') return other(`a ${kind} source with ${waveform}`, terminals);
    const factor = kind === 'current' && multiplier ? scope.evaluate(card, multiplier) : 1;
    return { terminals, device: { kind, waveform: scaleWaveform(waveform, factor) } };
  }

  /** Reads an `X` card whose subcircuit is taken as one transistor. Its bulk may be left out. */
  readWrappedMosfet(
    card: Card,
    fields: readonly Field[],
    words: readonly Field[],
    polarity: 'n' | 'p',
    scope: ParameterScope,
  ): Device {
    if (words.length < 4) throw tooShort(card, 'a drain, a gate and a source');
    const name = words.at(-1)!;
    const model = this.models.bareModel(name.text, polarity, card.locate(name));
    const terminals = [...words.slice(0, 3), words[words.length > 4 ? 3 : 2]];
    return { terminals, device: this.mosfet(card, model, evaluateAll(card, fields, scope)) };
  }

  private readMosfet(card: Card, fields: readonly Field[], words: readonly Field[], scope: ParameterScope): Device {
    const [name, ...flags] = words.slice(4);
    if (!name) throw tooShort(card, 'a drain, a gate, a source, a bulk and a model');
    const terminals = words.slice(0, 4);
    const stated: Record<string, number> = evaluateAll(card, fields, scope);
    const found = findModel(name.text, scope);
    const polarity = this.polarityOf?.(name.text, found !== undefined);
    if (!found && !polarity) throw this.unknownModel(card, name, scope);
    for (const flag of flags) {
      // An `ic=` list runs on as bare numbers.
      if (flag.text.toLowerCase() === 'off') stated.off = 1;
      else if (!('ic' in stated)) {
        throw inputError('spice-syntax', `expected "name=value", but found "${flag.text}"`, card.locate(flag));
      }
    }
    const type = found?.cards[0].type;
    if (!found || (type !== 'nmos' && type !== 'pmos')) {
      if (!polarity) return other(`a transistor with a model of type "${type}"`, terminals);
      return {
        terminals,
        device: this.mosfet(card, this.models.bareModel(name.text, polarity, card.locate(name)), stated),
      };
    }
    const [length, width] = this.channelOf(stated, {});
    const fingers = (stated.wnflag ?? this.settings.options.wnflag) ? (stated.nf ?? 1) : 1;
    const bin = this.models.chooseBin(found, length, width / fingers, card.locate());
    return { terminals, device: this.mosfet(card, this.models.mosModel(bin, found.scope), stated) };
  }

  private channelOf(stated: Parameters, model: Parameters): number[] {
    const { options } = this.settings;
    return ['l', 'w'].map((side) =>
      side in stated
        ? stated[side] * (options.scale ?? 1)
        : (model[side] ?? options[`def${side}`] ?? DEFAULT_CHANNEL_METRES),
    );
  }

  private mosfet(card: Card, model: MosModel, stated: Parameters): DeviceValues {
    const { scale = 1, defad = 0, defas = 0 } = this.settings.options;
    const { ad, as, pd = 0, ps = 0, m = 1, ...parameters }: Record<string, number> = stated;
    delete parameters.l;
    delete parameters.w;
    const [lengthMetres, widthMetres] = this.channelOf(stated, model.parameters);
    if (!(lengthMetres > 0 && widthMetres > 0 && m > 0)) {
      throw inputError('bad-value', `"l", "w" and "m" of a transistor must be above 0`, card.locate());
    }
    const values = {
      model,
      widthMetres,
      lengthMetres,
      drainAreaSquareMetres: ad === undefined ? defad : ad * scale * scale,
      sourceAreaSquareMetres: as === undefined ? defas : as * scale * scale,
      drainPerimeterMetres: pd * scale,
      sourcePerimeterMetres: ps * scale,
      statedJunctions: JUNCTION_SIZES.filter((name) => name in stated),
      multiplier: m,
      parameters,
    };
    return { kind: 'mosfet', values };
  }

  private readPassive(card: Card, fields: readonly Field[], words: readonly Field[], scope: ParameterScope): Device {
    const isResistor = card.keyword[0] === 'r';
    const terminals = words.slice(0, 2);
    const what = isResistor ? 'resistor' : 'capacitor';
    const unknown = fields.find(({ name }) => name !== undefined && !PASSIVE_PARAMETERS.test(name));
    if (unknown) return other(`a ${what} with "${unknown.name}"`, terminals);
    if (fields.slice(3).some(({ text }) => /\b([vi]\s*\(|time\b)/i.test(text)))
      return other(`a behavioural ${what}`, terminals);

    const stated = evaluateAll(card, fields, scope);
    let value: number | undefined =
      stated.r ?? stated.c ?? stated.res ?? stated.cap ?? stated.resistance ?? stated.capacitance;
    let model: Parameters = {};
    for (const word of words.slice(2)) {
      const found = findModel(word.text, scope);
      if (found) model = this.models.parametersOf(found.cards[0], found.scope);
      else if (fields[fields.indexOf(word) - 1].name === 'tc') stated.tc2 = scope.evaluate(card, word);
      else if (value === undefined) value = scope.evaluate(card, word);
      else throw this.unknownModel(card, word, scope);
    }
    value ??= this.valueFromModel(isResistor, stated, model);
    if (!Number.isFinite(value)) throw tooShort(card, 'a value');
    const { m = 1, scale = 1, ic } = stated;
    if (m <= 0) throw inputError('bad-value', '"m" must be above 0', card.locate());
    value *= scale * this.temperatureFactor(stated, model);
    if (isResistor) return { terminals, device: { kind: 'resistor', ohms: value / m } };
    return {
      terminals,
      device: { kind: 'capacitor', farads: value * m, ...(ic === undefined ? {} : { initialVolts: ic }) },
    };
  }

  /** NaN if the model and the size do not give one. */
  private valueFromModel(isResistor: boolean, stated: Parameters, model: Parameters): number {
    const { scale = 1 } = this.settings.options;
    // ngspice takes `narrow` and `short` off both sides of a resistor, but once off a capacitor.
    const sides = isResistor ? 2 : 1;
    const length = stated.l * scale - sides * (model.short ?? 0);
    const width = ('w' in stated ? stated.w * scale : (model.defw ?? 10e-6)) - sides * (model.narrow ?? 0);
    if (isResistor) return (model.rsh * length) / width || (model.r ?? model.res);
    return model.cap ?? model.cj * length * width + 2 * (model.cjsw ?? 0) * (length + width);
  }

  private temperatureFactor(stated: Parameters, model: Parameters): number {
    const { temperatureCelsius, options } = this.settings;
    const celsius = stated.temp ?? temperatureCelsius + (stated.dtemp ?? 0);
    const rise = celsius - (model.tnom ?? options.tnom ?? ROOM_CELSIUS);
    return 1 + (stated.tc1 ?? stated.tc ?? model.tc1 ?? 0) * rise + (stated.tc2 ?? model.tc2 ?? 0) * rise * rise;
  }

  private unknownModel(card: Card, name: Field, scope: ParameterScope): InputError {
    const known = scope.definition.outwards().flatMap(({ models, bins }) => [...bins.keys(), ...models.keys()]);
    const hint = this.sectionHint ?? didYouMean(name.text, known) ?? 'add its ".model" card, or the file that holds it';
    return inputError('unknown-model', `there is no model "${name.text}"`, card.locate(name), hint);
  }
}

export function evaluateAll(card: Card, fields: readonly Field[], scope: ParameterScope): Record<string, number> {
  return Object.fromEntries(assignments(fields).map(([name, field]) => [name, scope.evaluate(card, field)]));
}
