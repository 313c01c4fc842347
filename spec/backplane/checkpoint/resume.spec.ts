import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { randomCells } from '../../adapters/gate/random-cells';
import { expectResumable } from '../../harness/checkpoints';
import { cell, CELLS } from '../../harness/cmos';
import { describeWith, ROOT } from '../../harness/outside';
import { randomCut, randomDesign, randomSource } from '../../harness/random-design';
import { project, runFile, verilog } from '../../harness/runs';
import { forSeeds, shareOf } from '../../harness/seeds';

const TIMEOUT = 3_600_000;
const thirds = (length) => [0.37 * length, 0.81 * length];

/** Some fall on an edge of a clock with this half period, or just beside one. */
const anyTimes = (random, step) => (length) => {
  const draw = (from, to) => {
    const time = from + random.below(to - from);
    return random.chance(0.5) ? time : Math.min(to - 1, Math.max(from, time - (time % step) + random.below(3) - 1));
  };
  const first = draw(1, length - 1);
  return [first, draw(first + 1, length + 1)];
};

describe('a resumed run gives the bytes of an unbroken one', () => {
  const forRandomCuts = (count, workersOf) =>
    forSeeds(count, async (seed) => {
      const random = randomSource(seed);
      const path = project(...randomCut(random, randomDesign(random, { slowClocks: seed % 2 === 0 })));
      fc.pre(!(await runFile(path, { workers: 1 })).report.failure);
      const { replayed } = await expectResumable(path, anyTimes(random, 2000), { workers: workersOf(random) });
      return replayed.length === 0 ? 'all restored' : 'some replayed';
    });

  it(
    'for a random netlist, cut at random',
    // The members of a loop with no delay are replayed.
    async () => expect(shareOf(await forRandomCuts(10, () => [1, 1, 1]), 'all restored')).toBeGreaterThan(0.3),
    TIMEOUT,
  );

  it(
    'on other workers than those that saved it',
    () => forRandomCuts(2, ({ below }) => [2, 1 + 2 * below(2), 2]),
    TIMEOUT,
  );

  it(
    'for random library cells that break their limits',
    () =>
      forSeeds(3, async (seed) => {
        const { files, options } = randomCells(seed % 100_000, { steps: 0 });
        const config = {
          until: '8ns',
          blocks: { dut: { adapter: 'gate', files: Object.keys(files), ...options } },
          stimulus: [
            { net: 'clk', clock: { period: '46ps' } },
            { net: 'rst', clock: { period: '1013ps', high: '20ps' } },
            { nets: ['a', 'b', 'c'], random: { every: '37ps', seed: seed % 1000 } },
          ],
        };
        const path = project(config, files);
        fc.pre(!(await runFile(path)).report.failure);
        expect((await expectResumable(path, anyTimes(randomSource(seed), 23))).replayed).toEqual([]);
      }),
    TIMEOUT,
  );

  it(
    'for transistors on a loop through a barrier',
    () =>
      forSeeds(2, async (seed) => {
        const random = randomSource(seed);
        const [register, logic] = [0, 1].map(() => random.pick(['swec', 'switch']));
        const config = {
          until: '40ns',
          blocks: {
            state: cell(register, 'flop', ['clk', 'rn', 'd'], ['q'], {
              register: { clock: 'clk', asynchronous: ['rn'] },
            }),
            next: cell(logic, 'nand', ['a', 'b'], ['y'], { connect: { a: 'q', y: 'd' } }),
          },
          stimulus: [
            { net: 'clk', clock: { period: random.pick(['4ns', '1200ps']) } },
            {
              net: 'rn',
              values: [
                [0, 0],
                ['3ns', 1],
                [`${20_000 + random.below(3000)}ps`, 0],
                ['24ns', 1],
              ],
            },
            { net: 'b', random: { every: '3300ps', seed: seed % 1000 } },
          ],
        };
        const { replayed } = await expectResumable(project(config, { 'cells.sp': CELLS }), anyTimes(random, 600));
        expect(replayed).toEqual([]);
      }),
    TIMEOUT,
  );

  it.each(['never', 'always'])('for compiled logic whose gates are still moving, with barrier: %s', async (barrier) => {
    const bits = Array.from({ length: 64 }, (_, bit) => bit);
    const body = bits.map(
      (bit) => `reg s${bit} = ${Number(bit % 7 === 0)}; wire m${bit}, n${bit};
        xor #30 (m${bit}, s${(bit + 1) % 64}, s${(bit + 9) % 64}); xnor #40 (n${bit}, m${bit}, s${(bit + 30) % 64}, a);
        always @(posedge clk) s${bit} <= #10 n${bit};`,
    );
    const path = project(
      {
        until: '5100ns',
        blocks: { dut: { adapter: 'gate', files: ['dut.v'], register: { clock: 'clk', barrier } } },
        stimulus: [
          { net: 'clk', clock: { period: '1ns' } },
          { net: 'a', random: { every: '1ns', seed: 1 } },
        ],
      },
      { 'dut.v': verilog('dut', 'input clk, a, output y', `${body.join('\n')} assign y = s0;`) },
    );
    expect((await expectResumable(path, () => [3_000_530, 5_000_560])).replayed).toEqual([]);
  });
});

describeWith(
  'iverilog',
  'ngspice',
  'python3',
)('the shipped configurations resume', () => {
  it.each(readdirSync(join(ROOT, 'configs')).filter((name) => name.endsWith('.yaml')))('%s', async (name) => {
    const path = join(ROOT, 'configs', name);
    const until = ['sar-converter.yaml', 'five-adapters.yaml', 'counter.yaml', 'pll.yaml'].includes(name)
      ? '60ns'
      : undefined;
    const { replayed, processes } = await expectResumable(path, thirds, { until });
    const builtIn = processes.filter(({ adapter }) => ['gate', 'switch', 'swec'].includes(adapter));
    expect(builtIn.filter((process) => replayed.includes(process.name))).toEqual([]);
  });
});
