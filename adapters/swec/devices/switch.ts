// Translated to WebAssembly: keep to the subset in docs/design/webassembly.md.
import { Bias, type Channel } from './channel';

export interface SwitchSpec {
  readonly level: 'switch';
  /** Siemens for each volt from gate to bulk. */
  readonly beta: number;
  readonly openSiemens: number;
  readonly oxideFarads: 0;
}

/** A resistor whose conductance follows its gate, through which logic drives a net. */
export class SwitchChannel implements Channel {
  private readonly beta: number;
  private readonly openSiemens: number;

  constructor(spec: SwitchSpec) {
    this.beta = spec.beta;
    this.openSiemens = spec.openSiemens;
  }

  conduct(bias: Float64Array): void {
    this.linearise(bias);
  }

  linearise(bias: Float64Array): void {
    bias[Bias.Gds] = this.openSiemens + this.beta * Math.max(0, bias[Bias.Vgs] - bias[Bias.Vbs]);
    bias[Bias.Amperes] = bias[Bias.Gds] * bias[Bias.Vds];
    bias[Bias.Gm] = this.beta * bias[Bias.Vds];
    bias[Bias.Gmb] = -bias[Bias.Gm];
  }

  form(bias: Float64Array): void {
    this.linearise(bias);
  }

  charge(bias: Float64Array): void {
    bias[Bias.Cgs] = bias[Bias.Cgd] = bias[Bias.Cgb] = 0;
  }
}
