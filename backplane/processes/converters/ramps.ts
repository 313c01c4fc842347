import {
  type Drive,
  type Host,
  type Instant,
  isBefore,
  Logic,
  logicOf,
  lowerTo,
  setInstant,
  type FullSimulation,
  Strength,
  strengthOf,
  type Ticks,
} from '../../contract';
import type { RampPlan } from '../../plan/types';
import { Line } from './line';

class Ramp extends Line {
  level = Logic.X;
  wasKnown = false;
  targetVolts = 0;
  /** Infinity while the voltage is steady. */
  endTick: Ticks = Infinity;

  /** For one with a switch: the share of its conductance that was last asked for, and from when it has been none. */
  share = 1;
  openSince: Ticks = Infinity;

  constructor(
    readonly port: number,
    readonly plan: RampPlan,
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
    private readonly warn: Host['warn'] = () => {},
  ) {
    for (const plan of plans) {
      const { port } = (this.rampOfPort[plan.port] = new Ramp(plan.switch?.source ?? plan.port, plan));
      inner.input(0, 0, port, 0, 0);
      if (plan.switch) inner.input(0, 0, plan.switch.control, 1, 0);
    }
  }

  input(tick: Ticks, delta: number, port: number, value: number, slope: number): void {
    this.endRampsBy(tick);
    const ramp = this.rampOfPort[port];
    if (!ramp) this.inner.input(tick, delta, port, value, slope);
    else if (ramp.plan.switch) this.switchTo(tick, delta, ramp, value);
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

  private isStart(tick: Ticks, delta: number): boolean {
    return tick === 0 && delta === 0 && !this.hasOperatingPoint;
  }

  /** A switch moves half a ramp late, which is when a ramp passes half the supply, so pulses keep their widths. */
  private switchTo(tick: Ticks, delta: number, ramp: Ramp, drive: Drive): void {
    const { control, ohms, weakOhms } = ramp.plan.switch!;
    const [level, strength] = [logicOf(drive), strengthOf(drive)];
    const share =
      level === Logic.Z || strength === Strength.Charge ? 0 : strength === Strength.Weak ? ohms / weakOhms : 1;
    const isLoose = tick >= ramp.openSince;
    if (share > 0 && level !== ramp.level) this.startRamp(tick, delta, ramp, level, isLoose);
    if (share === ramp.share) return;
    const dueTick = this.isStart(tick, delta) ? 0 : tick + Math.ceil(ramp.plan.settings.ramp / 2);
    ramp.share = share;
    ramp.openSince = share === 0 ? dueTick : Infinity;
    if (dueTick === 0) return this.inner.input(0, 0, control, share, 0);
    this.moving.push(Object.assign(new Ramp(control, ramp.plan), { targetVolts: share, endTick: dueTick }));
    this.firstEnd = Math.min(this.firstEnd, dueTick);
  }

  private warnOfHolding({ net, warnAt: at }: RampPlan): void {
    const message = `net "${net}" became z, which its driver was not known to do, so it is held at its last voltage`;
    this.warn({
      code: 'held-at-z',
      message,
      at,
      hint: 'state a "resistance" under "converters", and z lets go of the net',
    });
  }

  private startRamp(tick: Ticks, delta: number, ramp: Ramp, level: Logic, jumps = false): void {
    const { supplyVolts, ramp: duration } = ramp.plan.settings;
    if (level === Logic.Z && ramp.plan.warnAt && tick > 0) this.warnOfHolding(ramp.plan);
    const volts = ramp.at(tick);
    ramp.level = level;
    ramp.wasKnown ||= level < Logic.X;
    const unknownVolts = ramp.wasKnown ? supplyVolts / 2 : 0;
    const target = level === Logic.Z ? volts : level === Logic.X ? unknownVolts : level * supplyVolts;

    if (ramp.endTick !== Infinity) this.moving.splice(this.moving.indexOf(ramp), 1);
    ramp.targetVolts = target;
    if (target === volts || jumps || this.isStart(tick, delta)) {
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
