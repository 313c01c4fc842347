import { inputError, type InputError, type Location } from '../../base/diagnostic';
import type { FileRequest } from '../../base/text';
import { readHeader, readSection, type VcdHeader } from './header';
import { Words } from './words';

export const enum VcdItem {
  End,
  /** Sets `time`. */
  Time,
  /** Sets `signal`, and `bits`. */
  Bits,
  /** Sets `signal`, and `real`. */
  Real,
}

const PLAIN_BITS = /^[01xz]+$/;
/** With the nine values of VHDL's std_logic. */
const ANY_BITS = /^[01xzuwlh-]+$/i;
const EXACT_DIGITS = 15;

/** Reads a value change dump (IEEE 1364, section 18) item by item, in constant memory. Throws an InputError. */
export class VcdReader {
  readonly header: VcdHeader;
  /** In the dump's own unit. A bigint where a number could not be exact. */
  time: number | bigint = 0;
  signal = 0;
  /** Letters of `01xz`, the leftmost bit first. May be shorter than the variable: see `VcdReader.padding`. */
  bits = '';
  /** NaN while dumping is off. */
  real = 0;
  private readonly words: Words;

  constructor(request: FileRequest) {
    this.words = new Words(request);
    try {
      this.header = readHeader(this.words);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** The letter that stands for the bits left out before `bits`. */
  get padding(): string {
    return this.bits[0] === '1' ? '0' : this.bits[0];
  }

  next(): VcdItem {
    for (;;) {
      const word = this.words.next();
      if (word === '') return VcdItem.End;
      switch (word[0]) {
        case '0':
        case '1':
        case 'x':
        case 'z':
          this.bits = word[0];
          this.readSignal(word.slice(1));
          return VcdItem.Bits;
        case '#':
          this.readTime(word);
          return VcdItem.Time;
        case 'b':
        case 'B':
          this.bits = this.toBits(word.slice(1), word);
          this.readSignal('');
          return VcdItem.Bits;
        case 'r':
        case 'R':
          this.real = Number(word.slice(1) || NaN);
          if (Number.isNaN(this.real) && !/^r[+-]?(nan|inf)/i.test(word)) throw this.unexpected(word);
          this.readSignal('');
          return VcdItem.Real;
        case 's':
        case 'S':
          this.readSignal('');
          break;
        case '$':
          // The changes between $dumpvars, $dumpoff and the like and their $end are ordinary ones.
          if (word !== '$end' && !word.startsWith('$dump')) readSection(this.words, word, this.locate());
          break;
        default:
          this.bits = this.toBits(word[0], word);
          this.readSignal(word.slice(1));
          return VcdItem.Bits;
      }
    }
  }

  /** The place of the last word that was read. */
  locate(): Location {
    return this.words.locate();
  }

  close(): void {
    this.words.close();
  }

  private toBits(digits: string, word: string): string {
    if (PLAIN_BITS.test(digits)) return digits;
    if (!ANY_BITS.test(digits)) throw this.unexpected(word);
    return digits.toLowerCase().replaceAll('l', '0').replaceAll('h', '1').replace(/[uw-]/g, 'x');
  }

  /** Takes the code from the next word, if none was joined to the value. */
  private readSignal(joinedCode: string): void {
    const code = joinedCode || this.words.next();
    const signal = this.header.signalByCode.get(code);
    if (signal === undefined) {
      if (code === '')
        throw inputError('vcd-syntax', 'the dump ends within a value change', this.locate(), 'was it cut short?');
      throw inputError('vcd-unknown-code', `no $var declares the code "${code.slice(0, 40)}"`, this.locate());
    }
    this.signal = signal;
  }

  private readTime(word: string): void {
    const digits = /^#(\d{1,40})(?:\.0*)?$/.exec(word)?.[1];
    if (digits === undefined) throw this.unexpected(word);
    const time = digits.length > EXACT_DIGITS ? BigInt(digits) : Number(digits);
    if (time < this.time) {
      throw inputError(
        'vcd-time-order',
        `time goes back from #${this.time} to ${word}`,
        this.locate(),
        'times must be in order',
      );
    }
    this.time = time;
  }

  private unexpected(word: string): InputError {
    const hint = word[0] === 'p' ? 'extended VCD is not read; dump with $dumpvars, not $dumpports' : undefined;
    return inputError('vcd-syntax', `"${word.slice(0, 40)}" is neither a time nor a value change`, this.locate(), hint);
  }
}
