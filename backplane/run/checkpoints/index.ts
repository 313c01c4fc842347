import type { CheckpointPlan } from '../../plan/checkpoints';
import type { Destinations } from '../../results/output-paths';
import { Keeper } from './keeper';
import type { CheckpointEvent, CheckpointOptions } from './options';
import { type Context, setUpCheckpoints } from './plan';
import type { NoteSink } from '../../plan/notes';

export type StartKeeper = (note: NoteSink, tell: (event: CheckpointEvent) => void) => Keeper;

/** Throws an InputError if the options are wrong, or the checkpoint is not one of this design. */
export function planCheckpoints(
  options: CheckpointOptions & Destinations,
  context: Context,
): { plan: CheckpointPlan; startKeeper: StartKeeper } {
  const setup = setUpCheckpoints(options, context);
  return {
    plan: { times: setup.times, roles: setup.roles },
    startKeeper: (note, tell) => new Keeper(setup, context.plan, note, tell),
  };
}
