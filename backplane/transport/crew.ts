import type { NoteSink } from '../plan/notes';
import type { Placement, Plan } from '../plan/types';
import type { Account } from '../schedule/account';
import type { Link } from './link';

/** The other workers of a run, seen from the first. */
export interface Crew {
  readonly link: Link;
  /** Waits for news, for at most the time. Returns false if none can ever come. */
  wait(milliseconds: number): boolean;
  /** Tells all to end, and waits until they have. */
  stop(): Promise<void>;
}

/** `onLoss` hears of a worker that ends before it is told to. */
export type StartCrew = (
  plan: Plan,
  placement: Placement,
  note: NoteSink,
  onLoss: (who: string, why: string) => void,
  account: Account,
) => Crew;

/** Other processes, each of which can take a whole task. */
export interface Delegates {
  /** With this process. */
  readonly size: number;
  /** Gives each question to one of them. Gives no answers if it is cancelled. */
  ask(questions: readonly unknown[], signal?: AbortSignal): Promise<unknown[]>;
}

/** What is to be done with the files of the results, by their names, if this process is killed. */
export interface Will {
  readonly rename: readonly [from: string, to: string];
  /** Each file is cut back to its length. */
  readonly lengths: readonly (readonly [name: string, bytes: number])[];
}

/** Outlives this process. */
export interface Witness {
  expect(will: Will | undefined): void;
}

/** What a worker other than the first is given. */
export interface Orders {
  readonly plan: Plan;
  readonly placement: Placement;
  readonly worker: number;
}

/** The plan goes without the designs and saved states of other workers, which may be large. */
export function ordersFor(worker: number, plan: Plan, placement: Placement): Orders {
  const processes = plan.processes.map((process, index) =>
    process.work.kind === 'block' && placement[index] !== worker
      ? { ...process, work: { ...process.work, design: undefined } }
      : process,
  );
  const checkpoints = plan.checkpoints && {
    times: plan.checkpoints.times,
    roles: plan.checkpoints.roles.map((role, index) => (placement[index] === worker ? role : undefined)),
  };
  return { plan: { ...plan, processes, checkpoints, traces: [] }, placement, worker };
}
