import { inputError } from '../../../base/diagnostic';
import type { PlanSummary } from '../../plan/summary';
import type { Report } from '../../results/report';
import type { Delegates } from '../../transport/crew';
import { type Adapters, prepareRun, type RunOptions } from '../prepare';
import { type Divisible, runPoints } from './delegating';

const MOST_RUNS = 100_000;

export interface VariantOptions extends Pick<RunOptions, 'workers' | 'until' | 'set' | 'signal'> {
  /** Each is `key=value,value,...`, with a key as for `set`. */
  readonly vary?: readonly string[];
  /** How many seeds to run, from the configuration's own or else from 1. */
  readonly monteCarlo?: number;
}

/** One run of a sweep over values and seeds. */
export interface Variant {
  /** For each varied key, in order. */
  readonly values: readonly string[];
  readonly seed?: number;
  readonly report: Report;
}

/** Runs a configuration with every combination of some values, and each of those with every seed. */
export class Variants implements Divisible<Report> {
  readonly keys: readonly string[];
  readonly plan: PlanSummary;
  private readonly combinations: readonly (readonly string[])[];
  private readonly seeds: readonly (number | undefined)[];

  /** Throws an InputError if the input is wrong. */
  constructor(
    private readonly configPath: string,
    private readonly options: VariantOptions,
    private readonly adapters: Adapters,
  ) {
    const { vary = [], monteCarlo } = options;
    const lists = vary.map((text) => {
      const [, key, values] = /^([^=]+)=(.+)$/s.exec(text) ?? [];
      if (key !== undefined) return { key, values: values.split(',').map((value) => value.trim()) };
      throw inputError(
        'bad-set',
        `--vary ${text} is not key=value,value`,
        undefined,
        'as in --vary supply=3V,3.3V,3.6V',
      );
    });
    if (monteCarlo !== undefined && !(Number.isInteger(monteCarlo) && monteCarlo > 0))
      throw inputError('out-of-range', '--monte-carlo must be a whole number above 0');
    if (lists.reduce((count, { values }) => count * values.length, monteCarlo ?? 1) > MOST_RUNS)
      throw inputError('out-of-range', `that would be more than ${MOST_RUNS} runs`);
    this.keys = lists.map(({ key }) => key);
    this.combinations = lists.reduce<string[][]>(
      (all, { values }) => all.flatMap((earlier) => values.map((value) => [...earlier, value])),
      [[]],
    );
    let first = 1;
    this.plan = prepareRun(configPath, this.optionsFor(this.combinations[0]), adapters, (config) => {
      first = config.seed ?? first;
      return config;
    }).plan;
    this.seeds = monteCarlo ? Array.from({ length: monteCarlo }, (_, run) => first + run) : [undefined];
  }

  /** Ends early if it is cancelled. Throws an InputError for a value that is wrong. */
  async *run(delegates?: Delegates): AsyncGenerator<Variant> {
    const count = this.combinations.length * this.seeds.length;
    let reports = new Map<number, Report>();
    for (let point = 0; point < count; point++) {
      if (!reports.has(point)) {
        const points = Array.from(
          { length: Math.min(delegates?.size ?? 1, count - point) },
          (_, later) => point + later,
        );
        reports = await runPoints(this, points, delegates, this.options.signal);
      }
      const report = reports.get(point)!;
      if (report.status === 'cancelled') return;
      yield { ...this.variantAt(point), report };
    }
  }

  /** The points count the runs in order. */
  async runPoint(point: number, signal?: AbortSignal): Promise<Report> {
    const { values, seed } = this.variantAt(point);
    return await prepareRun(this.configPath, { ...this.optionsFor(values, seed), signal }, this.adapters).start();
  }

  private variantAt(point: number): Omit<Variant, 'report'> {
    const { combinations, seeds } = this;
    return { values: combinations[Math.floor(point / seeds.length)], seed: seeds[point % seeds.length] };
  }

  private optionsFor(values: readonly string[], seed?: number): RunOptions {
    const { workers, until, set = [] } = this.options;
    const varied = values.map((value, index) => `${this.keys[index]}=${value}`);
    return { workers, until, set: [...set, ...varied, ...(seed === undefined ? [] : [`seed=${seed}`])] };
  }
}
