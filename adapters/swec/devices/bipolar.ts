// Translated to WebAssembly: keep to the subset in docs/design/webassembly.md.
import type { Depletion, Exponential } from './junction';
import type { Law, Terminals } from './law';

/** Gummel and Poon's transistor, of one size at its temperature, without the resistors of its collector and emitter. */
export interface BipolarModel {
  readonly kind: 'bipolar';
  /** 1 for npn, -1 for pnp. */
  readonly polarity: number;
  readonly forward: Exponential;
  readonly reverse: Exponential;
  readonly emitterLeak: Exponential;
  readonly collectorLeak: Exponential;
  readonly substrateLeak: Exponential;
  readonly leakSiemens: number;
  /** Reciprocals: of the current gains, of the Early voltages, and of the currents at which high injection sets in. */
  readonly perForwardGain: number;
  readonly perReverseGain: number;
  readonly perForwardEarly: number;
  readonly perReverseEarly: number;
  readonly perForwardKnee: number;
  readonly perReverseKnee: number;
  readonly kneeExponent: number;
  /** The base resistance at no current and at much, and the reciprocal of the current that takes it half way. */
  readonly baseOhms: number;
  readonly leastBaseOhms: number;
  readonly perCrowding: number;
  readonly forwardSeconds: number;
  readonly reverseSeconds: number;
  /** How the forward transit time grows: by a factor, with the collector's voltage, and from a current on. */
  readonly transitGrowth: number;
  readonly transitPerVolt: number;
  readonly transitAmperes: number;
  readonly emitterDepletion: Depletion;
  readonly collectorDepletion: Depletion;
  readonly outerDepletion: Depletion;
  readonly substrateDepletion: Depletion;
  /** 1 if the substrate meets the collector, and -1 if it meets the base. */
  readonly upright: number;
}

export const enum Lead {
  Collector,
  Base,
  Emitter,
  Substrate,
  OuterBase,
}

export class BipolarLaw implements Law {
  constructor(private readonly model: BipolarModel) {}

  apply(stamp: Terminals): void {
    const { model } = this;
    const { polarity } = model;
    const askedBe = polarity * stamp.across(Lead.Base, Lead.Emitter);
    const askedBc = polarity * stamp.across(Lead.Base, Lead.Collector);
    const vbe = stamp.restrain(0, askedBe, model.forward);
    const vbc = stamp.restrain(1, askedBc, model.reverse);
    stamp.shift(Lead.Emitter, polarity * (askedBe - vbe));
    stamp.shift(Lead.Collector, polarity * (askedBc - vbc));
    const forward = stamp.exponential(vbe, model.forward);
    const forwardSlope = stamp.slope;
    const reverse = stamp.exponential(vbc, model.reverse);
    const reverseSlope = stamp.slope;

    // The charge in the base as a multiple of that at no bias, and the derivatives of its logarithm.
    const early = 1 / Math.max(1 - model.perForwardEarly * vbc - model.perReverseEarly * vbe, 1e-3);
    const flood = Math.max(1 + 4 * (model.perForwardKnee * forward + model.perReverseKnee * reverse), 1e-3);
    const root = model.kneeExponent === 0.5 ? Math.sqrt(flood) : Math.exp(model.kneeExponent * Math.log(flood));
    const perCharge = 2 / (early * (1 + root));
    const byFlood = (4 * model.kneeExponent * root) / (flood * (1 + root));
    const byBe = early * model.perReverseEarly + byFlood * model.perForwardKnee * forwardSlope;
    const byBc = early * model.perForwardEarly + byFlood * model.perReverseKnee * reverseSlope;

    const transport = (forward - reverse) * perCharge;
    stamp.conduct(Lead.Collector, Lead.Emitter, polarity * transport);
    stamp.conductBy(Lead.Collector, Lead.Emitter, Lead.Base, Lead.Emitter, forwardSlope * perCharge - transport * byBe);
    stamp.conductBy(
      Lead.Collector,
      Lead.Emitter,
      Lead.Base,
      Lead.Collector,
      -reverseSlope * perCharge - transport * byBc,
    );
    const toEmitter =
      forward * model.perForwardGain + stamp.exponential(vbe, model.emitterLeak) + model.leakSiemens * vbe;
    const emitterSiemens = forwardSlope * model.perForwardGain + stamp.slope + model.leakSiemens;
    const toCollector =
      reverse * model.perReverseGain + stamp.exponential(vbc, model.collectorLeak) + model.leakSiemens * vbc;
    const collectorSiemens = reverseSlope * model.perReverseGain + stamp.slope + model.leakSiemens;
    stamp.conduct(Lead.Base, Lead.Emitter, polarity * toEmitter);
    stamp.conductBy(Lead.Base, Lead.Emitter, Lead.Base, Lead.Emitter, emitterSiemens);
    stamp.conduct(Lead.Base, Lead.Collector, polarity * toCollector);
    stamp.conductBy(Lead.Base, Lead.Collector, Lead.Base, Lead.Collector, collectorSiemens);
    if (model.baseOhms > 0) this.addBaseResistance(stamp, toEmitter + toCollector, perCharge);

    let crossing = forward;
    let crossingByBe = forwardSlope;
    let crossingByBc = 0;
    if (vbe > 0 && model.forwardSeconds > 0) {
      const share = model.transitAmperes > 0 ? forward / (forward + model.transitAmperes) : 1;
      const growth =
        model.transitGrowth > 0 ? model.transitGrowth * share * share * Math.exp(vbc * model.transitPerVolt) : 0;
      crossing = forward * (1 + growth) * perCharge;
      crossingByBe = forwardSlope * (1 + growth * (3 - 2 * share)) * perCharge - crossing * byBe;
      crossingByBc = forward * growth * model.transitPerVolt * perCharge - crossing * byBc;
    }
    const atEmitter = model.forwardSeconds * crossing + stamp.depletion(vbe, model.emitterDepletion);
    stamp.store(Lead.Base, Lead.Emitter, polarity * atEmitter);
    stamp.storeBy(Lead.Base, Lead.Emitter, Lead.Base, Lead.Emitter, model.forwardSeconds * crossingByBe + stamp.slope);
    stamp.storeBy(Lead.Base, Lead.Emitter, Lead.Base, Lead.Collector, model.forwardSeconds * crossingByBc);
    const atCollector = model.reverseSeconds * reverse + stamp.depletion(vbc, model.collectorDepletion);
    stamp.store(Lead.Base, Lead.Collector, polarity * atCollector);
    stamp.storeBy(
      Lead.Base,
      Lead.Collector,
      Lead.Base,
      Lead.Collector,
      model.reverseSeconds * reverseSlope + stamp.slope,
    );
    this.addOuterJunctions(stamp);
  }

