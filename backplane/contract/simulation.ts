import type { Diagnostic, Location } from '../../base/diagnostic';
import type { Instant, Ticks } from './time';

/**
 * Receives one change of one signal.
 *
 * On a logic signal, `value` is a Logic (a Drive on a shared port) and `slope` is 0, unless the net is
 * private to a block, whose parts may use it as they like. On a voltage signal, `value` is in volts and `slope` in
 * volts per tick: the voltage follows that line until the signal's next change.
 */
export type ChangeSink = (tick: Ticks, delta: number, signal: number, value: number, slope: number) => void;

/**
 * One running copy of a design. Nothing rolls back, and the results must not depend on where it is told to stop.
 *
 * An instant has two steps. First it settles: inputs and due events take effect and pass through zero-delay logic.
 * Then it completes: flip-flops sample and delayed elements schedule, from the settled values alone.
 * Logic signals are x, and voltages 0 V, until their first change. The values that settle in the first instant, at
 * tick 0 and delta 0, are the initial state and not edges.
 */
export interface Simulation {
  /** Queues a change of a port. Changes come in time order, and never for a completed instant. */
  input(tick: Ticks, delta: number, port: number, value: number, slope: number): void;

  /**
   * Completes every instant before `limit`, and returns the first instant that is not completed; the caller does not
   * keep the object. With `stopAtOutput` it stops at the first instant in which a port changes, which it leaves
   * settled. With a `budget` it may stop sooner, after about that many instants and changes.
   */
  advance(limit: Readonly<Instant>, stopAtOutput: boolean, budget?: number): Readonly<Instant>;

  /**
   * Settles the first instant that is not completed, on the inputs given so far, and sends its outputs. More inputs
   * for it may follow, with another call. The last value sent for a signal in an instant is the one that counts.
   * Without this method the instant is completed instead, and inputs that come too late for it follow a delta later.
   */
  settle?(at: Readonly<Instant>): void;

  /**
   * No output changes before this instant unless further input comes; the tick is Infinity when idle.
   * Too early is safe but slow. Without this method, it may act at the start of any tick, and up to one delta after
   * that or after an input or output change; two such simulations on one loop go in lock-step.
   */
  nextActivity?(): Readonly<Instant>;

  /** Called once, at the end of the run, to give last warnings and slacks and to free resources. */
  finish?(): void;
}

/** Whatever takes timed changes of its ports. */
export type Receiver = Pick<Simulation, 'input'>;

export type SettlingSimulation = Simulation & Required<Pick<Simulation, 'settle'>>;

/** A simulation with both of the optional abilities. */
export type FullSimulation = Simulation & Required<Pick<Simulation, 'settle' | 'nextActivity'>>;

/** What a simulation is started with, and talks back through. */
export interface Host {
  /** Takes changes of output ports, in time order. Watched node `k` is signal `ports.length + k`. */
  readonly output: ChangeSink;
  /** The probed entries of `Model.nodes()`, by index. A model that has `timing` also gets its nodes, `asWatched`. */
  readonly watchedNodes: readonly number[];
  /**
   * Logic outputs and inouts whose net has other drivers. Such a port sends only the block's own Drive. If it is an
   * inout or reads back, its input is the Drive of all the others together.
   */
  readonly sharedPorts: readonly number[];
  /** Called no later than in the tick of the violation's second edge. */
  violation(violation: TimingViolation): void;
  /** The least slack that one timing check saw in the whole run. */
  slack(slack: LeastSlack): void;
  /** An instance has checks of this kind, but none of them ever saw both of its events. */
  unexercised?(kind: CheckKind, instance: string): void;
  warn(warning: Omit<Diagnostic, 'severity'>): void;
  /** A line that the design printed, such as with `$display`, no earlier than the instant last reached. */
  print(tick: Ticks, line: string): void;
  /** A check that the design itself makes has failed. A tick past the end of the run stands for its end. */
  expectation(tick: Ticks, message: string, at?: Location): void;
  /** The run is over after this tick or, with `isIdle`, when the other blocks have reported what is still to come. */
  endRun?(tick: Ticks, isIdle: boolean): void;
}

export type CheckKind = 'setup' | 'hold' | 'width' | 'recovery' | 'removal';

export interface LeastSlack {
  readonly kind: CheckKind;
  /** The path within the block, unescaped; empty for the block itself. */
  readonly instance: string;
  /** The clock edge concerned. */
  readonly tick: Ticks;
  readonly slack: Ticks;
}

export interface PinEdge {
  readonly pin: string;
  readonly edge: 'rose' | 'fell' | 'changed';
  readonly tick: Ticks;
}

export interface TimingViolation extends LeastSlack {
  readonly clock: PinEdge;
  /** For a width or period check, the clock pin's later edge. */
  readonly data: PinEdge;
  readonly limit: Ticks;
  /** Where the limit is stated. */
  readonly at?: Location;
}

/** A simulation cannot go on. The message says why; the backplane adds the block's name. */
export class SimulationError extends Error {
  constructor(
    message: string,
    readonly tick?: Ticks,
  ) {
    super(message);
    this.name = 'SimulationError';
  }
}
