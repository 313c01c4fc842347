import type { Location } from '../../base/diagnostic';
import type { Ticks } from '../contract';
import type { MeasurementsWork } from './measurement';

/** The processes of `compare` and `expect`, as plain data. */
export type CheckWork = MismatchWork | ExpectedValuesWork | AssertionsWork | GoldenWork | MeasurementsWork;

/** Some bits of a process that checks pairs. Bit `k` comes in at `2k`, and its reference at `2k + 1`. */
export interface Bus {
  readonly name: string;
  /** The most significant first. */
  readonly bits: readonly number[];
}

/** The references are the block's own outputs. After the pairs come its `samplerCount` samplers. */
export interface MismatchWork {
  readonly kind: 'mismatch';
  readonly block: string;
  /** What the block and its twin are called in a message. */
  readonly sides: readonly [own: string, twin: string];
  readonly buses: readonly Bus[];
  /** The clock; without one, inputs, before each change of which the outputs are compared. */
  readonly samplerCount: number;
  readonly clock?: { readonly name: string; readonly edge: 'rising' | 'falling' | 'both' };
  readonly tolerance?: Ticks;
  /** Transistors keep their last level where gates give z. */
  readonly twinKeepsCharge: boolean;
}

export interface ExpectedValuesWork {
  readonly kind: 'expected-values';
  readonly instance: string;
  readonly net: string;
  /** Absent for logic. */
  readonly withinVolts?: number;
  /** Each has a Logic for each input, or the one voltage. */
  readonly points: readonly { readonly tick: Ticks; readonly values: readonly number[]; readonly at: Location }[];
}

/** The `assert` commands of an IRSIM script, in order. */
export interface AssertionsWork {
  readonly kind: 'assertions';
  readonly portCount: number;
  readonly assertions: readonly {
    readonly tick: Ticks;
    readonly instance: string;
    readonly name: string;
    readonly ports: readonly number[];
    /** A letter of `01x` for each of `ports`, or `-` for any value. */
    readonly bits: string;
    readonly at: Location;
  }[];
}

export interface GoldenWork {
  readonly kind: 'golden';
  readonly file: string;
  readonly buses: readonly (Bus & { readonly instance: string })[];
  /** Absent for logic. */
  readonly withinVolts?: number;
  readonly from: Ticks;
  /** The dump's last time. */
  readonly end: Ticks;
  readonly tolerance: Ticks;
}
