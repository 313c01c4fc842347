// Translated to WebAssembly: keep to the subset in docs/design/webassembly.md.
import type { Equations } from '../solver/equations';
import { PivotingSolver } from '../solver/pivoting';
import { CurveField, type Curves } from './curves';
import type { Lines } from './lines';
import type { Ranges } from './ranges';
import { Rule, type Stepper } from './stepper';
import type { Tolerances } from './tolerances';

const enum Newton {
  MostIterations = 10,
  /** A step that cannot usefully be shortened may have to jump. */
  MostInAJump = 150,
  /** It has converged when no move is above this share of the error that is allowed, nor above what bends a junction's law. */
  SettledShare = 0.5,
  MostSettledVolts = 1.5e-3,
  /** After a first move below this, the second iteration can do with the same derivatives. */
  NearVolts = 0.015,
}

/**
 * One step of the selected region by the same two-stage rule as `Stepper`, with each stage solved by Newton's method.
 * It costs several times as much, and holds for any gain, any stiffness, and rows that have no capacitance.
 */
export class IteratedStepper {
  /** The length of the step to try, and the bend of the last attempt as a multiple of what is allowed. */
  ticks = 0.5;
  bendError = 0.5;
  /** The node with the largest error. */
  worstNode = 0;
  /** Set by `begin`: the steepest slope of an input, and the first corner of a source. */
  inputSlope = 0.5;
  nextCorner = 0.5;

  private time = 0.5;
  private largestChange = 0.5;
  private heedsGrowth = false;
  private isPivoted = false;
  private readonly solver: PivotingSolver;
  // By row.
  private readonly startVolts: Float64Array;
  private readonly startSlopes: Float64Array;
  private readonly startCharges: Float64Array;
  /** The moves and the charges from which a stage's rates count. */
  private readonly baseMoves: Float64Array;
  private readonly baseCharges: Float64Array;
  private readonly stage: Float64Array;
  private readonly moves: Float64Array;
  private readonly changes: Float64Array;
  private readonly bends: Float64Array;
  private readonly noPivots: Float64Array;
  /** What the last step's curve has for the square of time. */
  private readonly startBends: Float64Array;

  /** `isIdeal` marks the regions with controlled sources, whose matrices may have either sign. */
  constructor(
    private readonly equations: Equations,
    private readonly seen: Pick<Stepper, 'seenVolts' | 'seenSlopes'>,
    private readonly lines: Lines,
    private readonly curves: Curves,
    private readonly ranges: Ranges,
    private readonly tolerances: Tolerances,
    private readonly isIdeal: Uint8Array,
  ) {
    const byRow = (): Float64Array => new Float64Array(equations.solver.mostRows);
    this.solver = new PivotingSolver(equations.solver);
    [this.startVolts, this.startSlopes, this.startCharges] = [byRow(), byRow(), byRow()];
    [this.baseMoves, this.baseCharges, this.stage] = [byRow(), byRow(), byRow()];
    [this.noPivots, this.startBends] = [byRow(), byRow()];
    [this.moves, this.changes, this.bends] = [byRow(), byRow(), byRow()];
  }

  /** Selects a region at a time within its present step. */
  begin(region: number, time: number): void {
    const { equations, lines, curves } = this;
    equations.select(region);
    const { nodes, inputs, firstNode, solver } = equations;
    const elapsed = time - curves.starts[region];
    this.time = time;
    this.heedsGrowth = this.isIdeal[region] === 0;
    this.inputSlope = 0;
    this.nextCorner = Infinity;
    const { seenVolts, seenSlopes } = this.seen;
    for (let input = equations.firstInput; input < equations.endInput; input++) {
      const node = inputs[input];
      const rate = lines.slope(node);
      seenVolts[input] += seenSlopes[input] * elapsed;
      this.inputSlope = Math.max(this.inputSlope, Math.abs(rate));
      if (rate !== 0 && equations.regionOf[node] < 0) this.nextCorner = Math.min(this.nextCorner, lines.until(node));
    }
    for (let row = 0; row < solver.size; row++) {
      const node = nodes[firstNode + row];
      this.ranges.widen(node, (this.startVolts[row] = curves.voltsAfter(node, elapsed)));
      this.startSlopes[row] = curves.slopeAfter(node, elapsed);
      this.startBends[row] = curves.coefficients[node * CurveField.Count + CurveField.Square];
      this.moves[row] = 0;
    }
    this.measureCharges(0);
    for (let row = 0; row < solver.size; row++) this.startCharges[row] = equations.stored[row];
  }

