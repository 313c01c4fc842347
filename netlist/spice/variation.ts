import { type Diagnostics, didYouMean, type Location } from '../../base/diagnostic';
import { SourceText } from '../../base/text';
import { Card } from './cards';

/** A value that the configuration gives to a `.param` of the deck. */
export interface Override {
  readonly name: string;
  readonly text: string;
  readonly at: Location;
}

const RANDOM_CALL = /\b(a?gauss|a?unif)\s*\(|\blimit\s*\([^,()]*,[^,()]*\)/i;

/** The overrides of a block's option `parameters`. */
export function overridesOf(
  parameters: Readonly<Record<string, string>> = {},
  locate: (...path: string[]) => Location,
): Override[] {
  return Object.entries(parameters).map(([name, text]) => ({ name, text, at: locate('parameters', name) }));
}

/** The `.param` cards that go after all others, and so win. `known` are the deck's own, in lower case. */
export function overrideCards(
  overrides: readonly Override[],
  known: ReadonlyMap<string, unknown>,
  diagnostics: Diagnostics,
): Card[] {
  return overrides.flatMap(({ name, text, at }) => {
    if (!known.has(name.toLowerCase())) {
      const hint = didYouMean(name, known.keys()) ?? 'only a ".param" outside all subcircuits can be set';
      diagnostics.error('unknown-parameter', `the deck has no parameter "${name}"`, at, hint);
      return [];
    }
    if (!/^[-+*/^().,\w ]+$/.test(text)) {
      diagnostics.error('bad-value', `"${text}" is neither a number nor a formula`, at, 'write it as in the deck: 2u');
      return [];
    }
    const source = Object.assign(new SourceText(at.file, `.param ${name}={${text}}`), { locate: () => at });
    return new Card(source, 0, source.text.length, '.param');
  });
}

/** As in ngspice, a parameter whose own formula is random is drawn anew at each use. */
export function isRandom(formula: string): boolean {
  return RANDOM_CALL.test(formula);
}

/** That of the last `.option seed=N`. */
export function statedSeed(settings: readonly Card[]): number | undefined {
  const digits = settings.flatMap(({ text }) => /\bseed\s*=\s*(\d+)/i.exec(text)?.[1] ?? []).at(-1);
  return digits === undefined ? undefined : Number(digits);
}

/** A seed from 1 to 2^30 for one of several circuits, so that equal circuits get different draws. */
export function seedFor(seed: number, name: string): number {
  return 1 + ([...name].reduce((state, letter) => mix(state + letter.codePointAt(0)!), mix(seed + 1)) >>> 2);
}

/** The finaliser of MurmurHash3. */
function mix(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return (word ^ (word >>> 16)) >>> 0;
}

/** The random functions of expressions, drawn from a seed. */
export class Draws {
  count = 0;
  private state: number;

  constructor(seed: number) {
    this.state = mix(seed);
  }

  /** Undefined for a function that is not random. */
  call(name: string, operands: readonly number[]): number | undefined {
    const [nominal, spread, sigmas = 1] = operands;
    const scale = name.startsWith('a') ? spread : nominal * spread;
    if (name === 'limit' && operands.length === 2) return nominal + (this.next() < 0.5 ? -spread : spread);
    if (/^a?unif$/.test(name)) return nominal + scale * (2 * this.next() - 1);
    if (!/^a?gauss$/.test(name)) return undefined;
    const normal = Math.sqrt(-2 * Math.log(this.next())) * Math.cos(2 * Math.PI * this.next());
    return sigmas > 0 ? nominal + (scale / sigmas) * normal : nominal;
  }

  /** Above 0 and below 1. */
  private next(): number {
    this.count++;
    this.state = (this.state + 0x9e3779b9) >>> 0;
    return (mix(this.state) + 0.5) / 2 ** 32;
  }
}
