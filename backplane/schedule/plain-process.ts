import { type Instant, isBefore, precedes, setInstant, type FullSimulation } from '../contract';
import { type Channel, deliverAt, deliverBefore, lowerToPromises } from './channel';
import { BUDGET, type Connections, LogicalProcess } from './logical-process';

/** Runs a simulation in true time, on all its inputs. */
export class PlainProcess extends LogicalProcess {
  /** The simulation has been given every input before this instant. */
  private readonly delivered: Instant = { tick: 0, delta: 0 };
  private readonly limit: Instant = { tick: 0, delta: 0 };
  /** Inputs that can change a channel of the loop within their own instant. */
  private readonly instantInputs: readonly Channel[];
  /** With no lookahead at all, it can promise nothing by settling before its inputs are known. */
  private readonly settlesEarly: boolean;
  /** Until the operating point is found: the channels that it waits for. */
  private starters?: readonly Channel[];

  constructor(
    connections: Connections,
    private readonly simulation: FullSimulation,
    isAnalog: boolean,
  ) {
    super(connections);
    this.instantInputs = this.inputs.filter((_, input) =>
      this.loopOutputs.some(({ plan }) => plan.lookahead![input] === 0),
    );
    this.settlesEarly = this.loopOutputs.some(({ plan }) => plan.lookahead!.some((delay) => delay > 0));
    if (isAnalog) this.starters = this.inputs.filter(({ plan }) => plan.startsReceiver);
  }

  nextActivity(): Readonly<Instant> {
    return this.simulation.nextActivity();
  }

  /** Shows the outputs of the instant reached on the inputs so far, for a loop that needs them to finish it. */
  settleReached(): void {
    const { reached, simulation } = this;
    deliverAt(reached.tick, reached.delta, this.instantInputs, simulation);
    if (!precedes(reached, simulation.nextActivity())) simulation.settle(reached);
  }

  /** For when no input can come before `quietUntil`, except as an answer to an output of this process. */
  runAlone(quietUntil: Readonly<Instant>): boolean {
    const { reached, delivered } = this;
    if (this.starters || !this.canRun()) return false;
    try {
      const { tick, delta } = this.simulation.advance(quietUntil, true, BUDGET);
      setInstant(reached, tick, delta);
      if (precedes(delivered, reached)) setInstant(delivered, tick, delta);
    } catch (error) {
      this.fail(error);
      this.publish();
    }
    this.meter.worked();
    return true;
  }

  protected advance(): boolean {
    const { reached, delivered, limit, end, simulation } = this;
    if (this.starters && !this.start(this.starters)) return false;
    if (!precedes(reached, delivered)) {
      lowerToPromises(setInstant(limit, end.tick, end.delta), this.inputs);
      if (precedes(delivered, limit)) {
        deliverBefore(setInstant(delivered, limit.tick, limit.delta), this.inputs, simulation);
      }
    }
    const moves = precedes(reached, delivered);
    if (moves) {
      const { tick, delta } = simulation.advance(delivered, false, BUDGET);
      setInstant(reached, tick, delta);
    }
    if (this.settlesEarly && !precedes(reached, delivered) && precedes(reached, end)) this.settleReached();
    return moves;
  }

  protected finish(): void {
    this.simulation.finish?.();
  }

  private start(starters: readonly Channel[]): boolean {
    if (!starters.every(({ promise }) => isBefore(0, 0, promise))) return false;
    deliverAt(0, 0, starters, this.simulation);
    for (const { port, value } of this.inputs.flatMap(({ plan }) => plan.assumed ?? []))
      this.simulation.input(0, 0, port, value, 0);
    this.simulation.settle(this.reached);
    this.starters = undefined;
    return true;
  }
}
