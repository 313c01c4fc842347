import { inspect } from 'node:util';
import type { Ticks } from '../../backplane/contract';
import type { DrivenVoltage, Time } from './api';
import type { Runtime } from './runtime';
import { Signal } from './signal';
import { SignalTrigger, type Task } from './tasks';

/** Lines need not join exactly. A step against the slope, up to this share of the supply, is no crossing. */
const STEP_MARGIN = 0.01;

/** A line from the present voltage to `volts`; or, with `ends`, the end of that ramp. */
interface Move {
  readonly volts: number;
  readonly duration: Ticks;
  readonly ends?: Move;
}

export class VoltageSignal extends Signal implements DrivenVoltage {
  readonly kind = 'voltage';
  /** In volts a tick. */
  slope = 0;
  private startTick: Ticks = 0;
  private startVolts = 0;
  private lastMove?: Move;

  get volts(): number {
    this.kernel.assigning?.requireInput(this);
    return this.startVolts + this.slope * (this.kernel.tick - this.startTick);
  }

  risesThrough(volts: number): Crossing {
    return new Crossing(this.kernel, this, requireVolts(volts), 1);
  }

  fallsThrough(volts: number): Crossing {
    return new Crossing(this.kernel, this, requireVolts(volts), -1);
  }

  set(volts: number, after?: Time): void {
    this.driveLater({ volts: requireVolts(volts), duration: 0 }, after);
  }

  ramp(volts: number, duration: Time, after?: Time): void {
    this.driveLater({ volts: requireVolts(volts), duration: this.kernel.ticksOf(duration) }, after);
  }

  [Symbol.toPrimitive](hint: string): string {
    if (hint === 'string') return `${this.volts} V`;
    throw new Error(`"${this.name}" is a signal, not a number; read ${this.name}.volts`);
  }

  land(move: Move): void {
    const { volts, duration, ends } = move;
    if (ends && ends !== this.lastMove) return;
    this.lastMove = move;
    if (duration === 0) this.setInput(0, volts, 0);
    else {
      this.setInput(0, this.volts, (volts - this.volts) / duration);
      this.kernel.schedule(this, { volts, duration: 0, ends: move }, duration);
    }
    this.kernel.send(this.outlets[0], this.startVolts, this.slope);
  }

  setInput(_bit: number, volts: number, slope: number): void {
    this.startTick = this.kernel.tick;
    this.startVolts = volts;
    this.slope = slope;
  }

  notify(): void {
    // The kernel looks at the crossings that are waited for in every instant.
  }
}

export function requireVolts(volts: unknown): number {
  if (typeof volts === 'number' && Number.isFinite(volts)) return volts;
  throw new Error(`a voltage is a finite number of volts, not ${inspect(volts, { depth: -1 })}`);
}

/** Fires at the tick nearest to where a voltage passes a level in one direction. */
export class Crossing extends SignalTrigger {
  dueTick: Ticks = Infinity;
  private isPast = true;

  constructor(
    private readonly kernel: Runtime,
    private readonly voltage: VoltageSignal,
    private readonly level: number,
    private readonly direction: 1 | -1,
  ) {
    super(`${voltage.name}.${direction > 0 ? 'rises' : 'falls'}Through(${level})`, voltage);
  }

  override listen(task: Task): void {
    super.listen(task);
    if (this.listeners.length > 1) return;
    this.kernel.crossings.add(this);
    this.restart();
  }

  override forget(task: Task): void {
    super.forget(task);
    if (this.listeners.length === 0) this.kernel.crossings.delete(this);
  }

  /** Takes the side on which the voltage stands, without firing. */
  restart(): void {
    this.isPast = this.excess() >= 0;
    this.plan();
  }

  update(): void {
    const excess = this.excess();
    const speed = this.voltage.slope * this.direction;
    const isClear = Math.abs(excess) > STEP_MARGIN * this.kernel.supplyVolts;
    if (this.isPast) this.isPast = excess >= 0 || (speed > 0 && !isClear);
    else if (excess >= 0 && (speed >= 0 || isClear)) {
      this.isPast = true;
      this.fire();
    }
    this.plan();
  }

  /** How far past the level the voltage is, half a tick on. */
  private excess(): number {
    const { volts, slope } = this.voltage;
    return (volts + slope / 2 - this.level) * this.direction;
  }

  private plan(): void {
    const speed = this.voltage.slope * this.direction;
    const isApproaching = this.isPast ? speed < 0 : speed > 0;
    const due = this.kernel.tick + Math.max(1, Math.ceil(-this.excess() / speed));
    this.dueTick = isApproaching && Number.isSafeInteger(due) ? due : Infinity;
  }
}
