import { Diagnostics } from '../../base/diagnostic';
import type { Config } from '../config/types';
import type { AnyAdapter, Ticks } from '../contract';
import type { NoteSink } from '../plan/notes';
import type { Inquiry } from '../plan/timing';
import type { Plan } from '../plan/types';
import type { Violation } from '../plan/violation';
import { type Block, leavesOf } from '../planner/blocks';
import { planBlocks } from '../planner/planner';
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

export const keyOfViolation = ({ kind, instance, timePs, data }: Violation): string =>
  `${kind} ${instance} ${timePs} ${data?.pin} ${data?.timePs}`;

/**
 * Gives paths to violations that were not traced, because no clock launched their data or they are of a pulse's width.
 * It takes a second run, so it is done only where that is quick and can have no effect outside: all on gates.
 */
export function retrace(loaded: Loaded, untraced: readonly Violation[]): Map<string, Violation> {
  const found = new Map<string, Violation>();
  if (untraced.length === 0 || loaded.blocks.flatMap(leavesOf).some(({ model }) => !model.timing)) return found;
  const worstFirst = untraced.toSorted((one, other) => one.slackPs! - other.slackPs!);
  const instances = new Set([...new Set(worstFirst.map(({ instance }) => instance))].slice(0, MOST_RETRACED_INSTANCES));
  const wanted = untraced.filter(({ instance }) => instances.has(instance));
  const lastPs = wanted.reduce((last, { clock, data }) => Math.max(last, clock!.timePs, data!.timePs), 0);
  const keys = new Set(wanted.map(keyOfViolation));
  const plan = planInquiry(loaded, { instances }, Math.round((lastPs * 1000) / loaded.config.femtosecondsPerTick));
  runHere(plan, loaded.adapterOf, (note) => {
    if ('violation' in note && keys.has(keyOfViolation(note.violation)))
      found.set(keyOfViolation(note.violation), note.violation);
  });
  return found;
}
