import type { ReducedNet } from '../annotation/parasitics';
import type { Way } from './arcs';
import type { Driver, PiLoad } from './driver';
import type { Thresholds } from './library';

/** Of two values that could hold, the one that the corner takes. */
export type Choose = (one: number, other: number) => number;

export function piLoadOf(wire: ReducedNet | undefined, wholeFf: number): PiLoad | undefined {
  if (!wire) return undefined;
  const farFf = Math.min(wire.farFf, wholeFf);
  return { nearFf: wholeFf - farFf, kilohms: wire.kilohms, farFf };
}

/** What the resistance of wires does to a change on its way to each pin. */
export class WireEffects {
  // By `2 * pin + way`. NaN until a driver reaches the pin.
  private readonly delaysPs: Float64Array;
  private readonly addedSlewsPs: Float64Array;

  constructor(
    pinCount: number,
    private readonly choose: Choose,
  ) {
    this.delaysPs = new Float64Array(2 * pinCount).fill(NaN);
    this.addedSlewsPs = new Float64Array(2 * pinCount);
  }

  isReached(pin: number): boolean {
    return !Number.isNaN(this.delaysPs[2 * pin]) || !Number.isNaN(this.delaysPs[2 * pin + 1]);
  }

  delayPs(pin: number, way: Way): number {
    return this.delaysPs[2 * pin + way] || 0;
  }

  addedSlewPs(pin: number, way: Way): number {
    return this.addedSlewsPs[2 * pin + way];
  }

  /** From a cell, to which `driver` has just been fitted. */
  spread({ lagsPs }: ReducedNet, way: Way, driver: Driver, slewScale: number): void {
    lagsPs.forEach((lagPs, pin) => {
      driver.reach(lagPs);
      this.set(pin, way, driver.wireDelayPs, driver.addedSlewPs / slewScale);
    });
  }

  /** From a port with no driving cell. Each pin follows it as it would a step, or without thresholds, a slow ramp. */
  spreadFromPort({ lagsPs }: ReducedNet, way: Way, thresholds?: Thresholds): void {
    const { first = 0, last = 0, derate = 1 } = thresholds ?? {};
    const delayPerLag = thresholds ? -Math.log(1 - thresholds.input) : 1;
    const slewPerLag = Math.log((1 - first) / (1 - last)) / derate;
    for (const [pin, lagPs] of lagsPs) this.set(pin, way, lagPs * delayPerLag, lagPs * slewPerLag);
  }

  private set(pin: number, way: Way, delayPs: number, addedSlewPs: number): void {
    const { delaysPs, addedSlewsPs, choose } = this;
    const place = 2 * pin + way;
    const isFirst = Number.isNaN(delaysPs[place]);
    delaysPs[place] = isFirst ? delayPs : choose(delaysPs[place], delayPs);
    addedSlewsPs[place] = isFirst ? addedSlewPs : choose(addedSlewsPs[place], addedSlewPs);
  }
}
