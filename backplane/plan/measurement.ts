import type { Location } from '../../base/diagnostic';
import type { Measure } from '../../netlist/spice/measure';

/** One figure of a run, such as the result of a `.meas` line. */
export interface Measurement {
  readonly name: string;
  /** In SI units. Null if it could not be taken. */
  readonly value: number | null;
  /** Such as `s`, `V`, `A` or `J`. Absent for the result of a formula. */
  readonly unit?: string;
  /** The block whose files ask for it, or whose energy it is. */
  readonly block?: string;
  /** The `file:line` that asks for it. */
  readonly source?: string;
  /** Why it has no value. */
  readonly failure?: string;
}

export interface PlannedMeasure extends Omit<Measure, 'signals'>, Pick<Measurement, 'unit' | 'block'> {
  /** The input of each of its signals. */
  readonly ports: readonly number[];
  /** For a `param`: the measures that it can name. */
  readonly operands: Readonly<Record<string, number>>;
}

export interface MeasurementsWork {
  readonly kind: 'measurements';
  readonly portCount: number;
  readonly measures: readonly PlannedMeasure[];
  readonly limits: readonly {
    readonly measure: number;
    readonly min?: number;
    readonly max?: number;
    readonly at: Location;
  }[];
}
