import type { Location } from '../../base/diagnostic';
import type { Edge, Pin, TimingCheck } from '../gates';
import type { DelayChange } from './delay-values';
import type { Guard } from './guards';

/** Says which paths are meant. */
export interface PathChoice {
  readonly from: Pin;
  readonly to: Pin;
  /** Of `from`. */
  readonly edge: Edge;
  /** Without one, the edit holds in every state. With `else`, in those that no condition covers. */
  readonly guard?: Guard | 'else';
}

export interface PathEdit extends PathChoice, DelayChange {}

export interface EventEdit {
  readonly pin: Pin;
  readonly edge: Edge;
  readonly guard?: Guard;
}

/** Says which checks are meant. */
export interface CheckChoice {
  readonly kind: TimingCheck['kind'];
  readonly clock: EventEdit;
  readonly data?: EventEdit;
  /** For a check that the model lacks: when it is worth making. */
  readonly onlyWhile?: Guard;
}

export interface LimitEdit extends CheckChoice {
  readonly limit: number;
  readonly at: Location;
}
