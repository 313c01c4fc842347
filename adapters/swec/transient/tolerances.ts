import type { Design } from '../circuit/design';

/** All that the accuracy setting decides, in volts and ticks. */
export interface Tolerances {
  /** How far a node may stray from the chord of its step. */
  readonly chordVolts: number;
  /** For an output that moves so slowly that `chordVolts` would shift its crossings by more than `blurTicks`. */
  readonly outputVolts: number;
  /** A region that is this near its equilibrium sleeps. */
  readonly restVolts: number;
  /** No node or input moves further in one step, lest a device turn on and off again unseen. */
  readonly strideVolts: number;
  /** The shape of a waveform within so short a time is not resolved. */
  readonly blurTicks: number;
  readonly leastStepTicks: number;
}

export function tolerancesOf({ toleranceVolts, swingVolts, secondsPerTick }: Design): Tolerances {
  const ticksPerPicosecond = 1e-12 / secondsPerTick;
  return {
    chordVolts: toleranceVolts,
    outputVolts: toleranceVolts / 12,
    restVolts: toleranceVolts / 64,
    strideVolts: 0.35 * swingVolts,
    blurTicks: 60 * (toleranceVolts / swingVolts) * Math.min(1, ticksPerPicosecond),
    leastStepTicks: Math.max(1e-7, 1e-6 * Math.min(1, ticksPerPicosecond)),
  };
}
