import type { Ticks } from '../../backplane/contract';
import { SlotHeap } from './slot-heap';

export const NO_EVENT = -1;
const WHEEL_TICKS = 1 << 13;
const WORD_MASK = WHEEL_TICKS / 32 - 1;
/** In place of a bucket. */
const IN_HEAP = -1;
const NOT_QUEUED = -2;

const enum Link {
  Bucket,
  Next,
  Previous,
  Size,
}

/**
 * Events by time, one at most for each numbered slot. Near ones lie on a timing wheel with a bucket for each tick,
 * and far ones in a heap.
 */
export class EventQueue {
  private readonly firstInBucket = new Int32Array(WHEEL_TICKS).fill(NO_EVENT);
  /** A bit for each bucket that is not empty. */
  private readonly occupied = new Int32Array(WORD_MASK + 1);
  private readonly links: Int32Array;
  private readonly far: SlotHeap;
  private nearCount = 0;
  private now: Ticks = 0;
  private bucketOfNow = 0;

  constructor(slotCount: number) {
    this.links = new Int32Array(slotCount * Link.Size).fill(NOT_QUEUED);
    this.far = new SlotHeap(slotCount);
  }

  /** Infinity when the queue is empty. */
  get firstTime(): Ticks {
    const farTime = this.far.firstTime;
    if (this.nearCount === 0) return farTime;
    const { occupied, bucketOfNow } = this;
    let word = bucketOfNow >> 5;
    let bits = occupied[word] & (-1 << bucketOfNow);
    while (bits === 0) bits = occupied[(word = (word + 1) & WORD_MASK)];
    const nearTime = this.now + this.ticksUntil((word << 5) + 31 - Math.clz32(bits & -bits));
    return nearTime < farTime ? nearTime : farTime;
  }

  /** Moves to a time no later than the first event. */
  moveTo(tick: Ticks): void {
    // An empty wheel may stand anywhere, and on any other the step is less than one turn.
    if (this.nearCount > 0) this.bucketOfNow = (this.bucketOfNow + ((tick - this.now) | 0)) & (WHEEL_TICKS - 1);
    this.now = tick;
  }

  /** Takes out one of the events of the present tick, and returns its slot, or NO_EVENT. */
  takeDue(): number {
    let slot = this.firstInBucket[this.bucketOfNow];
    if (slot === NO_EVENT && this.far.firstTime === this.now) slot = this.far.firstSlot;
    if (slot !== NO_EVENT) this.cancel(slot);
    return slot;
  }

  isDueWithin(slot: number, delay: Ticks): boolean {
    const bucket = this.links[slot * Link.Size + Link.Bucket];
    if (bucket === NOT_QUEUED) return false;
    return (bucket === IN_HEAP ? this.far.timeOf(slot) - this.now : this.ticksUntil(bucket)) <= delay;
  }

  /** Replaces the slot's event, if it has one. */
  set(slot: number, delay: Ticks): void {
    const { links, firstInBucket } = this;
    this.cancel(slot);
    if (delay >= WHEEL_TICKS) {
      links[slot * Link.Size + Link.Bucket] = IN_HEAP;
      this.far.set(slot, this.now + delay);
      return;
    }
    const bucket = (this.bucketOfNow + (delay | 0)) & (WHEEL_TICKS - 1);
    const next = firstInBucket[bucket];
    links[slot * Link.Size + Link.Bucket] = bucket;
    links[slot * Link.Size + Link.Next] = next;
    links[slot * Link.Size + Link.Previous] = NO_EVENT;
    if (next !== NO_EVENT) links[next * Link.Size + Link.Previous] = slot;
    firstInBucket[bucket] = slot;
    this.occupied[bucket >> 5] |= 1 << bucket;
    this.nearCount++;
  }

  cancel(slot: number): void {
    const bucket = this.links[slot * Link.Size + Link.Bucket];
    if (bucket === NOT_QUEUED) return;
    this.links[slot * Link.Size + Link.Bucket] = NOT_QUEUED;
    if (bucket === IN_HEAP) this.far.cancel(slot);
    else this.unlink(slot, bucket);
  }

  private unlink(slot: number, bucket: number): void {
    const { links } = this;
    const next = links[slot * Link.Size + Link.Next];
    const previous = links[slot * Link.Size + Link.Previous];
    if (next !== NO_EVENT) links[next * Link.Size + Link.Previous] = previous;
    if (previous !== NO_EVENT) links[previous * Link.Size + Link.Next] = next;
    else if ((this.firstInBucket[bucket] = next) === NO_EVENT) this.occupied[bucket >> 5] &= ~(1 << bucket);
    this.nearCount--;
  }

  private ticksUntil(bucket: number): number {
    return (bucket - this.bucketOfNow) & (WHEEL_TICKS - 1);
  }
}
