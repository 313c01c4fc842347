import { Field, Logic, type Ticks } from '../../contract';
import type { TraceSignal } from '../../plan/types';

export const MOST_SIGNALS = 1024;
const CHUNK_CHANGES = 2048;
/** The chunks that are kept from the start of the run, and those that are kept for violations. */
const FIRST_CHUNKS = 24;
const VIOLATION_CHUNKS = 36;
/** A violation may be found some cycles after its edge. */
const RECENT_CHUNKS = 4;

/** Some changes in a row, with every signal's value before and after them. */
class Chunk {
  readonly ticks: Float64Array;
  readonly signals: Uint16Array;
  readonly values: Float32Array;
  length = 0;
  toTick: Ticks = Infinity;
  after?: Float32Array;

  constructor(
    readonly number: number,
    readonly fromTick: Ticks,
    readonly before: Float32Array,
    spare?: Chunk,
  ) {
    this.ticks = spare?.ticks ?? new Float64Array(CHUNK_CHANGES);
    this.signals = spare?.signals ?? new Uint16Array(CHUNK_CHANGES);
    this.values = spare?.values ?? new Float32Array(CHUNK_CHANGES);
  }
}

/** A time for which the page has every change. The arrays are in base 64. */
export interface Stretch {
  readonly fromTick: Ticks;
  readonly toTick: Ticks;
  readonly before: string;
  readonly after: string;
  readonly ticks: string;
  readonly signals: string;
  readonly values: string;
}

/** Keeps, in bounded memory, the probes' changes at the start of a run, around its first violations and at its end. */
export class WaveStore {
  changeCount = 0;
  private readonly signalCount: number;
  private readonly values: Float64Array;
  private readonly slopes: Float64Array;
  private readonly changeTicks: Float64Array;
  /** The last one is being filled. */
  private readonly recent: Chunk[];
  private readonly kept: Chunk[] = [];
  /** Dropped, with arrays to use again. */
  private readonly spares: Chunk[] = [];
  private readonly wanted = new Set<number>();

  constructor(traces: readonly TraceSignal[]) {
    this.signalCount = Math.min(traces.length, MOST_SIGNALS);
    this.values = Float64Array.from(traces.slice(0, MOST_SIGNALS), ({ kind }) => (kind === 'logic' ? Logic.X : 0));
    this.slopes = new Float64Array(this.signalCount);
    this.changeTicks = new Float64Array(this.signalCount);
    this.recent = [new Chunk(0, 0, this.valuesAt(0))];
  }

  /** `records` are as a ChangeQueue holds them. The violations of their time are told before the next call. */
  add(records: Float64Array): void {
    const { recent, signalCount, values, slopes, changeTicks } = this;
    this.retire(RECENT_CHUNKS);
    let chunk = recent[recent.length - 1];
    for (let at = 0; at < records.length; at += Field.Count) {
      const signal = records[at + Field.Signal] | 0;
      if (signal >= signalCount) continue;
      const tick = records[at + Field.Tick];
      if (chunk.length === CHUNK_CHANGES)
        recent.push((chunk = new Chunk(chunk.number + 1, tick, this.end(chunk, tick), this.spares.pop())));
      const entry = chunk.length++;
      chunk.ticks[entry] = changeTicks[signal] = tick;
      chunk.signals[entry] = signal;
      chunk.values[entry] = values[signal] = records[at + Field.Value];
      slopes[signal] = records[at + Field.Slope];
    }
    this.changeCount += records.length / Field.Count;
  }

  keepAround(tick: Ticks): void {
    if (this.wanted.size >= VIOLATION_CHUNKS) return;
    const { number } = this.recent.findLast(({ fromTick }) => fromTick <= tick) ?? this.recent[0];
    for (const near of [number - 1, number, number + 1]) if (near >= FIRST_CHUNKS) this.wanted.add(near);
  }

  /** Ends the store. */
  stretches(endTick: Ticks): Stretch[] {
    this.end(this.recent[this.recent.length - 1], endTick);
    this.retire(2);
    const runs: Chunk[][] = [];
    for (const chunk of [...this.kept, ...this.recent]) {
      const run = runs.at(-1);
      if (run?.at(-1)!.number === chunk.number - 1) run.push(chunk);
      else runs.push([chunk]);
    }
    return runs.map((run) => {
      const [first, last] = [run[0], run[run.length - 1]];
      const joined = (field: 'ticks' | 'signals' | 'values'): string =>
        base64(run.map((chunk) => chunk[field].subarray(0, chunk.length)));
      return {
        fromTick: first.fromTick,
        toTick: last.toTick,
        before: base64([first.before]),
        after: base64([last.after!]),
        ticks: joined('ticks'),
        signals: joined('signals'),
        values: joined('values'),
      };
    });
  }

  private retire(leaving: number): void {
    while (this.recent.length > leaving) {
      const chunk = this.recent.shift()!;
      if (chunk.number < FIRST_CHUNKS || this.wanted.has(chunk.number)) this.kept.push(chunk);
      else this.spares.push(chunk);
    }
  }

  private end(chunk: Chunk, tick: Ticks): Float32Array {
    chunk.toTick = tick;
    return (chunk.after = this.valuesAt(tick));
  }

  private valuesAt(tick: Ticks): Float32Array {
    const { values, slopes, changeTicks } = this;
    const now = new Float32Array(values.length);
    for (let signal = 0; signal < now.length; signal++)
      now[signal] = values[signal] + slopes[signal] * (tick - changeTicks[signal]);
    return now;
  }
}

function base64(arrays: readonly ArrayBufferView[]): string {
  const parts = arrays.map(({ buffer, byteOffset, byteLength }) => new Uint8Array(buffer, byteOffset, byteLength));
  return Buffer.concat(parts).toString('base64');
}
