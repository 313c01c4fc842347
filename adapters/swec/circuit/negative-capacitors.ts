import type { Diagnostics } from '../../../base/diagnostic';
import { RepeatedWarnings } from '../../../base/repeated-warnings';
import { type Capacitor, pathOf } from '../../../netlist/spice/circuit';
import { typicalFarads } from './coupling';
import { type Branch, type Design, GROUND, type Passive } from './design';
import { NONE, type Wiring } from './wiring';

/** Below this share of its node's capacitance, a capacitor changes no delay by more than a step's own error does. */
const NEGLIGIBLE_SHARE = 0.01;

/**
 * Extractors leave small negative capacitors, where they correct what they counted in a cell. Each is taken off the
 * capacitors beside it. What remains is left out, since it would make the equations unstable.
 */
export function absorbNegatives(
  design: Design,
  { leader, isConstant }: Wiring,
  negatives: readonly Capacitor[],
  diagnostics: Diagnostics,
): Passive[] {
  const keyOf = ({ positive, negative }: Branch): string =>
    [positive, negative]
      .map((node) => (isConstant[node] ? GROUND : node))
      .sort()
      .join();
  const owed = new Map<string, number>();
  for (const each of negatives) owed.set(keyOf(each), (owed.get(keyOf(each)) ?? 0) - each.farads);
  const passives = design.passives.flatMap((passive) => {
    const taken = Math.min(passive.farads, owed.get(keyOf(passive)) ?? 0);
    if (taken === 0) return passive;
    owed.set(keyOf(passive), owed.get(keyOf(passive))! - taken);
    return taken < passive.farads ? { ...passive, farads: passive.farads - taken } : [];
  });

  const nodeFarads = typicalFarads({ ...design, passives }, leader);
  const warnings = new RepeatedWarnings();
  for (const capacitor of negatives) {
    const ends = [leader[capacitor.positive], leader[capacitor.negative]];
    const loads = ends.filter((end) => end !== NONE && ends[0] !== ends[1]).map((end) => nodeFarads[end]);
    const left = owed.get(keyOf(capacitor))!;
    owed.set(keyOf(capacitor), 0);
    if (left <= Math.max(1e-18, NEGLIGIBLE_SHARE * Math.min(...loads))) continue;
    if (left < Math.max(1e-15, Math.min(...loads))) {
      const message = 'this negative capacitor outweighs those beside it, and the rest of it is left out';
      warnings.warn('negative-capacitor', message, capacitor.at, 'check the extraction, or use the ngspice adapter');
    } else {
      const message = `"${pathOf(capacitor)}" is a negative capacitor that outweighs the load of its node, which swec cannot model`;
      diagnostics.error('unsupported-device', message, capacitor.at);
    }
  }
  warnings.report(diagnostics);
  return passives;
}
