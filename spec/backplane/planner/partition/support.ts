import { dirname, join } from 'node:path';
import { randomSource } from '../../../harness/random-design';
import { COMMAND, project } from '../../../harness/runs';

// eslint-disable-next-line @typescript-eslint/no-require-imports
const built = (path) => require(join(dirname(COMMAND), '..', path));
const { BUILT_IN } = built('host/built-in');
const { prepareRun } = built('backplane/run/prepare');

/** The same configuration, with more keys in one block. */
export function withKeys([config, files], block, keys) {
  return [{ ...config, blocks: { ...config.blocks, [block]: { ...config.blocks[block], ...keys } } }, files];
}

/** The built-in adapters with wildly wrong weights, which make the partitioner cut anywhere that it may. */
function misleading(seed) {
  const { below } = randomSource(seed);
  const mislead = (division) => ({
    ...division,
    open(sharedPorts) {
      const divisible = division.open(sharedPorts);
      const activity = divisible.graph.activity.map(() => 2 ** below(8));
      // The activity of transistors is foreseen anew.
      const costs = divisible.graph.costs.map(
        (cost, element) => cost * (divisible.graph.survey ? activity[element] : 1),
      );
      return { ...divisible, graph: { ...divisible.graph, activity, costs, crossingCost: below(3) } };
    },
  });
  const adapterOf = (name) => {
    const adapter = BUILT_IN.adapterOf(name);
    const load = (request) => {
      const model = adapter.load(request);
      return { ...model, splitting: { ...model.splitting, division: mislead(model.splitting.division) } };
    };
    return { ...adapter, load };
  };
  return { ...BUILT_IN, adapterOf };
}

export function planOf([config, files], workers = 1) {
  return prepareRun(project(config, files), { workers }, BUILT_IN).plan;
}

/** Runs to the end. With a `seed`, the partitions are random. */
export async function run([config, files], { workers = 1, seed = undefined } = {}) {
  const planned = prepareRun(project(config, files), { workers }, seed === undefined ? BUILT_IN : misleading(seed));
  const waves = {};
  planned.changes.subscribe((batch) => {
    for (const { signal, timePs, value } of batch) (waves[signal] ??= []).push([timePs, value]);
  });
  return { waves, report: await planned.start(), plan: planned.plan };
}

/** All that partitioning must leave as it is. The files are in another folder for each run. */
export function outcomeOf({ waves, report: { status, violations, slacks } }) {
  return { waves, found: JSON.stringify({ status, violations, slacks }).replace(/[^"( ]*\/(?=\w+\.\w+)/g, '') };
}
