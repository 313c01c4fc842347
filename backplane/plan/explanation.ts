import type { Ticks } from '../contract';
import type { PathWave } from './notes';
import type { PathStep } from './violation';

/** Why a net has its value at some time. */
export interface Explanation {
  readonly value: string;
  /** Where the value comes from, as a clause. */
  readonly origin: string;
  readonly remedy?: string;
  /** From there to the net. A step of an unknown value that has been so from the start has the time 0. */
  readonly path: readonly PathStep[];
  readonly waves: readonly PathWave[];
}

/** A probed bit that ended as x, or that went to x after it had been known. */
export interface UnknownProbe {
  readonly name: string;
  /** When it became x. */
  readonly sinceTick: Ticks;
  /** A time at which it was still x. */
  readonly tick: Ticks;
  readonly isLasting: boolean;
  readonly explanation?: Explanation;
}