  /** Its value falls as current crowds to the edge of the emitter, or else as the base fills with charge. */
  private addBaseResistance(stamp: Terminals, baseAmperes: number, perCharge: number): void {
    const { model } = this;
    let share = perCharge;
    if (model.perCrowding > 0) {
      const crowding = Math.max(baseAmperes * model.perCrowding, 1e-9);
      const angle = (Math.sqrt(1 + 14.59025 * crowding) - 1) / (2.4317 * Math.sqrt(crowding));
      const tangent = Math.tan(angle);
      share = (3 * (tangent - angle)) / (angle * tangent * tangent);
    }
    const siemens = 1 / (model.leastBaseOhms + (model.baseOhms - model.leastBaseOhms) * share);
    stamp.conduct(Lead.OuterBase, Lead.Base, siemens * stamp.across(Lead.OuterBase, Lead.Base));
    stamp.conductBy(Lead.OuterBase, Lead.Base, Lead.OuterBase, Lead.Base, siemens);
  }

  private addOuterJunctions(stamp: Terminals): void {
    const { model } = this;
    const { polarity } = model;
    if (model.outerDepletion.farads > 0) {
      const outer = stamp.depletion(polarity * stamp.across(Lead.OuterBase, Lead.Collector), model.outerDepletion);
      stamp.store(Lead.OuterBase, Lead.Collector, polarity * outer);
      stamp.storeBy(Lead.OuterBase, Lead.Collector, Lead.OuterBase, Lead.Collector, stamp.slope);
    }
    const well = model.upright > 0 ? Lead.Collector : Lead.Base;
    const sign = polarity * model.upright;
    const asked = sign * stamp.across(Lead.Substrate, well);
    const volts = stamp.restrain(2, asked, model.substrateLeak);
    stamp.shift(Lead.Substrate, sign * (volts - asked));
    stamp.conduct(
      Lead.Substrate,
      well,
      sign * (stamp.exponential(volts, model.substrateLeak) + model.leakSiemens * volts),
    );
    stamp.conductBy(Lead.Substrate, well, Lead.Substrate, well, stamp.slope + model.leakSiemens);
    stamp.store(Lead.Substrate, well, sign * stamp.depletion(volts, model.substrateDepletion));
    stamp.storeBy(Lead.Substrate, well, Lead.Substrate, well, stamp.slope);
  }
}
