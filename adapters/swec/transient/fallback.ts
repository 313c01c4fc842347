import type { Design } from '../circuit/design';
import { NONE } from '../circuit/wiring';
import type { Equations } from '../solver/equations';
import { PivotingSolver } from '../solver/pivoting';
import type { Curves } from './curves';
import { type Faults, IteratedRegions } from './iterated-regions';
import { IteratedStepper } from './iterated-stepper';
import type { Lines } from './lines';
import { Ranges, restingVolts } from './ranges';
import type { Stepper } from './stepper';
import type { Tolerances } from './tolerances';

/** Which regions take iterated steps: the analog ones from the start, and any other once it has shown the need. */
export class Fallback {
  static readonly makesLater = [Ranges, IteratedStepper, IteratedRegions, PivotingSolver];

  /** By region. */
  readonly isIterated: Uint8Array;
  /** Frozen, and replaced when the first region falls back, so that a circuit without one translates none of that code. */
  state:
    { readonly isUsed: false } | { readonly isUsed: true; readonly ranges: Ranges; readonly regions: IteratedRegions } =
    Object.freeze({ isUsed: false });
  private readonly isIdeal: Uint8Array;

  constructor(
    private readonly design: Design,
    private readonly equations: Equations,
    private readonly stepper: Stepper,
    private readonly lines: Lines,
    private readonly curves: Curves,
    private readonly tolerances: Tolerances,
    private readonly faults: Faults,
  ) {
    this.isIterated = new Uint8Array(equations.regionCount);
    this.isIdeal = new Uint8Array(equations.regionCount);
    for (const { model, nodes } of design.elements) {
      const region = Math.max(...nodes.map((node) => equations.regionOf[node]));
      if (region !== NONE && model.kind === 'flow' && model.henries === 0) this.isIdeal[region] = 1;
    }
  }

  add(region: number): void {
    const { design, equations, lines, curves, tolerances } = this;
    if (this.isIterated[region] === 1) return;
    this.isIterated[region] = 1;
    lines.heedClosely(equations, region, restingVolts(design));
    if (this.state.isUsed) return;
    const ranges = new Ranges(design, equations.regionOf, this.stepper.isPrecise, tolerances);
    const stepper = new IteratedStepper(equations, this.stepper, lines, curves, ranges, tolerances, this.isIdeal);
    const regions = new IteratedRegions(
      equations,
      stepper,
      this.stepper,
      lines,
      curves,
      ranges,
      tolerances,
      this.faults,
    );
    this.state = Object.freeze({ isUsed: true, ranges, regions });
  }
}
