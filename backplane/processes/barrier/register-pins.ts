import type { Receiver, Ticks } from '../../contract';
import type { BarrierPlan } from '../../plan/types';
import { Line } from '../converters/line';
import type { Switch } from './output-watch';

/** A voltage that was stopped where it stood, and the slope on which it would have gone on. */
export interface HeldVoltage {
  readonly port: number;
  readonly volts: number;
  readonly slope: number;
}

/** The inputs of a barrier's register, in its own time. Logic stays as it is by itself; a voltage has to be held. */
export class RegisterPins implements Receiver {
  private readonly lines: (Line | undefined)[] = [];
  private readonly controlVoltages: readonly number[];
  private readonly dataVoltages: readonly number[];
  /** By port: its first change since `forgetChanges`. */
  private readonly firstChanges = new Map<number, Ticks>();

  constructor(
    private readonly register: Receiver,
    { voltageInputs, clock, asynchronous }: BarrierPlan,
  ) {
    const isControl = (port: number): boolean => port === clock || asynchronous.includes(port);
    this.controlVoltages = voltageInputs.filter(isControl);
    this.dataVoltages = voltageInputs.filter((port) => !isControl(port));
    for (const port of voltageInputs) this.lines[port] = new Line();
  }

  input(tick: Ticks, delta: number, port: number, value: number, slope: number): void {
    this.lines[port]?.set(tick, value, slope);
    if (!this.firstChanges.has(port)) this.firstChanges.set(port, tick);
    this.register.input(tick, delta, port, value, slope);
  }

  forgetChanges(): void {
    this.firstChanges.clear();
  }

  /** The last pin that began to move before a tick. */
  lastMovedBefore(limit: Ticks): Switch | undefined {
    const [port, tick] = [...this.firstChanges].findLast(([, first]) => first <= limit) ?? [];
    return port === undefined ? undefined : { port, tick: tick! };
  }

  /** The clock and the asynchronous pins. */
  holdControls(tick: Ticks, delta: number): HeldVoltage[] {
    return this.hold(this.controlVoltages, tick, delta);
  }

  holdData(tick: Ticks, delta: number): HeldVoltage[] {
    return this.hold(this.dataVoltages, tick, delta);
  }

  private hold(ports: readonly number[], tick: Ticks, delta: number): HeldVoltage[] {
    const held: HeldVoltage[] = [];
    for (const port of ports) {
      const line = this.lines[port]!;
      if (line.slope === 0) continue;
      const volts = line.at(tick);
      held.push({ port, volts, slope: line.slope });
      this.input(tick, delta, port, volts, 0);
    }
    return held;
  }
}
