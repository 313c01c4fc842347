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
import { Line } from '../converters/line';
import { BarrierClock } from './barrier-clock';
import { OverdueWatch, propagationViolation } from './overdue-watch';
import { ReplayBuffer } from './replay-buffer';
import { TrueTimeOutputs } from './true-time-outputs';

const REPLAYED_CHANGES_PER_PIN = 256;
/** How many intervals a digital register gets to finish what it was doing, so that even a very slow answer shows. */
const DRAINED_INTERVALS = 8;

/**
 * A register whose data comes an interval late, after Todesco and Meng. All times given to it are true times.
 *
 * Output phase: data is frozen, clock and asynchronous pins are live, and the outputs drive the loop.
 * Input phase: the interval's data is replayed in stretched time, with clock and asynchronous pins held.
 * The outputs of an instant are promised before its inputs are applied, so an answer at once goes a delta later.
 *
 * Only a clock edge is answered on frozen data. Before the first, and from an asynchronous change to the next, a
 * digital register lags instead: it waits for its data before each event of its own, and no time is stretched.
 */
export class Barrier {
  /** Takes the data changes of a closed barrier. */
  readonly frozen: ReplayBuffer;
  /** Takes all other input changes of the instant reached. */
  readonly live: Receiver = { input: (tick, delta, port, value, slope) => this.take(tick, delta, port, value, slope) };
  /** How far the register's own time has been stretched. */
  offset: Ticks = 0;
  isLagging: boolean;

  private readonly register: FullSimulation;
  private readonly clock: BarrierClock;
  private readonly outputs: TrueTimeOutputs;
  private readonly overdue: OverdueWatch;
  private readonly taken = new ChangeQueue();
  /** The lines that the register has on its voltage inputs, in its own time. */
  private readonly inputLines: (Line | undefined)[] = [];
  private readonly isControl: Uint8Array;
  private readonly own: Instant = { tick: 0, delta: 0 };
  private readonly result: Instant = { tick: 0, delta: 0 };
  /** The outputs before this instant have been sent. */
  private readonly promised: Instant = { tick: 0, delta: 0 };
  private isInInputPhase = false;
  private intervalStart: Ticks = 0;
  private lastInterval: Ticks = 0;
  private asynchronousChange: Ticks = -1;
  private takesAsynchronous = false;
  /** The interval began at an asynchronous change, whose effect must keep its place against the next edge. */
  private followsAsynchronous = false;

  constructor(
    private readonly work: BlockWork,
    private readonly plan: BarrierPlan,
    startRegister: (output: ChangeSink) => FullSimulation,
    output: ChangeSink,
    private readonly note: NoteSink,
    private readonly femtosecondsPerTick: number,
  ) {
    this.frozen = new ReplayBuffer(
      work.portCount,
      plan.isIdeal ? 0 : REPLAYED_CHANGES_PER_PIN * work.portCount,
      plan.voltageInputs,
    );
    this.isLagging = this.canLag;
    this.clock = new BarrierClock(plan);
    this.outputs = new TrueTimeOutputs(output, plan.voltageOutputs, plan.settings.supplyVolts);
    this.overdue = new OverdueWatch(plan);
    for (const port of plan.voltageInputs) this.inputLines[port] = new Line();
    this.isControl = new Uint8Array(work.portCount);
    for (const port of [plan.clock, ...plan.asynchronous]) this.isControl[port] = 1;
    this.register = startRegister((tick, delta, port, value, slope) => this.send(tick, delta, port, value, slope));
  }

  /** An open latch is an ordinary process: its data is live too. */
  get isOpen(): boolean {
    return this.clock.isOpen;
  }

  /** The register cannot tell whether it has anything pending, nor be asked for an instant twice. */
  private get isBlind(): boolean {
    return this.work.blindStep !== undefined;
  }

  /** An analog register has too many events to wait before each, and ideal flip-flops have no need. */
  private get canLag(): boolean {
    return !this.work.isAnalog && !this.isBlind && !this.plan.isIdeal;
  }

  /** Settles the first instant, on the inputs taken so far. */
  start(): void {
    this.applyTaken();
    if (this.work.isAnalog || !this.isBlind) this.register.settle(this.own);
    this.clock.pass(0);
  }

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

  /** Brings a lagging register up to an instant to which its outputs were promised, on the data before it. */
  catchUp(to: Readonly<Instant>): void {
    if (precedes(this.promised, to)) setInstant(this.promised, to.tick, to.delta);
    this.frozen.replay(this.pins, this.offset, to);
    this.advance(to, Infinity);
  }

