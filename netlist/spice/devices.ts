import { didYouMean, type InputError, inputError } from '../../base/diagnostic';
import type { RepeatedWarnings } from '../../base/repeated-warnings';
import { type AnalogPart, readBipolar, readControlledSource, readCoupling } from './analog';
import type { Card, Field } from './cards';
import type { Mosfet, MosModel, Named, Parameters, Waveform } from './circuit';
import { diodeParameters, type DiodeValues, sizeDiode } from './diodes';
import { assignments, type ModelDefinition } from './library';
import { findModel, type FoundModel, ModelTable } from './models';
import { lineScope, type ParameterScope } from './parameters';
import { type PassiveLine, PassiveReader, type PassiveValues } from './passives';
import type { Settings } from './settings';
import { readWaveform, scaleWaveform } from './waveforms';

type MosfetValues = Omit<Mosfet, keyof Named | 'drain' | 'gate' | 'source' | 'bulk'>;

/** What a device's card says, apart from its name and nodes. */
export type DeviceValues =
  | { readonly kind: 'mosfet'; readonly values: MosfetValues }
  | PassiveValues
  | DiodeValues
  | AnalogPart
  | { readonly kind: 'voltage' | 'current'; readonly waveform: Waveform }
  | { readonly kind: 'other'; readonly description: string };

export interface Device {
  readonly terminals: readonly Field[];
  readonly device: DeviceValues;
}

/** Says whether a model or subcircuit is to be taken as a transistor, and of which kind. */
export type PolarityOf = (name: string, isDefined: boolean) => 'n' | 'p' | undefined;

/** A device that has a value for its size, in place of a model. */
export interface SheetDevice {
  readonly kind: 'resistor' | 'capacitor' | 'diode';
  /** Ohms a square, or farads a square metre. */
  readonly value: number;
  /** Whether the value is only a typical one. */
  readonly isGuess?: boolean;
}

/** What an engine knows of devices apart from the deck. */
export interface KnownDevices {
  /** Lets models without a card, and a PDK's `X` subcircuits, stand as transistors. */
  readonly polarityOf?: PolarityOf;
  /** Is asked of a model or a subcircuit that no file defines. */
  readonly sheetDeviceOf?: (name: string) => SheetDevice | undefined;
}

const OTHER_KINDS: Readonly<Record<string, string>> = {
  a: 'a code model',
  b: 'a behavioural source',
  j: 'a junction FET',
  o: 'a transmission line',
  s: 'a controlled switch',
  t: 'a transmission line',
  w: 'a controlled switch',
  z: 'a MESFET',
};
const DEFAULT_CHANNEL_METRES = 100e-6;
const JUNCTION_SIZES = ['ad', 'as', 'pd', 'ps'];
/** For a transistor without a model: what counts, and the layout's details that only a model would use. */
const BARE_PARAMETERS = /^(w|l|m|ad|as|pd|ps)$/;
export const LAYOUT_PARAMETERS =
  /^(nf|ng|nr[ds]|s[abcd]|sc[abc]|mult|par|area|perim|topography|d?temp|ic|rfmode|mm_ok)$/;
const VALUE_NAMES = /^(r|c|res|cap|resistance|capacitance)$/;
/** How sky130 writes a wire. */
const SHORT = /^short$/i;
const LETTER_OF_TYPE: Readonly<Record<string, string>> = { r: 'r', res: 'r', c: 'c', cap: 'c', d: 'd' };
const PASSIVE_KINDS: Readonly<Record<string, PassiveLine['kind']>> = { r: 'resistor', c: 'capacitor', l: 'inductor' };
/** A guess at a resistor of no more squares than this cannot matter. */
const MOST_SQUARES_OF_A_LINK = 1;

function other(description: string, terminals: readonly Field[] = []): Device {
  return { terminals, device: { kind: 'other', description } };
}

function tooShort(card: Card, needs: string): InputError {
  return inputError('spice-syntax', `"${card.fields()[0].text}" needs ${needs}`, card.locate());
}

/** Reads the cards of everything but subcircuit instances. */
export class DeviceReader {
  private readonly models = new ModelTable();
  private readonly passives: PassiveReader;

  constructor(
    private readonly settings: Settings,
    private readonly known: KnownDevices,
    private readonly sectionHint: string | undefined,
    private readonly warnings: RepeatedWarnings,
  ) {
    this.passives = new PassiveReader(settings, this.models, warnings);
  }

