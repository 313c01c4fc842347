import { inputError } from '../../base/diagnostic';
import type { Card } from './cards';
import type { Diode, JunctionModel, Parameters, TwoTerminal } from './circuit';
import type { Settings } from './settings';

export type DiodeValues = { readonly kind: 'diode' } & Omit<Diode, keyof TwoTerminal>;

const ALIASES = new Map(
  Object.entries({
    js: 'is',
    isw: 'jsw',
    tref: 'tnom',
    cj0: 'cjo',
    cj: 'cjo',
    pb: 'vj',
    mj: 'm',
    cjp: 'cjsw',
    vjsw: 'php',
    ik: 'ikf',
    vb: 'bv',
    vrb: 'bv',
    var: 'bv',
    ctc: 'cta',
    tvj: 'tpb',
  }),
);
/** With the starting hint `ic`. */
const ON_A_LINE = /^(area|pj|perim|w|l|m|temp|dtemp|ic)$/;

/** The parameters of a diode's model, under one spelling each. */
export function diodeParameters(written: Parameters): Parameters {
  return Object.fromEntries(Object.entries(written).map(([name, value]) => [ALIASES.get(name) ?? name, value]));
}

/** Returns a description of one that states something unknown. */
export function sizeDiode(
  card: Card,
  stated: Parameters,
  model: JunctionModel,
  settings: Settings,
): DiodeValues | string {
  const unknown = Object.keys(stated).find((name) => !ON_A_LINE.test(name));
  if (unknown !== undefined) return `a diode with "${unknown}"`;
  const { parameters } = model;
  // Only level 3 has a geometry. At level 1, the area is a plain factor.
  const isGeometric = parameters.level === 3;
  const scale = isGeometric ? (settings.options.scale ?? 1) : 1;
  const { m = 1, w, l } = stated;
  const isDrawn = 'w' in stated && 'l' in stated;
  if (isDrawn && !isGeometric) return 'a diode with "w" and "l", whose model is not of level 3';
  const area = isDrawn ? w * l : (stated.area ?? parameters.area ?? 1);
  const perimeter = isDrawn ? 2 * (w + l) : (stated.pj ?? stated.perim ?? parameters.pj ?? 0);
  if (!(area > 0 && perimeter >= 0 && m > 0))
    throw inputError('bad-value', 'the size and "m" of a diode must be above 0', card.locate());
  return {
    kind: 'diode',
    model,
    area: area * m * scale * scale,
    perimeter: perimeter * m * scale,
    multiplier: m,
    celsius: stated.temp ?? settings.temperatureCelsius + (stated.dtemp ?? 0),
  };
}

/** Its capacitance with no voltage across it. */
export function unbiasedFarads({ model: { parameters }, area, perimeter }: Diode): number {
  return (parameters.cjo ?? 0) * area + (parameters.cjsw ?? 0) * perimeter;
}
