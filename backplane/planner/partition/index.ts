import type { Diagnostics } from '../../../base/diagnostic';
import type { Config } from '../../config/types';
import type { Divisible, ElementGraph, PartitionOptions, Ticks } from '../../contract';
import type { PartitionSummary } from '../../plan/summary';
import { type Block, blockOf, leavesOf } from '../blocks';
import { cyclesIn } from '../planner';
import { chooseAutomatically, drawbackOf } from './auto';
import type { ScoredPartition } from './partitioner';
import { summariseSplit, summariseWhole } from './summary';
import { isAnalog, Surroundings } from './surroundings';
import { splitInto } from './transistor-loops';

const MOST_PARTITIONS = 256;

/** What a short run of the unpartitioned blocks found, for each cycle. */
export interface Trial {
  /** For each watched block: the changes of each of its nodes. */
  readonly changes: ReadonlyMap<Block, Float64Array>;
  /** By the name of a process: its nanoseconds. They differ from run to run, so only placement may go by them. */
  readonly costs: ReadonlyMap<string, number>;
}

export interface PartitionContext {
  readonly config: Config;
  readonly diagnostics: Diagnostics;
  /** As many as the run may use. */
  readonly workers: number;
  /** Runs the blocks until a time, counting the changes in those that are watched. Undefined if a simulator fails. */
  readonly runTrial: (watched: readonly Block[], until: Ticks) => Trial | undefined;
}

export interface Partitioned {
  readonly blocks: readonly Block[];
  readonly partitions: readonly PartitionSummary[];
}

type Wish = number | 'auto';

/** Splits the blocks that ask for it. The run then gives what it would have given without. */
export function partitionBlocks(blocks: readonly Block[], context: PartitionContext): Partitioned {
  const { config, diagnostics } = context;
  const wishes = new Map(blocks.flatMap((block) => wishesOf(block, diagnostics)));
  diagnostics.throwIfErrors();
  const surroundings = new Surroundings(blocks);
  const ticks = Math.max(...blocks.map((block) => optionsOf(block).partitionTrial ?? 0));
  const watched = [...wishes.keys()].filter((leaf) => optionsOf(leaf).partitionTrial && !surroundings.obstacleTo(leaf));
  const trial = ticks > 0 ? context.runTrial(watched, Math.min(ticks, config.until)) : undefined;

  const partitions: PartitionSummary[] = [];
  const divide = (block: Block): Block => {
    if (block.parts) return { ...block, parts: block.parts.map(divide) };
    const leaf = { ...block, model: { ...block.model, cost: trial?.costs.get(block.name) ?? block.model.cost } };
    const wish = wishes.get(block);
    if (wish === undefined) return surroundings.keepBarrier(block, leaf);
    const found = findPartition(block, wish, surroundings, trial, context);
    partitions.push(typeof found === 'string' ? summariseWhole(block, found) : summariseSplit(block, found.partition));
    if (wish !== 'auto') warnOfShortfall(block, wish, found, diagnostics);
    if (typeof found !== 'string' && found.partition.lacksResets && isAnalog(block)) warnOfPowerUp(block, diagnostics);
    return typeof found === 'string' ? surroundings.keepBarrier(block, leaf) : splitLeaf(leaf, found, diagnostics);
  };
  return { blocks: blocks.map(divide), partitions };
}

function optionsOf({ config }: Block): PartitionOptions {
  return config.options;
}

/** A block that `levels` have split already shares its number out among those parts, by their cost. */
function wishesOf(block: Block, diagnostics: Diagnostics): [Block, Wish][] {
  const { partitions, partitionTrial } = optionsOf(block);
  const { locate } = block.config;
  const leaves = leavesOf(block).filter(({ model }) => model.splitting?.division);
  if (leaves.length === 0) return [];
  if (partitions === undefined) {
    if (partitionTrial === undefined) return [];
    diagnostics.error(
      'missing-key',
      '"partitionTrial" needs "partitions"',
      locate('partitionTrial'),
      'add "partitions: auto"',
    );
    return [];
  }
  if (partitions === 'auto') return leaves.map((leaf) => [leaf, 'auto']);
  const count = /^\d+$/.test(partitions) ? Number(partitions) : 0;
  if (count < 1 || count > MOST_PARTITIONS) {
    const hint = `write a whole number from 1 to ${MOST_PARTITIONS}, or auto`;
    diagnostics.error('bad-partitions', `"${partitions}" is no number of partitions`, locate('partitions'), hint);
  }
  const total = leaves.reduce((cost, { model }) => cost + model.cost, 0);
  return leaves
    .map((leaf): [Block, number] => [leaf, Math.ceil(count * (leaf.model.cost / total))])
    .filter(([, own]) => own > 1);
}

