// Translated to WebAssembly: keep to the subset in docs/design/webassembly.md.
import type { Equations } from '../solver/equations';
import type { Curves } from './curves';
import type { IteratedStepper } from './iterated-stepper';
import type { Lines } from './lines';
import { Steps } from './pace';
import type { Ranges } from './ranges';
import type { Stepper } from './stepper';
import type { Tolerances } from './tolerances';

/** Told of a region that cannot be followed any further. Both throw. */
export interface Faults {
  unsolved(node: number): void;
  outran(node: number): void;
}

/** What `Regions` is to the others, for the regions whose steps are iterated. They never sleep: their steps only grow. */
export class IteratedRegions {
  private readonly proposedTicks: Float64Array;
  private readonly tinySteps: Int32Array;

  constructor(
    private readonly equations: Equations,
    private readonly stepper: IteratedStepper,
    private readonly followers: Pick<Stepper, 'drawFollowers'>,
    private readonly lines: Lines,
    private readonly curves: Curves,
    private readonly ranges: Ranges,
    private readonly tolerances: Tolerances,
    private readonly faults: Faults,
  ) {
    this.proposedTicks = new Float64Array(equations.regionCount).fill(tolerances.blurTicks);
    this.tinySteps = new Int32Array(equations.regionCount);
  }

  /** Starts a region's next step, and returns when it must be looked at again. */
  step(region: number, time: number): number {
    const { stepper, curves } = this;
    const { strideVolts, blurTicks, leastStepTicks } = this.tolerances;
    stepper.begin(region, time);
    const proposed = this.proposedTicks[region];
    let wanted = Math.min(proposed, (0.5 * strideVolts) / stepper.inputSlope);
    let rejections = 0;
    let end: number;
    for (;;) {
      end = wanted >= 2 ? Math.floor(time + wanted) : time + Math.max(wanted, leastStepTicks);
      if (end > stepper.nextCorner && stepper.nextCorner > time) end = stepper.nextCorner;
      stepper.ticks = end - time;
      if (stepper.attempt()) break;
      if (wanted <= leastStepTicks) this.faults.unsolved(stepper.worstNode);
      const most = ++rejections === 1 ? 0.8 : rejections === 2 ? 0.5 : 0.2;
      const share = stepper.bendError < Infinity ? Math.min(most, Steps.Safety / Math.sqrt(stepper.bendError)) : 0.2;
      wanted = stepper.ticks * share;
      if (wanted < blurTicks && stepper.ticks > blurTicks) wanted = 0.99 * blurTicks;
    }
    stepper.commit();
    this.followers.drawFollowers(time);
    curves.starts[region] = time;
    curves.ends[region] = end;

    const { ticks, bendError } = stepper;
    if (ticks > blurTicks) this.tinySteps[region] = 0;
    else if (++this.tinySteps[region] > Steps.MostTiny) this.faults.outran(stepper.worstNode);
    let next = ticks * Math.min(rejections > 0 ? 2 : 4, Steps.Safety / Math.sqrt(bendError));
    if (rejections === 0 && next > ticks) next = Math.max(next, proposed);
    this.proposedTicks[region] = Math.min(next, Steps.LongestTicks);
    return this.publish(time, end);
  }

  /** A line is kept while it holds, even if that ends the step early: each new one makes its readers step again. */
  private publish(time: number, end: number): number {
    const { lines, curves } = this;
    const { nodes, firstNode, endNode } = this.equations;
    let wake = end;
    for (let own = firstNode; own < endNode; own++) {
      const node = nodes[own];
      if (!lines.isRead(node)) continue;
      const target = curves.voltsAfter(node, end - time);
      const allowed = this.ranges.allowed(node, target);
      if (Math.abs(lines.voltsAt(node, end) - target) <= allowed) continue;
      const until =
        lines.since(node) < time ? lines.until(node) : Math.min(lines.until(node), time + 0.5 * (end - time));
      const lasts = until < end && until - time > 0.1 * (end - time);
      if (lasts && Math.abs(lines.voltsAt(node, until) - curves.voltsAfter(node, until - time)) <= allowed) {
        wake = Math.min(wake, until);
        continue;
      }
      const volts = lines.voltsAt(node, time);
      lines.set(node, time, volts, (target - volts) / (end - time), end);
    }
    return wake;
  }
}
