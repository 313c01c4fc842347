import { cellBlock, cellFiles, CELLS_SPICE } from '../../harness/cells';
import { describeWith } from '../../harness/outside';
import { refusals, simulate, valueAt, verilog } from '../../harness/runs';
import { ngspice } from '../swec/ngspice';
import { block, crossings, expectAllNear, expectNear, RC, runDeck, voltsAt } from './support';

const reference = (deck, node) => {
  const vectors = ngspice(deck);
  return vectors.time.map((seconds, point) => [seconds * 1e12, vectors[`v(${node})`][point]]);
};

describeWith('ngspice')('ngspice against closed forms', () => {
  it('charges an RC network through a ramp', async () => {
    const { waves, report } = await runDeck(RC);
    const exact = (ps) => 3.3 * (1 - 10 * (Math.exp(0.1) - 1) * Math.exp(-(ps - 1000) / 1000));
    for (const ps of [1100, 1500, 2000, 4000, 9000]) expectNear(voltsAt(waves['v(y)'], ps), exact(ps), 0.004);
    expect(report.warnings).toEqual([]);
  });

  it('rings an LC tank from its initial condition, with no operating point', async () => {
    const deck = 'tank\nl1 y 0 100n\nc1 y 0 1p ic=2\n.tran 10p 10n uic\n.end\n';
    const { waves } = await runDeck(deck, { inputs: [] }, { stimulus: [] });
    const halfPs = Math.PI * Math.sqrt(100e-9 * 1e-12) * 1e12;
    expectNear(waves['v(y)'][0][1], 2, 0.001);
    expectAllNear(
      crossings(waves['v(y)'], 0),
      Array.from({ length: 10 }, (_, half) => (half + 0.5) * halfPs),
      3,
    );
  });

  it('finds the tick at which an ideal comparator switches, an input ramp of a millisecond on', async () => {
    const stimulus = [
      {
        net: 'a',
        pwl: [
          [0, '0V'],
          ['10ms', '2V'],
        ],
      },
    ];
    const deck = '* c\n.subckt c a y\nb1 y 0 v = v(a) > 1.2345678 ? 3.3 : 0\n.ends\n';
    const { waves } = await runDeck(deck, {}, { until: '10ms', stimulus, probes: ['y'] });
    expectAllNear(
      waves.y.map(([at]) => at),
      [0, 6_172_839_000],
      2,
    );
  });

  it('takes a step of no length into a capacitive divider', async () => {
    const deck = '* c\n.subckt c a y\nc1 a y 1p\nc2 y 0 2p\nr1 y 0 1g\n.ends\n';
    const { waves } = await runDeck(deck, {}, { converters: { ramp: 0 } });
    expectAllNear(
      [1000, 1001, 9000].map((ps) => valueAt(waves['v(y)'], ps)),
      [0, 1.1, 1.1],
      0.001,
    );
  });

  it('leaves no ringing behind a corner of an input', async () => {
    const { waves } = await runDeck('* c\n.subckt c a y\nc1 a y 1p\nr1 y 0 0.1\n.ends\n');
    expectNear(voltsAt(waves['v(y)'], 1060), 0.0033, 0.0002);
    for (const [ps, volts] of waves['v(y)']) if (ps > 1130) expectNear(volts, 0, 0.0002);
  });

  it("lands on every corner of the deck's own pulses, whatever else cuts its steps", async () => {
    const deck = 'pulses\nv1 y 0 pulse(0 3.3 1n 10p 10p 20p 1n)\nr1 a 0 1k\n.end\n';
    const stimulus = [{ net: 'a', clock: { period: '1370ps' } }];
    for (const keys of [{}, { maxStep: '100ps' }]) {
      const { waves } = await runDeck(deck, keys, { until: '200ns', stimulus });
      const expected = Array.from({ length: 199 }, (_, pulse) => [1005 + 1000 * pulse, 1035 + 1000 * pulse]);
      expectAllNear(crossings(waves['v(y)']), expected.flat(), 0.01);
    }
  });

  it('follows a faint sine through every period', async () => {
    const deck = 'sine\nv1 s 0 sin(0 10m 1g 2n)\nb1 y 0 v = v(s) > 5m ? 3.3 : 0\n.end\n';
    const { waves } = await runDeck(deck, { inputs: [] }, { until: '30ns', stimulus: [], probes: ['y'] });
    const expected = Array.from({ length: 28 }, (_, period) =>
      [1, 5].map((twelfths) => 2000 + 1000 * (period + twelfths / 12)),
    );
    expectAllNear(
      waves.y.slice(1).map(([at]) => at),
      expected.flat(),
      1.5,
    );
  });

  it('runs for seconds of quiet in few steps, and still to the picosecond', async () => {
    const stimulus = [
      {
        net: 'a',
        values: [
          [0, 0],
          ['5s', 1],
        ],
      },
    ];
    const { waves } = await runDeck(RC, {}, { until: '10s', stimulus, probes: ['y'] });
    expectAllNear(
      waves.y.map(([at]) => at),
      [0, 5e12 + 1000 * Math.log((10 * (Math.exp(0.1) - 1)) / 0.4)],
      2,
    );
  });

  it('starts a floating node by way of a transient operating point', async () => {
    const { waves } = await runDeck('* c\n.subckt c a y\nc1 a y 1p\nc2 y 0 1p\n.ends\n', { timeout: '20s' });
    expectNear(voltsAt(waves['v(y)'], 9000), 1.65, 0.001);
  });
});

