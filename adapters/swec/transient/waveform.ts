import type {
  ExponentialWaveform,
  ModulatedWaveform,
  PulseWaveform,
  PwlWaveform,
  SineWaveform,
  Waveform,
} from '../../../netlist/spice/circuit';

type Corner = readonly [tick: number, level: number];
type ToTicks = (seconds: number) => number;

/** Walks a source's waveform as straight segments. Its times are ticks since the start of the run. */
export class WaveformCursor {
  /** A checkpoint cannot copy an iterator, so a new one catches up with `cornersTaken`. */
  static readonly caches = ['corners', 'cornersMade'];

  private from: Corner;
  private to: Corner;
  private readonly corners: Iterator<Corner, void>;
  private cornersMade = 0;
  private cornersTaken = 0;

  /** `errorShare` is how far the chords of a curve may stray from it, as a share of its amplitude. */
  constructor(waveform: Waveform, secondsPerTick: number, errorShare: number) {
    this.corners = cornersOf(waveform, errorShare, (seconds) => {
      // A time that is meant to be a whole tick must not drift off it as periods add up.
      const ticks = seconds / secondsPerTick;
      return Math.abs(ticks - Math.round(ticks)) <= 1e-13 * ticks ? Math.round(ticks) : ticks;
    });
    this.to = this.takeCorner() ?? [0, 0];
    this.from = [Math.min(0, this.to[0]) - 1, this.to[1]];
  }

  get endTick(): number {
    return this.to[0];
  }

  get slope(): number {
    return (this.to[1] - this.from[1]) / (this.to[0] - this.from[0]);
  }

  /** Moves on to the segment that holds the given time, counted from `epoch`, and returns the level there. */
  advance(epoch: number, time: number): number {
    while (this.to[0] - epoch <= time) {
      this.from = this.to;
      this.to = this.takeCorner() ?? [Infinity, this.from[1]];
    }
    return this.from[1] + this.slope * (time - (this.from[0] - epoch));
  }

  private takeCorner(): Corner | void {
    for (; this.cornersMade < this.cornersTaken; this.cornersMade++) this.corners.next();
    this.cornersMade = ++this.cornersTaken;
    return this.corners.next().value;
  }
}

function cornersOf(waveform: Waveform, errorShare: number, ticks: ToTicks): Iterator<Corner, void> {
  switch (waveform.kind) {
    case 'dc':
      return [[0, waveform.level] as const].values();
    case 'pulse':
      return pulseCorners(waveform, ticks);
    case 'pwl':
      return pwlCorners(waveform, ticks);
    case 'sin':
      return sineCorners(waveform, errorShare, ticks);
    case 'exp':
      return exponentialCorners(waveform, errorShare, ticks);
    default:
      return modulatedCorners(waveform, errorShare, ticks);
  }
}

function* pulseCorners(pulse: PulseWaveform, ticks: ToTicks): Generator<Corner, void> {
  const { initial, pulsed } = pulse;
  const period = pulse.periodSeconds > 0 ? ticks(pulse.periodSeconds) : Infinity;
  const risen = ticks(pulse.riseSeconds);
  const falls = risen + ticks(pulse.widthSeconds);
  const outline: Corner[] = [
    [risen, pulsed],
    [falls, pulsed],
    [falls + ticks(pulse.fallSeconds), initial],
  ];
  const shape: Corner[] = [[0, initial]];
  for (const [tick, level] of outline) {
    if (tick === Infinity && period === Infinity) break;
    if (tick > period) {
      // The next period cuts this one short.
      const [lastTick, lastLevel] = shape[shape.length - 1];
      shape.push([period, lastLevel + ((level - lastLevel) * (period - lastTick)) / (tick - lastTick)]);
      break;
    }
    shape.push([tick, level]);
  }
  const delay = ticks(pulse.delaySeconds);
  const count = period === Infinity ? 1 : Math.max(1, pulse.count);
  for (let index = 0; index < count; index++) {
    const start = index === 0 ? delay : delay + index * period;
    for (const [tick, level] of shape) yield [start + tick, level];
  }
}

function* pwlCorners({ seconds, levels, repeatFromSeconds }: PwlWaveform, ticks: ToTicks): Generator<Corner, void> {
  const points = seconds.map((time, index): Corner => [ticks(time), levels[index]]);
  yield* points;
  if (repeatFromSeconds === undefined) return;
  const from = ticks(repeatFromSeconds);
  const period = points[points.length - 1][0] - from;
  const repeated = points.filter(([tick]) => tick >= from);
  for (let index = 1; period > 0; index++) for (const [tick, level] of repeated) yield [tick + index * period, level];
}

function* sineCorners(sine: SineWaveform, errorShare: number, ticks: ToTicks): Generator<Corner, void> {
  const { offset, amplitude, hertz, dampingPerSecond, phaseRadians } = sine;
  const radiansPerSecond = 2 * Math.PI * hertz;
  const stepSeconds = Math.sqrt(8 * errorShare) / Math.hypot(radiansPerSecond, dampingPerSecond);
  for (let index = 0, seconds = 0; seconds < Infinity; seconds = ++index * stepSeconds) {
    const envelope = Math.exp(-dampingPerSecond * seconds);
    const level = offset + amplitude * envelope * Math.sin(radiansPerSecond * seconds + phaseRadians);
    yield [ticks(sine.delaySeconds + seconds), level];
    if (envelope < 1e-9 || amplitude === 0) return;
  }
}

function* exponentialCorners(wave: ExponentialWaveform, errorShare: number, ticks: ToTicks): Generator<Corner, void> {
  const { initial, pulsed, riseAtSeconds, riseSeconds, fallAtSeconds, fallSeconds } = wave;
  for (let seconds = riseAtSeconds; seconds < Infinity;) {
    const isFalling = seconds >= fallAtSeconds;
    const toRise = Math.exp((riseAtSeconds - seconds) / riseSeconds);
    const toFall = isFalling ? Math.exp((fallAtSeconds - seconds) / fallSeconds) : 1;
    yield [ticks(seconds), initial + (pulsed - initial) * (toFall - toRise)];
    const longest = (left: number, constant: number): number =>
      left < 1e-9 ? Infinity : constant * Math.min(2, Math.sqrt((4 * errorShare) / left));
    const next = seconds + Math.min(longest(toRise, riseSeconds), isFalling ? longest(toFall, fallSeconds) : Infinity);
    // A time constant may be too short to add to the time.
    const later = Math.max(next, seconds * (1 + Number.EPSILON));
    seconds = isFalling ? later : Math.min(later, fallAtSeconds);
  }
}

function* modulatedCorners(wave: ModulatedWaveform, errorShare: number, ticks: ToTicks): Generator<Corner, void> {
  const { offset, amplitude, amplitudeSwing, phaseRadians, phaseSwingRadians, delaySeconds } = wave;
  const [carrierRate, signalRate] = [2 * Math.PI * wave.hertz, 2 * Math.PI * wave.signalHertz];
  const fastest = Math.abs(carrierRate) + Math.abs(signalRate) * (1 + Math.abs(phaseSwingRadians));
  if (delaySeconds > 0) yield [ticks(delaySeconds), offset];
  for (let index = 0; ; index++) {
    const seconds = (index * Math.sqrt(8 * errorShare)) / fastest;
    const signal = Math.sin(signalRate * seconds + wave.signalPhaseRadians);
    const carrier = Math.sin(carrierRate * seconds + phaseRadians + phaseSwingRadians * signal);
    yield [ticks(delaySeconds + seconds), offset + (amplitude + amplitudeSwing * signal) * carrier];
  }
}
