import type { Design } from '../circuit/design';
import { NONE, type Wiring } from '../circuit/wiring';

/** All that the accuracy setting decides, in volts and ticks. */
export interface Tolerances {
  /** How far a node may stray from the chord of its step. */
  readonly chordVolts: number;
  /** For a precise node, when it is so slow that `chordVolts` would shift a crossing by more than `blurTicks`. */
  readonly preciseVolts: number;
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
  return Object.freeze({
    chordVolts: toleranceVolts,
    preciseVolts: toleranceVolts / 30,
    restVolts: toleranceVolts / 80,
    strideVolts: 0.28 * swingVolts,
    blurTicks: 24 * (toleranceVolts / swingVolts) * Math.min(1, ticksPerPicosecond),
    leastStepTicks: Math.max(1e-7, 1e-6 * Math.min(1, ticksPerPicosecond)),
  });
}

/** A resistor and a capacitor this slow set a time, and are no mere wire. */
const TIMING_SECONDS = 250e-12;

/** Marks the nodes whose crossings are timed even when they creep: ports, and the capacitors of RC timers. */
export function findPreciseNodes(design: Design, { leader }: Wiring): Uint8Array {
  const isPrecise = new Uint8Array(leader.length);
  const mark = (node: number): void => {
    if (leader[node] !== NONE) isPrecise[leader[node]] = 1;
  };
  for (const { node, isCut } of design.ports) if (!isCut) mark(node);
  const nodeFarads = new Float64Array(leader.length);
  for (const { positive, negative, farads } of design.passives) {
    nodeFarads[positive] += farads;
    nodeFarads[negative] += farads;
  }
  for (const { positive, negative, siemens } of design.passives) {
    if (siemens > 0 && nodeFarads[positive] > siemens * TIMING_SECONDS) mark(positive);
    if (siemens > 0 && nodeFarads[negative] > siemens * TIMING_SECONDS) mark(negative);
  }
  return isPrecise;
}
