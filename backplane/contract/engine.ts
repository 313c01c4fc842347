import { ChangeQueue } from './change-queue';
import { type ChangeSink, type FullSimulation } from './simulation';
import { type Instant, isBefore, lowerTo, setInstant, type Ticks } from './time';

/**
 * An event-driven simulator, seen one instant at a time. For each instant that has inputs or events, and always for
 * the first, the calls are: `open`, then `setInput` and `settle` one or more times, then `complete`.
 */
export interface Engine {
  /** Writes the instant of the earliest event of its own, or a tick of Infinity. Called between instants. */
  nextEvent(into: Instant): void;
  /** Moves to an instant, no later than the next event, and applies the events that are due. */
  open(tick: Ticks, delta: number): void;
  setInput(port: number, value: number, slope: number): void;
  /** Passes changes through zero-delay logic, and sends the outputs and watched nodes that changed. */
  settle(): void;
  /** Samples and schedules from the settled values. Sends no change. */
  complete(): void;
  /**
   * Runs instants before a tick for as long as they send no change, and returns their number. Called between instants,
   * when no input comes before that tick.
   */
  runAlone?(tick: Ticks): number;
  /** Brings all state out of the caches. Called between instants. */
  prepareToSave?(): void;
  finish?(): void;
}

/** Makes a Simulation of an Engine. */
export class EngineSimulation implements FullSimulation {
  private engine: Engine;
  private readonly send: ChangeSink;
  private readonly inputs = new ChangeQueue();
  private readonly reached: Instant = { tick: 0, delta: 0 };
  private readonly next: Instant = { tick: 0, delta: 0 };
  /** Whether the instant `reached` is open. */
  private isOpen = false;
  private started = false;
  private portChanged = false;
  private work = 0;

  constructor(portCount: number, output: ChangeSink, build: (output: ChangeSink) => Engine) {
    this.send = (tick, delta, signal, value, slope): void => {
      if (signal < portCount) this.portChanged = true;
      this.work++;
      output(tick, delta, signal, value, slope);
    };
    this.engine = build(this.send);
  }

  /** Puts another engine, which may pass the calls on, in the place of this one. */
  interpose(wrap: (engine: Engine, output: ChangeSink) => Engine): void {
    this.engine = wrap(this.engine, this.send);
  }

  input(tick: Ticks, delta: number, port: number, value: number, slope: number): void {
    this.inputs.push(tick, delta, port, value, slope);
  }

  advance(limit: Readonly<Instant>, stopAtOutput: boolean, budget = Infinity): Readonly<Instant> {
    const { reached } = this;
    this.portChanged = false;
    this.work = 0;
    for (;;) {
      if (this.started && !this.isOpen)
        this.work += this.engine.runAlone?.(Math.min(limit.tick, this.inputs.tick)) ?? 0;
      const { tick, delta } = this.isOpen ? reached : this.nextActivity();
      if (!isBefore(tick, delta, limit)) break;
      this.settleAt(tick, delta);
      if (stopAtOutput && this.portChanged) return reached;
      this.engine.complete();
      this.isOpen = false;
      setInstant(reached, tick, delta + 1);
      if (++this.work >= budget) return reached;
    }
    return isBefore(reached.tick, reached.delta, limit) ? setInstant(reached, limit.tick, limit.delta) : reached;
  }

  settle(at: Readonly<Instant>): void {
    this.settleAt(at.tick, at.delta);
  }

  nextActivity(): Readonly<Instant> {
    const { next, inputs, reached } = this;
    if (!this.started) return setInstant(next, 0, 0);
    // What an open instant will schedule is not known before it completes.
    if (this.isOpen) setInstant(next, reached.tick, reached.delta + 1);
    else this.engine.nextEvent(next);
    lowerTo(next, inputs.tick, inputs.delta);
    return next;
  }

  finish(): void {
    this.engine.finish?.();
  }

  private settleAt(tick: Ticks, delta: number): void {
    const { engine, inputs } = this;
    let stale = !this.isOpen;
    if (stale) {
      this.isOpen = this.started = true;
      setInstant(this.reached, tick, delta);
      engine.open(tick, delta);
    }
    for (; inputs.tick === tick && inputs.delta === delta; inputs.shift()) {
      engine.setInput(inputs.signal, inputs.value, inputs.slope);
      stale = true;
    }
    if (stale) engine.settle();
  }
}
