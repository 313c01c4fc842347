import { formatTime, toPicoseconds } from '../../../base/units';
import { Logic, logicOf, type PinEdge, type Ticks } from '../../contract';
import type { BarrierPlan } from '../../plan/types';
import { describeEdge, toPinEvent, type Violation } from '../../plan/violation';
import { Line } from '../converters/line';

/** Follows the levels of a barrier's outputs, to find one that switches only after the next edge has come. */
export class OverdueWatch {
  /** The tick at which each port last switched since `reset`. Settling from x does not count. */
  readonly answers = new Map<number, Ticks>();
  private readonly levels: Uint8Array;
  private readonly lines: (Line | undefined)[] = [];

  constructor(private readonly plan: BarrierPlan) {
    this.levels = new Uint8Array(plan.portNames.length).fill(Logic.X);
    for (const port of plan.voltageOutputs) this.lines[port] = new Line();
  }

  /** Takes every output change, at the barrier's own tick. */
  observe(tick: Ticks, port: number, value: number, slope: number): void {
    const line = this.lines[port];
    if (!line) return this.setLevel(tick, port, logicOf(value));
    this.follow(tick, port, line);
    line.set(tick, value, slope);
    this.follow(tick, port, line);
  }

  /** Brings the voltages up to a tick. */
  catchUp(tick: Ticks): void {
    for (const port of this.plan.voltageOutputs) this.follow(tick, port, this.lines[port]!);
  }

  reset(tick: Ticks): void {
    this.catchUp(tick);
    this.answers.clear();
  }

  private follow(tick: Ticks, port: number, line: Line): void {
    const { lowVolts, highVolts } = this.plan.settings;
    const volts = line.at(tick);
    if (volts >= lowVolts && volts <= highVolts) return;
    const [level, threshold] = volts > highVolts ? [Logic.One, highVolts] : [Logic.Zero, lowVolts];
    const crossing = line.slope === 0 ? line.tick : Math.round(line.tick + (threshold - line.volts) / line.slope);
    this.setLevel(Math.min(tick, Math.max(line.tick, crossing)), port, level);
  }

  private setLevel(tick: Ticks, port: number, level: Logic): void {
    if (level !== this.levels[port] && this.levels[port] !== Logic.X) this.answers.set(port, tick);
    this.levels[port] = level;
  }
}

export function propagationViolation(
  block: string,
  clock: PinEdge,
  answer: PinEdge,
  nextEdgeTick: Ticks,
  femtosecondsPerTick: number,
): Violation {
  const [taken, allowed] = [answer.tick, nextEdgeTick].map((tick) =>
    formatTime(tick - clock.tick, femtosecondsPerTick),
  );
  return {
    kind: 'propagation',
    instance: block,
    timePs: toPicoseconds(clock.tick, femtosecondsPerTick),
    slackPs: toPicoseconds(nextEdgeTick - answer.tick, femtosecondsPerTick),
    limitPs: toPicoseconds(nextEdgeTick - clock.tick, femtosecondsPerTick),
    clock: toPinEvent(clock, femtosecondsPerTick),
    data: toPinEvent(answer, femtosecondsPerTick),
    message: `${describeEdge(clock, femtosecondsPerTick)}; ${answer.pin} changed ${taken} later, but the next edge came after ${allowed}`,
  };
}
