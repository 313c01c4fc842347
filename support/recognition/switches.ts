export const enum SwitchField {
  Gate,
  /** The Logic of the gate that turns it on. */
  OnAt,
  One,
  Other,
  Count,
}

/** Switches between elements, and the elements that are sources. */
export interface Switches {
  readonly records: Int32Array;
  readonly highs: readonly number[];
  readonly lows: readonly number[];
  /** All other sources. */
  readonly inputs: readonly number[];
  /** The elements that are the block's input ports, and its other ports. */
  readonly inputPins: readonly number[];
  readonly outputPins: readonly number[];
  /** The elements that something other than these switches and sources may drive. */
  readonly exposed: readonly number[];
}
