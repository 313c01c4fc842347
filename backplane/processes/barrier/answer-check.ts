import { formatTime, toPicoseconds } from '../../../base/units';
import { type Instant, Logic, type PinEdge, type Ticks } from '../../contract';
import type { NoteSink } from '../../plan/notes';
import { type BarrierPlan, type BlockWork, excuseSignal } from '../../plan/types';
import { describeEdge, toPinEvent, type Violation } from '../../plan/violation';
import { earlierBy, type OutputWatch, type Switch } from './output-watch';
import type { TrueTimeOutputs } from './true-time-outputs';

/** An output that takes this many times as long as it ever has is not answering the clock. */
const IMPLAUSIBLE_SLOWDOWN = 4;

/** What a register was doing when an asynchronous pin first changed after a clock edge, in its own time. */
interface Interruption {
  readonly tick: Ticks;
  readonly nextEventTick: Ticks;
  readonly swingingPorts: readonly number[];
}

/** Finds the cause of each output change that a barrier could not send in its place, and reports it if it is a fault. */
export class AnswerCheck {
  private interruption?: Interruption;
  /** Answers to `clock`, in true time, that came after the clock had begun its next edge. */
  private late?: { readonly clock: PinEdge; readonly answers: readonly Switch[] };

  constructor(
    private readonly work: BlockWork,
    private readonly plan: BarrierPlan,
    private readonly watch: OutputWatch,
    private readonly outputs: TrueTimeOutputs,
    private readonly note: NoteSink,
    private readonly femtosecondsPerTick: number,
  ) {}

  clocked(ownTick: Ticks): void {
    this.interruption = undefined;
    this.watch.timeAnswers(ownTick, true);
  }

  interrupted(ownTick: Ticks, nextEventTick: Ticks): void {
    this.interruption ??= { tick: ownTick, nextEventTick, swingingPorts: this.watch.swingingPorts(ownTick) };
    this.watch.timeAnswers(ownTick, false);
  }

  /** Of a register that never rests, the switches that cannot be answers to the clock edge at its own tick `edge`. */
  tooLateForClock(switches: readonly Switch[], edge: Ticks): Switch[] {
    const { answerTimes } = this.watch;
    if (this.interruption) return [];
    return switches.filter(
      ({ port, tick }) => answerTimes[port] > 0 && tick - edge > IMPLAUSIBLE_SLOWDOWN * answerTimes[port],
    );
  }

  /** Keeps the answers to the clock among the switches of an input phase, until the edge that ended it is complete. */
  keepLateAnswers(switches: readonly Switch[], offset: Ticks, clock: PinEdge): void {
    const answers = switches.filter((each) => this.answersClock(each)).map((each) => earlierBy(each, offset));
    if (answers.length > 0) this.late = { clock, answers };
  }

  reportLateAnswers(edge: Readonly<Instant>): void {
    if (!this.late) return;
    const { clock, answers } = this.late;
    const overdue = answers.filter(({ tick }) => tick >= edge.tick);
    this.late = undefined;
    if (overdue.length === 0) return;
    const last = overdue.reduce((latest, each) => (each.tick > latest.tick ? each : latest));
    this.report(this.propagation(clock, this.edgeOf(last), edge.tick), edge, overdue);
  }

  /** `cause` and `effect` are in true time, and `sent` has the times at which the loop gets the changes. */
  reportUnclocked(cause: Switch, effect: Switch, now: Readonly<Instant>, sent: readonly Switch[]): void {
    const { femtosecondsPerTick: scale } = this;
    const [data, answer] = [this.edgeOf(cause), this.edgeOf(effect)];
    const violation: Violation = {
      kind: 'mismatch',
      instance: this.work.blocks[0],
      timePs: toPicoseconds(answer.tick, scale),
      data: toPinEvent(data, scale),
      message:
        `${describeEdge(answer, scale)} with no clock edge, after ${describeEdge(data, scale)}; the waveforms show that too late. ` +
        'List each set and reset under "asynchronous", or set "barrier: never"',
    };
    this.report(violation, now, sent);
  }

  /** A late answer to an asynchronous pin is no fault. So after one has changed, only a sure answer to the clock counts. */
  private answersClock({ port, tick }: Switch): boolean {
    const { interruption } = this;
    if (!interruption) return true;
    const wasUnderWay = tick === interruption.nextEventTick || interruption.swingingPorts.includes(port);
    return wasUnderWay || tick - interruption.tick < Math.floor(this.plan.leastAsynchronousDelays[port]);
  }

  /** The comparison with the shadow is told to excuse each output until the change has gone out. */
  private report(violation: Violation, now: Readonly<Instant>, changes: readonly Switch[]): void {
    this.note({ tick: now.tick, violation });
    for (const [port, lastTick] of new Map(changes.map(({ port, tick }) => [port, tick]))) {
      const signal = excuseSignal(this.work, port);
      this.outputs.sendLater(now.tick, now.delta + 1, signal, Logic.One, 0);
      this.outputs.sendLater(Math.max(now.tick, lastTick) + 1, 0, signal, Logic.Zero, 0);
    }
  }

  private propagation(clock: PinEdge, answer: PinEdge, nextEdgeTick: Ticks): Violation {
    const { femtosecondsPerTick: scale } = this;
    const [taken, allowed] = [answer.tick, nextEdgeTick].map((tick) => formatTime(tick - clock.tick, scale));
    return {
      kind: 'propagation',
      instance: this.work.blocks[0],
      timePs: toPicoseconds(clock.tick, scale),
      slackPs: toPicoseconds(nextEdgeTick - answer.tick, scale),
      limitPs: toPicoseconds(nextEdgeTick - clock.tick, scale),
      clock: toPinEvent(clock, scale),
      data: toPinEvent(answer, scale),
      message: `${describeEdge(clock, scale)}; ${answer.pin} changed ${taken} later, but the next edge came after ${allowed}`,
    };
  }

  private edgeOf({ port, tick }: Switch): PinEdge {
    return { pin: this.plan.portNames[port], edge: 'changed', tick };
  }
}
