// Translated to WebAssembly: keep to the subset in docs/design/webassembly.md.
import type { Design } from '../circuit/design';
import { End } from '../devices/sources';
import type { Tolerances } from './tolerances';

/** As shares of the design's tolerance: that of a node that has crossed the whole swing, and that of one at rest. */
const OF_FULL_SWING = 0.1;
const AT_REST = 0.002;
/** In a region that can ring, errors of phase add up over the cycles. */
const WITH_INDUCTORS = 0.25;
/** An inductor's current at rest is followed as finely as a voltage would be that it drives across this. */
const RESTING_OHMS = 1e5;

export const restingVolts = ({ toleranceVolts }: Design): number => AT_REST * toleranceVolts;

/** The errors that iterated steps may make. Each goes by the range that its node has covered, so small signals count. */
export class Ranges {
  private readonly lows: Float64Array;
  private readonly highs: Float64Array;
  /** By node: the least error that is allowed, and the share of its range. */
  private readonly floors: Float64Array;
  private readonly shares: Float64Array;

  constructor(design: Design, regionOf: Int32Array, isPrecise: Uint8Array, { preciseVolts }: Tolerances) {
    const { toleranceVolts, swingVolts, elements, transistors } = design;
    const inductive = new Set(
      elements.flatMap(({ model, nodes }) =>
        model.kind === 'branch' && model.henries !== 0 ? regionOf[nodes[End.Current]] : [],
      ),
    );
    this.lows = new Float64Array(regionOf.length).fill(Infinity);
    this.highs = new Float64Array(regionOf.length).fill(-Infinity);
    this.floors = new Float64Array(regionOf.length).fill(restingVolts(design));
    this.shares = Float64Array.from(regionOf, (region, node) => {
      const volts = (inductive.has(region) ? WITH_INDUCTORS : 1) * OF_FULL_SWING * toleranceVolts;
      return (isPrecise[node] === 1 ? Math.min(volts, preciseVolts) : volts) / swingVolts;
    });
    // The current of a source, and a node behind a series resistance, only follow the others.
    for (const { model, nodes } of elements) {
      if (model.kind === 'branch') this.floors[nodes[End.Current]] *= model.henries === 0 ? Infinity : 1 / RESTING_OHMS;
    }
    for (const { drain, source, outerDrain, outerSource } of transistors) {
      if (drain !== outerDrain) this.floors[drain] = toleranceVolts;
      if (source !== outerSource) this.floors[source] = toleranceVolts;
    }
  }

  widen(node: number, level: number): void {
    this.lows[node] = Math.min(this.lows[node], level);
    this.highs[node] = Math.max(this.highs[node], level);
  }

  /** For a step that ends at a level. */
  allowed(node: number, level: number): number {
    return Math.max(this.floors[node], this.finest(node, level));
  }

  /** Likewise, however still the node has been. */
  finest(node: number, level: number): number {
    return this.shares[node] * (Math.max(this.highs[node], level) - Math.min(this.lows[node], level));
  }
}
