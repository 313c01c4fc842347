// Translated to WebAssembly: keep to the subset in docs/design/webassembly.md.
import { Bias, type ChannelSpec, MeyerChannel, Subthreshold } from './channel';
import { ELECTRON_COULOMBS, SILICON_FARADS_PER_METRE } from './physics';

/** SPICE's semi-empirical short-channel model. */
export class Level3Channel extends MeyerChannel {
  private readonly spec: ChannelSpec;
  private readonly narrowing: number;
  private readonly surfaceStates: number;
  /** How far a volt on the drain lowers the threshold. */
  private readonly drainFeedback: number;

  constructor(spec: ChannelSpec) {
    super(spec);
    const oxide = spec.oxideFaradsPerSquareMetre;
    this.spec = spec;
    this.narrowing = (0.5 * Math.PI * spec.delta * SILICON_FARADS_PER_METRE) / (oxide * spec.width);
    this.surfaceStates = (ELECTRON_COULOMBS * spec.nfs) / oxide;
    this.drainFeedback = (spec.eta * 8.15e-22) / (oxide * spec.length ** 3);
  }

  conduct(bias: Float64Array): void {
    const { spec, phi, narrowing } = this;
    const vgs = bias[Bias.Vgs];
    const vds = bias[Bias.Vds];
    const vbs = bias[Bias.Vbs];
    const root = vbs <= 0 ? Math.sqrt(phi - vbs) : Math.sqrt(phi) / (1 + (0.5 * vbs) / phi);
    const gamma = spec.gamma * this.gateShareOfBulkCharge(root);
    const bulkVolts = (gamma + narrowing * root) * root;
    const threshold = spec.builtInVolts - this.drainFeedback * vds + bulkVolts;
    const foldVolts = spec.nfs === 0 ? 0 : spec.thermalVolts * (1 + this.surfaceStates + bulkVolts / (2 * root * root));
    const von = threshold + foldVolts;
    bias[Bias.Von] = von;
    if (vgs - von <= Subthreshold.Negligible * foldVolts) {
      bias[Bias.Amperes] = bias[Bias.Vdsat] = 0;
      return;
    }

    const overdrive = Math.max(vgs, von) - threshold;
    const body = 1 + gamma / (4 * root) + narrowing;
    const degradation = 1 / (1 + spec.theta * overdrive);
    const pinchOff = overdrive / body;
    const velocityVolts = spec.vmax > 0 ? (spec.length * spec.vmax) / (spec.mobility * degradation) : Infinity;
    const vdsat =
      spec.vmax > 0
        ? pinchOff + velocityVolts - Math.sqrt(pinchOff * pinchOff + velocityVolts * velocityVolts)
        : pinchOff;
    const across = Math.min(vds, vdsat);
    const slowing = 1 / (1 + across / velocityVolts);
    let amperes = spec.beta * degradation * slowing * (overdrive - 0.5 * body * across) * across;
    bias[Bias.Vdsat] = vdsat;

    const alpha = spec.depletionWidth * spec.depletionWidth;
    let lost = 0;
    if (spec.vmax <= 0) {
      const approach = vds < vdsat ? (vds * vds) / (vdsat * vdsat) : 1;
      lost = Math.sqrt(spec.kappa * alpha * (vds - across + vdsat / 8)) * approach * approach;
    } else if (vds > vdsat) {
      const saturationSiemens = Math.max(1e-12, (amperes * (1 - slowing)) / velocityVolts);
      const fieldLength = (0.5 * alpha * spec.kappa * amperes) / (spec.length * saturationSiemens);
      lost = Math.sqrt(fieldLength * fieldLength + spec.kappa * alpha * (vds - vdsat)) - fieldLength;
    }
    // Near punch-through the length tends to zero without reaching it.
    amperes *= lost > 0.5 * spec.length ? (4 * lost) / spec.length : spec.length / (spec.length - lost);
    bias[Bias.Amperes] = vgs < von ? amperes * Math.exp((vgs - von) / foldVolts) : amperes;
  }

  /** Dang's trapezoid, with his fit for the depletion width at a junction's corner. */
  private gateShareOfBulkCharge(root: number): number {
    const { xj, ld, length, depletionWidth } = this.spec;
    if (xj === 0 || depletionWidth === 0) return 1;
    const plane = (depletionWidth * root) / xj;
    const corner = 0.0631353 + (0.8013292 - 0.01110777 * plane) * plane;
    const sine = plane / (1 + plane);
    return 1 - ((corner * xj + ld) * Math.sqrt(1 - sine * sine) - ld) / length;
  }
}
