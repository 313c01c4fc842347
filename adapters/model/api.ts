// What the author of a model sees. All of it is a lasting promise.

/** A time with its unit, such as `'1.5ns'`. */
export type Time = string;

/** Something that can be waited for. */
export interface Trigger {
  /** Such as "clk.rise". */
  readonly name: string;
}

/** A whole number, which wraps round to the width; digits such as `'01xz'`, or one for all bits; or another signal. */
export type BusValue = number | bigint | boolean | string | Bus;

/** One or more bits. */
export interface Bus {
  readonly name: string;
  readonly width: number;
  /** Throws if a bit is x or z, or if there are more than 53. */
  readonly value: number;
  /** Throws if a bit is x or z. */
  readonly bigint: bigint;
  /** The digits 0, 1, x and z, the most significant first. */
  readonly bits: string;
  readonly isKnown: boolean;
  /** A single bit becomes 1. */
  readonly rise: Trigger;
  /** A single bit becomes 0. */
  readonly fall: Trigger;
  readonly change: Trigger;
}

export interface DrivenBus extends Bus {
  /** Takes effect after the signal's own delay plus `after`, and at least one delta later. */
  set(value: BusValue, after?: Time): void;
}

export interface Voltage {
  readonly name: string;
  readonly volts: number;
  risesThrough(volts: number): Trigger;
  fallsThrough(volts: number): Trigger;
}

export interface DrivenVoltage extends Voltage {
  set(volts: number, after?: Time): void;
  /** Goes in a straight line from wherever it then stands. */
  ramp(volts: number, duration: Time, after?: Time): void;
}

export interface BusOptions {
  readonly width?: number;
  /** Whether `value` and `bigint` read it as two's complement. */
  readonly signed?: boolean;
}

export interface DriveOptions<Value> {
  /** The least time that any change takes. The more it is, the further other blocks can run ahead. */
  readonly delay?: Time;
  readonly initial?: Value;
}

/** What a process may yield. Given a list, it waits for the first of them, which the `yield` returns. */
export type Wait = Trigger | Time | readonly (Trigger | Time)[];

export type Steps = Generator<Wait, void, Trigger | Time>;

/** What the function that a model exports is called with, once for each running copy of the block. */
export interface ModelBuilder {
  readonly supplyVolts: number;
  readonly timePs: number;

  /** An entry of the block's `parameters`, which must be of the same type as the default, if there is one. */
  parameter<Value>(name: string, fallback?: Value): Value;

  input(name: string, options?: number | BusOptions): Bus;
  output(name: string, options?: number | (BusOptions & DriveOptions<BusValue>)): DrivenBus;
  /** Reads as the net's value, its own drive included. It drives z at first. */
  inout(name: string, options?: number | (BusOptions & DriveOptions<BusValue>)): DrivenBus;
  /** A signal inside the block, which can be probed. */
  signal(name: string, options?: number | (BusOptions & DriveOptions<BusValue>)): DrivenBus;
  voltageInput(name: string): Voltage;
  voltageOutput(name: string, options?: DriveOptions<number>): DrivenVoltage;

  /** Combinational logic. `compute` must depend on `inputs` alone; if it reads an unknown number, the result is x. */
  assign(target: DrivenBus, inputs: readonly Bus[], compute: () => BusValue): void;
  /** Calls `react` in each instant in which one of the triggers fires, once the values have settled. */
  on(triggers: Trigger | readonly Trigger[], react: () => void): void;
  /** Starts a generator function in the first instant. */
  process(steps: () => Steps): void;
  /** A process that must come to its end before the run does. */
  test(name: string, steps: () => Steps): void;

  /** For a process to wait until a time, counted from the start of the run. */
  at(time: Time): Trigger;
  print(...values: unknown[]): void;
  /** Reports an `expectation` violation unless `holds`, and goes on. To end the run instead, throw. */
  check(holds: boolean, message: string): void;
  /** Checks that a signal has a value, bit for bit. */
  expect(signal: Bus, value: BusValue): void;
}
