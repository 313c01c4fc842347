import type { Diagnostics } from '../../../base/diagnostic';
import { RepeatedWarnings } from '../../../base/repeated-warnings';
import {
  type Circuit,
  type Mosfet,
  type MosModel,
  type Parameters,
  pathOf,
  STARTING_HINTS,
} from '../../../netlist/spice/circuit';
import { type Card, readCard } from './card';
import type { ChannelSpec } from './channel';
import type { Device, Diffusion, JunctionProcess } from './device';
import { bandGapVolts, junctionWarming, potentialAt, VOLTS_PER_KELVIN, ZERO_CELSIUS_KELVIN } from './physics';

const INSTANCE_PARAMETERS = ['nrd', 'nrs', 'temp', 'dtemp'];

interface ModelEntry {
  readonly card?: Card;
  readonly devices: Map<string, Device | undefined>;
  readonly junctions: Map<number, JunctionProcess>;
}

/** Works out the Device of each transistor of a circuit, once for each distinct model, size and temperature. */
export class DeviceLibrary {
  private readonly models = new Map<MosModel, ModelEntry>();
  /** To be reported once all are sized. */
  readonly warnings = new RepeatedWarnings();

  constructor(
    private readonly circuit: Pick<Circuit, 'options' | 'temperatureCelsius'>,
    private readonly diagnostics: Diagnostics,
  ) {}

  /** Returns nothing for a transistor that cannot be modelled; the first of its kind is reported. */
  deviceOf(mosfet: Mosfet): Device | undefined {
    let entry = this.models.get(mosfet.model);
    if (!entry) {
      const card = readCard(mosfet.model, this.circuit.options.tnom ?? 27, this.diagnostics);
      this.models.set(mosfet.model, (entry = { card, devices: new Map(), junctions: new Map() }));
    }
    if (!entry.card) return undefined;
    this.warnOfIgnored(mosfet);
    let key = `${mosfet.widthMetres} ${mosfet.lengthMetres} ${mosfet.multiplier} ${mosfet.drainAreaSquareMetres} `;
    key += `${mosfet.sourceAreaSquareMetres} ${mosfet.drainPerimeterMetres} ${mosfet.sourcePerimeterMetres}`;
    for (const name in mosfet.parameters) key += ` ${name}=${mosfet.parameters[name]}`;
    if (!entry.devices.has(key)) entry.devices.set(key, this.size(mosfet, entry.card, entry.junctions));
    return entry.devices.get(key);
  }

  private size(mosfet: Mosfet, card: Card, junctions: Map<number, JunctionProcess>): Device | undefined {
    const { stated } = card;
    const own: Partial<Parameters> = mosfet.parameters;
    const kelvin = (own.temp ?? this.circuit.temperatureCelsius + (own.dtemp ?? 0)) + ZERO_CELSIUS_KELVIN;
    const channel = sizeChannel(mosfet, card, kelvin);
    if (!(channel.length > 0 && channel.width > 0 && channel.phi > 0)) {
      const [fault, hint] =
        channel.phi > 0
          ? ['has no channel left after lateral diffusion', 'sizes are in metres: write l=0.4u, or set ".option scale"']
          : ['is outside the temperatures that its model covers', 'temperatures are in degrees Celsius'];
      this.diagnostics.error('bad-transistor', `transistor "${pathOf(mosfet)}" ${fault}`, mosfet.at, hint);
      return undefined;
    }
    const junction = junctions.get(kelvin) ?? {
      perThermalVolt: 1 / channel.thermalVolts,
      builtInVolts: channel.junctionVolts,
      bottomGrading: stated.mj ?? 0.5,
      sideGrading: stated.mjsw ?? (card.level === 1 ? 0.5 : 0.33),
      forwardShare: stated.fc ?? 0.5,
    };
    junctions.set(kelvin, junction);

    const { multiplier, drainAreaSquareMetres, sourceAreaSquareMetres } = mosfet;
    const leakWarming = Math.exp(gapInThermalVolts(card.nominalKelvin) - gapInThermalVolts(kelvin));
    const leaksByArea = drainAreaSquareMetres > 0 && sourceAreaSquareMetres > 0;
    const diffusion = (end: 'd' | 's', area: number, perimeter: number): Diffusion => ({
      ohms: (stated[`r${end}`] ?? (stated.rsh ?? 0) * (own[`nr${end}`] ?? 1)) / multiplier,
      overlapFarads: (stated[`cg${end}o`] ?? 0) * channel.width * multiplier,
      bottomFarads:
        (stated[`cb${end}`] ?? (stated.cj ?? 0) * area) * multiplier * warming(card, junction.bottomGrading, kelvin),
      sideFarads: (stated.cjsw ?? 0) * perimeter * multiplier * warming(card, junction.sideGrading, kelvin),
      tabulatedFarads: 0,
      saturationAmperes:
        (stated.js && leaksByArea ? stated.js * area : (stated.is ?? 1e-14)) * multiplier * leakWarming,
      leakSiemens: this.circuit.options.gmin ?? 1e-12,
    });
    return {
      polarity: card.polarity,
      channel,
      junction,
      drain: diffusion('d', drainAreaSquareMetres, mosfet.drainPerimeterMetres),
      source: diffusion('s', sourceAreaSquareMetres, mosfet.sourcePerimeterMetres),
      bulkOverlapFarads: (stated.cgbo ?? 0) * channel.length * multiplier,
    };
  }

