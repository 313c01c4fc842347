import { basename } from 'node:path';
import type { Location } from '../../base/diagnostic';
import { formatTime, toPicoseconds } from '../../base/units';
import type { LeastSlack, PinEdge, Ticks, TimingViolation } from '../contract';

export type ViolationKind =
  'hold' | 'propagation' | 'setup' | 'width' | 'recovery' | 'removal' | 'mismatch' | 'expectation';

export interface PinEvent {
  readonly pin: string;
  readonly edge: 'rose' | 'fell' | 'changed';
  readonly timePs: number;
}

/** One change on the way to a checked pin. */
export interface PathStep {
  readonly pin: string;
  /** The net that the pin drives, if that has another name. */
  readonly net?: string;
  readonly timePs: number;
  readonly to: '0' | '1' | 'x' | 'z';
  /** Since the step before, or since the launching clock. */
  readonly delayPs: number;
  /** It never came, since later changes masked it or the run ended. Its time is worked out from the cells' delays. */
  readonly isForeseen?: true;
}

/** An edge of a clock: at its source, and at a register's pin. */
export interface ClockArrival {
  readonly source: string;
  readonly sourcePs: number;
  readonly timePs: number;
}

/** `marginal` data came on the right side of the edge, but too close to it. */
export type Effect = 'wrong-value' | 'stale-value' | 'glitch' | 'marginal';

export interface Violation {
  readonly kind: ViolationKind;
  /** Starts with the block's name. */
  readonly instance: string;
  /** The clock edge concerned. */
  readonly timePs: number;
  /** Absent where no limit is known. */
  readonly slackPs?: number;
  readonly limitPs?: number;
  readonly clock?: PinEvent;
  readonly data?: PinEvent;
  /** The `file:line` that states the limit. */
  readonly source?: string;
  /** What happened, in one line. */
  readonly message: string;
  /** What SDC files add to the limit. */
  readonly marginPs?: number;
  /** What the register took, where the launching edge of the data is known. */
  readonly effect?: Effect;
  readonly launch?: ClockArrival & { readonly register: string };
  readonly capture?: ClockArrival;
  /** From the launching register, or else from an input, to the checked pin. */
  readonly path?: readonly PathStep[];
}

/** All the checks of one kind at one instance. */
export interface CheckName {
  readonly kind: ViolationKind;
  readonly instance: string;
}

/** The least slack that one check saw. */
export interface SlackEntry extends CheckName {
  readonly timePs: number;
  readonly slackPs: number;
}

/** The same in any run of a design, whether or not the violation has its path. */
export const keyOfViolation = ({ kind, instance, timePs, data }: Violation): string =>
  `${kind} ${instance} ${timePs} ${data?.pin} ${data?.timePs}`;

/** From the first to the last event that plays a part in it. */
export function extentOf({ timePs, limitPs = 0, data, launch, capture, path }: Violation): [number, number] {
  const reach = Math.abs(limitPs);
  const events = [data?.timePs, launch?.sourcePs, capture?.sourcePs, path?.[0]?.timePs];
  const times = [timePs - reach, timePs + reach, ...events.filter((time) => time !== undefined)];
  return [Math.min(...times), Math.max(...times)];
}

export function toPinEvent({ pin, edge, tick }: PinEdge, femtosecondsPerTick: number): PinEvent {
  return { pin, edge, timePs: toPicoseconds(tick, femtosecondsPerTick) };
}

/** Such as "clk rose at 15 ns". */
export function describeEdge({ pin, edge, tick }: PinEdge, femtosecondsPerTick: number): string {
  return `${pin} ${edge} at ${formatTime(tick, femtosecondsPerTick)}`;
}

/** Such as "d fell 60 ps later". */
export function describeOffset(data: PinEdge, clock: PinEdge, femtosecondsPerTick: number): string {
  const apart = formatTime(Math.abs(data.tick - clock.tick), femtosecondsPerTick);
  const when =
    data.tick === clock.tick ? 'at the same time' : `${apart} ${data.tick > clock.tick ? 'later' : 'earlier'}`;
  return `${data.pin} ${data.edge} ${when}`;
}

export function toSlackEntry(block: string, least: LeastSlack, femtosecondsPerTick: number): SlackEntry {
  return {
    kind: least.kind,
    instance: least.instance === '' ? block : `${block}.${least.instance}`,
    timePs: toPicoseconds(least.tick, femtosecondsPerTick),
    slackPs: toPicoseconds(least.slack, femtosecondsPerTick),
  };
}

export function toViolation(block: string, broken: TimingViolation, femtosecondsPerTick: number): Violation {
  const { clock, data, limit, at } = broken;
  const needs = `needs ${formatTime(limit, femtosecondsPerTick)}${at ? ` (${basename(at.file)}:${at.line})` : ''}`;
  // A run may have millions, and spreading an object takes several times as long as the rest.
  const { kind, instance, timePs, slackPs } = toSlackEntry(block, broken, femtosecondsPerTick);
  return {
    kind,
    instance,
    timePs,
    slackPs,
    limitPs: toPicoseconds(limit, femtosecondsPerTick),
    clock: toPinEvent(clock, femtosecondsPerTick),
    data: toPinEvent(data, femtosecondsPerTick),
    source: at && `${at.file}:${at.line}`,
    message: `${describeEdge(clock, femtosecondsPerTick)}; ${describeOffset(data, clock, femtosecondsPerTick)}, ${needs}`,
  };
}

export function toExpectation(
  block: string,
  { tick, message, at }: { tick: Ticks; message: string; at?: Location },
  femtosecondsPerTick: number,
): Violation {
  return {
    kind: 'expectation',
    instance: block,
    timePs: toPicoseconds(tick, femtosecondsPerTick),
    source: at && `${at.file}:${at.line}`,
    message: `at ${formatTime(tick, femtosecondsPerTick)}, ${message}${at ? ` (${basename(at.file)}:${at.line})` : ''}`,
  };
}
