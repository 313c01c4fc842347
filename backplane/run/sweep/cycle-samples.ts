import type { Change } from '../run';

interface Track {
  /** The latest value, and the cycle in which it came. */
  value: string;
  cycle: number;
  /** The value at the end of the cycle before. */
  sampled: string;
  digest: number;
}

export type Digests = ReadonlyMap<string, number>;

const FNV_PRIME = 0x01000193;

/** A digest, for each logic probe, of the values that it has just before each rise of a clock. */
export class CycleSamples {
  private readonly tracks = new Map<string, Track>();

  /** `cycleAt` counts the rises up to a time. Cycles from `cycleCount` on are not ended by a rise. */
  constructor(
    private readonly cycleAt: (timePs: number) => number,
    private readonly cycleCount: number,
  ) {}

  add(changes: readonly Change[]): void {
    for (const { signal, timePs, value } of changes) {
      const cycle = this.cycleAt(timePs);
      if (typeof value === 'number' || cycle >= this.cycleCount) continue;
      let track = this.tracks.get(signal);
      if (!track) this.tracks.set(signal, (track = { value: 'x', cycle, sampled: 'x', digest: 0 }));
      if (cycle !== track.cycle) sample(track);
      track.value = value;
      track.cycle = cycle;
    }
  }

  /** By probe. For a run that is over. */
  digests(): Digests {
    for (const track of this.tracks.values()) sample(track);
    return new Map(Array.from(this.tracks, ([signal, { digest }]) => [signal, digest]));
  }
}

/** A probe whose values differ in two runs. */
export function firstDifference(one: Digests, other: Digests): string | undefined {
  return [...one.keys(), ...other.keys()].find((signal) => (one.get(signal) ?? 0) !== (other.get(signal) ?? 0));
}

function sample(track: Track): void {
  if (track.value === track.sampled) return;
  track.sampled = track.value;
  track.digest = Math.imul(Math.imul(track.digest ^ track.cycle, FNV_PRIME) ^ track.value.charCodeAt(0), FNV_PRIME);
}
