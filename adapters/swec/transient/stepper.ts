// Translated to WebAssembly: keep to the subset in docs/design/webassembly.md.
import type { Wiring } from '../circuit/wiring';
import type { Equations } from '../solver/equations';
import { CurveField, type Curves } from './curves';
import type { Lines } from './lines';
import type { Tolerances } from './tolerances';

export const enum Rule {
  /** 1 - √½, which makes the two-stage rule second order and L-stable, with one matrix for both stages. */
  Gamma = 0.2928932188134524,
  /** A pivot below this share of its node's capacitance means that a growing mode outruns the step. */
  LeastPivotShare = 0.9,
  /** Steps aim at errors below 1, but are only thrown away above these: most of a correction is not error but cure. */
  RejectedBend = 1.3,
  RejectedCorrection = 2,
  /** Stands for a step without end. */
  ForeverTicks = 2 ** 60,
}

/**
 * One step of the selected region. Each device is replaced by its equivalent conductances and capacitances at the start
 * of the step, and that linear circuit is integrated with one factorisation. The currents that the true devices leave
 * unbalanced at the end give a correction, whose size says whether the step was short enough. Nothing is iterated.
 */
export class Stepper {
  /** The length of the step to try. */
  ticks = 0.5;
  /** Of the last attempt, as multiples of what is allowed: its bend, and its other errors. */
  bendError = 0.5;
  modelError = 0.5;
  /** The furthest that a node moves in it. */
  movedVolts = 0.5;
  /** Set by `begin`: the steepest input, its slope and the next steepest, and the first corner of a source. */
  steepestInput = 0;
  inputSlope = 0.5;
  secondSlope = 0.5;
  nextCorner = 0.5;

  private time = 0.5;
  // By entry of `equations.inputs`: whether it passes charge late or is a source, and its line when the region's step began.
  private readonly isCoupled: Uint8Array;
  private readonly isSource: Uint8Array;
  readonly seenVolts: Float64Array;
  readonly seenSlopes: Float64Array;
  // By row.
  private readonly startVolts: Float64Array;
  private readonly inflow: Float64Array;
  private readonly inflowRate: Float64Array;
  private readonly charging: Float64Array;
  private readonly leastPivots: Float64Array;
  private readonly noPivots: Float64Array;
  private readonly stage: Float64Array;
  private readonly moves: Float64Array;
  private readonly bends: Float64Array;
  private readonly corrections: Float64Array;
  /** How much of each correction is owed to capacitances. */
  private readonly capacitiveShares: Float64Array;
  private readonly allowed: Float64Array;

  constructor(
    private readonly equations: Equations,
    private readonly wiring: Wiring,
    private readonly lines: Lines,
    private readonly curves: Curves,
    private readonly tolerances: Tolerances,
    readonly isPrecise: Uint8Array,
  ) {
    const { inputs, couplings, regionOf } = equations;
    equations.readConstants();
    this.isCoupled = new Uint8Array(inputs.length);
    this.isSource = new Uint8Array(inputs.length);
    this.seenVolts = new Float64Array(inputs.length);
    this.seenSlopes = new Float64Array(inputs.length);
    inputs.forEach((node, input) => {
      this.isCoupled[input] = Number(couplings[input] > 0 && regionOf[node] >= 0);
      this.isSource[input] = Number(regionOf[node] < 0);
      this.seenVolts[input] = lines.startVolts(node);
    });
    const byRow = (): Float64Array => new Float64Array(equations.solver.values.length);
    this.startVolts = byRow();
    this.inflow = byRow();
    this.inflowRate = byRow();
    this.charging = byRow();
    this.leastPivots = byRow();
    this.noPivots = byRow();
    this.stage = byRow();
    this.moves = byRow();
    this.bends = byRow();
    this.corrections = byRow();
    this.capacitiveShares = byRow();
    this.allowed = byRow();
  }

