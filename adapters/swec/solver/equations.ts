import type { Design } from '../circuit/design';
import type { Wiring } from '../circuit/wiring';
import { Bias, type Channel } from '../devices/channel';
import { junctionFarads, type Device, gateFarads, type JunctionProcess } from '../devices/device';
import {
  BranchField,
  CurrentField,
  JunctionValue,
  Layout,
  LoadField,
  PassiveValue,
  RegionField,
  Terminal,
  TransistorField,
} from './layout';
import { Slot, SparseSolver } from './sparse';

/** The capacitances of a device's gate. */
const enum GateKind {
  None,
  Meyer,
  Matrix,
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
  private readonly units: { readonly ticksPerSecond: number };
  private readonly leader: Int32Array;
  private readonly regions: Int32Array;
  private readonly transistors: Int32Array;
  private readonly loads: Int32Array;
  private readonly junctions: Int32Array;
  private readonly junctionValues: Float64Array;
  private readonly junctionProcesses: readonly JunctionProcess[];
  private readonly passives: Int32Array;
  private readonly passiveValues: Float64Array;
  private readonly currents: Int32Array;
  private readonly devices: readonly Device[];
  private readonly channels: readonly Channel[];
  private readonly gateKinds: Uint8Array;
  private readonly bias = new Float64Array(Bias.Count);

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
    this.units = Object.freeze({ ticksPerSecond: 1 / design.secondsPerTick });
    this.leader = wiring.leader;
    this.regions = new Int32Array(layout.regions);
    this.transistors = new Int32Array(layout.transistors);
    this.loads = new Int32Array(layout.loads);
    this.junctions = new Int32Array(layout.junctions);
    this.junctionValues = new Float64Array(layout.junctionValues);
    this.junctionProcesses = layout.junctionProcesses;
    this.passives = new Int32Array(layout.passives);
    this.passiveValues = new Float64Array(layout.passiveValues);
    this.currents = new Int32Array(layout.currents);
    this.devices = layout.devices;
    this.channels = layout.channels;
    this.gateKinds = Uint8Array.from(layout.devices, (device) =>
      device.channel.level === 'table' ? GateKind.Matrix : gateFarads(device) > 0 ? GateKind.Meyer : GateKind.None,
    );
  }

  select(region: number): void {
    const { regions } = this;
    const record = (this.record = region * RegionField.Count);
    const next = record + RegionField.Count;
    this.solver.select(region);
    this.firstNode = regions[record + RegionField.Nodes];
    this.endNode = regions[next + RegionField.Nodes];
    this.firstInput = regions[record + RegionField.Inputs];
    this.endInput = regions[next + RegionField.Inputs];
    this.isLinear =
      regions[record + RegionField.Transistors] === regions[next + RegionField.Transistors] &&
      regions[record + RegionField.Loads] === regions[next + RegionField.Loads];
  }

  /** Sets `inflow` and `charging` of the region's unknown nodes; with `linearises` also `inflowRate` and the matrices. */
  evaluate(linearises: boolean): void {
    const { nodes, inflow, inflowRate, charging, grounded, rates, solver, regions, record, firstNode, endNode } = this;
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
    const next = record + RegionField.Count;
    this.addTransistors(regions[record + RegionField.Transistors], regions[next + RegionField.Transistors], linearises);
    this.addLoads(regions[record + RegionField.Loads], regions[next + RegionField.Loads], linearises);
    this.addJunctions(regions[record + RegionField.Junctions], regions[next + RegionField.Junctions], linearises);
    if (regions[record + RegionField.Passives] < regions[next + RegionField.Passives]) {
      this.addPassives(regions[record + RegionField.Passives], regions[next + RegionField.Passives], linearises);
    }
    if (regions[record + RegionField.Currents] < regions[next + RegionField.Currents]) {
      this.addCurrents(regions[record + RegionField.Currents], regions[next + RegionField.Currents]);
    }
    for (let own = firstFollower; own < endNode; own++) {
      const node = nodes[own];
      const leader = this.leader[node];
      inflow[leader] += inflow[node];
      this.kicks[leader] += this.kicks[node];
      inflowRate[leader] += inflowRate[node];
      charging[leader] += charging[node] - grounded[node] * rates[node];
    }
  }

  /** Sets the voltages of `bias` from a record, and says whether the ends of the channel have swapped roles. */
  private applyBias(records: Int32Array, at: number): boolean {
    const { volts, bias } = this;
    const polarity = this.devices[records[at + TransistorField.Device]].polarity;
    const drain = polarity * volts[records[at + Terminal.Drain]];
    const source = polarity * volts[records[at + Terminal.Source]];
    const low = drain < source ? drain : source;
    bias[Bias.Vgs] = polarity * volts[records[at + Terminal.Gate]] - low;
    bias[Bias.Vds] = Math.abs(drain - source);
    bias[Bias.Vbs] = polarity * volts[records[at + Terminal.Bulk]] - low;
    return drain < source;
  }

  private addTransistors(first: number, end: number, linearises: boolean): void {
    const { transistors, inflow, bias } = this;
    for (let at = first; at < end; at += TransistorField.Count) {
      const device = transistors[at + TransistorField.Device];
      const isReversed = this.applyBias(transistors, at);
      const high = isReversed ? Terminal.Source : Terminal.Drain;
      const low = Terminal.Drain + Terminal.Source - high;
      const gateKind = this.gateKinds[device];
      if (gateKind === GateKind.Matrix) bias[Bias.IsReversed] = isReversed ? 1 : 0;
      if (linearises) this.channels[device].linearise(bias);
      else this.channels[device].conduct(bias);
      if (gateKind === GateKind.Meyer) this.addGateCapacitances(at, high, linearises);
      else if (gateKind === GateKind.Matrix) this.addCapacitanceMatrix(at, linearises);

      const amperes = this.devices[device].polarity * bias[Bias.Amperes];
      if (amperes === 0 && (!linearises || bias[Bias.Gds] === 0)) continue;
      inflow[transistors[at + high]] -= amperes;
      inflow[transistors[at + low]] += amperes;
      if (linearises) this.addConductances(at, high, low);
    }
  }

  private addConductances(at: number, high: Terminal, low: Terminal): void {
    const { transistors, rates, inflowRate, conductance, bias } = this;
    const gm = bias[Bias.Gm];
    const gds = bias[Bias.Gds];
    const gmb = bias[Bias.Gmb];
    const total = gm + gds + gmb;
    const drain = transistors[at + high];
    const source = transistors[at + low];
    const gateRate = rates[transistors[at + Terminal.Gate]];
    const growth =
      gm * gateRate + gds * rates[drain] + gmb * rates[transistors[at + Terminal.Bulk]] - total * rates[source];
    inflowRate[drain] -= growth;
    inflowRate[source] += growth;
    const drainRow = at + TransistorField.Slots + high * Terminal.Count;
    const sourceRow = at + TransistorField.Slots + low * Terminal.Count;
    conductance[transistors[drainRow + high]] += gds;
    conductance[transistors[drainRow + low]] -= total;
    conductance[transistors[sourceRow + high]] -= gds;
    conductance[transistors[sourceRow + low]] += total;
    if (transistors[at + TransistorField.IsSelfControlled] === 0) return;
    conductance[transistors[drainRow + Terminal.Gate]] += gm;
    conductance[transistors[drainRow + Terminal.Bulk]] += gmb;
    conductance[transistors[sourceRow + Terminal.Gate]] -= gm;
    conductance[transistors[sourceRow + Terminal.Bulk]] -= gmb;
  }

  private addGateCapacitances(at: number, high: Terminal, linearises: boolean): void {
    const { transistors, rates, charging, capacitance, jumps, kicks } = this;
    const device = transistors[at + TransistorField.Device];
    this.channels[device].charge(this.bias);
    const toDrain = this.toDrain(device, high);
    const toSource = this.toSource(device, high);
    const gate = transistors[at + Terminal.Gate];
    const drain = transistors[at + Terminal.Drain];
    const source = transistors[at + Terminal.Source];
    const drainAmperes = toDrain * (rates[gate] - rates[drain]);
    const sourceAmperes = toSource * (rates[gate] - rates[source]);
    charging[drain] -= drainAmperes;
    charging[source] -= sourceAmperes;
    if (linearises) {
      const slots = at + TransistorField.Slots;
      capacitance[transistors[slots + Terminal.Drain * Terminal.Count + Terminal.Drain]] += toDrain;
      capacitance[transistors[slots + Terminal.Source * Terminal.Count + Terminal.Source]] += toSource;
      kicks[drain] += toDrain * jumps[gate];
      kicks[source] += toSource * jumps[gate];
    }
    if (transistors[at + TransistorField.IsSelfControlled] === 1) {
      this.addOwnGate(at, toDrain, toSource, this.toBulk(device), linearises);
    }
  }

  /** The part of the gate's capacitances that only counts if the gate or the bulk is in the region. */
  private addOwnGate(at: number, toDrain: number, toSource: number, toBulk: number, linearises: boolean): void {
    const { transistors, rates, charging, capacitance, jumps, kicks } = this;
    const gate = transistors[at + Terminal.Gate];
    const drain = transistors[at + Terminal.Drain];
    const source = transistors[at + Terminal.Source];
    const bulk = transistors[at + Terminal.Bulk];
    const bulkAmperes = toBulk * (rates[gate] - rates[bulk]);
    charging[gate] += toDrain * (rates[gate] - rates[drain]) + toSource * (rates[gate] - rates[source]) + bulkAmperes;
    charging[bulk] -= bulkAmperes;
    if (!linearises) return;
    const slots = at + TransistorField.Slots;
    const gateRow = slots + Terminal.Gate * Terminal.Count;
    capacitance[transistors[gateRow + Terminal.Gate]] += toDrain + toSource + toBulk;
    capacitance[transistors[gateRow + Terminal.Drain]] -= toDrain;
    capacitance[transistors[gateRow + Terminal.Source]] -= toSource;
    capacitance[transistors[gateRow + Terminal.Bulk]] -= toBulk;
    capacitance[transistors[slots + Terminal.Drain * Terminal.Count + Terminal.Gate]] -= toDrain;
    capacitance[transistors[slots + Terminal.Source * Terminal.Count + Terminal.Gate]] -= toSource;
    capacitance[transistors[slots + Terminal.Bulk * Terminal.Count + Terminal.Gate]] -= toBulk;
    capacitance[transistors[slots + Terminal.Bulk * Terminal.Count + Terminal.Bulk]] += toBulk;
    kicks[gate] += toDrain * jumps[drain] + toSource * jumps[source] + toBulk * jumps[bulk];
    kicks[bulk] += toBulk * jumps[gate];
  }

  // The whole capacitances from the gate of the device whose charge was last found.

  private toDrain(device: number, high: Terminal): number {
    const intrinsic = this.bias[Bias.Cgd - (high >> 1)];
    return this.units.ticksPerSecond * (intrinsic + this.devices[device].drain.overlapFarads);
  }

  private toSource(device: number, high: Terminal): number {
    const intrinsic = this.bias[Bias.Cgs + (high >> 1)];
    return this.units.ticksPerSecond * (intrinsic + this.devices[device].source.overlapFarads);
  }

  private toBulk(device: number): number {
    return this.units.ticksPerSecond * (this.bias[Bias.Cgb] + this.devices[device].bulkOverlapFarads);
  }

  private addLoads(first: number, end: number, linearises: boolean): void {
    const { loads, rates, jumps, bias } = this;
    for (let at = first; at < end; at += LoadField.Count) {
      const device = loads[at + TransistorField.Device];
      const isReversed = this.applyBias(loads, at);
      if (this.gateKinds[device] === GateKind.Matrix) {
        bias[Bias.IsReversed] = isReversed ? 1 : 0;
        this.addLoadMatrix(at, linearises);
        continue;
      }
      this.channels[device].form(bias);
      this.channels[device].charge(bias);
      const high = isReversed ? Terminal.Source : Terminal.Drain;
      const toDrain = this.toDrain(device, high);
      const toSource = this.toSource(device, high);
      const toBulk = this.toBulk(device);
      const gate = loads[at + Terminal.Gate];
      const drain = loads[at + Terminal.Drain];
      const source = loads[at + Terminal.Source];
      const bulk = loads[at + Terminal.Bulk];
      const rate = rates[gate];
      this.charging[gate] +=
        toDrain * (rate - rates[drain]) + toSource * (rate - rates[source]) + toBulk * (rate - rates[bulk]);
      if (!linearises) continue;
      this.capacitance[loads[at + LoadField.GateDiagonal]] += toDrain + toSource + toBulk;
      this.kicks[gate] += toDrain * jumps[drain] + toSource * jumps[source] + toBulk * jumps[bulk];
    }
  }

  /** A table's capacitances join every pair of terminals, and differ in the two directions. */
  private addCapacitanceMatrix(at: number, linearises: boolean): void {
    const { transistors, rates, charging, capacitance, jumps, kicks, bias } = this;
    this.channels[transistors[at + TransistorField.Device]].charge(bias);
    for (let row = 0; row < Terminal.Count; row++) {
      const slots = at + TransistorField.Slots + row * Terminal.Count;
      if (transistors[slots + row] === Slot.Nowhere) continue;
      const node = transistors[at + row];
      for (let column = 0; column < Terminal.Count; column++) {
        const value = this.units.ticksPerSecond * bias[Bias.Matrix + row * Terminal.Count + column];
        charging[node] += value * rates[transistors[at + column]];
        if (!linearises) continue;
        capacitance[transistors[slots + column]] += value;
        kicks[node] -= value * jumps[transistors[at + column]];
      }
    }
  }

  private addLoadMatrix(at: number, linearises: boolean): void {
    const { loads, bias } = this;
    this.channels[loads[at + TransistorField.Device]].charge(bias);
    const gate = loads[at + Terminal.Gate];
    for (let column = 0; column < Terminal.Count; column++) {
      const value = this.units.ticksPerSecond * bias[Bias.Matrix + Terminal.Gate * Terminal.Count + column];
      this.charging[gate] += value * this.rates[loads[at + column]];
      if (!linearises) continue;
      if (column === Terminal.Gate) this.capacitance[loads[at + LoadField.GateDiagonal]] += value;
      this.kicks[gate] -= value * this.jumps[loads[at + column]];
    }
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
      const value = this.junctionFarads(forward, bottom, side, process) * this.units.ticksPerSecond;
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
        const value = passiveValues[values + PassiveValue.Farads] * this.units.ticksPerSecond;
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
