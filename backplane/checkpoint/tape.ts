// The encoding of a tape is part of the file's format, which docs/design/checkpoints.md states.
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import type { Ticks } from '../contract';

const CHUNK_BYTES = 1 << 18;
const LONGEST_ENTRY_BYTES = 64;

/** Signals below 0, for the entries of an engine's tape that are no changes. */
export const enum Mark {
  /** Its bytes are a call of the host. */
  Told = -1,
  /** From here on, the engine's next event is `value` ticks after this entry, at the delta `slope`. */
  NextEvent = -2,
  /** What follows in this instant came after `value` inputs. */
  Inputs = -3,
  /** As NextEvent, but of no instant: the engine was saved once time had come to here. */
  Saved = -4,
}

const LEAST_SIGNAL: number = Mark.Saved;

/** Packs entries, in the order of time, into compressed chunks. */
export class TapeWriter {
  private bytes = Buffer.allocUnsafe(CHUNK_BYTES + LONGEST_ENTRY_BYTES);
  private length = 0;
  private tick: Ticks = 0;

  constructor(private readonly send: (chunk: Buffer) => void) {}

  add(tick: Ticks, delta: number, signal: number, value: number, slope: number): void {
    if (this.length >= CHUNK_BYTES) this.flush();
    this.writeWhole(tick - this.tick);
    this.tick = tick;
    this.writeWhole(delta);
    this.writeWhole(signal - LEAST_SIGNAL);
    if (Object.is(value, value >>> 0) && Object.is(slope, 0)) return this.writeWhole(value + 1);
    this.writeWhole(0);
    this.length = this.bytes.writeDoubleLE(slope, this.bytes.writeDoubleLE(value, this.length));
  }

  addTold(tick: Ticks, delta: number, call: Buffer): void {
    this.add(tick, delta, Mark.Told, call.length, 0);
    if (this.length + call.length > this.bytes.length)
      this.bytes = Buffer.concat([this.bytes], this.length + call.length);
    this.length += call.copy(this.bytes, this.length);
  }

  flush(): void {
    if (this.length > 0) this.send(deflateRawSync(this.bytes.subarray(0, this.length), { level: 1 }));
    this.length = this.tick = 0;
  }

  private writeWhole(number: number): void {
    for (; number > 0x7f; number = Math.floor(number / 0x80)) this.bytes[this.length++] = 0x80 + (number % 0x80);
    this.bytes[this.length++] = number;
  }
}

/** Stands on one entry of a tape. */
export class TapeReader {
  /** Infinity at the end. */
  tick: Ticks = 0;
  delta = 0;
  signal = 0;
  value = 0;
  slope = 0;
  private bytes = Buffer.alloc(0);
  private at = 0;
  private nextChunk = 0;

  constructor(private readonly chunks: readonly Uint8Array[]) {
    this.next();
  }

  get told(): Buffer {
    return this.bytes.subarray(this.at - this.value, this.at);
  }

  next(): void {
    if (this.at === this.bytes.length) {
      if (this.nextChunk === this.chunks.length) return void (this.tick = Infinity);
      this.bytes = inflateRawSync(this.chunks[this.nextChunk++]);
      this.at = this.tick = 0;
    }
    this.tick += this.readWhole();
    this.delta = this.readWhole();
    this.signal = this.readWhole() + LEAST_SIGNAL;
    this.value = this.readWhole() - 1;
    this.slope = 0;
    if (this.value < 0) {
      this.value = this.bytes.readDoubleLE(this.at);
      this.slope = this.bytes.readDoubleLE(this.at + 8);
      this.at += 16;
    }
    if (this.signal === Mark.Told) this.at += this.value;
  }

  private readWhole(): number {
    let number = 0;
    for (let scale = 1; ; scale *= 0x80) {
      const byte = this.bytes[this.at++];
      number += scale * (byte & 0x7f);
      if (!(byte > 0x7f)) return number;
    }
  }
}
