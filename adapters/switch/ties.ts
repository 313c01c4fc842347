import { Logic } from '../../backplane/contract';
import { UnionFind } from '../../base/union-find';
import { Role, type SwitchKind } from './network';

export interface Switch {
  readonly kind: SwitchKind;
  /** -1 for one that is always on. */
  readonly gate: number;
  readonly source: number;
  readonly drain: number;
}

/**
 * A tie cell has no input. It starts from leakage: a node that only one supply can reach drifts to it, through a
 * transistor whose gate is on its own drain or on such a node of the other supply. Returns the switches that end up on.
 */
export function findTiedSwitches(switches: readonly Switch[], roles: Uint8Array, values: Uint8Array): Set<Switch> {
  const isStorage = (node: number): boolean => roles[node] === Role.Storage;
  const sets = new UnionFind(roles.length);
  for (const { source, drain } of switches) if (isStorage(source) && isStorage(drain)) sets.join(source, drain);
  const groupOf = ({ source, drain }: Switch): number => sets.find(isStorage(source) ? source : drain);
  // For each group, a bit for each value that it can be connected to. An input has x.
  const reachable = new Uint8Array(roles.length);
  for (const each of switches) {
    for (const end of [each.source, each.drain]) if (!isStorage(end)) reachable[groupOf(each)] |= 1 << values[end];
  }
  const levelOf = (group: number): Logic =>
    reachable[group] === 1 << Logic.Zero ? Logic.Zero : reachable[group] === 1 << Logic.One ? Logic.One : Logic.X;
  const endsOn = (each: Switch): boolean => {
    const { kind, gate, source, drain } = each;
    if (gate < 0) return true;
    const level = isStorage(gate) ? levelOf(sets.find(gate)) : Logic.X;
    return level !== Logic.X && (gate === source || gate === drain ? level === kind.offAt : level !== kind.offAt);
  };

  let tied = switches.filter((each) => levelOf(groupOf(each)) !== Logic.X && endsOn(each));
  // A gate counts only while the switches that remain join it to its supply.
  for (let before = Infinity; tied.length > 0 && tied.length < before;) {
    before = tied.length;
    const joined = new UnionFind(roles.length + 1);
    const placeOf = (node: number): number => (isStorage(node) ? node : roles.length);
    for (const { source, drain } of tied) joined.join(placeOf(source), placeOf(drain));
    tied = tied.filter(({ gate }) => gate < 0 || joined.find(gate) === joined.find(roles.length));
  }
  return new Set(tied);
}
