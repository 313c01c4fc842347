import type { Ticks } from '../../contract';

const SHORTEST_PERIOD: Ticks = 2;

/** What a descent knows of one period. */
export interface Point {
  readonly period: Ticks;
  /** Whether its run had the property whose end is sought. */
  readonly passes: boolean;
  /** How much shorter the period can surely be, if that is known. */
  readonly reach?: Ticks;
}

export const roundUp = (period: number, step: Ticks): Ticks => Math.ceil(period / step) * step;

/** Goes down from the first point that passes, to the first below it that does not. Without `next`, it is there. */
export function survey<Known extends Point>(
  points: readonly Known[],
  step: Ticks,
): { shortest: Known; beyond?: Known; next?: Ticks } {
  const start = points.find(({ passes }) => passes)!;
  const below = points.filter(({ period }) => period <= start.period).sort((one, other) => other.period - one.period);
  const beyond = below.find(({ passes }) => !passes);
  const floor = beyond?.period ?? roundUp(SHORTEST_PERIOD, step) - step;
  const shortest = below.findLast(({ period }) => period > floor)!;
  if (shortest.period - floor <= step) return { shortest, beyond };
  const safe = shortest.period - (shortest.reach ?? Infinity);
  const aim = safe > floor ? safe : (shortest.period + floor) / 2;
  return { shortest, beyond, next: Math.min(shortest.period - step, roundUp(aim, step)) };
}

/** The next period of a descent, and then those that may follow it whichever way each run goes, the nearest first. */
export function* likelyPeriods(points: readonly Point[], step: Ticks): Generator<Ticks> {
  const futures = [points];
  for (const future of futures) {
    const { shortest, next: period } = survey(future, step);
    if (period === undefined) continue;
    yield period;
    const reach = shortest.reach && Math.max(0, shortest.reach - (shortest.period - period));
    futures.push([...future, { period, passes: true, reach }], [...future, { period, passes: false }]);
  }
}
