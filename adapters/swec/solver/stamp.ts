// Translated to WebAssembly: keep to the subset in docs/design/webassembly.md.
import { createLaw } from '../devices/element';
import type { Depletion, Exponential } from '../devices/junction';
import type { Law, Terminals } from '../devices/law';
import { ElementField } from './records';
import type { Shapes } from './shapes';
import type { Sums, Traits } from './sums';

const enum Exponent {
  /** In units of an exponential's own voltage, from its knee. Beyond the first, it goes on as a straight line. */
  Most = 25,
  MostRemembered = 10,
  /** Up to this far below its knee, it passes about a microampere or more. */
  Conducting = 5,
}

/** Applies the laws of elements, and adds what they give to the sums of the equations. */
export class Stamp implements Terminals {
  readonly volts: Float64Array;
  slope = 0.5;
  /** Whether a junction rises only so far from one evaluation to the next, and whether one was held back. */
  restrains = false;
  isRestrained = false;
  /** Set when a junction is evaluated near its knee, and never cleared here. */
  hasConducted = false;
  /** Whether junctions add their charge to `stored`, in place of its flow to `charging`. */
  stores = false;

  private linearises = false;
  /** The element's first place in `records`, its first slot there, and its number of terminals. */
  private places = 0;
  private slots = 0;
  private count = 0;
  private readonly records: Int32Array;
  private readonly laws: readonly Law[];
  /** By terminal: how far its true voltage is above that in `volts`. */
  private readonly excess: Float64Array;
  /** By entry of `records`, of which each element has several: the voltages that its junctions last had. */
  private readonly remembered: Float64Array;

  constructor(
    shapes: Shapes,
    private readonly sums: Sums,
    private readonly traits: Traits,
  ) {
    this.records = new Int32Array(shapes.elements);
    this.remembered = new Float64Array(shapes.elements.length);
    this.laws = shapes.models.map(createLaw);
    this.volts = new Float64Array(shapes.mostTerminals);
    this.excess = new Float64Array(shapes.mostTerminals);
  }

  addElements(first: number, end: number, linearises: boolean): void {
    const { records } = this;
    this.linearises = linearises;
    this.isRestrained = false;
    for (let at = first; at < end; at = this.slots + this.count * this.count) {
      this.count = records[at + ElementField.TerminalCount];
      this.places = at + ElementField.Places;
      this.slots = this.places + this.count;
      for (let terminal = 0; terminal < this.count; terminal++) {
        this.volts[terminal] = this.sums.volts[records[this.places + terminal]];
        this.excess[terminal] = 0;
      }
      this.laws[records[at + ElementField.Model]].apply(this);
    }
  }

  across(positive: number, negative: number): number {
    return this.volts[positive] - this.volts[negative];
  }

  restrain(junction: number, asked: number, law: Exponential): number {
    const from = Math.max(this.remembered[this.places + junction], law.kneeVolts);
    const isFar = this.restrains && asked > from + 2 * law.volts;
    const volts = isFar ? from + law.volts * Math.log(1 + (asked - from) / law.volts) : asked;
    if (asked > law.kneeVolts - Exponent.Conducting * law.volts) this.hasConducted = true;
    if (isFar) this.isRestrained = true;
    this.remembered[this.places + junction] = this.restrains
      ? volts
      : Math.min(volts, law.kneeVolts + Exponent.MostRemembered * law.volts);
    return volts;
  }

  shift(terminal: number, volts: number): void {
    this.volts[terminal] += volts;
    this.excess[terminal] -= volts;
  }

  exponential(volts: number, law: Exponential): number {
    this.slope = 0;
    if (law.amperes === 0 || volts < -40 * law.volts) return -law.amperes;
    const bounded = Math.min(volts, law.kneeVolts + Exponent.Most * law.volts);
    const amperes = law.amperes * Math.exp(bounded / law.volts);
    this.slope = amperes / law.volts;
    return amperes - law.amperes + this.slope * (volts - bounded);
  }

  depletion(volts: number, layer: Depletion): number {
    this.slope = 0;
    if (layer.farads === 0) return 0;
    const { builtInVolts, grading } = layer;
    const bounded = Math.min(volts, layer.forwardShare * builtInVolts);
    const gap = builtInVolts - bounded;
    const farads = layer.farads * Math.exp(-grading * Math.log(gap / builtInVolts));
    const beyond = volts - bounded;
    this.slope = farads * (1 + (grading * beyond) / gap);
    return (builtInVolts * layer.farads - gap * farads) / (1 - grading) + 0.5 * (farads + this.slope) * beyond;
  }

  conduct(from: number, to: number, amperes: number): void {
    this.addFlow(from, amperes);
    this.addFlow(to, -amperes);
  }

  conductBy(from: number, to: number, positive: number, negative: number, siemens: number): void {
    if (!this.linearises) return;
    const { inflowRate, conductance } = this.sums;
    this.conduct(from, to, siemens * (this.excess[positive] - this.excess[negative]));
    const growth = siemens * (this.rateOf(positive) - this.rateOf(negative));
    inflowRate[this.placeOf(from)] -= growth;
    inflowRate[this.placeOf(to)] += growth;
    this.addSquare(conductance, from, to, positive, negative, siemens);
  }

  store(from: number, to: number, coulombs: number): void {
    const { stored } = this.sums;
    stored[this.placeOf(from)] += coulombs * this.traits.ticksPerSecond;
    stored[this.placeOf(to)] -= coulombs * this.traits.ticksPerSecond;
  }

  storeBy(from: number, to: number, positive: number, negative: number, farads: number): void {
    if (farads === 0) return;
    const { charging, kicks, jumps, capacitance } = this.sums;
    const value = farads * this.traits.ticksPerSecond;
    if (this.linearises) this.addSquare(capacitance, from, to, positive, negative, value);
    if (this.stores) this.store(from, to, farads * (this.excess[positive] - this.excess[negative]));
    else {
      const amperes = value * (this.rateOf(positive) - this.rateOf(negative));
      const kick = value * (jumps[this.placeOf(positive)] - jumps[this.placeOf(negative)]);
      charging[this.placeOf(from)] += amperes;
      charging[this.placeOf(to)] -= amperes;
      kicks[this.placeOf(from)] -= kick;
      kicks[this.placeOf(to)] += kick;
    }
  }

  addFlow(terminal: number, amperes: number): void {
    this.sums.inflow[this.placeOf(terminal)] -= amperes;
  }

  addFlowSlope(terminal: number, by: number, siemens: number): void {
    if (this.linearises) this.sums.conductance[this.slotOf(terminal, by)] += siemens;
  }

  addCapacitance(terminal: number, by: number, farads: number): void {
    const value = farads * this.traits.ticksPerSecond;
    this.sums.charging[this.placeOf(terminal)] += value * this.rateOf(by);
    if (this.linearises) this.sums.capacitance[this.slotOf(terminal, by)] += value;
  }

  private addSquare(
    matrix: Float64Array,
    from: number,
    to: number,
    positive: number,
    negative: number,
    value: number,
  ): void {
    matrix[this.slotOf(from, positive)] += value;
    matrix[this.slotOf(from, negative)] -= value;
    matrix[this.slotOf(to, positive)] -= value;
    matrix[this.slotOf(to, negative)] += value;
  }

  private placeOf(terminal: number): number {
    return this.records[this.places + terminal];
  }

  private rateOf(terminal: number): number {
    return this.sums.rates[this.placeOf(terminal)];
  }

  private slotOf(row: number, column: number): number {
    return this.records[this.slots + row * this.count + column];
  }
}
