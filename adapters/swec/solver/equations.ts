// Translated to WebAssembly: keep to the subset in docs/design/webassembly.md.
import { stateless } from '../../../backplane/contract';
import type { Design } from '../circuit/design';
import type { Wiring } from '../circuit/wiring';
import { junctionFarads, type JunctionProcess } from '../devices/device';
import { Layout } from './layout';
import {
  BranchField,
  CurrentField,
  FollowerField,
  JunctionValue,
  PassiveValue,
  RegionField,
  ShapeField,
} from './records';
import { SparseSolver } from './sparse';
import { Stamp } from './stamp';
import type { Sums, Traits } from './sums';
import { Transistors } from './transistors';

const enum Diode {
  /** Its exponential goes on as a straight line beyond this many thermal voltages, so that it cannot overflow. */
  MostExponent = 40,
}

/**
 * Kirchhoff's current law for one region at a time. The caller selects a region and sets `volts` and `rates` at the
 * places of its nodes and inputs, which are numbered in that order. Time is in ticks, so capacitances are in ampere-ticks per volt.
 */
export class Equations implements Sums {
  readonly solver: SparseSolver;
  readonly stamp: Stamp;
  readonly regionCount: number;
  readonly regionOf: Int32Array;
  readonly nodes: Int32Array;
  readonly inputs: Int32Array;
  /** By entry of `inputs`: the share of its changes that capacitance passes on, and 1 if it controls a channel. */
  readonly couplings: readonly number[];
  readonly controls: readonly number[];
  /** The selected region's part of `nodes` and of `inputs`. Its first `solver.size` nodes are its rows. */
  firstNode = 0;
  endNode = 0;
  firstInput = 0;
  endInput = 0;
  /** Whether the selected region has no transistor and no element, and whether it has an element. */
  isLinear = false;
  hasElements = false;

  readonly volts: Float64Array;
  readonly rates: Float64Array;
  readonly inflow: Float64Array;
  readonly inflowRate: Float64Array;
  readonly charging: Float64Array;
  readonly stored: Float64Array;
  readonly jumps: Float64Array;
  readonly kicks: Float64Array;
  readonly conductance: Float64Array;
  readonly capacitance: Float64Array;
  /** By entry of `nodes`: its fixed capacitance to constant nodes. */
  readonly grounded: Float64Array;

  private record = 0;
  private readonly junctionFarads = stateless(junctionFarads);
  readonly traits: Traits;
  private readonly followers: Int32Array;
  private readonly shapes: Int32Array;
  private readonly regions: Int32Array;
  private readonly transistors: Transistors;
  private readonly junctions: Int32Array;
  private readonly junctionValues: Float64Array;
  private readonly junctionProcesses: readonly JunctionProcess[];
  private readonly passives: Int32Array;
  private readonly passiveValues: Float64Array;
  private readonly currents: Int32Array;

  constructor(
    design: Design,
    wiring: Wiring,
    regions: readonly (readonly number[])[],
    readonly nodeVolts: Float64Array,
  ) {
    const layout = new Layout(design, wiring, regions);
    const { shapes } = layout;
    const byPlace = (): Float64Array => new Float64Array(2 * wiring.nodeCount);
    this.solver = new SparseSolver(shapes.patterns);
    this.regionCount = regions.length;
    this.regionOf = layout.regionOf;
    this.nodes = new Int32Array(layout.nodes);
    this.inputs = new Int32Array(layout.inputs);
    this.couplings = layout.couplings;
    this.controls = layout.controls;
    this.volts = byPlace();
    this.stored = byPlace();
    this.jumps = byPlace();
    this.kicks = byPlace();
    this.rates = byPlace();
    this.inflow = byPlace();
    this.inflowRate = byPlace();
    this.charging = byPlace();
    this.grounded = new Float64Array(layout.nodes).map((node) => layout.groundedFarads[node] / design.secondsPerTick);
    this.conductance = new Float64Array(shapes.patterns.mostSlots);
    this.capacitance = new Float64Array(shapes.patterns.mostSlots);
    this.traits = Object.freeze({
      ticksPerSecond: 1 / design.secondsPerTick,
      hasTransistors: shapes.transistors.length > 0,
      hasLoads: shapes.loads.length > 0,
      hasTables: shapes.devices.some(({ channel }) => channel.level === 'table'),
      hasJunctions: shapes.junctions.length > 0,
      hasPassives: shapes.passives.length > 0,
      hasElements: shapes.elements.length > 0,
    });
    this.followers = new Int32Array(shapes.followers);
    this.shapes = new Int32Array(shapes.records);
    this.regions = new Int32Array(layout.regions);
    this.transistors = new Transistors(shapes, this, this.traits);
    this.stamp = new Stamp(shapes, this, this.traits);
    this.junctions = new Int32Array(shapes.junctions);
    this.junctionValues = new Float64Array(shapes.junctionValues);
    this.junctionProcesses = shapes.junctionProcesses;
    this.passives = new Int32Array(shapes.passives);
    this.passiveValues = new Float64Array(shapes.passiveValues);
    this.currents = new Int32Array(shapes.currents);
  }

