import type { Measure, Moment, Statistic, Window } from '../../../netlist/spice/measure';

/** A formula's value at a time within the present piece, on the lines of that piece. */
export type Curve = (seconds: number) => number;

/** A stretch of time in which each signal of a measure follows one line. */
export interface Piece {
  readonly from: number;
  readonly to: number;
  /** A curve's value at `to`, on the lines that start there. */
  after(curve: Curve): number;
}

/** Works out one measure as time passes, in constant memory. */
export interface Taker {
  take(piece: Piece): void;
  /** The value, or why there is none. */
  result(endSeconds: number): number | string;
}

type TimedMethod = Exclude<Measure['method'], { kind: 'param' | 'refused' }>;

export function takerOf(method: TimedMethod, curveOf: (formula: string) => Curve): Taker {
  const at = (moment: Moment, read: Reader = (seconds) => seconds): Taker =>
    'seconds' in moment
      ? new TimeTaker(moment.seconds, read)
      : new CrossingTaker(moment, curveOf(moment.formula), read);
  if (method.kind === 'when') return at(method.moment);
  if (method.kind === 'delay') {
    const ends = [at(method.trigger), at(method.target)];
    return {
      take: (piece) => ends.forEach((end) => end.take(piece)),
      result(endSeconds): number | string {
        const [trigger, target] = ends.map((end) => end.result(endSeconds));
        if (typeof trigger === 'string') return `at its trigger, ${trigger}`;
        return typeof target === 'string' ? `at its target, ${target}` : target - trigger;
      },
    };
  }
  const curve = curveOf(method.formula);
  if (!('moment' in method)) return new StatisticTaker(method.kind, method, curve);
  return at(
    method.moment,
    method.kind === 'find' ? curve : (_, { from, to }) => (curve(to) - curve(from)) / (to - from),
  );
}

type Reader = (seconds: number, piece: Piece) => number;

/** A time that the deck states may lie past the last tick by rounding. */
const ROUNDING = 1 + 1e-12;

class TimeTaker implements Taker {
  private value?: number;

  constructor(
    private readonly seconds: number,
    private readonly read: Reader,
  ) {}

  take(piece: Piece): void {
    if (this.seconds <= piece.to * ROUNDING) this.value ??= this.read(this.seconds, piece);
  }

  result(): number | string {
    return this.value ?? 'the run ends before that time';
  }
}

/** Lines need not join exactly. A small step is part of the line before it, lest a level be crossed three times. */
function joinedEnd(start: number, end: number, next: number): number {
  return Math.abs(next - end) < 0.5 * Math.abs(end - start) ? next : end;
}

class CrossingTaker implements Taker {
  private count = 0;
  private value?: number;

  constructor(
    private readonly crossing: Exclude<Moment, { seconds: number }>,
    private readonly curve: Curve,
    private readonly read: Reader,
  ) {}

  take(piece: Piece): void {
    const { curve, crossing } = this;
    if (crossing.count > 0 && this.count >= crossing.count) return;
    const [start, next] = [curve(piece.from), piece.after(curve)];
    const end = joinedEnd(start, curve(piece.to), next);
    this.note(start, end, piece.from + ((piece.to - piece.from) * start) / (start - end), piece);
    this.note(end, next, piece.to, piece);
  }

  result(): number | string {
    const { edge, count } = this.crossing;
    if (this.value !== undefined) return this.value;
    const how = { rise: 'rises through', fall: 'falls through', cross: 'crosses' }[edge];
    return this.count === 0
      ? `the signal never ${how} the level`
      : `the signal ${how} the level only ${this.count} of ${count} times`;
  }

  private note(before: number, after: number, seconds: number, piece: Piece): void {
    const { edge, count, fromSeconds, toSeconds = Infinity } = this.crossing;
    const counts = (edge !== 'fall' && before < 0 && after >= 0) || (edge !== 'rise' && before > 0 && after <= 0);
    if (!counts || seconds < fromSeconds || seconds > toSeconds) return;
    if (++this.count === count || count === 0) this.value = this.read(seconds, piece);
  }
}

class StatisticTaker implements Taker {
  private area = 0;
  private seconds = 0;
  private readonly least = { value: Infinity, at: 0 };
  private readonly most = { value: -Infinity, at: 0 };

  constructor(
    private readonly kind: Statistic,
    private readonly window: Window,
    private readonly curve: Curve,
  ) {}

  take(piece: Piece): void {
    const { curve, window } = this;
    const [from, to] = [Math.max(piece.from, window.fromSeconds), Math.min(piece.to, window.toSeconds ?? Infinity)];
    if (to <= from) return;
    const [start, middle, end] = [curve(from), curve((from + to) / 2), curve(to)];
    // Simpson's rule is exact for the product of two lines, such as a power.
    const sum = this.kind === 'rms' ? start ** 2 + 4 * middle ** 2 + end ** 2 : start + 4 * middle + end;
    this.area += (sum * (to - from)) / 6;
    this.seconds += to - from;
    this.noteExtreme(start, from);
    this.noteExtreme(to === piece.to ? joinedEnd(start, end, piece.after(curve)) : end, to);
  }

  result(endSeconds: number): number | string {
    const { area, seconds, least, most, window } = this;
    if ((window.toSeconds ?? 0) > endSeconds * ROUNDING) return 'the run ends before its "to"';
    if (seconds === 0) return 'no time of the run lies between its "from" and its "to"';
    return {
      integ: area,
      avg: area / seconds,
      rms: Math.sqrt(area / seconds),
      min: least.value,
      max: most.value,
      pp: most.value - least.value,
      min_at: least.at,
      max_at: most.at,
    }[this.kind];
  }

  private noteExtreme(value: number, at: number): void {
    if (value < this.least.value) Object.assign(this.least, { value, at });
    if (value > this.most.value) Object.assign(this.most, { value, at });
  }
}
