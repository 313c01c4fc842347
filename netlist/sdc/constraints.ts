import type { Location } from '../../base/diagnostic';

/**
 * Objects with their patterns expanded. A name is a path from the top of the block: unescaped, with dots between
 * instances and before a pin, and one bit at a time, as in `u_core.count_reg[3].D`.
 */
export interface SdcObjects {
  readonly clocks: readonly string[];
  readonly ports: readonly string[];
  /** Each stands for all that lies within it, too. */
  readonly cells: readonly string[];
  readonly pins: readonly string[];
  readonly nets: readonly string[];
  /** From `-rise_from`, `-fall_through`, `-rise_to` and so on. */
  readonly edge?: 'rise' | 'fall';
}

export interface SdcClock {
  readonly name: string;
  /** The ports and pins at which it is defined. None for a virtual clock. */
  readonly sources: readonly string[];
  /** As all times here, in ticks. Absent for a generated clock. */
  readonly period?: number;
  readonly at: Location;
}

/** Without `from` and `to`, it holds for all clocks. Of those that fit, one with `from` wins, and else the last. */
export interface SdcUncertainty {
  readonly from?: string;
  readonly to?: string;
  readonly setup?: number;
  readonly hold?: number;
}

/** For one bit, with later commands already merged into earlier ones. Of rise and fall, it has the worse. */
export interface SdcPortDelay {
  readonly port: string;
  readonly clock: string;
  readonly isClockFalling: boolean;
  readonly min?: number;
  readonly max?: number;
  readonly at: Location;
}

export interface SdcException {
  readonly kind: 'false' | 'multicycle';
  /** The checks that it names. Recovery counts as setup, and removal as hold. A multicycle path has just one. */
  readonly setup: boolean;
  readonly hold: boolean;
  /** For a multicycle path, with the clock whose periods it counts. */
  readonly multiplier?: number;
  readonly counts?: 'launching' | 'capturing';
  readonly from?: SdcObjects;
  /** A path must pass one object of each, in this order. */
  readonly through: readonly SdcObjects[];
  readonly to?: SdcObjects;
  readonly at: Location;
}

export type Derates = Readonly<Record<'clockCell' | 'clockNet' | 'dataCell' | 'dataNet', number>>;

/** What the SDC files of a block say about its timing checks. Plain data. */
export interface Constraints {
  readonly clocks: readonly SdcClock[];
  /** Each has groups of clocks that are unrelated to each other. A single group is unrelated to all other clocks. */
  readonly clockGroups: readonly (readonly (readonly string[])[])[];
  readonly uncertainties: readonly SdcUncertainty[];
  readonly inputDelays: readonly SdcPortDelay[];
  readonly outputDelays: readonly SdcPortDelay[];
  /** In the order of the files. */
  readonly exceptions: readonly SdcException[];
  /** Factors for the delays of the path that must be early, and of that which must be late. */
  readonly derates: { readonly early: Derates; readonly late: Derates };
}
