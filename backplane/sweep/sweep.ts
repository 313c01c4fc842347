import { inputError } from '../../netlist/diagnostic';
import type { ClockStimulus, Config } from '../config/types';
import type { Ticks } from '../contract';
import { type Adapters, prepareRun, type RunOptions } from '../prepare';
import type { PlanSummary } from '../plan/summary';
import type { Report } from '../results/report';
import { parseTime, toPicoseconds } from '../units';
import { CycleSamples } from './cycle-samples';
import { findClock, scaleConfig } from './scale';

/** Multiples of the stated period to start from. That one may itself be so short that data misses whole cycles. */
const STARTS = [4, 1, 16, 64];
const SHORTEST_PERIOD: Ticks = 2;

export interface SweepOptions extends Pick<RunOptions, 'workers' | 'until' | 'set' | 'signal'> {
  /** The net of the clock. By default, the first. */
  readonly clock?: string;
  /** A time with its unit, of which each period tried is a multiple. By default, a tick. */
  readonly step?: string;
}

export interface Trial {
  readonly period: Ticks;
  readonly periodPs: number;
  readonly report: Report;
  /** A probe that had other values at the clock's rises than in the first clean run. */
  readonly differing?: string;
  readonly isClean: boolean;
}

export interface SweepResult {
  /** The shortest period that ran clean. */
  readonly best?: Trial;
  /** The longest below it that did not. */
  readonly limit?: Trial;
}

/**
 * Looks for the shortest clock period that has no violation, from above.
 *
 * Halving alone would not do: data that comes a whole cycle late misses the setup window too. So a step goes no
 * further than the least setup slack, and where none is known, the probes must keep their values at the clock's rises.
 */
export class Sweep {
  readonly plan: PlanSummary;
  readonly clockNet: string;
  private stated!: Config;
  private readonly clock: ClockStimulus;
  private readonly step: Ticks;
  private reference?: CycleSamples;

  /** Throws an InputError if the input is wrong. */
  constructor(
    private readonly configPath: string,
    private readonly options: SweepOptions,
    private readonly adapters: Adapters,
  ) {
    this.plan = prepareRun(configPath, options, adapters, (config) => (this.stated = config)).plan;
    this.clock = findClock(this.stated, options.clock);
    this.clockNet = options.clock ?? this.clock.nets[0].text;
    const step = options.step === undefined ? 1 : parseTime(options.step, this.stated.femtosecondsPerTick);
    if (typeof step !== 'number')
      throw inputError(step.code, `--step is "${options.step}", which ${step.problem}`, undefined, step.hint);
    if (step <= 0) throw inputError('out-of-range', '--step must be more than 0');
    this.step = step;
  }

  async search(onTrial: (trial: Trial) => void): Promise<SweepResult> {
    const { step } = this;
    const roundUp = (period: number): Ticks => Math.ceil(period / step) * step;
    let best: Trial | undefined;
    let limit: Trial | undefined;
    const isCancelled = (): boolean => this.options.signal?.aborted === true;
    for (const factor of STARTS) {
      const trial = await this.attempt(roundUp(factor * this.clock.period), true);
      if (isCancelled()) return {};
      onTrial(trial);
      if (trial.isClean) best = trial;
      if (best) break;
    }
    while (best) {
      const floor = limit?.period ?? roundUp(SHORTEST_PERIOD) - step;
      if (best.period - floor <= step) break;
      const vouched = best.period - (this.setupSlackOf(best) ?? NaN);
      const aim = vouched > floor ? vouched : (best.period + floor) / 2;
      const period = Math.min(best.period - step, roundUp(aim));
      const trial = await this.attempt(period, period >= vouched);
      if (isCancelled()) break;
      onTrial(trial);
      if (trial.isClean) best = trial;
      else limit = trial;
    }
    return { best, limit };
  }

  private setupSlackOf({ report }: Trial): Ticks | undefined {
    // A slack below 0 in a clean run is a waived one.
    const least = report.slacks.find(({ kind, slackPs }) => kind === 'setup' && slackPs >= 0);
    return least && Math.round(least.slackPs / this.plan.resolutionPs);
  }

  private async attempt(period: Ticks, mayDiffer: boolean): Promise<Trial> {
    const { clock, stated, plan } = this;
    let firstRise = 0;
    const run = prepareRun(this.configPath, this.options, this.adapters, (config) => {
      const scaled = scaleConfig(config, period, clock.period);
      firstRise = findClock(scaled, this.options.clock).firstRise;
      return { ...scaled, onViolation: 'stop' };
    });
    const samples = new CycleSamples(
      (timePs) => Math.max(0, Math.floor((Math.round(timePs / plan.resolutionPs) - firstRise) / period) + 1),
      Math.floor((stated.until - clock.firstRise) / clock.period) + 1,
    );
    run.changes.subscribe((changes) => samples.add(changes));
    const report = await run.start();
    const isOk = report.status === 'ok';
    const differing = isOk ? (this.reference ??= samples).firstDifference(samples) : undefined;
    const periodPs = toPicoseconds(period, stated.femtosecondsPerTick);
    return { period, periodPs, report, differing, isClean: isOk && (mayDiffer || differing === undefined) };
  }
}
