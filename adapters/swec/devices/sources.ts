// Translated to WebAssembly: keep to the subset in docs/design/webassembly.md.
import type { Law, Terminals } from './law';

/**
 * An inductor, or a voltage source whose current is an unknown. Its third terminal is no real node: its level is the
 * current in amperes, and its row says that all that flows out of it equals the voltage across the other two.
 */
export interface BranchModel {
  readonly kind: 'branch';
  readonly henries: number;
}

export const enum End {
  Positive,
  Negative,
  Current,
}

export class BranchLaw implements Law {
  constructor(private readonly model: BranchModel) {}

  apply(stamp: Terminals): void {
    stamp.addFlow(End.Positive, stamp.volts[End.Current]);
    stamp.addFlow(End.Negative, -stamp.volts[End.Current]);
    stamp.addFlow(End.Current, stamp.volts[End.Negative] - stamp.volts[End.Positive]);
    stamp.addFlowSlope(End.Positive, End.Current, 1);
    stamp.addFlowSlope(End.Negative, End.Current, -1);
    stamp.addFlowSlope(End.Current, End.Positive, -1);
    stamp.addFlowSlope(End.Current, End.Negative, 1);
    stamp.addCapacitance(End.Current, End.Current, this.model.henries);
  }
}

/** What flows from its first terminal to its second. Each further pair of terminals is a control. */
export interface FlowModel {
  readonly kind: 'flow';
  /** Of the terms of a polynomial in the controls. */
  readonly coefficients: readonly number[];
  /** For each term, the controls that it multiplies. */
  readonly factors: readonly (readonly number[])[];
  /** What the rate of change of the first control is multiplied by: a mutual inductance. */
  readonly henries: number;
}

export class FlowLaw implements Law {
  private readonly coefficients: Float64Array;
  /** The first terminal of each factor, term after term, and where each term's factors end. */
  private readonly factors: Int32Array;
  private readonly ends: Int32Array;
  private readonly henries: number;

  constructor({ coefficients, factors, henries }: FlowModel) {
    let end = 0;
    this.coefficients = Float64Array.from(coefficients);
    this.factors = Int32Array.from(factors.flat(), (control) => 2 + 2 * control);
    this.ends = Int32Array.from(factors, ({ length }) => (end += length));
    this.henries = henries;
  }

  apply(stamp: Terminals): void {
    const { factors } = this;
    if (this.henries !== 0) stamp.addCapacitance(End.Positive, End.Current, this.henries);
    for (let term = 0, first = 0; term < this.ends.length; first = this.ends[term++]) {
      const end = this.ends[term];
      // Leaving a factor out gives the derivative by it, and leaving none out gives the value.
      for (let omitted = first; omitted <= end; omitted++) {
        let product = this.coefficients[term];
        for (let each = first; each < end; each++) {
          if (each !== omitted) product *= stamp.across(factors[each], factors[each] + 1);
        }
        if (omitted === end) stamp.conduct(End.Positive, End.Negative, product);
        else stamp.conductBy(End.Positive, End.Negative, factors[omitted], factors[omitted] + 1, product);
      }
    }
  }
}
