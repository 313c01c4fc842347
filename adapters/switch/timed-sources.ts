import { Logic, type Ticks } from '../../backplane/contract';
import type { PulseWaveform, PwlWaveform } from '../../netlist/spice/circuit';
import { SlotHeap } from './slot-heap';
import type { TimedSource } from './network';

/** The logic changes of a waveform. `marginOf` says how far a level lies above the threshold. */
export function timedSourceOf(
  node: number,
  waveform: PulseWaveform | PwlWaveform,
  marginOf: (level: number) => number,
  secondsPerTick: number,
): TimedSource {
  const { seconds, levels, repeatFromSeconds } = waveform.kind === 'pwl' ? waveform : pulseAsPoints(waveform);
  const points = seconds.map((time, point) => ({ time: time / secondsPerTick, margin: marginOf(levels[point]) }));
  const last = points.at(-1)!.time;
  const period = repeatFromSeconds === undefined ? Infinity : last - repeatFromSeconds / secondsPerTick;
  const firstRoundLength = points.length;
  if (repeatFromSeconds !== undefined) {
    // The second round may start with a jump that the first has not, so it is the one that repeats.
    points.push({ time: last, margin: marginOf(levelAt(seconds, levels, repeatFromSeconds)) });
    seconds.forEach((time, point) => {
      if (time >= repeatFromSeconds) points.push({ time: points[point].time + period, margin: points[point].margin });
    });
  }

  const [times, values] = [[-Infinity], [points[0].margin > 0 ? Logic.One : Logic.Zero]];
  let repeatFrom = 1;
  points.forEach(({ time, margin }, point) => {
    const value = margin > 0 ? Logic.One : Logic.Zero;
    if (value === values.at(-1)) return;
    const before = points[point - 1];
    times.push(before.time + ((time - before.time) * before.margin) / (before.margin - margin));
    values.push(value);
    if (point < firstRoundLength) repeatFrom = times.length;
  });
  const endSeconds =
    waveform.kind === 'pulse' ? waveform.delaySeconds + waveform.count * waveform.periodSeconds : Infinity;
  return { node, times, values, repeatFrom, period, end: endSeconds / secondsPerTick };
}

function pulseAsPoints(pulse: PulseWaveform): Omit<PwlWaveform, 'kind'> {
  const { initial, pulsed, delaySeconds, riseSeconds, widthSeconds, fallSeconds, periodSeconds } = pulse;
  const corners = [0, riseSeconds, riseSeconds + widthSeconds, riseSeconds + widthSeconds + fallSeconds];
  const cornerLevels = [initial, pulsed, pulsed, initial];
  const seconds = corners.filter((time) => time < periodSeconds).map((time) => time + delaySeconds);
  const levels = cornerLevels.slice(0, seconds.length);
  if (periodSeconds === Infinity) return { seconds, levels };
  seconds.push(delaySeconds + periodSeconds);
  levels.push(levelAt(corners, cornerLevels, periodSeconds));
  return { seconds, levels, repeatFromSeconds: delaySeconds };
}

function levelAt(seconds: readonly number[], levels: readonly number[], time: number): number {
  const after = seconds.findIndex((each) => each >= time);
  if (after <= 0) return levels.at(after)!;
  const share = (time - seconds[after - 1]) / (seconds[after] - seconds[after - 1]);
  return levels[after - 1] + share * (levels[after] - levels[after - 1]);
}

/** Plays the changes of a deck's own sources. */
export class SourcePlayer {
  private readonly queue: SlotHeap;
  /** For each source, its next change and how many times it has repeated. */
  private readonly nextChanges: Int32Array;
  private readonly rounds: Float64Array;

  constructor(private readonly sources: readonly TimedSource[]) {
    this.queue = new SlotHeap(sources.length);
    this.nextChanges = new Int32Array(sources.length);
    this.rounds = new Float64Array(sources.length);
    sources.forEach((_, source) => this.queue.set(source, 0));
  }

  get nextTick(): Ticks {
    return this.queue.firstTime;
  }

  /** Gives each source that changes at `nextTick` its last value in that tick. */
  play(drive: (node: number, value: Logic) => void): void {
    for (const tick = this.nextTick; this.nextTick === tick;) {
      const source = this.queue.takeFirst();
      const { node, times, values, repeatFrom } = this.sources[source];
      let value: Logic;
      do {
        value = values[this.nextChanges[source]++];
        if (this.nextChanges[source] === times.length && repeatFrom < times.length) {
          this.nextChanges[source] = repeatFrom;
          this.rounds[source]++;
        }
      } while (this.nextTickOf(source) <= tick);
      drive(node, value);
      this.queue.set(source, this.nextTickOf(source));
    }
  }

  private nextTickOf(source: number): Ticks {
    const { times, period, end } = this.sources[source];
    const change = this.nextChanges[source];
    if (change === times.length) return Infinity;
    const time = this.rounds[source] === 0 ? times[change] : times[change] + this.rounds[source] * period;
    return time > end ? Infinity : Math.round(time);
  }
}
