import type { Ticks } from '../contract';

/** A checkpoint at a tick holds all that came before that tick. */
export interface SaveTimes {
  readonly at: readonly Ticks[];
  readonly every?: Ticks;
  /** Only times after this one count, and none beyond `until`. */
  readonly after: Ticks;
  readonly until: Ticks;
}

/** Infinity if there is none. */
export function firstSaveAfter({ at, every, after, until }: SaveTimes, tick: Ticks): Ticks {
  const from = Math.max(tick, after);
  const periodic = every === undefined ? Infinity : from - (from % every) + every;
  const first = Math.min(periodic, ...at.filter((time) => time > from));
  return first <= until ? first : Infinity;
}

/** -Infinity if there is none. */
export function lastSaveBy({ at, every, after, until }: SaveTimes, tick: Ticks): Ticks {
  const by = Math.min(tick, until);
  const last = Math.max(every === undefined ? 0 : by - (by % every), ...at.filter((time) => time <= by));
  return last > after ? last : -Infinity;
}

/** `Bytes` are in memory, in a file, or on their way as text. */
export interface SavedEngine<Bytes = Uint8Array> {
  /** In the engine's own time, which a barrier stretches. All before it is on the tape. */
  readonly tick: Ticks;
  /** A digest of the inputs before that tick. */
  readonly inputs: string;
  readonly state: Bytes;
  readonly tape: readonly Bytes[];
}

/** A tape of one stimulus. Signal `k` of it goes to port `ports[k]`, or nowhere if that is -1. */
export interface SavedStimulus {
  readonly tape: readonly Uint8Array[];
  readonly ports: readonly number[];
}

/** What one process does about checkpoints. */
export interface CheckpointRole {
  readonly isBarrier?: boolean;
  /** Its neighbours act on when it is busy, and not only on what it sends. */
  readonly showsActivity?: boolean;
  readonly engine?: SavedEngine;
  readonly stimuli?: readonly SavedStimulus[];
}

export interface CheckpointPlan {
  /** `after` is the time of the checkpoint from which the run is resumed, or 0. */
  readonly times: SaveTimes;
  /** By process. One that has none simply runs from the start. */
  readonly roles: readonly (CheckpointRole | undefined)[];
}

/** For a trial, whose engines need not do as the saved ones did. */
export function stimulusOnly({ times, roles }: CheckpointPlan): CheckpointPlan {
  return { times, roles: roles.map((role) => role?.stimuli && role) };
}

/** What a process sends towards a checkpoint. Bytes are in base 64. */
export type Piece = { readonly process: number } & (
  | { readonly chunk: string }
  | { readonly savedFor: Ticks; readonly engine?: Omit<SavedEngine<string>, 'tape'> }
  | { readonly isRestored: boolean }
  | { readonly isBranch: true }
);
