// Translated to WebAssembly: keep to the subset in docs/design/webassembly.md.
import type { Depletion, Exponential } from './junction';
import type { Law, Terminals } from './law';

/** One size of diode at its temperature, without its series resistance. */
export interface DiodeModel {
  readonly kind: 'diode';
  readonly bottom: Exponential;
  readonly side: Exponential;
  readonly recombination: Exponential;
  /** It counts from `breakdownVolts` in reverse, which may be Infinity. */
  readonly breakdown: Exponential;
  readonly breakdownVolts: number;
  /** The reciprocals of the currents at which high injection sets in. */
  readonly perForwardKnee: number;
  readonly perReverseKnee: number;
  readonly transitSeconds: number;
  readonly leakSiemens: number;
  readonly bottomDepletion: Depletion;
  readonly sideDepletion: Depletion;
}

const enum Pole {
  Anode,
  Cathode,
}

export class DiodeLaw implements Law {
  constructor(private readonly model: DiodeModel) {}

  apply(stamp: Terminals): void {
    const { model } = this;
    const asked = stamp.across(Pole.Anode, Pole.Cathode);
    const forward = stamp.restrain(0, asked, model.bottom);
    const beyond = -forward - model.breakdownVolts;
    const volts = beyond > -Infinity ? forward + beyond - stamp.restrain(1, beyond, model.breakdown) : forward;
    stamp.shift(Pole.Anode, volts - asked);

    let amperes = stamp.exponential(volts, model.bottom);
    let siemens = stamp.slope;
    amperes += stamp.exponential(volts, model.side);
    siemens += stamp.slope;
    if (model.recombination.amperes > 0 && volts > -3 * model.bottom.volts) {
      const gap = 1 - volts / model.bottomDepletion.builtInVolts;
      const width = Math.exp(0.5 * model.bottomDepletion.grading * Math.log(gap * gap + 0.005));
      amperes += width * stamp.exponential(volts, model.recombination);
      siemens += width * stamp.slope;
    }
    if (beyond > -30 * model.breakdown.volts) {
      amperes -= stamp.exponential(-volts - model.breakdownVolts, model.breakdown) + model.breakdown.amperes;
      siemens += stamp.slope;
    }
    const injection = Math.sqrt(amperes > 0 ? amperes * model.perForwardKnee : -amperes * model.perReverseKnee);
    amperes = amperes / (1 + injection) + model.leakSiemens * volts;
    siemens = (siemens * (1 + 0.5 * injection)) / ((1 + injection) * (1 + injection)) + model.leakSiemens;
    stamp.conduct(Pole.Anode, Pole.Cathode, amperes);
    stamp.conductBy(Pole.Anode, Pole.Cathode, Pole.Anode, Pole.Cathode, siemens);

    let coulombs = model.transitSeconds * amperes + stamp.depletion(volts, model.bottomDepletion);
    let farads = model.transitSeconds * siemens + stamp.slope;
    coulombs += stamp.depletion(volts, model.sideDepletion);
    farads += stamp.slope;
    stamp.store(Pole.Anode, Pole.Cathode, coulombs);
    stamp.storeBy(Pole.Anode, Pole.Cathode, Pole.Anode, Pole.Cathode, farads);
  }
}
