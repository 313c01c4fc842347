import type { Design } from '../circuit/design';
import type { Wiring } from '../circuit/wiring';
import { junctionFarads, type JunctionProcess } from '../devices/device';
import { BranchField, CurrentField, JunctionValue, Layout, PassiveValue, RegionField } from './layout';
import { SparseSolver } from './sparse';
import { Transistors } from './transistors';

/** What holds for the whole circuit. It is frozen, so that translation leaves out the code that is never needed. */
export interface Traits {
  readonly ticksPerSecond: number;
  readonly hasTransistors: boolean;
  readonly hasLoads: boolean;
  readonly hasTables: boolean;
  readonly hasJunctions: boolean;
  readonly hasPassives: boolean;
}

const enum Diode {
  /** Its exponential goes on as a straight line beyond this many thermal voltages, so that it cannot overflow. */
  MostExponent = 40,
}

/**
 * Kirchhoff's current law for one region at a time. The caller selects a region and sets `volts` and `rates` for its
 * nodes and inputs. Time is in ticks, so capacitances are in ampere-ticks per volt.
 */
export class Equations {
  readonly solver: SparseSolver;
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
  /** Whether the selected region has no transistor. */
  isLinear = false;

  /** By node, in volts per tick. */
  readonly rates: Float64Array;
  /** By node: the current that conduction brings it, how fast `rates` change that, and what its capacitances take. */
  readonly inflow: Float64Array;
  readonly inflowRate: Float64Array;
  readonly charging: Float64Array;
  /** By node: a sudden change of an input, and the charge that such changes bring, found when linearising. */
  readonly jumps: Float64Array;
  readonly kicks: Float64Array;
  /** By node: its fixed capacitance to constant nodes. */
  readonly grounded: Float64Array;
  /** By slot: the derivatives of the currents out of the rows, by voltage and by its rate. */
  readonly conductance: Float64Array;
  readonly capacitance: Float64Array;

