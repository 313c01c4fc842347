import { Diagnostics } from '../../base/diagnostic';
import type { Config } from '../config/types';
import type { AnyAdapter, Ticks } from '../contract';
import type { NoteSink } from '../plan/notes';
import type { Inquiry } from '../plan/timing';
import type { Plan } from '../plan/types';
import { extentOf, keyOfViolation, type Violation } from '../plan/violation';
import { type Block, leavesOf } from '../planner/blocks';
import { planBlocks, shortestCycle } from '../planner/planner';
import { rankOf } from '../processes/checks/shortlist';
import { Recorder } from '../results/recorder';
import { Assembly, StartError } from '../schedule/assemble';

/** What is needed to run a design once more. */
export interface Loaded {
  readonly config: Config;
  readonly blocks: readonly Block[];
  readonly adapterOf: (name: string) => AnyAdapter;
}

/** So that a second run over their cones stays cheaper than the first. */
const MOST_RETRACED_INSTANCES = 200;

/** Runs a plan on this thread. Returns the recorder, which is not over if a simulator failed. */
export function runHere(
  plan: Plan,
  adapterOf: Loaded['adapterOf'],
  tell: NoteSink,
  inspect?: (ended: Assembly) => void,
): Recorder {
  const recorder = new Recorder(plan, { changes: () => {}, note: tell });
  let assembly: Assembly | undefined;
  try {
    const placement = plan.processes.map(() => 0);
    assembly = new Assembly({ plan, placement, worker: 0, adapterOf, note: (note) => recorder.note(note), recorder });
    while (!recorder.isOver && assembly.scheduler.pass());
    inspect?.(assembly);
  } catch (error) {
    if (!(error instanceof StartError)) throw error;
    recorder.note({ tick: 0, failure: { process: error.process, tick: 0, message: error.message } });
  } finally {
    assembly?.scheduler.stop();
  }
  return recorder;
}

export function planInquiry({ config, blocks, adapterOf }: Loaded, inquiry: Inquiry, until: Ticks): Plan {
  const quiet: Config = { ...config, probes: [], saif: undefined, expect: [], onViolation: 'continue' };
  return { ...planBlocks(quiet, blocks, adapterOf, new Diagnostics(), inquiry), until };
}

/** A second run is made unasked only where it is quick and can have no effect outside: all on gates. */
export const mayRunAgain = ({ blocks }: Loaded): boolean => blocks.flatMap(leavesOf).every(({ model }) => model.timing);

/**
 * Gives paths to violations that were not traced, because no clock launched their data, or a shadow found them, or
 * they are of a pulse's width.
 * `tell` gets the waveforms along them.
 */
export function retrace(loaded: Loaded, untraced: readonly Violation[], tell: NoteSink): Map<string, Violation> {
  const found = new Map<string, Violation>();
  if (untraced.length === 0 || !mayRunAgain(loaded)) return found;
  const { until, femtosecondsPerTick } = loaded.config;
  const worstFirst = untraced.toSorted((one, other) => rankOf(one) - rankOf(other) || 0);
  const instances = new Set([...new Set(worstFirst.map(({ instance }) => instance))].slice(0, MOST_RETRACED_INSTANCES));
  const wanted = untraced.filter(({ instance }) => instances.has(instance));
  const lastPs = wanted.reduce((last, violation) => Math.max(last, extentOf(violation)[1]), 0);
  // One more cycle shows what followed.
  const lastTick = Math.ceil((lastPs * 1000) / femtosecondsPerTick + shortestCycle(loaded.config));
  const keys = new Set(wanted.map(keyOfViolation));
  runHere(planInquiry(loaded, { instances }, Math.min(until, lastTick)), loaded.adapterOf, (note) => {
    if ('pathWaves' in note) tell({ ...note, pathWaves: note.pathWaves.filter(({ key }) => keys.has(key)) });
    if ('violation' in note && keys.has(keyOfViolation(note.violation)))
      found.set(keyOfViolation(note.violation), note.violation);
  });
  return found;
}
