import type { Ticks } from '../../contract';

/** The changes of some whole ticks in a row, with every trace's value in the tick before them and in the last. */
export class Chunk {
  readonly ticks: Float64Array;
  readonly traces: Int32Array;
  readonly values: Float32Array;
  length = 0;
  toTick: Ticks = Infinity;
  after?: Float32Array;
  /** Its arrays may be needed at the end. */
  isWanted = false;

  constructor(
    readonly number: number,
    readonly fromTick: Ticks,
    readonly before: Float32Array,
    capacity: number,
    spare?: Chunk,
  ) {
    this.ticks = spare?.ticks ?? new Float64Array(capacity);
    this.traces = spare?.traces ?? new Int32Array(capacity);
    this.values = spare?.values ?? new Float32Array(capacity);
  }
}

/**
 * A time for which the page has every change. Its bytes, in base 64, are whole numbers of seven bits a byte, the lowest
 * first, and floats of four bytes. They hold:
 *
 * 1. Each signal's value at `fromTick`: a level, or a float.
 * 2. The changes. A 0 is followed by the ticks that pass. Any other number is `4 * (signal + 1) + level`, and is followed
 *    by a float if the signal is analog. Each analog signal has a change at `toTick`.
 */
export interface Stretch {
  readonly fromTick: Ticks;
  readonly toTick: Ticks;
  readonly bytes: string;
}

/** The most that a change takes, with its time. */
const CHANGE_BYTES = 18;

/** `kept` has the trace of each of the page's signals. */
export function encode(run: readonly Chunk[], kept: readonly number[], isLogic: Uint8Array): Stretch {
  const [first, last] = [run[0], run[run.length - 1]];
  const bytes = Buffer.allocUnsafe(CHANGE_BYTES * run.reduce((sum, { length }) => sum + length, 2 * kept.length));
  const signals = new Int32Array(isLogic.length).fill(-1);
  const fromTick = Math.max(0, first.fromTick - 1);
  let [end, now] = [0, fromTick];
  const write = (number: number): void => {
    for (; number >= 128; number = Math.floor(number / 128)) bytes[end++] = 128 + (number % 128);
    bytes[end++] = number;
  };
  const change = (tick: Ticks, trace: number, value: number): void => {
    if (signals[trace] < 0) return;
    if (tick > now) {
      write(0);
      write(tick - now);
      now = tick;
    }
    write(4 * (signals[trace] + 1) + (isLogic[trace] ? value : 0));
    if (!isLogic[trace]) end = bytes.writeFloatLE(value, end);
  };
  kept.forEach((trace, signal) => {
    signals[trace] = signal;
    if (isLogic[trace]) write(first.before[trace]);
    else end = bytes.writeFloatLE(first.before[trace], end);
  });
  for (const { ticks, traces, values, length } of run)
    for (let entry = 0; entry < length; entry++) change(ticks[entry], traces[entry], values[entry]);
  for (const trace of kept) if (!isLogic[trace]) change(last.toTick, trace, last.after![trace]);
  return { fromTick, toTick: last.toTick, bytes: bytes.toString('base64', 0, end) };
}
