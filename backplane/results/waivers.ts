import { matchesGlob } from '../../base/glob';
import type { Waiver } from '../config/types';
import type { Violation } from '../plan/violation';

/** The waivers that cover a violation. One for an instance also covers all that lies within it. */
export function waiversOf(waivers: readonly Waiver[], { instance, kind, timePs }: Violation): Waiver[] {
  return waivers.filter(
    ({ instance: glob = '*', kinds, fromPs = 0, untilPs = Infinity }) =>
      timePs >= fromPs &&
      timePs <= untilPs &&
      (kinds?.includes(kind) ?? true) &&
      (matchesGlob(glob, instance) || matchesGlob(`${glob}.*`, instance)),
  );
}
