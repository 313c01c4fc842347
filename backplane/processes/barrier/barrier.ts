import {
  ChangeQueue,
  type ChangeSink,
  type FullSimulation,
  type Instant,
  isBefore,
  precedes,
  type Receiver,
  setInstant,
  SimulationError,
  type Ticks,
} from '../../contract';
import type { NoteSink } from '../../plan/notes';
import { type BarrierPlan, BarrierInput, type BlockWork } from '../../plan/types';
import { AnswerCheck } from './answer-check';
import { BarrierClock } from './barrier-clock';
import { type BarrierPolicy, policyFor } from './barrier-policy';
import { earlierBy, OutputWatch, type Switch } from './output-watch';
import { RegisterPins } from './register-pins';
import { ReplayBuffer } from './replay-buffer';
import { TrueTimeOutputs } from './true-time-outputs';

/**
 * | Phase   | Data pins                   | Clock and asynchronous pins | Outputs                                  |
 * | ------- | --------------------------- | --------------------------- | ---------------------------------------- |
 * | Output  | frozen                      | live                        | drive the loop, ahead of its answer      |
 * | Input   | replayed in stretched time  | held where they stand       | are late, and follow the edge            |
 * | Lagging | waited for, in true time    | live                        | drive the loop, up to its next own event |
 *
 * An open latch is an ordinary process, and its data is live whatever the phase.
 */
const enum Phase {
  /** From an active clock edge. */
  Output,
  /** The same from an asynchronous change, whose effect must keep its place against the next edge. */
  AsynchronousOutput,
  /** Once the loop has answered, at the end of an interval. It takes no true time. */
  Input,
  /**
   * Only a clock edge need be answered on frozen data. Before the first, and from an asynchronous change to the next,
   * a register that can do so waits for its data before each event of its own. So it does while a clock that may
   * glitch is at rest. Any register does while a voltage clock is on its way from its rail to its threshold.
   */
  Lagging,
}

/**
 * A register whose data comes an interval late, after Todesco and Meng. All times given to it are true times.
 * The outputs of an instant are promised before its inputs are applied, so an answer at once goes a delta later.
 */
export class Barrier {
  /** Takes the data changes of a closed barrier. */
  readonly frozen: ReplayBuffer;
  /** Takes all other input changes of the instant reached. */
  readonly live: Receiver = { input: (tick, delta, port, value, slope) => this.take(tick, delta, port, value, slope) };
  /** How far the register's own time has been stretched. */
  offset: Ticks = 0;

  private readonly policy: BarrierPolicy;
  private readonly register: FullSimulation;
  private readonly pins: RegisterPins;
  private readonly clock: BarrierClock;
  private readonly outputs: TrueTimeOutputs;
  private readonly watch: OutputWatch;
  private readonly check: AnswerCheck;
  private readonly taken = new ChangeQueue();
  private readonly own: Instant = { tick: 0, delta: 0 };
  private readonly result: Instant = { tick: 0, delta: 0 };
  /** The outputs before this instant have been sent. */
  private readonly promised: Instant = { tick: 0, delta: 0 };
  private phase: Phase;
  private intervalStart: Ticks = 0;
  private lastInterval: Ticks = 0;
  /** An asynchronous pin is among the changes taken. */
  private takesAsynchronous = false;

  constructor(
    private readonly work: BlockWork,
    private readonly plan: BarrierPlan,
    startRegister: (output: ChangeSink) => FullSimulation,
    output: ChangeSink,
    note: NoteSink,
    femtosecondsPerTick: number,
  ) {
    this.policy = policyFor(work, plan);
    this.frozen = new ReplayBuffer(work.portCount, this.policy.keptChangesPerPin * work.portCount, plan.voltageInputs);
    this.clock = new BarrierClock(plan);
    this.phase = this.phaseOfInterval(true);
    this.outputs = new TrueTimeOutputs(output, plan.voltageOutputs, plan.settings.supplyVolts);
    this.watch = new OutputWatch(plan);
    this.check = new AnswerCheck(work, plan, this.watch, this.outputs, note, femtosecondsPerTick);
    this.register = startRegister((tick, delta, port, value, slope) => this.send(tick, delta, port, value, slope));
    this.pins = new RegisterPins(this.register, plan);
  }

  get isOpen(): boolean {
    return this.clock.isOpen;
  }

  get isLagging(): boolean {
    return this.phase === Phase.Lagging;
  }

  /** Settles the first instant, on the inputs taken so far. */
  start(): void {
    this.applyTaken();
    if (this.policy.settlesFirstInstant) this.register.settle(this.own);
    this.clock.pass(0);
  }

  /** The output phase: runs ahead on frozen data. */
  advance(limit: Readonly<Instant>, budget: number): Readonly<Instant> {
    try {
      const { tick, delta } = this.register.advance(this.ownTime(limit), false, budget);
      this.outputs.sendLateBefore(setInstant(this.result, tick - this.offset, delta));
      return this.result;
    } catch (error) {
      throw inTrueTime(error, this.offset);
    }
  }

