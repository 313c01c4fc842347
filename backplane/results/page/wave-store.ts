import { toPicoseconds } from '../../../base/units';
import { Field, Logic, type Ticks } from '../../contract';
import type { TraceSignal } from '../../plan/types';
import { extentOf, type Violation } from '../../plan/violation';
import { Shortlist } from '../../processes/checks/shortlist';
import { Chunk, encode, type Stretch } from './chunks';
import { ROOM } from './room';

export type { Stretch };

const [LEAST_CHUNK_CHANGES, MOST_CHUNK_CHANGES] = [2048, 32_768];
/** Kept from the start of the run, besides the first values, and around violations. */
const [FIRST_CHANGES, VIOLATION_CHANGES] = [150_000, 400_000];
/** A violation may be found some cycles after its edge. */
const RECENT_CHUNKS = 6;
const USUAL_WINDOW_CHUNKS = 3;

/** Keeps, in bounded memory, the probes' changes at the start of a run, around its first and worst violations, and at its end. */
export class WaveStore {
  changeCount = 0;
  // By trace.
  readonly values: Float64Array;
  readonly changeTicks: Float64Array;
  /** When it first went from a known level to x. */
  readonly lapseTicks: Float64Array;

  private readonly slopes: Float64Array;
  private readonly isLogic: Uint8Array;
  private readonly analogTraces: readonly number[];
  private readonly chunkChanges: number;
  /** The last one is being filled. */
  private readonly recent: Chunk[] = [];
  private readonly firsts: Chunk[] = [];
  private firstRoom: number;
  private readonly windows: Shortlist<Chunk[]>;
  /** The windows that end with the chunk after the one being filled. */
  private waiting: Chunk[][] = [];
  /** Dropped, with arrays to use again. */
  private readonly spares: Chunk[] = [];

  constructor(
    traces: readonly TraceSignal[],
    private readonly femtosecondsPerTick: number,
  ) {
    this.isLogic = Uint8Array.from(traces, ({ kind }) => Number(kind === 'logic'));
    this.analogTraces = [...traces.keys()].filter((trace) => !this.isLogic[trace]);
    this.values = Float64Array.from(this.isLogic, (isLogic) => (isLogic ? Logic.X : 0));
    this.slopes = new Float64Array(traces.length);
    this.changeTicks = new Float64Array(traces.length);
    this.lapseTicks = new Float64Array(traces.length).fill(Infinity);
    this.chunkChanges = Math.max(LEAST_CHUNK_CHANGES, Math.min(MOST_CHUNK_CHANGES, traces.length));
    this.firstRoom = FIRST_CHANGES + traces.length;
    const windowCount = Math.ceil(VIOLATION_CHANGES / this.chunkChanges / USUAL_WINDOW_CHUNKS / 2);
    this.windows = new Shortlist(windowCount, windowCount);
    this.open(0, 0, this.valuesAt(0));
  }

  /** `records` are as a ChangeQueue holds them. The violations of their time are told before the next call. */
  add(records: Float64Array): void {
    const { recent, values, slopes, changeTicks, lapseTicks, isLogic, chunkChanges } = this;
    while (recent.length > RECENT_CHUNKS) {
      const old = recent.shift()!;
      if (!old.isWanted) this.spares.push(old);
    }
    let chunk = recent[recent.length - 1];
    for (let at = 0; at < records.length; at += Field.Count) {
      const trace = records[at + Field.Signal] | 0;
      const tick = records[at + Field.Tick];
      const value = records[at + Field.Value];
      if (chunk.length >= chunkChanges && tick > chunk.ticks[chunk.length - 1])
        chunk = this.open(chunk.number + 1, tick, this.close(chunk, tick - 1));
      if (value === Logic.X && isLogic[trace] && tick < lapseTicks[trace] && values[trace] < Logic.X)
        lapseTicks[trace] = tick;
      const entry = chunk.length++;
      chunk.ticks[entry] = changeTicks[trace] = tick;
      chunk.traces[entry] = trace;
      chunk.values[entry] = values[trace] = value;
      slopes[trace] = records[at + Field.Slope];
    }
    this.changeCount += records.length / Field.Count;
  }

  keepAround(violation: Violation, isWaived: boolean): void {
    this.windows.offer(violation, isWaived, () => {
      const { recent } = this;
      const [first, last] = extentOf(violation).map((timePs) =>
        recent.findLastIndex(({ fromTick }) => toPicoseconds(fromTick, this.femtosecondsPerTick) <= timePs),
      );
      const window = recent.slice(Math.max(0, first - 1), last + 2).slice(-RECENT_CHUNKS);
      for (const chunk of window) chunk.isWanted = true;
      if (last === recent.length - 1) this.waiting.push(window);
      return window;
    });
  }

  /** Ends the store. `kept` are the traces that the page has, in its order. */
  stretches(endTick: Ticks, kept: readonly number[]): Stretch[] {
    const { recent, isLogic } = this;
    this.close(recent[recent.length - 1], endTick);
    const [worst = [], ...others] = this.windows.items;
    const wishes = [worst, this.firsts.slice(0, 2), recent.slice(-2), ...others, ...this.firsts.map((one) => [one])];
    for (let count = wishes.length; count > 0; count = Math.floor(count * 0.7)) {
      const stretches = runsOf(wishes.slice(0, count).flat()).map((run) => encode(run, kept, isLogic));
      if (stretches.reduce((sum, { bytes }) => sum + bytes.length, 0) <= ROOM.probeChanges) return stretches;
    }
    return [];
  }

  private open(number: number, fromTick: Ticks, before: Float32Array): Chunk {
    // A chunk ends with a whole tick, in which every trace may change.
    const chunk = new Chunk(number, fromTick, before, this.chunkChanges + this.values.length, this.spares.pop());
    this.recent.push(chunk);
    if (this.firstRoom > 0) this.firsts.push(chunk);
    chunk.isWanted = this.firstRoom > 0 || this.waiting.length > 0;
    for (const window of this.waiting) window.push(chunk);
    this.waiting = [];
    return chunk;
  }

  private close(chunk: Chunk, lastTick: Ticks): Float32Array {
    this.firstRoom -= chunk.length;
    chunk.toTick = lastTick;
    return (chunk.after = this.valuesAt(lastTick));
  }

  private valuesAt(tick: Ticks): Float32Array {
    const { values, slopes, changeTicks } = this;
    const now = new Float32Array(values);
    for (const trace of this.analogTraces) now[trace] = values[trace] + slopes[trace] * (tick - changeTicks[trace]);
    return now;
  }
}

/** Those that follow one another, together. */
function runsOf(chunks: readonly Chunk[]): Chunk[][] {
  const runs: Chunk[][] = [];
  for (const chunk of [...new Set(chunks)].sort((one, other) => one.number - other.number)) {
    const run = runs.at(-1);
    if (run?.at(-1)!.number === chunk.number - 1) run.push(chunk);
    else runs.push([chunk]);
  }
  return runs;
}
