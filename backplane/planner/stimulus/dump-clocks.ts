import { isNamedAsClock } from '../../../netlist/names';
import type { Ticks } from '../../contract';
import type { NetUses } from '../../plan/stimulus';

const CLOCK_CONTROL_NAME = /en(able)?(_|\d|$)|sel|gate(_|\d|$)/i;

/** The pulses of one scalar in a dump. */
export class Pulses {
  changes = 0;
  private level = -1;
  private changedAt: Ticks = 0;
  /** By level: how long its pulses are, or NaN once they differ. */
  private readonly widths: (Ticks | undefined)[] = [];

  /** Whether it has pulsed several times, always high or always low for the same time, as even a gated clock does. */
  get isEven(): boolean {
    return this.changes > 4 && this.widths.some((width) => !Number.isNaN(width));
  }

  take(tick: Ticks, bits: string): void {
    const level = '01'.indexOf(bits);
    if (level < 0 || level === this.level) return;
    if (this.changes > 0) {
      const width = tick - this.changedAt;
      // A period of an odd number of ticks is rounded in two ways.
      const usual = (this.widths[this.level] ??= width);
      if (Math.abs(width - usual) > 1) this.widths[this.level] = NaN;
    }
    if (this.level >= 0) this.changes++;
    this.level = level;
    this.changedAt = tick;
  }
}

export interface DumpedScalar {
  readonly net: number;
  readonly name: string;
  readonly pulses: Pulses;
}

/** The nets of a dump that are clocks. `hasOtherClock` tells whether one comes from another stimulus. */
export function findClocks(
  scalars: readonly DumpedScalar[],
  { useOf, mayBeClock }: NetUses,
  hasOtherClock: boolean,
): number[] {
  const most = scalars.reduce((changes, { pulses }) => Math.max(changes, pulses.changes), 1);
  const isBusiest = ({ pulses }: DumpedScalar): boolean => pulses.changes === most;
  const clocks = scalars.filter((scalar) => {
    const { name, net, pulses } = scalar;
    const use = useOf(net);
    if (use === 'clock' || use === 'asynchronous') return use === 'clock';
    const isNamed = isNamedAsClock(name) && !CLOCK_CONTROL_NAME.test(name);
    if (use === 'trigger') return isNamed || pulses.isEven || (isBusiest(scalar) && !hasOtherClock);
    return isNamed && (pulses.isEven || isBusiest(scalar));
  });
  const guessed = (): DumpedScalar[] =>
    scalars.filter((scalar) => isBusiest(scalar) && scalar.pulses.isEven && mayBeClock(scalar.net));
  return (clocks.length > 0 || hasOtherClock ? clocks : guessed()).map(({ net }) => net);
}
