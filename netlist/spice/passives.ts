import { didYouMean, inputError } from '../../base/diagnostic';
import type { RepeatedWarnings } from '../../base/repeated-warnings';
import type { AnalogPart } from './analog';
import type { Card, Field } from './cards';
import type { Capacitor, Named, Parameters, Resistor, TwoTerminal } from './circuit';
import type { FoundModel, ModelTable } from './models';
import type { ParameterScope } from './parameters';
import { ROOM_CELSIUS, type Settings } from './settings';

export type PassiveValues =
  | ({ readonly kind: 'resistor' } & Omit<Resistor, keyof TwoTerminal>)
  | ({ readonly kind: 'capacitor' } & Omit<Capacitor, keyof TwoTerminal | keyof Named>)
  | AnalogPart;

/** Each entry has the spellings of one parameter, the first of which is used here. */
function spellings(entries: string): ReadonlyMap<string, string> {
  const groups = entries.split(/\s+/).map((entry) => entry.split('='));
  return new Map(groups.flatMap((names) => names.map((name): [string, string] => [name, names[0]])));
}

const ON_A_LINE = spellings('value=r=c=res=cap=resistance=capacitance m scale l w tc1=tc tc2 tce temp dtemp ic');
const ON_A_MODEL = {
  resistor: spellings('value=r=res rsh narrow=dw short=dlr tc1=tc1r tc2=tc2r tce w=defw l tnom'),
  capacitor: spellings('value=cap cj=cox cjsw=capsw narrow short del di thick tc1 tc2 w=defw l=defl tnom'),
  inductor: spellings('value=ind tc1 tc2 tnom'),
};
/** Noise, small signals, limits that ngspice only warns of, and the count that sky130 has for its mismatch. */
const HARMLESS = /^(ac|noisy|noise|kf|af|lf|wf|ef|bv_max|mult)$/;
const MODEL_TYPES = { resistor: /^(r|res)$/, capacitor: /^(c|cap)$/, inductor: /^(l|ind)$/ };
const DEFAULT_METRES = 10e-6;
const VACUUM_FARADS_PER_METRE = 8.854214871e-12;
const OXIDE_PERMITTIVITY = 3.9;

