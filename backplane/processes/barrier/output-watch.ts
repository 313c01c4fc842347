import { Logic, logicOf, type Ticks } from '../../contract';
import type { BarrierPlan } from '../../plan/types';
import { Line } from '../converters/line';

/** A voltage has left its rail at this share of the supply. */
const SWING_SHARE = 0.1;

/** An output that changed its level. Settling from x does not count. */
export interface Switch {
  readonly port: number;
  readonly tick: Ticks;
}

export function earlierBy({ port, tick }: Switch, offset: Ticks): Switch {
  return { port, tick: tick - offset };
}

/** Follows the levels of a barrier's outputs, in its register's own time. */
export class OutputWatch {
  /** By port: the longest that it has taken to answer the clock, or 0. */
  readonly answerTimes: Float64Array;
  /** The clock edge that the outputs are answering, while nothing else can move them. */
  private clockedAt = Infinity;
  private switches?: Switch[];
  private readonly levels: Uint8Array;
  private readonly lines: (Line | undefined)[] = [];

  constructor(private readonly plan: BarrierPlan) {
    this.levels = new Uint8Array(plan.portNames.length).fill(Logic.X);
    this.answerTimes = new Float64Array(plan.portNames.length);
    for (const port of plan.voltageOutputs) this.lines[port] = new Line();
  }

  /** Takes every output change. */
  observe(tick: Ticks, port: number, value: number, slope: number): void {
    const line = this.lines[port];
    if (!line) return this.setLevel(tick, port, logicOf(value));
    this.follow(tick, port, line);
    line.set(tick, value, slope);
    this.follow(tick, port, line);
  }

  /** From now on, the outputs are answering a clock edge at `tick`, or else they may move for other causes. */
  timeAnswers(tick: Ticks, isClocked: boolean): void {
    this.catchUp(tick);
    this.clockedAt = isClocked ? tick : Infinity;
  }

  /** The switches from `start` to the tick that `run` takes the register to, and returns. */
  record(start: Ticks, run: () => Ticks): Switch[] {
    this.timeAnswers(start, false);
    const switches = (this.switches = []);
    this.catchUp(run());
    this.switches = undefined;
    return switches;
  }

  /** The voltages that are on their way to the other level. */
  swingingPorts(tick: Ticks): number[] {
    const { voltageOutputs, settings } = this.plan;
    this.catchUp(tick);
    return voltageOutputs.filter((port) => {
      const line = this.lines[port]!;
      const share = line.at(tick) / settings.supplyVolts;
      if (this.levels[port] === Logic.Zero) return line.slope > 0 && share > SWING_SHARE;
      return this.levels[port] === Logic.One && line.slope < 0 && share < 1 - SWING_SHARE;
    });
  }

  private catchUp(tick: Ticks): void {
    for (const port of this.plan.voltageOutputs) this.follow(tick, port, this.lines[port]!);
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
    if (level !== this.levels[port] && this.levels[port] !== Logic.X) {
      this.switches?.push({ port, tick });
      this.answerTimes[port] = Math.max(this.answerTimes[port], tick - this.clockedAt);
    }
    this.levels[port] = level;
  }
}
