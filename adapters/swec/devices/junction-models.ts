import type { Diagnostics } from '../../../base/diagnostic';
import { RepeatedWarnings } from '../../../base/repeated-warnings';
import type { AnalogDevice, Bipolar, Diode, JunctionModel, Parameters } from '../../../netlist/spice/circuit';
import type { BipolarModel } from './bipolar';
import type { DiodeModel } from './diode';
import { type Depletion, exponentialOf } from './junction';
import { junctionWarming, potentialAt, REFERENCE_KELVIN, VOLTS_PER_KELVIN, ZERO_CELSIUS_KELVIN } from './physics';

/** Noise, limits that ngspice only warns of, and what counts only together with a parameter that is warned of. */
const WITHOUT_EFFECT =
  /^(level|kf|af|\w+_max|rth0|ntun|xtitun|keg|xo[im]|x[mpw]|gap[12]|area|pj|vo|gamma|qco|vg|cn|d)$/;
const NEVER_NEGATIVE = /^(is[escr]?|jsw|r[sbce]|rbm|cj(o|sw|[ecs])|t[tfr]|ik[fr]|irb|ibv|bv)$/;
const ALWAYS_POSITIVE = /^(n[fres]?|nc|nbv|b[fr]|vj[ecs]?|php)$/;

/** Reads the parameters of one model at one temperature, and remembers which were asked for. */
class Reading {
  readonly kelvin: number;
  readonly nominalKelvin: number;
  readonly thermalVolts: number;
  readonly rise: number;
  readonly used = new Set<string>();

  constructor(
    private readonly stated: Parameters,
    celsius: number,
    nominalCelsius: number,
  ) {
    this.kelvin = celsius + ZERO_CELSIUS_KELVIN;
    this.nominalKelvin = this.get('tnom', nominalCelsius) + ZERO_CELSIUS_KELVIN;
    this.thermalVolts = VOLTS_PER_KELVIN * this.kelvin;
    this.rise = this.kelvin - this.nominalKelvin;
  }

  get(name: string, usual = 0): number {
    this.used.add(name);
    return this.stated[name] ?? usual;
  }

  /** With its two temperature coefficients. */
  warm(name: string, usual = 0, stem = `t${name}`): number {
    return this.get(name, usual) * (1 + this.rise * (this.get(`${stem}1`) + this.rise * this.get(`${stem}2`)));
  }

  /** The logarithm of the factor by which a saturation current has grown. */
  get growth(): number {
    const ratio = this.kelvin / this.nominalKelvin;
    return ((ratio - 1) * this.get('eg', 1.11)) / this.thermalVolts + this.get('xti', 3) * Math.log(ratio);
  }

  /** `drifts` name the linear coefficients of its capacitance and its voltage, which count over `rise`. */
  depletion(cold: Depletion, drifts: readonly string[], rise: number): Depletion {
    const { farads, builtInVolts: volts, grading, forwardShare } = cold;
    const [ofFarads, ofVolts] = drifts.map((name) => this.get(name) * rise);
    const [warming, builtInVolts] = this.get('tlevc')
      ? [1 + ofFarads, volts - ofVolts]
      : [
          junctionWarming(volts, grading, this.nominalKelvin, this.kelvin),
          potentialAt(volts, this.nominalKelvin, this.kelvin),
        ];
    return { farads: farads * warming, builtInVolts, grading, forwardShare: Math.min(forwardShare, 0.9999) };
  }
}

const reciprocal = (value: number): number => (value === 0 ? 0 : 1 / value);

export interface SizedDiode {
  readonly model: DiodeModel;
  readonly ohms: number;
}

export interface SizedBipolar {
  readonly model: BipolarModel;
  readonly collectorOhms: number;
  readonly emitterOhms: number;
}

/** Works out diodes and bipolar transistors by SPICE's rules. Equal ones share a model. */
export class JunctionLibrary {
  readonly warnings = new RepeatedWarnings();
  private readonly known = new Map<JunctionModel, Map<string, unknown>>();

  constructor(
    private readonly options: Partial<Parameters>,
    private readonly diagnostics: Diagnostics,
  ) {}

