import { ChangeQueue, type Instant, isBefore, type Receiver, type Ticks } from '../../contract';
import { Line } from '../converters/line';

/**
 * The data changes that wait for a barrier's input phase. Past a fixed number, as under a stopped clock, the oldest
 * are folded into one value a pin: a closed register has forgotten them, and if it has not, its shadow tells.
 */
export class ReplayBuffer {
  private readonly changes = new ChangeQueue();
  private readonly folded: readonly Line[];
  private readonly isFolded: Uint8Array;
  private readonly foldedPorts: Int32Array;
  private foldedCount = 0;

  constructor(
    portCount: number,
    private readonly capacity: number,
    private readonly voltagePorts: readonly number[],
  ) {
    this.folded = Array.from({ length: portCount }, () => new Line());
    this.isFolded = new Uint8Array(portCount);
    this.foldedPorts = new Int32Array(portCount);
  }

  /** The oldest change that is kept whole; Infinity if there is none. */
  get firstTick(): Ticks {
    return this.changes.tick;
  }

  hasChangesBefore(instant: Readonly<Instant>): boolean {
    return isBefore(this.changes.tick, this.changes.delta, instant);
  }

  input(tick: Ticks, delta: number, port: number, value: number, slope: number): void {
    const { changes } = this;
    if (this.capacity === 0) return this.fold(tick, port, value, slope);
    changes.push(tick, delta, port, value, slope);
    this.keepOnly(this.capacity);
  }

  /** Folds all but the last `count` changes. */
  keepOnly(count: number): void {
    for (const { changes } = this; changes.length > count; changes.shift()) {
      this.fold(changes.tick, changes.signal, changes.value, changes.slope);
    }
  }

  /** Gives everything to a simulation whose time is `offset` ahead. `edge` is the end of the interval, in true time. */
  replay(into: Receiver, offset: Ticks, edge: Readonly<Instant>): void {
    const { changes } = this;
    const { tick, delta } = changes.isEmpty ? edge : changes;
    for (let entry = 0; entry < this.foldedCount; entry++) {
      const port = this.foldedPorts[entry];
      const line = this.folded[port];
      // Logic that crosses a cut has the time of its swing in place of a slope.
      into.input(tick + offset, delta, port, this.voltagePorts.includes(port) ? line.at(tick) : line.volts, line.slope);
      this.isFolded[port] = 0;
    }
    this.foldedCount = 0;
    for (; !changes.isEmpty; changes.shift()) {
      into.input(changes.tick + offset, changes.delta, changes.signal, changes.value, changes.slope);
    }
  }

  private fold(tick: Ticks, port: number, value: number, slope: number): void {
    this.folded[port].set(tick, value, slope);
    if (this.isFolded[port]) return;
    this.isFolded[port] = 1;
    this.foldedPorts[this.foldedCount++] = port;
  }
}