interface Found {
  readonly divisible: Divisible;
  readonly partition: ScoredPartition;
  /** Its loads come from a trial, and the block's cost too. */
  readonly isMeasured: boolean;
}

/** A partition, or the reason for none. */
function findPartition(
  leaf: Block,
  wish: Wish,
  surroundings: Surroundings,
  trial: Trial | undefined,
  { config, workers }: PartitionContext,
): Found | string {
  const changes = trial?.changes.get(leaf);
  const prospect = { leaf, cycles: cyclesIn(config), workers, isMeasured: changes !== undefined };
  const reason = surroundings.obstacleTo(leaf) ?? (wish === 'auto' ? drawbackOf(prospect, surroundings) : undefined);
  if (reason) return reason;
  const divisible = leaf.model.splitting!.division!.open(surroundings.sharedPortsOf(leaf));
  const graph = changes ? withActivity(divisible, changes) : withForeseenActivity(divisible.graph);
  const partition = wish === 'auto' ? chooseAutomatically(graph, prospect) : splitInto(wish, graph);
  if (typeof partition === 'string') return partition;
  if (partition.parts.length === 1) return 'all of it is one loop or one connected piece';
  return { divisible, partition, isMeasured: prospect.isMeasured };
}

function withForeseenActivity(graph: ElementGraph): ElementGraph {
  return graph.survey ? { ...graph, activity: graph.survey.activity() } : graph;
}

/** What a short trial finds idle may wake later, so the estimate keeps this share. */
const ESTIMATE_SHARE = 0.1;

function withActivity(divisible: Divisible, changes: Float64Array): ElementGraph {
  const { graph } = divisible;
  const nodes = divisible.nodesOfElements();
  const activity = graph.activity.map((estimate, element) =>
    nodes[element] < 0 ? estimate : ESTIMATE_SHARE * estimate + (1 - ESTIMATE_SHARE) * changes[nodes[element]],
  );
  return { ...graph, activity };
}

function splitLeaf(leaf: Block, { divisible, partition, isMeasured }: Found, diagnostics: Diagnostics): Block {
  const { model, name, config } = leaf;
  const split = divisible.split(partition, (difference, remedy) =>
    diagnostics.warn('approximate-cut', `block "${name}" ${difference}`, config.locate('partitions'), remedy),
  );
  const scale = isMeasured ? model.cost / (partition.work || 1) : 1;
  const parts = split.parts.map((part, index) => {
    // The first part tells what is known only of the whole, such as how much an SDF file annotated.
    const facts = index === 0 ? { ...model.facts, ...part.model.facts } : part.model.facts;
    return { ...part, model: { ...part.model, facts, cost: scale * partition.loads[index] } };
  });
  return { ...leaf, ...blockOf(name, config, { ...model, splitting: { split: { ...split, parts } } }) };
}

/** At switch level such a flip-flop starts as x. Here it falls to one side, and nothing in the circuit says which. */
function warnOfPowerUp({ name, config }: Block, diagnostics: Diagnostics): void {
  const message = `block "${name}" has flip-flops with no set or reset, which may power up in another state than in the whole block`;
  const hint = 'load them before their state matters, or give their nodes voltages with ".ic"';
  diagnostics.warn('partition-power-up', message, config.locate('partitions'), hint);
}

function warnOfShortfall({ name, config }: Block, wish: number, found: Found | string, diagnostics: Diagnostics): void {
  const count = typeof found === 'string' ? 1 : found.partition.parts.length;
  if (count >= wish) return;
  const outcome =
    typeof found === 'string' ? `stays whole, since ${found}` : `has only ${count} parts that can run apart`;
  const hint = 'lower "partitions", or write "partitions: auto"';
  diagnostics.warn('fewer-partitions', `block "${name}" ${outcome}`, config.locate('partitions'), hint);
}
