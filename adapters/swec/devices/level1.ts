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

  /** The derivatives cost next to nothing, so they are always set. */
  conduct(bias: Float64Array): void {
    const { rootPhi } = this;
    const vbs = bias[Bias.Vbs];
    const root = vbs === 0 ? rootPhi : vbs < 0 ? Math.sqrt(this.phi - vbs) : rootPhi - vbs / (2 * rootPhi);
    const von = root > 0 ? this.builtInVolts + this.gamma * root : this.builtInVolts;
    const overdrive = bias[Bias.Vgs] - von;
    bias[Bias.Von] = von;
    if (overdrive <= 0) {
      bias[Bias.Vdsat] = bias[Bias.Amperes] = bias[Bias.Gm] = bias[Bias.Gds] = bias[Bias.Gmb] = 0;
      return;
    }
    const vds = bias[Bias.Vds];
    const across = vds < overdrive ? vds : overdrive;
    const gain = this.beta * (1 + this.lambda * vds);
    const square = across * (overdrive - 0.5 * across);
    bias[Bias.Vdsat] = overdrive;
    bias[Bias.Amperes] = gain * square;
    bias[Bias.Gm] = gain * across;
    bias[Bias.Gds] = gain * (overdrive - across) + this.lambda * this.beta * square;
    bias[Bias.Gmb] = root > 0 ? (gain * across * this.gamma) / (2 * (vbs < 0 ? root : rootPhi)) : 0;
  }

  override linearise(bias: Float64Array): void {
    this.conduct(bias);
  }
}
