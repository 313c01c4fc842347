import { type Instant, lowerTo, ONE_DELTA, precedes, setInstant, SimulationError, type Ticks } from '../contract';
import type { NoteSink } from '../plan/notes';
import { type Channel, lowerToQueued } from './channel';
import { Meter } from './meter';

/** How many instants and changes a process may work through before the others get a turn. */
export const BUDGET = 1024;

export interface Connections {
  /** In the plan. */
  readonly index: number;
  readonly worker: number;
  readonly name: string;
  readonly inputs: readonly Channel[];
  readonly outputs: readonly Channel[];
  /** The first instant that is not simulated. */
  readonly end: Readonly<Instant>;
  readonly note: NoteSink;
  readonly nameOf: (process: number) => string;
}

/**
 * The conservative rule, common to all kinds of process. A process completes an instant only when every input is
 * promised past it. It promises what it has completed; on a loop it promises more, namely the earliest instant at
 * which an event of its own or an input, after the lookahead, could change that channel.
 */
export abstract class LogicalProcess {
  readonly name: string;
  readonly inputs: readonly Channel[];
  /** The first instant that is not completed. */
  readonly reached: Instant = { tick: 0, delta: 0 };
  readonly meter = new Meter();
  state: 'running' | 'finished' | 'failed' = 'running';

  protected readonly end: Readonly<Instant>;
  protected readonly loopOutputs: readonly Channel[];
  private readonly worker: number;
  private readonly outputs: readonly Channel[];
  private readonly note: NoteSink;
  private readonly nameOf: (process: number) => string;
  private isStopped = false;
  private readonly scratch: Instant = { tick: 0, delta: 0 };

  constructor({ name, worker, inputs, outputs, end, note, nameOf }: Connections) {
    this.name = name;
    this.worker = worker;
    this.inputs = inputs;
    this.outputs = outputs;
    this.end = end;
    this.note = note;
    this.nameOf = nameOf;
    this.loopOutputs = outputs.filter(({ plan }) => plan.lookahead);
  }

  /** Goes as far as the promises and the budget allow. Returns whether anything moved. */
  step(): boolean {
    if (!this.canRun()) return this.noteIdle();
    let moved = true;
    try {
      moved = this.advance();
      if (!precedes(this.reached, this.end)) this.stop();
    } catch (error) {
      this.fail(error);
    }
    if (!(this.publish() || moved)) return this.noteIdle();
    this.meter.worked();
    return true;
  }

  /** Moves `instant` back to the earliest at which something other than an event of its own may stir the process. */
  lowerToInputs(instant: Instant): void {
    if (this.state === 'failed') lowerTo(instant, this.reached.tick, this.reached.delta);
    if (this.state !== 'running') return;
    const live = this.liveInputs();
    lowerToQueued(instant, live);
    for (const { plan, promise } of live) if (!plan.lookahead) lowerTo(instant, promise.tick, promise.delta);
    for (const { hasStaged, stagedAt } of this.loopOutputs)
      if (hasStaged) lowerTo(instant, stagedAt.tick, stagedAt.delta);
  }

  /** Frees the simulator. */
  stop(): void {
    if (this.isStopped) return;
    this.isStopped = true;
    this.finish();
    if (this.state === 'running') this.state = 'finished';
    this.meter.worked();
    this.note({ tick: this.end.tick - 1, times: this.meter.read(this.name, this.worker, this.outputs, this.nameOf) });
  }

  fail(error: unknown): void {
    const message = error instanceof Error ? error.message : String(error);
    const stated = error instanceof SimulationError ? error.tick : undefined;
    if (stated !== undefined && stated > this.reached.tick) setInstant(this.reached, stated, 0);
    if (!precedes(this.reached, this.end)) setInstant(this.reached, this.end.tick - 1, 0);
    const { tick } = this.reached;
    this.state = 'failed';
    this.note({ tick, failure: { process: this.name, tick, message } });
  }

  abstract nextActivity(): Readonly<Instant>;
  protected abstract advance(): boolean;
  protected abstract finish(): void;

  /** The channels that can change the outputs just now. */
  protected liveInputs(): readonly Channel[] {
    return this.inputs;
  }

  /** The outputs are final before this instant. */
  protected outputsKnown(): Readonly<Instant> {
    return this.reached;
  }

  protected canRun(): boolean {
    if (this.state !== 'running') return false;
    const { outputs } = this;
    for (let index = 0; index < outputs.length; index++) if (outputs[index].isFull) return false;
    return true;
  }

  protected publish(): boolean {
    const { tick, delta } = this.state === 'running' ? this.outputsKnown() : this.reached;
    const { outputs, loopOutputs } = this;
    let moved = false;
    for (let index = 0; index < outputs.length; index++) moved = outputs[index].promiseUntil(tick, delta) || moved;
    if (this.state !== 'running') return moved;
    for (let index = 0; index < loopOutputs.length; index++) {
      const channel = loopOutputs[index];
      const earliest = this.earliestChange(channel.plan.lookahead!);
      moved = channel.promiseUntil(earliest.tick, earliest.delta) || moved;
    }
    return moved;
  }

  /** Tells the meter whom the process waits for: the reader of a full channel, or else its slowest sender. */
  private noteIdle(): false {
    if (this.meter.isBlocked || this.state !== 'running') return false;
    let slowest: Channel | undefined;
    for (const input of this.inputs) if (!slowest || precedes(input.promise, slowest.promise)) slowest = input;
    let blocker = slowest?.plan.from ?? -1;
    for (const output of this.outputs) if (output.isFull) blocker = output.plan.to;
    this.meter.blockOn(blocker);
    return false;
  }

  private earliestChange(lookahead: readonly number[]): Readonly<Instant> {
    const { inputs, end } = this;
    const next = this.nextActivity();
    const earliest = setInstant(this.scratch, end.tick, end.delta);
    lowerTo(earliest, next.tick, next.delta);
    const allLive = this.liveInputs().length === inputs.length;
    for (let input = 0; input < inputs.length; input++) {
      const { plan, queue, promise } = inputs[input];
      if (plan.isData && !allLive) continue;
      lowerAfter(earliest, queue.tick, queue.delta, lookahead[input]);
      lowerAfter(earliest, promise.tick, promise.delta, lookahead[input]);
    }
    return earliest;
  }
}

function lowerAfter(instant: Instant, tick: Ticks, delta: number, delay: number): void {
  if (delay > ONE_DELTA) lowerTo(instant, tick + Math.floor(delay), 0);
  else lowerTo(instant, tick, delay === 0 ? delta : delta + 1);
}
