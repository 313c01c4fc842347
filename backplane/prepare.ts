import { availableParallelism } from 'node:os';
import { Diagnostics, inputError } from '../netlist/diagnostic';
import { readConfig } from './config/read-config';
import type { AdapterCatalog } from './config/types';
import type { Engines } from './execute';
import type { PartitionContext, Partitioned } from './partition';
import type { Block } from './plan/blocks';
import { loadBlocks } from './plan/loading';
import { place } from './plan/placement';
import { cyclesIn, planBlocks } from './plan/planner';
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
  const { adapterOf } = adapters;
  const context = { config, adapterOf, diagnostics, workers: workers ?? availableParallelism() };
  const { blocks, partitions } = partitionIfAsked(loadBlocks(config, adapterOf, diagnostics), context);
  const plan = planBlocks(config, blocks, adapterOf, diagnostics);
  const placement = place(plan, cyclesIn(config), workers);
  const summary = summarise(plan, placement, diagnostics.all, partitions);
  return new PlannedRun({ plan, placement, summary, engines: adapters, out, signal });
}

function partitionIfAsked(blocks: Block[], context: PartitionContext): Partitioned {
  const isAsked = blocks.some(({ config: { options } }) => 'partitions' in options || 'partitionTrial' in options);
  if (!isAsked) return { blocks, partitions: [] };
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- Most runs have no use for it.
  return (require('./partition') as typeof import('./partition')).partitionBlocks(blocks, context);
}
