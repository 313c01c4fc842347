import { cell, CELLS } from '../../../harness/cmos';
import { refusals, simulate, verilog } from '../../../harness/runs';

const FILES = {
  'buffer.v': verilog('buffer', 'input a, output y', 'assign y = a;'),
  'divider.v': verilog('divider', 'input a, output reg y = 0', 'always @(posedge a) y <= ~y;'),
  'wire.sp': '* wire\n.subckt wire a y\nr1 a y 1\n.ends\n',
  'cells.sp': CELLS,
};
const pwl = (...points) => ({ net: 'a', pwl: points.map(([ns, volts]) => [`${ns}ns`, `${volts}V`]) });
const toLogic = (stimulus, top = {}, block = {}) =>
  simulate(
    {
      until: '40ns',
      supply: '5V',
      blocks: { reader: { adapter: 'gate', files: ['buffer.v'], ...block } },
      stimulus: [stimulus],
      probes: ['y'],
      ...top,
    },
    FILES,
  );

describe('a voltage that meets logic', () => {
  it('switches at the interpolated crossings, with no delay added', async () => {
    expect((await toLogic(pwl([0, 0], [10, 5], [20, 0]))).waves.y).toEqual([
      [0, '0'],
      [6000, '1'],
      [16_000, '0'],
    ]);
  });

  it('clocks once on a slow edge that wobbles', async () => {
    const wobble = pwl([0, 0], [5, 3.2], [6, 2.2], [7, 3.4], [8, 2.1], [12, 5]);
    expect((await toLogic(wobble, {}, { files: ['divider.v'] })).waves.y).toEqual([
      [0, '0'],
      [4687, '1'],
    ]);
  });

  it('is x if it starts between the thresholds', async () => {
    expect((await toLogic(pwl([0, 2.5], [10, 2.5], [20, 0]))).waves.y).toEqual([[12_000, '0']]);
  });

  it('is x once it has lingered between them', async () => {
    const { waves } = await toLogic(pwl([0, 0], [5, 2.5], [20, 2.5], [25, 5], [26, 0]), {
      converters: { unknownAfter: '3ns' },
    });
    expect(waves.y).toEqual([
      [0, '0'],
      [7000, 'x'],
      [21_000, '1'],
      [25_600, '0'],
    ]);
  });

  it("uses the reader's own supply", async () => {
    expect((await toLogic(pwl([0, 0], [10, 1]), {}, { supply: '1V' })).waves.y).toEqual([
      [0, '0'],
      [6000, '1'],
    ]);
  });

  it('is warned of if it never reaches its threshold', async () => {
    const { report } = await toLogic(pwl([0, 0], [10, 1.8], [20, 0]));
    expect(report.warnings.map(({ message }) => message)).toEqual([
      'net "a" stayed between 0 V and 1.8 V and never rose to 3 V, so as logic it had no edge',
    ]);
  });
});

describe('a voltage that is only probed as logic', () => {
  it('is warned of too if it never reaches its threshold', async () => {
    const files = { 'deck.sp': '* deck\nv1 y 0 pwl(0 0 1n 1.8)\nr1 y 0 1k\n.end\n' };
    const { report } = await simulate(
      { until: '2ns', blocks: { deck: { adapter: 'swec', files: ['deck.sp'] } }, probes: ['y'] },
      files,
    );
    expect(report.warnings.map(({ code }) => code)).toEqual(['threshold-not-reached']);
  });
});

describe('logic that meets a voltage', () => {
  const ramps = async (...values) => {
    const blocks = { wire: { adapter: 'swec', files: ['wire.sp'], inputs: ['a'], outputs: ['y'] } };
    const config = {
      until: '10ns',
      supply: '4V',
      converters: { ramp: '1ns' },
      blocks,
      stimulus: [{ net: 'a', values }],
      probes: ['v(a)', 'y'],
    };
    return (await simulate(config, FILES)).waves;
  };

  it('starts a ramp at its own time, from the level that it had at the start', async () => {
    const waves = await ramps([0, 1], ['2ns', 0]);
    expect(waves['v(a)']).toEqual([
      [0, 4],
      [2000, 4],
      [3000, 0],
    ]);
    expect(waves.y).toEqual([
      [0, '1'],
      [2600, '0'],
    ]);
  });

  it('drives half the supply for x, but low until the net is first known', async () => {
    expect((await ramps(['1ns', 1], ['4ns', 'x']))['v(a)']).toEqual([
      [0, 0],
      [1000, 0],
      [2000, 4],
      [4000, 4],
      [5000, 2],
    ]);
  });

  it('holds the last voltage for z, and turns back from where it stands', async () => {
    const waves = await ramps([0, 0], ['1ns', 1], ['1.5ns', 'z'], ['4ns', 0]);
    expect(waves['v(a)']).toEqual([
      [0, 0],
      [1000, 0],
      [1500, 2],
      [4000, 2],
      [5000, 0],
    ]);
  });
});

