import type { Wiring } from '../circuit/wiring';
import type { Equations } from '../solver/equations';
import { PivotingSolver } from '../solver/pivoting';

const MOST_ITERATIONS = 400;
const MOST_PIVOTING_ITERATIONS = 100;
const MOST_STRIDES = 300;
const MOST_ITERATIONS_IN_A_STRIDE = 25;
const FIRST_DAMPING_SIEMENS = 1e-2;
const LEAST_DAMPING_SIEMENS = 1e-16;
const HOLDING_SIEMENS = 1e15;
/** As shares of the swing. */
const MOST_MOVE = 0.25;
const SETTLED = 1e-7;

/**
 * Finds the voltages at which a region rests, by Newton's method. A conductance from each node to its last voltage
 * makes each iteration a step in time; it fades away unless positive feedback needs it, so a latch falls to one side.
 */
export class Equilibrium {
  /** The node that was moving most when the last search ended. */
  restlessNode = 0;
  private readonly moves: Float64Array;
  private readonly lastMoves: Float64Array;
  private readonly limits: Float64Array;
  private readonly leastPivots: Float64Array;
  private pivoting?: PivotingSolver;

  /** `held` has the voltage at which each unknown node is kept, or NaN. */
  constructor(
    private readonly equations: Equations,
    private readonly wiring: Wiring,
    private readonly swingVolts: number,
    private readonly held: Float64Array,
  ) {
    equations.readConstants();
    this.moves = new Float64Array(equations.nodes.length);
    this.lastMoves = new Float64Array(equations.nodes.length);
    this.limits = new Float64Array(equations.nodes.length);
    this.leastPivots = new Float64Array(equations.nodes.length);
  }

  /** `near` says that the voltages are close already; `pivoting` also finds unstable points, and takes any element. */
  find(region: number, method: 'far' | 'near' | 'pivoting'): boolean {
    const { equations } = this;
    equations.select(region);
    this.forgetMoves();
    let damping = method === 'near' || equations.isLinear ? LEAST_DAMPING_SIEMENS : FIRST_DAMPING_SIEMENS;
    let fading = 0.1;
    for (let left = method === 'pivoting' ? MOST_PIVOTING_ITERATIONS : MOST_ITERATIONS; left > 0; left--) {
      this.evaluate();
      while (!this.solve(damping, method === 'pivoting')) {
        damping *= 2;
        fading = 0.25;
        if (damping > HOLDING_SIEMENS) return false;
      }
      const isSettled = this.move();
      if (isSettled && damping <= LEAST_DAMPING_SIEMENS) {
        this.placeFollowers();
        return true;
      }
      damping = Math.max(LEAST_DAMPING_SIEMENS, damping * (isSettled ? 1e-6 : fading));
    }
    return false;
  }

  /** The slow and sure way: each step in time is iterated to its end, and taken again shorter if that fails. */
  creep(region: number): boolean {
    const { equations } = this;
    equations.select(region);
    const { nodeVolts: volts, inflow, solver } = equations;
    const nodes = equations.nodes.subarray(equations.firstNode, equations.firstNode + solver.size);
    let damping = FIRST_DAMPING_SIEMENS;
    for (let stride = 0; stride < MOST_STRIDES && damping < HOLDING_SIEMENS; stride++) {
      const anchors = Float64Array.from(nodes, (node) => volts[node]);
      this.forgetMoves();
      let isSettled = false;
      let count = 0;
      while (!isSettled && count++ < MOST_ITERATIONS_IN_A_STRIDE) {
        this.evaluate();
        nodes.forEach((node, row) => (inflow[row] += damping * (anchors[row] - volts[node])));
        if (!this.solve(damping, true)) break;
        isSettled = this.move();
      }
      if (!isSettled) nodes.forEach((node, row) => (volts[node] = anchors[row]));
      else if (damping <= LEAST_DAMPING_SIEMENS && count <= 2) {
        this.placeFollowers();
        return true;
      }
      damping = Math.max(LEAST_DAMPING_SIEMENS, damping * (!isSettled ? 5 : count <= 6 ? 0.2 : 0.6));
    }
    return false;
  }

  private forgetMoves(): void {
    const { equations } = this;
    const { isLinear, hasElements, solver } = equations;
    this.lastMoves.fill(0, 0, solver.size);
    this.limits.fill(isLinear ? Infinity : MOST_MOVE * this.swingVolts, 0, solver.size);
    if (!hasElements) return;
    this.placeFollowers();
    equations.readRegion();
    equations.addElements(false);
  }

  private evaluate(): void {
    const { equations } = this;
    this.placeFollowers();
    equations.readRegion();
    equations.stamp.restrains = true;
    equations.evaluate(true);
    equations.stamp.restrains = false;
  }

  private placeFollowers(): void {
    const { nodes, nodeVolts: volts, firstNode, endNode, solver } = this.equations;
    const { leader, offset } = this.wiring;
    for (let own = firstNode + solver.size; own < endNode; own++) {
      volts[nodes[own]] = volts[leader[nodes[own]]] + volts[offset[nodes[own]]];
    }
  }

  private solve(damping: number, pivots: boolean): boolean {
    const { solver, conductance, inflow, nodes, nodeVolts: volts, firstNode } = this.equations;
    const { moves, held } = this;
    for (let slot = 0; slot < solver.slotCount; slot++) solver.values[slot] = conductance[slot];
    for (let row = 0; row < solver.size; row++) {
      const node = nodes[firstNode + row];
      const isHeld = !Number.isNaN(held[node]);
      solver.values[solver.diagonal[solver.firstRow + row]] += isHeld ? HOLDING_SIEMENS : damping;
      moves[row] = isHeld ? HOLDING_SIEMENS * (held[node] - volts[node]) : inflow[row];
      this.leastPivots[row] = 0.25 * damping;
    }
    const chosen = pivots ? (this.pivoting ??= new PivotingSolver(solver)) : solver;
    if (!chosen.factor(this.leastPivots)) return false;
    chosen.solve(moves);
    return true;
  }

  /** Says whether all has settled. A node that keeps turning round is allowed less and less. */
  private move(): boolean {
    const { solver, nodes, nodeVolts: volts, firstNode, isLinear, hasElements, stamp } = this.equations;
    const { moves, lastMoves, limits } = this;
    let most = 0;
    for (let row = 0; row < solver.size; row++) {
      const size = Math.abs(moves[row]);
      if (!(size <= most)) {
        most = size;
        this.restlessNode = nodes[firstNode + row];
      }
      if (size > limits[row] && !isLinear) {
        // A current source or a controlled one may take a node far beyond the supplies.
        const widest = Math.max(MOST_MOVE * this.swingVolts, 0.25 * Math.abs(volts[nodes[firstNode + row]]));
        const turns = moves[row] * lastMoves[row] < 0;
        limits[row] = turns ? 0.5 * limits[row] : Math.min(1.2 * limits[row], widest);
      }
      lastMoves[row] = Math.sign(moves[row]) * Math.min(size, limits[row]);
      volts[nodes[firstNode + row]] += lastMoves[row];
    }
    return most < SETTLED * this.swingVolts && !(hasElements && stamp.isRestrained);
  }
}