describeWith('ngspice')('ngspice against itself on the uncut deck', () => {
  it('takes BSIM, diodes, bipolars, inductors and controlled sources, and probes their nodes', async () => {
    const devices = `.model n nmos level=54 version=4.8\n.model p pmos level=54 version=4.8
.model dd d is=1e-14 cjo=10f\n.model qq npn bf=50 tf=10p
.subckt mix a y vdd
mp n1 a vdd vdd p w=4u l=0.2u\nmn n1 a 0 0 n w=2u l=0.2u\nc1 n1 0 50f
d1 n1 n2 dd\nrb n2 base 20k\nrd base 0 20k\nq1 col base 0 qq\nrc vdd col 2k\ncc col 0 20f
e1 n3 0 poly(1) col 0 0 1\nvs n3 n4 0\nl1 n4 n5 20n\nr5 n5 0 200
f1 0 n6 vs 1\nr6 n6 0 200\ng1 0 y value={v(n6) / 1k}\nry y 0 1k\ncy y 0 100f
.ends\n`;
    const stimulus = [{ net: 'a', clock: { period: '10ns', firstRise: '1ns' } }];
    const { waves } = await runDeck(
      `* mix\n${devices}`,
      {},
      { until: '20ns', stimulus, probes: ['v(y)', 'v(dut.col)'] },
    );
    const uncut = `${devices}x1 a y vdd mix\nvdd vdd 0 3.3\nva a 0 pulse(0 3.3 1n 100p 100p 4.9n 10n)\n.tran 5p 20n\n.control\nset num_threads=1\n.endc`;
    expectAllNear(crossings(waves['v(y)']), crossings(reference(uncut, 'y')), 5);
    const inner = Object.keys(waves).find((name) => name.includes('col'));
    expectAllNear(crossings(waves[inner]), crossings(reference(uncut, 'x1.col')), 5);
  });

  const stages = `${CELLS_SPICE}
.subckt gate on b a vdd\nx1 0 on a b vdd nand\nc1 a 0 50f\n.ends
.subckt pair a b vdd\nx1 m vdd a 0 inv\nc1 m 0 50f\nx2 n vdd m 0 inv\ne1 b 0 n 0 1\n.ends
.subckt buffered a b vdd\nx1 m vdd a 0 inv\nc1 m 0 50f\nx2 b vdd m 0 inv\nc2 b 0 1p\n.ends\n`;
  const ring = (second) => ({
    until: '25ns',
    blocks: {
      one: block({ top: 'gate', inputs: ['on', 'b'], outputs: ['a'] }),
      two: block({ inputs: ['a'], outputs: ['b'], ...second }),
    },
    stimulus: [
      {
        net: 'on',
        values: [
          [0, 0],
          ['10ns', 1],
        ],
      },
    ],
    probes: ['v(a)'],
  });
  const uncut = (rest) =>
    `${stages}vdd vdd 0 3.3\nvon on 0 pwl(10n 0 10.1n 3.3)\nx1 on b a vdd gate\n${rest}\n.tran 5p 25n`;

  it('merges two blocks that form a ring, so that each loads the other', async () => {
    const { waves, report } = await simulate(ring({ top: 'pair' }), { 'dut.sp': stages });
    expect(report.processes.filter(({ adapter }) => adapter === 'ngspice')).toHaveLength(1);
    const expected = crossings(reference(uncut('x2 a b vdd pair'), 'a'));
    expectAllNear(crossings(waves['v(a)']).slice(0, 12), expected.slice(0, 12), 0.01 * (expected[11] - 10_000));
  });

  it('runs a ring with swec, each loading the other', async () => {
    const { waves } = await simulate(ring({ top: 'buffered', adapter: 'swec', accuracy: 'fine' }), {
      'dut.sp': stages,
    });
    const expected = crossings(reference(uncut('x2 a b vdd buffered'), 'a'));
    expectAllNear(crossings(waves['v(a)']).slice(0, 6), expected.slice(0, 6), 0.02 * (expected[5] - 10_000));
  });
});

