import { Bias, type ChannelSpec, MeyerChannel, NEGLIGIBLE_SUBTHRESHOLD } from './channel';
import { ELECTRON_COULOMBS, SILICON_FARADS_PER_METRE } from './physics';

/** The Grove-Frohman model, with SPICE's short-channel, narrow-channel and weak-inversion terms. */
export class Level2Channel extends MeyerChannel {
  private readonly spec: ChannelSpec;
  private readonly narrowing: number;
  private readonly surfaceStates: number;
  private readonly criticalVolts: number;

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
    if (spec.nfs === 0 ? vgs <= von : vgs - von < NEGLIGIBLE_SUBTHRESHOLD * foldVolts) {
      bias[Bias.Amperes] = bias[Bias.Vdsat] = 0;
      return;
    }

    const degradation = vgs - von > this.criticalVolts ? (this.criticalVolts / (vgs - von)) ** spec.uexp : 1;
    const mobility = spec.mobility * degradation;
    const eta = 1 + narrowing;
    const drive = Math.max(vgs, von) - builtIn;
    const vdsat = this.saturationVolts(drive / eta, gamma / eta, phi - vbs, sourceRoot, mobility);
    const across = Math.min(vds, vdsat);
    const endRoot = vds <= vdsat ? drainRoot : this.depletionRoot(vbs - vdsat);
    const bulkCharge = (gamma * (cube(endRoot) - cube(sourceRoot))) / 1.5;
    const gain = (spec.beta * degradation * spec.length) / this.shortenedLength(vds, vdsat, mobility);
    const amperes = gain * ((drive - 0.5 * eta * across) * across - bulkCharge);
    bias[Bias.Vdsat] = vdsat;
    bias[Bias.Amperes] = vgs > von ? amperes : vdsat > 0 ? amperes * Math.exp((vgs - von) / foldVolts) : 0;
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
      const constant = 2 * total * (surface + limit) - surface * surface - (gamma * cube(sourceRoot)) / 0.75;
      const root = leastPositiveRoot(gamma / 0.75, -2 * (total + limit), -2 * gamma * limit, constant);
      if (root < Infinity) return root * root - surface;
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
}

function cube(value: number): number {
  return value * value * value;
}

/**
 * Of x⁴ + a x³ + b x² + c x + d, by Ferrari's method; Infinity if none is found. The resolvent's root is taken on the
 * branch that SPICE takes, since models were fitted with the cases in which that finds nothing.
 */
function leastPositiveRoot(a: number, b: number, c: number, d: number): number {
  const linear = a * c - 4 * d;
  const p = linear - (b * b) / 3;
  const q = (-2 * cube(b)) / 27 + (b * linear) / 3 - d * (a * a - 4 * b) - c * c;
  const discriminant = (q * q) / 4 + cube(p) / 27;
  const spread = Math.sqrt(Math.abs(discriminant));
  const depressed =
    discriminant < 0
      ? 2 * Math.sqrt(-p / 3) * Math.cos(Math.atan((-2 * spread) / q) / 3)
      : Math.cbrt(Math.abs(spread - q / 2)) + Math.cbrt(Math.abs(spread + q / 2));
  const resolvent = depressed + b / 3;
  const linearSplit = Math.sqrt((a * a) / 4 - b + resolvent);
  const constantSplit = Math.sqrt((resolvent * resolvent) / 4 - d);
  let least = Infinity;
  for (let signs = 0; signs < 4; signs++) {
    const half = a / 4 + (signs & 1 ? -0.5 : 0.5) * linearSplit;
    const square = half * half - resolvent / 2 - (signs & 2 ? -constantSplit : constantSplit);
    if (!(square >= 0)) continue;
    for (let side = -1; side <= 1; side += 2) {
      const x = side * Math.sqrt(square) - half;
      if (x > 0 && x < least && Math.abs((((x + a) * x + b) * x + c) * x + d) <= 1e-6) least = x;
    }
  }
  return least;
}
