import { inspect } from 'node:util';
import {
  Agenda,
  type Appointment,
  type ChangeSink,
  type Engine,
  type Host,
  type Instant,
  lowerTo,
  MAX_DELTAS,
  setInstant,
  SimulationError,
  type Ticks,
} from '../../backplane/contract';
import type { Location } from '../../base/diagnostic';
import { displayPath } from '../../base/text';
import { type Assignment, inSettlingOrder } from './assignment';
import { LogicSignal } from './logic-signal';
import type { Runtime, Target, Touched, Awaited, Computation } from './runtime';
import type { Services } from './services';
import type { Signal } from './signal';
import { Process, type Task } from './tasks';

const MOST_REMEMBERED_TIMES = 4096;

interface Landing extends Appointment {
  readonly target: Target;
  readonly value: unknown;
}

/**
 * One copy of a model. While an instant settles, values land and pass through the assigns with no delay. When it
 * completes, tasks run on the settled values, and what they set lands in a later instant.
 */
export class Kernel implements Engine, Runtime {
  tick: Ticks = 0;
  readonly signals: Signal[] = [];
  readonly assignments: Assignment[] = [];
  readonly tasks: Task[] = [];
  readonly ready: Task[] = [];
  readonly crossings = new Set<Awaited>();
  assigning?: Computation;
  /** Absent while the model is being built. */
  host?: Host;

  private delta = 0;
  private isFirstInstant = true;
  private readonly agenda = new Agenda<Landing>();
  private readonly touched: Touched[] = [];
  private readonly ticksOfTime = new Map<unknown, Ticks>();
  private immediate: readonly Assignment[] = [];
  private output!: ChangeSink;
  private readonly signalOfPort: Signal[] = [];
  private readonly bitOfPort: number[] = [];

  constructor(
    readonly services: Services,
    readonly femtosecondsPerTick: number,
    readonly supplyVolts: number,
  ) {}

  /** Numbers the bits as ports and nodes are listed, and makes ready to run. */
  connect(host: Host, output: ChangeSink, portCount: number): this {
    this.host = host;
    this.output = output;
    this.immediate = inSettlingOrder(this.assignments);
    const outletOfNode = new Map(host.watchedNodes.map((node, place) => [node, portCount + place]));
    let node = 0;
    for (const signal of this.signals) {
      for (let bit = signal.width - 1; bit >= 0; bit--) {
        if (signal.role === 'inner') signal.outlets[bit] = outletOfNode.get(node++) ?? -1;
        else {
          this.signalOfPort.push(signal);
          signal.outlets[bit] = this.bitOfPort.push(bit) - 1;
          const isAlone = signal.role === 'inout' && !host.sharedPorts.includes(signal.outlets[bit]);
          if (isAlone && signal instanceof LogicSignal) signal.release(bit);
        }
      }
    }
    return this;
  }

  nextEvent(into: Instant): void {
    const { first } = this.agenda;
    setInstant(into, first?.tick ?? Infinity, first?.delta ?? 0);
    if (this.crossings.size > 0) for (const { dueTick } of this.crossings) lowerTo(into, dueTick, 0);
  }

  open(tick: Ticks, delta: number): void {
    this.tick = tick;
    this.delta = delta;
    if (delta <= MAX_DELTAS) return;
    const advice = 'give a signal on the loop a delay, or let the process wait for some time';
    throw new SimulationError(`the model is still active after ${MAX_DELTAS} deltas of one tick; ${advice}`, tick);
  }

  setInput(port: number, value: number, slope: number): void {
    this.signalOfPort[port].setInput(this.bitOfPort[port], value, slope);
  }

  settle(): void {
    const { agenda, tick, delta } = this;
    for (let due; (due = agenda.takeAt(tick, delta));) due.target.land(due.value);
    for (const assignment of this.immediate) if (assignment.isDue) assignment.update();
  }

  complete(): void {
    const { touched, ready, isFirstInstant } = this;
    this.isFirstInstant = false;
    for (const assignment of this.assignments) {
      if (assignment.isDue) assignment.update();
      if (assignment.fault) throw this.failure(assignment.fault.thrown, assignment.at);
    }
    for (let signal; (signal = touched.pop()); signal.isTouched = false) signal.notify(isFirstInstant);
    if (this.crossings.size > 0)
      for (const crossing of this.crossings) crossing[isFirstInstant ? 'restart' : 'update']();
    if (ready.length > 1) ready.sort((one, other) => other.order - one.order);
    for (let task; (task = ready.pop());) {
      try {
        task.run();
      } catch (thrown) {
        throw this.failure(thrown, task.at);
      }
    }
  }

  finish(): void {
    for (const task of this.tasks) {
      if (!(task instanceof Process) || task.testName === undefined || task.isDone) continue;
      this.host!.expectation(
        Infinity,
        `test "${task.testName}" did not finish: it still waits for ${task.awaited}`,
        task.at,
      );
    }
  }

  /** Lands a value in the first instant. */
  initialise(target: Target, value: unknown): void {
    this.agenda.add({ tick: 0, delta: 0, order: 0, target, value });
  }

  schedule(target: Target, value: unknown, delay: Ticks): void {
    this.agenda.add({ tick: this.tick + delay, delta: delay === 0 ? this.delta + 1 : 0, order: 0, target, value });
  }

  send(outlet: number, value: number, slope: number): void {
    if (outlet >= 0) this.output(this.tick, this.delta, outlet, value, slope);
  }

  touch(signal: Touched): void {
    if (!signal.isTouched) this.touched.push(signal);
    signal.isTouched = true;
  }

  requireTask(action: string): void {
    if (this.assigning) throw new Error(`an assign cannot ${action}, as it may be computed several times; use "on"`);
    if (!this.host)
      throw new Error(
        `a model cannot ${action} before it runs; do that in "on" or a process, or give the signal an "initial" value`,
      );
  }

  ticksOf(time: unknown): Ticks {
    const { ticksOfTime } = this;
    const known = ticksOfTime.get(time);
    if (known !== undefined) return known;
    if (typeof time !== 'string' && typeof time !== 'number') {
      throw new Error(`a time is text such as '10ns', not ${inspect(time, { depth: -1 })}`);
    }
    const ticks = this.services.parseTime(String(time), this.femtosecondsPerTick);
    if (typeof ticks !== 'number') throw new Error(`the time ${inspect(time)} ${ticks.problem}; ${ticks.hint}`);
    if (ticks < 0) throw new Error(`the time ${inspect(time)} is negative`);
    if (ticksOfTime.size === MOST_REMEMBERED_TIMES) ticksOfTime.clear();
    ticksOfTime.set(time, ticks);
    return ticks;
  }

  private failure(thrown: unknown, declaredAt: Location | undefined): SimulationError {
    const at = this.services.placeOf(thrown) ?? declaredAt;
    const place = at ? `${displayPath(at.file)}:${at.line}: ` : '';
    return new SimulationError(place + this.services.messageOf(thrown), this.tick);
  }
}
