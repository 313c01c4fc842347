import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { type Diagnostics, inputError } from '../../../base/diagnostic';
import type { FileRequest } from '../../../base/text';
import { formatTime, parseTime } from '../../../base/units';
import { type Extent, type Identity, type Index, MAGIC, readCheckpoint } from '../../checkpoint/file';
import type { Config } from '../../config/types';
import type { AnyAdapter, Ticks } from '../../contract';
import { type CheckpointPlan, type CheckpointRole, firstSaveAfter, type SaveTimes } from '../../plan/checkpoints';
import type { Plan } from '../../plan/types';
import { type Destinations, isAbsentOrStartsWith, isRegularFile, RESULT_FILES } from '../../results/output-paths';
import { compareDesigns, identify, refuseChange } from './identity';
import { CHECKPOINT_FILE, type CheckpointOptions } from './options';

export interface CheckpointSetup extends CheckpointPlan {
  readonly identity: Identity;
  /** Where to save, if the run does. */
  readonly path?: string;
  readonly resumed?: { readonly path: string; readonly index: Index };
}

export interface Context {
  readonly config: Config;
  readonly plan: Plan;
  /** By loading the blocks. */
  readonly filesRead: readonly FileRequest[];
  readonly adapterOf: (name: string) => AnyAdapter;
  readonly diagnostics: Diagnostics;
}

export function setUpCheckpoints(options: CheckpointOptions & Destinations, context: Context): CheckpointSetup {
  const { config, plan, filesRead, diagnostics } = context;
  const identity = identify(config, plan, filesRead);
  const path = destinationOf(options);
  const roles = rolesIn(context);
  const { resume } = options;
  if (resume === undefined) return { identity, path, roles, times: timesOf(options, config, 0, diagnostics) };
  return readCheckpoint(resume, (index, read) => {
    compareDesigns(index, identity, resume, diagnostics);
    diagnostics.throwIfErrors();
    if (index.tick > config.until) {
      const [saved, until] = [index.tick, config.until].map((tick) => formatTime(tick, config.femtosecondsPerTick));
      const message = `"${resume}" was saved at ${saved}, and this run ends before that, at ${until}`;
      throw inputError('bad-save', message, undefined, 'give a later --until');
    }
    const resumedRoles = withStimuli(roles, index, read, plan, (what) => refuseChange(what, resume, diagnostics));
    if (index.build === identity.build) addEngines(resumedRoles, index, read, plan);
    else {
      const message = `"${resume}" was saved by another build of Tutti (${index.version}), so every block runs again from time 0`;
      diagnostics.warn('not-restored', message, undefined, 'the saved stimulus is used up to the checkpoint, as ever');
    }
    const times = timesOf(options, config, index.tick, diagnostics);
    return { identity, path, roles: resumedRoles, times, resumed: { path: resume, index } };
  });
}

function destinationOf(options: CheckpointOptions & Destinations): string | undefined {
  const { saveAt = [], saveEvery, checkpoint, out } = options;
  if (saveAt.length === 0 && saveEvery === undefined) {
    if (checkpoint === undefined) return undefined;
    const hint = 'add --save-at or --save-every; to go on from a checkpoint, use --resume';
    throw inputError('bad-save', '--checkpoint says where to save, but nothing says when', undefined, hint);
  }
  const path = checkpoint ?? (out === undefined ? undefined : join(out, CHECKPOINT_FILE));
  if (path === undefined)
    throw inputError('bad-save', 'there is nowhere to save', undefined, 'give "checkpoint" or "out"');
  const results = [...(out === undefined ? [] : RESULT_FILES.map((name) => join(out, name))), options.junit];
  const isResult = results.some((result) => result !== undefined && resolve(result) === resolve(path));
  if (isResult || (existsSync(path) && !(isRegularFile(path) && isAbsentOrStartsWith(path, MAGIC)))) {
    const message = `saving to "${path}" would overwrite something that is not a checkpoint`;
    throw inputError('output-is-input', message, undefined, 'give --checkpoint another name');
  }
  return path;
}

