import { formatTime } from '../../base/units';
import { formatBitName } from '../../netlist/names';
import { Logic, type Ticks } from '../contract';
import type { ActivityPlan } from '../plan/types';
import type { Activity } from './activity';
import { SAIF_START } from './output-paths';
import { buildScopes, type Scope, TOP_SCOPE } from './vcd-writer-header';

const KEYWORD =
  /^(T[01XZBCG]|I[GK]|NET|PORT|INSTANCE|SAIFILE|(SAIF)?VERSION|DIRECTION|DESIGN|DATE|VENDOR|PROGRAM_NAME|DIVIDER|TIMESCALE|DURATION)$/;

/** A backward SAIF 2.0 file, in pieces, with the scopes of the dump. It has no date, so that equal runs give equal bytes. */
export function* formatSaif(
  { names, netOfName }: ActivityPlan,
  activity: Activity,
  endTick: Ticks,
  femtosecondsPerTick: number,
): Generator<string> {
  const countsOfNet: string[] = [];
  const countsOf = (net: number): string => {
    const { durations, toggles } = activity.of(net, endTick);
    const [low, high, unknown, floating] = [Logic.Zero, Logic.One, Logic.X, Logic.Z].map((level) => durations[level]);
    return `(T0 ${low}) (T1 ${high}) (TX ${unknown}) (TZ ${floating}) (TC ${toggles})`;
  };
  function* instance(name: string, { signals, inner }: Scope, indent: string): Generator<string> {
    yield `${indent}(INSTANCE ${identifier(name)}\n`;
    if (signals.length > 0) yield `${indent} (NET\n`;
    for (const signal of signals) {
      const net = netOfName[signal];
      yield `${indent}  (${identifier(formatBitName(names[signal]))} ${(countsOfNet[net] ??= countsOf(net))})\n`;
    }
    if (signals.length > 0) yield `${indent} )\n`;
    for (const [innerName, scope] of inner) yield* instance(innerName, scope, `${indent} `);
    yield `${indent})\n`;
  }
  yield `${SAIF_START}(DIVIDER / )\n(TIMESCALE ${formatTime(1, femtosecondsPerTick)})\n`;
  yield `(DURATION ${activity.durationUpTo(endTick)})\n`;
  yield* instance(TOP_SCOPE, buildScopes(names), '');
  yield ')\n';
}

/** OpenSTA finds an instance only if its `$` and `.` are left bare, and takes a net such as `TX` for a keyword. */
function identifier(name: string): string {
  return KEYWORD.test(name) ? `${name[0]}\\${name.slice(1)}` : name.replace(/[^\w$.]/gu, '\\$&');
}
