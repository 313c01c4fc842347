import { type Diagnostics, didYouMean, InputError, inputError, type Location } from '../../base/diagnostic';
import type { Card } from './cards';
import { type Names, parseExpression } from './expression';
import { BUILT_IN_FUNCTIONS } from './functions';
import { NUMBER_PATTERN } from './number';

/** An expression in the signals of its measure, which it calls `signal$0` and so on, its constants and `time`. */
export type Formula = string;

/** A time, or the time at which a formula passes through 0. */
export type Moment =
  | { readonly seconds: number }
  | (Window & { readonly formula: Formula; readonly edge: Edge; /** 0 for the last. */ readonly count: number });

export type Edge = 'rise' | 'fall' | 'cross';

export interface Window {
  readonly fromSeconds: number;
  readonly toSeconds?: number;
}

const STATISTICS = ['avg', 'rms', 'integ', 'min', 'max', 'pp', 'min_at', 'max_at'] as const;
export type Statistic = (typeof STATISTICS)[number];

export type Method =
  | { readonly kind: 'delay'; readonly trigger: Moment; readonly target: Moment }
  | { readonly kind: 'when'; readonly moment: Moment }
  | { readonly kind: 'find' | 'deriv'; readonly formula: Formula; readonly moment: Moment }
  | ({ readonly kind: Statistic; readonly formula: Formula } & Window)
  /** Its formula may also name other measures. */
  | { readonly kind: 'param'; readonly formula: Formula }
  | { readonly kind: 'refused'; readonly reason: string };

export interface MeasuredSignal {
  readonly kind: 'voltage' | 'current';
  readonly name: string;
}

/** One `.meas tran` line, as plain data. */
export interface Measure {
  readonly name: string;
  readonly at: Location;
  readonly method: Method;
  readonly signals: readonly MeasuredSignal[];
  readonly constants: Readonly<Record<string, number>>;
}

export interface MeasureContext {
  readonly parameters: Names;
  /** In lower case. */
  readonly otherMeasures: ReadonlySet<string>;
  /** Nothing before this time counts. */
  readonly startSeconds: number;
}

const HEAD = /^\.meas(?:ure)?\s+(?:tran\s+|(?!(?:ac|dc|op|sp|noise|tran)\w*\s))([^\s=]+)\s+/i;
const SIGNAL = /\b([vi])\s*\(\s*([^\s(),]+)\s*(?:,\s*([^\s(),]+)\s*)?\)/gi;
const NAME = new RegExp(String.raw`${NUMBER_PATTERN}|([a-z_][\w.$]*)(\s*\()?`, 'gi');
const TOKEN = /=|(?:'[^']*'|"[^"]*"|\{[^}]*\}|\((?:[^()]|\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\))*\)|[^\s=,])+/g;
const SPELLINGS: Readonly<Record<string, string>> = { integral: 'integ', derivative: 'deriv', average: 'avg' };

/** Whether a card is a measure of the transient analysis. */
export function isTransientMeasure({ keyword, text }: Card): boolean {
  return /^\.meas(ure)?$/.test(keyword) && HEAD.test(text);
}

/** A line that cannot be carried out is no reason to refuse the deck. It gets a warning, and no value. */
export function readMeasures(
  cards: readonly Card[],
  context: Omit<MeasureContext, 'otherMeasures'>,
  diagnostics: Diagnostics,
): Measure[] {
  const heads = cards.map(({ text }) => HEAD.exec(text)!);
  const otherMeasures = new Set(heads.map(([, name]) => name.toLowerCase()));
  return cards.map((card, index) => {
    const [{ length }, name] = heads[index];
    try {
      const locate = (offset: number): Location => card.locate({ offset: length + offset });
      const measure = parseMeasure(name, card.text.slice(length), locate, { ...context, otherMeasures });
      return { ...measure, at: card.locate() };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const [{ message: reason, at, hint }] = error.diagnostics;
      diagnostics.warn('measure-skipped', `"${name}" is not measured: ${reason}`, at, hint);
      return { name, at: card.locate(), method: { kind: 'refused', reason }, signals: [], constants: {} };
    }
  });
}

/** `text` is what follows the name on a `.meas` line. Throws an InputError. */
export function parseMeasure(
  name: string,
  text: string,
  locate: (offset: number) => Location,
  context: MeasureContext,
): Measure {
  const parser = new MeasureParser(text, locate, context);
  return { name, at: locate(0), method: parser.parse(), signals: parser.signals, constants: parser.constants };
}

class MeasureParser {
  readonly signals: MeasuredSignal[] = [];
  readonly constants: Record<string, number> = {};
  private readonly tokens: RegExpExecArray[];
  private position = 0;

