import { join } from 'node:path';
import { formatBitName } from '../../../netlist/names';
import { scratch } from '../../harness/outside';
import { load, loadAsPrimitives, loadFiles, portOf, start } from './harness';
import { randomCells } from './random-cells';

const namesIn = (model) => model.nodes().map((node) => [...node.scope, formatBitName(node)].join('.'));
const sorted = (list) =>
  list
    .map((item) => JSON.stringify(item))
    .sort()
    .join('\n');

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
    const [whole, lowered] = [loadFiles, loadAsPrimitives].map((way) =>
      way(paths, { ...design.options, ...settings.options }),
    );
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

describe('random cells give the same edges, violations and slacks whole as lowered to primitives', () => {
  test.each([
    ['at every net, those inside the cells too', 20, {}, true],
    ['where only the ports are seen', 50, { firstSeed: 1e5 }, false],
    ['with only 0 and 1, where most flip-flops sleep', 30, { firstSeed: 2e5, isWild: false, steps: 400 }, false],
    [
      'with random first values, and some checks off',
      24,
      { firstSeed: 5e5, options: { initial: 'random', unchecked: ['*1', '*4'] } },
      true,
    ],
    ['with delays longer than a turn of the wheel', 10, { firstSeed: 3e5, scale: 32_768 }, false],
    ['over many epochs', 8, { firstSeed: 4e5, scale: 1_000_003 }, false],
  ])('%s', (_, seeds, settings, watchesAll) => {
    const totals = compareSeeds(seeds, settings, watchesAll);
    expect(totals.fast).toBeGreaterThan(3 * totals.slow);
    for (const total of Object.values(totals)) expect(total).toBeGreaterThan(0.5 * seeds);
  });
});

describe('a cell that cannot run whole', () => {
  const path = 'specify (A => Y) = 5; endspecify';
  test.each([
    ['a gate in it has a delay', `buf #2 (Y, A); ${path}`],
    ['it has switches', `nmos (Y, A, A); ${path}`],
    ['it has an always block', `reg q; always @(posedge A) q <= ~q; buf (Y, q); ${path}`],
    ['its gates form a loop', `nand (n, A, Y); nand (Y, n, A); ${path}`],
    ['a net in it has two drivers, or it reads an output back', `buf (Y, A); pullup (Y); ${path}`],
    ['it has no delay, and plain gates are faster', 'buf (Y, A); specify (A => Y) = 0; endspecify'],
  ])('is counted with the reason that %s', (reason, body) => {
    const { facts } = load(`module odd (A, Y); input A; output Y; ${body} endmodule
      module plain (A, Y); input A; output Y; not (Y, A); ${path} endmodule
      module dut (a, y); input a; output y; odd u1 (a, m); odd u2 (m, n); plain u3 (n, y); endmodule`);
    expect(facts.cells).toEqual({ fast: 1, slow: [{ reason, count: 2, types: ['odd'] }] });
  });

  test('is one on a loop without delay', () => {
    const { facts } = load(`module nand2 (A, B, Y); input A, B; output Y; nand (Y, A, B);
        specify (A => Y) = 5; (B => Y) = 0; endspecify endmodule
      module dut (s, r, y); input s, r; output y; nand2 u1 (s, n, q); nand2 u2 (r, q, n); nand2 u3 (q, q, y); endmodule`);
    const slow = [{ reason: 'it lies on a loop without delay', count: 2, types: ['nand2'] }];
    expect(facts.cells).toEqual({ fast: 1, slow });
  });
});
