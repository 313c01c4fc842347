import type { Depletion, Exponential } from './junction';

/** What a law reads of the circuit and tells it. Terminals are numbered as in the element. */
export interface Terminals {
  /** The voltages at which the element is evaluated. */
  readonly volts: Float64Array;
  /** The derivative of the last `exponential` or `depletion`. */
  readonly slope: number;
  across(positive: number, negative: number): number;
  /** The voltage at which to evaluate a junction. Past its knee, its current may grow only as a straight line would. */
  restrain(junction: number, asked: number, law: Exponential): number;
  /** Evaluates the element with one terminal moved. What it gives is carried on to the true voltage by its derivatives. */
  shift(terminal: number, volts: number): void;
  exponential(volts: number, law: Exponential): number;
  /** Returns the charge. */
  depletion(volts: number, layer: Depletion): number;

  /** A current and a charge, each with its derivative by the voltage between two terminals. */
  conduct(from: number, to: number, amperes: number): void;
  conductBy(from: number, to: number, positive: number, negative: number, siemens: number): void;
  store(from: number, to: number, coulombs: number): void;
  storeBy(from: number, to: number, positive: number, negative: number, farads: number): void;

  /** What flows out of one terminal, its derivative, and a constant multiple of a rate that flows with it. */
  addFlow(terminal: number, amperes: number): void;
  addFlowSlope(terminal: number, by: number, siemens: number): void;
  addCapacitance(terminal: number, by: number, farads: number): void;
}

/** The equations of an element's model. */
export interface Law {
  apply(stamp: Terminals): void;
}
