import type { DelayValues } from '../annotation/delay-values';
import type { Guard } from '../annotation/guards';
import { parseFormula, VERILOG_NOTATION } from '../annotation/parse-formula';
import { didYouMean, type InputError, type Location } from '../diagnostic';
import { Edge, Level, type TimingCheck, transition } from '../gates';
import { type FileRequest, readText } from '../text';
import type { Corner } from '../verilog';
import { Scanner } from './scanner';

export interface SdfOptions {
  readonly corner: Corner;
  readonly femtosecondsPerTick: number;
}

export interface PortSpec {
  /** As written, with its escapes. */
  readonly path: string;
  readonly edge: Edge;
  readonly guard?: Guard;
}

export interface LimitSpec {
  readonly kind: TimingCheck['kind'];
  readonly clock: PortSpec;
  readonly data?: PortSpec;
  readonly limit?: number;
}

interface Delays {
  readonly values: DelayValues;
  readonly isIncrement: boolean;
}

export type EntryBody =
  | ({ readonly kind: 'path'; readonly from: PortSpec; readonly to: string; readonly guard?: Guard | 'else' } & Delays)
  | ({ readonly kind: 'wire'; readonly from?: string; readonly to: string } & Delays)
  | ({ readonly kind: 'device'; readonly to?: string } & Delays)
  | { readonly kind: 'limits'; readonly limits: readonly LimitSpec[] }
  | { readonly kind: 'unsupported' };

export interface Entry {
  readonly keyword: string;
  readonly at: Location;
  readonly body: EntryBody;
  /** What it says that cannot be applied, even though its pins are found. */
  readonly shortfall?: string;
}

export interface SdfCell {
  readonly type: string;
  /** As written: empty for the design itself, and ending in `*` for every instance of the type. */
  readonly instance: string;
  readonly entries: readonly Entry[];
}

const EDGES = new Map<string, Edge>([
  ['POSEDGE', Edge.Rising],
  ['NEGEDGE', Edge.Falling],
  ['01', Edge.Rising],
  ['10', Edge.Falling],
  ['0Z', transition(Level.Zero, Level.Z)],
  ['Z1', transition(Level.Z, Level.One)],
  ['1Z', transition(Level.One, Level.Z)],
  ['Z0', transition(Level.Z, Level.Zero)],
]);
const CHECKS = new Map<string, readonly TimingCheck['kind'][]>([
  ['SETUP', ['setup']],
  ['HOLD', ['hold']],
  ['SETUPHOLD', ['setup', 'hold']],
  ['RECOVERY', ['recovery']],
  ['REMOVAL', ['removal']],
  ['RECREM', ['recovery', 'removal']],
  ['WIDTH', ['width']],
  ['PERIOD', ['period']],
]);
const UNSUPPORTED_CHECKS = ['SKEW', 'BIDIRECTSKEW', 'NOCHANGE'];
const DELAYS = ['IOPATH', 'COND', 'CONDELSE', 'INTERCONNECT', 'PORT', 'DEVICE', 'NETDELAY'];
const REMARKS = ['SDFVERSION', 'DATE', 'VENDOR', 'PROGRAM', 'VERSION', 'VOLTAGE', 'PROCESS', 'TEMPERATURE'];
const FEMTOSECONDS: Record<string, number> = { s: 1e15, ms: 1e12, us: 1e9, ns: 1e6, ps: 1e3, fs: 1 };
const CORNERS: readonly Corner[] = ['min', 'typ', 'max'];
const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
const MAX_VALUES = 12;

/** Reads an SDF file a cell at a time, with the times of one corner in ticks. */
export class SdfParser {
  /** From the header, once the first cell has been read. */
  design?: string;
  divider = '.';

  private readonly scanner: Scanner;
  private femtosecondsPerUnit = FEMTOSECONDS.ns;
  private shortfall?: string;

  constructor(
    file: FileRequest,
    private readonly options: SdfOptions,
  ) {
    this.scanner = new Scanner(readText(file));
  }

  *cells(): Generator<SdfCell, void> {
    const { scanner } = this;
    this.openOneOf(['DELAYFILE']);
    while (!scanner.closes()) {
      const { offset } = scanner;
      const keyword = this.openOneOf(['CELL', 'DESIGN', 'DIVIDER', 'TIMESCALE', ...REMARKS]);
      if (keyword === 'CELL') yield this.cell();
      else this.header(keyword, scanner.skipRest().join(''), offset);
    }
    if (scanner.next !== '') throw scanner.unexpected('the end of the file');
  }

