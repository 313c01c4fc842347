import { NONE } from '../circuit/wiring';
import { PivotingSolver } from '../solver/pivoting';
import type { Curves } from '../transient/curves';
import type { Lines } from '../transient/lines';
import type { Pieces, Share } from './pieces';

const HOLDING_SIEMENS = 1e20;

/** What the running circuit shows of itself. Times count from its epoch. */
export interface Motion {
  readonly lines: Lines;
  readonly curves: Curves;
  readonly regionOf: Int32Array;
}

/** Finds what one piece adds to the watched currents, at a time within its present step. */
export class Sampler {
  /** The selected piece's places that feed a watched source. */
  taps: readonly (Share & { readonly place: number })[] = [];
  private piece = 0;
  private readonly tapsOfPiece: Sampler['taps'][] = [];
  private readonly solver: PivotingSolver;
  private readonly errors: Float64Array;

  constructor(
    private readonly pieces: Pieces,
    private readonly motion: Motion,
  ) {
    const { equations, originals, shares } = pieces;
    originals.forEach((original, node) => (equations.nodeVolts[node] = motion.lines.startVolts(original)));
    equations.readConstants();
    this.solver = new PivotingSolver(equations.solver);
    this.errors = new Float64Array(equations.solver.mostRows);
    for (let piece = 0; piece < equations.regionCount; piece++) {
      equations.select(piece);
      const own = [...equations.nodes.subarray(equations.firstNode, equations.endNode)];
      this.tapsOfPiece.push(
        own.flatMap((node, place) => (shares.get(originals[node]) ?? []).map((share) => ({ ...share, place }))),
      );
    }
  }

  select(piece: number): void {
    this.pieces.equations.select((this.piece = piece));
    this.taps = this.tapsOfPiece[piece];
  }

  /** The nodes of the circuit that the selected piece holds or reads. */
  nodes(): number[] {
    const { equations, originals } = this.pieces;
    const { nodes, inputs, firstNode, endNode, firstInput, endInput } = equations;
    return [...nodes.subarray(firstNode, endNode), ...inputs.subarray(firstInput, endInput)].map(
      (node) => originals[node],
    );
  }

  /** Sets the voltages and rates of all places, and returns the steepest rate. */
  place(time: number): number {
    const { equations, originals } = this.pieces;
    const { lines, curves, regionOf } = this.motion;
    const { nodes, inputs, volts, rates, firstNode, endNode, firstInput, endInput } = equations;
    const ownCount = endNode - firstNode;
    let steepest = 0;
    for (let place = 0; place < ownCount + endInput - firstInput; place++) {
      const node = originals[place < ownCount ? nodes[firstNode + place] : inputs[firstInput + place - ownCount]];
      const isOwn = regionOf[node] === this.piece;
      volts[place] = isOwn ? curves.voltsAfter(node, time - curves.starts[this.piece]) : lines.voltsAt(node, time);
      rates[place] = isOwn ? curves.slopeAfter(node, time - curves.starts[this.piece]) : lines.slope(node);
      steepest = Math.max(steepest, Math.abs(rates[place]));
    }
    return steepest;
  }

  /**
   * Writes a current for each tap. A voltage that is within its tolerance can still be far off as the drop across a
   * closed switch. So the voltages are first moved until their currents balance, as they would within `settlingTicks`.
   */
  sample(time: number, settlingTicks: number, into: number[]): void {
    const { equations, originals } = this.pieces;
    const { solver, nodes, firstNode, volts, rates, inflow, charging, conductance, capacitance } = equations;
    const { errors } = this;
    this.place(time);
    equations.evaluate(true);
    for (let slot = 1; slot < solver.slotCount; slot++)
      solver.values[slot] = conductance[slot] + capacitance[slot] / settlingTicks;
    for (let row = 0; row < solver.size; row++) {
      const isDriven = this.motion.regionOf[originals[nodes[firstNode + row]]] === NONE;
      errors[row] = isDriven ? 0 : inflow[row] - charging[row];
      if (isDriven) solver.values[solver.diagonal[solver.firstRow + row]] = HOLDING_SIEMENS;
    }
    if (this.solver.factor()) {
      this.solver.solve(errors);
      for (let row = 0; row < solver.size; row++) {
        volts[row] += errors[row];
        rates[row] += errors[row] / settlingTicks;
      }
      equations.placeFollowers();
      equations.evaluate(false);
    }
    this.taps.forEach(({ place, sign }, tap) => (into[tap] = sign * (inflow[place] - charging[place])));
  }
}