  /** Tries a step of `ticks`, and says whether its errors are allowed. `bendError` is Infinity if it has no solution. */
  attempt(): boolean {
    const { solver, stored } = this.equations;
    const { ticks, moves, stage, baseMoves, baseCharges, startCharges } = this;
    const weight = Rule.Gamma * ticks;
    const { strideVolts, blurTicks } = this.tolerances;
    const isFresh = this.bendError < Infinity;
    this.bendError = Infinity;
    this.aimInputs();
    for (let row = 0; row < solver.size; row++) {
      const guess = weight * (this.startSlopes[row] + 2 * weight * this.startBends[row]);
      moves[row] = isFresh && Math.abs(guess) < 0.1 * strideVolts ? guess : 0;
      baseMoves[row] = 0;
      baseCharges[row] = startCharges[row];
    }
    if (!this.solveStage(weight, weight)) return false;
    this.measureCharges(weight);
    const onward = (1 - Rule.Gamma) / Rule.Gamma;
    for (let row = 0; row < solver.size; row++) {
      stage[row] = moves[row];
      baseMoves[row] = onward * moves[row];
      baseCharges[row] += onward * (stored[row] - startCharges[row]);
      const guess = baseMoves[row] + (isFresh ? (1 - 2 * Rule.Gamma) * ticks * ticks * this.startBends[row] : 0);
      if (Math.abs(guess) < 0.6 * strideVolts && ticks > blurTicks) moves[row] += guess;
    }
    if (!this.solveStage(ticks, weight)) return false;
    this.measureBends();
    return this.bendError <= Rule.RejectedBend;
  }

  /** Makes the last attempt the step of the region's rows. */
  commit(): void {
    const { nodes, firstNode, solver } = this.equations;
    const perTick = 1 / this.ticks;
    for (let row = 0; row < solver.size; row++) {
      const bend = this.ticks > this.tolerances.blurTicks ? this.bends[row] : 0;
      this.curves.set(
        nodes[firstNode + row],
        this.startVolts[row],
        (this.moves[row] - bend) * perTick,
        bend * perTick * perTick,
        0,
      );
    }
  }

  /** Each input goes from where the last step left it to its present line, so that no charge is missed. */
  private aimInputs(): void {
    const { equations, lines, ticks } = this;
    const { seenVolts, seenSlopes } = this.seen;
    let place = equations.endNode - equations.firstNode;
    for (let input = equations.firstInput; input < equations.endInput; input++) {
      const node = equations.inputs[input];
      const missed = lines.voltsAt(node, this.time) - seenVolts[input];
      equations.rates[place++] = seenSlopes[input] = lines.slope(node) + missed / ticks;
    }
  }

  /** Sets the voltages of all places, for `moves` at some time after the start. */
  private place(elapsed: number): void {
    const { equations } = this;
    const { volts } = equations;
    let place = equations.endNode - equations.firstNode;
    for (let input = equations.firstInput; input < equations.endInput; input++) {
      volts[place++] = this.seen.seenVolts[input] + this.seen.seenSlopes[input] * elapsed;
    }
    for (let row = 0; row < equations.solver.size; row++) volts[row] = this.startVolts[row] + this.moves[row];
    equations.placeFollowers();
  }

  private measureCharges(elapsed: number): void {
    const { equations } = this;
    if (!equations.traits.hasElements) return;
    this.place(elapsed);
    equations.addElements(false);
  }

