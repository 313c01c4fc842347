import type { ElementGraph } from '../../contract';
import type { Block } from '../blocks';
import { sum } from './hypergraph';
import { Partitioner, type ScoredPartition } from './partitioner';
import { isAnalog, type Surroundings } from './surroundings';
import { TransistorLoops } from './transistor-loops';

/** What partitioning takes, in nanoseconds: code that runs for the first time, and so much a gate or transistor. */
const PLANNING_AT_ALL = 60e6;
const PLANNING_PER_DEVICE = 12e3;
/** On one worker, the run is slower by both of these shares together. */
const MOST_PLANNING_SHARE = 0.04;
const MOST_ADDED_SHARE = 0.05;
/** A model's cost knows nothing of glitches, and may be too low by this factor. */
const COST_DOUBT = 8;
/** Finding flip-flops among transistors and cutting at them makes partitioning take this many times as long. */
const OPENING_FACTOR = 2;
const MOST_PARTS = 32;
/** Twice the parts must shorten the time by this factor. */
const LEAST_GAIN = 1.15;

export interface Prospect {
  readonly leaf: Block;
  readonly cycles: number;
  readonly workers: number;
  /** Its activity is known from a trial. */
  readonly isMeasured: boolean;
}

const TOO_SHORT = 'the run is too short to repay the partitioning';

/** Why splitting would not pay, as far as that shows before the block is taken apart. */
export function drawbackOf(prospect: Prospect, surroundings: Surroundings): string | undefined {
  const { leaf, isMeasured } = prospect;
  if (mostParts(prospect) === 1) return 'there is one worker';
  if (surroundings.isOnOpenLoop(leaf)) return 'it lies on a loop with no barrier, whose members take turns';
  const isLongEnough = isMeasured || repays(COST_DOUBT * leaf.model.cost, prospect);
  return leaf.model.splitting!.division!.drawback ?? (isLongEnough ? undefined : TOO_SHORT);
}

/** The partition that promises the most while it adds little work, or the reason for none. */
export function chooseAutomatically(graph: ElementGraph, prospect: Prospect): ScoredPartition | string {
  const work = sum(graph.costs.map((cost, element) => cost * graph.activity[element]));
  if (!repays(work, prospect)) return TOO_SHORT;
  const partitioner = new Partitioner(graph);
  const pipeline = bestOf(partitioner.pipelines(mostParts(prospect)), work);
  // Barriers may report a race that the whole block would simply run, so they are the last resort.
  if (typeof pipeline !== 'string' || !partitioner.hasHeavyPiece(2)) return pipeline;
  // An analog block might power up differently, and the copies that load its clocks are not in the estimate.
  if (isAnalog(prospect.leaf)) return pipeline;
  const loops = repays(work / OPENING_FACTOR, prospect) ? TransistorLoops.of(graph) : undefined;
  return loops ? bestOf(loops.doublings(mostParts(prospect)), work) : pipeline;
}

function bestOf(everFiner: Iterable<ScoredPartition>, work: number): ScoredPartition | string {
  let best: ScoredPartition | undefined;
  for (const finer of everFiner) {
    if (sum(finer.loads) + finer.shadowWork > (1 + MOST_ADDED_SHARE) * work)
      return best ?? 'too many changes would cross the cut';
    if (finer.time * LEAST_GAIN > (best?.time ?? work)) break;
    best = finer;
  }
  return best ?? 'most of it is one loop or one connected piece';
}

function repays(nanosecondsPerCycle: number, { leaf, cycles }: Prospect): boolean {
  const planning = PLANNING_AT_ALL + PLANNING_PER_DEVICE * leaf.model.splitting!.division!.size;
  return planning <= MOST_PLANNING_SHARE * nanosecondsPerCycle * cycles;
}

/** A power of two. Only where every partition gives the same results may the workers have a say. */
function mostParts({ leaf, workers }: Prospect): number {
  return leaf.model.splitting!.division!.isExact ? 2 ** Math.ceil(Math.log2(workers)) : MOST_PARTS;
}
