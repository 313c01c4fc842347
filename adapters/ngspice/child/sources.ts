import type { ChangeQueue, Ticks } from '../../../backplane/contract';
import type { Run } from '../protocol';

/** The most that an input may move in one step, as a share of its swing. A ramp's end is not known in advance. */
const MOST_TRAVEL = 0.2;

/** The voltages of the inputs. Each follows a line; a jump is spread over one tick, since ngspice cannot take one. */
export class Sources {
  /** The most by which the last `take` moved a voltage, and a slope. */
  jumpVolts = 0;
  bendSlope = 0;
  longestStepTicks = Infinity;

  private readonly ticks: Float64Array;
  private readonly volts: Float64Array;
  private readonly slopes: Float64Array;
  private readonly stagedVolts: Float64Array;
  private readonly stagedSlopes: Float64Array;
  private readonly isStaged: Uint8Array;
  /** What remains of each jump at `jumpStart`. Nothing does at `jumpEnd`. */
  private readonly lags: Float64Array;
  private jumpStart = 0;
  private jumpEnd = 0;

  constructor(
    inputs: Run['inputs'],
    private readonly swingVolts: number,
  ) {
    [this.ticks, this.stagedVolts, this.stagedSlopes, this.lags] = [0, 1, 2, 3].map(
      () => new Float64Array(inputs.length),
    );
    this.volts = Float64Array.from(inputs, ({ volts }) => volts);
    this.slopes = Float64Array.from(inputs, ({ slope }) => slope);
    this.isStaged = new Uint8Array(inputs.length);
    this.limitStep(0);
  }

  voltsAt(source: number, time: number): number {
    const volts = this.lineAt(source, time);
    if (time >= this.jumpEnd) return volts;
    return volts + (this.lags[source] * (this.jumpEnd - time)) / (this.jumpEnd - this.jumpStart);
  }

  /** Removes the changes of the queue's first tick, and returns whether they alter any line. */
  stage(changes: ChangeQueue): boolean {
    const { stagedVolts, stagedSlopes, isStaged } = this;
    const { tick } = changes;
    for (; changes.tick === tick; changes.shift()) {
      const { signal, value, slope } = changes;
      stagedVolts[signal] = value;
      stagedSlopes[signal] = slope;
      isStaged[signal] = Number(slope !== this.slopes[signal] || value !== this.lineAt(signal, tick));
    }
    return isStaged.includes(1);
  }

  /** Puts the lines that were staged for `tick` in force from `time`, which is less than a tick later. */
  take(tick: Ticks, time: number): void {
    const { ticks, volts, slopes, lags, isStaged } = this;
    this.jumpVolts = this.bendSlope = 0;
    for (let source = 0; source < ticks.length; source++) {
      lags[source] = 0;
      if (!isStaged[source]) continue;
      const before = this.lineAt(source, time);
      this.bendSlope = Math.max(this.bendSlope, Math.abs(this.stagedSlopes[source] - slopes[source]));
      ticks[source] = tick;
      volts[source] = this.stagedVolts[source];
      slopes[source] = this.stagedSlopes[source];
      lags[source] = before - this.lineAt(source, time);
      this.jumpVolts = Math.max(this.jumpVolts, Math.abs(lags[source]));
    }
    isStaged.fill(0);
    this.jumpStart = time;
    this.jumpEnd = tick + 1;
    this.limitStep(time);
  }

  limitStep(time: number): void {
    let longest = Infinity;
    for (let source = 0; source < this.slopes.length; source++) {
      const swing = Math.max(this.swingVolts, Math.abs(this.lineAt(source, time)));
      longest = Math.min(longest, (MOST_TRAVEL * swing) / Math.abs(this.slopes[source]));
    }
    this.longestStepTicks = Math.max(1, longest);
  }

  private lineAt(source: number, time: number): number {
    return this.volts[source] + this.slopes[source] * (time - this.ticks[source]);
  }
}
