import type { Location } from '../../base/diagnostic';
import type { DelayValues } from '../annotation/delay-values';
import type { Corner } from '../verilog';
import { Char } from './characters';
import type { Scanner } from './scanner';

export interface SdfOptions {
  readonly corner: Corner;
  readonly femtosecondsPerTick: number;
}

export const NOT_PLAIN = -1;

const FEMTOSECONDS: Record<string, number> = { s: 1e15, ms: 1e12, us: 1e9, ns: 1e6, ps: 1e3, fs: 1 };
const CORNERS: readonly Corner[] = ['min', 'typ', 'max'];
/** Static timers write `min::max`, so the slower of the other two stands in for it. */
const TYPICAL = 1;
const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
const MAX_VALUES = 12;
/** So many digits, and the power of ten that they are divided by, are exact in a double. */
const EXACT_DIGITS = 15;
const POWERS_OF_TEN = Float64Array.from({ length: EXACT_DIGITS + 1 }, (_, power) => Number(`1e${power}`));

/** Reads the values of an SDF file as ticks of one corner. */
export class TimeReader {
  /** What the values of the entry being read say that cannot be applied. */
  shortfall?: string = undefined;
  /** While this is set, the start and the end of each plain value that has a number are added to it. */
  marks?: number[] = undefined;
  /** What `readPlain` read. */
  ticks = 0;
  private femtosecondsPerUnit = FEMTOSECONDS.ns;
  private readonly corner: number;

  constructor(
    private readonly scanner: Scanner,
    private readonly options: SdfOptions,
  ) {
    this.corner = CORNERS.indexOf(options.corner);
  }

  get isFastCorner(): boolean {
    return this.options.corner === 'min';
  }

  setTimescale(text: string, at: Location): void {
    const [, count, unit] = /^(\d+\.?\d*)([munpf]?s)$/.exec(text.toLowerCase()) ?? [];
    if (!Number(count)) throw this.scanner.fault(`"${text}" is not a timescale`, at, 'write it as 1ns or 100ps');
    this.femtosecondsPerUnit = Number(count) * FEMTOSECONDS[unit];
  }

  /** Reads the values up to the end of the entry. */
  delays(): DelayValues {
    const { scanner } = this;
    const { offset } = scanner;
    // A list that is pushed to takes room for many more, and nearly every entry has one or two.
    let rise: number | undefined;
    let fall: number | undefined;
    let more: (number | undefined)[] | undefined;
    let count = 0;
    while (!scanner.closes()) {
      const isPlain = this.takesPlain();
      if (!isPlain && this.skipsRetain()) continue;
      const value = isPlain ? this.ticks : this.spelledValue(true);
      if (++count === 1) rise = value;
      else if (count === 2) fall = value;
      else (more ??= [rise, fall]).push(value);
    }
    if (count > 0 && count <= MAX_VALUES) return more ?? (count === 1 ? [rise] : [rise, fall]);
    throw scanner.fault(`a delay has 1 to ${MAX_VALUES} values, and this has ${count}`, offset);
  }

  value(): number | undefined {
    return this.takesPlain() ? this.ticks : this.spelledValue(false);
  }

  /** Reads `(0.1)` or `(0.1:0.2:0.3)` into `ticks`, and returns its end. NOT_PLAIN for any other spelling. */
  readPlain(text: string, offset: number): number {
    if (text.charCodeAt(offset) !== Char.Open) return NOT_PLAIN;
    let { corner } = this;
    for (let part = 0; part < CORNERS.length; part++) {
      const start = ++offset;
      const isNegative = text.charCodeAt(offset) === Char.Minus;
      offset += isNegative ? 1 : 0;
      let digits = 0;
      let count = 0;
      let wholeCount = -1;
      let code = text.charCodeAt(offset);
      for (; ; code = text.charCodeAt(++offset)) {
        if (code >= Char.Zero && code <= Char.Nine) {
          digits = digits * 10 + (code - Char.Zero);
          count++;
        } else if (code === Char.Point && wholeCount < 0) wholeCount = count;
        else break;
      }
      const isOnly = part === 0 && code === Char.Close;
      if (count === 0 && part === TYPICAL && corner === TYPICAL) corner++;
      const isChosen = isOnly || part === corner;
      if (count > EXACT_DIGITS || (count === 0 && (isChosen || offset > start))) return NOT_PLAIN;
      if (isChosen) {
        const ticks = this.ticksOf(digits / POWERS_OF_TEN[wholeCount < 0 ? 0 : count - wholeCount], isNegative);
        if (Math.abs(ticks) > Number.MAX_SAFE_INTEGER) return NOT_PLAIN;
        this.ticks = ticks;
      }
      if (code !== Char.Colon) return isOnly || (part === 2 && code === Char.Close) ? offset + 1 : NOT_PLAIN;
    }
    return NOT_PLAIN;
  }

  private takesPlain(): boolean {
    const { scanner } = this;
    const end = this.readPlain(scanner.text, scanner.offset);
    if (end === NOT_PLAIN) return false;
    this.marks?.push(scanner.offset, end);
    scanner.moveTo(end);
    return true;
  }

  private skipsRetain(): boolean {
    const { scanner } = this;
    if (scanner.peekKeyword() !== 'RETAIN') return false;
    scanner.take('(');
    scanner.skipRest();
    this.shortfall ??= 'RETAIN is not supported, so only its delays are applied';
    return true;
  }

  /** A value in any spelling. */
  private spelledValue(mayHavePulseLimits: boolean): number | undefined {
    const { scanner, options } = this;
    const { offset } = scanner;
    scanner.take('(');
    if (mayHavePulseLimits && scanner.isAtList) {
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
    const own = parts[parts.length === 1 ? 0 : this.corner];
    const chosen = own === '' && this.corner === TYPICAL ? parts[2] || parts[0] : own;
    if (chosen !== '') {
      const ticks = this.ticksOf(Math.abs(Number(chosen)), chosen.startsWith('-'));
      if (Number.isSafeInteger(ticks)) return ticks;
      throw scanner.fault('this time is too long', offset, 'check the TIMESCALE');
    }
    const other = CORNERS.findLast((_, place) => parts[place]);
    if (other) this.shortfall = `it has no ${options.corner} value; set "corner: ${other}" on the block`;
    return undefined;
  }

  private ticksOf(size: number, isNegative: boolean): number {
    // 0.0005 * 1000 must count as a half, though it may come out just under.
    const ticks = Math.round((size * this.femtosecondsPerUnit) / this.options.femtosecondsPerTick + 1e-9);
    // With no branch, the first negative limit does not throw optimised code away.
    return ticks - (isNegative ? 2 : 0) * ticks;
  }
}
