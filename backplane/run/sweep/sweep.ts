import { inputError } from '../../../base/diagnostic';
import { parseTime, toPicoseconds } from '../../../base/units';
import type { ClockStimulus, Config } from '../../config/types';
import type { Ticks } from '../../contract';
import type { PlanSummary } from '../../plan/summary';
import type { Report } from '../../results/report';
import { type Adapters, prepareRun, type RunOptions } from '../prepare';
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
}

/** Where some property of runs ends. */
export interface Boundary {
  /** The shortest period that was seen to have it. */
  readonly shortest: Trial;
  /** One step shorter, and without it. Absent if no clock can be faster. */
  readonly beyond?: Trial;
}

export interface SweepResult {
  /** Of having no violation. */
  readonly clean: Boundary;
  /** Of also behaving as with a slow clock, if that ends sooner. */
  readonly faithful?: Boundary;
}

/**
 * Looks for the shortest clock period that has no violation, from above.
 *
 * Halving alone would not do: data that comes a whole cycle late misses the setup window too. So a step goes no
 * further than the least setup slack. A register with no limit fails in silence, so the probes are compared as well.
 */
export class Sweep {
  readonly plan: PlanSummary;
  readonly clockNet: string;
  readonly trials: Trial[] = [];
  private stated!: Config;
  private readonly clock: ClockStimulus;
  private readonly step: Ticks;
  private reference?: CycleSamples;

  /** Throws an InputError if the input is wrong. */
  constructor(
    private readonly configPath: string,
    private readonly options: SweepOptions,
    private readonly adapters: Adapters,
    private readonly onTrial: (trial: Trial) => void,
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

  /** Undefined if no period runs clean, or if the sweep is cancelled. */
  async search(): Promise<SweepResult | undefined> {
    const isClean = ({ report }: Trial): boolean => report.status === 'ok';
    const isFaithful = (trial: Trial): boolean => isClean(trial) && trial.differing === undefined;
    for (const factor of STARTS)
      if (!this.trials.some(isClean) && !this.isCancelled) await this.attempt(this.roundUp(factor * this.clock.period));
    if (!this.trials.some(isClean)) return undefined;
    const clean = await this.descend(isClean, (trial) => this.setupSlackOf(trial));
    const faithful = isFaithful(clean.shortest) ? undefined : await this.descend(isFaithful, () => undefined);
    return this.isCancelled ? undefined : { clean, faithful };
  }

  private get isCancelled(): boolean {
    return this.options.signal?.aborted === true;
  }

  private roundUp(period: number): Ticks {
    return Math.ceil(period / this.step) * this.step;
  }

  /** Goes down from the first trial that has the property, to the first below it that has not. */
  private async descend(
    has: (trial: Trial) => boolean,
    reachOf: (trial: Trial) => Ticks | undefined,
  ): Promise<Boundary> {
    const { step } = this;
    const start = this.trials.find(has)!;
    for (;;) {
      const below = this.trials
        .filter(({ period }) => period <= start.period)
        .sort((one, other) => other.period - one.period);
      const beyond = below.find((trial) => !has(trial));
      const floor = beyond?.period ?? this.roundUp(SHORTEST_PERIOD) - step;
      const shortest = below.findLast(({ period }) => period > floor)!;
      if (shortest.period - floor <= step || this.isCancelled) return { shortest, beyond };
      const safe = shortest.period - (reachOf(shortest) ?? Infinity);
      const aim = safe > floor ? safe : (shortest.period + floor) / 2;
      await this.attempt(Math.min(shortest.period - step, this.roundUp(aim)));
    }
  }

  private setupSlackOf({ report }: Trial): Ticks | undefined {
    // A slack below 0 in a clean run is a waived one.
    const least = report.slacks.find(({ kind, slackPs }) => kind === 'setup' && slackPs >= 0);
    return least && Math.round(least.slackPs / this.plan.resolutionPs);
  }

  private async attempt(period: Ticks): Promise<void> {
    const { clock, stated, plan } = this;
    let firstRise = 0;
    const run = prepareRun(this.configPath, this.options, this.adapters, (config) => {
      const scaled = scaleConfig(config, period, clock.period);
      firstRise = findClock(scaled, this.options.clock).firstRise;
      return { ...scaled, saif: undefined, onViolation: 'stop' };
    });
    const samples = new CycleSamples(
      (timePs) => Math.max(0, Math.floor((Math.round(timePs / plan.resolutionPs) - firstRise) / period) + 1),
      Math.floor((stated.until - clock.firstRise) / clock.period) + 1,
    );
    run.changes.subscribe((changes) => samples.add(changes));
    const report = await run.start();
    if (report.status === 'cancelled') return;
    const differing = report.status === 'ok' ? (this.reference ??= samples).firstDifference(samples) : undefined;
    const periodPs = toPicoseconds(period, stated.femtosecondsPerTick);
    const trial = { period, periodPs, report, differing };
    this.trials.push(trial);
    this.onTrial(trial);
  }
}
