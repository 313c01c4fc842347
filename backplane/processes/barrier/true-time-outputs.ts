import { type ChangeSink, type Instant, isBefore, lowerTo, type Ticks } from '../../contract';
import { Line } from '../converters/line';

/** A voltage that moves by less than this share of the supply in an input phase is simply stepped to its new value. */
const QUIET_SHARE = 0.005;

interface LateChange extends Instant {
  readonly port: number;
  readonly value: number;
  readonly slope: number;
  /** A voltage change that only moves the barrier's own line, and no late one. */
  readonly isOwn?: boolean;
}

/** A voltage output is its own line, plus what remains of a late answer: `late` less the value at which that ends. */
class VoltageOutput {
  readonly own = new Line();
  readonly late = new Line();
  lateEndVolts = 0;
  /** The lines of the input phase that is running. */
  segments: LateChange[] = [];

  constructor(readonly port: number) {}
}

/**
 * Sends a barrier's outputs in true time. What it does in an input phase was set off before the edge and belongs just
 * after it, where the next output phase also begins, so the two are merged.
 */
export class TrueTimeOutputs {
  /** In time order. */
  private late: LateChange[] = [];
  private readonly voltages: readonly VoltageOutput[];
  private readonly voltageOfPort: (VoltageOutput | undefined)[] = [];

  constructor(
    private readonly output: ChangeSink,
    voltagePorts: readonly number[],
    private readonly supplyVolts: number,
  ) {
    this.voltages = voltagePorts.map((port) => (this.voltageOfPort[port] = new VoltageOutput(port)));
  }

  lowerToLate(instant: Instant): void {
    if (this.late.length > 0) lowerTo(instant, this.late[0].tick, this.late[0].delta);
  }

  send(tick: Ticks, delta: number, port: number, value: number, slope: number): void {
    if (this.late.length > 0) this.sendLateBefore({ tick, delta: delta + 1 });
    const voltage = this.voltageOfPort[port];
    if (!voltage) return this.output(tick, delta, port, value, slope);
    voltage.own.set(tick, value, slope);
    this.sendSum(tick, delta, voltage);
  }

  /** For a change that belongs to an instant not yet reached. */
  sendLater(tick: Ticks, delta: number, port: number, value: number, slope: number): void {
    this.insert({ tick, delta, port, value, slope, isOwn: true });
  }

  /** For a change in an input phase. */
  sendLate(tick: Ticks, delta: number, port: number, value: number, slope: number): void {
    const change = { tick, delta, port, value, slope };
    const voltage = this.voltageOfPort[port];
    if (voltage) voltage.segments.push(change);
    else this.insert(change);
  }

  /** Joins the voltages of an input phase, which began at `edge` and lasted `stretch`, to the output phase after it. */
  endInputPhase(edge: Readonly<Instant>, stretch: Ticks): void {
    if (this.voltages.length === 0) return;
    const [tick, delta] = [edge.tick, edge.delta + 1];
    this.late = this.late.filter(({ port }) => !this.voltageOfPort[port]);
    for (const voltage of this.voltages) {
      const { port, own, segments } = voltage;
      const start = { tick, delta, port, value: own.at(tick), slope: own.slope };
      const last = segments.at(-1) ?? start;
      const endVolts = last.value + last.slope * (tick + stretch - last.tick);
      const lines = [start, ...segments];
      const moves = lines.some(({ value }) => Math.abs(value - endVolts) > QUIET_SHARE * this.supplyVolts);
      voltage.segments = [];
      voltage.late.set(tick, 0, 0);
      voltage.lateEndVolts = moves ? endVolts : 0;
      this.sendLater(tick, delta, port, endVolts, last.slope);
      if (!moves) continue;
      for (const line of lines) this.insert(line);
      this.insert({ tick: tick + stretch, delta, port, value: endVolts, slope: 0 });
    }
  }

  sendLateBefore(limit: Readonly<Instant>): void {
    while (this.late.length > 0 && isBefore(this.late[0].tick, this.late[0].delta, limit)) {
      const { tick, delta, port, value, slope, isOwn } = this.late.shift()!;
      const voltage = this.voltageOfPort[port];
      if (voltage) {
        (isOwn ? voltage.own : voltage.late).set(tick, value, slope);
        this.sendSum(tick, delta, voltage);
      } else this.output(tick, delta, port, value, slope);
    }
  }

  private sendSum(tick: Ticks, delta: number, { port, own, late, lateEndVolts }: VoltageOutput): void {
    this.output(tick, delta, port, own.at(tick) + (late.at(tick) - lateEndVolts), own.slope + late.slope);
  }

  private insert(change: LateChange): void {
    const after = this.late.findLastIndex((earlier) => !isBefore(change.tick, change.delta, earlier));
    this.late.splice(after + 1, 0, change);
  }
}
