import { type AnyAdapter, Logic } from '../contract';
import { stimulusOnly } from '../plan/checkpoints';
import type { NoteSink } from '../plan/notes';
import type { ChannelPlan, Plan, ProcessPlan } from '../plan/types';
import type { Channel } from '../schedule/channel';
import { runHere } from './inquiry';

const MOST_TRIALS = 40;
const SETTLED_VOLTS = 1e-4;
const IGNORE: NoteSink = () => {};

/** An input of an analog block that itself depends on that block's operating point. */
interface Unknown {
  readonly channel: number;
  readonly slot: number;
  /** Absent for logic. */
  readonly search?: VoltageSearch;
}

/**
 * Makes the operating points on loops consistent. The first tick is tried, and tried again with each analog block
 * starting from what its inputs came to, until they come to the same. Logic that keeps changing starts low.
 */
export function withConsistentStart(plan: Plan, adapterOf: (name: string) => AnyAdapter, note = IGNORE): Plan {
  const unknowns = unknownsOf(plan, adapterOf);
  if (unknowns.length === 0) return plan;
  const checkpoints = plan.checkpoints && stimulusOnly(plan.checkpoints);
  const firstTick = {
    ...plan,
    checkpoints,
    until: 0,
    onViolation: 'continue' as const,
    processes: neededFor(unknowns, plan),
  };
  const tried: number[][] = [unknowns.map(() => 0)];
  for (;;) {
    const guesses = tried.at(-1)!;
    let channels: readonly Channel[] = [];
    const trial = assuming(guesses, unknowns, firstTick);
    const { isOver, failure } = runHere(trial, adapterOf, IGNORE, (ended) => (channels = ended.channels));
    // The run itself will say why.
    if (failure || !isOver) return assuming(guesses, unknowns, plan);
    const next = unknowns.map(({ channel, slot, search }, place) => {
      const found = channels[channel].lastValue(slot);
      if (search) return search.next(guesses[place], found || 0);
      return Number.isNaN(found) || found === Logic.X ? Logic.Zero : found;
    });
    const repeated = tried.findIndex((earlier) => earlier.every((value, place) => value === next[place]));
    if (repeated < 0 && tried.push(next) <= MOST_TRIALS) continue;
    const cycle = tried.slice(repeated < 0 ? -2 : repeated);
    const isRestless = (place: number): boolean => cycle.some((values) => values[place] !== next[place]);
    const adrift = unknowns.find(({ search }, place) => search && isRestless(place));
    if (adrift) warnOfNoRest(plan.channels[adrift.channel].nets[adrift.slot], note);
    return assuming(
      next.map((value, place) => (isRestless(place) ? 0 : value)),
      unknowns,
      plan,
    );
  }
}

/** Only a circuit has an operating point. The two copies of a register start before their data by design. */
function unknownsOf({ channels, processes }: Plan, adapterOf: (name: string) => AnyAdapter): Unknown[] {
  return channels.flatMap(({ to, ports, startsReceiver }, channel) => {
    const { work } = processes[to];
    if (work.kind !== 'block' || !work.isAnalog || work.barrier || work.isShadow || startsReceiver) return [];
    if (!adapterOf(work.adapter).circuits) return [];
    const ramped = new Set(work.ramps.map(({ port }) => port));
    return ports.map((port, slot) => ({ channel, slot, search: ramped.has(port) ? undefined : new VoltageSearch() }));
  });
}

/** The processes, with a stand-in for each that cannot reach an unknown. */
function neededFor(unknowns: readonly Unknown[], { processes, channels }: Plan): ProcessPlan[] {
  const senders = processes.map((): number[] => []);
  for (const { from, to } of channels) senders[to].push(from);
  const needed = new Set(unknowns.map(({ channel }) => channels[channel].from));
  for (const process of needed) for (const sender of senders[process]) needed.add(sender);
  return processes.map((process, index) =>
    needed.has(index) || process.work.kind === 'recorder'
      ? process
      : { ...process, work: { kind: 'constants', values: [] } },
  );
}

function assuming(values: readonly number[], unknowns: readonly Unknown[], plan: Plan): Plan {
  const channels: ChannelPlan[] = [...plan.channels];
  unknowns.forEach(({ channel, slot }, place) => {
    if (values[place] === 0) return;
    const { assumed = [], ports } = channels[channel];
    channels[channel] = { ...channels[channel], assumed: [...assumed, { port: ports[slot], value: values[place] }] };
  });
  return { ...plan, channels };
}

function warnOfNoRest(net: string, note: NoteSink): void {
  const message = `no steady state was found for the loop through net "${net}", so it starts in motion`;
  const hint = 'that is right for an oscillator; otherwise run the blocks of the loop on one engine';
  note({ tick: 0, warning: { severity: 'warning', code: 'no-operating-point', message, hint } });
}

/** Seeks the voltage that comes back as itself. Repeating the answer would diverge on a loop with gain. */
class VoltageSearch {
  private last?: { readonly volts: number; readonly miss: number };
  /** The latest guess whose miss had the other sign. */
  private opposite?: { readonly volts: number; miss: number };

  next(volts: number, found: number): number {
    const miss = found - volts;
    const { last } = this;
    const isPinned = this.opposite !== undefined && Math.abs(this.opposite.volts - volts) <= 1e-3 * SETTLED_VOLTS;
    if (Math.abs(miss) <= SETTLED_VOLTS) return volts;
    this.last = { volts, miss };
    // Another voltage of the loop has moved, and what was known of this one no longer holds.
    if (isPinned || last?.volts === volts) this.opposite = undefined;
    else if (last && last.miss * miss < 0) this.opposite = { ...last };
    else if (this.opposite) this.opposite.miss /= 2;
    const other = this.opposite ?? last;
    if (!other || (other.miss - miss) * (other.volts - volts) >= 0) return found;
    return volts - (miss * (other.volts - volts)) / (other.miss - miss);
  }
}
