import { supplyOf } from '../../netlist/names';

/** What an input is for, which decides its stimulus. */
export type Role =
  | { readonly kind: 'data' | 'power' | 'ground' }
  /** The period, and the least of its inputs' latest times, are from an SDC file. */
  | { readonly kind: 'clock'; readonly periodNs?: number; readonly inputDelayNs?: number }
  | { readonly kind: 'reset'; readonly activeLevel: 0 | 1 };

/** A scalar, a whole bus, or one bit of a bus whose bits have different roles. */
export interface Input {
  readonly name: string;
  readonly role: Role;
  /** Whether the circuit shows the role, and not just the name. */
  readonly isTraced: boolean;
}

/** What `tutti init` found in the netlists. */
export interface Survey {
  readonly adapter: 'gate' | 'switch' | 'swec' | 'ngspice';
  readonly top?: string;
  readonly inputs: readonly Input[];
  readonly outputs: readonly string[];
  readonly probes: readonly string[];
  /** Whether there are flip-flops or latches that can be given a first value. */
  readonly hasStorage?: boolean;
  /** Whether sizes are in micrometres, and no file says so. */
  readonly needsScale?: boolean;
  readonly supplyVolts?: number;
  /** An IRSIM script that takes the place of guessed stimulus, as seen from the configuration's folder. */
  readonly script?: string;
  /** From a deck's `.tran`. */
  readonly stopSeconds?: number;
}

const CLOCK_NAME = /(clk|clock|(^|_)(t?ck|phi))_?\d*(_?(i|in|n|ni|b|bar))?$|^(clk|clock)_(?!en|sel|div|gate)/i;
const RESET_NAME = /(^|_)[a-z]?(rst|reset|clr|clear)_?(n|b|l|bar)?(_?(i|in))?\d*$/i;
const INVERTED_NAME =
  /(^|_)n_?(rst|reset|clr|clear|clk)|(rst|reset|clr|clear|clk|clock|ck|phi)\d*_?(n|b|l|bar)(_?(i|in))?$/i;

export function isInvertedName(name: string): boolean {
  return INVERTED_NAME.test(name);
}

export function roleByName(name: string): Role {
  const supply = supplyOf(name);
  if (supply) return { kind: supply };
  if (RESET_NAME.test(name)) return { kind: 'reset', activeLevel: isInvertedName(name) ? 0 : 1 };
  return CLOCK_NAME.test(name) ? { kind: 'clock' } : { kind: 'data' };
}
