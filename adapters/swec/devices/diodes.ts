import type { RepeatedWarnings } from '../../../base/repeated-warnings';
import type { Diode, Parameters } from '../../../netlist/spice/circuit';
import type { ChannelSpec } from './channel';
import type { Device, Diffusion } from './device';
import { junctionWarming, potentialAt, REFERENCE_KELVIN, VOLTS_PER_KELVIN, ZERO_CELSIUS_KELVIN } from './physics';

const MODELLED = 'level area pj is jsw n ns rs cjo vj m fc cjsw php mjsw fcs eg xti tnom tlevc cta ctp tpb tphp bv';
/** Noise, limits that ngspice only warns of, and what counts only in breakdown or together with another parameter. */
const WITHOUT_EFFECT = /^(kf|af|\w+_max|ibv?|nbv|nz|tcv|tbv1|nr|ntun|xtitun|keg|ttt[12]|xo[im]|x[mpw]|gap[12])$/;
/** These shape only the forward current. */
const FORWARD = /^(tt|ikf|ikp|isr|trs[12]?|rsw|tlev)$/;
const NO_CHANNEL: ChannelSpec = {
  ...{ level: 1, length: 1, width: 1, beta: 0, oxideFarads: 0, oxideFaradsPerSquareMetre: 0, builtInVolts: 1 },
  ...{ thermalVolts: 0.025, junctionVolts: 1, depletionWidth: 0, mobility: 0, gamma: 0, phi: 0.6, lambda: 0 },
  ...{ delta: 0, eta: 0, theta: 0, kappa: 0, vmax: 0, xj: 0, ld: 0, nfs: 0, neff: 1, ucrit: 0, uexp: 0 },
};
const NO_DIFFUSION: Diffusion = {
  ...{ ohms: 0, overlapFarads: 0, bottomFarads: 0, sideFarads: 0, tabulatedFarads: 0 },
  ...{ saturationAmperes: 0, leakSiemens: 0 },
};

/** A diode is the drain junction of a transistor that has no channel: one for its bottom, and one for its sides. */
export class DiodeLibrary {
  private readonly known = new Map<Diode['model'], Map<string, Device[]>>();

  constructor(
    private readonly options: Partial<Parameters>,
    private readonly spanVolts: number,
    private readonly warnings: RepeatedWarnings,
  ) {}

  /** With a `polarity` of 1 the bulk is the anode. One that `isClamp` stands in reverse on a supply. */
  devicesOf(diode: Diode, polarity: number, isClamp: boolean): Device[] {
    const { model, area, perimeter, celsius } = diode;
    const ofModel = this.known.get(model) ?? new Map<string, Device[]>();
    const key = `${area} ${perimeter} ${celsius} ${polarity} ${isClamp}`;
    if (!ofModel.has(key)) {
      this.warnOfIgnored(diode, isClamp);
      this.known.set(model, ofModel.set(key, this.size(diode, polarity)));
    }
    return ofModel.get(key)!;
  }

  private size({ model, area, perimeter, celsius }: Diode, polarity: number): Device[] {
    const stated: Partial<Parameters> = model.parameters;
    const { is = 1e-14, jsw = 0, n = 1, ns = n, rs = 0, cjo = 0, vj = 1, m = 0.5, fc = 0.5, cjsw = 0 } = stated;
    const { php = 1, mjsw = 0.33, fcs = 0.5, eg = 1.11, xti = 3, cta = 0, ctp = 0, tpb = 0, tphp = 0 } = stated;
    const kelvin = celsius + ZERO_CELSIUS_KELVIN;
    const nominalKelvin = (stated.tnom ?? this.options.tnom ?? 27) + ZERO_CELSIUS_KELVIN;
    const [ratio, rise, thermalVolts] = [kelvin / nominalKelvin, kelvin - REFERENCE_KELVIN, VOLTS_PER_KELVIN * kelvin];
    const faces = [
      { amperes: is * area, emission: n, farads: cjo * area, volts: vj, grading: m, share: fc, drifts: [cta, tpb] },
      {
        ...{ amperes: jsw * perimeter, emission: ns, farads: cjsw * perimeter },
        ...{ volts: php, grading: mjsw, share: fcs, drifts: [ctp, tphp] },
      },
    ].filter(({ amperes, farads }, face) => face === 0 || amperes + farads > 0);
    return faces.map(({ amperes, emission, farads, volts, grading, share, drifts }, face): Device => {
      const [warming, builtInVolts] = stated.tlevc
        ? [1 + drifts[0] * rise, volts - drifts[1] * rise]
        : [junctionWarming(volts, grading, nominalKelvin, kelvin), potentialAt(volts, nominalKelvin, kelvin)];
      const drain = {
        ...NO_DIFFUSION,
        ohms: rs / area,
        bottomFarads: farads * warming,
        saturationAmperes: amperes * Math.exp((((ratio - 1) * eg) / thermalVolts + xti * Math.log(ratio)) / emission),
        leakSiemens: face === 0 ? (this.options.gmin ?? 1e-12) : 0,
      };
      const junction = {
        perThermalVolt: 1 / (emission * thermalVolts),
        builtInVolts,
        bottomGrading: Math.min(grading, 0.9),
        sideGrading: 0,
        forwardShare: share,
      };
      return { polarity, channel: NO_CHANNEL, junction, drain, source: NO_DIFFUSION, bulkOverlapFarads: 0 };
    });
  }

  private warnOfIgnored({ model: { name, parameters, at } }: Diode, isClamp: boolean): void {
    const isIgnored = (key: string): boolean =>
      !MODELLED.split(' ').includes(key) && !WITHOUT_EFFECT.test(key) && !(isClamp && FORWARD.test(key));
    const ignored = Object.keys(parameters).filter((key) => parameters[key] !== 0 && isIgnored(key));
    if (parameters.bv <= this.spanVolts) ignored.push('bv');
    if (ignored.length === 0) return;
    const message = `diode model "${name}" states ${ignored.join(', ')}, which swec leaves out`;
    this.warnings.warn('ignored-parameter', message, at, 'use the ngspice adapter where that matters');
  }
}
