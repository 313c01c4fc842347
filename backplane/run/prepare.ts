import { availableParallelism } from 'node:os';
import { basename } from 'node:path';
import { Diagnostics, InputError, inputError } from '../../base/diagnostic';
import { withFilesRead } from '../../base/files-read';
import type { SourceText } from '../../base/text';
import { pointAtFlag } from '../config/overrides';
import { readConfig } from '../config/read-config';
import type { AdapterCatalog, Config } from '../config/types';
import { runsUserCode, summarise } from '../plan/summary';
import { type Block, leavesOf } from '../planner/blocks';
import { loadBlocks } from '../planner/loading';
import type { PartitionContext, Partitioned } from '../planner/partition';
import { place } from '../planner/placement';
import { cyclesIn, planBlocks } from '../planner/planner';
import { filesNamedIn, protectInputs, resultsOf } from '../results/output-paths';
import { type CheckpointOptions, usesCheckpoints } from './checkpoints/options';
import type { RunName } from '../results/page/data';
import type { Engines } from './execute';
import type { Loaded } from './inquiry';
import { PlannedRun, type Run } from './run';
import { runTrial } from './trial';

const MOST_WORKERS = 256;

export interface RunOptions extends CheckpointOptions {
  /** The folder for the waveforms and reports. Without it, they are not written. */
  readonly out?: string;
  /** A file for the results as JUnit XML. */
  readonly junit?: string;
  /** Writes the probes as FST, whatever the configuration's `waves` says. */
  readonly fst?: boolean;
  /** Writes `activity.saif`, even if the configuration has no `saif`. */
  readonly saif?: boolean;
  /** Replace values of the configuration, each as `key=value`, such as `blocks.alu.delay=20ps`. */
  readonly set?: readonly string[];
  /** The number of threads. By default, as many as should pay. */
  readonly workers?: number;
  /** A time with its unit, which replaces the configuration's `until`. */
  readonly until?: string;
  /** Cancels the run. */
  readonly signal?: AbortSignal;
}

export type Adapters = AdapterCatalog & Engines;

/** Reads, validates and plans. Throws an InputError with every fault that was found. */
export function prepareRun(
  configPath: string | SourceText,
  options: RunOptions & { readonly name?: RunName },
  adapters: Adapters,
  adjust = (config: Config): Config => config,
): Run {
  try {
    return planRun(configPath, options, adapters, adjust);
  } catch (error) {
    if (!(error instanceof InputError && options.set)) throw error;
    throw new InputError(error.diagnostics.map((diagnostic) => pointAtFlag(diagnostic, options.set)));
  }
}

/** Reads a configuration and its blocks, for an inquiry. Throws an InputError. */
export function loadRun(configPath: string, options: RunOptions, adapters: Adapters): Loaded {
  const diagnostics = new Diagnostics();
  const config = readConfig(configPath, adapters, options, diagnostics);
  const blocks = loadBlocks(config, adapters.adapterOf, diagnostics);
  diagnostics.throwIfErrors();
  return { config, blocks, adapterOf: adapters.adapterOf };
}

function planRun(
  configPath: string | SourceText,
  options: RunOptions & { readonly name?: RunName },
  adapters: Adapters,
  adjust: (config: Config) => Config,
): Run {
  const { out, junit, workers, set, signal } = options;
  if (workers !== undefined && !(Number.isInteger(workers) && workers >= 1 && workers <= MOST_WORKERS)) {
    throw inputError('bad-workers', `the number of workers must be a whole number from 1 to ${MOST_WORKERS}`);
  }
  const startedAt = performance.now();
  const diagnostics = new Diagnostics();
  const { result, filesRead } = withFilesRead(() => {
    const config = adjust(readConfig(configPath, adapters, options, diagnostics));
    const { adapterOf } = adapters;
    const { result: loaded, filesRead: designFiles } = withFilesRead(() => loadBlocks(config, adapterOf, diagnostics));
    const { blocks, partitions } = partitionIfAsked(loaded, {
      config,
      diagnostics,
      workers: workers ?? availableParallelism(),
      runTrial: (watched, until) => runTrial(loaded, watched, until, { config, adapterOf }),
    });
    return { config, blocks, partitions, designFiles, plan: planBlocks(config, blocks, adapterOf, diagnostics) };
  });
  const { config, blocks, partitions, designFiles, plan } = result;
  const readsUnseen = plan.processes.some(({ work }) => work.kind === 'block' && runsUserCode(work.adapter));
  protectInputs(
    options,
    [...filesNamedIn(config), ...filesRead],
    { results: resultsOf(plan), readsUnseen },
    diagnostics,
  );
  const checkpoints = usesCheckpoints(options)
    ? // eslint-disable-next-line @typescript-eslint/no-require-imports -- Most runs have no use for it.
      (require('./checkpoints') as typeof import('./checkpoints')).planCheckpoints(options, {
        config,
        plan,
        filesRead: designFiles,
        adapterOf: adapters.adapterOf,
        diagnostics,
      })
    : undefined;
  diagnostics.throwIfErrors();
  const warnings = diagnostics.all.map((warning) => pointAtFlag(warning, set));
  const hasBench = blocks.flatMap(leavesOf).some(({ model }) => model.hosted?.isBench);
  const placement = place(plan, cyclesIn(config), hasBench ? 1 : workers);
  const summary = summarise(plan, placement, warnings, partitions);
  return new PlannedRun({
    plan: { ...plan, checkpoints: checkpoints?.plan },
    startKeeper: checkpoints?.startKeeper,
    placement,
    summary,
    engines: adapters,
    loaded: { config, blocks, adapterOf: adapters.adapterOf },
    name: options.name ?? { title: basename(config.path), config: config.path, set },
    planningSeconds: Math.round(performance.now() - startedAt) / 1000,
    out,
    junit,
    signal,
  });
}

function partitionIfAsked(blocks: Block[], context: PartitionContext): Partitioned {
  const isAsked = blocks.some(({ config: { options } }) => 'partitions' in options || 'partitionTrial' in options);
  if (!isAsked) return { blocks, partitions: [] };
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- Most runs have no use for it.
  return (require('../planner/partition') as typeof import('../planner/partition')).partitionBlocks(blocks, context);
}
