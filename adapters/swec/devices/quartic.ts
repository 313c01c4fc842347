// Translated to WebAssembly: keep to the subset in docs/design/webassembly.md.

const enum Distance {
  /** Coefficients that differ by less than this, in all, have roots that a few of Newton's steps lead between. */
  Nearby = 0.02,
}

/** Solves x⁴ + a x³ + b x² + c x + d = 0, and is quick when asked about nearly the same polynomial again. */
export class QuarticSolver {
  private a = NaN;
  private b = NaN;
  private c = NaN;
  private d = NaN;
  private root = Infinity;

  /** Infinity if none is found. */
  leastPositiveRoot(a: number, b: number, c: number, d: number): number {
    const distance = Math.abs(a - this.a) + Math.abs(b - this.b) + Math.abs(c - this.c) + Math.abs(d - this.d);
    if (distance < Distance.Nearby && this.root < Infinity) {
      let x = this.root;
      for (let steps = 0; steps < 3; steps++) {
        const error = ((((x + a) * x + b) * x + c) * x + d) / (((4 * x + 3 * a) * x + 2 * b) * x + c);
        x -= error;
        if (Math.abs(error) < 1e-7) return x;
      }
    }
    this.a = a;
    this.b = b;
    this.c = c;
    this.d = d;
    return (this.root = this.solveInClosedForm(a, b, c, d));
  }

  /**
   * Ferrari's method. The resolvent's root is taken on the
   * branch that SPICE takes, since models were fitted with the cases in which that finds nothing.
   */
  private solveInClosedForm(a: number, b: number, c: number, d: number): number {
    const linear = a * c - 4 * d;
    const p = linear - (b * b) / 3;
    const q = (-2 * b * b * b) / 27 + (b * linear) / 3 - d * (a * a - 4 * b) - c * c;
    const discriminant = (q * q) / 4 + (p * p * p) / 27;
    const spread = Math.sqrt(Math.abs(discriminant));
    const depressed =
      discriminant < 0
        ? 2 * Math.sqrt(-p / 3) * Math.cos(Math.atan((-2 * spread) / q) / 3)
        : Math.cbrt(Math.abs(spread - q / 2)) + Math.cbrt(Math.abs(spread + q / 2));
    const resolvent = depressed + b / 3;
    const linearSplit = Math.sqrt((a * a) / 4 - b + resolvent);
    const constantSplit = Math.sqrt((resolvent * resolvent) / 4 - d);
    let least = Infinity;
    for (let signs = 0; signs < 4; signs++) {
      const half = a / 4 + (signs & 1 ? -0.5 : 0.5) * linearSplit;
      const square = half * half - resolvent / 2 - (signs & 2 ? -constantSplit : constantSplit);
      if (!(square >= 0)) continue;
      for (let side = -1; side <= 1; side += 2) {
        const x = side * Math.sqrt(square) - half;
        if (x > 0 && x < least && Math.abs((((x + a) * x + b) * x + c) * x + d) <= 1e-6) least = x;
      }
    }
    return least;
  }
}
