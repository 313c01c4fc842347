/** A current of `amperes · (exp(v / volts) - 1)`. */
export interface Exponential {
  readonly amperes: number;
  readonly volts: number;
  /** Above this, it grows too fast for Newton's method to be trusted with a whole move. */
  readonly kneeVolts: number;
}

export interface Depletion {
  /** At zero bias. */
  readonly farads: number;
  readonly builtInVolts: number;
  readonly grading: number;
  /** Beyond this share of the built-in voltage, capacitance grows in a straight line. */
  readonly forwardShare: number;
}

const KNEE_SIEMENS = 0.005;

export function exponentialOf(amperes: number, volts: number): Exponential {
  return { amperes, volts, kneeVolts: volts * Math.max(1, Math.log((KNEE_SIEMENS * volts) / amperes)) };
}