  read(card: Card, fields: readonly Field[], scope: ParameterScope): Device {
    const letter = card.keyword[0];
    const words = fields.slice(1).filter(({ name }) => name === undefined);
    if (letter === 'm') return this.readMosfet(card, fields, words, scope);
    const terminals = words.slice(0, 2);
    if ('efghkq'.includes(letter)) {
      const line = { card, fields, words, scope };
      if (letter === 'k') return readCoupling(line);
      const read =
        letter === 'q'
          ? readBipolar(line, this.models, this.settings, (name) => this.unknownModel(card, name, scope))
          : readControlledSource(line);
      return typeof read === 'string' ? other(read, terminals) : read;
    }
    if (!'rcldvi.'.includes(letter))
      return other(OTHER_KINDS[letter] ?? `a device of kind ${letter.toUpperCase()}`, terminals);
    if (terminals.length < 2) throw tooShort(card, 'two nodes');
    if (card.keyword === '.connect') return { terminals, device: { kind: 'resistor', ohms: 0 } };
    if ('rcld'.includes(letter)) return this.readTwoTerminal(letter, card, fields, words, scope);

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
    return {
      terminals,
      device: this.mosfet(card, model, this.bareValues(card, fields, lineScope(card, fields, scope))),
    };
  }

  /** Extractors write an `X` card for any device of a process. Reads one that names no subcircuit, if it can. */
  readWrappedPassive(
    card: Card,
    fields: readonly Field[],
    words: readonly Field[],
    scope: ParameterScope,
  ): Device | undefined {
    const name = words.at(-1)!;
    if (words.length !== 3 && words.length !== 4) return undefined;
    const [terminals, inner] = [words.slice(0, 2), lineScope(card, fields, scope)];
    const type = findModel(name.text, scope)?.cards[0].type;
    if (type === undefined) return this.readSheetDevice(card, fields, terminals, name, inner);
    if (!Object.hasOwn(LETTER_OF_TYPE, type)) return undefined;
    return this.readTwoTerminal(LETTER_OF_TYPE[type], card, fields, [...terminals, name], inner);
  }