  private record = 0;
  private readonly junctionFarads = junctionFarads;
  private readonly traits: Traits;
  private readonly leader: Int32Array;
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
    readonly volts: Float64Array,
  ) {
    const layout = new Layout(design, wiring, regions);
    this.solver = new SparseSolver(layout.patterns);
    this.regionCount = regions.length;
    this.regionOf = layout.regionOf;
    this.nodes = new Int32Array(layout.nodes);
    this.inputs = new Int32Array(layout.inputs);
    this.couplings = layout.couplings;
    this.controls = layout.controls;
    this.jumps = new Float64Array(wiring.nodeCount);
    this.kicks = new Float64Array(wiring.nodeCount);
    this.rates = new Float64Array(wiring.nodeCount);
    this.inflow = new Float64Array(wiring.nodeCount);
    this.inflowRate = new Float64Array(wiring.nodeCount);
    this.charging = new Float64Array(wiring.nodeCount);
    this.grounded = layout.groundedFarads.map((farads) => farads / design.secondsPerTick);
    this.conductance = new Float64Array(layout.patterns.mostSlots);
    this.capacitance = new Float64Array(layout.patterns.mostSlots);
    this.traits = Object.freeze({
      ticksPerSecond: 1 / design.secondsPerTick,
      hasTransistors: layout.transistors.length > 0,
      hasLoads: layout.loads.length > 0,
      hasTables: layout.devices.some(({ channel }) => channel.level === 'table'),
      hasJunctions: layout.junctions.length > 0,
      hasPassives: layout.passives.length > 0,
    });
    this.leader = wiring.leader;
    this.regions = new Int32Array(layout.regions);
    this.transistors = new Transistors(layout, this, this.traits);
    this.junctions = new Int32Array(layout.junctions);
    this.junctionValues = new Float64Array(layout.junctionValues);
    this.junctionProcesses = layout.junctionProcesses;
    this.passives = new Int32Array(layout.passives);
    this.passiveValues = new Float64Array(layout.passiveValues);
    this.currents = new Int32Array(layout.currents);
  }

  select(region: number): void {
    this.record = region * RegionField.Count;
    this.solver.select(region);
    this.firstNode = this.first(RegionField.Nodes);
    this.endNode = this.end(RegionField.Nodes);
    this.firstInput = this.first(RegionField.Inputs);
    this.endInput = this.end(RegionField.Inputs);
    this.isLinear =
      this.first(RegionField.Transistors) === this.end(RegionField.Transistors) &&
      this.first(RegionField.Loads) === this.end(RegionField.Loads);
  }

  /** Sets `inflow` and `charging` of the region's unknown nodes; with `linearises` also `inflowRate` and the matrices. */
  evaluate(linearises: boolean): void {
    const { nodes, inflow, inflowRate, charging, grounded, rates, solver, firstNode, endNode } = this;
    const firstFollower = firstNode + solver.size;
    for (let own = firstNode; own < endNode; own++) {
      const node = nodes[own];
      inflow[node] = inflowRate[node] = this.kicks[node] = 0;
      charging[node] = grounded[node] * rates[node];
    }
    if (linearises) {
      const { conductance, capacitance } = this;
      for (let slot = 0; slot < solver.slotCount; slot++) conductance[slot] = capacitance[slot] = 0;
      for (let row = 0; row < solver.size; row++) {
        capacitance[solver.diagonal[solver.firstRow + row]] = grounded[nodes[firstNode + row]];
      }
    }
    const { traits, transistors } = this;
    if (traits.hasTransistors)
      transistors.addTransistors(this.first(RegionField.Transistors), this.end(RegionField.Transistors), linearises);
    if (traits.hasLoads) transistors.addLoads(this.first(RegionField.Loads), this.end(RegionField.Loads), linearises);
    if (traits.hasJunctions)
      this.addJunctions(this.first(RegionField.Junctions), this.end(RegionField.Junctions), linearises);
    if (traits.hasPassives)
      this.addPassives(this.first(RegionField.Passives), this.end(RegionField.Passives), linearises);
    this.addCurrents(this.first(RegionField.Currents), this.end(RegionField.Currents));
    for (let own = firstFollower; own < endNode; own++) {
      const node = nodes[own];
      const leader = this.leader[node];
      inflow[leader] += inflow[node];
      this.kicks[leader] += this.kicks[node];
      inflowRate[leader] += inflowRate[node];
      charging[leader] += charging[node] - grounded[node] * rates[node];
    }
  }

  /** Where the selected region's part of a list starts. */
  private first(list: RegionField): number {
    return this.regions[this.record + list];
  }

  private end(list: RegionField): number {
    return this.regions[this.record + (RegionField.Count + list)];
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
        this.stamp(this.conductance, junctions, at, siemens);
      }

      const bottom = junctionValues[values + JunctionValue.BottomFarads];
      const side = junctionValues[values + JunctionValue.SideFarads];
      if (bottom + side === 0) continue;
      const value = this.junctionFarads(forward, bottom, side, process) * this.traits.ticksPerSecond;
      charging[anode] += value * rate;
      charging[cathode] -= value * rate;
      if (linearises) this.stamp(this.capacitance, junctions, at, value);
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
        if (linearises) this.stamp(this.conductance, passives, at, siemens);
      } else {
        const value = passiveValues[values + PassiveValue.Farads] * this.traits.ticksPerSecond;
        charging[positive] += value * rate;
        charging[negative] -= value * rate;
        if (!linearises) continue;
        this.stamp(this.capacitance, passives, at, value);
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

  private stamp(matrix: Float64Array, records: Int32Array, at: number, value: number): void {
    matrix[records[at + BranchField.PositiveDiagonal]] += value;
    matrix[records[at + BranchField.PositiveByNegative]] -= value;
    matrix[records[at + BranchField.NegativeByPositive]] -= value;
    matrix[records[at + BranchField.NegativeDiagonal]] += value;
  }
}