  /** Takes the voltages of the constant nodes from `nodeVolts`. */
  readConstants(): void {
    this.volts.set(this.nodeVolts, this.nodeVolts.length);
  }

  /** Takes the voltages of the selected region and its inputs from `nodeVolts`. */
  readRegion(): void {
    const { volts, nodeVolts } = this;
    let place = 0;
    for (let own = this.firstNode; own < this.endNode; own++) volts[place++] = nodeVolts[this.nodes[own]];
    for (let input = this.firstInput; input < this.endInput; input++) volts[place++] = nodeVolts[this.inputs[input]];
  }

  select(region: number): void {
    const { regions } = this;
    const at = region * RegionField.Count;
    const shape = regions[at + RegionField.Shape];
    this.record = shape * ShapeField.Count;
    this.solver.select(shape);
    this.firstNode = regions[at + RegionField.Nodes];
    this.endNode = regions[at + (RegionField.Count + RegionField.Nodes)];
    this.firstInput = regions[at + RegionField.Inputs];
    this.endInput = regions[at + (RegionField.Count + RegionField.Inputs)];
    if (this.traits.hasElements) this.hasElements = this.first(ShapeField.Elements) < this.end(ShapeField.Elements);
    this.isLinear =
      !(this.traits.hasElements && this.hasElements) &&
      this.first(ShapeField.Transistors) === this.end(ShapeField.Transistors) &&
      this.first(ShapeField.Loads) === this.end(ShapeField.Loads);
  }

  /** Sets `inflow` and `charging` of the region's unknown nodes; with `linearises` also `inflowRate` and the matrices. */
  evaluate(linearises: boolean): void {
    const { inflow, inflowRate, charging, kicks, grounded, rates, solver, firstNode, endNode } = this;
    for (let own = 0; own < endNode - firstNode; own++) {
      inflow[own] = inflowRate[own] = kicks[own] = 0;
      charging[own] = grounded[firstNode + own] * rates[own];
    }
    if (linearises) {
      const { conductance, capacitance } = this;
      for (let slot = 0; slot < solver.slotCount; slot++) conductance[slot] = capacitance[slot] = 0;
      for (let row = 0; row < solver.size; row++) {
        capacitance[solver.diagonal[solver.firstRow + row]] = grounded[firstNode + row];
      }
    }
    const { traits, transistors } = this;
    if (traits.hasTransistors)
      transistors.addTransistors(this.first(ShapeField.Transistors), this.end(ShapeField.Transistors), linearises);
    if (traits.hasLoads) transistors.addLoads(this.first(ShapeField.Loads), this.end(ShapeField.Loads), linearises);
    if (traits.hasJunctions)
      this.addJunctions(this.first(ShapeField.Junctions), this.end(ShapeField.Junctions), linearises);
    if (traits.hasPassives)
      this.addPassives(this.first(ShapeField.Passives), this.end(ShapeField.Passives), linearises);
    if (traits.hasElements) this.addElements(linearises);
    this.addCurrents(this.first(ShapeField.Currents), this.end(ShapeField.Currents));
    for (let own = solver.size; own < endNode - firstNode; own++) {
      const leader = this.follower(own, FollowerField.Leader);
      inflow[leader] += inflow[own];
      kicks[leader] += kicks[own];
      inflowRate[leader] += inflowRate[own];
      charging[leader] += charging[own] - grounded[firstNode + own] * rates[own];
    }
  }

  /** Is part of `evaluate`, and by itself sets `stored`. */
  addElements(linearises: boolean): void {
    const { stored } = this;
    const count = this.endNode - this.firstNode;
    for (let own = 0; own < count; own++) stored[own] = 0;
    this.stamp.addElements(this.first(ShapeField.Elements), this.end(ShapeField.Elements), linearises);
    for (let own = this.solver.size; own < count; own++)
      stored[this.follower(own, FollowerField.Leader)] += stored[own];
  }

  /** Sets the voltages and rates of the followers from those of the rows and the inputs. */
  placeFollowers(): void {
    const { volts, rates } = this;
    for (let own = this.solver.size; own < this.endNode - this.firstNode; own++) {
      const leader = this.follower(own, FollowerField.Leader);
      const offset = this.follower(own, FollowerField.Offset);
      this.jumps[own] = 0;
      volts[own] = volts[leader] + volts[offset];
      rates[own] = rates[leader] + rates[offset];
    }
  }

