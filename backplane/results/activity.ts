import { Logic, type Ticks } from '../contract';
import type { ActivityPlan } from '../plan/types';

/** The words of one net. The first four are the ticks that it has spent at each Logic. */
const enum Word {
  Toggles = 4,
  /** The tick of its last change, which is not yet counted. */
  Since,
  Level,
  /** Its level at the end of the tick before. */
  Before,
  Count,
}

export interface NetActivity {
  /** By Logic. */
  readonly durations: readonly Ticks[];
  /** Changes between 0 and 1. */
  readonly toggles: number;
}

/** Counts what nets do. As in a dump, only the value at the end of a tick counts. */
export class Activity {
  private readonly words: Float64Array;
  private readonly from: Ticks;
  private readonly until: Ticks;

  constructor({ nets, from, until }: ActivityPlan) {
    [this.from, this.until] = [from, until];
    this.words = new Float64Array(nets * Word.Count);
    for (let at = 0; at < this.words.length; at += Word.Count)
      this.words.fill(Logic.X, at + Word.Level, at + Word.Count);
  }

  /** Changes come in tick order. Those up to `from` only set the first value. */
  change(tick: Ticks, net: number, level: Logic): void {
    if (tick > this.until) return;
    const { words, from } = this;
    const at = net * Word.Count;
    const since = words[at + Word.Since];
    if (tick > since) {
      const held = words[at + Word.Level] | 0;
      if (since > from && held + words[at + Word.Before] === 1) words[at + Word.Toggles]++;
      if (tick > from) words[at + held] += tick - Math.max(since, from);
      words[at + Word.Before] = held;
      words[at + Word.Since] = tick;
    }
    words[at + Word.Level] = level;
  }

  durationUpTo(endTick: Ticks): Ticks {
    return Math.max(0, Math.min(endTick, this.until) - this.from);
  }

  /** A run that is cut short may have had changes in one tick after `endTick`, which are left out. */
  of(net: number, endTick: Ticks): NetActivity {
    const { words, from } = this;
    const at = net * Word.Count;
    const [toggles, since, level, before] = words.subarray(at + Word.Toggles, at + Word.Count);
    const durations = [...words.subarray(at, at + Word.Toggles)];
    const isKept = since <= endTick;
    durations[isKept ? level : before] += this.durationUpTo(endTick) - Math.max(0, since - from);
    return { durations, toggles: toggles + Number(isKept && since > from && level + before === 1) };
  }
}
