import { availableParallelism } from 'node:os';
import type { Transport } from './transport';

/** Counters stand a cache line apart, so that two cores never fight over one. */
const LINE_WORDS = 16;
const MOST_SPINS = 20_000;
const LEAST_SPINS = 200;
const NOTHING_HEARD = -1;
/** Bells count within this mask, and so never equal NOTHING_HEARD. */
const BELL_MASK = 0x3fffffff;

export interface SharedMemory {
  readonly size: number;
  readonly counters: Int32Array;
  readonly rings: Float64Array;
}

export function createSharedMemory(size: number): SharedMemory {
  const ringDoubles = size <= 8 ? 1 << 16 : 1 << 13;
  return {
    size,
    counters: new Int32Array(new SharedArrayBuffer(4 * LINE_WORDS * (1 + size + 2 * size * size))),
    rings: new Float64Array(new SharedArrayBuffer(8 * ringDoubles * size * size)),
  };
}

/** A ring from each worker thread to each other, and for each a bell that rings on news. */
export class SharedMemoryTransport implements Transport {
  readonly size: number;
  readonly readLimit: number;
  private readonly counters: Int32Array;
  private readonly rings: Float64Array;
  /** Spinning answers in under a microsecond, but with too few cores it starves the thread that is waited for. */
  private spins: number;
  private heard = NOTHING_HEARD;

  constructor(
    memory: SharedMemory,
    readonly self: number,
  ) {
    ({ size: this.size, counters: this.counters, rings: this.rings } = memory);
    this.readLimit = this.rings.length / this.size ** 2;
    this.spins = this.size <= availableParallelism() ? MOST_SPINS : 0;
  }

  get isStopped(): boolean {
    return Atomics.load(this.counters, 0) !== 0;
  }

  /** Tells every worker to end. */
  stop(): void {
    Atomics.store(this.counters, 0, 1);
    for (let worker = 0; worker < this.size; worker++) this.ring(worker);
  }

  write(peer: number, data: Float64Array, from: number, to: number): number {
    const { counters, rings, readLimit } = this;
    const ring = this.self * this.size + peer;
    const written = Atomics.load(counters, this.writtenAt(ring));
    const unread = (written - Atomics.load(counters, this.readAt(ring))) | 0;
    const count = Math.min(to - from, readLimit - unread);
    if (count === 0) return 0;
    const base = ring * readLimit;
    for (let word = 0; word < count; word++) rings[base + ((written + word) & (readLimit - 1))] = data[from + word];
    Atomics.store(counters, this.writtenAt(ring), written + count);
    this.ring(peer);
    return count;
  }

  read(peer: number, into: Float64Array, at: number): number {
    const { counters, rings, readLimit } = this;
    const ring = peer * this.size + this.self;
    const read = Atomics.load(counters, this.readAt(ring));
    const count = (Atomics.load(counters, this.writtenAt(ring)) - read) | 0;
    if (count === 0) return 0;
    const base = ring * readLimit;
    for (let word = 0; word < count; word++) into[at + word] = rings[base + ((read + word) & (readLimit - 1))];
    Atomics.store(counters, this.readAt(ring), read + count);
    const wasFull = ((Atomics.load(counters, this.writtenAt(ring)) - read) | 0) >= readLimit;
    if (wasFull) this.ring(peer);
    return count;
  }

  takeNews(): boolean {
    const bell = this.bellOf(this.self);
    if (bell === this.heard) return false;
    this.heard = bell;
    return true;
  }

  wait(milliseconds: number): void {
    const { counters, self, heard } = this;
    if (this.spins > 0 && this.spin()) return;
    const bellAt = this.bellAt(self);
    Atomics.store(counters, bellAt + 1, heard + 1);
    const rung = Atomics.load(counters, bellAt);
    if ((rung & BELL_MASK) === heard) Atomics.wait(counters, bellAt, rung, milliseconds);
    Atomics.store(counters, bellAt + 1, 0);
  }

  /** Whether every other worker sleeps, and no worker has news to wake to. For a caller that has nothing to do. */
  isAllAsleep(): boolean {
    const snapshot = (): number[] => Array.from({ length: this.size }, (_, worker) => this.bellOf(worker));
    const bells = snapshot();
    const sleepsOn = (worker: number): number =>
      worker === this.self ? this.heard : Atomics.load(this.counters, this.bellAt(worker) + 1) - 1;
    return (
      bells.every((bell, worker) => sleepsOn(worker) === bell) &&
      snapshot().every((bell, worker) => bell === bells[worker])
    );
  }

  /** Spins less after each failure, since other programs may have taken the cores. */
  private spin(): boolean {
    let left = this.spins;
    while (left > 0 && this.bellOf(this.self) === this.heard) left--;
    this.spins = left > 0 ? MOST_SPINS : Math.max(LEAST_SPINS, this.spins >> 1);
    return left > 0;
  }

  private ring(worker: number): void {
    const bellAt = this.bellAt(worker);
    Atomics.add(this.counters, bellAt, 1);
    if (Atomics.load(this.counters, bellAt + 1) !== 0) Atomics.notify(this.counters, bellAt);
  }

  private bellOf(worker: number): number {
    return Atomics.load(this.counters, this.bellAt(worker)) & BELL_MASK;
  }

  /** The word after a bell is 0 while its worker is awake, and else one more than the count that it sleeps on. */
  private bellAt(worker: number): number {
    return LINE_WORDS * (1 + worker);
  }

  private writtenAt(ring: number): number {
    return LINE_WORDS * (1 + this.size + 2 * ring);
  }

  private readAt(ring: number): number {
    return this.writtenAt(ring) + LINE_WORDS;
  }
}
