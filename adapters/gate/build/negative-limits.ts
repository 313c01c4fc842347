import type { Ticks } from '../../../backplane/contract';
import { type Delay, delayOf, Edge, type Net, type TimingCheck } from '../../../netlist/gates';

export const isBeforeClock = ({ kind }: TimingCheck): boolean => kind === 'setup' || kind === 'recovery';
export const isAfterClock = ({ kind }: TimingCheck): boolean => kind === 'hold' || kind === 'removal';

/**
 * A negative limit puts the window in which data must be steady wholly before or after the clock edge. Returns how
 * much later each pin must reach the cell's logic, for the logic to sample within that window.
 */
export function delaysForNegativeLimits(checks: readonly TimingCheck[]): Map<Net, Delay> {
  const clockDelays = new Map<Net, Ticks>();
  for (const check of checks) {
    const { net } = check.clock;
    if (isBeforeClock(check) && check.limit < 0)
      clockDelays.set(net, Math.max(clockDelays.get(net) ?? 0, -check.limit));
  }

  const delays = new Map<Net, Delay>();
  for (const [net, delay] of clockDelays) delays.set(net, delayOf(delay));
  const held = new Map<Net, Edge>();
  for (const { data } of checks.filter(isAfterClock))
    if (data) held.set(data.net, (held.get(data.net) ?? 0) | data.edge);
  for (const check of checks) {
    const { clock, data, limit } = check;
    const clockDelay = clockDelays.get(clock.net) ?? 0;
    if (!data || (clockDelay === 0 && limit >= 0)) continue;
    // Data that just meets its hold limit must arrive after the clock, not with it. Edges without one keep their place.
    const needed = isAfterClock(check) ? clockDelay - limit + 1 : clockDelay + Math.min(limit, 0);
    const edge = isAfterClock(check) ? data.edge : data.edge & ~(held.get(data.net) ?? 0);
    if (needed <= 0 || edge === 0) continue;
    const { rise, fall } = delays.get(data.net) ?? delayOf(0);
    const [rises, falls] = [edge & Edge.Rising, edge & Edge.Falling];
    delays.set(data.net, delayOf(rises ? Math.max(rise, needed) : rise, falls ? Math.max(fall, needed) : fall));
  }
  return delays;
}