describeWith('ngspice')('ngspice among other blocks', () => {
  const source = (ohms, more = '') =>
    `* s\n.global vdd\n.param r=${ohms}\n${more}.subckt part y\nr1 vdd y {r}\n.ends\n.subckt s y\nx1 y part\n.ends\n`;
  const shared = {
    until: '1ns',
    blocks: {
      high: block({ files: ['high.sp'], inputs: [], supply: '3V' }),
      low: block({ files: ['low.sp'], inputs: [], supply: '1V' }),
    },
    probes: ['v(y)'],
  };

  it('keeps the parameters, subcircuits and global supplies of merged blocks apart', async () => {
    const { waves } = await simulate(shared, { 'high.sp': source('1k'), 'low.sp': source('3k') });
    expectNear(voltsAt(waves['v(y)'], 500), (3 * 3 + 1) / 4, 1e-6);
  });

  it('refuses to merge blocks at two temperatures', () => {
    expect(refusals(shared, { 'high.sp': source('1k'), 'low.sp': source('3k', '.temp 85\n') })).toEqual([
      expect.stringContaining('"high" has none and "low" has temp=85'),
    ]);
  });

  it('closes a loop on itself', async () => {
    const deck = '* d\n.subckt d a y\nb1 n 0 v=2-v(a)\nr1 n y 1k\nc1 y 0 1p\n.ic v(y)=0\n.ends\n';
    const { waves } = await runDeck(deck, { connect: { a: 'y' } }, { stimulus: [] });
    for (const ps of [500, 2000, 9000]) expectNear(voltsAt(waves['v(y)'], ps), 1 - Math.exp(-ps / 500), 0.005);
  });

  it('oscillates with a gate at the period of RC ln 2, the same on two workers', async () => {
    const config = {
      until: '30ns',
      converters: { low: '1.1V', high: '2.2V', ramp: '10ps' },
      blocks: { dut: block(), driver: { adapter: 'gate', files: ['driver.v'] } },
      stimulus: [
        {
          net: 'on',
          values: [
            [0, 0],
            ['10ns', 1],
          ],
        },
      ],
      probes: ['a', 'v(y)'],
    };
    const files = { 'dut.sp': RC, 'driver.v': verilog('driver', 'input on, y, output a', 'nand #20 (a, on, y);') };
    const { waves } = await simulate(config, files, { workers: 1 });
    const edges = waves.a.map(([at]) => at).slice(-11);
    // The voltage runs on past each threshold for the gate's delay and half the ramp.
    expectNear((edges[10] - edges[0]) / 10, 25 + 1000 * Math.log(3 - Math.exp(-0.025)), 2);
    expect((await simulate(config, files, { workers: 2 })).waves).toEqual(waves);
  });

  it('runs cells cut from a Verilog netlist, a register among them as a barrier with its shadow', async () => {
    const top = `module top(input clk, run, output q);
  wire \\d;x , d;
  NAND \\a.b (.A(q), .B(run), .Y(d));
  FF state(.C(clk), .D(d), .Q(q));
endmodule`;
    const config = {
      until: '60ns',
      blocks: { chip: cellBlock({ levels: { state: 'ngspice' } }) },
      stimulus: [
        { net: 'clk', clock: { period: '10ns' } },
        {
          net: 'run',
          values: [
            [0, 0],
            ['10ns', 1],
          ],
        },
      ],
      probes: ['q', 'v(chip.state.sn)'],
    };
    const { waves, report } = await simulate(config, cellFiles(top));
    expect(report).toMatchObject({ status: 'ok', barriers: ['chip.state'] });
    expect([10, 20, 30, 40, 50, 60].map((ns) => valueAt(waves.q, 1000 * ns)).join('')).toBe('101010');
    expectNear(voltsAt(waves[Object.keys(waves).find((name) => name.includes('sn'))], 22_000), 3.3, 0.01);
  });
});