  /** The lagging phase: brings the register up to an instant to which its outputs were promised, on the data before it. */
  catchUp(to: Readonly<Instant>): void {
    if (precedes(this.promised, to)) setInstant(this.promised, to.tick, to.delta);
    const { frozen, offset } = this;
    try {
      // A digital register had no event of its own before that instant, so only the data can move its outputs.
      if (this.policy.lags && frozen.hasChangesBefore(to))
        this.reportAnswersToData(this.replay(frozen.firstTick + offset, offset, to), offset, to);
      else frozen.replay(this.pins, offset, to);
    } catch (error) {
      throw inTrueTime(error, offset);
    }
    this.advance(to, Infinity);
  }

  /** Sends the outputs of an instant, which its inputs cannot change. */
  settle(at: Readonly<Instant>): void {
    const own = this.ownTime(at);
    try {
      if (this.policy.settlesLaterInstants && !precedes(own, this.register.nextActivity())) this.register.settle(own);
    } catch (error) {
      throw withoutTime(error);
    }
    this.outputs.sendLateBefore(setInstant(this.promised, at.tick, at.delta + 1));
  }

  nextActivity(): Readonly<Instant> {
    const { tick, delta } = this.register.nextActivity();
    this.outputs.lowerToLate(setInstant(this.result, tick - this.offset, delta));
    return this.result;
  }

  /** Whether the instant whose inputs were taken may end an interval, so that all data up to it must be in. */
  needsData(): boolean {
    const { clock } = this;
    // With its data in before a glitch begins, the register needs no stretched time that would lengthen the glitch.
    const mayGlitch = clock.returns && this.policy.lags && !this.plan.hasSteadyClock;
    return clock.opens || ((this.isLagging || this.takesAsynchronous || mayGlitch) && !this.isOpen);
  }

  /** Completes the instant whose inputs were taken. If it ends an interval, the data of that comes first. */
  passInstant(at: Readonly<Instant>): void {
    const { clock, check } = this;
    const { opens, isOpen: wasOpen } = clock;
    const isClocked = opens || wasOpen || clock.triggers;
    const endsInterval = opens || (this.needsData() && this.canReplayEarly(at));
    try {
      if (endsInterval) this.endInterval(at, opens);
      if (isClocked) check.clocked(at.tick + this.offset);
      else if (this.takesAsynchronous && at.tick > (clock.lastCapture?.tick ?? -1))
        check.interrupted(at.tick + this.offset, this.register.nextActivity().tick);
      this.applyTaken();
      clock.pass(at.tick);
      if (!clock.isAnnounced) check.reportLateAnswers(at);
      if (opens) this.lastInterval = at.tick - this.intervalStart;
      if (endsInterval || wasOpen) this.startInterval(at, isClocked);
      this.register.advance(setInstant(this.own, at.tick + this.offset, at.delta + 1), false);
    } catch (error) {
      throw withoutTime(error);
    }
  }

  finish(): void {
    this.register.finish?.();
  }

  private phaseOfInterval(isClocked: boolean): Phase {
    const { clock } = this;
    if (clock.isAnnounced || (this.policy.lags && !(isClocked && clock.lastCapture))) return Phase.Lagging;
    return isClocked ? Phase.Output : Phase.AsynchronousOutput;
  }

  private startInterval({ tick, delta }: Readonly<Instant>, isClocked: boolean): void {
    this.phase = this.phaseOfInterval(isClocked);
    if (this.isOpen) return;
    this.intervalStart = tick;
    if (this.isLagging) return;
    for (const { port, volts, slope } of this.pins.holdData(tick + this.offset, delta)) {
      this.frozen.input(tick, delta + 1, port, volts, slope);
    }
  }

  private mayBeAnsweringClock(): boolean {
    return this.phase === Phase.Output && this.policy.canBeOverdue && this.isBusy();
  }

  /** Whether the data so far can be replayed between two edges, without hurrying or hiding an answer to the clock. */
  private canReplayEarly(at: Readonly<Instant>): boolean {
    if (this.isLagging || !this.isBusy()) return true;
    if (!this.frozen.hasChangesBefore(at) && !(this.clock.lastCapture && this.mayBeAnsweringClock())) return true;
    const isSwinging = this.phase === Phase.Output && this.watch.swingingPorts(at.tick + this.offset).length > 0;
    return !isSwinging && this.policy.hasMostlyAnswered(at.tick - this.intervalStart, this.lastInterval);
  }

  /** Gives the register the interval's data: in an input phase if that needs time of its own, or else at once. */
  private endInterval(edge: Readonly<Instant>, isClocked: boolean): void {
    const { frozen } = this;
    // Stretching the first instant would make edges of its values.
    const canStretch = !this.isLagging && (edge.tick > 0 || edge.delta > 0);
    if (canStretch && ((isClocked && this.mayBeAnsweringClock()) || frozen.hasChangesBefore(edge))) {
      if (!(isClocked && this.maySwallowDip(edge.tick))) return this.runInputPhase(edge, isClocked);
      frozen.keepOnly(0);
    }
    frozen.replay(this.pins, this.offset, edge);
  }

