import { type Instant, lowerTo, precedes, setInstant } from '../contract';
import type { Channel } from './channel';
import type { FloorExchange } from './floor-exchange';
import type { Knot } from './knot';
import type { LogicalProcess } from './logical-process';
import { PlainProcess } from './plain-process';

/**
 * Lets a loop leap over idle time. Promises alone would creep round it, one lookahead a turn. But nothing can travel
 * on the loop before its floor, the earliest thing that any member has to do, so all its channels can promise that.
 */
export class Loop {
  private readonly floor: Instant = { tick: 0, delta: 0 };
  private readonly runnerUp: Instant = { tick: 0, delta: 0 };

  /** Takes this worker's share of the loop, and the exchange with the other workers if there are any. */
  constructor(
    private readonly members: readonly LogicalProcess[],
    private readonly channels: readonly Channel[],
    private readonly knots: readonly Knot[],
    private readonly end: Readonly<Instant>,
    private readonly exchange?: FloorExchange,
  ) {}

  step(): boolean {
    let moved = false;
    for (const knot of this.knots) moved = knot.step() || moved;

    const leader = this.findFloor();
    if (!this.exchange && leader instanceof PlainProcess && leader.runAlone(this.runnerUp)) {
      moved = true;
      this.findFloor();
    }
    const floor = this.exchange ? this.exchange.agree(this.floor) : this.floor;
    for (const channel of this.channels) moved = channel.promiseUntil(floor.tick, floor.delta) || moved;
    return moved;
  }

  /** Returns the member that alone has something to do before `runnerUp`, if there is one. */
  private findFloor(): LogicalProcess | undefined {
    const { floor, runnerUp, end } = this;
    setInstant(runnerUp, end.tick, end.delta);
    for (const member of this.members) member.lowerToInputs(runnerUp);
    setInstant(floor, runnerUp.tick, runnerUp.delta);
    let leader: LogicalProcess | undefined;
    for (const member of this.members) {
      if (member.state !== 'running') continue;
      const next = member.nextActivity();
      if (precedes(next, floor)) {
        setInstant(runnerUp, floor.tick, floor.delta);
        setInstant(floor, next.tick, next.delta);
        leader = member;
      } else lowerTo(runnerUp, next.tick, next.delta);
    }
    return precedes(floor, runnerUp) ? leader : undefined;
  }
}
