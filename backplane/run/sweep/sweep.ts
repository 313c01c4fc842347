import { inputError } from '../../../base/diagnostic';
import { parseTime, toPicoseconds } from '../../../base/units';
import type { ClockStimulus, Config } from '../../config/types';
import type { Ticks } from '../../contract';
import type { PlanSummary } from '../../plan/summary';
import type { Report } from '../../results/report';
import type { Delegates } from '../../transport/crew';
import { type Adapters, prepareRun, type RunOptions } from '../prepare';
import { CycleSamples, type Digests, firstDifference } from './cycle-samples';
import { type Divisible, runPoints } from './delegating';
import { likelyPeriods, roundUp, survey } from './descent';
import { findClock, scaleConfig } from './scale';

/** Multiples of the stated period to start from. That one may itself be so short that data misses whole cycles. */
const STARTS = [4, 1, 16, 64];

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

export interface Measured {
  readonly report: Report;
  readonly digests: Digests;
}

/** Tries a period. `likely` are those that may be tried soon. */
type Attempt = (period: Ticks, likely: Iterable<Ticks>) => Promise<void>;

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
export class Sweep implements Divisible<Measured> {
  readonly plan: PlanSummary;
  readonly clockNet: string;
  readonly trials: Trial[] = [];
  private stated!: Config;
  private readonly clock: ClockStimulus;
  private readonly step: Ticks;
  private reference?: Digests;
  /** By period, with those that were run ahead. */
  private readonly measured = new Map<Ticks, Measured>();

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

  /**
   * Undefined if no period runs clean, or if the sweep is cancelled. `delegates` run ahead the periods that it may
   * come to. The search itself, and so its trials and its result, stay the same.
   */
  async search(onTrial: (trial: Trial) => void, delegates?: Delegates): Promise<SweepResult | undefined> {
    const isClean = ({ report }: Trial): boolean => report.status === 'ok';
    const isFaithful = (trial: Trial): boolean => isClean(trial) && trial.differing === undefined;
    const attempt: Attempt = async (period, likely) => {
      const trial = await this.attempt(period, likely, delegates);
      if (trial) onTrial(trial);
    };
    const starts = STARTS.map((factor) => roundUp(factor * this.clock.period, this.step));
    for (const period of starts) {
      const likely = period === starts[0] ? likelyPeriods([{ period, passes: true }], this.step) : starts;
      if (!this.trials.some(isClean) && !this.isCancelled) await attempt(period, likely);
    }
    if (!this.trials.some(isClean)) return undefined;
    const clean = await this.descend(attempt, isClean, (trial) => this.setupSlackOf(trial));
    const faithful = isFaithful(clean.shortest) ? undefined : await this.descend(attempt, isFaithful, () => undefined);
    return this.isCancelled ? undefined : { clean, faithful };
  }

  private get isCancelled(): boolean {
    return this.options.signal?.aborted === true;
  }

  private async descend(
    attempt: Attempt,
    has: (trial: Trial) => boolean,
    reachOf: (trial: Trial) => Ticks | undefined,
  ): Promise<Boundary> {
    for (;;) {
      const points = this.trials.map((trial) => ({
        trial,
        period: trial.period,
        passes: has(trial),
        reach: reachOf(trial),
      }));
      const { shortest, beyond, next } = survey(points, this.step);
      if (next === undefined || this.isCancelled) return { shortest: shortest.trial, beyond: beyond?.trial };
      await attempt(next, likelyPeriods(points, this.step));
    }
  }

  private setupSlackOf({ report }: Trial): Ticks | undefined {
    // A slack below 0 in a clean run is a waived one.
    const least = report.slacks.find(({ kind, slackPs }) => kind === 'setup' && slackPs >= 0);
    return least && Math.round(least.slackPs / this.plan.resolutionPs);
  }

  private async attempt(period: Ticks, likely: Iterable<Ticks>, delegates?: Delegates): Promise<Trial | undefined> {
    const { report, digests } = this.measured.get(period) ?? (await this.measureBeside(period, likely, delegates));
    if (report.status === 'cancelled') return undefined;
    const differing = report.status === 'ok' ? firstDifference((this.reference ??= digests), digests) : undefined;
    const trial = { period, periodPs: toPicoseconds(period, this.stated.femtosecondsPerTick), report, differing };
    this.trials.push(trial);
    return trial;
  }

  private async measureBeside(period: Ticks, likely: Iterable<Ticks>, delegates?: Delegates): Promise<Measured> {
    const { measured, options } = this;
    const guesses: Ticks[] = [];
    for (const guess of likely) {
      if (guesses.length + 1 >= (delegates?.size ?? 1)) break;
      if (guess !== period && !measured.has(guess) && !guesses.includes(guess)) guesses.push(guess);
    }
    for (const entry of await runPoints(this, [period, ...guesses], delegates, options.signal)) measured.set(...entry);
    return measured.get(period)!;
  }

  /** The points are periods. */
  async runPoint(period: Ticks, signal?: AbortSignal): Promise<Measured> {
    const { clock, stated, plan } = this;
    let firstRise = 0;
    const run = prepareRun(this.configPath, { ...this.options, signal }, this.adapters, (config) => {
      const scaled = scaleConfig(config, period, clock.period);
      firstRise = findClock(scaled, this.options.clock).firstRise;
      return { ...scaled, saif: undefined, onViolation: 'stop' };
    });
    const samples = new CycleSamples(
      (timePs) => Math.max(0, Math.floor((Math.round(timePs / plan.resolutionPs) - firstRise) / period) + 1),
      Math.floor((stated.until - clock.firstRise) / clock.period) + 1,
    );
    run.changes.subscribe((changes) => samples.add(changes));
    return { report: await run.start(), digests: samples.digests() };
  }
}