  diodeOf(diode: Diode): SizedDiode {
    const key = `${diode.area} ${diode.perimeter} ${diode.multiplier}`;
    return this.size(diode, key, (reading, gmin) => sizeDiode(diode, reading, gmin));
  }

  bipolarOf(bipolar: AnalogDevice<Bipolar>): SizedBipolar {
    const area = bipolar.area * bipolar.multiplier;
    return this.size(bipolar, `${area}`, (reading, gmin) => sizeBipolar(bipolar.polarity, area, reading, gmin));
  }

  private size<Sized>(
    { model, celsius }: Diode | Bipolar,
    size: string,
    make: (reading: Reading, gmin: number) => Sized,
  ): Sized {
    const ofModel = this.known.get(model) ?? new Map<string, unknown>();
    const key = `${size} ${celsius}`;
    if (!ofModel.has(key)) {
      const reading = new Reading(model.parameters, celsius, this.options.tnom ?? 27);
      ofModel.set(key, make(reading, this.options.gmin ?? 1e-12));
      if (!this.known.has(model)) this.check(model, reading.used);
      this.known.set(model, ofModel);
    }
    return ofModel.get(key) as Sized;
  }

  private check({ name, parameters, at }: JunctionModel, used: ReadonlySet<string>): void {
    for (const [key, value] of Object.entries(parameters)) {
      const fault =
        NEVER_NEGATIVE.test(key) && value < 0
          ? 'not be negative'
          : ALWAYS_POSITIVE.test(key) && value <= 0
            ? 'be above 0'
            : '';
      if (fault) this.diagnostics.error('bad-model-parameter', `in model "${name}", ${key} must ${fault}`, at);
    }
    const ignored = Object.keys(parameters).filter(
      (key) => parameters[key] !== 0 && !used.has(key) && !WITHOUT_EFFECT.test(key),
    );
    if (ignored.length === 0) return;
    const message = `model "${name}" states ${ignored.join(', ')}, which swec leaves out`;
    this.warnings.warn('ignored-parameter', message, at, 'use the ngspice adapter where that matters');
  }
}

function sizeDiode({ area, perimeter, multiplier }: Diode, card: Reading, leakSiemens: number): SizedDiode {
  const { thermalVolts, growth, rise } = card;
  const emission = card.get('n', 1);
  const current = (amperes: number, factor: number): DiodeModel['bottom'] =>
    exponentialOf(amperes * Math.exp(growth / factor), factor * thermalVolts);
  const bottom = current(card.get('is', 1e-14) * area, emission);
  // Without a coefficient of their own, the sides warm as with one of 1 and conduct as the bottom does.
  const side = exponentialOf(
    current(card.get('jsw') * perimeter, card.get('ns', 1)).amperes,
    card.get('ns', emission) * thermalVolts,
  );
  const breakdown = exponentialOf(bottom.amperes + side.amperes, card.get('nbv', emission) * thermalVolts);
  const [rated, drift] = [card.get('bv', Infinity), card.get('tcv') * rise];
  const warmRated = card.get('tlev') ? rated * (1 - drift) : rated - drift;
  const ratedAmperes = card.get('ibv', 1e-3) * (card.get('level') === 3 ? area : multiplier);
  const surplus = ratedAmperes / bottom.amperes - warmRated / thermalVolts;
  const depletion = (farads: number, [volts, share, ...drifts]: string[], grading: number): Depletion =>
    card.depletion(
      { farads, builtInVolts: card.get(volts, 1), grading, forwardShare: card.get(share, 0.5) },
      drifts,
      card.kelvin - REFERENCE_KELVIN,
    );
  const model: DiodeModel = {
    kind: 'diode',
    bottom,
    side,
    recombination: current(card.get('isr') * area, card.get('nr', 2)),
    breakdown,
    breakdownVolts: surplus > 0 ? warmRated - breakdown.volts * Math.log(1 + surplus) : warmRated,
    perForwardKnee: reciprocal(card.get('ikf') * area),
    perReverseKnee: reciprocal(card.get('ikr') * area),
    transitSeconds: card.warm('tt'),
    leakSiemens,
    bottomDepletion: depletion(card.get('cjo') * area, ['vj', 'fc', 'cta', 'tpb'], Math.min(card.warm('m', 0.5), 0.9)),
    sideDepletion: depletion(
      card.get('cjsw') * perimeter,
      ['php', 'fcs', 'ctp', 'tphp'],
      Math.min(card.get('mjsw', 0.33), 0.999),
    ),
  };
  return { model, ohms: card.warm('rs') / area };
}

