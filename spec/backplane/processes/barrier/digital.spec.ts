import { refusals, simulate, verilog } from '../../../harness/runs';

const CLOCK = { net: 'clk', clock: { period: '10ns', firstRise: '5ns' } };
const lateFlop = (clockDelay, outputDelay = 100) =>
  `wire late; reg s = 0; buf #${clockDelay} (late, clk); always @(posedge late) s <= d; buf #${outputDelay} (q, s);`;

function run(body, data, { register = {}, ports = 'input clk, d, output q', stimulus = [CLOCK], ...top } = {}) {
  const config = {
    until: '100ns',
    blocks: { reg: { adapter: 'gate', files: ['reg.v'], register: { clock: 'clk', barrier: 'always', ...register } } },
    stimulus: [...stimulus, { net: 'd', ...(Array.isArray(data) ? { values: data } : data) }],
    ...top,
  };
  return simulate(config, { 'reg.v': verilog('reg0', ports, body) });
}

const found = ({ report }) => report.violations.map(({ kind, timePs }) => [kind, timePs]);
const roles = ({ plan }) => plan.processes.map(({ role }) => role);

describe('a barrier and its shadow', () => {
  it.each([
    [299, [['hold', 15_000]]],
    [301, []],
  ])('find a hold time of 300 ps to the picosecond: data %i ps after the edge', async (after, violations) => {
    expect(
      found(
        await run(lateFlop(300), [
          [0, 0],
          [`${15_000 + after}ps`, 1],
        ]),
      ),
    ).toEqual(violations);
  });

  it('say which pin moved when, and what the real register did', async () => {
    const { report } = await run(lateFlop(300), [
      [0, 0],
      ['15.15ns', 1],
    ]);
    expect(report.violations[0]).toMatchObject({
      instance: 'reg',
      data: { pin: 'd', edge: 'rose', timePs: 15_150 },
      message:
        "clk rose at 15 ns; d rose 150 ps later, too soon. The real register's q would be 1 from 15.4 ns; the waveforms still show 0",
    });
  });

  it('report each edge that is broken, even in a row', async () => {
    const data = [
      [0, 0],
      ['15.1ns', 1],
      ['25.1ns', 0],
      ['35.1ns', 1],
    ];
    expect(found(await run(lateFlop(300), data))).toEqual([15_000, 25_000, 35_000].map((edge) => ['hold', edge]));
  });

  it('report once when one fault leaves a counter off for good', async () => {
    const counter = 'wire late; buf #300 (late, clk); initial q = 0; always @(posedge late) if (d) q <= #50 q + 1;';
    const data = [
      [0, 0],
      ['15.1ns', 1],
      ['47ns', 0],
      ['58ns', 1],
    ];
    expect(found(await run(counter, data, { ports: 'input clk, d, output reg [2:0] q' }))).toEqual([['hold', 15_000]]);
  });

  it('trace a difference that shows two stages later back to its edge', async () => {
    const chain =
      'wire late; buf #300 (late, clk); reg [2:0] s = 0; always @(posedge late) s <= #50 {s, d}; assign q = s[2];';
    expect(
      found(
        await run(chain, [
          [0, 0],
          ['15.1ns', 1],
        ]),
      ),
    ).toEqual([['hold', 15_000]]);
  });

  it('report one cause once when a declared hold limit sees it too', async () => {
    const { report } = await run(
      lateFlop(300),
      [
        [0, 0],
        ['15.1ns', 1],
      ],
      { register: { hold: '300ps' } },
    );
    expect(report.violations).toMatchObject([{ kind: 'hold', timePs: 15_000, slackPs: -200 }]);
  });

  it.each([12_000, 25_000, 47_000])(
    'call an answer after %i ps a propagation violation, and keep its true time',
    async (delay) => {
      const result = await run(
        lateFlop(10, delay),
        [
          [0, 0],
          ['50ns', 1],
        ],
        { until: '150ns' },
      );
      expect(result.report.violations).toMatchObject([
        { kind: 'propagation', timePs: 55_000, slackPs: 10_000 - 10 - delay },
      ]);
      expect(result.waves.q.at(-1)).toEqual([55_010 + delay, '1']);
    },
  );

  it('find a propagation violation without a shadow too', async () => {
    const result = await run(
      lateFlop(10, 12_000),
      [
        [0, 0],
        ['20ns', 1],
      ],
      { register: { shadow: false } },
    );
    expect([roles(result), found(result)]).toEqual([['barrier'], [['propagation', 25_000]]]);
  });

  it('need no copy of plain flip-flops that are faster than the clock', async () => {
    const flop = (delay) => `reg s = 0; always @(posedge clk) s <= #${delay} d; assign q = s;`;
    const [fast, slow] = [await run(flop(9999), [[0, 1]]), await run(flop(10_001), [[0, 1]])];
    expect([roles(fast), found(fast)]).toEqual([['barrier'], []]);
    expect([roles(slow), found(slow)]).toEqual([['barrier', 'shadow'], [['propagation', 5000]]]);
  });

  it('work for a flip-flop that is built of gates', async () => {
    const nands = ['a, d2, b', 'b, a, clk', 'c, b, clk, d2', 'd2, c, d', 'q, b, qn', 'qn, q, c'];
    const body = `wire a, b, c, d2, qn;\n${nands.map((pins) => `nand #40 (${pins});`).join('\n')}`;
    const data = { random: { every: '3333ps', seed: 5 } };
    const [barrier, plain] = [await run(body, data), await run(body, data, { register: { barrier: 'never' } })];
    expect([roles(barrier), found(barrier)]).toEqual([['barrier', 'shadow'], []]);
    expect(barrier.waves.q.length).toBeGreaterThan(3);
    expect(barrier.waves).toEqual(plain.waves);
  });

  it('keep the last of a flood of data under a stopped clock', async () => {
    const stimulus = [
      {
        net: 'clk',
        values: [
          [0, 0],
          ['1ns', 1],
          ['2ns', 0],
          ['10000.03ns', 1],
        ],
      },
    ];
    const data = { clock: { period: '100ps', firstRise: '100ps' } };
    const result = await run(lateFlop(10), data, { stimulus, until: '10001ns', probes: ['q'] });
    expect(found(result)).toEqual([]);
    expect(result.waves.q.at(-1)[1]).toBe('1');
  });

  it('show inner nodes in true time', async () => {
    const { waves } = await run(
      lateFlop(300),
      [
        [0, 0],
        ['18ns', 1],
      ],
      { probes: ['reg.d', 'reg.s'] },
    );
    expect(waves).toEqual({
      'reg.d': [
        [0, '0'],
        [18_000, '1'],
      ],
      'reg.s': [
        [0, '0'],
        [25_300, '1'],
      ],
    });
  });

  it('start up as the real register does, when its inner clock settles from x after its data', async () => {
    const body = 'wire late; reg s = 1; buf #300 (late, clk); always @(negedge late) s <= d; assign q = s;';
    const { report, waves } = await run(
      body,
      [
        ['100ps', 0],
        ['12ns', 1],
      ],
      { register: { trigger: 'falling' } },
    );
    expect([report.status, report.warnings]).toEqual(['ok', []]);
    expect(waves.q).toEqual([
      [0, '1'],
      [300, '0'],
      [20_300, '1'],
    ]);
  });

  it('warn, and report no violation, when data settles from x just after the first edge', async () => {
    const { report } = await run(lateFlop(300).replace('s = 0', 's'), [['5.1ns', 1]]);
    expect([report.status, report.warnings.map(({ code }) => code)]).toEqual(['ok', ['barrier-start-up']]);
  });

  it.each([
    [
      'comes',
      [
        [0, 0],
        ['34.95ns', 1],
        ['38ns', 0],
      ],
      [
        [35_100, '1'],
        [35_130, '0'],
        [45_100, '1'],
      ],
    ],
    [
      'ends',
      [
        [0, 0],
        ['26ns', 1],
        ['34.95ns', 0],
      ],
      [[45_100, '1']],
    ],
  ])('keep a slow reset that %s just before an edge behind that edge', async (_, values, changes) => {
    const body =
      'wire slow; buf #80 (slow, rst); always @(posedge clk or posedge slow) if (slow) q <= #100 0; else q <= #100 d;';
    const { report, waves } = await run(
      body,
      [
        [0, 0],
        ['30ns', 1],
      ],
      {
        ports: 'input clk, rst, d, output reg q = 0',
        register: { asynchronous: ['rst'] },
        stimulus: [CLOCK, { net: 'rst', values }],
      },
    );
    expect([report.violations, waves.q]).toEqual([[], [[0, '0'], ...changes]]);
  });

  it('report a hold violation on one bit while another is late', async () => {
    const body =
      'wire late; reg [1:0] s = 0; buf #300 (late, clk); always @(posedge late) s <= d; buf #12000 (q[0], s[0]); buf #100 (q[1], s[1]);';
    const result = await run(
      body,
      [
        [0, 0],
        ['20ns', 1],
        ['45.1ns', 3],
      ],
      { ports: 'input clk, input [1:0] d, output [1:0] q' },
    );
    expect(found(result)).toEqual([
      ['propagation', 25_000],
      ['hold', 45_000],
    ]);
  });

  it('let data flow on when the clock has stopped for good', async () => {
    const stimulus = [
      {
        net: 'clk',
        values: [
          [0, 0],
          ['1ns', 1],
        ],
      },
    ];
    const { report } = await run(
      lateFlop(10),
      { clock: { period: '100ps', firstRise: '2ns' } },
      { stimulus, until: '2us', probes: ['q'] },
    );
    expect(report).toMatchObject({ status: 'ok', reachedPs: 2e6 });
  });

  it('are refused for a block whose data passes straight through', () => {
    const config = {
      until: '1ns',
      blocks: { reg: { adapter: 'gate', files: ['r.v'], register: { clock: 'clk', barrier: 'always' } } },
    };
    const files = { 'r.v': verilog('r', 'input clk, d, output q', 'and #5 (q, clk, d);') };
    expect(refusals(config, files)).toEqual([expect.stringContaining('its data reaches an output without a clock')]);
  });
});

describe('onViolation: stop', () => {
  it.each([1, 2])('ends the run at the first violation, on %i workers', async (workers) => {
    const config = {
      until: '1ms',
      onViolation: 'stop',
      blocks: { reg: { adapter: 'gate', files: ['reg.v'], register: { clock: 'clk', barrier: 'always' } } },
      stimulus: [
        CLOCK,
        {
          net: 'd',
          values: [
            [0, 0],
            ['15.1ns', 1],
            ['25.1ns', 0],
          ],
        },
      ],
    };
    const result = await simulate(
      config,
      { 'reg.v': verilog('r', 'input clk, d, output q', lateFlop(300)) },
      { workers },
    );
    expect(result.report).toMatchObject({ status: 'violations', violationCount: 1, reachedPs: 15_401 });
    expect(result.waves.clk.at(-1)).toEqual([15_000, '1']);
  });
});
