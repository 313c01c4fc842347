import type { TransitionDelays } from './timing';

/** What an instance keeps for each path. */
export const enum PathValue {
  Rise,
  Fall,
  Count,
}

/** What an instance keeps for each check: its limit, and where that was stated. */
export const enum CheckValue {
  Limit,
  File,
  Line,
  Column,
  Count,
}

/** Sums of a few such times still fit in 30 bits. */
const LONGEST_TICKS = 2 ** 27;

/** Why a cell that cannot hold its delays or limits is opened. */
export const UNFIT_TIMES = 'a path has more than a rise and a fall delay, or a time is very long';

export const fitsCell = (ticks: number): boolean => Math.abs(ticks) <= LONGEST_TICKS;

export function delaysFitCell(delays: TransitionDelays): boolean {
  return delays.length <= PathValue.Count && fitsCell(delays[0]) && fitsCell(delays[delays.length - 1]);
}
