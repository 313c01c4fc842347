import { cell, CELLS } from '../../../harness/cmos';
import { simulate, verilog } from '../../../harness/runs';

const FILES = {
  'cells.sp': CELLS,
  'not.v': verilog('invert', 'input q, output d', 'not #600 (d, q);'),
  'nand.v': verilog('invert', 'input q, rn, output d', 'nand #200 (d, q, rn);'),
  'rc.sp': '* rc\n.subckt rc slow d\nr1 slow d 2k\nc1 d 0 400f\n.ends\n',
};
const CLOCK = { net: 'clk', clock: { period: '10ns', firstRise: '5ns' } };
const RESET = {
  net: 'rn',
  values: [
    [0, 0],
    ['2ns', 1],
  ],
};

/** Runs with barriers and without, and expects the same edges after start-up. */
async function expectSameAsPlain(configOf, tolerancePs, workers = 1) {
  const barrier = await simulate(configOf('auto'), FILES, { workers });
  const plain = await simulate(configOf('never'), FILES);
  expect(barrier.plan.barriers.length).toBeGreaterThan(0);
  expect(barrier.report).toMatchObject({ status: 'ok', violations: [] });
  const [got, want] = [barrier, plain].map(({ waves }) => waves.q.filter(([at]) => at > 4000));
  expect(want.length).toBeGreaterThan(3);
  expect(got.map(([, value]) => value)).toEqual(want.map(([, value]) => value));
  got.forEach(([at], edge) => expect(Math.abs(at - want[edge][0])).toBeLessThanOrEqual(tolerancePs));
  return barrier;
}

const toggler =
  (adapter, stimulus, feedback = { adapter: 'gate', files: ['not.v'] }) =>
  (barrier) => ({
    until: '70ns',
    blocks: {
      flop: cell(adapter, 'flop', ['clk', 'rn', 'd'], ['q'], {
        register: { clock: 'clk', asynchronous: ['rn'], barrier },
      }),
      feedback,
    },
    stimulus,
    probes: ['q', 'v(q)'],
  });

describe.each(['swec', 'switch'])('a flip-flop on %s as a barrier', (adapter) => {
  it('gives the edges that it gives as an ordinary block', () =>
    expectSameAsPlain(toggler(adapter, [CLOCK, RESET]), 3));

  it.each([60, 120, 180, 250])('answers a reset %i ps before an edge at its true time', (before) => {
    const reset = { net: 'rn', values: [...RESET.values, [`${35_000 - before}ps`, 0], ['38ns', 1]] };
    return expectSameAsPlain(toggler(adapter, [CLOCK, reset]), 15);
  });

  it('reports data that moves within its hold time', async () => {
    const config = toggler(adapter, [
      CLOCK,
      RESET,
      {
        net: 'd',
        values: [
          [0, 0],
          ['25.01ns', 1],
        ],
      },
    ])('always');
    delete config.blocks.feedback;
    const slow = CELLS.replace('xc2 clkn', 'cslow clkn gnd 600f\nxc2 clkn');
    const { report } = await simulate(config, { 'cells.sp': slow });
    expect(report.violations).toMatchObject([{ kind: 'hold', instance: 'flop', timePs: 25_000 }]);
  });

  it('reports an output that is too slow for the clock', async () => {
    const config = toggler(adapter, [{ net: 'clk', clock: { period: '3ns', firstRise: '18ns' } }, RESET])('auto');
    const { report } = await simulate(config, {
      ...FILES,
      'cells.sp': CELLS.replace(/\.ends\n$/, 'cslow q gnd 4p\n.ends\n'),
    });
    expect(report.violations[0]).toMatchObject({ kind: 'propagation', instance: 'flop', timePs: 18_000 });
  });

  it('counts on two latches', () =>
    expectSameAsPlain((barrier) => {
      const latch = (connect) =>
        cell(adapter, 'latch', ['clk', 'd'], ['q'], { connect, register: { clock: 'clk', trigger: 'high', barrier } });
      return {
        until: '70ns',
        blocks: {
          master: latch({ clk: 'phi1', q: 'kept' }),
          slave: latch({ clk: 'phi2', d: 'kept' }),
          feedback: { adapter: 'gate', files: ['nand.v'] },
        },
        stimulus: [
          { net: 'phi1', clock: { period: '10ns', firstRise: '1ns', high: '1500ps' } },
          { net: 'phi2', clock: { period: '10ns', firstRise: '2700ps', high: '1200ps' } },
          {
            net: 'rn',
            values: [
              [0, 0],
              ['8ns', 1],
            ],
          },
        ],
        probes: ['q'],
      };
    }, 40));
});

describe('a barrier among voltages', () => {
  const inverter = cell('swec', 'inv', ['a'], ['y'], { connect: { a: 'q', y: 'slow' } });

  it('takes a clock that is a voltage', () => {
    const corners = Array.from({ length: 7 }, (_, cycle) =>
      [
        [4.6, 0],
        [5.4, 3.3],
        [9.6, 3.3],
        [10.4, 0],
      ].map(([ns, volts]) => [`${Math.round(1000 * (10 * cycle + ns))}ps`, `${volts}V`]),
    );
    return expectSameAsPlain(toggler('swec', [{ net: 'clk', pwl: corners.flat() }, RESET]), 5);
  });

  it('takes data that is a voltage, and gives the same bits on two workers', async () => {
    const configOf = (barrier) => {
      const config = toggler('swec', [CLOCK, RESET], inverter)(barrier);
      config.blocks.delay = cell('swec', 'rc', ['slow'], ['d'], { files: ['rc.sp'] });
      return config;
    };
    const [one, two] = [
      await simulate(configOf('auto'), FILES),
      await simulate(configOf('auto'), FILES, { workers: 2 }),
    ];
    expect(one.report.violations).toEqual([]);
    expect(one.waves.q.filter(([at]) => at > 4000).map(([at, value]) => [Math.floor(at / 10_000), value])).toEqual(
      [0, 1, 2, 3, 4, 5, 6].map((cycle) => [cycle, String(1 - (cycle % 2))]),
    );
    expect(two.waves).toEqual(one.waves);
  });
});
