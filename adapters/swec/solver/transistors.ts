// Translated to WebAssembly: keep to the subset in docs/design/webassembly.md.
import { Bias, type Channel } from '../devices/channel';
import { createChannel, type Device, gateFarads } from '../devices/device';
import { LoadField, Terminal, TransistorField } from './records';
import type { Shapes } from './shapes';
import { Slot } from './sparse';
import type { Sums, Traits } from './sums';

/** The capacitances of a device's gate. */
const enum GateKind {
  None,
  Meyer,
  Matrix,
}

/** Adds the channels and gates of a range of records to the sums of the equations. */
export class Transistors {
  private readonly transistors: Int32Array;
  private readonly loads: Int32Array;
  private readonly devices: readonly Device[];
  private readonly channels: readonly Channel[];
  private readonly gateKinds: Uint8Array;
  private readonly bias = new Float64Array(Bias.Count);

  constructor(
    shapes: Shapes,
    private readonly sums: Sums,
    private readonly traits: Traits,
  ) {
    this.transistors = new Int32Array(shapes.transistors);
    this.loads = new Int32Array(shapes.loads);
    this.devices = shapes.devices;
    this.channels = shapes.devices.map(createChannel);
    this.gateKinds = Uint8Array.from(shapes.devices, (device) =>
      device.channel.level === 'table' ? GateKind.Matrix : gateFarads(device) > 0 ? GateKind.Meyer : GateKind.None,
    );
  }

  /** Sets the voltages of `bias` from a record, and says whether the ends of the channel have swapped roles. */
  private applyBias(records: Int32Array, at: number): boolean {
    const { bias } = this;
    const { volts } = this.sums;
    const polarity = this.devices[records[at + TransistorField.Device]].polarity;
    const drain = polarity * volts[records[at + Terminal.Drain]];
    const source = polarity * volts[records[at + Terminal.Source]];
    const low = drain < source ? drain : source;
    bias[Bias.Vgs] = polarity * volts[records[at + Terminal.Gate]] - low;
    bias[Bias.Vds] = Math.abs(drain - source);
    bias[Bias.Vbs] = polarity * volts[records[at + Terminal.Bulk]] - low;
    return drain < source;
  }

  addTransistors(first: number, end: number, linearises: boolean): void {
    const { transistors, bias } = this;
    const { inflow } = this.sums;
    for (let at = first; at < end; at += TransistorField.Count) {
      const device = transistors[at + TransistorField.Device];
      const isReversed = this.applyBias(transistors, at);
      const high = isReversed ? Terminal.Source : Terminal.Drain;
      const low = Terminal.Drain + Terminal.Source - high;
      if (this.traits.hasTables && this.gateKinds[device] === GateKind.Matrix)
        bias[Bias.IsReversed] = isReversed ? 1 : 0;
      if (linearises) this.channels[device].linearise(bias);
      else this.channels[device].conduct(bias);
      if (this.gateKinds[device] === GateKind.Meyer) this.addGateCapacitances(at, high, linearises);
      else if (this.traits.hasTables && this.gateKinds[device] === GateKind.Matrix)
        this.addCapacitanceMatrix(at, linearises);

      const amperes = this.devices[device].polarity * bias[Bias.Amperes];
      if (amperes === 0 && (!linearises || bias[Bias.Gds] === 0)) continue;
      inflow[transistors[at + high]] -= amperes;
      inflow[transistors[at + low]] += amperes;
      if (linearises) this.addConductances(at, high, low);
    }
  }

  private addConductances(at: number, high: Terminal, low: Terminal): void {
    const { transistors, bias } = this;
    const { rates, inflowRate, conductance } = this.sums;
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
    const { transistors } = this;
    const { rates, charging, capacitance, jumps, kicks } = this.sums;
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
    const { transistors } = this;
    const { rates, charging, capacitance, jumps, kicks } = this.sums;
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

  // The whole capacitances from the gate of the device whose charge was last found. When the source is the high end,
  // `high >> 1` is 1 and swaps Cgs and Cgd.

  private toDrain(device: number, high: Terminal): number {
    const intrinsic = this.bias[Bias.Cgd - (high >> 1)];
    return this.traits.ticksPerSecond * (intrinsic + this.devices[device].drain.overlapFarads);
  }

  private toSource(device: number, high: Terminal): number {
    const intrinsic = this.bias[Bias.Cgs + (high >> 1)];
    return this.traits.ticksPerSecond * (intrinsic + this.devices[device].source.overlapFarads);
  }

  private toBulk(device: number): number {
    return this.traits.ticksPerSecond * (this.bias[Bias.Cgb] + this.devices[device].bulkOverlapFarads);
  }

  addLoads(first: number, end: number, linearises: boolean): void {
    const { loads, bias } = this;
    const { rates, jumps } = this.sums;
    for (let at = first; at < end; at += LoadField.Count) {
      const device = loads[at + TransistorField.Device];
      const isReversed = this.applyBias(loads, at);
      if (this.traits.hasTables && this.gateKinds[device] === GateKind.Matrix) {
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
      this.sums.charging[gate] +=
        toDrain * (rate - rates[drain]) + toSource * (rate - rates[source]) + toBulk * (rate - rates[bulk]);
      if (!linearises) continue;
      this.sums.capacitance[loads[at + LoadField.GateDiagonal]] += toDrain + toSource + toBulk;
      this.sums.kicks[gate] += toDrain * jumps[drain] + toSource * jumps[source] + toBulk * jumps[bulk];
    }
  }

  /** A table's capacitances join every pair of terminals, and differ in the two directions. */
  private addCapacitanceMatrix(at: number, linearises: boolean): void {
    const { transistors, bias } = this;
    const { rates, charging, capacitance, jumps, kicks } = this.sums;
    this.channels[transistors[at + TransistorField.Device]].charge(bias);
    for (let row = 0; row < Terminal.Count; row++) {
      const slots = at + TransistorField.Slots + row * Terminal.Count;
      if (transistors[slots + row] === Slot.Nowhere) continue;
      const node = transistors[at + row];
      for (let column = 0; column < Terminal.Count; column++) {
        const value = this.traits.ticksPerSecond * bias[Bias.Matrix + row * Terminal.Count + column];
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
      const value = this.traits.ticksPerSecond * bias[Bias.Matrix + Terminal.Gate * Terminal.Count + column];
      this.sums.charging[gate] += value * this.sums.rates[loads[at + column]];
      if (!linearises) continue;
      if (column === Terminal.Gate) this.sums.capacitance[loads[at + LoadField.GateDiagonal]] += value;
      this.sums.kicks[gate] -= value * this.sums.jumps[loads[at + column]];
    }
  }
}
