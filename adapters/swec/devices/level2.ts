// Translated to WebAssembly: keep to the subset in docs/design/webassembly.md.
import { Bias, type ChannelSpec, MeyerChannel, Subthreshold } from './channel';
import { ELECTRON_COULOMBS, SILICON_FARADS_PER_METRE } from './physics';
import { QuarticSolver } from './quartic';

/** The Grove-Frohman model, with SPICE's short-channel, narrow-channel and weak-inversion terms. */
export class Level2Channel extends MeyerChannel {
  private readonly spec: ChannelSpec;
  private readonly narrowing: number;
  private readonly surfaceStates: number;
  private readonly criticalVolts: number;
  private readonly quartic = new QuarticSolver();

  constructor(spec: ChannelSpec) {
    super(spec);
    const oxide = spec.oxideFaradsPerSquareMetre;
    this.spec = spec;
    this.narrowing = (0.25 * Math.PI * spec.delta * SILICON_FARADS_PER_METRE) / (oxide * spec.width);
    this.surfaceStates = (ELECTRON_COULOMBS * spec.nfs) / oxide;
    this.criticalVolts = (spec.ucrit * SILICON_FARADS_PER_METRE) / oxide;
  }

  conduct(bias: Float64Array): void {
    const { spec, phi, narrowing } = this;
    const vgs = bias[Bias.Vgs];
    const vds = bias[Bias.Vds];
    const vbs = bias[Bias.Vbs];
    const sourceRoot = this.depletionRoot(vbs);
    const drainRoot = this.depletionRoot(vbs - vds);
    const sourceRootByVbs = this.depletionRootSlope(vbs, sourceRoot);

    // The source and drain junctions take a share of the bulk charge from the gate.
    let gamma = spec.gamma;
    let gammaByVbs = 0;
    if (spec.xj > 0) {
      const atSource = Math.sqrt(1 + (2 * spec.depletionWidth * sourceRoot) / spec.xj);
      const atDrain = Math.sqrt(1 + (2 * spec.depletionWidth * drainRoot) / spec.xj);
      const spread = sourceRootByVbs / atSource + this.depletionRootSlope(vbs - vds, drainRoot) / atDrain;
      gammaByVbs = (-0.5 * gamma * spec.depletionWidth * spread) / spec.length;
      gamma *= 1 - (0.5 * spec.xj * (atSource + atDrain - 2)) / spec.length;
    }

    const builtIn = spec.builtInVolts + narrowing * (phi - vbs);
    const ideality = 1 + this.surfaceStates + narrowing - gamma * sourceRootByVbs - gammaByVbs * sourceRoot;
    const foldVolts = spec.nfs === 0 ? 0 : spec.thermalVolts * ideality;
    const von = builtIn + gamma * sourceRoot + foldVolts;
    bias[Bias.Von] = von;
    // With the bulk forward biased, SPICE's channel opens a little before `von`.
    const cutOff = spec.nfs !== 0 ? von + Subthreshold.Negligible * foldVolts : vbs > 0 ? builtIn : von;
    if (vgs <= cutOff) {
      bias[Bias.Amperes] = bias[Bias.Vdsat] = 0;
      return;
    }

    const field = (vgs - von) / this.criticalVolts;
    const degradation = field > 1 && spec.uexp !== 0 ? Math.exp(-spec.uexp * Math.log(field)) : 1;
    const mobility = spec.mobility * degradation;
    const isWeak = spec.nfs !== 0 && vgs <= von;
    const eta = 1 + narrowing;
    const drive = (isWeak ? von : vgs) - builtIn;
    const vdsat = this.saturationVolts(drive / eta, gamma / eta, phi - vbs, sourceRoot, mobility);
    const across = Math.min(vds, vdsat);
    const endRoot = vds <= vdsat ? drainRoot : this.depletionRoot(vbs - vdsat);
    const bulkCharge = (gamma * (this.cube(endRoot) - this.cube(sourceRoot))) / 1.5;
    const gain = (spec.beta * degradation * spec.length) / this.shortenedLength(vds, vdsat, mobility);
    const amperes = gain * ((drive - 0.5 * eta * across) * across - bulkCharge);
    bias[Bias.Vdsat] = vdsat;
    bias[Bias.Amperes] = vdsat === 0 ? 0 : isWeak ? amperes * Math.exp((vgs - von) / foldVolts) : amperes;
  }

  /** sqrt(phi - volts), continued smoothly into forward bias. */
  private depletionRoot(volts: number): number {
    return volts <= 0 ? Math.sqrt(this.phi - volts) : Math.sqrt(this.phi) / (1 + (0.5 * volts) / this.phi);
  }

  private depletionRootSlope(volts: number, root: number): number {
    return volts <= 0 ? -0.5 / root : (-0.5 * root * root) / (this.phi * Math.sqrt(this.phi));
  }

  /** Where carriers reach `vmax` at the drain (Baum and Beneking), or else where the channel pinches off. */
  private saturationVolts(drive: number, gamma: number, surface: number, sourceRoot: number, mobility: number): number {
    const { vmax, length } = this.spec;
    const total = drive + surface;
    if (vmax > 0) {
      const limit = (vmax * length) / mobility;
      const constant = 2 * total * (surface + limit) - surface * surface - (gamma * this.cube(sourceRoot)) / 0.75;
      const root = this.quartic.leastPositiveRoot(gamma / 0.75, -2 * (total + limit), -2 * gamma * limit, constant);
      if (root < Infinity) return Math.max(root * root - surface, 0);
    }
    if (gamma <= 0) return Math.max(drive, 0);
    if (total <= 0) return 0;
    return Math.max(drive + 0.5 * gamma * (gamma - Math.sqrt(gamma * gamma + 4 * total)), 0);
  }

  private shortenedLength(vds: number, vdsat: number, mobility: number): number {
    const { length, lambda, depletionWidth, vmax, neff, junctionVolts } = this.spec;
    let lost = lambda * vds * length;
    if (depletionWidth > 0 && lambda <= 0) {
      if (vmax > 0) {
        const width = depletionWidth / Math.sqrt(neff);
        const drift = (vmax * width) / (2 * mobility);
        lost = width * (Math.sqrt(drift * drift + Math.max(vds - vdsat, 0)) - drift);
      } else {
        const excess = (vds - vdsat) / 4;
        lost = depletionWidth * Math.sqrt(excess + Math.sqrt(1 + excess * excess));
      }
    }
    // Near punch-through the length tends to zero without reaching it.
    const zeroBiasWidth = depletionWidth * Math.sqrt(junctionVolts);
    const least = depletionWidth > 0 ? zeroBiasWidth : 0.25e-6;
    return length - lost >= least ? length - lost : least / (1 + (lost - length + zeroBiasWidth) / least);
  }

  private cube(value: number): number {
    return value * value * value;
  }
}
