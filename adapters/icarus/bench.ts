import { type Instant, OPEN_END, SimulationError, type Ticks } from '../../backplane/contract';
import { BridgeSimulation } from '../../support/hdl/bridge';
import type { Child } from '../../support/programs/child';

/** A test bench, whose end is that of the run. */
export class BenchSimulation extends BridgeSimulation {
  override advance(limit: Readonly<Instant>, stopAtOutput: boolean, budget?: number): Readonly<Instant> {
    const reached = super.advance(limit, stopAtOutput, budget);
    if (reached.tick <= OPEN_END || this.hasEnded) return reached;
    this.catchUp();
    const { lastTick } = this;
    if (this.next.tick < Infinity)
      throw new SimulationError('its next event lies beyond 2^53 ticks; a coarser precision reaches further', lastTick);
    this.hasEnded = true;
    this.close(this.child!, lastTick, true);
    return reached;
  }

  protected override ended(child: Child, tick: Ticks): void {
    this.close(child, Math.max(tick, this.tickOfPrints), false);
  }

  /** What it prints from here on, as in a `final` block, belongs to its last tick. */
  private close(child: Child, tick: Ticks, isIdle: boolean): void {
    const { host } = this;
    this.finalTick = tick;
    const status = child.closeWithStatus();
    if (status === undefined) throw new SimulationError(child.failure('did not end as it should').message, tick);
    if (this.fatal) host.expectation(tick, this.fatal.message, this.fatal.at);
    else if (status !== 0) host.expectation(tick, `the bench ended with status ${status}`);
    host.endRun?.(tick, isIdle);
  }
}
