import { cyclesOf, graphOf, stronglyConnected } from '../../base/strong-components';
import { ONE_DELTA } from '../contract';
import { isLatch } from '../plan/trigger';
import type { BlockWork, LoopPlan } from '../plan/types';
import { planKnot } from './knots';
import type { WiredChannel, Wiring } from './wiring';

/** Orders the processes, finds the loops that barriers leave, and gives their channels lookahead. */
export function planLoops(wiring: Wiring): { groups: number[][]; loops: LoopPlan[] } {
  const { processes, channels } = wiring;
  const inputsOf = processes.map((): number[] => []);
  channels.forEach(({ to }, channel) => inputsOf[to].push(channel));
  for (const channel of channels) channel.startsReceiver = blockAt(wiring, channel.to)?.isAnalog && !channel.isData;

  const isWaitedFor = ({ to, isData }: WiredChannel): boolean => {
    const barrier = blockAt(wiring, to)?.barrier;
    return !(barrier && isData && !isLatch(barrier.trigger));
  };
  const waits = graphOf(processes.length, channels.filter(isWaitedFor));
  const loops = cyclesOf(waits).map((members): LoopPlan => {
    const isMember = new Set(members);
    const onLoop = [...channels.keys()].filter((index) => {
      const channel = channels[index];
      return isMember.has(channel.from) && isMember.has(channel.to) && isWaitedFor(channel);
    });
    for (const member of members) addLookahead(wiring, member, inputsOf[member], new Set(onLoop));
    const knots = instantCycles(wiring, onLoop, inputsOf, false).map((knot) => planKnot(wiring, knot));
    breakStartCycles(wiring, onLoop, inputsOf);
    return { processes: members, channels: onLoop, knots };
  });
  startShadowsLikeBarriers(wiring);

  // Within a group, barriers come first, and each process after those that it waits for.
  const place: number[] = [];
  stronglyConnected(waits)
    .flat()
    .forEach((process, index) => (place[process] = index));
  const groups = stronglyConnected(graphOf(processes.length, channels));
  return { groups: groups.map((members) => members.sort((one, other) => place[one] - place[other])), loops };
}

function blockAt({ processes }: Wiring, process: number): BlockWork | undefined {
  const { work } = processes[process];
  return work.kind === 'block' ? work : undefined;
}

function addLookahead(wiring: Wiring, process: number, inputs: readonly number[], onLoop: ReadonlySet<number>): void {
  const { channels } = wiring;
  // What a barrier does in its input phase may show right after the edge, however slow the register is.
  const leastDelays = blockAt(wiring, process)?.barrier ? () => () => ONE_DELTA : wiring.leastDelays[process];
  const delaysFrom = inputs.map((input) => leastDelays?.(channels[input].ports) ?? ((): number => 0));
  for (const output of onLoop) {
    if (channels[output].from !== process) continue;
    channels[output].lookahead = inputs.map((input, place) => {
      const least = channels[output].signals.reduce(
        (delay, signal) => Math.min(delay, delaysFrom[place](signal)),
        Infinity,
      );
      // Promises would otherwise go round and round while the loop waits for that input.
      return onLoop.has(input) ? least : Math.min(least, ONE_DELTA);
    });
  }
}

/** The cycles of channels that depend on one another within an instant; in the first, analog blocks answer at once. */
function instantCycles(
  wiring: Wiring,
  onLoop: readonly number[],
  inputsOf: readonly number[][],
  isFirstInstant: boolean,
): number[][] {
  const { channels } = wiring;
  const edges = onLoop.flatMap((to) => {
    const { from: sender, lookahead } = channels[to];
    const isAtOnce = (input: number, place: number): boolean =>
      lookahead![place] === 0 || (isFirstInstant && channels[input].startsReceiver === true);
    return inputsOf[sender].filter(isAtOnce).map((from) => ({ from, to }));
  });
  return cyclesOf(graphOf(channels.length, edges));
}

/**
 * An operating point cannot wait for a value that itself waits for that operating point. Such values are guessed, and
 * voltages are hard to guess, so only as few channels of them stop waiting as must.
 */
function breakStartCycles(wiring: Wiring, onLoop: readonly number[], inputsOf: readonly number[][]): void {
  const hasOnlyVoltages = ({ to, ports }: WiredChannel): boolean => {
    const { barrier, isShadow, ramps } = blockAt(wiring, to)!;
    return !barrier && !isShadow && !ramps.some(({ port }) => ports.includes(port));
  };
  for (;;) {
    const waiting = instantCycles(wiring, onLoop, inputsOf, true)
      .flatMap((cycle) => cycle.map((index) => wiring.channels[index]))
      .filter(({ startsReceiver }) => startsReceiver);
    if (waiting.length === 0) return;
    const easy = waiting.filter((channel) => !hasOnlyVoltages(channel));
    for (const channel of easy.length > 0 ? easy : [waiting[0]]) channel.startsReceiver = false;
  }
}

/** Both copies of a register must find the same operating point. */
function startShadowsLikeBarriers(wiring: Wiring): void {
  for (const channel of wiring.channels) {
    const shadow = blockAt(wiring, channel.to);
    if (!shadow?.isShadow || !channel.startsReceiver) continue;
    const barrier = wiring.processes.findIndex(
      ({ work }) => work.kind === 'block' && work.barrier && work.blocks[0] === shadow.blocks[0],
    );
    channel.startsReceiver = wiring.channel(channel.from, barrier).startsReceiver;
  }
}
