import type { Ticks } from '../../../backplane/contract';
import { enlarged } from '../run/wheel';

/** A run of neighbouring sources that changed in one instant. */
export interface Change {
  readonly tick: Ticks;
  readonly delta: number;
  readonly firstSource: number;
  readonly words: Int32Array;
}

const enum Field {
  Tick,
  Delta,
  FirstSource,
  WordCount,
  Count,
}

/** What the sources have done since the hidden gates were last certain to be at rest. */
export class History {
  /** By this tick the gates will be at rest, if no source changes again. */
  restTick: Ticks = 0;
  /** The number of words that are kept. */
  size = 0;

  /** The values that were overwritten; `fields` describes each change. */
  private overwritten = new Int32Array(64);
  private readonly fields: number[] = [];
  private fieldCount = 0;

  constructor(private readonly words: Int32Array) {}

  /** Comes just before the words are changed. Instants come in order. */
  note(tick: Ticks, delta: number, firstSource: number, count: number, settlingTicks: Ticks): void {
    const { fields, words } = this;
    if (tick >= this.restTick) this.size = this.fieldCount = 0;
    this.restTick = Math.max(this.restTick, tick + settlingTicks);
    if (tick === this.restTick) return;
    if (this.size + count > this.overwritten.length) {
      this.overwritten = enlarged(this.overwritten, 2 * (this.size + count));
    }
    if (count === 1) this.overwritten[this.size] = words[firstSource];
    else this.overwritten.set(words.subarray(firstSource, firstSource + count), this.size);
    this.size += count;
    fields[this.fieldCount++] = tick;
    fields[this.fieldCount++] = delta;
    fields[this.fieldCount++] = firstSource;
    fields[this.fieldCount++] = count;
  }

  /** Takes the words back to when the gates were at rest, and gives the changes from there to `now`. Ends the history. */
  rewind(now: Ticks): Change[] {
    const { fields, words } = this;
    const changes: Change[] = [];
    for (let at = this.fieldCount - Field.Count; at >= 0 && now < this.restTick; at -= Field.Count) {
      const [firstSource, count] = [fields[at + Field.FirstSource], fields[at + Field.WordCount]];
      const [tick, delta] = [fields[at + Field.Tick], fields[at + Field.Delta]];
      changes.push({ tick, delta, firstSource, words: words.slice(firstSource, firstSource + count) });
      words.set(this.overwritten.subarray(this.size - count, this.size), firstSource);
      this.size -= count;
    }
    return changes.reverse();
  }
}
