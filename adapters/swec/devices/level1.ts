// Translated to WebAssembly: keep to the subset in docs/design/webassembly.md.
import { Bias, type ChannelSpec, MeyerChannel } from './channel';

/** Shichman and Hodges's square law. */
export class Level1Channel extends MeyerChannel {
  private readonly beta: number;
  private readonly gamma: number;
  private readonly lambda: number;
  private readonly builtInVolts: number;
  private readonly rootPhi: number;

  constructor(spec: ChannelSpec) {
    super(spec);
    this.beta = spec.beta;
    this.gamma = spec.gamma;
    this.lambda = spec.lambda;
    this.builtInVolts = spec.builtInVolts;
    this.rootPhi = Math.sqrt(spec.phi);
  }

  override form(bias: Float64Array): void {
    const von = (bias[Bias.Von] = this.builtInVolts + this.gamma * this.depletionRoot(bias[Bias.Vbs]));
    const overdrive = bias[Bias.Vgs] - von;
    bias[Bias.Vdsat] = overdrive > 0 ? overdrive : 0;
  }

  conduct(bias: Float64Array): void {
    this.form(bias);
    const overdrive = bias[Bias.Vdsat];
    const vds = bias[Bias.Vds];
    const across = vds < overdrive ? vds : overdrive;
    bias[Bias.Amperes] = this.beta * (1 + this.lambda * vds) * across * (overdrive - 0.5 * across);
  }

  override linearise(bias: Float64Array): void {
    const { beta, gamma, lambda, rootPhi } = this;
    const vbs = bias[Bias.Vbs];
    const root = this.depletionRoot(vbs);
    const overdrive = bias[Bias.Vgs] - (bias[Bias.Von] = this.builtInVolts + gamma * root);
    if (overdrive <= 0) {
      bias[Bias.Vdsat] = bias[Bias.Amperes] = bias[Bias.Gm] = bias[Bias.Gds] = bias[Bias.Gmb] = 0;
      return;
    }
    const vds = bias[Bias.Vds];
    const across = vds < overdrive ? vds : overdrive;
    const gain = beta * (1 + lambda * vds);
    const square = across * (overdrive - 0.5 * across);
    bias[Bias.Vdsat] = overdrive;
    bias[Bias.Amperes] = gain * across * (overdrive - 0.5 * across);
    bias[Bias.Gm] = gain * across;
    bias[Bias.Gds] = gain * (overdrive - across) + lambda * beta * square;
    bias[Bias.Gmb] = root > 0 ? (gain * across * gamma) / (2 * (vbs < 0 ? root : rootPhi)) : 0;
  }

  /** sqrt(phi - vbs), continued into forward bias as a straight line down to 0. */
  private depletionRoot(vbs: number): number {
    if (vbs === 0) return this.rootPhi;
    if (vbs < 0) return Math.sqrt(this.phi - vbs);
    const root = this.rootPhi * (1 - 0.5 * vbs * this.perPhi);
    return root > 0 ? root : 0;
  }
}
