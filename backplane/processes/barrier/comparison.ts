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

/** How many clock edges back a difference is traced, for a register that is several stages deep. */
const REMEMBERED_EDGES = 64;

interface Interval {
  readonly edge: PinEdge;
  /** The first data change after the edge. */
  data?: PinEdge;
  firstAnswerTick: Ticks;
  isBlamed: boolean;
}

const enum Copy {
  Barrier,
  Shadow,
}

/** An output whose late answer has been reported may differ until its copies have agreed for a whole interval. */
const enum Excuse {
  Overdue,
  Recovering,
  LastInterval,
}

/**
 * Compares the outputs of a barrier with those of its shadow, and blames each difference on one clock edge.
 *
 * The barrier never sees data move after an edge, so a difference means that the real register did. After one, the
 * copies may hold different states for a while; until they have agreed for a whole interval, a further difference is
 * news only if data again moved between an edge and the register's answer to it.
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
  private readonly intervals: Interval[] = [];
  private readonly excuses = new Map<number, Excuse>();
  private shownOverdueAt: Ticks = -1;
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
  }

  override nextEvent(into: Instant): void {
    setInstant(into, this.suspects.tick, 0);
  }

  override open(tick: Ticks, delta: number): void {
    super.open(tick, delta);
    for (const { suspects } = this; suspects.tick <= tick; suspects.shift()) {
      const { signal: output, value: since } = suspects;
      if (this.changedAt[output] !== since || !this.differs(output)) continue;
      if (this.isStartingUp(output)) this.warnOfStart(output, since);
      else this.blame(output, since);
    }
  }

  override setInput(port: number, value: number): void {
    const index = port - this.firstOutputPort;
    if (index < 0) super.setInput(port, value);
    else if (index < this.levels.length) this.outputChanged(index, logicOf(value));
    else this.overdueChanged(index - this.levels.length, value === Logic.One);
  }

  protected dataChanged(pin: number, level: Logic): void {
    const interval = this.intervals.at(-1);
    if (interval) interval.data ??= this.dataEdge(pin, level);
  }

  protected captured(edge: PinEdge): void {
    if (this.haveParted) {
      const agree = !this.watch.outputPins.some((_, output) => this.differs(output));
      if (agree && this.intervalWasClean) this.haveParted = false;
      this.intervalWasClean = agree;
    }
    for (const [output, excuse] of this.excuses) {
      if (excuse === Excuse.Overdue || this.differs(output)) continue;
      if (excuse === Excuse.Recovering) this.excuses.set(output, Excuse.LastInterval);
      else this.excuses.delete(output);
    }
    if (this.intervals.length === REMEMBERED_EDGES) this.intervals.shift();
    this.intervals.push({ edge, firstAnswerTick: Infinity, isBlamed: false });
  }

  private outputChanged(index: number, level: Logic): void {
    const { tick } = this;
    const output = index >> 1;
    this.levels[index] = level;
    this.history.record(this.firstOutputPort + index, tick, level);
    if (level !== Logic.X) this.wasKnown[index] = 1;
    this.changedAt[output] = tick;
    const interval = this.intervals.at(-1);
    if (interval) interval.firstAnswerTick = Math.min(interval.firstAnswerTick, tick);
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
    const message = `barrier "${this.watch.block}" starts in the wrong state. ${this.describeDifference(output, since)}`;
    const hint = 'reset the register before its state matters, or set "barrier: never"';
    this.note({ tick: this.tick, warning: { severity: 'warning', code: 'barrier-start-up', message, hint } });
  }

  private describeDifference(output: number, since: Ticks): string {
    const [run, real] = [Copy.Barrier, Copy.Shadow].map((copy) => LOGIC_LETTERS[this.levels[2 * output + copy]]);
    const from = formatTime(since, this.femtosecondsPerTick);
    const pin = this.watch.outputPins[output];
    return `The real register's ${pin} would be ${real} from ${from}; the waveforms still show ${run}`;
  }

  private blame(output: number, since: Ticks): void {
    const { haveParted, excuses } = this;
    if (excuses.get(output) === Excuse.LastInterval) excuses.set(output, Excuse.Recovering);
    if (excuses.has(output)) return;
    this.intervalWasClean = false;
    this.haveParted = true;

    const earlier = this.intervals.filter(({ edge }) => edge.tick <= since);
    const current = earlier.at(-1);
    if (!current) return this.report(output, since);
    const cause = haveParted ? current : likeliestCause(earlier, since);
    const { data, edge, firstAnswerTick, isBlamed } = cause;
    if (isBlamed || (haveParted && !(data && data.tick < firstAnswerTick))) return;
    cause.isBlamed = true;
    if (!data || data.tick > since) this.report(output, since, edge);
    else if (data.tick - edge.tick >= this.watch.declaredHold) this.report(output, since, edge, data);
  }

  private report(output: number, since: Ticks, clock?: PinEdge, data?: PinEdge): void {
    const { femtosecondsPerTick: scale } = this;
    const effect = this.describeDifference(output, since);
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
  private overdueChanged(output: number, isOverdue: boolean): void {
    this.excuses.set(output, isOverdue ? Excuse.Overdue : Excuse.Recovering);
    if (!isOverdue || this.shownOverdueAt === this.tick) return;
    this.shownOverdueAt = this.tick;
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

/** The last edge if data moved between it and the difference, or else the one that data followed most closely. */
function likeliestCause(intervals: readonly Interval[], since: Ticks): Interval {
  const current = intervals[intervals.length - 1];
  const holdTime = ({ edge, data, isBlamed }: Interval): Ticks =>
    data && data.tick <= since && !isBlamed ? data.tick - edge.tick : Infinity;
  if (holdTime(current) < Infinity) return current;
  return intervals.reduceRight((best, interval) => (holdTime(interval) < holdTime(best) ? interval : best));
}