function sizeBipolar(type: Bipolar['polarity'], area: number, card: Reading, leakSiemens: number): SizedBipolar {
  const { thermalVolts, growth, rise } = card;
  const polarity = type === 'npn' ? 1 : -1;
  const saturation = card.get('is', 1e-16);
  const gainExponent = card.get('xtb');
  const gainGrowth =
    card.get('tlev') === 1 ? 1 + gainExponent * rise : (card.kelvin / card.nominalKelvin) ** gainExponent;
  if (card.get('tlev') > 1) card.used.delete('tlev');
  const gain = (name: string, usual: number): number =>
    Number.isNaN(card.get(`t${name}1`, card.get(`t${name}2`, NaN)))
      ? card.get(name, usual) * gainGrowth
      : card.warm(name, usual);
  const main = (amperes: number, emission: string): BipolarModel['forward'] =>
    exponentialOf(area * amperes * Math.exp(growth), card.warm(emission, 1) * thermalVolts);
  const leak = (name: string, emission: string, usual: number): BipolarModel['forward'] => {
    // SPICE2 stated it as a multiple of the saturation current.
    const amperes = card.get(name) > 1e-4 ? card.get(name) * saturation : card.get(name);
    const warming = Math.exp(growth / card.get(emission, usual)) / gainGrowth;
    return exponentialOf(area * amperes * warming, card.warm(emission, usual) * thermalVolts);
  };
  const depletion = (side: string, share: number, usualGrading: number, forwardShare: number): Depletion => {
    const grading = Math.min(card.warm(`mj${side}`, usualGrading), 0.999);
    const cold = {
      farads: share * area * card.get(`cj${side}`),
      builtInVolts: card.get(`vj${side}`, 0.75),
      grading,
      forwardShare,
    };
    return card.depletion(cold, [`ct${side}`, `tvj${side}`], rise);
  };
  const [innerShare, forwardShare] = [card.get('xcjc', 1), card.get('fc', 0.5)];
  const model: BipolarModel = {
    kind: 'bipolar',
    polarity,
    forward: main(saturation, 'nf'),
    reverse: main(saturation, 'nr'),
    emitterLeak: leak('ise', 'ne', 1.5),
    collectorLeak: leak('isc', 'nc', 2),
    substrateLeak: main(card.get('iss'), 'ns'),
    leakSiemens,
    perForwardGain: 1 / gain('bf', 100),
    perReverseGain: 1 / gain('br', 1),
    perForwardEarly: reciprocal(card.warm('vaf')),
    perReverseEarly: reciprocal(card.warm('var')),
    perForwardKnee: reciprocal(card.warm('ikf') * area),
    perReverseKnee: reciprocal(card.warm('ikr') * area),
    kneeExponent: Math.min(card.get('nkf', 0.5), 1),
    baseOhms: card.warm('rb') / area,
    leastBaseOhms: card.warm('rbm', card.get('rb'), 'trm') / area,
    perCrowding: reciprocal(card.warm('irb') * area),
    forwardSeconds: card.warm('tf'),
    reverseSeconds: card.warm('tr'),
    transitGrowth: card.get('xtf'),
    transitPerVolt: reciprocal(1.44 * card.get('vtf')),
    transitAmperes: card.warm('itf') * area,
    emitterDepletion: depletion('e', 1, 0.33, forwardShare),
    collectorDepletion: depletion('c', innerShare, 0.33, forwardShare),
    outerDepletion: depletion('c', 1 - innerShare, 0.33, forwardShare),
    substrateDepletion: depletion('s', 1, 0, 0),
    upright: Math.abs(card.get('subs')) === 1 ? card.get('subs') : polarity,
  };
  return { model, collectorOhms: card.warm('rc') / area, emitterOhms: card.warm('re') / area };
}
