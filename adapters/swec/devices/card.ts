import type { Diagnostics } from '../../../base/diagnostic';
import type { MosModel, Parameters } from '../../../netlist/spice/circuit';
import {
  bandGapVolts,
  ELECTRON_COULOMBS,
  OXIDE_FARADS_PER_METRE,
  SILICON_FARADS_PER_METRE,
  VOLTS_PER_KELVIN,
  ZERO_CELSIUS_KELVIN,
} from './physics';

const ALIASES: Readonly<Record<string, string>> = { vt0: 'vto', u0: 'uo', delvt0: 'delvto' };
const COMMON =
  'vto kp gamma phi rd rs rsh cbd cbs is js pb cgso cgdo cgbo cj mj cjsw mjsw fc tox ld uo nsub tpg nss tnom';
const MODELLED: Readonly<Record<number, readonly string[] | undefined>> = {
  1: `${COMMON} lambda`.split(' '),
  2: `${COMMON} lambda delta vmax xj nfs neff ucrit uexp`.split(' '),
  3: `${COMMON} delta vmax xj nfs eta theta kappa xl xw wd delvto`.split(' '),
};
/** Noise, and what the reader has already used. */
const WITHOUT_EFFECT = 'kf af nlev gdsnoi w l lmin lmax wmin wmax'.split(' ');
const POSITIVE = 'phi pb uo neff'.split(' ');
const NOT_NEGATIVE = 'kp rd rs rsh cbd cbs is js cgso cgdo cgbo cj cjsw tox xj nfs kappa ucrit'.split(' ');
const INTRINSIC_PER_CUBIC_METRE = 1.45e16;

/** A model card, with the parameters that SPICE derives from the process where they are not stated. */
export interface Card {
  readonly level: 1 | 2 | 3;
  readonly polarity: number;
  /** Only those that this level uses, in the card's own units. */
  readonly stated: Partial<Parameters>;
  readonly nominalKelvin: number;
  readonly oxideFaradsPerSquareMetre: number;
  readonly depletionWidth: number;
  readonly kp: number;
  readonly phi: number;
  readonly gamma: number;
  readonly vto: number;
}

/** Returns nothing for a card that cannot be used, and says why. */
export function readCard(model: MosModel, nominalCelsius: number, diagnostics: Diagnostics): Card | undefined {
  const modelled = MODELLED[model.level];
  if (!modelled) {
    const message = `model "${model.name}" is of level ${model.level}, which swec cannot model`;
    diagnostics.error('unsupported-model', message, model.at, 'levels are whole numbers from 1 up');
    return undefined;
  }
  const stated: Record<string, number> = {};
  const ignored = model.version === undefined ? [] : ['version'];
  for (const [written, value] of Object.entries(model.parameters)) {
    const name = Object.hasOwn(ALIASES, written) ? ALIASES[written] : written;
    if (modelled.includes(name)) stated[name] = value;
    else if (value !== 0 && !WITHOUT_EFFECT.includes(name)) ignored.push(written);
  }
  if (ignored.length > 0) {
    const message = `model "${model.name}" states ${ignored.join(', ')}, which level ${model.level} does not use`;
    diagnostics.warn('ignored-parameter', message, model.at, 'check the level and the spelling');
  }
  const faults = findFaults(stated, model.level);
  for (const fault of faults) diagnostics.error('bad-model-parameter', `in model "${model.name}", ${fault}`, model.at);
  return faults.length > 0 ? undefined : derive(model, stated, nominalCelsius);
}

function findFaults(stated: Parameters, level: number): string[] {
  return [
    ...POSITIVE.filter((name) => stated[name] <= 0).map((name) => `${name} must be above 0`),
    ...NOT_NEGATIVE.filter((name) => stated[name] < 0).map((name) => `${name} must not be negative`),
    ...(level > 1 && stated.tox === 0 ? ['tox must be above 0'] : []),
    ...(stated.fc >= 1 ? ['fc must be below 1'] : []),
    ...(stated.nsub && stated.nsub * 1e6 <= INTRINSIC_PER_CUBIC_METRE ? ['nsub must be above 1.45e10 per cm³'] : []),
  ];
}

function derive(model: MosModel, stated: Partial<Parameters>, nominalCelsius: number): Card {
  const level = model.level as Card['level'];
  const polarity = model.polarity === 'n' ? 1 : -1;
  const nominalKelvin = (stated.tnom ?? nominalCelsius) + ZERO_CELSIUS_KELVIN;
  const tox = stated.tox ?? (level === 1 ? 0 : 1e-7);
  const oxide = tox > 0 ? OXIDE_FARADS_PER_METRE / tox : 0;
  const kp = stated.kp ?? (oxide > 0 ? (stated.uo ?? 600) * 1e-4 * oxide : 2e-5);
  const card = { level, polarity, stated, nominalKelvin, oxideFaradsPerSquareMetre: oxide, kp };
  if (oxide === 0 || !stated.nsub) {
    return { ...card, depletionWidth: 0, phi: stated.phi ?? 0.6, gamma: stated.gamma ?? 0, vto: stated.vto ?? 0 };
  }

  const doping = stated.nsub * 1e6;
  const gap = bandGapVolts(nominalKelvin);
  const warming =
    (nominalKelvin / 300) ** 1.5 * Math.exp((gap * (1 / 300 - 1 / nominalKelvin)) / (2 * VOLTS_PER_KELVIN));
  const intrinsic = INTRINSIC_PER_CUBIC_METRE * (level === 3 ? warming : 1);
  const phi = stated.phi ?? Math.max(0.1, 2 * VOLTS_PER_KELVIN * nominalKelvin * Math.log(doping / intrinsic));
  const gamma = stated.gamma ?? Math.sqrt(2 * SILICON_FARADS_PER_METRE * ELECTRON_COULOMBS * doping) / oxide;
  const gateType = stated.tpg ?? 1;
  const gateWork = gateType === 0 ? 3.2 : 3.25 + 0.5 * gap * (1 - polarity * gateType);
  const bulkWork = 3.25 + 0.5 * (gap + polarity * phi);
  const flatBand = gateWork - bulkWork - ((stated.nss ?? 0) * 1e4 * ELECTRON_COULOMBS) / oxide;
  const vto = stated.vto ?? flatBand + polarity * (gamma * Math.sqrt(phi) + phi);
  const depletionWidth = Math.sqrt((2 * SILICON_FARADS_PER_METRE) / (ELECTRON_COULOMBS * doping));
  return { ...card, depletionWidth, phi, gamma, vto };
}
