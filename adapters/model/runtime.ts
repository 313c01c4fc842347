import type { Ticks } from '../../backplane/contract';
import type { Location } from '../../base/diagnostic';

export interface Target {
  land(value: unknown): void;
}

export interface Touched {
  isTouched: boolean;
  /** Fires the triggers of an instant in which it was touched. */
  notify(isFirstInstant: boolean): void;
}

export interface Runnable {
  readonly order: number;
  readonly at: Location | undefined;
  run(): void;
}

/** A crossing that is waited for, whose time follows from the present slope. */
export interface Awaited {
  readonly dueTick: Ticks;
  restart(): void;
  update(): void;
}

export interface Computation {
  requireInput(signal: { readonly name: string }): void;
}

/** The kernel, as the signals, tasks and assigns of its model see it. */
export interface Runtime {
  readonly tick: Ticks;
  readonly supplyVolts: number;
  readonly tasks: Runnable[];
  readonly ready: Runnable[];
  readonly crossings: Set<Awaited>;
  /** The assign that is being computed. */
  assigning?: Computation;

  schedule(target: Target, value: unknown, delay: Ticks): void;
  send(outlet: number, value: number, slope: number): void;
  touch(signal: Touched): void;
  /** Throws unless a task is running. */
  requireTask(action: string): void;
  ticksOf(time: unknown): Ticks;
}
