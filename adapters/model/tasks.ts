import { inspect } from 'node:util';
import type { Ticks } from '../../backplane/contract';
import type { Location } from '../../base/diagnostic';
import type { Steps, Trigger } from './api';
import type { Runtime, Target } from './runtime';
import type { Signal } from './signal';

export class SignalTrigger implements Trigger {
  readonly listeners: Task[] = [];

  constructor(
    readonly name: string,
    readonly signal: Signal,
  ) {}

  listen(task: Task): void {
    this.listeners.push(task);
  }

  forget(task: Task): void {
    const { listeners } = this;
    listeners[listeners.indexOf(task)] = listeners[listeners.length - 1];
    listeners.pop();
  }

  fire(): void {
    for (const task of this.listeners) task.wake(this);
  }
}

export class Deadline implements Trigger {
  constructor(
    readonly name: string,
    readonly tick: Ticks,
  ) {}
}

/** Code that runs when an instant completes. Tasks that wake together run in the order of their declaration. */
export abstract class Task {
  readonly order: number;
  protected isReady = false;

  constructor(
    protected readonly kernel: Runtime,
    readonly at: Location | undefined,
  ) {
    this.order = kernel.tasks.push(this);
  }

  abstract wake(cause: unknown): void;
  abstract run(): void;

  protected getReady(): void {
    if (!this.isReady) this.kernel.ready.push(this);
    this.isReady = true;
  }
}

export class Reaction extends Task {
  constructor(
    kernel: Runtime,
    at: Location | undefined,
    readonly triggers: readonly SignalTrigger[],
    private readonly react: () => unknown,
  ) {
    super(kernel, at);
    for (const trigger of triggers) trigger.listen(this);
  }

  wake(): void {
    this.getReady();
  }

  run(): void {
    this.isReady = false;
    this.react();
  }
}

export class Process extends Task implements Target {
  isDone = false;
  private steps?: Steps;
  private waits: readonly unknown[] = [];
  /** The place in `waits` of the first that has come. */
  private cause = Infinity;
  /** Counts the waits, so that the timer of an earlier one is ignored. */
  private turn = 0;
  private timer = 0;

  constructor(
    kernel: Runtime,
    at: Location | undefined,
    private readonly start: () => Steps,
    readonly testName?: string,
  ) {
    super(kernel, at);
    this.getReady();
  }

  get awaited(): string {
    return this.waits.map((wait) => (typeof wait === 'string' ? wait : (wait as Trigger).name)).join(' or ');
  }

  wake(cause: unknown): void {
    this.cause = Math.min(this.cause, this.waits.indexOf(cause));
    this.getReady();
  }

  land(turn: unknown): void {
    if (turn === this.turn) this.wake(this.waits[this.timer]);
  }

  run(): void {
    const cause = this.waits[this.cause] as Trigger;
    for (const wait of this.waits) if (wait instanceof SignalTrigger) wait.forget(this);
    this.isReady = false;
    this.cause = Infinity;
    this.turn++;
    this.steps ??= this.start();
    if (typeof this.steps?.next !== 'function' || !(Symbol.iterator in this.steps)) {
      throw new Error('a process must be a generator function, as in function* () { yield clk.rise; }');
    }
    const { done = false, value } = this.steps.next(cause);
    this.isDone = done;
    this.waits = done ? [] : Array.isArray(value) && value.length > 0 ? [...(value as unknown[])] : [value];
    this.wait();
  }

  private wait(): void {
    const { kernel, waits } = this;
    let soonest = Infinity;
    for (let place = 0; place < waits.length; place++) {
      const wait = waits[place];
      if (wait instanceof SignalTrigger) wait.listen(this);
      else {
        const delay = this.delayOf(wait);
        if (delay < soonest) this.timer = place;
        soonest = Math.min(soonest, delay);
      }
    }
    if (soonest !== Infinity) kernel.schedule(this, this.turn, soonest);
  }

  private delayOf(wait: unknown): Ticks {
    if (wait instanceof Deadline) {
      if (wait.tick < this.kernel.tick) throw new Error(`this process waits for ${wait.name}, which has passed`);
      return wait.tick - this.kernel.tick;
    }
    if (typeof wait === 'string' || typeof wait === 'number') return this.kernel.ticksOf(wait);
    const shown = inspect(wait, { depth: -1 });
    throw new Error(
      `this process yielded ${shown}; yield a trigger such as clk.rise, a time such as '10ns', or a list of them, and call another generator with yield*`,
    );
  }
}
