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

  /** Region `r` is unit `firstRegionUnit + r` of the schedule. */
  constructor(
    equations: Equations,
    private readonly schedule: Schedule,
    firstRegionUnit: number,
  ) {
    const nodeCount = equations.volts.length;
    this.since = new Float64Array(nodeCount);
    this.volts = new Float64Array(nodeCount);
    this.slopes = new Float64Array(nodeCount);
    this.until = new Float64Array(nodeCount).fill(Infinity);
    const firstReader = (this.firstReader = new Int32Array(nodeCount + 1));
    this.readers = new Int32Array(equations.inputs.length);
    for (const node of equations.inputs) firstReader[node]++;
    for (let node = 0; node < nodeCount; node++) firstReader[node + 1] += firstReader[node];
    for (let region = 0; region < equations.regionCount; region++) {
      equations.select(region);
      for (let input = equations.firstInput; input < equations.endInput; input++) {
        this.readers[--firstReader[equations.inputs[input]]] = firstRegionUnit + region;
      }
    }
  }

  isRead(node: number): boolean {
    return this.firstReader[node] < this.firstReader[node + 1];
  }

  voltsAt(node: number, time: number): number {
    return this.volts[node] + this.slopes[node] * (time - this.since[node]);
  }

  set(node: number, time: number, volts: number, slope: number, until: number): void {
    const { schedule, readers } = this;
    this.since[node] = time;
    this.volts[node] = volts;
    this.slopes[node] = slope;
    this.until[node] = until;
    for (let reader = this.firstReader[node]; reader < this.firstReader[node + 1]; reader++) {
      if (schedule.times[readers[reader]] > time) schedule.set(readers[reader], time);
    }
  }
}
