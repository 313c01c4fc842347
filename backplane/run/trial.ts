import { Diagnostics } from '../../base/diagnostic';
import type { Config } from '../config/types';
import type { AnyAdapter, Host, Ticks } from '../contract';
import type { Block } from '../planner/blocks';
import type { Trial } from '../planner/partition';
import { cyclesIn, planBlocks } from '../planner/planner';
import { runHere } from './inquiry';

/** A voltage takes about so many straight lines to go from one rail to the other. */
const LINES_PER_SWING = 12;

/** Runs on this thread and records nothing. Gives undefined if a simulator fails, which the run itself will report. */
export function runTrial(
  blocks: readonly Block[],
  watched: readonly Block[],
  until: Ticks,
  { config, adapterOf }: { readonly config: Config; readonly adapterOf: (name: string) => AnyAdapter },
): Trial | undefined {
  const whole = planBlocks(
    { ...config, probes: [], saif: undefined, launchChecks: false },
    blocks,
    adapterOf,
    new Diagnostics(),
  );
  const plan = { ...whole, until, onViolation: 'continue' as const };
  const perCycle = 1 / Math.max(1, cyclesIn({ ...config, until }));
  const changes = new Map(watched.map((leaf) => [leaf, new Float64Array(leaf.model.nodes().length)]));
  const costs = new Map<string, number>();
  const works = plan.processes.flatMap(({ work }) => (work.kind === 'block' ? work : []));
  const counting = (design: unknown, host: Host): Host => {
    const work = works.find((each) => each.design === design && each.blocks.length === 1);
    const leaf = watched.find(({ name }) => name === work?.blocks[0]);
    return leaf ? countingHost(host, work!.portCount, changes.get(leaf)!, perCycle) : host;
  };

  const countingAdapterOf = (name: string): AnyAdapter => ({
    ...adapterOf(name),
    start: (design, host) => adapterOf(name).start(design, counting(design, host)),
  });
  const recorder = runHere(plan, countingAdapterOf, (told) => {
    if ('times' in told) costs.set(told.times.name, 1e9 * told.times.busySeconds * perCycle);
  });
  for (const [{ model }, counts] of changes) {
    model.nodes().forEach(({ kind }, node) => kind === 'voltage' && (counts[node] /= LINES_PER_SWING));
  }
  return recorder.isOver && !recorder.failure ? { changes, costs } : undefined;
}

/** Watches every node, and adds `step` to its count for each change after the first tick. */
function countingHost(host: Host, portCount: number, counts: Float64Array, step: number): Host {
  return {
    ...host,
    watchedNodes: [...counts.keys()],
    output(tick, delta, signal, value, slope): void {
      if (signal < portCount) host.output(tick, delta, signal, value, slope);
      else if (tick > 0) counts[signal - portCount] += step;
    },
  };
}