  /** Selects a region and linearises it at a time within its present step. */
  begin(region: number, time: number): void {
    const { equations, lines, curves } = this;
    equations.select(region);
    const { nodes, inputs, volts, rates, firstNode, solver } = equations;
    this.time = time;
    const elapsed = time - curves.starts[region];
    const { seenVolts, seenSlopes } = this;
    let hasJumps = false;
    let inputSlope = 0;
    let secondSlope = 0;
    let nextCorner = Infinity;
    let place = equations.endNode - firstNode;
    for (let input = equations.firstInput; input < equations.endInput; input++, place++) {
      const node = inputs[input];
      const level = (volts[place] = lines.voltsAt(node, time));
      const rate = (rates[place] = lines.slope(node));
      const isBent = lines.since(node) >= curves.starts[region] && this.isCoupled[input] === 1;
      equations.jumps[place] = isBent ? level - seenVolts[input] - seenSlopes[input] * elapsed : 0;
      if (isBent) hasJumps = true;
      seenVolts[input] = level;
      seenSlopes[input] = rate;
      if (rate === 0) continue;
      const slope = Math.abs(rate);
      if (slope > inputSlope) {
        secondSlope = inputSlope;
        inputSlope = slope;
        this.steepestInput = node;
      } else if (slope > secondSlope) secondSlope = slope;
      if (this.isSource[input] === 1) nextCorner = Math.min(nextCorner, lines.until(node));
    }
    this.inputSlope = inputSlope;
    this.secondSlope = secondSlope;
    this.nextCorner = nextCorner;
    for (let row = 0; row < solver.size; row++) {
      this.startVolts[row] = volts[row] = curves.voltsAfter(nodes[firstNode + row], elapsed);
      rates[row] = equations.jumps[row] = 0;
    }
    if (firstNode + solver.size < equations.endNode) equations.placeFollowers();
    equations.evaluate(true);
    for (let row = 0; row < solver.size; row++) {
      this.charging[row] = equations.charging[row];
      this.inflow[row] = equations.inflow[row] - equations.charging[row];
      this.inflowRate[row] = equations.inflowRate[row];
      this.leastPivots[row] = Rule.LeastPivotShare * equations.grounded[firstNode + row];
    }
    if (hasJumps) this.catchUp();
  }

  /** Adds the charge that was missed while the last step went on with lines that had been replaced. */
  private catchUp(): void {
    const { solver, kicks, capacitance, conductance } = this.equations;
    const { moves, stage } = this;
    for (let slot = 1; slot < solver.slotCount; slot++) solver.values[slot] = capacitance[slot];
    if (!solver.factor(this.noPivots)) return;
    for (let row = 0; row < solver.size; row++) moves[row] = kicks[row];
    solver.solve(moves);
    solver.multiply(conductance, moves, stage);
    for (let row = 0; row < solver.size; row++) {
      this.startVolts[row] += moves[row];
      this.inflow[row] -= stage[row];
    }
  }

  /** If the region is all but at a stable equilibrium, puts it there for good. Its inputs must be still. */
  rest(): boolean {
    const { solver, nodes, firstNode } = this.equations;
    const { moves } = this;
    if (!this.factor(Rule.ForeverTicks, this.noPivots)) return false;
    for (let row = 0; row < solver.size; row++) moves[row] = Rule.ForeverTicks * this.inflow[row];
    solver.solve(moves);
    for (let row = 0; row < solver.size; row++) if (!(Math.abs(moves[row]) < this.tolerances.restVolts)) return false;
    for (let row = 0; row < solver.size; row++) {
      this.curves.set(nodes[firstNode + row], this.startVolts[row] + moves[row], 0, 0, 0);
    }
    this.drawFollowers(this.time);
    return true;
  }

  /** Tries a step of `ticks`, and says whether its errors are allowed. */
  attempt(): boolean {
    const { solver, capacitance, isLinear } = this.equations;
    const { ticks, stage, moves, inflow, inflowRate } = this;
    const weight = Rule.Gamma * ticks;
    this.bendError = 0;
    this.modelError = Infinity;
    if (!this.factor(weight, this.leastPivots)) return false;
    for (let row = 0; row < solver.size; row++) stage[row] = weight * (inflow[row] + weight * inflowRate[row]);
    solver.solve(stage);
    solver.multiply(capacitance, stage, moves);
    for (let row = 0; row < solver.size; row++) {
      moves[row] = ((1 - Rule.Gamma) / Rule.Gamma) * moves[row] + weight * (inflow[row] + ticks * inflowRate[row]);
    }
    solver.solve(moves);
    this.measureBends();
    if (!(this.bendError <= Rule.RejectedBend && this.modelError <= 1)) return false;
    const stir = Math.max(this.movedVolts, this.inputSlope * ticks);
    if (!isLinear && stir > 0.5 * this.tolerances.chordVolts) this.correct();
    return this.modelError <= Rule.RejectedCorrection;
  }

  /** Makes the region's step one in which nothing moves. */
  stay(): void {
    const { nodes, firstNode, solver } = this.equations;
    for (let row = 0; row < solver.size; row++) this.curves.set(nodes[firstNode + row], this.startVolts[row], 0, 0, 0);
    this.drawFollowers(this.time);
  }

