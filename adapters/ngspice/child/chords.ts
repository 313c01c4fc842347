import type { ChangeQueue, Ticks } from '../../../backplane/contract';
import type { Setup } from '../design';

/** A port or watched node, and the line that was last sent for it. */
export interface Trace {
  readonly signal: number;
  readonly node: number;
  readonly isPort: boolean;
  /** Its `volts` are then amperes. */
  readonly isCurrent: boolean;
  tick: Ticks;
  volts: number;
  slope: number;
}

/** Nodes that are no outputs may bend this many times more: enough to notice what ngspice alone would step over. */
const INNER_SLACK = 50;
/** A line is kept while it stays within this share of the tolerance. */
const REST_SHARE = 0.01;
/** For a current, within this share of itself, or else this many amperes. */
const CURRENT_SHARE = 1e-4;
const LEAST_AMPERES = 1e-13;

/** The straight lines from the last point that was kept to the one on trial. */
export class Chords {
  /** In ticks, not always whole. */
  start = 0;
  end = 0;

  private readonly startVolts: Float64Array;
  private readonly lastSlopes: Float64Array;
  private readonly shares: Float64Array;
  private endVolts: Float64Array;
  private lastLength = 0;

  constructor(
    nodeCount: number,
    private readonly traces: readonly Trace[],
    private readonly setup: Setup,
  ) {
    // In the solution, the currents come after the nodes.
    const count = traces.reduce((most, { node }) => Math.max(most, node + 1), nodeCount);
    this.endVolts = this.startVolts = new Float64Array(count);
    this.lastSlopes = new Float64Array(count);
    const share = setup.toleranceVolts / setup.swingVolts;
    this.shares = new Float64Array(nodeCount).fill(INNER_SLACK * share);
    // Watched nodes have no say, or a probe would change the results.
    for (const { node, isPort } of traces) if (isPort) this.shares[node] = share;
  }

  /** `solution` must stay as it is until the step is kept or redone. */
  tryPoint(time: number, solution: Float64Array): void {
    this.end = time;
    this.endVolts = solution;
  }

  keep(): void {
    const { startVolts, endVolts, lastSlopes } = this;
    const length = (this.lastLength = this.end - this.start);
    for (let node = 0; node < startVolts.length; node++) {
      lastSlopes[node] = length > 0 ? (endVolts[node] - startVolts[node]) / length : 0;
      startVolts[node] = endVolts[node];
    }
    this.start = this.end;
  }

  /** The worst distance of a waveform from its chord, by the change of slope, as a share of what is allowed. */
  strain(): number {
    const { startVolts, endVolts, lastSlopes, shares } = this;
    const { swingVolts } = this.setup;
    const length = this.end - this.start;
    if (!(length > 0)) return 0;
    // A much longer step before says little of the curve here.
    const sagPerBend = (length * length) / (4 * (length + Math.min(this.lastLength, 4 * length)));
    let worst = 0;
    for (let node = 1; node < shares.length; node++) {
      const slope = (endVolts[node] - startVolts[node]) / length;
      const sag = sagPerBend * Math.abs(slope - lastSlopes[node]);
      // On a slope, an error of half a tick in time cannot be seen. A jump from rest gets no such allowance.
      const steadySlope = Math.min(Math.abs(slope), Math.abs(lastSlopes[node]));
      const allowed = shares[node] * Math.max(swingVolts, Math.abs(startVolts[node])) + steadySlope / 2;
      if (sag > worst * allowed) worst = sag / allowed;
    }
    return worst;
  }

  /** Sends the lines from `tick` to `dueTick` that differ from those sent. Returns whether one is a port's. */
  send(tick: Ticks, dueTick: Ticks, into: ChangeQueue): boolean {
    const { startVolts, endVolts, start, end } = this;
    const share = Math.max(0, (tick - start) / (end - start));
    let hasPort = false;
    for (const trace of this.traces) {
      const target = endVolts[trace.node];
      const restVolts = trace.isCurrent
        ? Math.max(LEAST_AMPERES, CURRENT_SHARE * Math.abs(target))
        : REST_SHARE * this.setup.toleranceVolts;
      const volts = startVolts[trace.node] + share * (target - startVolts[trace.node]);
      const sent = trace.volts + trace.slope * (tick - trace.tick);
      const sentTarget = sent + trace.slope * (dueTick - tick);
      if (Math.abs(sent - volts) <= restVolts && Math.abs(sentTarget - target) <= restVolts) continue;
      trace.tick = tick;
      trace.volts = volts;
      trace.slope = Math.abs(target - volts) <= restVolts / 2 ? 0 : (target - volts) / (dueTick - tick);
      into.push(tick, 0, trace.signal, volts, trace.slope);
      hasPort ||= trace.isPort;
    }
    return hasPort;
  }
}