  /** Sends the outputs of an instant, which its inputs cannot change. */
  settle(at: Readonly<Instant>): void {
    const own = this.ownTime(at);
    try {
      if (!this.isBlind && !precedes(own, this.register.nextActivity())) this.register.settle(own);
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

  /** Completes the instant whose inputs were taken. */
  passInstant(at: Readonly<Instant>): void {
    const { clock } = this;
    const { opens } = clock;
    const endsInterval = opens || (this.needsData() && this.canReplayEarly(at));
    const wasOpen = clock.isOpen;
    try {
      if (endsInterval) this.inputPhase(at, opens);
      this.applyTaken();
      clock.pass(at.tick);
      if (opens) this.lastInterval = at.tick - this.intervalStart;
      if (endsInterval || wasOpen) {
        this.followsAsynchronous = !opens && !wasOpen;
        this.isLagging = this.canLag && (this.followsAsynchronous || !clock.lastCapture);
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

  /** Whether the data so far can be replayed at an asynchronous change, without hurrying an answer to the clock. */
  private canReplayEarly(at: Readonly<Instant>): boolean {
    if (this.isLagging || this.plan.isIdeal || !this.frozen.hasChangesBefore(at)) return true;
    if (this.register.nextActivity().tick === Infinity) return true;
    // An analog register is seldom quite at rest, but has mostly answered by the middle of an interval.
    return !this.canLag && 2 * (at.tick - this.intervalStart) >= this.lastInterval;
  }

  private inputPhase(edge: Readonly<Instant>, isClocked: boolean): void {
    const { frozen, register, overdue } = this;
    const start = edge.tick + this.offset;
    const mayBeOverdue =
      isClocked && !this.followsAsynchronous && !this.plan.isIdeal && register.nextActivity().tick !== Infinity;
    // Stretching the first instant would make edges of its values.
    const isFirst = edge.tick === 0 && edge.delta === 0;
    if (this.isLagging || isFirst || !(mayBeOverdue || frozen.hasChangesBefore(edge))) {
      return frozen.replay(this.pins, this.offset, edge);
    }

    this.isInInputPhase = true;
    overdue.reset(start);
    const held = this.holdControls(start, edge.delta);
    const interval = edge.tick - this.intervalStart;
    const replayed = edge.tick - Math.min(frozen.firstTick, edge.tick);
    const drained =
      this.work.isAnalog || this.isBlind
        ? register.advance(setInstant(this.own, start + interval - replayed + 1, 0), false).tick - 1
        : this.drain(start, DRAINED_INTERVALS * interval);
    const isStillBusy = register.nextActivity().tick !== Infinity;
    overdue.catchUp(drained);
    const answersBeforeData = [...overdue.answers];

    const end = drained + 1 + replayed;
    if (end > Number.MAX_SAFE_INTEGER) throw new SimulationError("the barrier's stretched time passed 2^53 ticks");
    frozen.replay(this.pins, end - edge.tick, edge);
    register.advance(setInstant(this.own, end, edge.delta), false);
    overdue.catchUp(end);
    for (const { port, volts, slope } of held) this.pins.input(end, edge.delta, port, volts, slope);

    this.isInInputPhase = false;
    this.outputs.endInputPhase(edge, end - start);
    if (isClocked) this.reportOverdue(edge, isStillBusy ? [...overdue.answers] : answersBeforeData);
    this.offset = end - edge.tick;
  }

  /** Lets a digital register finish what it is doing, for at most `ticks`. Returns the last tick used. */
  private drain(start: Ticks, ticks: Ticks): Ticks {
    let last = start;
    for (
      let next = this.register.nextActivity().tick;
      next <= start + ticks;
      next = this.register.nextActivity().tick
    ) {
      this.register.advance(setInstant(this.own, (last = next) + 1, 0), false);
    }
    return last;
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

  /** Stops the clock and asynchronous voltages where they stand, and returns the lines on which they go on. */
  private holdControls(ownTick: Ticks, delta: number): { port: number; volts: number; slope: number }[] {
    return this.plan.voltageInputs.flatMap((port) => (this.isControl[port] ? this.hold(port, ownTick, delta) : []));
  }

  private freezeData({ tick, delta }: Readonly<Instant>): void {
    this.intervalStart = tick;
    for (const port of this.plan.voltageInputs) {
      if (this.isControl[port]) continue;
      for (const { volts, slope } of this.hold(port, tick + this.offset, delta)) {
        this.frozen.input(tick, delta + 1, port, volts, slope);
      }
    }
  }

  private hold(port: number, ownTick: Ticks, delta: number): { port: number; volts: number; slope: number }[] {
    const line = this.inputLines[port]!;
    const { slope } = line;
    if (slope === 0) return [];
    const volts = line.at(ownTick);
    this.pins.input(ownTick, delta, port, volts, 0);
    return [{ port, volts, slope }];
  }

  /** The register's inputs, in its own time. */
  private readonly pins: Receiver = {
    input: (tick, delta, port, value, slope) => {
      this.inputLines[port]?.set(tick, value, slope);
      this.register.input(tick, delta, port, value, slope);
    },
  };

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
    if (!this.plan.isIdeal) this.overdue.observe(ownTick, port, value, slope);
    const isPromised = isBefore(tick, delta, promised);
    if (this.isInInputPhase) outputs.sendLate(tick, isPromised ? promised.delta : delta, port, value, slope);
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
