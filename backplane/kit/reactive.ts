import {
  Agenda,
  type Appointment,
  type ChangeSink,
  type Engine,
  EngineSimulation,
  type Host,
  type Instant,
  Logic,
  setInstant,
  type Simulation,
  type Ticks,
} from '../contract';
import { Line } from '../processes/converters/line';
import type { PortDefinition } from './define';

/** An instant whose inputs have settled. */
export interface Moment {
  readonly tick: Ticks;
  /** The Logic value of an input, or its volts. */
  value(port: number): number;
  /** Whether an input changed in this instant. The values of the first instant are no changes. */
  changed(port: number): boolean;
  /** Changes an output after a delay; 0 is one delta. A voltage goes on at `slope` volts a tick. */
  drive(port: number, value: number, delay?: Ticks, slope?: number): void;
  /** Asks to be called again after a delay, whether or not an input changes. */
  wakeAfter(delay: Ticks): void;
}

interface Drive extends Appointment {
  readonly port: number;
  readonly value: number;
  readonly slope: number;
}

const WAKE = -1;

/**
 * A simulation that keeps all the promises about time by itself. It calls `react` in the first instant, and in each
 * instant in which an input changes or it was asked to.
 */
export function reactiveSimulation(
  ports: readonly PortDefinition[],
  host: Host,
  react: (now: Moment) => void,
): Simulation {
  return new EngineSimulation(ports.length, host.output, (output) => new ReactiveEngine(ports, output, react));
}

class ReactiveEngine implements Engine, Moment {
  tick: Ticks = 0;
  private delta = 0;
  private readonly agenda = new Agenda<Drive>();
  private readonly inputs: readonly Line[];
  /** The inputs that were set in this instant, as they stood before it. */
  private readonly before = new Map<number, { readonly value: number; readonly slope: number }>();
  private isFirst = true;
  private isWoken = true;

  constructor(
    ports: readonly PortDefinition[],
    private readonly output: ChangeSink,
    private readonly react: (now: Moment) => void,
  ) {
    this.inputs = ports.map(({ kind }) => Object.assign(new Line(), { volts: kind === 'voltage' ? 0 : Logic.X }));
  }

  value(port: number): number {
    return this.inputs[port].at(this.tick);
  }

  changed(port: number): boolean {
    const before = this.isFirst ? undefined : this.before.get(port);
    return before !== undefined && (before.value !== this.value(port) || before.slope !== this.inputs[port].slope);
  }

  drive(port: number, value: number, delay: Ticks = 0, slope = 0): void {
    if (!this.inputs[port] && !(port >= this.inputs.length)) throw new Error(`there is no port ${port} to drive`);
    this.schedule(port, value, delay, slope);
  }

  wakeAfter(delay: Ticks): void {
    this.schedule(WAKE, 0, delay, 0);
  }

  nextEvent(into: Instant): void {
    const { first } = this.agenda;
    setInstant(into, first?.tick ?? Infinity, first?.delta ?? 0);
  }

  open(tick: Ticks, delta: number): void {
    this.tick = tick;
    this.delta = delta;
  }

  setInput(port: number, value: number, slope: number): void {
    if (!this.before.has(port)) this.before.set(port, { value: this.value(port), slope: this.inputs[port].slope });
    this.inputs[port].set(this.tick, value, slope);
  }

  settle(): void {
    const { agenda, tick, delta } = this;
    for (let due; (due = agenda.takeAt(tick, delta));) {
      if (due.port === WAKE) this.isWoken = true;
      else this.output(tick, delta, due.port, due.value, due.slope);
    }
  }

  complete(): void {
    for (const port of this.before.keys()) this.isWoken ||= this.changed(port);
    if (this.isWoken) this.react(this);
    this.isWoken = this.isFirst = false;
    this.before.clear();
  }

  private schedule(port: number, value: number, delay: Ticks, slope: number): void {
    if (!Number.isInteger(delay) || delay < 0) throw new Error(`a delay is a whole number of ticks, not ${delay}`);
    const delta = delay === 0 ? this.delta + 1 : 0;
    this.agenda.add({ tick: this.tick + delay, delta, order: 0, port, value, slope });
  }
}
