import { formatTime, toPicoseconds } from '../../../base/units';
import {
  ChangeQueue,
  type Instant,
  Logic,
  LOGIC_LETTERS,
  logicOf,
  type PinEdge,
  setInstant,
  type Ticks,
} from '../../contract';
import type { NoteSink } from '../../plan/notes';
import type { ComparisonWork } from '../../plan/types';
import { describeEdge, describeOffset, toPinEvent } from '../../plan/violation';
import { PinHistory, type ShownPin } from '../checks/pin-history';
import { RegisterWatcher } from '../checks/register-watcher';
import { type Interval, RaceHistory } from './race-history';

/** An output on which the copies came to differ at `since`. */
interface Difference {
  readonly output: number;
  readonly since: Ticks;
  /** In words. */
  readonly effect: string;
}

const enum Copy {
  Barrier,
  Shadow,
}

/** An output that the barrier itself has reported may differ until its copies have agreed for a whole interval. */
const enum Excuse {
  Reported,
  Recovering,
  LastInterval,
}

/**
 * Compares the outputs of a barrier with those of its shadow, and blames each difference on one clock edge.
 *
 * The barrier never sees data move after an edge, so a difference means that the real register did. After one, the
 * copies may hold different states for a while; until they have agreed for a whole interval, a further difference is
 * news only if data again moved between an edge and the register's answer to it.
 *
 * A set or reset that was taken for data makes a difference too. The barrier finds that out only at the next edge, so a
 * difference that may be of that kind waits until then.
 */
export class Comparison extends RegisterWatcher<ComparisonWork> {
  private readonly firstOutputPort: number;
  /** By output and copy. */
  private readonly levels: Uint8Array;
  private readonly wasKnown: Uint8Array;
  /** By output: the last change of either copy. */
  private readonly changedAt: Float64Array;
  /** Outputs to look at again once the tolerance has passed: the tick to look, with the tick of the change as value. */
  private readonly suspects = new ChangeQueue();
  private readonly races: RaceHistory;
  private doubtful: { readonly difference: Difference; readonly cause: Interval }[] = [];
  private doubtEndsAt: Ticks = Infinity;
  /** When the answer to the last edge is due, if that may repeat a race without moving any output. */
  private repeatDueAt: Ticks = Infinity;
  private readonly excuses = new Map<number, Excuse>();
  private shownExcuseAt: Ticks = -1;
  private haveParted = false;
  private hasWarned = false;
  private intervalWasClean = true;

  constructor(
    work: ComparisonWork,
    private readonly note: NoteSink,
    private readonly femtosecondsPerTick: number,
  ) {
    super(work, new PinHistory(1 + work.dataPins.length + 2 * work.outputPins.length, note, femtosecondsPerTick));
    this.firstOutputPort = 1 + work.dataPins.length;
    this.levels = new Uint8Array(2 * work.outputPins.length).fill(Logic.X);
    this.wasKnown = new Uint8Array(2 * work.outputPins.length);
    this.changedAt = new Float64Array(work.outputPins.length);
    this.races = new RaceHistory(work.declaredHold);
  }

  override nextEvent(into: Instant): void {
    setInstant(into, Math.min(this.suspects.tick, this.doubtEndsAt, this.repeatDueAt), 0);
  }

  override open(tick: Ticks, delta: number): void {
    super.open(tick, delta);
    if (this.doubtEndsAt <= tick) this.endDoubt();
    for (const { suspects } = this; suspects.tick <= tick; suspects.shift()) {
      const { signal: output, value: since } = suspects;
      if (this.changedAt[output] !== since || !this.differs(output)) continue;
      if (this.isStartingUp(output)) this.warnOfStart(output, since);
      else this.blame(output, since);
    }
    if (this.repeatDueAt <= tick) this.blameRepeats();
  }

  override finish(): void {
    this.endDoubt();
    super.finish();
  }

  override setInput(port: number, value: number): void {
    const index = port - this.firstOutputPort;
    if (index < 0) super.setInput(port, value);
    else if (index < this.levels.length) this.outputChanged(index, logicOf(value));
    else this.excuseChanged(index - this.levels.length, value === Logic.One);
  }

  protected dataChanged(pin: number, level: Logic, isSettling: boolean): void {
    this.races.dataChanged(this.dataEdge(pin, level), isSettling);
  }

  protected captured(edge: PinEdge): void {
    if (this.haveParted) {
      const agree = !this.watch.outputPins.some((_, output) => this.differs(output));
      if (agree && this.intervalWasClean) this.haveParted = false;
      this.intervalWasClean = agree;
    }
    for (const [output, excuse] of this.excuses) {
      if (excuse === Excuse.Reported || this.differs(output)) continue;
      if (excuse === Excuse.Recovering) this.excuses.set(output, Excuse.LastInterval);
      else this.excuses.delete(output);
    }
    this.races.clocked(edge);
    if (this.doubtful.length > 0) this.doubtEndsAt = edge.tick + 1;
    this.awaitRepeat();
  }

  private outputChanged(index: number, level: Logic): void {
    const { tick } = this;
    const output = index >> 1;
    this.levels[index] = level;
    this.history.record(this.firstOutputPort + index, tick, level);
    if (level !== Logic.X) this.wasKnown[index] = 1;
    this.changedAt[output] = tick;
    this.races.outputChanged(tick);
    if (this.differs(output)) this.suspects.push(tick + this.watch.tolerance + 1, 0, output, tick, 0);
  }