  private warnOfIgnored(mosfet: Mosfet): void {
    for (const name in mosfet.parameters) {
      if (INSTANCE_PARAMETERS.includes(name) || mosfet.parameters[name] === (name === 'nf' ? 1 : 0)) continue;
      if (STARTING_HINTS.test(name)) continue;
      this.warnings.warn('ignored-parameter', `"${name}" has no effect on a transistor of levels 1 to 3`, mosfet.at);
    }
  }
}

function gapInThermalVolts(kelvin: number): number {
  return bandGapVolts(kelvin) / (VOLTS_PER_KELVIN * kelvin);
}

function warming({ stated, nominalKelvin }: Card, grading: number, kelvin: number): number {
  return junctionWarming(stated.pb ?? 0.8, grading, nominalKelvin, kelvin);
}

function sizeChannel({ lengthMetres, widthMetres, multiplier }: Mosfet, card: Card, kelvin: number): ChannelSpec {
  const { stated, polarity, nominalKelvin, gamma, oxideFaradsPerSquareMetre } = card;
  const length = lengthMetres - 2 * (stated.ld ?? 0) + (stated.xl ?? 0);
  const width = widthMetres - 2 * (stated.wd ?? 0) + (stated.xw ?? 0);
  const scattering = (kelvin / nominalKelvin) ** 1.5;
  const phi = potentialAt(card.phi, nominalKelvin, kelvin);
  const gapNarrowing = bandGapVolts(nominalKelvin) - bandGapVolts(kelvin);
  const threshold = polarity * (card.vto + (stated.delvto ?? 0) + 0.5 * gapNarrowing);
  return {
    level: card.level,
    length,
    width,
    beta: (card.kp * width * multiplier) / (length * scattering),
    oxideFarads: oxideFaradsPerSquareMetre * length * width * multiplier,
    oxideFaradsPerSquareMetre,
    builtInVolts: threshold - gamma * Math.sqrt(card.phi) + 0.5 * (phi - card.phi),
    thermalVolts: VOLTS_PER_KELVIN * kelvin,
    junctionVolts: potentialAt(stated.pb ?? 0.8, nominalKelvin, kelvin),
    depletionWidth: card.depletionWidth,
    // SPICE's level 2 finds the saturation voltage from the mobility as stated, at any temperature.
    mobility: ((stated.uo ?? 600) * 1e-4) / (card.level === 2 ? 1 : scattering),
    gamma,
    phi,
    lambda: stated.lambda ?? 0,
    delta: stated.delta ?? 0,
    eta: stated.eta ?? 0,
    theta: stated.theta ?? 0,
    kappa: stated.kappa ?? 0.2,
    vmax: stated.vmax ?? 0,
    xj: stated.xj ?? 0,
    ld: stated.ld ?? 0,
    nfs: (stated.nfs ?? 0) * 1e4,
    neff: stated.neff ?? 1,
    ucrit: (stated.ucrit ?? 1e4) * 100,
    uexp: stated.uexp ?? 0,
  };
}