  /** Improves `moves` until the currents balance at the stage's time. */
  private solveStage(elapsed: number, weight: number): boolean {
    const { equations, moves, changes } = this;
    const { solver, stamp, inflow, charging, stored } = equations;
    const perWeight = 1 / weight;
    const most = this.ticks > this.tolerances.blurTicks ? Newton.MostIterations : Newton.MostInAJump;
    for (let iteration = 0; iteration < most; iteration++) {
      for (let row = 0; row < solver.size; row++) equations.rates[row] = (moves[row] - this.baseMoves[row]) * perWeight;
      this.place(elapsed);
      const linearises = iteration !== 1 || stamp.isRestrained || this.largestChange > Newton.NearVolts;
      stamp.restrains = linearises;
      stamp.stores = true;
      if (linearises) equations.evaluate(true);
      else equations.evaluate(false);
      stamp.restrains = stamp.stores = false;
      if (linearises && !this.factor(perWeight)) return false;
      for (let row = 0; row < solver.size; row++) {
        changes[row] = inflow[row] - charging[row] - (stored[row] - this.baseCharges[row]) * perWeight;
      }
      if (this.isPivoted) this.solver.solve(changes);
      else solver.solve(changes);
      const worst = this.move(iteration);
      if (!(worst < Infinity)) return false;
      // A step that outruns a growing mode would hold a latch on its point of balance.
      if (worst <= 1 && !stamp.isRestrained) return !this.isPivoted || !this.heedsGrowth || this.solver.sign > 0;
    }
    return false;
  }

  /** A matrix of MOS transistors seldom needs a choice of pivots, and is factored faster without. */
  private factor(perWeight: number): boolean {
    const { solver, nodes, firstNode, hasElements } = this.equations;
    this.fillMatrix(perWeight);
    this.isPivoted = hasElements || !solver.factor(this.noPivots);
    if (!this.isPivoted) return true;
    if (!hasElements) this.fillMatrix(perWeight);
    if (this.solver.factor()) return true;
    this.worstNode = nodes[firstNode + this.solver.failedRow];
    return false;
  }

  private fillMatrix(perWeight: number): void {
    const { solver, capacitance, conductance } = this.equations;
    const { values, slotCount } = solver;
    for (let slot = 1; slot < slotCount; slot++) values[slot] = capacitance[slot] * perWeight + conductance[slot];
  }

  /** Adds `changes` to `moves`, and returns the largest as a multiple of what counts as settled. */
  private move(iteration: number): number {
    const { nodes, firstNode, solver } = this.equations;
    const { moves, changes, ranges } = this;
    // Iterations that go round in a circle are drawn together.
    const share = iteration < Newton.MostIterations || iteration % 3 !== 0 ? 1 : 0.4;
    let worst = 0;
    this.largestChange = 0;
    for (let row = 0; row < solver.size; row++) {
      const node = nodes[firstNode + row];
      moves[row] += share * changes[row];
      this.largestChange = Math.max(this.largestChange, Math.abs(changes[row]));
      const allowed = Newton.SettledShare * ranges.allowed(node, this.startVolts[row] + moves[row]);
      const error =
        Math.abs(changes[row]) / (allowed < Infinity ? Math.min(allowed, Newton.MostSettledVolts) : allowed);
      if (error <= worst) continue;
      this.worstNode = node;
      if (!(error < Infinity)) return Infinity;
      worst = error;
    }
    return worst;
  }

  private measureBends(): void {
    const { nodes, firstNode, solver } = this.equations;
    const { moves, stage } = this;
    let worst = 0;
    for (let row = 0; row < solver.size; row++) {
      const node = nodes[firstNode + row];
      const bend = (this.bends[row] = (moves[row] - stage[row] * (1 / Rule.Gamma)) * (1 / (1 - 2 * Rule.Gamma)));
      const error = (0.25 * Math.abs(bend)) / this.ranges.allowed(node, this.startVolts[row] + moves[row]);
      if (error <= worst) continue;
      worst = error;
      this.worstNode = node;
    }
    this.bendError = this.ticks > this.tolerances.blurTicks ? worst : 0;
  }
}
