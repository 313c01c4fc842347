import { type Diagnostics, didYouMean, inputError } from '../../base/diagnostic';
import { type FileRequest, readText } from '../../base/text';
import { type Line, linesOf } from './lines';

export const RESISTANCE_CONTEXTS = ['static', 'dynamic-low', 'dynamic-high'] as const;
export type ResistanceContext = (typeof RESISTANCE_CONTEXTS)[number];

/** One measured transistor. */
export interface ResistanceSample {
  /** `n-channel`, `p-channel`, or the name of a `device` line; in lower case. */
  readonly device: string;
  readonly context: ResistanceContext;
  readonly widthMicrons: number;
  readonly lengthMicrons: number;
  readonly ohms: number;
}

const DEVICE_KINDS = ['nfet', 'pfet', 'resistor', 'capacitor', 'diode'] as const;

export interface ProcessDevice {
  readonly kind: (typeof DEVICE_KINDS)[number];
  /** Ohms a square for a resistor; picofarads a square centimicron for a capacitor or diode. */
  readonly value: number;
}

export function faradsPerSquareMetre({ value }: Pick<ProcessDevice, 'value'>): number {
  return value * 1e4;
}

/** IRSIM's names and defaults. Capacitances are in pF a square micron (`...a`) or a micron (`...p`). */
export const DEFAULT_PARAMETERS = {
  lambda: 2.5,
  capga: 0.0004,
  capda: 0.0001,
  capdp: 0.0006,
  cappda: 0.0001,
  cappdp: 0.0006,
  capma: 0.00003,
  capmp: 0,
  capm2a: 0,
  capm2p: 0,
  cappa: 0.00004,
  cappp: 0,
  lowthresh: 0.3,
  highthresh: 0.8,
  cntpullup: 0,
  diffperim: 0,
  subparea: 0,
  diffext: 0,
};

/** The electrical parameters of a `.prm` file. */
export interface Process {
  readonly parameters: Readonly<typeof DEFAULT_PARAMETERS>;
  readonly resistances: readonly ResistanceSample[];
  /** By lower-case name. */
  readonly devices: ReadonlyMap<string, ProcessDevice>;
}

const CHANNELS = ['n-channel', 'p-channel'];
/** Older files have rows for these, which the linear model does not use. */
const UNUSED_ROWS = /-with-drop$|^(depletion|pullup|resistor)$/;

/** Faults go to `diagnostics`. */
export function readProcess(file: FileRequest, diagnostics: Diagnostics): Process {
  const parameters = { ...DEFAULT_PARAMETERS };
  const resistances: ResistanceSample[] = [];
  const devices = new Map<string, ProcessDevice>();
  let thresholdLine: Line | undefined;
  for (const line of linesOf(readText(file), ';')) {
    diagnostics.attempt(() => {
      const key = choose(line, 0, 'parameter', ['resistance', 'device', ...Object.keys(parameters)]);
      if (key === 'resistance') resistances.push(...readResistance(line, devices));
      else if (key === 'device') {
        line.expectWords(3, 4, 'device kind name [value]');
        const kind = choose(line, 1, 'kind of device', DEVICE_KINDS);
        if (kind === 'resistor' || kind === 'capacitor') line.expectWords(4, 4, `device ${kind} name value`);
        devices.set(line.words[2].toLowerCase(), { kind, value: line.words.length > 3 ? line.number(3) : 0 });
      } else {
        line.expectWords(2, 2, `${key} value`);
        parameters[key as keyof typeof parameters] = key === 'lambda' ? line.positiveNumber(1) : line.number(1);
        if (key === 'cntpullup' && parameters.cntpullup !== 0)
          diagnostics.warn('lines-skipped', '"cntpullup" is ignored, as in IRSIM', line.locate());
        if (key.endsWith('thresh')) thresholdLine = line;
      }
    });
  }
  const { lowthresh, highthresh } = parameters;
  if (lowthresh > highthresh || highthresh > 1) {
    const message = 'the thresholds must be fractions of the supply, with "lowthresh" not above "highthresh"';
    diagnostics.error('bad-value', message, thresholdLine?.locate(1));
  }
  return { parameters, resistances, devices };
}

function readResistance(line: Line, devices: ReadonlyMap<string, ProcessDevice>): ResistanceSample[] {
  line.expectWords(6, 6, 'resistance device context width length ohms');
  if (UNUSED_ROWS.test(line.words[1].toLowerCase())) return [];
  const device = choose(line, 1, 'device', [...CHANNELS, ...devices.keys()]);
  const context = choose(line, 2, 'context', [...RESISTANCE_CONTEXTS, 'power']);
  const [widthMicrons, lengthMicrons, ohms] = [3, 4, 5].map((word) => line.positiveNumber(word));
  return context === 'power' ? [] : [{ device, context, widthMicrons, lengthMicrons, ohms }];
}

function choose<Choice extends string>(line: Line, word: number, what: string, choices: readonly Choice[]): Choice {
  const text = line.words[word];
  const choice = choices.find((each) => each === text.toLowerCase());
  if (choice) return choice;
  const hint = didYouMean(text, choices) ?? `the choices are ${choices.join(', ')}`;
  throw inputError('irsim-syntax', `there is no ${what} "${text}"`, line.locate(word), hint);
}