  private header(keyword: string, text: string, offset: number): void {
    if (keyword === 'DESIGN') this.design = unquoted(text);
    else if (keyword === 'DIVIDER') {
      if (text !== '.' && text !== '/') throw this.scanner.fault('the divider must be "." or "/"', offset);
      this.divider = text;
    } else if (keyword === 'TIMESCALE') {
      const [, count, unit] = /^(\d+\.?\d*)([munpf]?s)$/.exec(text.toLowerCase()) ?? [];
      if (!Number(count)) throw this.scanner.fault(`"${text}" is not a timescale`, offset, 'write it as 1ns or 100ps');
      this.femtosecondsPerUnit = Number(count) * FEMTOSECONDS[unit];
    }
  }

  private cell(): SdfCell {
    const { scanner } = this;
    this.openOneOf(['CELLTYPE']);
    const type = unquoted(scanner.words('a cell type').join(''));
    const steps: string[] = [];
    do {
      this.openOneOf(['INSTANCE']);
      steps.push(...scanner.words('an instance'));
    } while (scanner.peekKeyword() === 'INSTANCE');
    const entries: Entry[] = [];
    while (!scanner.closes()) {
      const { offset } = scanner;
      const keyword = this.openOneOf(['DELAY', 'TIMINGCHECK', 'TIMINGENV', 'LABEL']);
      if (keyword === 'DELAY') while (!scanner.closes()) this.delayGroup(entries);
      else if (keyword === 'TIMINGCHECK') while (!scanner.closes()) entries.push(this.check());
      else entries.push(this.unsupported(keyword, offset));
    }
    return { type, instance: steps.join(this.divider), entries };
  }

  private delayGroup(entries: Entry[]): void {
    const { scanner } = this;
    const { offset } = scanner;
    const keyword = this.openOneOf(['ABSOLUTE', 'INCREMENT', 'PATHPULSE', 'PATHPULSEPERCENT', 'GLOBALPATHPULSE']);
    if (keyword.includes('PULSE')) entries.push(this.unsupported(keyword, offset));
    else while (!scanner.closes()) entries.push(this.delay(keyword === 'INCREMENT'));
  }

  private delay(isIncrement: boolean): Entry {
    const { scanner } = this;
    const { offset } = scanner;
    const keyword = this.openOneOf(DELAYS);
    if (keyword === 'NETDELAY') return this.unsupported(keyword, offset);
    if (keyword === 'DEVICE') {
      const to = scanner.next === '(' ? undefined : scanner.word('a port');
      return this.entry(keyword, offset, { kind: 'device', to, values: this.values(), isIncrement });
    }
    if (keyword === 'INTERCONNECT' || keyword === 'PORT') {
      const from = keyword === 'PORT' ? undefined : scanner.word('a port');
      const to = scanner.word('a port');
      return this.entry(keyword, offset, { kind: 'wire', from, to, values: this.values(), isIncrement });
    }
    const guard = keyword === 'IOPATH' ? undefined : keyword === 'CONDELSE' ? 'else' : this.pathGuard();
    if (guard) this.openOneOf(['IOPATH']);
    const [from, to] = [this.port(), scanner.word('a port')];
    const values = this.values();
    if (guard) scanner.take(')');
    return this.entry(keyword, offset, { kind: 'path', from, to, guard, values, isIncrement });
  }

  private pathGuard(): Guard {
    const { scanner } = this;
    const tokens: string[] = [];
    while (scanner.peekKeyword() !== 'IOPATH') {
      if (scanner.next === '(') {
        scanner.take('(');
        tokens.push(`(${scanner.skipRest().join(' ')})`);
      } else tokens.push(scanner.word('"(IOPATH"'));
    }
    return guardOf(tokens);
  }

  private check(): Entry {
    const { scanner } = this;
    const { offset } = scanner;
    const keyword = this.openOneOf([...CHECKS.keys(), ...UNSUPPORTED_CHECKS]);
    const kinds = CHECKS.get(keyword);
    if (!kinds) return this.unsupported(keyword, offset);
    const data = keyword === 'WIDTH' || keyword === 'PERIOD' ? undefined : this.checkPort();
    const clock = this.checkPort();
    const values = kinds.map(() => this.value());
    const guards = new Map<string, Guard>();
    while (kinds.length === 2 && scanner.next === '(') {
      guards.set(this.openOneOf(['SCOND', 'CCOND']), guardOf(scanner.skipRest()));
    }
    scanner.take(')');
    // SCOND is for whichever event comes first, and CCOND for the other.
    const limits = kinds.map((kind, place) => ({
      kind,
      clock: { ...clock, guard: clock.guard ?? guards.get(place === 0 ? 'CCOND' : 'SCOND') },
      data: data && { ...data, guard: data.guard ?? guards.get(place === 0 ? 'SCOND' : 'CCOND') },
      limit: values[place],
    }));
    return this.entry(keyword, offset, { kind: 'limits', limits });
  }

