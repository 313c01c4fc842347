import { toPicoseconds } from '../../../base/units';
import { Logic, type Ticks } from '../../contract';
import type { LevelChange } from '../../plan/notes';

/** Changes before the time that is asked for, to show what led up to it. */
const LEAD_IN = 4;

/** The last few changes of each of some logic signals. All start as x. */
export class ChangeRings {
  private readonly ticks: Float64Array;
  /** Each is its difference from x, so that untouched memory is right. */
  private readonly levels: Uint8Array;
  /** By signal: where its next change goes, in place of the oldest. */
  private readonly next: Uint8Array;

  /** `depth` is a power of two. */
  constructor(
    signalCount: number,
    private readonly depth: number,
    private readonly femtosecondsPerTick: number,
  ) {
    this.ticks = new Float64Array(signalCount * depth);
    this.levels = new Uint8Array(signalCount * depth);
    this.next = new Uint8Array(signalCount);
  }

  record(signal: number, tick: Ticks, level: Logic): void {
    const { depth } = this;
    const slot = this.next[signal];
    this.ticks[signal * depth + slot] = tick;
    this.levels[signal * depth + slot] = level ^ Logic.X;
    this.next[signal] = (slot + 1) & (depth - 1);
  }

  /** Forgets all that came before a change. */
  restart(signal: number, tick: Ticks, level: Logic): void {
    const { depth } = this;
    this.ticks.fill(tick, signal * depth, (signal + 1) * depth);
    this.levels.fill(level ^ Logic.X, signal * depth, (signal + 1) * depth);
  }

  /** The level at the end of each tick with a change, oldest first. */
  changesOf(signal: number, fromPs = 0): LevelChange[] {
    const { depth } = this;
    const changes: LevelChange[] = [];
    for (let age = 1, early = 0; age <= depth && early < LEAD_IN; age++) {
      const slot = signal * depth + ((this.next[signal] - age) & (depth - 1));
      const timePs = toPicoseconds(this.ticks[slot], this.femtosecondsPerTick);
      if (timePs === changes.at(-1)?.[0]) continue;
      changes.push([timePs, this.levels[slot] ^ Logic.X]);
      if (timePs < fromPs) early++;
    }
    return changes.reverse();
  }
}
