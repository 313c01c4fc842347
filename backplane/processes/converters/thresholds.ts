import { type ChangeSink, type Host, type Instant, Logic, setInstant, type Ticks } from '../../contract';
import type { ThresholdPlan } from '../../plan/types';
import { GlueEngine } from '../glue/glue-engine';
import { Line } from './line';

/** Lines need not join exactly. A step back over a threshold, up to this share of the supply, is no crossing. */
const STEP_MARGIN = 0.01;
/** A voltage that swings by this share of the supply was meant to switch. */
const MEANT_SWING = 0.25;

class Threshold extends Line {
  level = Logic.X;
  /** When the voltage came between the thresholds; Infinity while it is outside. */
  betweenSince: Ticks = Infinity;
  dueTick: Ticks = 0;
  leastVolts = Infinity;
  mostVolts = -Infinity;
  /** A bit for each level that it has had. */
  levelsSeen = 0;

  constructor(readonly plan: ThresholdPlan) {
    super();
  }

  noteExtremes(volts: number): void {
    this.leastVolts = Math.min(this.leastVolts, volts);
    this.mostVolts = Math.max(this.mostVolts, volts);
  }

  levelAt(tick: Ticks): Logic {
    const { lowVolts, highVolts, supplyVolts, unknownAfter } = this.plan.settings;
    const { slope, level } = this;
    const volts = this.voltsFor(tick);
    if (this.isBetween(volts)) return tick - Math.min(this.betweenSince, tick) >= unknownAfter ? Logic.X : level;
    const margin = level === Logic.X ? 0 : STEP_MARGIN * supplyVolts;
    if (volts > lowVolts) return slope >= 0 || volts >= highVolts + margin ? Logic.One : level;
    return slope <= 0 || volts <= lowVolts - margin ? Logic.Zero : level;
  }

  commit(tick: Ticks): void {
    this.level = this.levelAt(tick);
    this.levelsSeen |= 1 << this.level;
    this.betweenSince = this.isBetween(this.voltsFor(tick)) ? Math.min(this.betweenSince, tick) : Infinity;
    this.dueTick = this.nextDue(tick);
  }

  /** A crossing belongs to the nearest tick, so the line is read half a tick on. */
  private voltsFor(tick: Ticks): number {
    return this.at(tick) + this.slope / 2;
  }

  private isBetween(volts: number): boolean {
    const { lowVolts, highVolts } = this.plan.settings;
    return lowVolts === highVolts ? volts === lowVolts : volts > lowVolts && volts < highVolts;
  }

  /** The next tick at which the line passes a threshold that matters, or has lingered too long. */
  private nextDue(tick: Ticks): Ticks {
    const { lowVolts, highVolts, unknownAfter } = this.plan.settings;
    const { slope, level } = this;
    let due = level === Logic.X ? Infinity : this.betweenSince + unknownAfter;
    if (slope === 0) return due;
    const volts = this.voltsFor(tick);
    const [near, far] = slope > 0 ? [lowVolts, highVolts] : [highVolts, lowVolts];
    const ticksTo = (threshold: number): number => Math.max(1, Math.ceil((threshold - volts) / slope));
    if (level !== (slope > 0 ? Logic.One : Logic.Zero) || (far - volts) / slope > 0)
      due = Math.min(due, tick + ticksTo(far));
    if (unknownAfter !== Infinity && (near - volts) / slope >= 0) due = Math.min(due, tick + ticksTo(near));
    return due;
  }
}

/** Turns voltages into logic, with hysteresis. */
export class Thresholds extends GlueEngine {
  private readonly thresholds: readonly Threshold[];
  private firstDue: Ticks = 0;

  constructor(
    plans: readonly ThresholdPlan[],
    private readonly output: ChangeSink,
    private readonly host: Pick<Host, 'warn'>,
    private readonly until: Ticks,
  ) {
    super();
    this.thresholds = plans.map((plan) => new Threshold(plan));
  }

  override nextEvent(into: Instant): void {
    setInstant(into, this.firstDue, 0);
  }

  setInput(port: number, volts: number, slope: number): void {
    const threshold = this.thresholds[port];
    threshold.noteExtremes(volts);
    threshold.set(this.tick, volts, slope);
    threshold.dueTick = this.tick;
  }

  override settle(): void {
    const { tick, thresholds } = this;
    for (let port = 0; port < thresholds.length; port++) {
      if (thresholds[port].dueTick <= tick) this.output(tick, this.delta, port, thresholds[port].levelAt(tick), 0);
    }
  }

  override complete(): void {
    const { tick } = this;
    this.firstDue = Infinity;
    for (const threshold of this.thresholds) {
      if (threshold.dueTick <= tick) threshold.commit(tick);
      this.firstDue = Math.min(this.firstDue, threshold.dueTick);
    }
  }

  finish(): void {
    const someWasHigh = this.thresholds.some(({ levelsSeen }) => levelsSeen & (1 << Logic.One));
    for (const threshold of this.thresholds) {
      const { net, settings, probedAt, warnAt = someWasHigh ? undefined : probedAt } = threshold.plan;
      threshold.noteExtremes(threshold.at(this.until));
      const { leastVolts, mostVolts, levelsSeen } = threshold;
      const [wasLow, wasHigh] = [Logic.Zero, Logic.One].map((level) => (levelsSeen & (1 << level)) !== 0);
      const wasMeantToSwitch = mostVolts - leastVolts >= MEANT_SWING * settings.supplyVolts || !(wasLow || wasHigh);
      if (!warnAt || (wasLow && wasHigh) || !wasMeantToSwitch) continue;
      const show = (volts: number): string => `${Number(volts.toFixed(3))} V`;
      const missed = wasHigh ? `fell to ${show(settings.lowVolts)}` : `rose to ${show(settings.highVolts)}`;
      this.host.warn({
        code: 'threshold-not-reached',
        message: `net "${net}" stayed between ${show(leastVolts)} and ${show(mostVolts)} and never ${missed}, so as logic it had no edge`,
        at: warnAt,
        hint: 'check "supply", and "low" and "high" under "converters"',
      });
    }
  }
}
