import {
  ChangeQueue,
  type ChangeSink,
  type Instant,
  isBefore,
  Logic,
  precedes,
  setInstant,
  type FullSimulation,
  SimulationError,
  type Ticks,
} from '../contract';
import { Line } from '../converters/line';
import { type BarrierPlan, BarrierInput, type BlockWork, OVERDUE_SIGNAL } from '../plan/types';
import type { NoteSink } from '../results/notes';
import type { Receiver } from '../schedule/channel';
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
 */
export class Barrier {
  /** Takes the data changes of a closed barrier. */
  readonly frozen: ReplayBuffer;
  /** Takes all other input changes of the instant reached. */
  readonly live: Receiver = { input: (tick, delta, port, value, slope) => this.take(tick, delta, port, value, slope) };
  /** How far the register's own time has been stretched. */
  offset: Ticks = 0;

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
  private asynchronousChange: Ticks = -1;
  private takesAsynchronous = false;

  constructor(
    private readonly work: BlockWork,
    private readonly plan: BarrierPlan,
    startRegister: (output: ChangeSink) => FullSimulation,
    output: ChangeSink,
    private readonly note: NoteSink,
    private readonly femtosecondsPerTick: number,
  ) {
    this.frozen = new ReplayBuffer(work.portCount, plan.isIdeal ? 0 : REPLAYED_CHANGES_PER_PIN * work.portCount);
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

  /** Whether the instant whose inputs were taken ends an interval, so that all data up to it must be in. */
  needsData(): boolean {
    return this.clock.opens || (this.plan.isIdeal && this.takesAsynchronous);
  }

  /** Completes the instant whose inputs were taken. */
  passInstant(at: Readonly<Instant>): void {
    const { clock } = this;
    const endsInterval = this.needsData();
    const wasOpen = clock.isOpen;
    try {
      if (endsInterval) this.inputPhase(at);
      this.applyTaken();
      clock.pass(at.tick);
      if ((endsInterval || wasOpen) && !clock.isOpen) this.freezeData(at);
      this.register.advance(setInstant(this.own, at.tick + this.offset, at.delta + 1), false);
    } catch (error) {
      throw withoutTime(error);
    }
  }

  finish(): void {
    this.register.finish?.();
  }

  private inputPhase(edge: Readonly<Instant>): void {
    const { frozen, register, overdue } = this;
    const start = edge.tick + this.offset;
    const isBusy = register.nextActivity().tick !== Infinity;
    // Stretching the first instant would make edges of its values.
    const isFirst = edge.tick === 0 && edge.delta === 0;
    if (this.plan.isIdeal || isFirst || !(isBusy || isBefore(frozen.firstTick, frozen.firstDelta, edge))) {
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
    const answerBeforeData = overdue.last;

    const end = drained + 1 + replayed;
    if (end > Number.MAX_SAFE_INTEGER) throw new SimulationError("the barrier's stretched time passed 2^53 ticks");
    frozen.replay(this.pins, end - edge.tick, edge);
    register.advance(setInstant(this.own, end, edge.delta), false);
    overdue.catchUp(end);
    for (const { port, volts, slope } of held) this.pins.input(end, edge.delta, port, volts, slope);

    this.isInInputPhase = false;
    this.outputs.endInputPhase(edge, end - start);
    const answer = isStillBusy ? overdue.last : answerBeforeData;
    if (answer) this.reportOverdue(edge, answer.port, Math.max(edge.tick, answer.tick - this.offset));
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

  private reportOverdue(edge: Readonly<Instant>, port: number, answerTick: Ticks): void {
    const { lastCapture } = this.clock;
    // A late answer to an asynchronous pin is no fault of the clock, and reaches the loop at its true time.
    if (!lastCapture || this.asynchronousChange >= this.intervalStart) return;
    const answer = { pin: this.plan.portNames[port], edge: 'changed' as const, tick: answerTick };
    const violation = propagationViolation(
      this.work.blocks[0],
      lastCapture,
      answer,
      edge.tick,
      this.femtosecondsPerTick,
    );
    this.note({ tick: edge.tick, violation });
    const flag = this.work.portCount + OVERDUE_SIGNAL;
    this.outputs.sendLater(edge.tick, edge.delta + 1, flag, Logic.One, 0);
    this.outputs.sendLater(answerTick + 1, 0, flag, Logic.Zero, 0);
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
