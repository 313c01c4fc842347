/** A whole number of ticks in a double, exact to 2^53. Never use 32-bit operators on one. */
export type Ticks = number;

/** A point in simulated time. Deltas order the rounds of flip-flop updates within one tick. */
export interface Instant {
  tick: Ticks;
  delta: number;
}

/** The `until` of a run that a test bench ends. */
export const OPEN_END: Ticks = 2 ** 53 - 2;

/** As a delay: no ticks, yet at least one delta. */
export const ONE_DELTA = 0.5;

/** A design that needs more deltas than this within one tick is oscillating. */
export const MAX_DELTAS = 10_000;

export function isBefore(tick: Ticks, delta: number, limit: Readonly<Instant>): boolean {
  return tick < limit.tick || (tick === limit.tick && delta < limit.delta);
}

export function setInstant(instant: Instant, tick: Ticks, delta: number): Instant {
  instant.tick = tick;
  instant.delta = delta;
  return instant;
}

/** Moves `instant` back to the given one, if that is earlier. */
export function lowerTo(instant: Instant, tick: Ticks, delta: number): void {
  if (isBefore(tick, delta, instant)) setInstant(instant, tick, delta);
}

export function precedes(one: Readonly<Instant>, other: Readonly<Instant>): boolean {
  return isBefore(one.tick, one.delta, other);
}
