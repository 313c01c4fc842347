import { setImmediate as yieldToEvents } from 'node:timers/promises';
import type { Adapter, Ticks } from './contract';
import type { Placement, Plan } from './plan/types';
import type { Failure, Note } from './results/notes';
import { Recorder, type RecorderSinks } from './results/recorder';
import { Assembly, StartError } from './schedule/assemble';
import { Threads } from './transport/threads';
import { formatTime } from './units';

/** How long the calling thread works before its event loop gets a turn. */
const SLICE_MILLISECONDS = 25;

/** How to get at the simulators, on this thread and on others. */
export interface Engines {
  readonly adapterOf: (name: string) => Adapter;
  /** The script of a worker thread. */
  readonly threadScript: string;
}

export interface ExecutionHooks extends RecorderSinks {
  progress(horizon: Ticks): void;
  isCancelled(): boolean;
}

export interface Outcome {
  /** All ticks before this one are recorded. */
  readonly horizon: Ticks;
  readonly failure?: Failure;
  readonly isCancelled: boolean;
}

/** Runs a plan to its end. The calling thread is the first worker, and has the recorder. */
export async function execute(
  plan: Plan,
  placement: Placement,
  engines: Engines,
  hooks: ExecutionHooks,
): Promise<Outcome> {
  const recorder = new Recorder(plan, hooks);
  const note = (told: Note): void => recorder.note(told);
  let loss: Failure | undefined;
  const lose = (process: string, message: string): void => void (loss ??= { process, message, tick: recorder.horizon });
  const isOver = (): boolean => recorder.isOver || loss !== undefined || hooks.isCancelled();

  let threads: Threads | undefined;
  let assembly: Assembly | undefined;
  try {
    if (placement.some((worker) => worker > 0)) {
      threads = new Threads(engines.threadScript, plan, placement, note, lose);
    }
    assembly = new Assembly({
      plan,
      placement,
      worker: 0,
      link: threads?.link,
      adapterOf: engines.adapterOf,
      note,
      recorder,
    });
    for (let sliceEnd = performance.now() + SLICE_MILLISECONDS; !isOver();) {
      if (!assembly.scheduler.pass() && !isOver()) {
        if (!threads || threads.transport.isAllAsleep()) lose(...explainStall(plan, assembly));
        else threads.transport.wait(SLICE_MILLISECONDS);
      }
      if (performance.now() < sliceEnd) continue;
      hooks.progress(recorder.horizon);
      await yieldToEvents();
      sliceEnd = performance.now() + SLICE_MILLISECONDS;
    }
  } catch (error) {
    if (!(error instanceof StartError)) throw error;
    lose(error.process, error.message);
  } finally {
    assembly?.scheduler.stop();
    await threads?.stop();
  }
  const failure = recorder.isOver ? (recorder.endedInFailure ? recorder.failure : undefined) : loss;
  return { horizon: recorder.horizon, failure, isCancelled: !recorder.isOver && !loss };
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
