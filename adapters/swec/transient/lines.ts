import { NONE } from '../circuit/wiring';
import type { Equations } from '../solver/equations';
import type { Schedule } from './schedule';

/** The straight line by which other regions know each node. Changing one wakes the regions that read it. */
export class Lines {
  readonly since: Float64Array;
  readonly volts: Float64Array;
  readonly slopes: Float64Array;
  /** When the line's owner expects to replace it. */
  readonly until: Float64Array;
  private readonly firstReader: Int32Array;
  private readonly readers: Int32Array;
  /** By entry of `readers`: 1 if it may go on with the old line for a moment, as no charge is lost by that. */
  private readonly canWait: Uint8Array;
  /** By unit: an input, or NONE, and the range of it that the present step has shown to make no difference. */
  private readonly ignoredNodes: Int32Array;
  private readonly ignoredLows: Float64Array;
  private readonly ignoredHighs: Float64Array;

  /** Region `r` is unit `firstRegionUnit + r` of the schedule. */
  constructor(
    equations: Equations,
    private readonly schedule: Schedule,
    private readonly firstRegionUnit: number,
    private readonly slackVolts: number,
  ) {
    const nodeCount = equations.volts.length;
    this.since = new Float64Array(nodeCount);
    this.volts = new Float64Array(nodeCount);
    this.slopes = new Float64Array(nodeCount);
    this.until = new Float64Array(nodeCount).fill(Infinity);
    const firstReader = (this.firstReader = new Int32Array(nodeCount + 1));
    this.readers = new Int32Array(equations.inputs.length);
    this.canWait = new Uint8Array(equations.inputs.length);
    this.ignoredNodes = new Int32Array(schedule.times.length).fill(NONE);
    this.ignoredLows = new Float64Array(schedule.times.length);
    this.ignoredHighs = new Float64Array(schedule.times.length);
    for (const node of equations.inputs) firstReader[node]++;
    for (let node = 0; node < nodeCount; node++) firstReader[node + 1] += firstReader[node];
    for (let region = 0; region < equations.regionCount; region++) {
      equations.select(region);
      for (let input = equations.firstInput; input < equations.endInput; input++) {
        const node = equations.inputs[input];
        const reader = --firstReader[node];
        this.readers[reader] = firstRegionUnit + region;
        this.canWait[reader] = Number(equations.isCoupled[input] === 0 && equations.regionOf[node] >= 0);
      }
    }
  }

  isRead(node: number): boolean {
    return this.firstReader[node] < this.firstReader[node + 1];
  }

  voltsAt(node: number, time: number): number {
    return this.volts[node] + this.slopes[node] * (time - this.since[node]);
  }

  /** Lets a region that stays still while a gate follows its line until `end` sleep through changes in that range. */
  ignore(region: number, node: number, time: number, end: number): void {
    const unit = this.firstRegionUnit + region;
    this.ignoredNodes[unit] = node;
    this.ignoredLows[unit] = this.voltsAt(node, this.slopes[node] > 0 ? time : end);
    this.ignoredHighs[unit] = this.voltsAt(node, this.slopes[node] > 0 ? end : time);
  }

  heedAll(region: number): void {
    this.ignoredNodes[this.firstRegionUnit + region] = NONE;
  }

  set(node: number, time: number, volts: number, slope: number, until: number): void {
    const { schedule, readers } = this;
    // By then the old line is `slackVolts` off. Waiting lets one step serve several changes.
    const wait = Math.min(
      this.slackVolts / Math.abs(slope - this.slopes[node]),
      0.5 * (until - time),
      time - this.since[node],
    );
    const latest = Math.max(time, Math.floor(time + wait));
    this.since[node] = time;
    this.volts[node] = volts;
    this.slopes[node] = slope;
    this.until[node] = until;
    for (let reader = this.firstReader[node]; reader < this.firstReader[node + 1]; reader++) {
      const unit = readers[reader];
      let wake = time;
      if (this.canWait[reader] === 1) {
        wake = latest;
        if (this.ignoredNodes[unit] === node && volts >= this.ignoredLows[unit] && volts <= this.ignoredHighs[unit]) {
          if (slope === 0) continue;
          const edge = slope > 0 ? this.ignoredHighs[unit] : this.ignoredLows[unit];
          wake = Math.max(latest, Math.floor(time + (edge - volts) / slope));
        }
      }
      if (schedule.times[unit] > wake) schedule.set(unit, wake);
    }
  }
}
