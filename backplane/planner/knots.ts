import { stronglyConnected } from '../../base/strong-components';
import type { KnotPlan } from '../plan/types';
import { append } from './bit-finder';
import type { Wiring } from './wiring';

/** One signal on one channel of a knot. */
interface Strand {
  readonly from: number;
  readonly signal: number;
  readonly to: number;
  readonly port: number;
}

/** Plans a loop of channels with no lookahead. Its nets need an order only if some of them truly feed themselves. */
export function planKnot(wiring: Wiring, channelIndices: readonly number[]): KnotPlan {
  const channels = channelIndices.map((index) => wiring.channels[index]);
  const plan = { channels: channelIndices, netNames: channels.map(({ nets }) => nets) };
  // Procedural code would see the bits of a bus change one by one.
  if (channels.map(({ to }) => wiring.processes[to].work).some((work) => work.kind === 'block' && work.isHosted))
    return plan;
  const strands = channels.flatMap(({ from, to, signals, ports }) =>
    signals.map((signal, slot): Strand => ({ from, signal, to, port: ports[slot] })),
  );
  const followers = followerFinder(wiring, strands);

  // Without feedback, each pass through the blocks leaves fewer strands that can still move, until there are none.
  let moving = [...strands.keys()];
  for (let before = Infinity; moving.length < before; moving = followers(moving)) before = moving.length;
  if (moving.length === 0) return plan;

  const rankOfStrand: number[] = [];
  stronglyConnected(strands.map((_, strand) => followers([strand]))).forEach((component, rank) => {
    for (const strand of component) rankOfStrand[strand] = rank;
  });
  let next = 0;
  return { ...plan, ranks: channels.map(({ signals }) => signals.map(() => rankOfStrand[next++])) };
}

/** Finds the strands that some others can change within an instant. */
function followerFinder(wiring: Wiring, strands: readonly Strand[]): (changed: readonly number[]) => number[] {
  const sentBy = new Map<number, number[]>();
  strands.forEach(({ from }, strand) => append(sentBy, from, strand));
  return (changed) => {
    const portsOf = new Map<number, number[]>();
    for (const strand of changed) append(portsOf, strands[strand].to, strands[strand].port);
    return [...portsOf].flatMap(([process, ports]) => {
      const delayTo = wiring.leastDelays[process]?.(ports);
      return sentBy.get(process)!.filter((strand) => (delayTo?.(strands[strand].signal) ?? 0) === 0);
    });
  };
}
