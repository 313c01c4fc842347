import { Logic, type PinEdge, type Ticks } from '../../contract';
import type { Bus, MismatchWork } from '../../plan/checks';
import { edgeTo } from '../../plan/trigger';
import { describeEdge, toPinEvent } from '../../plan/violation';
import { Differences } from './differences';
import { bothSides, formatLevels, TickWatcher, type WatchContext } from './tick-watcher';

const MOST_BUSES_SHOWN = 3;

/** Compares the outputs of a block and its twin. An output counts from the time when both have had a value for it. */
export class Mismatches extends TickWatcher {
  private readonly differences: Differences;
  private readonly firstSampler: number;
  /** By port: when it first had a value. */
  private readonly knownSince: Float64Array;
  private lastSample: Ticks = 0;
  private samplePeriod: Ticks = 0;

  constructor(
    private readonly work: MismatchWork,
    context: WatchContext,
  ) {
    const bits = work.buses.flatMap((bus) => bus.bits);
    super(2 * bits.length + work.samplerCount, false, context);
    this.firstSampler = 2 * bits.length;
    this.differences = new Differences(bits.map(() => 0));
    this.knownSince = new Float64Array(this.firstSampler).fill(Infinity);
  }

  override finish(): void {
    super.finish();
    const { work, knownSince, tick } = this;
    // The last inputs count only if they have had as long as those before them.
    const isSampledByInputs = !work.clock && work.tolerance === undefined;
    if (isSampledByInputs && tick - this.lastSample >= this.samplePeriod) {
      this.lastSample = tick;
      this.reportIfApart(tick, `the run ended at ${this.time(tick)}`);
    }
    const dueBefore = Math.max(this.lastSample, tick - (work.tolerance ?? Infinity));
    const unknown = work.buses.filter(({ bits }) =>
      bits.some((bit) => knownSince[2 * bit] === Infinity && knownSince[2 * bit + 1] < dueBefore),
    );
    if (unknown.length === 0) return;
    const message = `x to the end of the run: ${this.describe(unknown)}`;
    this.report(tick, { kind: 'mismatch', instance: work.block, message });
  }

  protected deadline(): Ticks {
    return this.work.tolerance === undefined ? Infinity : this.differences.oldest + this.work.tolerance;
  }

  protected reach(tick: Ticks): void {
    this.reportIfApart(tick, `the tolerance of ${this.time(this.work.tolerance!)} ran out at ${this.time(tick)}`);
  }

  protected endTick(tick: Ticks, ports: Int32Array, count: number): void {
    const { latest, knownSince, firstSampler, differences } = this;
    this.sample(tick, ports, count);
    for (let entry = 0; entry < count; entry++) {
      const port = ports[entry];
      if (port < firstSampler && latest[port] < Logic.X) knownSince[port] = Math.min(knownSince[port], tick);
    }
    for (let entry = 0; entry < count; entry++) {
      if (ports[entry] >= firstSampler) continue;
      const twin = ports[entry] & ~1;
      const counts =
        Math.max(knownSince[twin], knownSince[twin + 1]) <= tick &&
        !(this.work.twinKeepsCharge && latest[twin + 1] === Logic.Z);
      differences.set(twin >> 1, counts && latest[twin] !== latest[twin + 1], tick);
    }
    differences.forgetIfAgreed(0);
  }

  /** Looks at the outputs as they were just before this tick, if it has a clock edge or else a change of an input. */
  private sample(tick: Ticks, ports: Int32Array, count: number): void {
    const { values, latest, firstSampler } = this;
    const { clock } = this.work;
    let isDue = false;
    for (let entry = 0; entry < count; entry++)
      isDue ||= ports[entry] >= firstSampler && latest[ports[entry]] !== values[ports[entry]];
    if (!isDue || tick === 0) return;
    const level = latest[firstSampler];
    if (clock && (level + values[firstSampler] !== 1 || clock.edge === (level === Logic.One ? 'falling' : 'rising')))
      return;
    this.samplePeriod = tick - this.lastSample;
    this.lastSample = tick;
    if (this.differences.oldest === Infinity) return;
    if (!clock) return this.reportIfApart(tick, `an input changed at ${this.time(tick)}`);
    const edge = { pin: clock.name, edge: edgeTo(level), tick };
    this.reportIfApart(tick, describeEdge(edge, this.context.femtosecondsPerTick), edge);
  }

  private reportIfApart(tick: Ticks, occasion: string, edge?: PinEdge): void {
    const { differences, work } = this;
    const { oldest, since } = differences;
    if (oldest === Infinity) return;
    differences.takeOldest();
    const apart = work.buses.filter(({ bits }) => bits.some((bit) => since[bit] < Infinity));
    const message = `${occasion}; ${this.describe(apart)}; the difference began at ${this.time(oldest)}`;
    const clock = edge && toPinEvent(edge, this.context.femtosecondsPerTick);
    this.report(tick, { kind: 'mismatch', instance: work.block, clock, message });
    const [own, twin] = work.sides;
    this.showPins(work.block, tick, [
      ...(work.clock ? [{ name: work.clock.name, ports: [this.firstSampler] }] : []),
      ...apart.slice(0, MOST_BUSES_SHOWN).flatMap((bus) => bothSides(bus, [twin, own])),
    ]);
  }

  private describe(buses: readonly Bus[]): string {
    const [own, twin] = this.work.sides;
    const shown = buses.slice(0, MOST_BUSES_SHOWN).map(({ name, bits }) => {
      const [second, first] = [0, 1].map((side) => formatLevels(bits.map((bit) => this.values[2 * bit + side])));
      return `${name} is ${second} ${twin} but ${first} ${own}`;
    });
    return shown.join(', ') + (buses.length > shown.length ? `, and ${buses.length - shown.length} more differ` : '');
  }
}
