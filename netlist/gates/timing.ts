import type { Location } from '../../base/diagnostic';
import type { Edge, Net, Scope } from './elements';

/** One bit that a path or a check names. */
export interface Terminal {
  /** As the cell calls it, unescaped: `CLK`, or `D[3]`. */
  readonly name: string;
  /** The net inside the cell. */
  readonly net: Net;
}

export interface Condition {
  /** Zero-delay logic computes it. It holds unless this net is 0, so also when it is unknown. */
  readonly net: Net;
  /** The expression as written, by which an SDF `COND` finds it. */
  readonly text: string;
}

/** Delays in ticks: 1 (all), 2 (rise, fall), 3 (and turn-off), 6 or 12, in the order of TRANSITIONS. */
export type TransitionDelays = readonly number[];

export const TRANSITIONS = ['01', '10', '0z', 'z1', '1z', 'z0', '0x', 'x1', '1x', 'x0', 'xz', 'zx'] as const;

/** All twelve delays, by the rules of IEEE 1364. */
export function expandTransitions(delays: TransitionDelays): number[] {
  if (delays.length === 12) return [...delays];
  const [rise, fall = rise, turnOff] = delays;
  const six = delays.length === 6 ? delays : [rise, fall, turnOff ?? rise, rise, turnOff ?? fall, fall];
  const [t01, t10, t0z, tz1, t1z, tz0] = six;
  const { min, max } = Math;
  return [...six, min(t01, t0z), max(t01, tz1), min(t10, t1z), max(t10, tz0), max(t1z, t0z), min(tz1, tz0)];
}

/** A module path from one bit to one bit. An annotator may replace its `delays`. */
export interface ModulePath {
  readonly scope: Scope;
  readonly from: Terminal;
  /** The inner net of an output or inout pin of `scope`. */
  readonly to: Terminal;
  /** Of `from`. Edge.Any for a path that states none. */
  readonly edge: Edge;
  readonly condition?: Condition;
  /** Applies only when no conditional path between the same terminals does. */
  readonly ifNone?: boolean;
  delays: TransitionDelays;
}

export interface CheckEvent extends Terminal {
  readonly edge: Edge;
  readonly condition?: Condition;
}

/**
 * One limit: `$setuphold` and `$recrem` are two checks each. An annotator may replace its `limit` and `at`.
 *
 * Whatever the order of a task's arguments, `clock` is the clock. `data` must come at least `limit` before it for
 * setup and recovery, and at least `limit` after it for hold and removal. Width and period have no `data`: they run
 * from the `clock` edge to the next opposite edge, and to the next like edge.
 */
export interface TimingCheck {
  readonly scope: Scope;
  readonly kind: 'setup' | 'hold' | 'recovery' | 'removal' | 'width' | 'period';
  readonly clock: CheckEvent;
  readonly data?: CheckEvent;
  /** In ticks. May be negative, except for width and period. */
  limit: number;
  /** For width: pulses no longer than this are let pass. */
  readonly threshold?: number;
  /** A NetType.Variable that nothing else drives. */
  readonly notifier?: Net;
  /** It stands for a check without conditions: those that it has were made by an annotator. */
  readonly isGeneral?: boolean;
  at?: Location;
}

export interface Timing {
  readonly paths: ModulePath[];
  readonly checks: TimingCheck[];
}

/** A delayed net of `$setuphold` or `$recrem`. The simulator drives it, as late as negative limits require. */
export interface DelayedSignal {
  readonly scope: Scope;
  readonly source: Net;
  readonly delayed: Net;
}
