import type { ConverterSettings } from '../../config/types';
import { type Instant, isBefore, Logic, lowerTo, setInstant, type FullSimulation, type Ticks } from '../../contract';
import type { RampPlan } from '../../plan/types';
import { Line } from './line';

class Ramp extends Line {
  level = Logic.X;
  wasKnown = false;
  targetVolts = 0;
  /** Infinity while the voltage is steady. */
  endTick: Ticks = Infinity;

  constructor(
    readonly port: number,
    readonly settings: ConverterSettings,
  ) {
    super();
  }
}

/** Gives a simulation voltage ramps for the logic changes on some of its inputs. */
export class RampedSimulation implements FullSimulation {
  private readonly rampOfPort: (Ramp | undefined)[] = [];
  /** In the order in which they started. */
  private moving: Ramp[] = [];
  private firstEnd: Ticks = Infinity;
  private hasOperatingPoint = false;
  private readonly reached: Instant = { tick: 0, delta: 0 };
  private readonly scratch: Instant = { tick: 0, delta: 0 };

  constructor(
    private readonly inner: FullSimulation,
    plans: readonly RampPlan[],
  ) {
    for (const { port, settings } of plans) {
      this.rampOfPort[port] = new Ramp(port, settings);
      inner.input(0, 0, port, 0, 0);
    }
  }

  input(tick: Ticks, delta: number, port: number, value: number, slope: number): void {
    this.endRampsBy(tick);
    const ramp = this.rampOfPort[port];
    if (!ramp) this.inner.input(tick, delta, port, value, slope);
    else if (value !== ramp.level) this.startRamp(tick, delta, ramp, value);
  }

  advance(limit: Readonly<Instant>, stopAtOutput: boolean, budget?: number): Readonly<Instant> {
    this.hasOperatingPoint = true;
    let stop = limit;
    if (stopAtOutput) {
      // An answer to that output may come before a ramp's end, which therefore cannot be queued ahead.
      this.endRampsBy(this.reached.tick);
      if (isBefore(this.firstEnd, 0, limit)) stop = setInstant(this.scratch, this.firstEnd, 0);
    } else this.endRampsBy(limit.delta > 0 ? limit.tick : limit.tick - 1);
    const { tick, delta } = this.inner.advance(stop, stopAtOutput, budget);
    return setInstant(this.reached, tick, delta);
  }

  settle(at: Readonly<Instant>): void {
    this.hasOperatingPoint = true;
    this.endRampsBy(at.tick);
    this.inner.settle(at);
  }

  nextActivity(): Readonly<Instant> {
    const next = this.inner.nextActivity();
    lowerTo(setInstant(this.scratch, this.firstEnd, 0), next.tick, next.delta);
    return this.scratch;
  }

  finish(): void {
    this.inner.finish?.();
  }

  private startRamp(tick: Ticks, delta: number, ramp: Ramp, level: Logic): void {
    const { supplyVolts, ramp: duration } = ramp.settings;
    const volts = ramp.at(tick);
    ramp.level = level;
    ramp.wasKnown ||= level < Logic.X;
    const unknownVolts = ramp.wasKnown ? supplyVolts / 2 : 0;
    const target = level === Logic.Z ? volts : level === Logic.X ? unknownVolts : level * supplyVolts;

    if (ramp.endTick !== Infinity) this.moving.splice(this.moving.indexOf(ramp), 1);
    ramp.targetVolts = target;
    if (target === volts || (tick === 0 && delta === 0 && !this.hasOperatingPoint)) {
      ramp.set(tick, target, 0);
      ramp.endTick = Infinity;
    } else {
      ramp.set(tick, volts, (target - volts) / duration);
      ramp.endTick = tick + duration;
      this.moving.push(ramp);
      this.firstEnd = Math.min(this.firstEnd, ramp.endTick);
    }
    this.inner.input(tick, delta, ramp.port, ramp.volts, ramp.slope);
  }

  private endRampsBy(tick: Ticks): void {
    while (this.firstEnd <= tick) {
      const endTick = this.firstEnd;
      this.firstEnd = Infinity;
      this.moving = this.moving.filter((ramp) => {
        if (ramp.endTick > endTick) {
          this.firstEnd = Math.min(this.firstEnd, ramp.endTick);
          return true;
        }
        ramp.set(endTick, ramp.targetVolts, 0);
        ramp.endTick = Infinity;
        this.inner.input(endTick, 0, ramp.port, ramp.volts, 0);
        return false;
      });
    }
  }
}