  constructor(
    private readonly text: string,
    private readonly locate: (offset: number) => Location,
    private readonly context: MeasureContext,
  ) {
    this.tokens = [...text.replace(/\b([vi]|par)(\s+)\(/gi, '$1($2').matchAll(TOKEN)];
  }

  parse(): Method {
    const method = this.parseMethod();
    // These only steer an optimiser, or the printing.
    this.parseOptions(['goal', 'weight', 'minval', 'print']);
    if (this.next !== '') throw this.fault(`"${this.next}" has no meaning here`);
    return method;
  }

  private get next(): string {
    return this.tokens[this.position]?.[0].toLowerCase() ?? '';
  }

  private get here(): Location {
    return this.locate(this.tokens[this.position]?.index ?? this.text.trimEnd().length);
  }

  private parseMethod(): Method {
    const word = Object.hasOwn(SPELLINGS, this.next) ? SPELLINGS[this.next] : this.next;
    const statistic = STATISTICS.find((each) => each === word);
    const kinds = ['trig', 'when', 'find', 'deriv', 'param', ...STATISTICS];
    if (!kinds.includes(word))
      throw this.fault(
        `"${word}" is no kind of measure`,
        didYouMean(word, kinds) ?? `the kinds are ${kinds.join(', ')}`,
      );
    this.position++;
    if (statistic) {
      const formula = this.parseFormula();
      return { kind: statistic, formula, ...this.windowOf(this.parseOptions(['from', 'to', 'td'])) };
    }
    if (word === 'when') return { kind: 'when', moment: this.parseCrossing() };
    if (word === 'param') {
      this.accept('=');
      return { kind: 'param', formula: this.parseFormula(true) };
    }
    if (word === 'trig') {
      const trigger = this.parseTime() ?? this.parseCrossing();
      if (!this.accept('targ')) throw this.fault('expected "targ"');
      return { kind: 'delay', trigger, target: this.parseTime() ?? this.parseCrossing() };
    }
    const formula = this.parseFormula();
    const moment = this.accept('when') ? this.parseCrossing() : this.parseTime();
    if (!moment) throw this.fault('expected "when" or "at"');
    return { kind: word === 'find' ? 'find' : 'deriv', formula, moment };
  }

  private parseTime(): Moment | undefined {
    const { at } = this.parseOptions(['at']);
    return at === undefined ? undefined : { seconds: at };
  }

  private parseCrossing(): Moment {
    const formula = this.parseFormula();
    const other = this.accept('=') ? this.parseFormula() : undefined;
    const options = this.parseOptions(['val', 'td', 'from', 'to', 'rise', 'fall', 'cross']);
    const level = other ?? options.val;
    if (level === undefined)
      throw this.fault('expected the level to cross', 'as in "v(out)=1.65", or "v(out) val=1.65"');
    const [edge = 'cross', ...more] = (['rise', 'fall', 'cross'] as const).filter((each) => each in options);
    if (more.length > 0) throw this.fault('only one of "rise", "fall" and "cross" can be counted');
    return { formula: `(${formula})-(${level})`, edge, count: options[edge] ?? 1, ...this.windowOf(options) };
  }

  private windowOf({ from = 0, td = 0, to }: Partial<Record<string, number>>): Window {
    return { fromSeconds: Math.max(from, td, this.context.startSeconds), toSeconds: to || undefined };
  }

  private parseOptions(keys: readonly string[]): Partial<Record<string, number>> {
    const options: Record<string, number> = {};
    while (keys.includes(this.next)) {
      const key = this.next;
      this.position++;
      this.accept('=');
      const isCount = ['rise', 'fall', 'cross'].includes(key);
      if (isCount && this.accept('last')) options[key] = 0;
      else options[key] = this.parseValue(isCount);
    }
    return options;
  }

  private parseValue(isCount: boolean): number {
    const { next, here } = this;
    const value = parseExpression(next, () => here)(this.context.parameters);
    if (!Number.isFinite(value) || (isCount && !(Number.isInteger(value) && value > 0)))
      throw this.fault(`"${next}" is not ${isCount ? 'a count from 1, nor "last"' : 'a finite number'}`);
    this.position++;
    return value;
  }

  private parseFormula(isOfMeasures = false): Formula {
    const { here, context } = this;
    const written = this.tokens[this.position]?.[0];
    if (written === undefined || written === '=') throw this.fault('expected a signal or a value');
    const withSignals = written
      .replace(/\bpar\(/gi, '(')
      .replace(SIGNAL, (_, letter: string, one: string, other?: string) => {
        if (isOfMeasures) throw this.fault('a "param" can use other measures, but no signal');
        const kind = /v/i.test(letter) ? 'voltage' : 'current';
        return other ? `(${this.signalOf(kind, one)}-${this.signalOf(kind, other)})` : this.signalOf(kind, one);
      });
    const formula = withSignals.toLowerCase();
    parseExpression(formula, () => here);
    for (const { 4: name, 5: isCall } of formula.matchAll(NAME) as Iterable<Partial<string[]>>) {
      if (name === undefined || name.startsWith('signal$')) continue;
      if (isCall && !BUILT_IN_FUNCTIONS.has(name)) throw this.fault(`"${name}" is not a built-in function`);
      if (isCall || (isOfMeasures ? context.otherMeasures.has(name) : name === 'time')) continue;
      this.constants[name] = context.parameters.valueOf(name, here);
    }
    this.position++;
    return formula;
  }

  private signalOf(kind: MeasuredSignal['kind'], name: string): string {
    if (kind === 'voltage' && /^(0|gnd)$/i.test(name)) return '0';
    const known = this.signals.findIndex((each) => each.kind === kind && each.name === name);
    return `signal$${known < 0 ? this.signals.push({ kind, name }) - 1 : known}`;
  }

  private accept(word: string): boolean {
    if (this.next !== word) return false;
    this.position++;
    return true;
  }

  private fault(message: string, hint?: string): InputError {
    return inputError('bad-measure', message, this.here, hint);
  }
}
