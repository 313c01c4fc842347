import { Logic, LOGIC_LETTERS, logicOf, type Ticks } from '../contract';
import type { TraceSignal } from '../plan/types';
import { GrowingFile } from './growing-file';
import { declareSignals, type TraceVariable } from './vcd-writer-header';

const BUFFER_BYTES = 1 << 16;
/** Room for a line's time, number or code. */
const LINE_BYTES = 64;
const LETTER_CODES = Buffer.from(LOGIC_LETTERS);
const [NEWLINE, SPACE, HASH, LETTER_B, LETTER_R] = Buffer.from('\n #br');
const STEPS_PER_UNIT = { logic: 1, voltage: 1e9, current: 1e15 };
/** GTKWave cannot open a dump that has no variable. */
const PLACEHOLDER: TraceSignal = { name: 'no_probes', scope: [], kind: 'logic' };

/** Streams changes to a VCD file. The file has no date, so that equal runs give equal bytes. */
export class VcdWriter {
  readonly file: GrowingFile;
  /** Until it is written. */
  private header?: Buffer;
  private readonly buffer: Buffer;
  private length = 0;
  private readonly variables: readonly TraceVariable[];
  private readonly variableOfSignal: Int32Array;
  private readonly values: Float64Array;
  private readonly steps: Float64Array;
  /** The variables that changed in the current tick. */
  private readonly changed: Int32Array;
  private readonly hasChanged: Uint8Array;
  private changedCount = 0;
  private tick: Ticks = 0;
  private writtenTick: Ticks = -1;
  /** Where that tick starts in the buffer, or -1. */
  private tickStart = -1;

  constructor(path: string, signals: readonly TraceSignal[], femtosecondsPerTick: number) {
    if (signals.length === 0) signals = [PLACEHOLDER];
    const { header, variables } = declareSignals(signals, femtosecondsPerTick);
    this.variables = variables;
    this.variableOfSignal = new Int32Array(signals.length);
    variables.forEach((variable, index) =>
      variable.signals.forEach((signal) => (this.variableOfSignal[signal] = index)),
    );
    this.values = Float64Array.from(signals, ({ kind }) => (kind === 'logic' ? Logic.X : 0));
    this.steps = Float64Array.from(signals, ({ kind }) => STEPS_PER_UNIT[kind]);
    this.changed = new Int32Array(variables.length);
    this.hasChanged = new Uint8Array(variables.length);
    // Past BUFFER_BYTES there is room for the longest line, so the room is checked once a line.
    this.buffer = Buffer.allocUnsafe(BUFFER_BYTES + signals.length + 2 * LINE_BYTES);
    this.file = new GrowingFile(path);
    this.header = Buffer.from(header);
  }

  /** Makes the file readable before its first changes are written. */
  writeHeader(): void {
    const { header, file } = this;
    if (!header) return;
    this.header = undefined;
    file.write(header);
    file.mayEndAfter(0, 0);
  }

  /** Changes come in tick order. `value` is a Drive, volts or amperes. */
  change(tick: Ticks, signal: number, value: number): void {
    if (tick !== this.tick) {
      this.writeTick();
      this.tick = tick;
    }
    const variable = this.variableOfSignal[signal];
    // A voltage that repeats is kept: it marks the end of a flat stretch.
    if (!this.variables[variable].isReal) {
      value = logicOf(value);
      if (value === this.values[signal]) return;
    }
    this.values[signal] = value;
    if (this.hasChanged[variable]) return;
    this.hasChanged[variable] = 1;
    this.changed[this.changedCount++] = variable;
  }

  /** Ends the file at `endTick`. Later calls do nothing. */
  close(endTick: Ticks): void {
    try {
      this.writeTick();
      if (endTick > this.writtenTick) this.writeTime(endTick);
      this.flush();
    } finally {
      this.file.close();
    }
  }

  private writeTick(): void {
    if (this.writtenTick < 0) {
      this.writeTime(0);
      this.writeText('$dumpvars\n');
      for (const variable of this.variables) this.writeValue(variable);
      this.writeText('$end\n');
      this.hasChanged.fill(0);
    } else if (this.changedCount > 0) {
      this.writeTime(this.tick);
      for (let index = 0; index < this.changedCount; index++) {
        this.hasChanged[this.changed[index]] = 0;
        this.writeValue(this.variables[this.changed[index]]);
      }
    }
    this.changedCount = 0;
  }

  private writeTime(tick: Ticks): void {
    this.tickStart = this.length;
    this.buffer[this.length++] = HASH;
    this.writeText(String(tick));
    this.buffer[this.length++] = NEWLINE;
    this.writtenTick = tick;
  }

  private writeValue({ signals, isReal, code }: TraceVariable): void {
    const { buffer, values } = this;
    if (isReal) {
      buffer[this.length++] = LETTER_R;
      const steps = this.steps[signals[0]];
      this.writeText(String(Math.round(values[signals[0]] * steps) / steps));
      buffer[this.length++] = SPACE;
    } else if (signals.length === 1) {
      buffer[this.length++] = LETTER_CODES[values[signals[0]]];
    } else {
      let { length } = this;
      buffer[length++] = LETTER_B;
      for (let bit = 0; bit < signals.length; bit++) buffer[length++] = LETTER_CODES[values[signals[bit]]];
      buffer[length++] = SPACE;
      this.length = length;
    }
    this.writeText(code);
    buffer[this.length++] = NEWLINE;
    if (this.length >= BUFFER_BYTES) this.flush();
  }

  private writeText(ascii: string): void {
    const { buffer, length } = this;
    for (let index = 0; index < ascii.length; index++) buffer[length + index] = ascii.charCodeAt(index);
    this.length = length + ascii.length;
  }

  private flush(): void {
    const { file, length, tickStart } = this;
    [this.length, this.tickStart] = [0, -1];
    this.writeHeader();
    if (tickStart >= 0) file.mayEndAfter(tickStart, Math.max(0, this.writtenTick - 1));
    file.write(this.buffer.subarray(0, length));
  }
}
