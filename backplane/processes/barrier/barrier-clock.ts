import { Logic, type PinEdge, type Ticks } from '../../contract';
import { edgeTo, isCapturingEdge, isLatch, restingLevel } from '../../plan/trigger';
import type { BarrierPlan } from '../../plan/types';

/** A dip is shorter than this share of the active phase before it. */
const DIP_SHARE = 1 / 2;
const CLEAR_DIP_SHARE = 1 / 8;

/** Tells from a barrier's clock where its intervals end. Set the next levels of an instant, ask, then `pass` it. */
export class BarrierClock {
  next = Logic.X;
  /** For a logic clock, the same as `next`. */
  nextEarly = Logic.X;
  /** The edge at which data was last kept. */
  lastCapture?: PinEdge;
  /** The early view has announced an edge that the ordinary one has yet to show. */
  isAnnounced = false;
  private level = Logic.X;
  private early = Logic.X;
  /** When it last came to its resting level, and when it last left that other than at the end of a dip. */
  private restedAt: Ticks = 0;
  private leftRestAt: Ticks = 0;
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

  /** Whether an edge is complete in this instant. For a logic clock, that is when it opens. */
  get triggers(): boolean {
    return this.mayTrigger(this.level, this.next);
  }

  /** Whether a flip-flop's clock returns to its resting level in this instant. */
  get returns(): boolean {
    return !this.isLatch && this.level !== this.resting && this.next === this.resting;
  }

  get isKnown(): boolean {
    return this.level < Logic.X;
  }

  /**
   * Whether the clock has only dipped to its resting level, so briefly that a register which takes `answerTime` to
   * answer may not notice. That time is 0 until it is known.
   */
  endsDip(tick: Ticks, answerTime: Ticks): boolean {
    const [dip, active] = [tick - this.restedAt, this.restedAt - this.leftRestAt];
    return dip < (answerTime > 0 ? Math.min(answerTime, DIP_SHARE * active) : CLEAR_DIP_SHARE * active);
  }

  pass(tick: Ticks): void {
    const { level, next } = this;
    const { trigger, clockPin } = this.plan;
    if (this.nextEarly !== this.early) this.isAnnounced = this.mayTrigger(this.early, this.nextEarly);
    if (this.triggers) this.isAnnounced = false;
    if (this.triggers && !this.endsDip(tick, Infinity)) this.leftRestAt = tick;
    if (next === this.resting && level !== next) this.restedAt = tick;
    if (isCapturingEdge(trigger, level, next)) this.lastCapture = { pin: clockPin, edge: edgeTo(next), tick };
    this.level = next;
    this.early = this.nextEarly;
  }

  /** As in Verilog, an edge to or from x counts. */
  private mayTrigger(from: Logic, to: Logic): boolean {
    return from !== to && (from === this.resting || to === 1 - this.resting);
  }
}
