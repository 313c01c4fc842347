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
