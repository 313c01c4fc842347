import { ChangeQueue, type Instant, isBefore, lowerTo, type Receiver, setInstant, type Ticks } from '../contract';
import type { ChannelPlan } from '../plan/types';

/** A sender waits while this many changes are unread, over and above what two instants can hold. */
const CAPACITY = 4096;

/**
 * Changes from one process to another, and the promise that no earlier ones will follow.
 *
 * An instant may be settled several times, so its values are staged, and queued only once they are final. What a
 * channel carries is therefore the same however the threads happen to run.
 */
export class Channel {
  readonly queue = new ChangeQueue();
  readonly promise: Instant = { tick: 0, delta: 0 };
  /** The instant of the staged values. */
  readonly stagedAt: Instant = { tick: 0, delta: 0 };
  readonly capacity: number;
  /** Changes that have left for another worker and are not yet known to be read. */
  inFlight = 0;
  changesSent = 0;
  nullMessages = 0;

  private readonly ports: Int32Array;
  private readonly values: Float64Array;
  private readonly slopes: Float64Array;
  private readonly sentValues: Float64Array;
  private readonly sentSlopes: Float64Array;
  private readonly sentTicks: Float64Array;
  private readonly isStaged: Uint8Array;
  private readonly stagedSlots: Int32Array;
  private stagedCount = 0;

  constructor(readonly plan: ChannelPlan) {
    const slots = plan.ports.length;
    this.capacity = CAPACITY + 4 * slots;
    this.ports = Int32Array.from(plan.ports);
    this.values = new Float64Array(slots);
    this.slopes = new Float64Array(slots);
    this.sentValues = new Float64Array(slots).fill(NaN);
    this.sentSlopes = new Float64Array(slots);
    this.sentTicks = new Float64Array(slots);
    this.isStaged = new Uint8Array(slots);
    this.stagedSlots = new Int32Array(slots);
  }

  get isFull(): boolean {
    return this.queue.length + this.inFlight >= this.capacity;
  }

  get hasStaged(): boolean {
    return this.stagedCount > 0;
  }

  stage(tick: Ticks, delta: number, slot: number, value: number, slope: number): void {
    const { stagedAt } = this;
    if (tick !== stagedAt.tick || delta !== stagedAt.delta) {
      this.release();
      setInstant(stagedAt, tick, delta);
    }
    this.values[slot] = value;
    this.slopes[slot] = slope;
    if (this.isStaged[slot]) return;
    this.isStaged[slot] = 1;
    this.stagedSlots[this.stagedCount++] = slot;
  }

  /** Returns whether that says more than the last promise. */
  promiseUntil(tick: Ticks, delta: number): boolean {
    const { promise, stagedAt } = this;
    if (tick < promise.tick || (tick === promise.tick && delta <= promise.delta)) return false;
    setInstant(promise, tick, delta);
    if (this.stagedCount > 0 && isBefore(stagedAt.tick, stagedAt.delta, promise)) this.release();
    return true;
  }

  /** NaN if none has been sent. */
  lastValue(slot: number): number {
    return this.sentValues[slot];
  }

  /** The staged slots whose value would be news to the receiver. */
  changedSlots(): number[] {
    const slots: number[] = [];
    for (let staged = 0; staged < this.stagedCount; staged++) {
      if (this.isNews(this.stagedSlots[staged])) slots.push(this.stagedSlots[staged]);
    }
    return slots;
  }

  /** Queues the staged value of one slot, final or not. */
  send(slot: number): void {
    const value = this.values[slot];
    const slope = this.slopes[slot];
    this.changesSent++;
    this.sentValues[slot] = value;
    this.sentSlopes[slot] = slope;
    this.sentTicks[slot] = this.stagedAt.tick;
    this.queue.push(this.stagedAt.tick, this.stagedAt.delta, this.ports[slot], value, slope);
  }

  private isNews(slot: number): boolean {
    const slope = this.slopes[slot];
    if (this.values[slot] !== this.sentValues[slot] || slope !== this.sentSlopes[slot]) return true;
    return slope !== 0 && this.sentTicks[slot] !== this.stagedAt.tick;
  }

  private release(): void {
    for (let staged = 0; staged < this.stagedCount; staged++) {
      const slot = this.stagedSlots[staged];
      if (this.isNews(slot)) this.send(slot);
      this.isStaged[slot] = 0;
    }
    this.stagedCount = 0;
  }
}

// These run several times in each cycle. They loop by index, which measures faster here than for-of.

export function lowerToPromises(instant: Instant, channels: readonly Channel[]): void {
  for (let index = 0; index < channels.length; index++) {
    const { promise } = channels[index];
    lowerTo(instant, promise.tick, promise.delta);
  }
}

export function lowerToQueued(instant: Instant, channels: readonly Channel[]): void {
  for (let index = 0; index < channels.length; index++) {
    const { queue } = channels[index];
    lowerTo(instant, queue.tick, queue.delta);
  }
}

/** Hands over the queued changes of one instant, channel by channel. */
export function deliverAt(tick: Ticks, delta: number, channels: readonly Channel[], receiver: Receiver): void {
  for (let index = 0; index < channels.length; index++) {
    const { queue } = channels[index];
    for (; queue.tick === tick && queue.delta === delta; queue.shift()) {
      receiver.input(tick, delta, queue.signal, queue.value, queue.slope);
    }
  }
}

const earliest: Instant = { tick: 0, delta: 0 };

/** Hands over all queued changes before `limit`, in time order. Returns whether there were any. */
export function deliverBefore(limit: Readonly<Instant>, channels: readonly Channel[], receiver: Receiver): boolean {
  for (let delivered = false; ; delivered = true) {
    lowerToQueued(setInstant(earliest, limit.tick, limit.delta), channels);
    if (!isBefore(earliest.tick, earliest.delta, limit)) return delivered;
    deliverAt(earliest.tick, earliest.delta, channels, receiver);
  }
}
