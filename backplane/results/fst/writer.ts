import { Logic, type Ticks } from '../../contract';
import type { TraceSignal } from '../../plan/types';
import { GrowingFile } from '../growing-file';
import type { TraceVariable } from '../vcd-writer-header';
import { LETTER_CODES, WaveWriter } from '../wave-writer';
import { changesBlock, geometryBlock, headerBlock, hierarchyBlock } from './blocks';
import { Bytes } from './bytes';

/** The first blocks are small, so that a run that is killed early leaves something. Large ones compress better. */
const [FIRST_BLOCK_BYTES, LARGEST_BLOCK_BYTES, GROWTH] = [1 << 12, 1 << 24, 4];
/** A block is large enough to make room for the reports. */
const WRITES_GIVEN_BACK = 1;

/** Writes FST. The declarations come before the changes, and not after them as is usual, so the file is always whole. */
export class FstWriter extends WaveWriter {
  private readonly counts: Parameters<typeof headerBlock>[0];
  /** The last tick of each block written. */
  private readonly blockEnds: Ticks[] = [];
  private hasHeader = false;

  // The block that is being gathered.
  private blockBytes = 0;
  private frame: Buffer;
  private readonly times = new Bytes();
  private timeCount = 0;
  private lastTime: Ticks = 0;
  /** The changes as they came. Each starts with its variable and its length, in four bytes each. */
  private readonly changes = new Bytes();
  /** By variable: the place of its last change among the times, and the length of its chain. */
  private readonly lastPlaces: Int32Array;
  private readonly chainLengths: Int32Array;

  constructor(path: string, signals: readonly TraceSignal[], femtosecondsPerTick: number) {
    super(new GrowingFile(path, WRITES_GIVEN_BACK), signals);
    const variableCount = this.variables.length;
    this.counts = { variableCount, scopeCount: (this.declarations.length - variableCount) / 2, femtosecondsPerTick };
    this.lastPlaces = new Int32Array(variableCount);
    this.chainLengths = new Int32Array(variableCount);
    this.frame = this.presentValues();
  }

  writeHeader(): void {
    if (this.hasHeader) return;
    this.hasHeader = true;
    const blocks = [headerBlock(this.counts, 0, 0), geometryBlock(this.variables), hierarchyBlock(this.declarations)];
    this.file.write(Buffer.concat(blocks));
    // GTKWave cannot open a file that has no block of changes.
    const none = Buffer.alloc(0);
    const chains = this.variables.map(() => none);
    this.file.standIn(changesBlock({ from: 0, to: 0, frame: this.frame, chains, times: Buffer.of(0), timeCount: 1 }));
  }

  /** A block that ended here would make the bytes depend on the clock. */
  secure(): Ticks {
    return this.blockEnds.at(-1) ?? 0;
  }

  protected writeTick(tick: Ticks, changed: Int32Array, count: number): void {
    const { changes, lastPlaces } = this;
    const place = this.timeCount++;
    this.times.varint(tick - this.lastTime);
    this.lastTime = tick;
    for (let index = 0; index < count; index++) {
      const variable = changed[index];
      changes.reserve(8);
      const start = (changes.length += 8);
      this.writeChange(this.variables[variable], place - lastPlaces[variable]);
      lastPlaces[variable] = place;
      this.chainLengths[variable] += changes.length - start;
      changes.buffer.writeInt32LE(variable, start - 8);
      changes.buffer.writeInt32LE(changes.length - start, start - 4);
    }
    if (changes.length >= this.blockBytes) this.flush();
  }

  protected flush(): void {
    const { file, blockEnds, frame, timeCount, writtenTick: to } = this;
    if (timeCount === 0) return;
    const from = blockEnds.at(-1) ?? 0;
    const block = changesBlock({ from, to, frame, chains: this.sortChanges(), times: this.times.view(), timeCount });
    this.blockBytes = Math.min(Math.max(GROWTH * this.blockBytes, FIRST_BLOCK_BYTES), LARGEST_BLOCK_BYTES);
    this.frame = this.presentValues();
    this.changes.length = this.times.length = this.timeCount = this.lastTime = 0;
    this.lastPlaces.fill(0);
    this.chainLengths.fill(0);

    this.writeHeader();
    try {
      file.write(block);
      file.mayEndAfter(0, to);
      blockEnds.push(to);
    } finally {
      const kept = blockEnds.filter((end) => end <= file.wholeUntil);
      file.rewriteStart(headerBlock(this.counts, kept.at(-1) ?? 0, kept.length));
    }
  }

  /** `places` counts the times since its last change, and shares a number with the value or its form. */
  private writeChange({ signals, isReal }: TraceVariable, places: number): void {
    const { changes, values } = this;
    const first = values[signals[0]];
    if (isReal) changes.varint(2 * places + 1).real(first);
    else if (signals.length === 1)
      changes.varint(first < Logic.X ? 4 * places + 2 * first : 16 * places + 2 * (first - Logic.X) + 1);
    else if (signals.some((signal) => values[signal] >= Logic.X)) {
      changes.varint(2 * places + 1);
      for (const signal of signals) changes.byte(LETTER_CODES[values[signal]]);
    } else {
      changes.varint(2 * places);
      for (let bit = 0; bit < signals.length; bit++) {
        if (bit % 8 === 0) changes.byte(0);
        changes.buffer[changes.length - 1] |= values[signals[bit]] << (7 - (bit % 8));
      }
    }
  }

  private sortChanges(): Buffer[] {
    const { buffer, length } = this.changes;
    const sorted = Buffer.allocUnsafe(this.chainLengths.reduce((sum, bytes) => sum + bytes, 0));
    let total = 0;
    const ends = this.chainLengths.map((bytes) => (total += bytes) - bytes);
    for (let at = 0; at < length;) {
      const variable = buffer.readInt32LE(at);
      const end = at + 8 + buffer.readInt32LE(at + 4);
      for (at += 8; at < end; at++) sorted[ends[variable]++] = buffer[at];
    }
    return Array.from(ends, (end, variable) => sorted.subarray(end - this.chainLengths[variable], end));
  }

  private presentValues(): Buffer {
    const frame = new Bytes();
    for (const { isReal, signals } of this.variables) {
      if (isReal) frame.real(this.values[signals[0]]);
      else for (const signal of signals) frame.byte(LETTER_CODES[this.values[signal]]);
    }
    return frame.view();
  }
}
