import {
  type ChangeSink,
  type FullSimulation,
  type Instant,
  isBefore,
  lowerTo,
  precedes,
  setInstant,
  type Simulation,
  type Ticks,
} from '../contract';

/** Starts a simulation, and stands in for the optional methods that it lacks. */
export function completed(
  output: ChangeSink,
  blindStep: Ticks,
  start: (output: ChangeSink) => Simulation,
): FullSimulation {
  const lastOutput: Instant = { tick: -1, delta: 0 };
  const simulation = start((tick, delta, signal, value, slope) => {
    setInstant(lastOutput, tick, delta);
    output(tick, delta, signal, value, slope);
  });
  if (simulation.settle && simulation.nextActivity) return simulation as FullSimulation;
  return new CompletedSimulation(simulation, blindStep, lastOutput);
}

class CompletedSimulation implements FullSimulation {
  /** What the simulation has reached, which a stand-in `settle` puts one delta ahead of the caller. */
  private readonly reached: Instant = { tick: 0, delta: 0 };
  private readonly firstUnreadInput: Instant = { tick: Infinity, delta: 0 };
  private readonly lastInput: Instant = { tick: -1, delta: 0 };
  private readonly result: Instant = { tick: 0, delta: 0 };
  private isSettled = false;

  constructor(
    private readonly inner: Simulation,
    private readonly blindStep: Ticks,
    private readonly lastOutput: Readonly<Instant>,
  ) {}

  input(tick: Ticks, delta: number, port: number, value: number, slope: number): void {
    const { reached, lastInput } = this;
    setInstant(lastInput, tick, isBefore(tick, delta, reached) ? reached.delta : delta);
    lowerTo(this.firstUnreadInput, tick, lastInput.delta);
    this.inner.input(tick, lastInput.delta, port, value, slope);
  }

  advance(limit: Readonly<Instant>, stopAtOutput: boolean, budget?: number): Readonly<Instant> {
    const { reached, result, lastOutput } = this;
    if (!precedes(reached, limit)) return setInstant(result, limit.tick, limit.delta);
    const { tick, delta } = this.inner.advance(limit, stopAtOutput, budget);
    this.moveTo(tick, delta, tick === lastOutput.tick && delta === lastOutput.delta);
    // One that cannot leave an instant open has completed it, but the loop may still answer within it.
    const hasOvershot = stopAtOutput && tick === lastOutput.tick && delta === lastOutput.delta + 1;
    return setInstant(result, tick, hasOvershot ? lastOutput.delta : delta);
  }

  settle(at: Readonly<Instant>): void {
    if (!this.inner.settle) {
      this.advance({ tick: at.tick, delta: at.delta + 1 }, false);
      return;
    }
    this.inner.settle(at);
    this.moveTo(at.tick, at.delta, true);
  }

  nextActivity(): Readonly<Instant> {
    if (this.inner.nextActivity) return this.inner.nextActivity();
    const { result, firstUnreadInput, blindStep } = this;
    const { tick } = this.reached;
    const delta = this.reached.delta + Number(this.isSettled);
    const follows = (change: Readonly<Instant>): boolean => change.tick === tick && change.delta + 1 === delta;
    if ((delta <= 1 && tick % blindStep === 0) || follows(this.lastInput) || follows(this.lastOutput)) {
      setInstant(result, tick, delta);
    } else setInstant(result, tick - (tick % blindStep) + blindStep, 0);
    lowerTo(result, firstUnreadInput.tick, firstUnreadInput.delta);
    return result;
  }

  finish(): void {
    this.inner.finish?.();
  }

  private moveTo(tick: Ticks, delta: number, isSettled: boolean): void {
    const { firstUnreadInput, lastInput } = this;
    setInstant(this.reached, tick, delta);
    this.isSettled = isSettled;
    const read = { tick, delta: delta + Number(isSettled) };
    if (precedes(lastInput, read)) setInstant(firstUnreadInput, Infinity, 0);
    else if (precedes(firstUnreadInput, read)) setInstant(firstUnreadInput, read.tick, read.delta);
  }
}
