import type { Ticks } from '../../backplane/contract';
import type { Location } from '../../base/diagnostic';
import type { Time } from './api';
import type { Runtime, Target, Touched } from './runtime';

export type Role = 'input' | 'output' | 'inout' | 'inner';

export interface SignalShape {
  readonly name: string;
  readonly role: Role;
  readonly width: number;
  readonly delay: Ticks;
  readonly at?: Location;
}

/** What buses and voltages have in common. */
export abstract class Signal implements Target, Touched {
  abstract readonly kind: 'logic' | 'voltage';
  readonly name: string;
  readonly role: Role;
  readonly width: number;
  readonly delay: Ticks;
  readonly at?: Location;
  /** The signal as which each bit is sent, the least significant first; -1 for an inner one that is not probed. */
  readonly outlets: Int32Array;
  isTouched = false;

  constructor(
    protected readonly kernel: Runtime,
    { name, role, width, delay, at }: SignalShape,
  ) {
    this.name = name;
    this.role = role;
    this.width = width;
    this.delay = delay;
    this.at = at;
    this.outlets = new Int32Array(width).fill(-1);
  }

  abstract land(value: unknown): void;
  abstract setInput(bit: number, value: number, slope: number): void;
  abstract notify(isFirstInstant: boolean): void;

  protected driveLater(value: unknown, after: Time | undefined): void {
    const { kernel } = this;
    if (this.role === 'input') throw new Error(`"${this.name}" is an input, and cannot be set`);
    kernel.requireTask('set a signal');
    kernel.schedule(this, value, this.delay + (after === undefined ? 0 : kernel.ticksOf(after)));
  }
}
