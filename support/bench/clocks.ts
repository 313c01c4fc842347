import type { ForeseenClock } from '../../backplane/contract';

const LEAST_EDGES = 6;

/** The shortest period and phase among some ticks at which a net changed, if they are enough to tell. */
export function clockOf(ticks: readonly number[]): ForeseenClock | undefined {
  const edges = [...new Set(ticks)].filter((tick) => tick > 0);
  if (edges.length < LEAST_EDGES) return undefined;
  const least = (span: number): number => Math.min(...edges.slice(span).map((tick, place) => tick - edges[place]));
  return { period: least(2), high: least(1) };
}
