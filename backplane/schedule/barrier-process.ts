import { type Instant, isBefore, lowerTo, precedes, setInstant } from '../contract';
import type { Barrier } from '../processes/barrier/barrier';
import { type Channel, deliverAt, deliverBefore, lowerToPromises, lowerToQueued } from './channel';
import { BUDGET, type Connections, LogicalProcess } from './logical-process';

/** Instants with a change of clock or asynchronous pins to take in one step. */
const EDGES_PER_STEP = 64;

/**
 * Runs a barrier. While it is closed, it needs only its clock and asynchronous pins to run ahead, and it waits for its
 * data at the next active edge. An input never shows at its outputs within the same instant, so it can promise that
 * edge's instant to the loop before the loop has answered.
 */
export class BarrierProcess extends LogicalProcess {
  private readonly controls: readonly Channel[];
  private readonly data: readonly Channel[];
  private readonly known: Instant = { tick: 0, delta: 0 };
  private readonly limit: Instant = { tick: 0, delta: 0 };
  private readonly outputsFinal: Instant = { tick: 0, delta: 0 };
  /** The control changes of the instant reached are taken, and not yet applied. */
  private isAtEdge = false;
  private started = false;

  constructor(
    connections: Connections,
    private readonly barrier: Barrier,
  ) {
    super(connections);
    this.controls = this.inputs.filter(({ plan }) => !plan.isData);
    this.data = this.inputs.filter(({ plan }) => plan.isData);
  }

  override step(): boolean {
    // Taking data in even when blocked or at the end keeps its senders, who are further behind, from waiting on a full channel.
    const stored = this.storeData(this.isAtEdge ? this.outputsFinal : this.reached);
    return super.step() || stored;
  }

  nextActivity(): Readonly<Instant> {
    return this.isAtEdge ? this.outputsFinal : this.barrier.nextActivity();
  }

  protected override liveInputs(): readonly Channel[] {
    return this.barrier.isOpen ? this.inputs : this.controls;
  }

  protected override outputsKnown(): Readonly<Instant> {
    return precedes(this.outputsFinal, this.reached) ? this.reached : this.outputsFinal;
  }

  protected advance(): boolean {
    const { reached, barrier } = this;
    const { tick, delta } = reached;
    if (!this.started && !this.start()) return false;
    for (let edges = 0; edges < EDGES_PER_STEP && (this.isAtEdge || this.runToInput()); edges++) {
      if (barrier.needsData()) {
        this.storeData(this.outputsFinal);
        if (precedes(this.limit, this.outputsFinal)) break;
      }
      barrier.passInstant(reached);
      this.isAtEdge = false;
      reached.delta++;
    }
    return isBefore(tick, delta, reached);
  }

  protected finish(): void {
    this.barrier.finish();
  }

  private start(): boolean {
    const starters = this.controls.filter(({ plan }) => plan.startsReceiver);
    if (!starters.every(({ promise }) => isBefore(0, 0, promise))) return false;
    deliverAt(0, 0, starters, this.barrier.live);
    this.barrier.start();
    return (this.started = true);
  }

  /** The output phase: runs to the next instant with a live input, and takes its changes if all are known. */
  private runToInput(): boolean {
    const { reached, known, limit, end, barrier } = this;
    const live = this.liveInputs();
    lowerToPromises(setInstant(known, end.tick, end.delta), live);
    lowerToQueued(setInstant(limit, known.tick, known.delta), live);
    if (barrier.isLagging && !barrier.isOpen) {
      if (!this.lagTo(limit)) return false;
    } else if (precedes(reached, limit)) {
      const { tick, delta } = barrier.advance(limit, BUDGET);
      if (precedes(setInstant(reached, tick, delta), limit)) return false;
    }
    if (!precedes(reached, end)) return false;
    barrier.settle(reached);
    setInstant(this.outputsFinal, reached.tick, reached.delta + 1);
    if (!precedes(reached, known)) return false;
    deliverAt(reached.tick, reached.delta, live, barrier.live);
    return (this.isAtEdge = true);
  }

  /**
   * A lagging register is known to be quiet up to `input` or its own next event. Only when that instant is sure, so
   * that the result cannot depend on timing, and the data before it is in, does the register follow.
   */
  private lagTo(input: Instant): boolean {
    const { reached, known, end, barrier } = this;
    const next = barrier.nextActivity();
    const isSure = precedes(input, known) || !precedes(input, next) || !precedes(input, end);
    lowerTo(input, next.tick, next.delta);
    if (precedes(reached, input)) setInstant(reached, input.tick, input.delta);
    if (!isSure) return false;
    this.storeData(reached);
    if (precedes(this.limit, reached)) return false;
    barrier.catchUp(reached);
    return true;
  }

  /** Stores the data that came before `until` while the barrier was closed. Leaves in `limit` how far it is known. */
  private storeData(until: Readonly<Instant>): boolean {
    if (this.barrier.isOpen) return false;
    const { limit } = this;
    lowerToPromises(setInstant(limit, until.tick, until.delta), this.data);
    return deliverBefore(limit, this.data, this.barrier.frozen);
  }
}