  private readMosfet(card: Card, fields: readonly Field[], words: readonly Field[], scope: ParameterScope): Device {
    const [name, ...flags] = words.slice(4);
    if (!name) throw tooShort(card, 'a drain, a gate, a source, a bulk and a model');
    const terminals = words.slice(0, 4);
    const found = findModel(name.text, scope);
    const polarity = this.known.polarityOf?.(name.text, found !== undefined);
    if (!found && !polarity) throw this.unknownModel(card, name, scope);
    const stated = found ? evaluateAll(card, fields, scope) : this.bareValues(card, fields, scope);
    for (const flag of flags) {
      // An `ic=` list runs on as bare numbers.
      if (flag.text.toLowerCase() === 'off') stated.off = 1;
      else if (!fields.some((field) => field.name === 'ic')) {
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
    const model = this.models.mosModel(this.chooseBin(card, found, stated), found.scope);
    return { terminals, device: this.mosfet(card, model, stated) };
  }

  private chooseBin(card: Card, found: FoundModel, stated: Parameters): ModelDefinition {
    const [length, width] = this.channelOf(stated, {});
    const { nf = 1, wnflag = this.settings.options.wnflag } = stated as Partial<Parameters>;
    const bin = this.models.chooseBin(found, length, wnflag ? width / nf : width, card.locate());
    if (wnflag === undefined && nf > 1 && (this.models.binFor(found, length, width / nf) ?? bin) !== bin) {
      const message = "this transistor's bin is chosen by its whole width; that of one finger would give another";
      const hint = 'say which is meant: ".option wnflag=1" for one finger, as foundries expect, or "wnflag=0"';
      this.warnings.warn('finger-bins', message, card.locate(), hint);
    }
    return bin;
  }

  private bareValues(card: Card, fields: readonly Field[], scope: ParameterScope): Record<string, number> {
    const values: Record<string, number> = {};
    for (const [name, field] of assignments(fields)) {
      if (BARE_PARAMETERS.test(name)) values[name] = scope.evaluateNamed(name, card, field);
      else if (!LAYOUT_PARAMETERS.test(name))
        this.warnings.warn(
          'ignored-parameter',
          `"${name}" has no effect on a transistor without a model`,
          card.locate(field),
        );
    }
    return values;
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
    const { scale = 1, defad = 0, defas = 0, defm = 1 } = this.settings.options;
    const { ad, as, pd = 0, ps = 0, m = defm, ...parameters }: Record<string, number> = stated;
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

  private readTwoTerminal(
    letter: string,
    card: Card,
    fields: readonly Field[],
    words: readonly Field[],
    scope: ParameterScope,
  ): Device {
    const terminals = words.slice(0, 2);
    const named = new Map(assignments(fields));
    const valueName = letter === 'd' ? 'area' : 'value';
    const inductance = letter === 'l' ? (named.get('l') ?? named.get('inductance')) : undefined;
    if (inductance) named.set(valueName, inductance).delete(inductance.name!);
    let hasValue = named.has(valueName) || (letter !== 'd' && [...named.keys()].some((name) => VALUE_NAMES.test(name)));
    let model: FoundModel | undefined;
    for (const word of words.slice(2)) {
      const found = findModel(word.text, scope);
      const isName = !found && !model && /^[a-z]\w*$/i.test(word.text) && !scope.knows(word.text.toLowerCase());
      const maySize = letter === 'd' || named.has('l') || SHORT.test(word.text);
      const sheet =
        isName && maySize && !hasValue ? this.readSheetDevice(card, fields, terminals, word, scope, letter) : undefined;
      if (sheet) return sheet;
      if (found) model = found;
      else if (fields[fields.indexOf(word) - 1].name === 'tc') named.set('tc2', word);
      else if (letter === 'd' && /^off$/i.test(word.text)) continue;
      else if (hasValue || (letter === 'd' && !model) || (isName && named.has('l')))
        throw this.unknownModel(card, word, scope);
      else {
        named.set(valueName, word);
        hasValue = true;
      }
    }
    const device =
      letter === 'd'
        ? this.readDiode(card, named, model, scope)
        : this.passives.read({ kind: PASSIVE_KINDS[letter], card, fields: named, model }, scope);
    return typeof device === 'string' ? other(device, terminals) : { terminals, device };
  }

  private readDiode(
    card: Card,
    named: ReadonlyMap<string, Field>,
    model: FoundModel | undefined,
    scope: ParameterScope,
  ): DiodeValues | string {
    if (!model) throw tooShort(card, 'two nodes and a model');
    if (model.cards[0].type !== 'd') return `a diode with a model of type "${model.cards[0].type}"`;
    const stated = Object.fromEntries(
      [...named].map(([name, field]) => [name, scope.evaluateNamed(name, card, field)]),
    );
    return sizeDiode(card, stated, this.models.junctionModel(model, diodeParameters), this.settings);
  }

  /** A device that no file defines. */
  private readSheetDevice(
    card: Card,
    fields: readonly Field[],
    terminals: readonly Field[],
    name: Field,
    scope: ParameterScope,
    letter?: string,
  ): Device | undefined {
    if (SHORT.test(name.text)) return { terminals, device: { kind: 'resistor', ohms: 0 } };
    const sheet = this.known.sheetDeviceOf?.(name.text) ?? (letter === 'd' && this.known.sheetDeviceOf?.('diode'));
    if (!sheet) return undefined;
    const named = new Map(assignments(fields));
    const [length, width, m = 1] = ['l', 'w', 'm'].map(
      (key) => named.get(key) && scope.evaluateNamed(key, card, named.get(key)!),
    );
    const { scale = 1 } = this.settings.options;
    const [squares, squareMetres] = [length! / width!, length! * width! * scale * scale];
    const { kind, value, isGuess } = sheet;
    if (kind === 'diode') {
      const model = { name: name.text, parameters: { cjo: value }, at: card.locate(name) };
      const { temperatureCelsius: celsius } = this.settings;
      return { terminals, device: { kind, model, area: m * squareMetres || 0, perimeter: 0, multiplier: m, celsius } };
    }
    if (!(squares > 0 && squares < Infinity && m > 0)) throw tooShort(card, 'an "l" and a "w" above 0');
    if (kind === 'capacitor') return { terminals, device: { kind, farads: m * value * squareMetres } };
    if (isGuess && squares > MOST_SQUARES_OF_A_LINK) {
      const message = `no file defines "${name.text}", so it is taken as a resistor of ${value} Ω a square`;
      const hint = `add its model, or a line "device resistor ${name.text} ohms" to a .prm file`;
      this.warnings.warn('resistance-assumed', message, card.locate(name), hint);
    }
    return { terminals, device: { kind, ohms: (value * squares) / m } };
  }

  private unknownModel(card: Card, name: Field, scope: ParameterScope): InputError {
    const known = scope.definition.outwards().flatMap(({ models, bins }) => [...bins.keys(), ...models.keys()]);
    const hint = this.sectionHint ?? didYouMean(name.text, known) ?? 'add its ".model" card, or the file that holds it';
    return inputError('unknown-model', `there is no model "${name.text}"`, card.locate(name), hint);
  }
}

function evaluateAll(card: Card, fields: readonly Field[], scope: ParameterScope): Record<string, number> {
  return Object.fromEntries(assignments(fields).map(([name, field]) => [name, scope.evaluate(card, field)]));
}
