import { Logic, type Ticks } from '../../contract';

const KEPT = 64;

/** The last levels of one node. */
export class Levels {
  private readonly ticks = new Float64Array(KEPT).fill(-Infinity);
  private readonly deltas = new Int32Array(KEPT);
  private readonly levels = new Uint8Array(KEPT).fill(Logic.X);
  private last = 0;

  add(tick: Ticks, delta: number, level: Logic): void {
    this.last = (this.last + 1) % KEPT;
    this.ticks[this.last] = tick;
    this.deltas[this.last] = delta;
    this.levels[this.last] = level;
  }

  /** As settled in an instant. Further back than is kept, it is x. */
  at({ tick, delta }: { readonly tick: Ticks; readonly delta: number }): Logic {
    for (let back = 0; back < KEPT; back++) {
      const at = (this.last - back + KEPT) % KEPT;
      if (this.ticks[at] < tick || (this.ticks[at] === tick && this.deltas[at] <= delta)) return this.levels[at];
    }
    return Logic.X;
  }
}
