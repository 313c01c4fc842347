import type { Wiring } from '../circuit/wiring';
import { solveDense } from '../solver/dense';
import type { Equations } from '../solver/equations';

const MOST_ITERATIONS = 400;
const MOST_DENSE_ITERATIONS = 100;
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

  /** `near` says that the voltages are close already; `pivoting` also finds unstable points, at cubic cost. */
  find(region: number, method: 'far' | 'near' | 'pivoting'): boolean {
    const { equations } = this;
    equations.select(region);
    this.lastMoves.fill(0, 0, equations.solver.size);
    this.limits.fill(equations.isLinear ? Infinity : MOST_MOVE * this.swingVolts, 0, equations.solver.size);
    let damping = method === 'near' || equations.isLinear ? LEAST_DAMPING_SIEMENS : FIRST_DAMPING_SIEMENS;
    let fading = 0.1;
    for (let left = method === 'pivoting' ? MOST_DENSE_ITERATIONS : MOST_ITERATIONS; left > 0; left--) {
      this.placeFollowers();
      equations.readRegion();
      equations.evaluate(true);
      while (!this.solve(damping, method === 'pivoting')) {
        damping *= 2;
        fading = 0.25;
        if (damping > HOLDING_SIEMENS) return false;
      }
      const isSettled = this.move() < SETTLED * this.swingVolts;
      if (isSettled && damping <= LEAST_DAMPING_SIEMENS) {
        this.placeFollowers();
        return true;
      }
      damping = Math.max(LEAST_DAMPING_SIEMENS, damping * (isSettled ? 1e-6 : fading));
    }
    return false;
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
    if (pivots) return solveDense(solver.toDense(solver.values), moves);
    if (!solver.factor(this.leastPivots)) return false;
    solver.solve(moves);
    return true;
  }

  /** Returns the largest move asked for. A node that keeps turning round is allowed less and less. */
  private move(): number {
    const { solver, nodes, nodeVolts: volts, firstNode, isLinear } = this.equations;
    const { moves, lastMoves, limits } = this;
    let most = 0;
    for (let row = 0; row < solver.size; row++) {
      const size = Math.abs(moves[row]);
      if (!(size <= most)) {
        most = size;
        this.restlessNode = nodes[firstNode + row];
      }
      if (size > limits[row] && !isLinear) {
        const turns = moves[row] * lastMoves[row] < 0;
        limits[row] = turns ? 0.5 * limits[row] : Math.min(1.2 * limits[row], MOST_MOVE * this.swingVolts);
      }
      lastMoves[row] = Math.sign(moves[row]) * Math.min(size, limits[row]);
      volts[nodes[firstNode + row]] += lastMoves[row];
    }
    return most;
  }
}
