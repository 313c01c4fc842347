import {
  ChangeQueue,
  type ChangeSink,
  type FullSimulation,
  type Instant,
  isBefore,
  Logic,
  precedes,
  type Receiver,
  setInstant,
  SimulationError,
  type Ticks,
} from '../../contract';
import type { NoteSink } from '../../plan/notes';
import { type BarrierPlan, BarrierInput, type BlockWork, overdueSignal } from '../../plan/types';
import { BarrierClock } from './barrier-clock';
import { type BarrierPolicy, policyFor } from './barrier-policy';
import { OverdueWatch, propagationViolation } from './overdue-watch';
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
   * a register that can do so waits for its data before each event of its own.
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
  private readonly overdue: OverdueWatch;
  private readonly taken = new ChangeQueue();
  private readonly own: Instant = { tick: 0, delta: 0 };
  private readonly result: Instant = { tick: 0, delta: 0 };
  /** The outputs before this instant have been sent. */
  private readonly promised: Instant = { tick: 0, delta: 0 };
  private phase: Phase;
  private intervalStart: Ticks = 0;
  private lastInterval: Ticks = 0;
  private asynchronousChange: Ticks = -1;
  /** An asynchronous pin is among the changes taken. */
  private takesAsynchronous = false;

  constructor(
    private readonly work: BlockWork,
    private readonly plan: BarrierPlan,
    startRegister: (output: ChangeSink) => FullSimulation,
    output: ChangeSink,
    private readonly note: NoteSink,
    private readonly femtosecondsPerTick: number,
  ) {
    this.policy = policyFor(work, plan);
    this.frozen = new ReplayBuffer(work.portCount, this.policy.keptChangesPerPin * work.portCount, plan.voltageInputs);
    this.clock = new BarrierClock(plan);
    this.phase = this.phaseOfInterval(false);
    this.outputs = new TrueTimeOutputs(output, plan.voltageOutputs, plan.settings.supplyVolts);
    this.overdue = new OverdueWatch(plan);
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
      if (!(error instanceof SimulationError) || error.tick === undefined) throw error;
      throw new SimulationError(error.message, error.tick - this.offset);
    }
  }

  /** The lagging phase: brings the register up to an instant to which its outputs were promised, on the data before it. */
  catchUp(to: Readonly<Instant>): void {
    if (precedes(this.promised, to)) setInstant(this.promised, to.tick, to.delta);
    this.frozen.replay(this.pins, this.offset, to);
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
    return this.clock.opens || ((this.isLagging || this.takesAsynchronous) && !this.isOpen);
  }

  /** Completes the instant whose inputs were taken. If it ends an interval, the data of that comes first. */
  passInstant(at: Readonly<Instant>): void {
    const { clock } = this;
    const { opens, isOpen: wasOpen } = clock;
    const endsInterval = opens || (this.needsData() && this.canReplayEarly(at));
    try {
      if (endsInterval) this.endInterval(at, opens);
      this.applyTaken();
      clock.pass(at.tick);
      if (opens) this.lastInterval = at.tick - this.intervalStart;
      if (endsInterval || wasOpen) {
        this.phase = this.phaseOfInterval(!opens && !wasOpen);
        if (!clock.isOpen) this.freezeData(at);
      }
      this.register.advance(setInstant(this.own, at.tick + this.offset, at.delta + 1), false);
    } catch (error) {
      throw withoutTime(error);
    }
  }

  finish(): void {
    this.register.finish?.();
  }

  private phaseOfInterval(isAsynchronous: boolean): Phase {
    if (this.policy.lags && (isAsynchronous || !this.clock.lastCapture)) return Phase.Lagging;
    return isAsynchronous ? Phase.AsynchronousOutput : Phase.Output;
  }

  private freezeData({ tick, delta }: Readonly<Instant>): void {
    this.intervalStart = tick;
    for (const { port, volts, slope } of this.pins.holdData(tick + this.offset, delta)) {
      this.frozen.input(tick, delta + 1, port, volts, slope);
    }
  }

  /** Whether the data so far can be replayed at an asynchronous change, without hurrying an answer to the clock. */
  private canReplayEarly(at: Readonly<Instant>): boolean {
    if (this.isLagging || !this.frozen.hasChangesBefore(at) || !this.isBusy()) return true;
    return this.policy.hasMostlyAnswered(at.tick - this.intervalStart, this.lastInterval);
  }

  /** Gives the register the interval's data: in an input phase if that needs time of its own, or else at once. */
  private endInterval(edge: Readonly<Instant>, isClocked: boolean): void {
    const mayBeOverdue = isClocked && this.phase === Phase.Output && this.policy.canBeOverdue && this.isBusy();
    // Stretching the first instant would make edges of its values.
    const canStretch = !this.isLagging && (edge.tick > 0 || edge.delta > 0);
    if (canStretch && (mayBeOverdue || this.frozen.hasChangesBefore(edge))) this.runInputPhase(edge, isClocked);
    else this.frozen.replay(this.pins, this.offset, edge);
  }

  private runInputPhase(edge: Readonly<Instant>, isClocked: boolean): void {
    const { frozen, register, pins, overdue } = this;
    const start = edge.tick + this.offset;
    this.phase = Phase.Input;
    overdue.reset(start);
    const held = pins.holdControls(start, edge.delta);

    // Whatever the outputs do before the data comes is a late answer to the clock.
    const interval = edge.tick - this.intervalStart;
    const replayed = edge.tick - Math.min(frozen.firstTick, edge.tick);
    const answered = this.policy.finishAnswer(register, { start, interval, beforeData: interval - replayed });
    const isStillBusy = this.isBusy();
    overdue.catchUp(answered);
    const answersBeforeData = [...overdue.answers];

    // The data keeps its distance from the edge, which the register now sees at `end`.
    const end = answered + 1 + replayed;
    if (end > Number.MAX_SAFE_INTEGER) throw new SimulationError("the barrier's stretched time passed 2^53 ticks");
    frozen.replay(pins, end - edge.tick, edge);
    register.advance(setInstant(this.own, end, edge.delta), false);
    overdue.catchUp(end);

    for (const { port, volts, slope } of held) pins.input(end, edge.delta, port, volts, slope);
    this.phase = Phase.Output;
    this.outputs.endInputPhase(edge, end - start);
    if (isClocked) this.reportOverdue(edge, isStillBusy ? [...overdue.answers] : answersBeforeData);
    this.offset = end - edge.tick;
  }

  private reportOverdue(edge: Readonly<Instant>, answers: readonly [port: number, ownTick: Ticks][]): void {
    const { lastCapture } = this.clock;
    // A late answer to an asynchronous pin is no fault of the clock, and reaches the loop at its true time.
    if (answers.length === 0 || !lastCapture || this.asynchronousChange >= this.intervalStart) return;
    const trueTick = (ownTick: Ticks): Ticks => Math.max(edge.tick, ownTick - this.offset);
    const [lastPort, lastTick] = answers.reduce((last, each) => (each[1] > last[1] ? each : last));
    const answer = { pin: this.plan.portNames[lastPort], edge: 'changed' as const, tick: trueTick(lastTick) };
    const violation = propagationViolation(
      this.work.blocks[0],
      lastCapture,
      answer,
      edge.tick,
      this.femtosecondsPerTick,
    );
    this.note({ tick: edge.tick, violation });
    for (const [port, ownTick] of answers) {
      const flag = overdueSignal(this.work, port);
      this.outputs.sendLater(edge.tick, edge.delta + 1, flag, Logic.One, 0);
      this.outputs.sendLater(trueTick(ownTick) + 1, 0, flag, Logic.Zero, 0);
    }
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
    if (this.takesAsynchronous) this.asynchronousChange = this.promised.tick;
    this.takesAsynchronous = false;
    for (const { taken } = this; !taken.isEmpty; taken.shift()) {
      this.pins.input(taken.tick + this.offset, taken.delta, taken.signal, taken.value, taken.slope);
    }
  }

  private send(ownTick: Ticks, delta: number, port: number, value: number, slope: number): void {
    const { outputs, promised } = this;
    const tick = ownTick - this.offset;
    if (this.policy.canBeOverdue) this.overdue.observe(ownTick, port, value, slope);
    const isPromised = isBefore(tick, delta, promised);
    if (this.phase === Phase.Input) outputs.sendLate(tick, isPromised ? promised.delta : delta, port, value, slope);
    else if (isPromised) outputs.sendLater(promised.tick, promised.delta, port, value, slope);
    else outputs.send(tick, delta, port, value, slope);
  }

  private ownTime({ tick, delta }: Readonly<Instant>): Instant {
    return setInstant(this.own, tick + this.offset, delta);
  }
}

/** The register's own time means nothing to the user: such a failure belongs to the instant reached. */
function withoutTime(error: unknown): unknown {
  return error instanceof SimulationError ? new SimulationError(error.message) : error;
}
