// Translated to WebAssembly: keep to the subset in docs/design/webassembly.md.

export const enum CurveField {
  Volts,
  Linear,
  Square,
  Cube,
  Count,
}

/** Each region's step under way: its times, and for each of its nodes a cubic in the ticks since it began. */
export class Curves {
  readonly coefficients: Float64Array;
  /** By region. A sleeping region's step never ends. */
  readonly starts: Float64Array;
  readonly ends: Float64Array;

  constructor(volts: Float64Array, regionCount: number) {
    this.coefficients = new Float64Array(volts.length * CurveField.Count);
    volts.forEach((level, node) => (this.coefficients[node * CurveField.Count] = level));
    this.starts = new Float64Array(regionCount);
    this.ends = new Float64Array(regionCount);
  }

  voltsAfter(node: number, ticks: number): number {
    const { coefficients } = this;
    const at = node * CurveField.Count;
    const bend = coefficients[at + CurveField.Square] + ticks * coefficients[at + CurveField.Cube];
    return coefficients[at + CurveField.Volts] + ticks * (coefficients[at + CurveField.Linear] + ticks * bend);
  }

  slopeAfter(node: number, ticks: number): number {
    const { coefficients } = this;
    const at = node * CurveField.Count;
    const bend = 2 * coefficients[at + CurveField.Square] + 3 * ticks * coefficients[at + CurveField.Cube];
    return coefficients[at + CurveField.Linear] + ticks * bend;
  }

  set(node: number, volts: number, linear: number, square: number, cube: number): void {
    const { coefficients } = this;
    const at = node * CurveField.Count;
    coefficients[at + CurveField.Volts] = volts;
    coefficients[at + CurveField.Linear] = linear;
    coefficients[at + CurveField.Square] = square;
    coefficients[at + CurveField.Cube] = cube;
  }
}
