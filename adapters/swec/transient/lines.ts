// Translated to WebAssembly: keep to the subset in docs/design/webassembly.md.
import { NONE } from '../circuit/wiring';
import type { Equations } from '../solver/equations';
import type { Schedule } from './schedule';
import type { Tolerances } from './tolerances';

/** A line's record. Its fields are read together, so they lie together. */
const enum LineField {
  Since,
  Volts,
  Slope,
  Until,
  Count,
}

/** The straight line by which other regions know each node. Changing one wakes the regions that read it. */
export class Lines {
  private readonly records: Float64Array;
  private readonly firstReader: Int32Array;
  private readonly readers: Int32Array;
  /** By entry of `readers`: how far off the old line may get before it must step, and 1 if no charge passes. */
  private readonly slackVolts: Float64Array;
  private readonly canIgnore: Uint8Array;
  /** By unit: an input, or -1, and the range of it that the present step has shown to make no difference. */
  private readonly ignoredNodes: Int32Array;
  private readonly ignoredLows: Float64Array;
  private readonly ignoredHighs: Float64Array;

  /** Region `r` is unit `firstRegionUnit + r` of the schedule. `cutNodes` are those of another partition's regions. */
  constructor(
    equations: Equations,
    private readonly schedule: Schedule,
    private readonly firstRegionUnit: number,
    { chordVolts, preciseVolts, strideVolts }: Tolerances,
    isPrecise: Uint8Array,
    cutNodes: ReadonlySet<number>,
  ) {
    const nodeCount = equations.nodeVolts.length;
    this.records = new Float64Array(nodeCount * LineField.Count);
    for (let node = 0; node < nodeCount; node++) this.records[node * LineField.Count + LineField.Until] = Infinity;
    const firstReader = (this.firstReader = new Int32Array(nodeCount + 1));
    this.readers = new Int32Array(equations.inputs.length);
    this.slackVolts = new Float64Array(equations.inputs.length);
    this.canIgnore = new Uint8Array(equations.inputs.length);
    this.ignoredNodes = new Int32Array(schedule.times.length).fill(-1);
    this.ignoredLows = new Float64Array(schedule.times.length);
    this.ignoredHighs = new Float64Array(schedule.times.length);
    for (const node of equations.inputs) firstReader[node]++;
    for (let node = 0; node < nodeCount; node++) firstReader[node + 1] += firstReader[node];
    for (let region = 0; region < equations.regionCount; region++) {
      equations.select(region);
      const hasPrecise = equations.nodes
        .subarray(equations.firstNode, equations.endNode)
        .some((node) => isPrecise[node] === 1);
      const kickVolts = hasPrecise ? 4 * preciseVolts : chordVolts;
      for (let input = equations.firstInput; input < equations.endInput; input++) {
        const node = equations.inputs[input];
        const reader = --firstReader[node];
        this.readers[reader] = firstRegionUnit + region;
        if (equations.regionOf[node] === NONE && !cutNodes.has(node)) continue;
        const most = equations.controls[input] === 1 ? 1.5 * chordVolts : 0.5 * strideVolts;
        this.slackVolts[reader] = Math.min(most, kickVolts / equations.couplings[input]);
        this.canIgnore[reader] = Number(equations.couplings[input] === 0);
      }
    }
  }

  /** From now on, a region is woken as soon as a line that controls it is `volts` off, or another could move it that far. */
  heedClosely(equations: Equations, region: number, volts: number): void {
    equations.select(region);
    for (let input = equations.firstInput; input < equations.endInput; input++) {
      const reader = this.readers.indexOf(this.firstRegionUnit + region, this.firstReader[equations.inputs[input]]);
      const slack = equations.controls[input] === 1 ? volts : volts / equations.couplings[input];
      this.slackVolts[reader] = Math.min(this.slackVolts[reader], slack);
      this.canIgnore[reader] = 0;
    }
  }

  isRead(node: number): boolean {
    return this.firstReader[node] < this.firstReader[node + 1];
  }

  since(node: number): number {
    return this.records[node * LineField.Count + LineField.Since];
  }

  startVolts(node: number): number {
    return this.records[node * LineField.Count + LineField.Volts];
  }

  slope(node: number): number {
    return this.records[node * LineField.Count + LineField.Slope];
  }

  /** When the line's owner expects to replace it. */
  until(node: number): number {
    return this.records[node * LineField.Count + LineField.Until];
  }

  /** Makes the lines start at the operating point. */
  startAt(volts: Float64Array): void {
    volts.forEach((level, node) => (this.records[node * LineField.Count + LineField.Volts] = level));
  }

  /** Counts all times from a later origin. */
  shift(ticks: number): void {
    for (let at = 0; at < this.records.length; at += LineField.Count) {
      this.records[at + LineField.Since] -= ticks;
      this.records[at + LineField.Until] -= ticks;
    }
  }

  voltsAt(node: number, time: number): number {
    return this.startVolts(node) + this.slope(node) * (time - this.since(node));
  }

  /** Lets a region that stays still while a gate follows its line until `end` sleep through changes in that range. */
  ignore(region: number, node: number, time: number, end: number): void {
    const unit = this.firstRegionUnit + region;
    this.ignoredNodes[unit] = node;
    this.ignoredLows[unit] = this.voltsAt(node, this.slope(node) > 0 ? time : end);
    this.ignoredHighs[unit] = this.voltsAt(node, this.slope(node) > 0 ? end : time);
  }

  heedAll(region: number): void {
    this.ignoredNodes[this.firstRegionUnit + region] = -1;
  }

  set(node: number, time: number, volts: number, slope: number, until: number): void {
    const { records, schedule, readers, ignoredLows, ignoredHighs } = this;
    // Readers wait until the old line is too far off, which lets one step serve several changes.
    const ticksPerVolt = 1 / Math.max(Math.abs(slope - this.slope(node)), 1e-30);
    // Even a slight change is heeded in the end, so that the circuit comes to rest in the right place.
    const longestWait = Math.min(4 * (until - time), 8 * (time - this.since(node)));
    const at = node * LineField.Count;
    records[at + LineField.Since] = time;
    records[at + LineField.Volts] = volts;
    records[at + LineField.Slope] = slope;
    records[at + LineField.Until] = until;
    for (let reader = this.firstReader[node]; reader < this.firstReader[node + 1]; reader++) {
      const unit = readers[reader];
      let wait = Math.min(this.slackVolts[reader] * ticksPerVolt, longestWait);
      const isIgnored = this.canIgnore[reader] === 1 && this.ignoredNodes[unit] === node;
      if (isIgnored && volts >= ignoredLows[unit] && volts <= ignoredHighs[unit]) {
        if (slope === 0) continue;
        wait = Math.max(wait, ((slope > 0 ? ignoredHighs[unit] : ignoredLows[unit]) - volts) / slope);
      }
      const wake = Math.max(time, Math.floor(time + wait));
      if (schedule.times[unit] > wake) schedule.set(unit, wake);
    }
  }
}
