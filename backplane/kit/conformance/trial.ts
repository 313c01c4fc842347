import { type FullSimulation, type Instant, lowerTo, precedes, type Simulation } from '../../contract';
import { startGuarded } from '../guard';
import type { Subject } from './record';
import { Trace } from './trace';

/** After this many small steps, a pace stops only for inputs, so that a long run takes no longer than a short one. */
const MOST_SMALL_STEPS = 2000;
const RANDOM_STEPS = 150;

/** One guarded instance of a subject, which is given the recorded inputs. */
export class Trial {
  readonly trace: Trace;
  readonly reached: Instant = { tick: 0, delta: 0 };
  readonly simulation: FullSimulation;
  /** Whether `settle` is the adapter's own. */
  canSettle = false;
  /** Stays set if `finish` throws. */
  isFinishing = false;
  private given = 0;
  private isFinished = false;

  constructor(readonly subject: Subject) {
    const trace = (this.trace = new Trace(subject));
    this.simulation = startGuarded(subject.terms, { ...subject.host, ...trace.listeners() }, (host): Simulation => {
      const started = subject.start(host);
      this.canSettle = started?.settle !== undefined;
      return started;
    });
  }

  get isOver(): boolean {
    return !precedes(this.reached, this.subject.end);
  }

  /** The instant of the first input that is yet to be given, or else the end. */
  get nextInput(): Instant {
    return this.clipped(this.subject.inputs[this.given] ?? this.subject.end);
  }

  give(before: Readonly<Instant>): void {
    const { inputs } = this.subject;
    for (; this.given < inputs.length && precedes(inputs[this.given], before); this.given++) {
      const { tick, delta, port, value, slope } = inputs[this.given];
      this.simulation.input(tick, delta, port, value, slope);
    }
  }

  runTo(target: Readonly<Instant>, stopAtOutput = false, budget?: number): void {
    const limit = this.clipped(target);
    this.give(limit);
    while (precedes(this.reached, limit)) {
      const { tick, delta } = this.reached;
      Object.assign(this.reached, this.simulation.advance(limit, stopAtOutput, budget));
      // An instant that is left open is completed by a step of its own, as on a loop.
      if (tick === this.reached.tick && delta === this.reached.delta) this.runTo(after(this.reached));
    }
  }

  finish(): void {
    if (this.isFinished) return;
    this.isFinished = this.isFinishing = true;
    this.simulation.finish?.();
    this.isFinishing = false;
  }

  private clipped({ tick, delta }: Readonly<Instant>): Instant {
    const instant = { tick, delta };
    lowerTo(instant, this.subject.end.tick, this.subject.end.delta);
    return instant;
  }
}

function after({ tick, delta }: Readonly<Instant>): Instant {
  return { tick, delta: delta + 1 };
}

export interface Pace {
  /** Completes "When run ...". */
  readonly description: string;
  step(trial: Trial, count: number): void;
}

export const IN_ONE_STEP: Pace = { description: 'in one step', step: (trial) => trial.runTo(trial.subject.end) };

export const IN_EIGHTHS: Pace = {
  description: 'in eight steps',
  step: (trial, count) => trial.runTo({ tick: Math.ceil((trial.subject.end.tick * (count + 1)) / 8), delta: 0 }),
};

/** The ways in which the scheduler drives a simulation: in a pipeline, on a loop, and as the one that runs ahead. */
export const PACES: readonly Pace[] = [
  {
    description: 'from event to event',
    step(trial, count): void {
      const { simulation, nextInput: at, reached } = trial;
      const next = simulation.nextActivity();
      if (count < MOST_SMALL_STEPS && !precedes(next, reached)) lowerTo(at, next.tick, next.delta);
      trial.runTo(at);
      if (trial.isOver) return;
      trial.give(after(at));
      if (trial.canSettle && !precedes(at, simulation.nextActivity())) {
        simulation.settle(at);
        simulation.settle(at);
      }
      trial.runTo(after(at));
    },
  },
  {
    description: 'in uneven steps with a small budget',
    step(trial, count): void {
      // Multiples of the golden ratio spread evenly, and never repeat.
      const share = ((count + 1) * 0.618_033_988_75) % 1;
      const ticks = Math.ceil((share ** 3 * 4 * trial.subject.end.tick) / RANDOM_STEPS);
      trial.runTo({ tick: trial.reached.tick + ticks, delta: count % 3 }, false, 1 + (count % 7));
    },
  },
  {
    description: 'with stopAtOutput',
    step(trial): void {
      const at = trial.nextInput;
      trial.runTo(at, true);
      trial.runTo(after(at), true);
    },
  },
];
