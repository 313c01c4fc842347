import { Logic, type PinEdge, type Ticks } from '../../contract';
import { edgeTo, isCapturingEdge, isLatch, restingLevel } from '../../plan/trigger';
import type { BarrierPlan } from '../../plan/types';

/** Tells from a barrier's clock where its intervals end. Set the next levels of an instant, ask, then `pass` it. */
export class BarrierClock {
  next = Logic.X;
  /** For a logic clock, the same as `next`. */
  nextEarly = Logic.X;
  /** The edge at which data was last kept. */
  lastCapture?: PinEdge;
  private level = Logic.X;
  private early = Logic.X;
  /** The early view has announced an edge that the ordinary one has yet to show. */
  private isAnnounced = false;
  private readonly resting: Logic;
  private readonly isLatch: boolean;

  constructor(private readonly plan: BarrierPlan) {
    this.resting = restingLevel(plan.trigger);
    this.isLatch = isLatch(plan.trigger);
  }

  /** A latch whose clock is unknown may be open. */
  get isOpen(): boolean {
    return this.isLatch && this.early !== this.resting;
  }

  /** Whether the register may take its data in this instant, after a time in which it could not. */
  get opens(): boolean {
    if (this.isLatch) return this.early === this.resting && this.nextEarly !== this.resting;
    // A clock that never comes near its rail has no early edges.
    return this.mayTrigger(this.early, this.nextEarly) || (!this.isAnnounced && this.mayTrigger(this.level, this.next));
  }

  pass(tick: Ticks): void {
    const { level, next } = this;
    const { trigger, clockPin } = this.plan;
    if (this.nextEarly !== this.early) this.isAnnounced = this.mayTrigger(this.early, this.nextEarly);
    if (this.mayTrigger(level, next)) this.isAnnounced = false;
    if (isCapturingEdge(trigger, level, next)) this.lastCapture = { pin: clockPin, edge: edgeTo(next), tick };
    this.level = next;
    this.early = this.nextEarly;
  }

  /** As in Verilog, an edge to or from x counts. */
  private mayTrigger(from: Logic, to: Logic): boolean {
    return from !== to && (from === this.resting || to === 1 - this.resting);
  }
}