function timesOf(options: CheckpointOptions, config: Config, after: Ticks, diagnostics: Diagnostics): SaveTimes {
  const { saveAt = [], saveEvery } = options;
  const { until, femtosecondsPerTick } = config;
  const read = (flag: string, text: string): Ticks => {
    const ticks = parseTime(text, femtosecondsPerTick);
    if (typeof ticks !== 'number')
      throw inputError(ticks.code, `${flag} is "${text}", which ${ticks.problem}`, undefined, ticks.hint);
    if (ticks > 0 && ticks <= until) return ticks;
    const hint = `give a time after 0, up to the run's end at ${formatTime(until, femtosecondsPerTick)}`;
    throw inputError('bad-save', `${flag} is ${text}, which is not within the run`, undefined, hint);
  };
  const at = saveAt.map((text) => read('--save-at', text));
  const times = { at, every: saveEvery === undefined ? undefined : read('--save-every', saveEvery), after, until };
  if (at.length > 0 && firstSaveAfter(times, 0) === Infinity) {
    const message = `nothing is saved, as --save-at is not after ${formatTime(after, femtosecondsPerTick)}, where the run resumes`;
    diagnostics.warn('bad-save', message);
  }
  return times;
}

function rolesIn({ plan: { processes, channels, loops }, adapterOf }: Context): (CheckpointRole | undefined)[] {
  // A tape has only what an instant came to, and the members of a knot see one another's steps on the way.
  const knotted = new Set(
    loops.flatMap(({ knots }) => knots.flatMap((knot) => knot.channels.map((channel) => channels[channel].from))),
  );
  const isOutside = (process: number): boolean => {
    const { work } = processes[process];
    return work.kind === 'block' && !adapterOf(work.adapter).isSavable;
  };
  const besideOutside = new Set(loops.flatMap((loop) => (loop.processes.some(isOutside) ? loop.processes : [])));
  return processes.map(({ work }, process) => {
    if (work.kind === 'stimulus') return work.driven && work.design.kind !== 'clock' ? {} : undefined;
    if (work.kind !== 'block' || isOutside(process) || knotted.has(process)) return undefined;
    const isBarrier = work.barrier !== undefined;
    return { isBarrier, showsActivity: isBarrier || besideOutside.has(process) };
  });
}

/** A branch may group its nets otherwise, so the saved stimulus is dealt out net by net. */
function withStimuli(
  roles: readonly (CheckpointRole | undefined)[],
  index: Index,
  read: (extent: Extent) => Uint8Array,
  plan: Plan,
  refuse: (what: string) => void,
): (CheckpointRole | undefined)[] {
  const tapes = index.stimuli.map(({ tape }) => tape.map(read));
  const unclaimed = new Map<string, { stimulus: number; signal: number }[]>();
  index.stimuli.forEach(({ kind, nets }, stimulus) =>
    nets.forEach((net, signal) => {
      const key = `the ${kind} stimulus on "${net}"`;
      unclaimed.set(key, [...(unclaimed.get(key) ?? []), { stimulus, signal }]);
    }),
  );
  const unmatched: string[] = [];
  const resumed = roles.map((role, process) => {
    const { work } = plan.processes[process];
    if (!role || work.kind !== 'stimulus') return role;
    const portsOf = new Map<number, number[]>();
    work.driven!.nets.forEach((net, port) => {
      const key = `the ${work.driven!.kind} stimulus on "${net}"`;
      const found = unclaimed.get(key)?.shift();
      if (!found) return void unmatched.push(`${key} is new`);
      if (!portsOf.has(found.stimulus))
        portsOf.set(
          found.stimulus,
          index.stimuli[found.stimulus].nets.map(() => -1),
        );
      portsOf.get(found.stimulus)![found.signal] = port;
    });
    return { stimuli: Array.from(portsOf, ([stimulus, ports]) => ({ tape: tapes[stimulus], ports })) };
  });
  for (const [key, left] of unclaimed) if (left.length > 0) unmatched.push(`${key} is gone`);
  if (unmatched.length > 0) refuse(`the set of nets that have a stimulus (${unmatched[0]})`);
  return resumed;
}

function addEngines(
  roles: (CheckpointRole | undefined)[],
  { engines }: Index,
  read: (extent: Extent) => Uint8Array,
  { processes }: Plan,
): void {
  processes.forEach(({ name, work }, process) => {
    if (work.kind !== 'block' || !roles[process] || !Object.hasOwn(engines, name)) return;
    const { state, tape } = engines[name];
    roles[process] = { ...roles[process], engine: { ...engines[name], state: read(state), tape: tape.map(read) } };
  });
}
