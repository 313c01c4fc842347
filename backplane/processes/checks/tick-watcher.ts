import { basename } from 'node:path';
import type { Location } from '../../../base/diagnostic';
import { formatTime, toPicoseconds } from '../../../base/units';
import { type Instant, Logic, LOGIC_LETTERS, logicOf, setInstant, type Ticks } from '../../contract';
import type { Bus } from '../../plan/checks';
import type { NoteSink } from '../../plan/notes';
import type { Violation } from '../../plan/violation';
import { GlueEngine } from '../glue/glue-engine';
import { PinHistory, type ShownPin } from './pin-history';

/** Wider buses are shown in hexadecimal. */
const MOST_BINARY_DIGITS = 16;

export interface WatchContext {
  readonly note: NoteSink;
  readonly until: Ticks;
  readonly femtosecondsPerTick: number;
}

/** Sees its inputs as a waveform file does: only the last value of each tick, once that tick is over. */
export abstract class TickWatcher extends GlueEngine {
  /** As of the last tick that is over. */
  protected readonly values: Float64Array;
  /** As of the tick that is ending. */
  protected readonly latest: Float64Array;
  protected readonly slopes: Float64Array;
  protected readonly changeTicks: Float64Array;
  private readonly changed: Int32Array;
  private changedCount = 0;
  /** For logic. */
  private readonly history?: PinHistory;

  constructor(
    portCount: number,
    private readonly isVoltage: boolean,
    protected readonly context: WatchContext,
  ) {
    super();
    this.values = new Float64Array(portCount).fill(isVoltage ? 0 : Logic.X);
    this.latest = this.values.slice();
    this.slopes = new Float64Array(portCount);
    this.changeTicks = new Float64Array(portCount).fill(-1);
    this.changed = new Int32Array(portCount);
    if (!isVoltage) this.history = new PinHistory(portCount, context.note, context.femtosecondsPerTick);
  }

  override nextEvent(into: Instant): void {
    setInstant(into, (this.changedCount > 0 ? this.tick : this.deadline()) + 1, 0);
  }

  override open(tick: Ticks, delta: number): void {
    const last = this.tick;
    super.open(tick, delta);
    if (tick > last) this.closeBefore(tick, last);
  }

  setInput(port: number, value: number, slope: number): void {
    if (this.changeTicks[port] !== this.tick) this.changed[this.changedCount++] = port;
    this.changeTicks[port] = this.tick;
    this.latest[port] = this.isVoltage ? value : logicOf(value);
    this.slopes[port] = slope;
  }

  finish(): void {
    const last = this.tick;
    this.tick = this.context.until;
    this.closeBefore(this.tick + 1, last);
  }

  /** The next tick at whose end `reach` is due, or Infinity. */
  protected abstract deadline(): Ticks;
  protected abstract reach(tick: Ticks): void;
  /** The first `count` of `ports` have changed in `tick`, from `values` to `latest`. */
  protected abstract endTick(tick: Ticks, ports: Int32Array, count: number): void;

  protected voltsAt(port: number, tick: Ticks): number {
    return this.latest[port] + this.slopes[port] * (tick - this.changeTicks[port]);
  }

  protected time(tick: Ticks): string {
    return formatTime(tick, this.context.femtosecondsPerTick);
  }

  protected report(tick: Ticks, found: Omit<Violation, 'timePs' | 'source'>, at?: Location): void {
    const { note, femtosecondsPerTick } = this.context;
    const message = at ? `${found.message} (${basename(at.file)}:${at.line})` : found.message;
    const source = at && `${at.file}:${at.line}`;
    note({
      tick: this.tick,
      violation: { ...found, timePs: toPicoseconds(tick, femtosecondsPerTick), source, message },
    });
  }

  /** Gives the report the waveforms for a violation at `tick`. */
  protected showPins(instance: string, tick: Ticks, pins: readonly ShownPin[]): void {
    this.history?.tell(instance, tick, pins, this.tick);
  }

  private closeBefore(end: Ticks, last: Ticks): void {
    const { changed, changedCount, history } = this;
    this.changedCount = 0;
    if (history) {
      for (let entry = 0; entry < changedCount; entry++)
        history.record(changed[entry], last, this.latest[changed[entry]]);
      history.tellSequels(this.tick);
    }
    if (changedCount > 0) this.endTick(last, changed, changedCount);
    for (let entry = 0; entry < changedCount; entry++) this.values[changed[entry]] = this.latest[changed[entry]];
    for (let due = this.deadline(); due < end; due = this.deadline()) this.reach(due);
  }
}

/** A bus of a process that checks pairs, and its reference. */
export function bothSides({ name, bits }: Bus, sides: readonly [string, string]): ShownPin[] {
  return sides.map((side, offset) => ({ name, side, ports: bits.map((bit) => 2 * bit + offset) }));
}

/** The most significant first. */
export function formatLevels(levels: readonly Logic[]): string {
  const bits = levels.map((level) => LOGIC_LETTERS[level]).join('');
  return bits.length > MOST_BINARY_DIGITS && /^[01]+$/.test(bits) ? `0x${BigInt(`0b${bits}`).toString(16)}` : bits;
}

export function formatVolts(volts: number): string {
  return `${Number(volts.toPrecision(4))} V`;
}