const FOLLOWS_THE_CIRCUIT = /\b([vi]\s*\(|time\b)/i;
/** A process resistor's value bends a little with the voltage across it. These are the voltages at which it is tried. */
const TRIAL_VOLTS = [0.5, 1, 2, 3, 4, 5].flatMap((volts) => [volts, -volts]);
const VOLTAGE_ACROSS = /\bv\s*\([^(),]+,[^(),]+\)/gi;
/** Beyond this factor, it is a switch or a limiter. */
const MOST_BEND = 2;

const withArticle = (kind: string): string => `${kind === 'inductor' ? 'an' : 'a'} ${kind}`;

export interface PassiveLine {
  readonly kind: keyof typeof ON_A_MODEL;
  readonly card: Card;
  /** By name. The value that stands without one is `value`. */
  readonly fields: ReadonlyMap<string, Field>;
  readonly model?: FoundModel;
}

/** Works out resistors, capacitors and inductors, by ngspice's rules. */
export class PassiveReader {
  constructor(
    private readonly settings: Settings,
    private readonly models: ModelTable,
    private readonly warnings: RepeatedWarnings,
  ) {}

  /** Returns a description of one that is not a constant. */
  read(line: PassiveLine, scope: ParameterScope): PassiveValues | string {
    const { kind, card } = line;
    const stated: Record<string, number> = {};
    let bend: number | undefined;
    for (const [written, field] of line.fields) {
      const name = ON_A_LINE.get(written);
      if (name === undefined) {
        if (!HARMLESS.test(written)) return `${withArticle(kind)} with "${written}"`;
      } else if (!FOLLOWS_THE_CIRCUIT.test(field.text)) stated[name] = scope.evaluateNamed(written, card, field);
      else {
        const bending = kind === 'resistor' && name === 'value' ? bendingValue(card, field, scope) : undefined;
        if (!bending) return `a behavioural ${kind}`;
        [stated.value, bend] = bending;
      }
    }
    const model = this.parametersOf(line);
    const { m = 1, scale = 1, ic, value: nominal = this.valueFromModel(kind, stated, model) } = stated;
    if (!Number.isFinite(nominal))
      throw inputError('spice-syntax', `"${card.fields()[0].text}" needs a value`, card.locate());
    if (m <= 0) throw inputError('bad-value', '"m" must be above 0', card.locate());
    const value = nominal * scale * this.temperatureFactor(stated, model);
    if (kind === 'resistor') return { kind, ohms: value / m, ...(bend ? { bend } : {}) };
    if (kind === 'inductor')
      return { kind: 'analog', values: { kind, henries: value, initialAmperes: ic }, multiplier: m };
    return { kind, farads: value * m, ...(ic === undefined ? {} : { initialVolts: ic }) };
  }

  private parametersOf({ kind, card, model }: PassiveLine): Parameters {
    const parameters: Record<string, number> = {};
    if (!model) return parameters;
    const [definition] = model.cards;
    if (!MODEL_TYPES[kind].test(definition.type)) {
      const message = `model "${definition.name}" is of type "${definition.type}", and so not of ${withArticle(kind)}`;
      throw inputError('unknown-model', message, card.locate());
    }
    for (const [written, value] of Object.entries(this.models.parametersOf(definition, model.scope))) {
      const name = ON_A_MODEL[kind].get(written);
      if (name !== undefined) parameters[name] = value;
      else if (value !== (written === 'level' ? 1 : 0) && !HARMLESS.test(written)) {
        const hint = didYouMean(written, ON_A_MODEL[kind].keys());
        const message = `"${written}" of ${withArticle(kind)} model is ignored${kind === 'inductor' ? '' : ', as in ngspice'}`;
        this.warnings.warn('ignored-parameter', message, definition.card.locate(), hint);
      }
    }
    return parameters;
  }

  /** NaN if the model and the size do not give one. */
  private valueFromModel(kind: PassiveLine['kind'], stated: Parameters, model: Parameters): number {
    if (kind === 'inductor') return model.value;
    const { scale = 1 } = this.settings.options;
    const drawn = (side: string, usual: number): number =>
      side in stated ? stated[side] * scale : (model[side] ?? usual);
    const { rsh = 0, del = 0, narrow = 2 * del, short = 2 * del, thick = 0, di = OXIDE_PERMITTIVITY } = model;
    // ngspice takes `narrow` and `short` off both sides of a resistor, but once off a capacitor.
    if (kind === 'resistor') {
      const [length, width] = [drawn('l', DEFAULT_METRES), drawn('w', DEFAULT_METRES)];
      return rsh * length * width > 0 ? (rsh * (length - 2 * short)) / (width - 2 * narrow) : model.value;
    }
    const [length, width] = [drawn('l', NaN) - short, drawn('w', DEFAULT_METRES) - narrow];
    const { cjsw, cj = thick > 0 ? (di * VACUUM_FARADS_PER_METRE) / thick : cjsw === undefined ? NaN : 0 } = model;
    return model.value ?? cj * length * width + 2 * (cjsw ?? 0) * (length + width);
  }

  private temperatureFactor(stated: Parameters, model: Parameters): number {
    const { temperatureCelsius, options } = this.settings;
    const celsius = stated.temp ?? temperatureCelsius + (stated.dtemp ?? 0);
    const rise = celsius - (model.tnom ?? options.tnom ?? ROOM_CELSIUS);
    const { tc1 = 0, tc2 = 0, tce } = { ...model, ...stated } as Partial<Parameters>;
    return tce === undefined ? 1 + tc1 * rise + tc2 * rise * rise : 1.01 ** (tce * rise);
  }
}

/** The value with no voltage across it, and the largest share by which it differs at another. */
function bendingValue(card: Card, field: Field, scope: ParameterScope): [number, number] | undefined {
  const at = (volts: number): Field => ({
    ...field,
    text: field.text.replace(VOLTAGE_ACROSS, (call) => `(${volts})`.padEnd(call.length)),
  });
  if (FOLLOWS_THE_CIRCUIT.test(at(0).text)) return undefined;
  const [ohms, ...others] = [0, ...TRIAL_VOLTS].map((volts) => scope.valueOrNaN(card, at(volts)));
  const ratios = others.map((other) => other / ohms);
  if (!ratios.every((ratio) => ratio >= 1 / MOST_BEND && ratio <= MOST_BEND)) return undefined;
  return [ohms, Math.max(...ratios.map((ratio) => Math.abs(ratio - 1)))];
}

/** For an engine whose resistors are all straight. It tells of those that bend by more than `leastShare`. */
export function warnOfBends(resistors: readonly Resistor[], leastShare: number, warnings: RepeatedWarnings): void {
  const bent = resistors.filter(({ bend = 0 }) => bend > leastShare).sort((one, other) => other.bend! - one.bend!);
  for (const { at } of bent) {
    const message = `this resistor keeps its value for 0 V, though that changes by up to ${Math.ceil(100 * bent[0].bend!)}% within 5 V`;
    warnings.warn('resistor-bends', message, at, 'use the ngspice adapter where that matters');
  }
}
