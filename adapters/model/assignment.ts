import type { Location } from '../../base/diagnostic';
import type { Runtime } from './runtime';
import type { Signal } from './signal';
import type { Word } from './word';

/** Thrown through a computation that reads x or z as a number. Made once, since it is no rare event. */
export const UNKNOWN_READ = new Error('an input is x or z');

/** A bus, as assigns write and read it. */
export interface AssignedSignal extends Signal {
  readonly readers: Assignment[];
  assignment?: Assignment;
  wordFor(value: unknown): Word;
}

/** Combinational logic. With no delay it is computed while an instant settles, and so perhaps from passing values. */
export class Assignment {
  isDue = true;
  /** What the last computation threw, which counts only if the inputs settle so. */
  fault?: { readonly thrown: unknown };
  private readonly unknown: Word;
  private scheduled?: Word;

  constructor(
    private readonly kernel: Runtime,
    readonly at: Location | undefined,
    readonly target: AssignedSignal,
    readonly inputs: readonly AssignedSignal[],
    private readonly compute: () => unknown,
  ) {
    this.unknown = 'x'.repeat(target.width);
    target.assignment = this;
    for (const input of inputs) input.readers.push(this);
  }

  update(): void {
    const { kernel, target } = this;
    let word = this.unknown;
    this.isDue = false;
    this.fault = undefined;
    kernel.assigning = this;
    try {
      word = target.wordFor(this.compute());
    } catch (thrown) {
      if (thrown !== UNKNOWN_READ) this.fault = { thrown };
    }
    kernel.assigning = undefined;
    if (target.delay === 0) target.land(word);
    else if (word !== this.scheduled) kernel.schedule(target, (this.scheduled = word), target.delay);
  }

  requireInput(signal: Signal): void {
    if ((this.inputs as readonly Signal[]).includes(signal)) return;
    throw new Error(`the assign of "${this.target.name}" reads "${signal.name}", which is not in its list of inputs`);
  }
}

/** Those with no delay, each after those that feed it. Any that lie on or behind a loop are left out. */
export function inSettlingOrder(all: readonly Assignment[]): Assignment[] {
  const immediate = all.filter(({ target }) => target.delay === 0);
  const feeds = (input: AssignedSignal): boolean => input.assignment !== undefined && input.delay === 0;
  const waiting = new Map(immediate.map((assignment) => [assignment, assignment.inputs.filter(feeds).length]));
  const order = immediate.filter((assignment) => waiting.get(assignment) === 0);
  for (const { target } of order) {
    for (const reader of target.readers) {
      if (!waiting.has(reader)) continue;
      waiting.set(reader, waiting.get(reader)! - 1);
      if (waiting.get(reader) === 0) order.push(reader);
    }
  }
  return order;
}
