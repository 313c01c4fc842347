import { availableParallelism } from 'node:os';
import { graphOf, stronglyConnected } from '../../base/strong-components';
import type { Placement, Plan } from '../plan/types';
import { Packing } from './packing';

/** A thread takes some 50 ms to start, and has to compile the engines afresh. */
const WORTHWHILE_SAVING_NANOSECONDS = 250e6;
/** Below this cost a cycle, the two hops a cycle between barriers on different threads eat the gain. */
const WORTHWHILE_CYCLE_NANOSECONDS = 20_000;

/** Processes that stay together. */
interface Cluster {
  readonly processes: readonly number[];
  readonly cost: number;
}

/**
 * Puts each process on a worker. A stated number of workers is used as far as there is work to share out. Otherwise
 * threads are used where they should save time, given about `cycles` clock cycles or input vectors.
 */
export function place(plan: Plan, cycles: number, workers?: number): Placement {
  if (workers !== undefined) return spread(plan, clustersOf(plan, []), workers).placement;

  const isBarrier = (process: number): boolean => {
    const { work } = plan.processes[process];
    return work.kind === 'block' && work.barrier !== undefined;
  };
  // With one barrier or none, the members of a loop mostly take turns.
  const takingTurns = plan.groups.filter(
    (members) => members.filter(isBarrier).length < 2 || costOf(plan, members) < WORTHWHILE_CYCLE_NANOSECONDS,
  );
  const clusters = clustersOf(plan, [...takingTurns, ...plan.loops.map(({ processes }) => processes)]);
  let best = spread(plan, clusters, 1);
  for (let count = 2; count <= Math.min(availableParallelism(), clusters.length); count++) {
    const wider = spread(plan, clusters, count);
    const saving = best.load - wider.load;
    if (saving * cycles > WORTHWHILE_SAVING_NANOSECONDS && saving > best.load / (4 * count)) best = wider;
  }
  return best.placement;
}

function costOf(plan: Plan, processes: readonly number[]): number {
  return processes.reduce((sum, process) => sum + plan.processes[process].cost, 0);
}

/** The dearest first. Glue stays beside what it serves, and a knot stays whole. */
function clustersOf(plan: Plan, together: readonly (readonly number[])[]): Cluster[] {
  const { processes, channels, loops } = plan;
  const companions = processes.map(({ work, beside }, index) => {
    if (work.kind === 'block' || beside !== undefined) return [index, beside ?? index];
    const firstBlock = processes.findIndex((process) => process.work.kind === 'block');
    const served = channels.find(({ from, to }) => from === index && processes[to].work.kind !== 'recorder')?.to;
    return [index, served ?? Math.max(0, firstBlock)];
  });
  const knots = loops.flatMap((loop) =>
    loop.knots.map((knot) => knot.channels.map((channel) => channels[channel].from)),
  );
  // A simulator that cannot say when it next acts leaps only while its whole loop is in sight.
  const isBlind = (process: number): boolean => {
    const { work } = processes[process];
    return work.kind === 'block' && work.blindStep !== undefined;
  };
  const blindLoops = loops.map((loop) => loop.processes).filter((members) => members.some(isBlind));
  const edges = [...companions, ...knots, ...blindLoops, ...together].flatMap(([first, ...rest]) =>
    rest.flatMap((other) => [
      { from: first, to: other },
      { from: other, to: first },
    ]),
  );
  return stronglyConnected(graphOf(processes.length, edges))
    .map((members) => ({ processes: members, cost: costOf(plan, members) }))
    .sort((one, other) => other.cost - one.cost);
}

/** Shares the clusters out among some workers. The one with the recorder becomes the first worker. */
function spread(plan: Plan, clusters: readonly Cluster[], workers: number): { placement: Placement; load: number } {
  const clusterOf: number[] = [];
  clusters.forEach(({ processes }, cluster) => processes.forEach((process) => (clusterOf[process] = cluster)));
  const packing = new Packing(
    clusters.map(({ cost }) => Math.max(1, cost)),
    Math.min(workers, clusters.length),
  );
  packing.gather(plan.channels.map(({ from, to, signals }) => [clusterOf[from], clusterOf[to], signals.length]));
  const placement = clusterOf.map((cluster) => packing.workerOf[cluster]);
  const first = placement[plan.processes.findIndex(({ work }) => work.kind === 'recorder')];
  return {
    placement: placement.map((worker) => (worker === first ? 0 : worker === 0 ? first : worker)),
    load: packing.greatestLoad,
  };
}
