import { type Instant, precedes, SimulationError } from '../contract';
import type { KnotPlan } from '../plan/types';
import type { Channel } from './channel';
import type { PlainProcess } from './plain-process';

/** Rounds allowed over and above one for each net, which is what logic without feedback can need. */
const SPARE_ROUNDS = 1000;

/**
 * A loop with no lookahead. None of its channels can promise an instant before the others have, so once all else
 * that can reach them in that instant is known, its processes settle in turn until nothing changes.
 */
export class Knot {
  private readonly members: readonly PlainProcess[];
  /** Channels from outside the knot that can change it within an instant. */
  private readonly feeders: readonly Channel[];
  private readonly mostTurns: number;

  constructor(
    private readonly plan: KnotPlan,
    private readonly channels: readonly Channel[],
    private readonly processOf: (index: number) => PlainProcess,
    private readonly end: Readonly<Instant>,
  ) {
    this.members = [...new Set(channels.map(({ plan: { from } }) => processOf(from)))];
    const feeders = channels.flatMap(({ plan: { from, lookahead } }) =>
      processOf(from).inputs.filter((channel, input) => lookahead![input] === 0 && !channels.includes(channel)),
    );
    this.feeders = [...new Set(feeders)];
    this.mostTurns = (plan.netNames.flat().length + SPARE_ROUNDS) * channels.length;
  }

  step(): boolean {
    const now = this.channels[0].promise;
    if (!precedes(now, this.end)) return false;
    for (const { state, reached } of this.members) {
      if (state !== 'running' || reached.tick !== now.tick || reached.delta !== now.delta) return false;
    }
    for (const { promise } of this.feeders) if (!precedes(now, promise)) return false;

    const { tick, delta } = now;
    if (this.members.every(settle) && this.iterate()) {
      for (const channel of this.channels) channel.promiseUntil(tick, delta + 1);
    }
    return true;
  }

  /** One channel goes at a time: two halves of a latch that moved together would chase each other for ever. */
  private iterate(): boolean {
    const { channels, plan } = this;
    const restless = new Set<string>();
    for (let turn = 0, quiet = 0; quiet < channels.length; turn++) {
      const index = turn % channels.length;
      const slots = this.dueSlots(index);
      quiet = slots.length > 0 ? 0 : quiet + 1;
      if (slots.length === 0) continue;
      if (turn > this.mostTurns) for (const slot of slots) restless.add(plan.netNames[index][slot]);
      if (turn > this.mostTurns + 4 * channels.length) return this.giveUp([...restless]);
      for (const slot of slots) channels[index].send(slot);
      if (!settle(this.processOf(channels[index].plan.to))) return false;
    }
    return true;
  }

  private dueSlots(index: number): number[] {
    const { channels } = this;
    const { ranks } = this.plan;
    const slots = channels[index].changedSlots();
    if (!ranks || slots.length === 0) return slots;
    let least = Infinity;
    channels.forEach((channel, other) => {
      for (const slot of channel.changedSlots()) least = Math.min(least, ranks[other][slot]);
    });
    return slots.filter((slot) => ranks[index][slot] === least);
  }

  private giveUp(nets: readonly string[]): false {
    const names = this.members.map(({ name }) => name).join(', ');
    const listed = nets.slice(0, 8).join(', ') + (nets.length > 8 ? ', ...' : '');
    this.members[0].fail(
      new SimulationError(
        `the zero-delay loop through ${names} oscillates on ${listed}; give a gate on the loop a delay, or break it with a register`,
      ),
    );
    return false;
  }
}

function settle(member: PlainProcess): boolean {
  try {
    member.settleReached();
    member.meter.worked();
    return true;
  } catch (error) {
    member.fail(error);
    return false;
  }
}
