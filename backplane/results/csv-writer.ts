import { toPicoseconds } from '../../base/units';
import { Field, type Ticks } from '../contract';
import type { TraceSignal } from '../plan/types';
import { GrowingFile } from './growing-file';
import { CSV_TIME_HEADING } from './output-paths';
import { traceName } from './vcd-writer-header';

/** A row has a cell for each voltage and a corner of any makes a row, so a table grows as the square of their number. */
const MOST_COLUMNS = 32;
const BUFFER_BYTES = 1 << 16;
const CELL_BYTES = 32;
const MICROVOLTS_PER_VOLT = 1e6;
const CURRENT_DIGITS = 6;
const [NEWLINE, COMMA, MINUS, POINT, ZERO] = Buffer.from('\n,-.0');

/** Streams the probed voltages and currents to a CSV file: a column for each or, if they are many, a row for each corner. */
export class CsvWriter {
  readonly file: GrowingFile;
  private readonly buffer: Buffer;
  private length = 0;
  private readonly names: readonly Buffer[];
  private readonly isTable: boolean;
  private readonly isCurrent: readonly boolean[];
  /** -1 for logic. */
  private readonly columnOfTrace: Int32Array;
  private readonly volts: Float64Array;
  private readonly slopes: Float64Array;
  private readonly cornerTicks: Float64Array;
  /** The tick of the latest corner. */
  private tick: Ticks = 0;

  constructor(
    path: string,
    traces: readonly TraceSignal[],
    private readonly femtosecondsPerTick: number,
  ) {
    const names: string[] = [];
    this.columnOfTrace = Int32Array.from(traces, (trace) =>
      trace.kind !== 'logic' ? names.push(quoted(traceName(trace))) - 1 : -1,
    );
    this.names = names.map((name) => Buffer.from(name));
    this.isCurrent = traces.flatMap(({ kind }) => (kind === 'logic' ? [] : kind === 'current'));
    this.isTable = names.length <= MOST_COLUMNS;
    [this.volts, this.slopes, this.cornerTicks] = [0, 1, 2].map(() => new Float64Array(names.length));
    const longestRow = this.names.reduce((sum, name) => sum + name.length + CELL_BYTES, CELL_BYTES);
    this.buffer = Buffer.allocUnsafe(BUFFER_BYTES + longestRow);
    this.file = new GrowingFile(path);
    this.length = this.buffer.write(`${CSV_TIME_HEADING}${this.isTable ? names.join() : 'signal,volts'}\n`);
  }

  /** `records` are as a ChangeQueue holds them. */
  add(records: Float64Array): void {
    for (let at = 0; at < records.length; at += Field.Count) {
      const column = this.columnOfTrace[records[at + Field.Signal]];
      if (column < 0) continue;
      const tick = records[at + Field.Tick];
      if (this.isTable && tick !== this.tick) this.writeRow(this.tick);
      this.cornerTicks[column] = this.tick = tick;
      this.volts[column] = records[at + Field.Value];
      this.slopes[column] = records[at + Field.Slope];
      if (!this.isTable) this.writeCorner(column);
    }
  }

  /** As that of a WaveWriter. A table lacks the row of the latest corner, which may yet be its last. */
  secure(tick: Ticks): Ticks {
    this.flush();
    return tick;
  }

  close(endTick: Ticks): void {
    if (this.isTable) this.writeRow(this.tick);
    if (this.isTable && endTick > this.tick) this.writeRow(endTick);
    this.flush();
    this.file.close();
  }

  private writeRow(tick: Ticks): void {
    const { volts, slopes, cornerTicks } = this;
    this.writeNumber(toPicoseconds(tick, this.femtosecondsPerTick));
    for (let column = 0; column < volts.length; column++)
      this.writeCell(column, volts[column] + slopes[column] * (tick - cornerTicks[column]));
    this.endRow();
  }

  private writeCorner(column: number): void {
    this.writeNumber(toPicoseconds(this.tick, this.femtosecondsPerTick));
    this.buffer[this.length++] = COMMA;
    this.length += this.names[column].copy(this.buffer, this.length);
    this.writeCell(column, this.volts[column]);
    this.endRow();
  }

  private endRow(): void {
    this.buffer[this.length++] = NEWLINE;
    if (this.length >= BUFFER_BYTES) this.flush();
  }

  private writeCell(column: number, value: number): void {
    if (!this.isCurrent[column]) return this.writeVolts(value);
    this.buffer[this.length++] = COMMA;
    this.writeNumber(Number(value.toPrecision(CURRENT_DIGITS)));
  }

  /** To a microvolt, digit by digit: turning fractions into strings would take longer than simulating them. */
  private writeVolts(volts: number): void {
    const { buffer } = this;
    const microvolts = Math.round(Math.abs(volts) * MICROVOLTS_PER_VOLT);
    buffer[this.length++] = COMMA;
    if (volts < 0 && microvolts > 0) buffer[this.length++] = MINUS;
    const whole = Math.floor(microvolts / MICROVOLTS_PER_VOLT);
    if (whole < 10) buffer[this.length++] = ZERO + whole;
    else this.writeNumber(whole);
    let rest = (microvolts - whole * MICROVOLTS_PER_VOLT) | 0;
    if (rest > 0) buffer[this.length++] = POINT;
    for (let place = MICROVOLTS_PER_VOLT / 10; rest > 0 && place > 0; place = (place / 10) | 0) {
      const digit = (rest / place) | 0;
      buffer[this.length++] = ZERO + digit;
      rest -= digit * place;
    }
  }

  private writeNumber(number: number): void {
    const text = String(number);
    for (let index = 0; index < text.length; index++) this.buffer[this.length++] = text.charCodeAt(index);
  }

  private flush(): void {
    const { length } = this;
    this.length = 0;
    this.file.mayEndAfter(length, Math.max(0, this.tick - 1));
    this.file.write(this.buffer.subarray(0, length));
  }
}

/** As in RFC 4180. Every name starts with `v(` or `i(`, so no spreadsheet takes one for a formula. */
function quoted(name: string): string {
  return /[",;\s]/.test(name) ? `"${name.replaceAll('"', '""')}"` : name;
}
