import { join } from 'node:path';
import { formatBitName } from '../../../netlist/names';
import { scratch } from '../../harness/outside';
import { loadAsPrimitives, loadFiles, portOf, start } from './harness';
import { randomCells } from './random-cells';

const namesIn = (model) => model.nodes().map((node) => [...node.scope, formatBitName(node)].join('.'));
const sorted = (list) => list.map((item) => JSON.stringify(item)).sort().join('\n');

function outcomeOf(model, { changes, until }, watch) {
  const started = start(model, { watch, shared: ['bus'] });
  const { simulation } = started;
  for (const [tick, delta, name, value] of changes) simulation.input(tick, delta, portOf(model, name), value, 0);
  let failure;
  try {
    simulation.advance({ tick: until, delta: 0 }, false);
    simulation.finish();
  } catch (error) {
    if (!/oscillates/.test(error.message)) throw error;
    failure = error.tick;
  }
  return {
    failure,
    changes: sorted(started.changes),
    violations: sorted(started.violations),
    slacks: sorted(started.slacks),
    warnings: [...model.warnings, ...started.warnings].map(({ code }) => code),
  };
}

/** Returns totals, by which a test shows that it compared something. */
function compareSeeds(seeds: number, settings, watchesAll: boolean) {
  const totals = { fast: 0, slow: 0, changes: 0, violations: 0, slacks: 0 };
  for (let seed = 0; seed < seeds; seed++) {
    const design = randomCells(seed + (settings.firstSeed ?? 0), settings);
    const folder = scratch(design.files);
    const paths = Object.keys(design.files).map((file) => join(folder, file));
    const [whole, lowered] = [loadFiles, loadAsPrimitives].map((load) => load(paths, design.options));
    expect(namesIn(whole).sort()).toEqual(namesIn(lowered).sort());
    const watch = watchesAll ? namesIn(lowered) : [];
    const expected = outcomeOf(lowered, design, watch);
    expect({ seed, ...outcomeOf(whole, design, watch) }).toEqual({ seed, ...expected });
    totals.fast += whole.facts.cells.fast;
    for (const { count } of whole.facts.cells.slow) totals.slow += count;
    for (const key of ['changes', 'violations', 'slacks']) totals[key] += expected[key].split('\n').length;
  }
  return totals;
}

// Jest's compiler leaves the loop outside the translator's subset.
process.env.TUTTI_WASM = 'off';
const N = Number(process.env.SEEDS ?? 1);
describe('random cells give the same edges, violations and slacks whole as lowered to primitives', () => {
  test.each([
    ['at every net, those inside the cells too', 40, {}, true],
    ['where only the ports are seen', 100, { firstSeed: 1e5 }, false],
    ['with only 0 and 1, where most flip-flops sleep', 60, { firstSeed: 2e5, isWild: false, steps: 400 }, false],
    ['with delays longer than a turn of the wheel', 25, { firstSeed: 3e5, scale: 32_768 }, false],
    ['over many epochs', 15, { firstSeed: 4e5, scale: 1_000_003 }, false],
  ])('%s', (_, seeds, settings, watchesAll) => {
    const totals = compareSeeds(seeds * N, settings, watchesAll);
    console.log(totals);
    expect(totals.fast).toBeGreaterThan(3 * totals.slow);
    for (const total of Object.values(totals)) expect(total).toBeGreaterThan(0.5 * seeds);
  });
});
