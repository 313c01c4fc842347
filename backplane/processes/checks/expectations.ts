import { Logic, type Ticks } from '../../contract';
import type { ExpectedValuesWork, GoldenWork } from '../../plan/checks';
import { Differences } from './differences';
import { bothSides, formatLevels, formatVolts, TickWatcher, type WatchContext } from './tick-watcher';

/** Checks one net, bus or voltage at the end of each stated tick. */
export class ExpectedValues extends TickWatcher {
  private next = 0;

  constructor(
    private readonly work: ExpectedValuesWork,
    context: WatchContext,
  ) {
    super(work.points[0].values.length, work.withinVolts !== undefined, context);
  }

  override finish(): void {
    super.finish();
    const { points, net, instance } = this.work;
    const [first, ...more] = points.slice(this.next);
    if (!first) return;
    const which = `at ${this.time(first.tick)}${more.length > 0 ? ` and ${more.length} more` : ''}`;
    const message = `the run ends at ${this.time(this.tick)}, so the value of ${net} ${which} went unchecked`;
    this.report(first.tick, { kind: 'expectation', instance, message }, first.at);
  }

  protected deadline(): Ticks {
    return this.work.points[this.next]?.tick ?? Infinity;
  }

  protected reach(tick: Ticks): void {
    const { points, net, instance, withinVolts } = this.work;
    const { values: expected, at } = points[this.next++];
    let found: string;
    if (withinVolts === undefined) {
      if (expected.every((level, bit) => level === this.values[bit])) return;
      found = `${formatLevels([...this.values])}, expected ${formatLevels(expected)}`;
      this.showPins(instance, tick, [{ name: net, ports: [...expected.keys()] }]);
    } else {
      const volts = this.voltsAt(0, tick);
      if (Math.abs(volts - expected[0]) <= withinVolts) return;
      found = `${formatVolts(volts)}, expected ${formatVolts(expected[0])} within ${formatVolts(withinVolts)}`;
    }
    this.report(tick, { kind: 'expectation', instance, message: `at ${this.time(tick)}, ${net} is ${found}` }, at);
  }

  protected endTick(): void {}
}

/** Checks nets against the logic variables of a dump, in which x is any value. */
export class GoldenLevels extends TickWatcher {
  private readonly differences: Differences;

  constructor(
    private readonly work: GoldenWork,
    context: WatchContext,
  ) {
    const busOfBit = work.buses.flatMap(({ bits }, bus) => bits.map(() => bus));
    super(2 * busOfBit.length, false, context);
    this.differences = new Differences(busOfBit);
  }

  protected deadline(): Ticks {
    const { oldest } = this.differences;
    return oldest > this.work.end ? Infinity : Math.max(oldest + this.work.tolerance, this.work.from);
  }

  protected reach(tick: Ticks): void {
    const { buses, file, from } = this.work;
    const began = Math.max(this.differences.oldest, from);
    const { name, bits, instance } = buses[this.differences.takeOldest()];
    const [actual, golden] = [0, 1].map((side) => formatLevels(bits.map((bit) => this.values[2 * bit + side])));
    const since = began < tick ? `; the difference began at ${this.time(began)}` : '';
    const message = `at ${this.time(tick)}, ${name} is ${actual}, but ${golden} in ${file}${since}`;
    this.report(began, { kind: 'expectation', instance, message });
    this.showPins(instance, began, bothSides({ name, bits }, ['in this run', `in ${file}`]));
  }

  protected endTick(tick: Ticks, ports: Int32Array, count: number): void {
    const { latest, differences } = this;
    for (let entry = 0; entry < count; entry++) {
      const actual = ports[entry] & ~1;
      differences.set(actual >> 1, latest[actual + 1] !== Logic.X && latest[actual] !== latest[actual + 1], tick);
    }
    for (let entry = 0; entry < count; entry++) differences.forgetIfAgreed(ports[entry] >> 1);
  }
}

/** Checks voltages at each point of a dump's real variables. A run of points that fail is reported once. */
export class GoldenVoltages extends TickWatcher {
  private readonly isApart: Uint8Array;

  constructor(
    private readonly work: GoldenWork,
    context: WatchContext,
  ) {
    super(2 * work.buses.length, true, context);
    this.isApart = new Uint8Array(work.buses.length);
  }

  protected deadline(): Ticks {
    return Infinity;
  }

  protected reach(): void {}

  protected endTick(tick: Ticks, ports: Int32Array, count: number): void {
    const { buses, file, from, tolerance, withinVolts } = this.work;
    for (let entry = 0; entry < count && tick >= from; entry++) {
      const golden = ports[entry];
      if (golden % 2 === 0) continue;
      const [volts, expected] = [this.voltsAt(golden - 1, tick), this.latest[golden]];
      const isApart = Math.abs(volts - expected) > withinVolts! + Math.abs(this.slopes[golden - 1]) * tolerance;
      if (isApart && !this.isApart[golden >> 1]) {
        const { name, instance } = buses[golden >> 1];
        const message = `at ${this.time(tick)}, v(${name}) is ${formatVolts(volts)}, but ${formatVolts(expected)} in ${file}`;
        this.report(tick, { kind: 'expectation', instance, message });
      }
      this.isApart[golden >> 1] = Number(isApart);
    }
  }
}
