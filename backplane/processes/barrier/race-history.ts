import type { PinEdge, Ticks } from '../../contract';

/** How many clock edges back a difference is traced, for a register that is several stages deep. */
const REMEMBERED_EDGES = 64;
/** Data that moves later in an interval than this share of it is more likely a set or reset than a race. */
const RACE_SHARE = 1 / 8;

export interface Interval {
  readonly edge: PinEdge;
  /** The first data change after the edge. */
  data?: PinEdge;
  lastDataTick: Ticks;
  firstAnswerTick: Ticks;
  /** A declared limit has reported it. */
  breaksLimit: boolean;
  isBlamed: boolean;
}

/** How soon data followed each of the last clock edges, from which a difference is traced to the edge that caused it. */
export class RaceHistory {
  /** Data that moves sooner than this after an edge is taken to race through, as earlier data did. */
  raceWindow: Ticks = 0;
  private readonly intervals: Interval[] = [];

  constructor(private readonly declaredHold: Ticks) {}

  clocked(edge: PinEdge): void {
    const { intervals } = this;
    if (intervals.length === REMEMBERED_EDGES) intervals.shift();
    intervals.push({ edge, lastDataTick: -Infinity, firstAnswerTick: Infinity, breaksLimit: false, isBlamed: false });
  }

  /** The limits pass over a pin that is settling. */
  dataChanged(change: PinEdge, isSettling: boolean): void {
    const interval = this.intervals.at(-1);
    if (!interval) return;
    interval.data ??= change;
    interval.lastDataTick = change.tick;
    interval.breaksLimit ||= !isSettling && change.tick - interval.edge.tick < this.declaredHold;
  }

  outputChanged(tick: Ticks): void {
    const interval = this.intervals.at(-1);
    if (interval) interval.firstAnswerTick = Math.min(interval.firstAnswerTick, tick);
  }

  at(tick: Ticks): Interval | undefined {
    return this.intervals.findLast(({ edge }) => edge.tick <= tick);
  }

  /** The last edge if data moved between it and the difference, or else the one that data followed most closely. */
  likeliestCause(current: Interval, since: Ticks): Interval {
    const holdTime = (interval: Interval): Ticks =>
      interval.isBlamed || (interval.data?.tick ?? 0) > since ? Infinity : holdTimeOf(interval);
    if (holdTime(current) < Infinity) return current;
    return this.intervals.reduceRight((best, each) => (holdTime(each) < holdTime(best) ? each : best), current);
  }

  /** Whether a pin moved so late in the interval that it may have changed an output by itself. */
  hasLateData(current: Interval): boolean {
    const { edge, lastDataTick, firstAnswerTick } = current;
    const lastLength = edge.tick - (this.at(edge.tick - 1)?.edge.tick ?? 0);
    return lastDataTick > firstAnswerTick || lastDataTick - edge.tick > RACE_SHARE * lastLength;
  }

  /** A race ends before the register has answered, and before any later data that has done no harm. */
  learnFrom(cause: Interval, answerTime: Ticks): void {
    const earlier = this.intervals.filter(({ edge, isBlamed }) => edge.tick < cause.edge.tick && !isBlamed);
    const harmless = earlier.map(holdTimeOf).filter((holdTime) => holdTime > holdTimeOf(cause));
    this.raceWindow = Math.max(this.raceWindow, Math.min(answerTime, ...harmless));
  }

  /** The races since the last edge that was blamed. */
  repeatedRaces(): Interval[] {
    const { intervals, raceWindow } = this;
    const unblamed = intervals.slice(intervals.findLastIndex(({ isBlamed }) => isBlamed) + 1);
    return unblamed.filter((interval) => holdTimeOf(interval) < raceWindow);
  }
}

function holdTimeOf({ edge, data }: Interval): Ticks {
  return data ? data.tick - edge.tick : Infinity;
}
