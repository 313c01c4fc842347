// Translated to WebAssembly: keep to the subset in docs/design/webassembly.md.
import type { Equations } from '../solver/equations';
import type { Curves } from './curves';
import type { Fallback } from './fallback';
import type { Lines } from './lines';
import { Steps } from './pace';
import type { Stepper } from './stepper';
import type { Tolerances } from './tolerances';

const enum Strain {
  /** What a region may gather before it falls back. A rejected or an unresolved step adds to it, and any step takes off. */
  Most = 200,
  OfTrouble = 2,
}

/**
 * Decides how long each region's steps are, when it sleeps, and what it tells its readers. A step is computed when it
 * begins, from the inputs' present lines. If one of those changes, the rest of the step is dropped for a new one.
 */
export class Regions {
  /** A region that has just been found too hard for stepwise conductance, or -1. Apart, as `Schedule` explains. */
  readonly strained = { region: -1 };
  private readonly proposedTicks: Float64Array;
  /** Whether the last step hardly moved, so that it is worth asking if the region can sleep. */
  private readonly isQuiet: Uint8Array;
  private readonly repeats: Uint8Array;
  private readonly strains: Int32Array;

  constructor(
    private readonly equations: Equations,
    private readonly stepper: Stepper,
    private readonly lines: Lines,
    private readonly curves: Curves,
    private readonly tolerances: Tolerances,
    readonly fallback: Fallback,
  ) {
    this.proposedTicks = new Float64Array(equations.regionCount).fill(100 * tolerances.blurTicks);
    this.isQuiet = new Uint8Array(equations.regionCount).fill(1);
    this.repeats = new Uint8Array(equations.regionCount);
    this.strains = new Int32Array(equations.regionCount);
  }

  /** Starts a region's next step, and returns when it must be looked at again. */
  step(region: number, time: number): number {
    const { stepper, curves } = this;
    if (time > curves.starts[region]) this.repeats[region] = 0;
    else if (this.repeats[region] < Steps.MostRepeats) this.repeats[region]++;
    else if (curves.ends[region] < Infinity) {
      return time + Math.min(this.tolerances.blurTicks, 0.5 * (curves.ends[region] - time));
    }

    const { state, isIterated } = this.fallback;
    if (state.isUsed && isIterated[region] === 1) return state.regions.step(region, time);
    const { stamp, traits } = this.equations;
    if (traits.hasElements) stamp.hasConducted = false;
    stepper.begin(region, time);
    curves.starts[region] = time;
    this.lines.heedAll(region);
    if (this.isQuiet[region] === 1 && stepper.inputSlope === 0 && this.sleep(time)) {
      return (curves.ends[region] = Infinity);
    }
    const end = (curves.ends[region] = this.integrate(region, time));
    if (end === time) return time;
    const negligibleVolts = 0.25 * this.tolerances.chordVolts;
    if (
      stepper.movedVolts < negligibleVolts &&
      stepper.secondSlope * stepper.ticks < negligibleVolts &&
      stepper.inputSlope > 0
    ) {
      this.lines.ignore(region, stepper.steepestInput, time, end);
    }
    return this.publish(time, end);
  }

