import type { Ticks } from './time';

/** The fields of a change, in the order in which they are stored and sent. */
export const enum Field {
  Tick,
  Delta,
  Signal,
  Value,
  Slope,
  Count,
}

/** A queue that is never empty slides back to its start now and then, which a short one would have to do too often. */
const LEAST_SLIDING_WORDS = 256 * Field.Count;

/** A first-in, first-out queue of changes in one typed array. The getters read the oldest change. */
export class ChangeQueue {
  /** The instant of the oldest change, which is asked for far more often than it moves. Infinity when there is none. */
  tick: Ticks = Infinity;
  delta = 0;
  private records = new Float64Array(16 * Field.Count);
  private head = 0;
  private tail = 0;

  get length(): number {
    return (this.tail - this.head) / Field.Count;
  }

  get isEmpty(): boolean {
    return this.head === this.tail;
  }

  get signal(): number {
    return this.records[this.head + Field.Signal] | 0;
  }

  get value(): number {
    return this.records[this.head + Field.Value];
  }

  get slope(): number {
    return this.records[this.head + Field.Slope];
  }

  push(tick: Ticks, delta: number, signal: number, value: number, slope: number): void {
    if (this.tail === this.records.length) this.makeRoom();
    const { records, tail } = this;
    if (tail === this.head) {
      this.tick = tick;
      this.delta = delta;
    }
    records[tail + Field.Tick] = tick;
    records[tail + Field.Delta] = delta;
    records[tail + Field.Signal] = signal;
    records[tail + Field.Value] = value;
    records[tail + Field.Slope] = slope;
    this.tail = tail + Field.Count;
  }

  /** Adds the records in `words[from..to)`. */
  pushAll(words: Float64Array, from: number, to: number): void {
    for (let at = from; at < to; at += Field.Count) {
      this.push(
        words[at],
        words[at + Field.Delta],
        words[at + Field.Signal],
        words[at + Field.Value],
        words[at + Field.Slope],
      );
    }
  }

  /** Drops the oldest change. */
  shift(): void {
    this.head += Field.Count;
    if (this.head === this.tail) return this.clear();
    this.tick = this.records[this.head + Field.Tick];
    this.delta = this.records[this.head + Field.Delta] | 0;
  }

  clear(): void {
    this.head = this.tail = this.delta = 0;
    this.tick = Infinity;
  }

  /** All the queued records, valid until the next push. */
  view(): Float64Array {
    return this.records.subarray(this.head, this.tail);
  }

  private makeRoom(): void {
    const { records, head, tail } = this;
    if (4 * (tail - head) > records.length || records.length < LEAST_SLIDING_WORDS) {
      this.records = new Float64Array(2 * records.length);
    }
    this.records.set(records.subarray(head, tail));
    this.head = 0;
    this.tail = tail - head;
  }
}
