import { availableParallelism } from 'node:os';
import { project, simulate, tutti, verilog } from '../../harness/runs';

const blocksOf = (files) =>
  Object.fromEntries(Object.keys(files).map((file) => [file.slice(0, -2), { adapter: 'gate', files: [file] }]));
const remedies = ({ plan }) => plan.loops.map(({ brokenBy }) => brokenBy);

describe.each([1, 2])('on %i workers', (workers) => {
  const run = (files, config) => simulate({ blocks: blocksOf(files), ...config }, files, { workers });

  it('a loop leaps over idle hours, exact to the picosecond', async () => {
    const files = {
      'upper.v': verilog('upper', 'input r, qn, output q', 'nor #3 (q, r, qn);'),
      'lower.v': verilog('lower', 'input s, q, output qn', 'nor #4 (qn, s, q);'),
    };
    const stimulus = [
      {
        net: 'r',
        values: [
          [0, 1],
          ['1ns', 0],
        ],
      },
      {
        net: 's',
        values: [
          [0, 0],
          ['9000000000000001ps', 1],
        ],
      },
    ];
    const result = await run(files, { until: '9001s', stimulus, probes: ['q'] });
    expect(remedies(result)).toEqual(['lookahead']);
    expect(result.waves.q).toEqual([
      [3, '0'],
      [9_000_000_000_000_008, '1'],
    ]);
  });

  it('flip-flops with no delay give a loop its lookahead', async () => {
    const stage = (name, from, to, op) =>
      verilog(name, `input clk, ${from}, output reg ${to} = 0`, `always @(posedge clk) ${to} <= ${op}${from};`);
    const files = { 'one.v': stage('one', 'b', 'a', '~'), 'two.v': stage('two', 'a', 'b', '') };
    const result = await run(files, {
      until: '40ns',
      stimulus: [{ net: 'clk', clock: { period: '10ns' } }],
      probes: ['a', 'b'],
    });
    expect(remedies(result)).toEqual(['lookahead']);
    expect(result.waves).toEqual({
      a: [
        [0, '0'],
        [5000, '1'],
        [25_000, '0'],
      ],
      b: [
        [0, '0'],
        [15_000, '1'],
        [35_000, '0'],
      ],
    });
  });

  it('a block can feed itself', async () => {
    const files = { 'ring.v': verilog('ring', 'input on, back, output y', 'nand #7 (y, on, back);') };
    const blocks = { ring: { ...blocksOf(files).ring, connect: { back: 'y' } } };
    const { waves } = await run(files, {
      until: '40ps',
      blocks,
      stimulus: [
        {
          net: 'on',
          values: [
            [0, 0],
            ['20ps', 1],
          ],
        },
      ],
      probes: ['y'],
    });
    expect(waves.y).toEqual([
      [7, '1'],
      [27, '0'],
      [34, '1'],
    ]);
  });

  it('a zero-delay loop that oscillates is named, and the results are whole up to then', async () => {
    const files = {
      'left.v': verilog('left', 'input on, b, output a', 'nand (a, on, b);'),
      'right.v': verilog('right', 'input a, clk, output b, c', 'buf (b, a); buf #1 (c, clk);'),
    };
    const stimulus = [
      {
        net: 'on',
        values: [
          [0, 0],
          ['2ns', 1],
        ],
      },
      { net: 'clk', clock: { period: '1ns', firstRise: '998ps' } },
    ];
    const { report, waves } = await run(files, { until: '9ns', stimulus, probes: ['c'] });
    expect(report).toMatchObject({ status: 'failed', reachedPs: 1999, failure: { timePs: 2000 } });
    expect(report.failure.message).toMatch(
      /zero-delay loop through (left, right|right, left) oscillates on (a, b|b, a)/,
    );
    expect(waves.c.at(-1)).toEqual([1999, '1']);
  });

  it('latches that chase each other within a tick end the run', async () => {
    const latch = (name, from, to, op) =>
      verilog(name, `input on, ${from}, output reg ${to} = 0`, `always @* if (on) ${to} <= ${op}${from};`);
    const files = { 'one.v': latch('one', 'b', 'a', '~'), 'two.v': latch('two', 'a', 'b', '') };
    const { report } = await run(files, {
      until: '2ns',
      stimulus: [
        {
          net: 'on',
          values: [
            [0, 0],
            ['1ns', 1],
          ],
        },
      ],
    });
    expect(report).toMatchObject({ status: 'failed', failure: { timePs: 1000 } });
  });

  it('a long pipeline loses nothing to full channels', async () => {
    const files = {
      'source.v': verilog('source', 'input on, output a', 'nand #1 (a, on, a);'),
      'counter.v': verilog('counter', 'input a, output reg [15:0] n = 0', 'always @(posedge a) n <= n + 1;'),
    };
    const { waves } = await run(files, {
      until: '100ns',
      stimulus: [
        {
          net: 'on',
          values: [
            [0, 0],
            ['2ps', 1],
          ],
        },
      ],
      probes: ['n[15]', 'n[0]'],
    });
    expect(waves['n[0]']).toHaveLength(50_001);
    expect(waves['n[15]']).toEqual([
      [0, '0'],
      [2 * 2 ** 15, '1'],
    ]);
  });
});

describe('without a number of workers', () => {
  const chain = Array.from({ length: 5000 }, (_, link) => `xor #1 (n${link + 1}, n${link}, clk);`).join('\n');
  const heavy = (name) =>
    verilog(name, `input clk, output ${name}y`, `assign n0 = clk; assign ${name}y = n5000;\n${chain}`);
  const files = { 'one.v': heavy('one'), 'two.v': heavy('two') };
  const workersFor = (until) =>
    tutti.createRun(
      project({ until, blocks: blocksOf(files), stimulus: [{ net: 'clk', clock: { period: '10ns' } }] }, files),
    ).plan.workers;

  it('a short run stays on one thread, and a long one uses the cores there are', () => {
    expect([workersFor('100ns'), workersFor('10ms')]).toEqual([1, Math.min(2, availableParallelism())]);
  });
});