  private differs(output: number): boolean {
    return this.levels[2 * output + Copy.Barrier] !== this.levels[2 * output + Copy.Shadow];
  }

  private isStartingUp(output: number): boolean {
    const { wasKnown } = this;
    return !this.hasBeenClocked || !wasKnown[2 * output + Copy.Barrier] || !wasKnown[2 * output + Copy.Shadow];
  }

  /** Settling from x is no violation, but it is not to go unsaid if the copies settle differently. */
  private warnOfStart(output: number, since: Ticks): void {
    if (this.hasWarned) return;
    this.hasWarned = true;
    const message = `barrier "${this.watch.block}" starts in the wrong state. ${this.differenceOf(output, since).effect}`;
    const hint = 'reset the register before its state matters, or set "barrier: never"';
    this.note({ tick: this.tick, warning: { severity: 'warning', code: 'barrier-start-up', message, hint } });
  }

  private differenceOf(output: number, since: Ticks): Difference {
    const [run, real] = [Copy.Barrier, Copy.Shadow].map((copy) => LOGIC_LETTERS[this.levels[2 * output + copy]]);
    const from = formatTime(since, this.femtosecondsPerTick);
    const pin = this.watch.outputPins[output];
    const effect = `The real register's ${pin} would be ${real} from ${from}; the waveforms still show ${run}`;
    return { output, since, effect };
  }

  private blame(output: number, since: Ticks): void {
    const { haveParted, excuses, races } = this;
    if (excuses.get(output) === Excuse.LastInterval) excuses.set(output, Excuse.Recovering);
    if (excuses.has(output)) return;
    this.intervalWasClean = false;
    this.haveParted = true;

    const difference = this.differenceOf(output, since);
    const current = races.at(since);
    if (!current) return this.report(difference);
    const cause = haveParted ? current : races.likeliestCause(current, since);
    if (haveParted && !(cause.data && cause.data.tick < cause.firstAnswerTick)) return this.blameRaces(difference);
    if (cause.isBlamed) return;
    if (haveParted) this.blameRaces(difference, cause);
    cause.isBlamed = true;
    if (races.hasLateData(current)) this.doubtful.push({ difference, cause });
    else this.reportRace(difference, cause);
  }

  private awaitRepeat(): void {
    const { races, tick } = this;
    if (!this.haveParted) return;
    const edgeTick = races.at(tick)?.edge.tick ?? tick;
    this.repeatDueAt = Math.max(tick, edgeTick + races.raceWindow + this.watch.tolerance) + 1;
  }

  private blameRepeats(): void {
    this.repeatDueAt = Infinity;
    const output = this.watch.outputPins.findIndex((_, each) => this.differs(each) && !this.excuses.has(each));
    if (output >= 0) this.blameRaces(this.differenceOf(output, this.changedAt[output]));
  }

  private blameRaces(difference: Difference, except?: Interval): void {
    for (const race of this.races.repeatedRaces().filter((each) => each !== except)) {
      race.isBlamed = true;
      if (!race.breaksLimit) this.report(difference, race.edge, race.data);
    }
  }

  private endDoubt(): void {
    this.doubtEndsAt = Infinity;
    for (const { difference, cause } of this.doubtful.splice(0)) this.reportRace(difference, cause);
    this.awaitRepeat();
  }

  private reportRace(difference: Difference, cause: Interval): void {
    const { edge, data, breaksLimit } = cause;
    const { since } = difference;
    if (!data || data.tick > since) return this.report(difference, edge);
    this.races.learnFrom(cause, since - (this.races.at(since) ?? cause).edge.tick);
    if (!breaksLimit) this.report(difference, edge, data);
  }

  private report({ output, since, effect }: Difference, clock?: PinEdge, data?: PinEdge): void {
    const { femtosecondsPerTick: scale } = this;
    const moved =
      clock && data ? `${describeOffset(data, clock, scale)}, too soon` : 'the register did not keep its data';
    const violation = {
      kind: 'hold' as const,
      instance: this.watch.block,
      timePs: toPicoseconds(clock?.tick ?? since, scale),
      clock: clock && toPinEvent(clock, scale),
      data: data && toPinEvent(data, scale),
      message: `${clock ? `${describeEdge(clock, scale)}; ` : ''}${moved}. ${effect}`,
    };
    this.note({ tick: this.tick, violation });
    this.showPins(clock?.tick ?? since, data, this.copiesOf(output));
  }

  /** The barrier itself reports a late answer, but only here are both copies seen. */
  private excuseChanged(output: number, isReported: boolean): void {
    this.excuses.set(output, isReported ? Excuse.Reported : Excuse.Recovering);
    if (!isReported) return;
    this.doubtful = this.doubtful.filter(({ difference }) => difference.output !== output);
    if (this.shownExcuseAt === this.tick) return;
    this.shownExcuseAt = this.tick;
    this.showPins(this.tick, undefined, this.copiesOf(output));
  }

  private copiesOf(output: number): ShownPin[] {
    const [name, port] = [this.watch.outputPins[output], this.firstOutputPort + 2 * output];
    return [
      { name, side: 'barrier', ports: [port + Copy.Barrier] },
      { name, side: 'shadow', ports: [port + Copy.Shadow] },
    ];
  }
}
