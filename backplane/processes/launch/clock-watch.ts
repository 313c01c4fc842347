import type { Diagnostic } from '../../../base/diagnostic';
import { formatTime } from '../../../base/units';
import { type ForeseenClock, Logic, type Ticks } from '../../contract';

/** Watches a clock of a test bench, from whose first cycles the static bounds were worked out. */
export class ClockWatch {
  private lastTicks = [-Infinity, -Infinity];
  private hasWarned = false;

  constructor(
    private readonly name: string,
    private readonly foreseen: ForeseenClock,
    private readonly femtosecondsPerTick: number,
  ) {}

  /** Gives a warning for the first edge that comes sooner than was foreseen. */
  changed(tick: Ticks, level: Logic): Diagnostic | undefined {
    if (tick === 0 || level > Logic.One || this.hasWarned) return undefined;
    const [last, beforeLast] = this.lastTicks;
    this.lastTicks = [tick, last];
    this.hasWarned = tick - last < this.foreseen.high || tick - beforeLast < this.foreseen.period;
    if (!this.hasWarned) return undefined;
    const [when, period] = [tick, this.foreseen.period].map((time) => formatTime(time, this.femtosecondsPerTick));
    return {
      severity: 'warning',
      code: 'faster-clock',
      message: `at ${when}, the clock "${this.name}" is faster than the ${period} at which it began, so that data which misses its edge may go unreported`,
      hint: 'run with --trace-all',
    };
  }
}
