import type { Ticks } from '../../../backplane/contract';
import { Heap } from '../../../base/heap';
import { BitSet } from './bit-set';

const MAX_SLOTS = 1 << 16;

/** A slot's events lie in a chain of blocks. The first word of a block is the end of the one before, or NO_EVENTS. */
const enum Block {
  Size = 32,
  Mask = Size - 1,
}
const NO_EVENTS = 0;

/** Integer events by time: a timing wheel with a slot for each near tick, and a heap for what lies beyond it. */
export class Wheel {
  /** Infinity when there are no events. */
  earliest: Ticks = Infinity;
  /** The events that `take` found, the last scheduled first. */
  due = new Int32Array(Block.Size);

  private now: Ticks = 0;
  private cursor = 0;
  private readonly mask: number;
  /** Where in `pool` each slot's events end. */
  private readonly ends: Int32Array;
  private readonly occupied: BitSet;
  private pool = new Int32Array(Block.Size);
  private readonly freeBlocks = [0];
  private readonly far = new Heap();

  constructor(longestDelay: Ticks) {
    let slots = 32;
    while (slots <= longestDelay && slots < MAX_SLOTS) slots *= 2;
    this.mask = slots - 1;
    this.ends = new Int32Array(slots);
    this.occupied = new BitSet(slots);
  }

  /** Moves to a time no later than the earliest event. */
  advanceTo(tick: Ticks): void {
    const elapsed = tick - this.now;
    if (elapsed <= this.mask) this.cursor = (this.cursor + elapsed) & this.mask;
    this.now = tick;
  }

  /** `delay` is at least one tick. */
  schedule(delay: Ticks, event: number): void {
    if (delay > this.mask) return this.scheduleFar(this.now + delay, event);
    const slot = (this.cursor + delay) & this.mask;
    let end = this.ends[slot];
    if ((end & Block.Mask) === 0) end = this.addBlock(slot, this.now + delay);
    this.pool[end] = event;
    this.ends[slot] = end + 1;
  }

  /** Schedules the first `count` of `events`, each for `ticks[event]`. Neighbours often share a tick. */
  scheduleAll(events: Int32Array, count: number, ticks: Float64Array): void {
    for (let index = 0; index < count;) {
      const tick = ticks[events[index]];
      const delay = tick - this.now;
      this.schedule(delay, events[index++]);
      if (delay > this.mask) continue;
      const { pool, ends } = this;
      const slot = (this.cursor + delay) & this.mask;
      let end = ends[slot];
      for (; index < count && (end & Block.Mask) !== 0; index++) {
        const event = events[index];
        if (ticks[event] !== tick) break;
        pool[end++] = event;
      }
      ends[slot] = end;
    }
  }

  /** Moves the events of the present tick into `due`, and returns their number. */
  take(): number {
    const { cursor, far, now } = this;
    let count = this.takeNear();
    this.ends[cursor] = NO_EVENTS;
    this.occupied.delete(cursor);
    if (far.leastKey === now) count = this.takeFar(count);

    let slot = this.occupied.next(cursor);
    if (slot < 0) slot = this.occupied.next(0);
    this.earliest = Math.min(far.leastKey, slot < 0 ? Infinity : now + ((slot - cursor) & this.mask));
    return count;
  }

  private takeNear(): number {
    const { pool, due } = this;
    let count = 0;
    for (let end = this.ends[this.cursor]; end !== NO_EVENTS;) {
      const block = (end - 1) & ~Block.Mask;
      for (let word = end - 1; word > block; word--) due[count++] = pool[word];
      this.freeBlocks.push(block);
      end = pool[block];
    }
    return count;
  }

  /** Far events were scheduled before any near event of the same tick. */
  private takeFar(nearCount: number): number {
    let count = nearCount;
    while (this.far.leastKey === this.now) {
      if (count === this.due.length) this.due = enlarged(this.due, 2 * count);
      this.due[count++] = this.far.pop();
    }
    if (count > nearCount + 1) this.due.subarray(nearCount, count).reverse();
    return count;
  }

  private scheduleFar(tick: Ticks, event: number): void {
    this.far.push(tick, event);
    if (tick < this.earliest) this.earliest = tick;
  }

  /** Returns where the slot's next event goes. */
  private addBlock(slot: number, tick: Ticks): number {
    if (this.freeBlocks.length === 0) this.grow();
    const block = this.freeBlocks.pop() as number;
    this.pool[block] = this.ends[slot];
    this.occupied.add(slot);
    if (tick < this.earliest) this.earliest = tick;
    return block + 1;
  }

  private grow(): void {
    const size = this.pool.length;
    this.pool = enlarged(this.pool, 2 * size);
    for (let block = size; block < 2 * size; block += Block.Size) this.freeBlocks.push(block);
    if (this.due.length < 2 * size) this.due = new Int32Array(2 * size);
  }
}

export function enlarged(array: Int32Array, length: number): Int32Array<ArrayBuffer> {
  const larger = new Int32Array(length);
  larger.set(array);
  return larger;
}