describe('analog blocks', () => {
  const inverter = (from, to) => cell('swec', 'inv', ['a'], ['y'], { connect: { a: from, y: to } });
  const enable = [
    {
      net: 'on',
      values: [
        [0, 0],
        ['1ns', 1],
      ],
    },
  ];

  it('pass the waveform itself to one another', async () => {
    const wire = (from, to) => ({
      adapter: 'swec',
      files: ['wire.sp'],
      inputs: ['a'],
      outputs: ['y'],
      connect: { a: from, y: to },
    });
    const config = {
      until: '10ns',
      blocks: { one: wire('a', 'b'), two: wire('b', 'c') },
      stimulus: [pwl([0, 0], [2, 0.7])],
      probes: ['v(c)'],
    };
    const { waves, plan } = await simulate(config, FILES);
    expect(plan.converters).toEqual([]);
    expect(waves['v(c)'].at(-1)[1]).toBeCloseTo(0.7, 2);
  });

  it('are merged on a loop, and then run as the uncut circuit does', async () => {
    const nand = cell('swec', 'nand', ['a', 'b'], ['y'], { connect: { a: 'on', b: 'r3', y: 'r1' } });
    const cut = await simulate(
      {
        until: '5ns',
        blocks: { nand, one: inverter('r1', 'r2'), two: inverter('r2', 'r3') },
        stimulus: enable,
        probes: ['r3'],
      },
      FILES,
    );
    const ring = `${CELLS}.subckt ring on r3 vdd gnd\nx0 on r3 r1 vdd gnd nand\nx1 r1 r2 vdd gnd inv\nx2 r2 r3 vdd gnd inv\n.ends\n`;
    const whole = await simulate(
      { until: '5ns', blocks: { ring: cell('swec', 'ring', ['on'], ['r3']) }, stimulus: enable, probes: ['r3'] },
      { 'cells.sp': ring },
    );
    expect(cut.plan.loops).toEqual([{ processes: ['nand', 'one', 'two'], brokenBy: 'merging', barriers: [] }]);
    expect(whole.waves.r3.length).toBeGreaterThan(8);
    whole.waves.r3
      .slice(0, 8)
      .forEach(([at], edge) => expect(Math.abs(cut.waves.r3[edge][0] - at)).toBeLessThanOrEqual(2));
  });

  it.each([1, 2])(
    'oscillate with a gate that has no delay, at the period of their RC, on %i workers',
    async (workers) => {
      const files = {
        'rc.sp': '* rc\n.subckt rc drive sense\nr1 drive sense 1k\nc1 sense 0 2p\n.ends\n',
        'not.v': verilog('invert', 'input sense, output drive', 'not (drive, sense);'),
      };
      const blocks = {
        gate: { adapter: 'gate', files: ['not.v'] },
        rc: { adapter: 'swec', files: ['rc.sp'], inputs: ['drive'], outputs: ['sense'] },
      };
      const config = {
        until: '40ns',
        supply: '3V',
        converters: { ramp: '1ps', low: '1V', high: '2V' },
        blocks,
        probes: ['drive'],
      };
      const rises = (await simulate(config, files, { workers })).waves.drive.filter(
        ([at, value]) => at > 0 && value === '1',
      );
      expect((rises[10][0] - rises[0][0]) / 10 / (2 * 2000 * Math.LN2)).toBeCloseTo(1, 2);
    },
  );

  it('cannot share an output with an ideal stimulus', () => {
    const stimulus = [{ net: 'y', clock: { period: '1ns' } }];
    expect(refusals({ until: '1ns', blocks: { analog: inverter('a', 'y') }, stimulus }, FILES)).toEqual([
      expect.stringContaining('net "y" is driven by block "analog" and by a stimulus'),
    ]);
  });
});
