import { setImmediate as yieldToEvents } from 'node:timers/promises';
import { formatTime } from '../../base/units';
import type { AnyAdapter, Ticks } from '../contract';
import type { Piece } from '../plan/checkpoints';
import type { Failure, Note } from '../plan/notes';
import type { Placement, Plan } from '../plan/types';
import type { Activity } from '../results/activity';
import { Recorder, type RecorderSinks } from '../results/recorder';
import { Account } from '../schedule/account';
import { Assembly, StartError } from '../schedule/assemble';
import type { Crew, StartCrew, Witness } from '../transport/crew';
import { Threads } from '../transport/threads';
import { withConsistentStart } from './starting-point';

/** How long the calling thread works before its event loop gets a turn. */
const SLICE_MILLISECONDS = 25;

/** How to get at the simulators, on this thread and on others. */
export interface Engines {
  readonly adapterOf: (name: string) => AnyAdapter;
  /** The script of a worker thread. */
  readonly threadScript: string;
  /** Where the other workers are not threads. */
  readonly startCrew?: StartCrew;
  /** Where the run may be killed for the loss of another worker. */
  readonly witness?: Witness;
}

export interface ExecutionHooks extends RecorderSinks {
  piece(piece: Piece): void;
  /** After each pass of the scheduler. */
  passed(horizon: Ticks): void;
  progress(horizon: Ticks): void;
  isCancelled(): boolean;
}

export interface Outcome {
  /** All ticks before this one are recorded. */
  readonly horizon: Ticks;
  readonly failure?: Failure;
  readonly isCancelled: boolean;
  readonly activity?: Activity;
  /** A test bench has ended it. */
  readonly wasEnded: boolean;
}

/** Runs a plan to its end. The calling thread is the first worker, and has the recorder. */
export async function execute(
  plan: Plan,
  placement: Placement,
  engines: Engines,
  hooks: ExecutionHooks,
): Promise<Outcome> {
  const recorder = new Recorder(plan, hooks);
  const note = (told: Note): void => {
    if ('piece' in told) return hooks.piece(told.piece);
    recorder.note(told);
    if ('end' in told) assembly?.endBefore(recorder.endTick);
  };
  let loss: Failure | undefined;
  const lose = (process: string, message: string): void => void (loss ??= { process, message, tick: recorder.horizon });
  const isOver = (): boolean => recorder.isOver || loss !== undefined || hooks.isCancelled();

  const account = new Account();
  let crew: Crew | undefined;
  let assembly: Assembly | undefined;
  try {
    plan = withConsistentStart(plan, engines.adapterOf, note);
    if (engines.startCrew) crew = engines.startCrew(plan, placement, note, lose, account);
    else if (placement.some((worker) => worker > 0))
      crew = new Threads(engines.threadScript, plan, placement, note, lose, account);
    // The other workers have their designs now, which may be large.
    plan.processes.forEach(({ work }, index) => {
      if (work.kind === 'block' && placement[index] !== 0) work.design = undefined;
    });
    assembly = new Assembly({
      plan,
      placement,
      worker: 0,
      link: crew?.link,
      account,
      adapterOf: engines.adapterOf,
      note,
      recorder,
    });
    for (let sliceEnd = performance.now() + SLICE_MILLISECONDS; !isOver();) {
      const isIdle = !assembly.scheduler.pass() && !isOver();
      hooks.passed(recorder.horizon);
      if (isIdle && !crew?.wait(SLICE_MILLISECONDS)) lose(...explainStall(plan, assembly));
      if (performance.now() < sliceEnd) continue;
      hooks.progress(recorder.horizon);
      await yieldToEvents();
      sliceEnd = performance.now() + SLICE_MILLISECONDS;
    }
    assembly.tellAccount((told) => hooks.note(told));
  } catch (error) {
    if (!(error instanceof StartError)) throw error;
    lose(error.process, error.message);
  } finally {
    assembly?.scheduler.stop();
    await crew?.stop();
  }
  recorder.abandon();
  const failure = recorder.isOver ? (recorder.endedInFailure ? recorder.failure : undefined) : loss;
  const { horizon, activity, wasEnded } = recorder;
  return { horizon, failure, isCancelled: !recorder.isOver && !loss, activity, wasEnded };
}

/** Says who waits for whom, from the promises that the recorder has. */
function explainStall(plan: Plan, { channels }: Assembly): [who: string, why: string] {
  const recorded = channels.filter((channel) => plan.processes[channel.plan.to].work.kind === 'recorder');
  const last = recorded.reduce((least, channel) => (channel.promise.tick < least.promise.tick ? channel : least));
  const senders = new Set(plan.channels.filter(({ to }) => to === last.plan.from).map(({ from }) => from));
  const waits = recorded
    .filter(({ plan: { from } }) => senders.has(from))
    .map(
      ({ plan: { from }, promise }) =>
        `${plan.processes[from].name} (at ${formatTime(promise.tick, plan.femtosecondsPerTick)})`,
    );
  const why = waits.length > 0 ? `it waits for ${waits.join(', ')}` : 'its simulator does not move';
  return [plan.processes[last.plan.from].name, `time cannot advance: ${why}`];
}
