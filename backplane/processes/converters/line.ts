import type { Ticks } from '../../contract';

/** The present straight piece of a voltage waveform. */
export class Line {
  tick: Ticks = 0;
  volts = 0;
  slope = 0;

  set(tick: Ticks, volts: number, slope: number): void {
    this.tick = tick;
    this.volts = volts;
    this.slope = slope;
  }

  at(tick: Ticks): number {
    return this.volts + this.slope * (tick - this.tick);
  }
}
