// Translated to WebAssembly: keep to the subset in docs/design/webassembly.md.

/**
 * The fields of the array through which a channel is asked and answers; doubles in an array are never boxed.
 * Voltages are those of an n-channel device with Vds >= 0: the caller mirrors and swaps terminals.
 */
export const enum Bias {
  Vgs,
  Vds,
  Vbs,
  /** From drain to source. */
  Amperes,
  /** The derivatives of the current by Vgs, Vds and Vbs. */
  Gm,
  Gds,
  Gmb,
  /** The gate voltage at which the channel forms, and the drain voltage at which it saturates. */
  Von,
  Vdsat,
  /** Intrinsic capacitances, in farads. */
  Cgs,
  Cgd,
  Cgb,
  /** 1 if the terminals have been swapped, for a device whose ends differ. */
  IsReversed,
  /**
   * In place of the three above, from a table: the derivatives of the charges by the voltages, row by row, each in the
   * order drain, gate, source, bulk. These terminals are not swapped.
   */
  Matrix,
  Count = Matrix + 16,
}

/** The part of a transistor that differs between models. */
export interface Channel {
  /** Sets the current. */
  conduct(bias: Float64Array): void;
  /** Sets the current and its derivatives. */
  linearise(bias: Float64Array): void;
  /** Sets only what `charge` needs. */
  form(bias: Float64Array): void;
  /** Sets the gate capacitances. Follows one of the above at the same bias. */
  charge(bias: Float64Array): void;
}

/** SPICE's parameters for one size of device at its temperature, in SI units and with n-channel signs. */
export interface ChannelSpec {
  readonly level: 1 | 2 | 3;
  readonly length: number;
  readonly width: number;
  /** kp · W / L, and the whole gate's oxide capacitance, for all devices in parallel. */
  readonly beta: number;
  readonly oxideFarads: number;
  readonly oxideFaradsPerSquareMetre: number;
  /** The threshold without its body term. */
  readonly builtInVolts: number;
  readonly thermalVolts: number;
  readonly junctionVolts: number;
  /** The depletion layer's width at 1 V; 0 without `nsub`. */
  readonly depletionWidth: number;
  readonly mobility: number;
  readonly gamma: number;
  readonly phi: number;
  readonly lambda: number;
  readonly delta: number;
  readonly eta: number;
  readonly theta: number;
  readonly kappa: number;
  readonly vmax: number;
  readonly xj: number;
  readonly ld: number;
  readonly nfs: number;
  readonly neff: number;
  readonly ucrit: number;
  readonly uexp: number;
}

const enum Volts {
  /** Below this, the split of the channel's charge between source and drain would be too abrupt. */
  LeastSaturation = 0.025,
  Nudge = 1e-6,
}

export const enum Subthreshold {
  /** This many e-folds below threshold, the current is less than a junction's leakage. */
  Negligible = -20,
}

/** A channel with Meyer's gate capacitances, whose derivatives are differences unless it knows better. */
export abstract class MeyerChannel implements Channel {
  protected readonly phi: number;
  protected readonly perPhi: number;
  private readonly oxideFarads: number;

  constructor(spec: ChannelSpec) {
    this.phi = spec.phi;
    this.perPhi = 1 / spec.phi;
    this.oxideFarads = spec.oxideFarads;
  }

  /** Also sets Von and Vdsat. */
  abstract conduct(bias: Float64Array): void;

  linearise(bias: Float64Array): void {
    this.conductNudged(bias, Bias.Vds, Bias.Gds);
    if (bias[Bias.Gds] === 0) {
      bias[Bias.Gm] = bias[Bias.Gmb] = 0;
      return;
    }
    this.conductNudged(bias, Bias.Vgs, Bias.Gm);
    this.conductNudged(bias, Bias.Vbs, Bias.Gmb);
    this.conduct(bias);
    for (let field = Bias.Gm; field <= Bias.Gmb; field++) {
      bias[field] = (bias[field] - bias[Bias.Amperes]) / Volts.Nudge;
    }
  }

  form(bias: Float64Array): void {
    this.conduct(bias);
  }

  charge(bias: Float64Array): void {
    const { oxideFarads } = this;
    const depletion = (bias[Bias.Von] - bias[Bias.Vgs]) * this.perPhi;
    if (depletion >= 0.5) {
      bias[Bias.Cgs] = bias[Bias.Cgd] = 0;
      bias[Bias.Cgb] = oxideFarads * (depletion < 1 ? depletion : 1);
      return;
    }
    const bulkShare = depletion > 0 ? depletion : 0;
    const channelFarads = (2 / 3) * oxideFarads * (1 - 2 * bulkShare);
    const vds = bias[Bias.Vds];
    const saturation = bias[Bias.Vdsat];
    const vdsat = saturation > Volts.LeastSaturation ? saturation : Volts.LeastSaturation;
    const drainShare = vdsat / (2 * vdsat - (vds < vdsat ? vds : vdsat));
    bias[Bias.Cgs] = channelFarads * (1 - (1 - drainShare) * (1 - drainShare));
    bias[Bias.Cgd] = channelFarads * (1 - drainShare * drainShare);
    bias[Bias.Cgb] = oxideFarads * bulkShare;
  }

  private conductNudged(bias: Float64Array, voltage: Bias, into: Bias): void {
    const volts = bias[voltage];
    bias[voltage] = volts + Volts.Nudge;
    this.conduct(bias);
    bias[voltage] = volts;
    bias[into] = bias[Bias.Amperes];
  }
}