  /** Stretched time would make a whole clock cycle of a dip that the register has yet to notice. */
  private maySwallowDip(tick: Ticks): boolean {
    return !this.plan.hasSteadyClock && this.isBusy() && this.clock.endsDip(tick, Math.max(...this.watch.answerTimes));
  }

  private runInputPhase(edge: Readonly<Instant>, isClocked: boolean): void {
    const { frozen, register, pins, check, offset } = this;
    const start = edge.tick + offset;
    const wasClocked = this.phase === Phase.Output;
    this.phase = Phase.Input;
    const held = pins.holdControls(start, edge.delta);

    // Whatever the outputs do before the data comes is a late answer.
    const interval = edge.tick - this.intervalStart;
    const replayed = edge.tick - Math.min(frozen.firstTick, edge.tick);
    const stretch = { start, interval, beforeData: interval - replayed };
    let answered = start;
    const beforeData = this.watch.record(start, () => (answered = this.policy.finishAnswer(register, stretch)));
    const hadRested = !this.isBusy();

    // The data keeps its distance from the edge, which the register now sees at `end`.
    const end = answered + 1 + replayed;
    if (end > Number.MAX_SAFE_INTEGER) throw new SimulationError("the barrier's stretched time passed 2^53 ticks");
    const afterData = this.replay(answered, end - edge.tick, edge);

    const { lastCapture } = this.clock;
    const toData = hadRested ? afterData : check.tooLateForClock(afterData, this.intervalStart + offset);
    this.reportAnswersToData(toData, end - edge.tick, edge);
    const late = [...beforeData, ...afterData.filter((each) => !toData.includes(each))];
    if (isClocked && wasClocked && lastCapture) check.keepLateAnswers(late, offset, lastCapture);

    for (const { port, volts, slope } of held) pins.input(end, edge.delta, port, volts, slope);
    this.phase = Phase.Output;
    this.outputs.endInputPhase(edge, end - start);
    this.offset = end - edge.tick;
  }

  /** Runs the register from its own tick `start` through the frozen data, moved by `offset`, up to a true instant. */
  private replay(start: Ticks, offset: Ticks, to: Readonly<Instant>): Switch[] {
    return this.watch.record(start, () => {
      this.pins.forgetChanges();
      this.frozen.replay(this.pins, offset, to);
      return this.register.advance(setInstant(this.own, to.tick + offset, to.delta), false).tick;
    });
  }

  /** `dataOffset` is that of the replay. Before the first edge, and under an unknown clock, data may well pass. */
  private reportAnswersToData(switches: readonly Switch[], dataOffset: Ticks, now: Readonly<Instant>): void {
    if (switches.length === 0 || !this.clock.lastCapture || !this.clock.isKnown) return;
    const cause = this.pins.lastMovedBefore(switches[0].tick);
    if (!cause) return;
    const sent = switches.map((each) => earlierBy(each, this.offset));
    this.check.reportUnclocked(earlierBy(cause, dataOffset), earlierBy(switches[0], dataOffset), now, sent);
  }

  private isBusy(): boolean {
    return this.register.nextActivity().tick !== Infinity;
  }

  private take(tick: Ticks, delta: number, port: number, value: number, slope: number): void {
    const extra = port - this.work.portCount;
    if (extra < 0) this.taken.push(tick, delta, port, value, slope);
    else if (extra === BarrierInput.Clock) this.clock.next = value;
    else if (extra === BarrierInput.EarlyClock) this.clock.nextEarly = value;
    else this.takesAsynchronous = true;
  }

  private applyTaken(): void {
    this.takesAsynchronous = false;
    for (const { taken } = this; !taken.isEmpty; taken.shift()) {
      this.pins.input(taken.tick + this.offset, taken.delta, taken.signal, taken.value, taken.slope);
    }
  }

  private send(ownTick: Ticks, delta: number, port: number, value: number, slope: number): void {
    const { outputs, promised } = this;
    const tick = ownTick - this.offset;
    if (this.policy.canBeOverdue) this.watch.observe(ownTick, port, value, slope);
    const isPromised = isBefore(tick, delta, promised);
    if (this.phase === Phase.Input) outputs.sendLate(tick, isPromised ? promised.delta : delta, port, value, slope);
    else if (isPromised) outputs.sendLater(promised.tick, promised.delta, port, value, slope);
    else outputs.send(tick, delta, port, value, slope);
  }

  private ownTime({ tick, delta }: Readonly<Instant>): Instant {
    return setInstant(this.own, tick + this.offset, delta);
  }
}

function inTrueTime(error: unknown, offset: Ticks): unknown {
  if (!(error instanceof SimulationError) || error.tick === undefined) return error;
  return new SimulationError(error.message, error.tick - offset);
}

/** The register's own time means nothing to the user: such a failure belongs to the instant reached. */
function withoutTime(error: unknown): unknown {
  return error instanceof SimulationError ? new SimulationError(error.message) : error;
}
