import { Logic, LOGIC_LETTERS, logicOf, resolveDrives } from '../../backplane/contract';
import type { BusValue, DrivenBus, Time } from './api';
import { type Assignment, UNKNOWN_READ } from './assignment';
import type { Runtime } from './runtime';
import { Signal, type SignalShape } from './signal';
import { SignalTrigger } from './tasks';
import { digitsOf, isKnown, MOST_NUMBER_BITS, toWord, type Word, wordOfDigits } from './word';

const LOW_HALF = 2 ** 32;

export class LogicSignal extends Signal implements DrivenBus {
  readonly kind = 'logic';
  readonly change = new SignalTrigger(`${this.name}.change`, this);
  readonly readers: Assignment[] = [];
  assignment?: Assignment;

  private readonly rising = new SignalTrigger(`${this.name}.rise`, this);
  private readonly falling = new SignalTrigger(`${this.name}.fall`, this);
  /** What others drive, the least significant bit first. */
  private readonly outside = new Uint8Array(this.width).fill(Logic.X);
  /** The numbers from here on stand for negative ones. */
  private readonly signBit: number;
  private driven: Word = 'x'.repeat(this.width);
  private present: Word = this.driven;
  private isStale = false;
  private lastSettled: Word = this.driven;

  constructor(
    kernel: Runtime,
    shape: SignalShape,
    private readonly isSigned: boolean,
  ) {
    super(kernel, shape);
    this.signBit = isSigned ? 2 ** (this.width - 1) : Infinity;
  }

  get value(): number {
    const word = this.read();
    if (typeof word === 'number') return word < this.signBit ? word : word - 2 * this.signBit;
    if (this.width > MOST_NUMBER_BITS) {
      throw new Error(`"${this.name}" has ${this.width} bits, more than a number holds; read it as .bigint`);
    }
    return this.refuseUnknown(word);
  }

  get bigint(): bigint {
    const word = this.read();
    if (typeof word === 'number') return BigInt(this.value);
    if (!isKnown(word)) this.refuseUnknown(word);
    return this.isSigned ? BigInt.asIntN(this.width, BigInt(`0b${word}`)) : BigInt(`0b${word}`);
  }

  get bits(): string {
    return digitsOf(this.read(), this.width);
  }

  get isKnown(): boolean {
    return isKnown(this.read());
  }

  get rise(): SignalTrigger {
    return this.edge(this.rising);
  }

  get fall(): SignalTrigger {
    return this.edge(this.falling);
  }

  set(value: BusValue, after?: Time): void {
    if (this.assignment) throw new Error(`"${this.name}" is driven by an assign, and cannot also be set`);
    this.driveLater(this.wordFor(value), after);
  }

  /** `a + 1` would otherwise be a string, and `a == 1` false, in silence. */
  [Symbol.toPrimitive](hint: string): string {
    if (hint === 'string') return this.bits;
    throw new Error(`"${this.name}" is a signal, not a number; read ${this.name}.value`);
  }

  wordFor(value: unknown): Word {
    if (!(value instanceof LogicSignal)) return toWord(value, this.width, this.name);
    if (value.width === this.width) return value.read();
    throw new Error(
      `"${this.name}" has ${this.width} bits, but "${value.name}" has ${value.width}; convert its .value`,
    );
  }

  /** For a bit of an inout whose net has no other driver. */
  release(bit: number): void {
    this.outside[bit] = Logic.Z;
  }

  land(word: Word): void {
    const { driven, width } = this;
    if (word === driven) return;
    if (typeof word === 'number' && typeof driven === 'number') {
      this.sendChanges(word, driven, 0);
      if (width > 32) this.sendChanges(word / LOW_HALF, driven / LOW_HALF, 32);
    } else {
      const [now, before] = [digitsOf(word, width), digitsOf(driven, width)];
      for (let place = 0; place < width; place++) {
        if (now[place] !== before[place])
          this.kernel.send(this.outlets[width - 1 - place], LOGIC_LETTERS.indexOf(now[place]), 0);
      }
    }
    this.driven = this.present = word;
    this.isStale = this.role === 'inout';
    this.spread();
  }

  setInput(bit: number, value: number): void {
    this.outside[bit] = value;
    if (this.isStale && this.isTouched) return;
    this.isStale = true;
    this.spread();
  }

  notify(isFirstInstant: boolean): void {
    const word = this.read();
    if (word === this.lastSettled) return;
    this.lastSettled = word;
    this.change.fire();
    if (isFirstInstant || this.width > 1) return;
    if (word === 1) this.rising.fire();
    else if (word === 0) this.falling.fire();
  }

  private read(): Word {
    this.kernel.assigning?.requireInput(this);
    if (this.isStale) {
      this.present = this.role === 'inout' ? this.resolve() : this.gather();
      this.isStale = false;
    }
    return this.present;
  }

  private gather(): Word {
    const { outside, width } = this;
    let number = 0;
    let levels = 0;
    for (let bit = width - 1; bit >= 0; bit--) {
      number = 2 * number + outside[bit];
      levels |= outside[bit];
    }
    if (levels <= Logic.One && width <= MOST_NUMBER_BITS) return number;
    return wordOfDigits(outside.reduce((digits, level) => LOGIC_LETTERS[logicOf(level)] + digits, ''));
  }

  private resolve(): Word {
    const own = digitsOf(this.driven, this.width);
    const levelOf = (others: number, bit: number): Logic =>
      logicOf(resolveDrives(LOGIC_LETTERS.indexOf(own[this.width - 1 - bit]), others));
    return wordOfDigits(this.outside.reduce((digits, others, bit) => LOGIC_LETTERS[levelOf(others, bit)] + digits, ''));
  }

  private sendChanges(now: number, before: number, firstBit: number): void {
    for (let changed = now ^ before; changed !== 0; changed &= changed - 1) {
      const bit = 31 - Math.clz32(changed & -changed);
      this.kernel.send(this.outlets[firstBit + bit], (now >>> bit) & 1, 0);
    }
  }

  private spread(): void {
    for (const reader of this.readers) reader.isDue = true;
    this.kernel.touch(this);
  }

  private edge(trigger: SignalTrigger): SignalTrigger {
    if (this.width === 1) return trigger;
    throw new Error(`"${this.name}" has ${this.width} bits, and so no edges; wait for ${this.name}.change`);
  }

  private refuseUnknown(digits: string): never {
    if (this.kernel.assigning) throw UNKNOWN_READ;
    throw new Error(
      `"${this.name}" is ${digits}, which is not a number; test .isKnown first, read .bits, or pass the signal itself to set`,
    );
  }
}