  private checkPort(): PortSpec {
    const { scanner } = this;
    if (scanner.peekKeyword() !== 'COND') return this.port();
    const { offset } = scanner;
    scanner.open('"(COND"');
    // Only its place at the end tells the port from the condition.
    const tokens = scanner.skipRest();
    const port = tokens.splice(tokens.at(-1) === ')' ? -4 : -1);
    const edge = port.length === 1 ? Edge.Any : EDGES.get(port[1]?.toUpperCase());
    if (edge === undefined || tokens.length === 0) throw scanner.fault('COND takes a condition and a port', offset);
    return { path: port[2] ?? port[0], edge, guard: guardOf(tokens) };
  }

  private port(): PortSpec {
    const { scanner } = this;
    if (scanner.next !== '(') return { path: scanner.word('a port'), edge: Edge.Any };
    const edge = EDGES.get(this.openOneOf([...EDGES.keys()]))!;
    const path = scanner.word('a port');
    scanner.take(')');
    return { path, edge };
  }

  /** Reads the values up to the end of the entry. */
  private values(): DelayValues {
    const { scanner } = this;
    const { offset } = scanner;
    const values: (number | undefined)[] = [];
    while (!scanner.closes()) {
      if (scanner.peekKeyword() === 'RETAIN') {
        scanner.take('(');
        scanner.skipRest();
        this.shortfall ??= 'RETAIN is not supported, so only its delays are applied';
      } else values.push(this.value(true));
    }
    if (values.length > 0 && values.length <= MAX_VALUES) return values;
    throw scanner.fault(`a delay has 1 to ${MAX_VALUES} values, and this has ${values.length}`, offset);
  }

  private value(mayHavePulseLimits = false): number | undefined {
    const { scanner, options } = this;
    const { offset } = scanner;
    scanner.take('(');
    if (mayHavePulseLimits && scanner.next === '(') {
      const delay = this.value();
      if (scanner.skipRest().length > 0)
        this.shortfall ??= 'pulse limits are not supported, so only its delays are applied';
      return delay;
    }
    const text = scanner.words('a number').join(' ');
    const parts = text.split(':').map((part) => part.trim());
    if ((parts.length !== 1 && parts.length !== 3) || parts.some((part) => part !== '' && !NUMBER.test(part))) {
      throw scanner.fault(`"${text}" is not a value`, offset, 'write (0.1), (0.1:0.2:0.3) or ()');
    }
    const chosen = parts[parts.length === 1 ? 0 : CORNERS.indexOf(options.corner)];
    if (chosen === '') {
      const other = CORNERS.findLast((_, place) => parts[place]);
      if (other) this.shortfall = `it has no ${options.corner} value; set "corner: ${other}" on the block`;
      return undefined;
    }
    // 0.0005 * 1000 must count as a half, though it may come out just under.
    const ticks = Math.round(Math.abs(Number(chosen) * this.femtosecondsPerUnit) / options.femtosecondsPerTick + 1e-9);
    if (!Number.isSafeInteger(ticks)) throw scanner.fault('this time is too long', offset, 'check the TIMESCALE');
    return chosen.startsWith('-') && ticks > 0 ? -ticks : ticks;
  }

  private entry(keyword: string, offset: number, body: EntryBody): Entry {
    const { shortfall } = this;
    this.shortfall = undefined;
    return { keyword, at: this.scanner.source.locate(offset), body, shortfall };
  }

  private unsupported(keyword: string, offset: number): Entry {
    this.scanner.skipRest();
    return { keyword, at: this.scanner.source.locate(offset), body: { kind: 'unsupported' } };
  }

  private openOneOf(keywords: readonly string[]): string {
    const { scanner } = this;
    const { offset } = scanner;
    const keyword = scanner.open(`"(${keywords[0]}"`);
    if (!keywords.includes(keyword)) throw this.misplaced(keyword, keywords, offset);
    return keyword;
  }

  private misplaced(keyword: string, keywords: readonly string[], offset: number): InputError {
    const hint = didYouMean(keyword, keywords) ?? `expected ${keywords.join(', ')}; is a parenthesis missing?`;
    return this.scanner.fault(`${keyword} does not belong here`, offset, hint);
  }
}

function unquoted(text: string): string {
  return text.replace(/^"|"$/g, '').replace(/\\(.)/g, '$1');
}

/** A condition may have a name in quotes before it. */
function guardOf(tokens: readonly string[]): Guard {
  const text = tokens.filter((token) => !token.startsWith('"')).join(' ');
  return { text, formula: parseFormula(text, VERILOG_NOTATION) };
}
