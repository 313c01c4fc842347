import type { Ticks } from '../../backplane/contract';

/** A binary heap of numbered slots by time. Each slot is in it at most once, and can be moved or taken out. */
export class SlotHeap {
  /** The heap starts at index 1. Past its end, the times are Infinity. */
  private readonly times: Float64Array;
  private readonly slots: Int32Array;
  /** Each slot's index in the heap, or 0. */
  private readonly places: Int32Array;
  private size = 0;

  constructor(slotCount: number) {
    this.times = new Float64Array(slotCount + 2).fill(Infinity);
    this.slots = new Int32Array(slotCount + 2);
    this.places = new Int32Array(slotCount);
  }

  /** Infinity when the queue is empty. */
  get firstTime(): Ticks {
    return this.times[1];
  }

  get firstSlot(): number {
    return this.slots[1];
  }

  timeOf(slot: number): Ticks {
    return this.times[this.places[slot]];
  }

  takeFirst(): number {
    const slot = this.firstSlot;
    this.cancel(slot);
    return slot;
  }

  set(slot: number, time: Ticks): void {
    const place = this.places[slot];
    this.rise(place === 0 ? ++this.size : time > this.times[place] ? this.sink(place) : place, slot, time);
  }

  cancel(slot: number): void {
    const place = this.places[slot];
    if (place === 0) return;
    this.places[slot] = 0;
    const last = this.size--;
    const time = this.times[last];
    this.times[last] = Infinity;
    if (place !== last) this.rise(this.sink(place), this.slots[last], time);
  }

  /** Moves a hole down to a leaf, which takes half the comparisons of stopping on the way. */
  private sink(hole: number): number {
    const { times, slots, places, size } = this;
    for (let child = 2 * hole; child <= size; child = 2 * hole) {
      child += Number(times[child + 1] < times[child]);
      times[hole] = times[child];
      places[(slots[hole] = slots[child])] = hole;
      hole = child;
    }
    return hole;
  }

  private rise(hole: number, slot: number, time: Ticks): void {
    const { times, slots, places } = this;
    for (let parent = hole >> 1; parent > 0 && times[parent] > time; parent = hole >> 1) {
      times[hole] = times[parent];
      places[(slots[hole] = slots[parent])] = hole;
      hole = parent;
    }
    times[hole] = time;
    places[(slots[hole] = slot)] = hole;
  }
}
