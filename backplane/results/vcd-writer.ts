import type { Ticks } from '../contract';
import type { TraceSignal } from '../plan/types';
import { GrowingFile } from './growing-file';
import { type TraceVariable, vcdHeader } from './vcd-writer-header';
import { LETTER_CODES, WaveWriter } from './wave-writer';

const BUFFER_BYTES = 1 << 16;
/** Room for a line's time, number or code. */
const LINE_BYTES = 64;
const [NEWLINE, SPACE, HASH, LETTER_B, LETTER_R] = Buffer.from('\n #br');

export class VcdWriter extends WaveWriter {
  /** Until it is written. */
  private header?: Buffer;
  private readonly buffer: Buffer;
  private length = 0;
  /** Where the latest tick starts in the buffer, or -1. */
  private tickStart = -1;

  constructor(path: string, signals: readonly TraceSignal[], femtosecondsPerTick: number) {
    super(new GrowingFile(path), signals);
    // Past BUFFER_BYTES there is room for the longest line, so the room is checked once a line.
    this.buffer = Buffer.allocUnsafe(BUFFER_BYTES + signals.length + 2 * LINE_BYTES);
    this.header = Buffer.from(vcdHeader(this.declarations, femtosecondsPerTick));
  }

  writeHeader(): void {
    const { header, file } = this;
    if (!header) return;
    this.header = undefined;
    file.write(header);
    file.mayEndAfter(0, 0);
  }

  secure(tick: Ticks): Ticks {
    this.closeTick();
    this.flush();
    return tick;
  }

  protected writeTick(tick: Ticks, changed: Int32Array, count: number): void {
    this.tickStart = this.length;
    this.buffer[this.length++] = HASH;
    this.writeText(String(tick));
    this.buffer[this.length++] = NEWLINE;
    if (tick === 0) this.writeText('$dumpvars\n');
    for (let index = 0; index < count; index++) this.writeValue(this.variables[changed[index]]);
    if (tick === 0) this.writeText('$end\n');
  }

  private writeValue({ signals, isReal, code }: TraceVariable): void {
    const { buffer, values } = this;
    if (isReal) {
      buffer[this.length++] = LETTER_R;
      this.writeText(String(values[signals[0]]));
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

  protected flush(): void {
    const { file, length, tickStart } = this;
    [this.length, this.tickStart] = [0, -1];
    this.writeHeader();
    if (tickStart >= 0) file.mayEndAfter(tickStart, Math.max(0, this.writtenTick - 1));
    file.write(this.buffer.subarray(0, length));
  }
}
