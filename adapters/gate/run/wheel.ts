import type { Ticks } from '../../../backplane/contract';
import { Heap } from '../heap';
import { BitSet } from './bit-set';

const MAX_SLOTS = 1 << 16;
const END = 0;

/** Integer events by time: a timing wheel with a slot for each near tick, and a heap for what lies beyond it. */
export class Wheel {
  /** Infinity when there are no events. */
  earliest: Ticks = Infinity;
  /** The events that `take` found, the last scheduled first. */
  due = new Int32Array(64);

  private now: Ticks = 0;
  private cursor = 0;
  private readonly mask: number;
  /** The newest entry of each slot's list. */
  private readonly heads: Int32Array;
  private readonly occupied: BitSet;
  /** Pairs of an event and the next entry. The first pair is not used. */
  private entries = new Int32Array(2);
  private free = END;
  private readonly far = new Heap();

  constructor(longestDelay: Ticks) {
    let slots = 32;
    while (slots <= longestDelay && slots < MAX_SLOTS) slots *= 2;
    this.mask = slots - 1;
    this.heads = new Int32Array(slots);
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
    const head = this.heads[slot];
    if (head === END) this.occupy(slot, this.now + delay);
    if (this.free === END) this.grow();
    const { entries, free } = this;
    this.free = entries[free + 1];
    entries[free] = event;
    entries[free + 1] = head;
    this.heads[slot] = free;
  }

  /** Moves the events of the present tick into `due`, and returns their number. */
  take(): number {
    const { entries, cursor, due, far, now } = this;
    const head = this.heads[cursor];
    let count = 0;
    if (head !== END) {
      let last = head;
      for (let entry = head; entry !== END; entry = entries[entry + 1]) due[count++] = entries[(last = entry)];
      entries[last + 1] = this.free;
      this.free = head;
      this.heads[cursor] = END;
      this.occupied.delete(cursor);
    }
    if (far.leastKey === now) count = this.takeFar(count);

    let slot = this.occupied.next(cursor);
    if (slot < 0) slot = this.occupied.next(0);
    this.earliest = Math.min(far.leastKey, slot < 0 ? Infinity : now + ((slot - cursor) & this.mask));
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

  private occupy(slot: number, tick: Ticks): void {
    this.occupied.add(slot);
    if (tick < this.earliest) this.earliest = tick;
  }

  private grow(): void {
    const used = this.entries.length;
    this.entries = enlarged(this.entries, 2 * used);
    for (let entry = used; entry < 2 * used - 2; entry += 2) this.entries[entry + 1] = entry + 2;
    this.free = used;
    if (this.due.length < used) this.due = enlarged(this.due, used);
  }
}

export function enlarged(array: Int32Array, length: number): Int32Array<ArrayBuffer> {
  const larger = new Int32Array(length);
  larger.set(array);
  return larger;
}
