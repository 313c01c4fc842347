import { matchesGlob } from '../../base/glob';
import { type Instance, type Members, type SdcObject } from './design';
import { parseRegExp } from './tcl/values';

export interface PatternStyle {
  readonly divider: string;
  readonly isRegExp?: boolean;
  readonly ignoresCase?: boolean;
}

const BIT_RANGE = /^(.+)\[(\d+):(\d+)\]$/;

/** The members whose own name fits, or that of their bus. */
export function matchMembers<Member extends SdcObject>(
  members: Members<Member>,
  pattern: string,
  { isRegExp, ignoresCase }: PatternStyle,
): readonly Member[] {
  const those = (fits: (name: string) => boolean): Member[] =>
    members.all.filter(({ name, bus }) => fits(name) || (bus !== undefined && fits(bus)));
  if (isRegExp) {
    const expression = parseRegExp(`^(?:${pattern})$`, ignoresCase ? 'i' : '');
    return expression ? those((name) => expression.test(name)) : [];
  }
  // Writers differ in what they escape, and how often. Names here are unescaped, and brackets stand for themselves.
  const glob = pattern.replaceAll('\\', '');
  if (ignoresCase) return those((name) => matchesGlob(glob.toLowerCase(), name.toLowerCase()));
  if (/[*?]/.test(glob)) return those((name) => matchesGlob(glob, name));
  const [, bus, ...ends] = BIT_RANGE.exec(glob) ?? [];
  if (bus === undefined || members.named(glob).length > 0) return members.named(glob);
  const [low, high] = ends.map(Number).sort((one, other) => one - other);
  return members.named(bus).filter(({ name }) => {
    const index = parseInt(name.slice(bus.length + 1));
    return index >= low && index <= high;
  });
}

/**
 * Follows a path down from `start`. A wildcard stays within one level. Flattening leaves dividers inside names, so
 * each is tried both as a step down and as a letter.
 */
export function matchPath(
  start: Instance,
  pattern: string,
  style: PatternStyle,
  membersOf: (instance: Instance) => Members,
  needsStep = false,
): SdcObject[] {
  const found = needsStep ? [] : [...matchMembers(membersOf(start), pattern, style)];
  for (let at = pattern.indexOf(style.divider); at >= 0; at = pattern.indexOf(style.divider, at + 1)) {
    for (const child of matchMembers(start.children, pattern.slice(0, at), style)) {
      for (const object of matchPath(child, pattern.slice(at + 1), style, membersOf)) found.push(object);
    }
  }
  return found;
}