  /** Finds the longest step that is accurate enough, and returns its end. That is its start if the region must fall back. */
  private integrate(region: number, time: number): number {
    const { stepper } = this;
    const { strideVolts, blurTicks, leastStepTicks, restVolts, chordVolts } = this.tolerances;
    const proposed = this.proposedTicks[region];
    let wanted = this.equations.isLinear ? proposed : Math.min(proposed, strideVolts / stepper.inputSlope);
    let rejections = 0;
    let end: number;
    let isAccurate: boolean;
    for (;;) {
      // Steps end on whole ticks where they can, so that neighbours wake together and outputs need no rounding.
      end = wanted >= 2 ? Math.floor(time + wanted) : time + Math.max(wanted, leastStepTicks);
      if (end > stepper.nextCorner && stepper.nextCorner > time) end = stepper.nextCorner;
      stepper.ticks = end - time;
      isAccurate = stepper.attempt();
      if (isAccurate || wanted <= leastStepTicks) break;
      // An error that a shorter step did not cure comes from a faster mode, or from a device that turns on.
      const most = ++rejections === 1 ? 0.8 : rejections === 2 ? 0.5 : 0.2;
      const error = Math.max(stepper.bendError, stepper.modelError);
      wanted = stepper.ticks * (error < 1e4 ? Math.min(most, Steps.Safety / Math.sqrt(error)) : 0.05);
      if (wanted < blurTicks && stepper.ticks > blurTicks) wanted = 0.99 * blurTicks;
    }
    const { ticks, movedVolts } = stepper;
    const strain = this.strains[region] + Strain.OfTrouble * (rejections + (ticks <= blurTicks ? 1 : 0));
    this.strains[region] = Math.max(0, strain - 1);
    const { stamp, traits } = this.equations;
    if (!isAccurate || strain > Strain.Most || (traits.hasElements && stamp.hasConducted)) {
      stepper.stay();
      this.strained.region = region;
      this.repeats[region] = 0;
      return time;
    }
    stepper.commit();
    this.isQuiet[region] = movedVolts < 0.25 * chordVolts ? 1 : 0;
    const growth = movedVolts < restVolts ? 64 : ticks <= blurTicks ? 16 : 4;
    const error = Math.max(stepper.bendError, stepper.modelError);
    let next = ticks * Math.min(growth, Steps.Safety / Math.sqrt(error));
    if (rejections === 0 && next > ticks) next = Math.max(next, proposed);
    this.proposedTicks[region] = Math.min(next, Steps.LongestTicks);
    return end;
  }

  /**
   * Bends each line that would stray from its node in this step towards the node's last voltage. Lines stay continuous,
   * so the capacitors that read them keep their charge. Returns when the first line that was kept runs out.
   */
  private publish(time: number, end: number): number {
    const { lines, curves, stepper } = this;
    const { nodes, firstNode, endNode } = this.equations;
    const { chordVolts, preciseVolts, restVolts } = this.tolerances;
    const ticks = end - time;
    // The allowance narrows as things calm down, so that the lines come to rest where the nodes do.
    const stir = Math.max(stepper.movedVolts, stepper.inputSlope * ticks);
    const widest = Math.max(restVolts, Math.min(chordVolts, 0.25 * stir));
    let wake = end;
    for (let own = firstNode; own < endNode; own++) {
      const node = nodes[own];
      if (!lines.isRead(node)) continue;
      const allowed = stepper.isPrecise[node] === 1 ? Math.min(widest, 4 * preciseVolts) : widest;
      const target = curves.voltsAfter(node, ticks);
      if (Math.abs(lines.voltsAt(node, end) - target) <= allowed) continue;
      const until = lines.until(node);
      const lasts = until < end && until - time > 0.25 * ticks;
      if (lasts && Math.abs(lines.voltsAt(node, until) - curves.voltsAfter(node, until - time)) <= allowed) {
        wake = Math.min(wake, until);
        continue;
      }
      const volts = lines.voltsAt(node, time);
      lines.set(node, time, volts, Math.abs(target - volts) <= restVolts ? 0 : (target - volts) / ticks, end);
    }
    return wake;
  }

  private sleep(time: number): boolean {
    const { lines } = this;
    const { nodes, volts, firstNode, endNode } = this.equations;
    for (let own = firstNode; own < endNode; own++) {
      const node = nodes[own];
      if (
        lines.isRead(node) &&
        Math.abs(lines.voltsAt(node, time) - volts[own - firstNode]) > 2 * this.tolerances.restVolts
      ) {
        return false;
      }
    }
    if (!this.stepper.rest()) return false;
    for (let own = firstNode; own < endNode; own++) {
      const node = nodes[own];
      if (lines.slope(node) !== 0) lines.set(node, time, lines.voltsAt(node, time), 0, Infinity);
    }
    return true;
  }
}
