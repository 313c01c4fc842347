import { Diagnostics, inputError } from '../netlist/diagnostic';
import { readConfig } from './config/read-config';
import type { AdapterCatalog } from './config/types';
import type { Engines } from './execute';
import { place } from './plan/placement';
import { planRun } from './plan/planner';
import { summarise } from './plan/summary';
import { PlannedRun, type Run } from './run';

const MOST_WORKERS = 256;

export interface RunOptions {
  /** The folder for `waves.vcd` and `report.json`. Without it, nothing is written. */
  readonly out?: string;
  /** The number of threads. By default, as many as should pay. */
  readonly workers?: number;
  /** A time with its unit, which replaces the configuration's `until`. */
  readonly until?: string;
  /** Cancels the run. */
  readonly signal?: AbortSignal;
}

export type Adapters = AdapterCatalog & Engines;

/** Reads, validates and plans. Throws an InputError with every fault that was found. */
export function prepareRun(configPath: string, { out, workers, until, signal }: RunOptions, adapters: Adapters): Run {
  if (workers !== undefined && !(Number.isInteger(workers) && workers >= 1 && workers <= MOST_WORKERS)) {
    throw inputError('bad-workers', `the number of workers must be a whole number from 1 to ${MOST_WORKERS}`);
  }
  const diagnostics = new Diagnostics();
  const config = readConfig(configPath, adapters, { until }, diagnostics);
  const { plan, cycles } = planRun(config, adapters.adapterOf, diagnostics);
  const placement = place(plan, cycles, workers);
  const summary = summarise(plan, placement, diagnostics.all);
  return new PlannedRun({ plan, placement, summary, engines: adapters, out, signal });
}
