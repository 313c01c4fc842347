export const CHECKPOINT_FILE = 'checkpoint.tutti';

export interface CheckpointOptions {
  /** Times with their units, at which the run is saved. Each checkpoint replaces the one before. */
  readonly saveAt?: readonly string[];
  /** A time with its unit. The run is saved at each multiple of it. */
  readonly saveEvery?: string;
  /** Where it is saved. By default, `checkpoint.tutti` in the folder `out`. */
  readonly checkpoint?: string;
  /** A checkpoint to go on from. */
  readonly resume?: string;
}

export type CheckpointEvent = { readonly path: string; readonly timePs: number } & (
  | { readonly kind: 'saved'; readonly bytes: number }
  | {
      /** The run has caught up with its checkpoint. */
      readonly kind: 'resumed';
      /** The blocks, or parts of blocks, that got their state from it, and those that ran again from time 0. */
      readonly restored: readonly string[];
      readonly replayed: readonly string[];
    }
);

export const usesCheckpoints = ({ saveAt, saveEvery, checkpoint, resume }: CheckpointOptions): boolean =>
  (saveAt ?? saveEvery ?? checkpoint ?? resume) !== undefined;