  /** The place of a follower's leader or offset. */
  private follower(own: number, field: FollowerField): number {
    return this.followers[this.first(ShapeField.Followers) + (own - this.solver.size) * FollowerField.Count + field];
  }

  /** Where the selected region's part of a list starts. */
  private first(list: ShapeField): number {
    return this.shapes[this.record + list];
  }

  private end(list: ShapeField): number {
    return this.shapes[this.record + (ShapeField.Count + list)];
  }

  private addJunctions(first: number, end: number, linearises: boolean): void {
    const { junctions, junctionValues, volts, rates, inflow, charging } = this;
    for (let index = first; index < end; index++) {
      const at = index * BranchField.Count;
      const values = index * JunctionValue.Count;
      const process = this.junctionProcesses[index];
      const anode = junctions[at + BranchField.Positive];
      const cathode = junctions[at + BranchField.Negative];
      const forward = volts[anode] - volts[cathode];
      const saturation = junctionValues[values + JunctionValue.SaturationAmperes];
      const leak = junctionValues[values + JunctionValue.LeakSiemens];
      const exponent = forward * process.perThermalVolt;
      let growth: number;
      let growthSlope: number;
      if (exponent < 0.25) {
        // Nearly all junctions are here, where a few terms of the series are as good as the exponential.
        const square = 1 - exponent * (1 - 0.5 * exponent);
        growth = 1 / (square - exponent * exponent * exponent * (1 / 6));
        growthSlope = growth * growth * square;
      } else {
        const bounded = Math.min(exponent, Diode.MostExponent);
        growthSlope = Math.exp(bounded);
        growth = growthSlope * (1 + exponent - bounded);
      }
      const amperes = leak * forward + saturation * (growth - 1);
      const siemens = leak + saturation * growthSlope * process.perThermalVolt;
      inflow[anode] -= amperes;
      inflow[cathode] += amperes;
      const rate = rates[anode] - rates[cathode];
      if (linearises) {
        this.inflowRate[anode] -= siemens * rate;
        this.inflowRate[cathode] += siemens * rate;
        this.addBetween(this.conductance, junctions, at, siemens);
      }

      const bottom = junctionValues[values + JunctionValue.BottomFarads];
      const side = junctionValues[values + JunctionValue.SideFarads];
      if (bottom + side === 0) continue;
      const value = this.junctionFarads(forward, bottom, side, process) * this.traits.ticksPerSecond;
      charging[anode] += value * rate;
      charging[cathode] -= value * rate;
      if (linearises) this.addBetween(this.capacitance, junctions, at, value);
    }
  }

  private addPassives(first: number, end: number, linearises: boolean): void {
    const { passives, passiveValues, volts, rates, inflow, inflowRate, charging } = this;
    for (let index = first; index < end; index++) {
      const at = index * BranchField.Count;
      const values = index * PassiveValue.Count;
      const positive = passives[at + BranchField.Positive];
      const negative = passives[at + BranchField.Negative];
      const rate = rates[positive] - rates[negative];
      const siemens = passiveValues[values + PassiveValue.Siemens];
      if (siemens > 0) {
        const amperes = siemens * (volts[positive] - volts[negative]);
        inflow[positive] -= amperes;
        inflow[negative] += amperes;
        inflowRate[positive] -= siemens * rate;
        inflowRate[negative] += siemens * rate;
        if (linearises) this.addBetween(this.conductance, passives, at, siemens);
      } else {
        const value = passiveValues[values + PassiveValue.Farads] * this.traits.ticksPerSecond;
        charging[positive] += value * rate;
        charging[negative] -= value * rate;
        if (!linearises) continue;
        this.addBetween(this.capacitance, passives, at, value);
        this.kicks[positive] += value * this.jumps[negative];
        this.kicks[negative] += value * this.jumps[positive];
      }
    }
  }

  private addCurrents(first: number, end: number): void {
    const { currents, volts, rates, inflow, inflowRate } = this;
    for (let at = first; at < end; at += CurrentField.Count) {
      const level = currents[at + CurrentField.Level];
      inflow[currents[at + CurrentField.Positive]] -= volts[level];
      inflow[currents[at + CurrentField.Negative]] += volts[level];
      inflowRate[currents[at + CurrentField.Positive]] -= rates[level];
      inflowRate[currents[at + CurrentField.Negative]] += rates[level];
    }
  }

  private addBetween(matrix: Float64Array, records: Int32Array, at: number, value: number): void {
    matrix[records[at + BranchField.PositiveDiagonal]] += value;
    matrix[records[at + BranchField.PositiveByNegative]] -= value;
    matrix[records[at + BranchField.NegativeByPositive]] -= value;
    matrix[records[at + BranchField.NegativeDiagonal]] += value;
  }
}