  /** Makes the last attempt the region's step. */
  commit(): void {
    const { nodes, firstNode, endNode, solver } = this.equations;
    const { moves, bends, corrections, startVolts } = this;
    const perTick = 1 / this.ticks;
    const isStraight = this.ticks <= this.tolerances.blurTicks;
    for (let row = 0; row < solver.size; row++) {
      const node = nodes[firstNode + row];
      if (isStraight) {
        this.curves.set(node, startVolts[row], (moves[row] + corrections[row]) * perTick, 0, 0);
      } else {
        // Most steps are cut short, so it matters how soon each part of the correction builds up.
        const early = this.capacitiveShares[row] * corrections[row];
        const square = (bends[row] + early) * perTick * perTick;
        const cube = (corrections[row] - early) * perTick * perTick * perTick;
        this.curves.set(node, startVolts[row], (moves[row] - bends[row]) * perTick, square, cube);
      }
    }
    if (firstNode + solver.size < endNode) this.drawFollowers(this.time);
  }

  private factor(weight: number, leastPivots: Float64Array): boolean {
    const { solver, capacitance, conductance } = this.equations;
    const { values, slotCount } = solver;
    for (let slot = 1; slot < slotCount; slot++) values[slot] = capacitance[slot] + weight * conductance[slot];
    return solver.factor(leastPivots);
  }

  private measureBends(): void {
    const { nodes, firstNode, solver } = this.equations;
    const { chordVolts, preciseVolts, blurTicks, strideVolts } = this.tolerances;
    const { moves, stage, ticks } = this;
    let worst = 0;
    let moved = 0;
    for (let row = 0; row < solver.size; row++) {
      const node = nodes[firstNode + row];
      const move = Math.abs(moves[row]);
      const bend = (this.bends[row] = (moves[row] - stage[row] * (1 / Rule.Gamma)) * (1 / (1 - 2 * Rule.Gamma)));
      const allowed = (this.allowed[row] =
        this.isPrecise[node] === 1
          ? Math.min(chordVolts, Math.max(preciseVolts, (move * blurTicks) / ticks))
          : chordVolts);
      const error = (0.25 * Math.abs(bend)) / allowed;
      if (error > worst) worst = error;
      moved = Math.max(moved, move);
      this.corrections[row] = 0;
    }
    this.movedVolts = moved;
    this.bendError = ticks > blurTicks ? worst : 0;
    this.modelError = (moved / strideVolts) * (moved / strideVolts);
  }

  private correct(): void {
    const { equations, lines, ticks, moves, stage, corrections } = this;
    const { inputs, volts, rates, firstNode, solver } = equations;
    const weight = Rule.Gamma * ticks;
    let place = equations.endNode - firstNode;
    for (let input = equations.firstInput; input < equations.endInput; input++) {
      volts[place++] = lines.voltsAt(inputs[input], this.time + ticks);
    }
    for (let row = 0; row < solver.size; row++) {
      volts[row] = this.startVolts[row] + moves[row];
      rates[row] = stage[row] = (moves[row] - ((1 - Rule.Gamma) / Rule.Gamma) * stage[row]) / weight;
    }
    if (firstNode + solver.size < equations.endNode) equations.placeFollowers();
    equations.evaluate(false);
    solver.multiply(equations.capacitance, stage, corrections);
    for (let row = 0; row < solver.size; row++) {
      const linearCurrent = corrections[row] + this.charging[row];
      // The error in a capacitance grows evenly through the step; that in a current grows with the square of time.
      const capacitive = 0.5 * ticks * (linearCurrent - equations.charging[row]);
      const conductive = weight * (equations.inflow[row] - linearCurrent);
      corrections[row] = conductive + capacitive;
      this.capacitiveShares[row] =
        capacitive === 0 ? 0 : Math.abs(capacitive) / (Math.abs(capacitive) + Math.abs(conductive));
    }
    solver.solve(corrections);
    const leniency = ticks > this.tolerances.blurTicks ? 1 : 4;
    for (let row = 0; row < solver.size; row++) {
      // What a capacitance gets wrong has the same sign on every edge and adds up along a path, so less is allowed.
      const allowed = Math.min(this.allowed[row], this.tolerances.chordVolts / (1 + 2 * this.capacitiveShares[row]));
      const error = Math.abs(corrections[row]) / (leniency * allowed);
      this.movedVolts = Math.max(this.movedVolts, Math.abs(moves[row] + corrections[row]));
      if (!(error <= this.modelError)) this.modelError = error < Infinity ? error : Infinity;
    }
  }

  drawFollowers(time: number): void {
    const { nodes, firstNode, endNode, solver } = this.equations;
    const { leader, offset } = this.wiring;
    const { coefficients } = this.curves;
    for (let own = firstNode + solver.size; own < endNode; own++) {
      const node = nodes[own];
      const from = leader[node] * CurveField.Count;
      for (let field = 0; field < CurveField.Count; field++) {
        coefficients[node * CurveField.Count + field] = coefficients[from + field];
      }
      coefficients[node * CurveField.Count + CurveField.Volts] += this.lines.voltsAt(offset[node], time);
      coefficients[node * CurveField.Count + CurveField.Linear] += this.lines.slope(offset[node]);
    }
  }
}
