import { join } from 'node:path';
import { describeWith, ROOT } from '../../harness/outside';
import { refusals, simulate, valueAt, verilog } from '../../harness/runs';
import { levelAt, MODELS, passes, uncut } from '../../harness/uncut';

const HALF = { low: '50%', high: '50%' };
const SWITCH = '.model ideal sw vt=1.65 ron=0.1 roff=1e12\nvdd vdd 0 3.3\n';
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);
const edgesOf = (changes) => changes.slice(1).map(([at]) => at);
const subcircuit = (name, pins, body) => `${MODELS}.subckt ${name} ${pins}\n${body}\n.ends\n`;
const inverter = (from, to, microns) =>
  `mp${to} ${to} ${from} vdd vdd pch w=${2 * microns}u l=0.5u\nmn${to} ${to} ${from} 0 0 nch w=${microns}u l=0.5u`;

function expectTimes(actual, wanted, withinPs) {
  expect(actual).toHaveLength(wanted.length);
  wanted.forEach((at, index) => expect(Math.abs(actual[index] - at)).toBeLessThan(withinPs));
}

describeWith('ngspice', 'iverilog')('nets between logic and circuits', () => {
  const LINE = 'rp vdd sda 3.3k\ncb sda 0 1p\nms sda ack 0 0 nch w=30u l=0.5u';
  const PULSES = [
    {
      net: 'pull',
      values: [
        [0, 0],
        ['10ns', 1],
        ['20ns', 0],
      ],
    },
    {
      net: 'ack',
      values: [
        [0, 0],
        ['40ns', 1],
        ['50ns', 0],
      ],
    },
  ];
  const SOURCES = 'vp pull 0 pulse(0 3.3 10n .1n .1n 9.9n)\nva ack 0 pulse(0 3.3 40n .1n .1n 9.9n)';

  it.each([
    ['gate', 'swec'],
    ['gate', 'ngspice'],
    ['icarus', 'swec'],
  ])('let %s share an open-drain line with %s, and read it', async (logic, analog) => {
    const whole = uncut(`${MODELS}${SWITCH}${LINE}\n${SOURCES}\ns1 sda 0 pull 0 ideal\n.tran 10p 70n`, ['v(sda)']);
    const config = {
      until: '70ns',
      converters: HALF,
      blocks: {
        master: { adapter: logic, files: ['master.v'] },
        pad: { adapter: analog, files: ['pad.sp'], inouts: ['sda'], inputs: ['ack'] },
      },
      stimulus: PULSES,
    };
    const files = {
      'master.v': verilog(
        'master',
        'input pull, inout sda, output seen',
        "assign sda = pull ? 1'b0 : 1'bz; assign seen = sda;",
      ),
      'pad.sp': subcircuit('pad', 'sda ack vdd', LINE),
    };
    const { waves, report } = await simulate(config, files);
    expect(report.warnings).toEqual([]);
    expect(waves.seen.map(([, level]) => level).join('')).toBe('10101');
    for (const net of ['sda', 'seen']) expectTimes(edgesOf(waves[net]), passes(whole.waves['v(sda)'], 1.65), 80);
    expect((await simulate(config, files, { workers: 2 })).waves).toEqual(waves);
  });

  it('let a transistor overcome a pull-up in logic', async () => {
    const body = 'cb sda 0 1p\nms sda ack 0 0 nch w=30u l=0.5u';
    const whole = uncut(`${MODELS}${SWITCH}${body}\nrp vdd sda 2k\n${SOURCES}\n.tran 10p 70n`, ['v(sda)']);
    const { waves } = await simulate(
      {
        until: '70ns',
        converters: { ...HALF, weakResistance: '2kohm' },
        blocks: {
          host: { adapter: 'gate', files: ['host.v'] },
          pad: { adapter: 'swec', files: ['pad.sp'], outputs: ['sda'], inputs: ['ack'] },
        },
        stimulus: [PULSES[1]],
      },
      {
        'host.v': verilog('host', 'inout sda, output seen', 'pullup (sda); buf (seen, sda);'),
        'pad.sp': subcircuit('pad', 'sda ack vdd', body),
      },
    );
    expectTimes(edgesOf(waves.seen), passes(whole.waves['v(sda)'], 1.65), 40);
  });

  it.each([
    ['gate', 'swec', 0],
    ['icarus', 'ngspice', 0],
    ['gate', 'swec', 3000],
    ['gate', 'ngspice', 3000],
  ])('let %s pump a filter on %s through %d ohms, and let go', async (logic, analog, ohms) => {
    const filter = 'r1 cp vc 5k\nc1 vc 0 2p\nc2 cp 0 50f\nrl vc 0 100k';
    const drive = `vs s 0 3.3\ns1 s far pull 0 ideal\ns2 0 far ack 0 ideal\nrd far cp ${ohms || 0.001}`;
    const whole = uncut(`${SWITCH}${filter}\n${drive}\n${SOURCES}\n.tran 10p 70n`, ['v(vc)', 'v(cp)']);
    const { waves, report } = await simulate(
      {
        until: '70ns',
        blocks: {
          pump: { adapter: logic, files: ['pump.v'], converters: { resistance: `${ohms}ohm` } },
          filter: { adapter: analog, files: ['filter.sp'], inputs: ['cp'] },
        },
        stimulus: PULSES,
        probes: ['v(cp)', 'v(filter.vc)'],
      },
      {
        'pump.v': verilog('pump', 'input pull, ack, output cp', "bufif1 (cp, 1'b1, pull); bufif1 (cp, 1'b0, ack);"),
        'filter.sp': subcircuit('filter', 'cp', filter),
      },
    );
    expect(report.warnings).toEqual([]);
    for (const timePs of [5e3, 15e3, 25e3, 39e3, 45e3, 69e3]) {
      expect(levelAt(waves['v(filter.vc)'], timePs)).toBeCloseTo(levelAt(whole.waves['v(vc)'], timePs), 1.3);
      expect(levelAt(waves['v(cp)'], timePs)).toBeCloseTo(levelAt(whole.waves['v(cp)'], timePs), 1.3);
    }
  });

  const STEP = [
    {
      net: 'a',
      values: [
        [0, 0],
        ['1ns', 1],
        ['6ns', 0],
      ],
    },
  ];
  const WEAK = `${inverter('a', 'm', 1)}\ncm m 0 10f`;
  const chain = (first, second, receiver) =>
    simulate(
      {
        until: '12ns',
        blocks: {
          one: { adapter: first, files: ['one.sp'], inputs: ['a'], outputs: ['m'] },
          two: { adapter: second, files: ['two.sp'], inputs: ['m'], outputs: ['y'] },
        },
        stimulus: STEP,
        probes: ['v(m)', 'v(y)'],
      },
      { 'one.sp': subcircuit('one', 'a m vdd', WEAK), 'two.sp': subcircuit('two', 'm y vdd', receiver) },
    );
  const wholeChain = (receiver) =>
    uncut(`${MODELS}${SWITCH}${WEAK}\n${receiver}\nva a 0 pulse(0 3.3 1n .1n .1n 4.9n)\n.tran 2p 12n`, [
      'v(m)',
      'v(y)',
    ]);

  it.each([
    ['swec', 'swec', 0.03],
    ['ngspice', 'ngspice', 0.01],
    ['swec', 'ngspice', 0.1],
    ['ngspice', 'swec', 0.1],
  ])('let gates and a resistor load a driver, from %s to %s', async (first, second, share) => {
    const receiver = `${inverter('m', 'y', 20)}\ncy y 0 100f\ncin m 0 100f\nrin m 0 20k`;
    const { waves, report } = await chain(first, second, receiver);
    const whole = wholeChain(receiver).waves;
    expect(report.warnings).toEqual([]);
    expect(levelAt(waves['v(m)'], 500)).toBeCloseTo(levelAt(whole['v(m)'], 500), 2);
    const delays = (points) => passes(points, 1.65).map((at, edge) => at - [1050, 6050][edge]);
    const wanted = delays(whole['v(y)']);
    expectTimes(delays(waves['v(y)']), wanted, share * Math.max(...wanted));
  });

  it('warn of a current that a driver on another engine cannot feel', async () => {
    const { report } = await chain('swec', 'ngspice', 'r1 m y 1k\nc1 y 0 1p');
    expect(codesOf(report)).toEqual(['load-left-out']);
  });

  it('find the operating point of an amplifier whose feedback runs on another engine', async () => {
    const { waves, report } = await simulate(
      {
        until: '1ns',
        blocks: {
          amplifier: { adapter: 'ngspice', files: ['amplifier.sp'], inputs: ['back'], outputs: ['y'] },
          divider: { adapter: 'swec', files: ['divider.sp'], inputs: ['y'], outputs: ['back'] },
        },
        probes: ['v(y)'],
      },
      {
        'amplifier.sp': subcircuit('amplifier', 'back y', 'vr r 0 1\nb1 y 0 v=1.65+1.65*tanh(30*v(r,back))'),
        'divider.sp': subcircuit('divider', 'y back', 'r1 y back 10k\nr2 back 0 10k\nc1 back 0 10p'),
      },
    );
    expect(codesOf(report)).not.toContain('no-operating-point');
    const [[, volts]] = waves['v(y)'];
    expect(volts).toBeCloseTo(1.65 + 1.65 * Math.tanh(30 * (1 - volts / 2)), 2);
  });

  it.each([
    [
      'an even ring',
      [1, 2, 3].map((k) => `${inverter(`n${k}`, `n${(k % 3) + 1}`, 2)}\nc${k} n${k} 0 100f`).join('\n'),
      '100ns',
    ],
    [
      'an LC tank',
      'l1 vdd n1 10n\nl2 vdd n2 10n\nc1 n1 0 4p\nc2 n2 0 4p\nr1 n1 n2 3k\nm1 n1 n2 t 0 nch w=40u l=.5u\nm2 n2 n1 t 0 nch w=40u l=.5u\nrt t 0 1k',
      '150ns',
    ],
  ])('start %s on ngspice with no initial condition', async (_, body, until) => {
    const kick = 'ik n1 0 pulse(0 10u 0 10p 10p 100p 1)';
    const whole = uncut(`${MODELS}${SWITCH}${body}\n${kick}\n.tran 5p ${until}`, ['v(n1)']);
    const { waves } = await simulate(
      { until, blocks: { ring: { adapter: 'ngspice', files: ['ring.sp'], outputs: ['n1'] } }, probes: ['v(n1)'] },
      { 'ring.sp': subcircuit('ring', 'n1 vdd', body) },
    );
    const tenPeriods = (points) => {
      const late = points.slice(-500).map(([, volts]) => volts);
      const times = passes(points, (Math.min(...late) + Math.max(...late)) / 2);
      return times.at(-1) - times.at(-21);
    };
    expect(tenPeriods(waves['v(n1)']) / tenPeriods(whole.waves['v(n1)'])).toBeCloseTo(1, 1.5);
  });
});

describe('logic that drives a circuit', () => {
  const files = {
    'core.v': verilog('core', 'input i, output a', 'buf (a, i);'),
    'pad.sp': subcircuit('pad', 'a', 'r1 a b 1k\nc1 b 0 1f'),
  };
  const run = (top, core, pad) => ({
    until: '2ns',
    ...top,
    blocks: {
      core: { adapter: 'gate', files: ['core.v'], ...core },
      pad: { adapter: 'swec', files: ['pad.sp'], inputs: ['a'], ...pad },
    },
    stimulus: [{ net: 'i', values: [[0, 1]] }],
    probes: ['v(a)', 'v(pad.b)'],
  });

  it.each([
    ['its own supply', {}, { supply: '1.8V' }, {}, 1.8, ['supplies-cross']],
    ["the configuration's", { supply: '1.2V' }, {}, { supply: '2.5V' }, 1.2, ['supplies-cross']],
    ["the receiver's, if none is stated", {}, {}, { supply: '2.5V' }, 2.5, []],
    ['its own, into a level shifter', {}, { supply: '1.8V' }, { converters: { low: '0.8V', high: '1V' } }, 1.8, []],
  ])('has %s', async (_, top, core, pad, volts, codes) => {
    const { waves, report } = await simulate(run(top, core, pad), files);
    for (const probe of ['v(a)', 'v(pad.b)']) expect(waves[probe].at(-1)[1]).toBeCloseTo(volts, 3);
    expect(codesOf(report)).toEqual(codes);
  });

  it('needs the unit of its resistance', () => {
    expect(refusals(run({ converters: { resistance: '200' } }), files)).toEqual(['3: "200" is not a resistance']);
  });

  it.each([
    ['inputs', 10_000],
    ['inouts', 10_050],
  ])('shares a line under %s with other logic, which reads its pull-up', async (list, fallsAt) => {
    const { waves, report } = await simulate(
      {
        until: '40ns',
        converters: HALF,
        blocks: {
          one: { adapter: 'gate', files: ['drain.v'], connect: { pull: 'first', seen: 'own' } },
          two: { adapter: 'gate', files: ['drain.v'] },
          reader: { adapter: 'gate', files: ['core.v'], connect: { i: 'sda' } },
          line: { adapter: 'swec', files: ['line.sp'], [list]: ['sda'] },
        },
        stimulus: [
          {
            net: 'first',
            values: [
              [0, 0],
              ['10ns', 1],
              ['20ns', 0],
            ],
          },
          { net: 'pull', values: [[0, 0]] },
        ],
      },
      {
        ...files,
        'drain.v': verilog('drain', 'input pull, inout sda, output seen', "bufif1 (sda, 1'b0, pull); buf (seen, sda);"),
        'line.sp': subcircuit('line', 'sda vdd', 'r1 vdd sda 2k\nc1 sda 0 1p'),
      },
    );
    expect(report.warnings).toEqual([]);
    const risesAt = 20_050 + 2000 * Math.LN2;
    for (const net of ['a', 'seen']) expectTimes(edgesOf(waves[net]), [fallsAt, risesAt], 8);
    expectTimes(edgesOf(waves.own), [10_000, risesAt], 8);
  });

  it('fights another driver through both resistances, each at its own supply', async () => {
    const driver = (supply, resistance) => ({ adapter: 'gate', files: ['core.v'], supply, converters: { resistance } });
    const config = run({}, driver('1V', '1kohm'), {});
    const { waves } = await simulate({ ...config, blocks: { ...config.blocks, other: driver('3V', '3kohm') } }, files);
    expect(waves['v(a)'].at(-1)[1]).toBeCloseTo((3 * 1 + 1 * 3) / 4, 4);
  });

  it.each(['never', 'always'])('lets go of the data pin of a register, with barrier: %s', async (barrier) => {
    const body = 'rp vdd d 1k\ncd d 0 100f\nxf clk d vdd q dff';
    const { waves, report } = await simulate(
      {
        until: '40ns',
        blocks: {
          state: {
            adapter: 'swec',
            files: ['state.sp'],
            top: 'state',
            inputs: ['clk', 'd'],
            outputs: ['q'],
            register: { clock: 'clk', barrier },
          },
        },
        stimulus: [
          { net: 'clk', clock: { period: '10ns' } },
          {
            net: 'd',
            values: [
              [0, 0],
              ['10ns', 'z'],
              ['20ns', 0],
              ['30ns', 'z'],
            ],
          },
        ],
      },
      {
        'state.sp': `* state\n.include ${join(ROOT, 'examples/cmos/process.sp')}\n.subckt state clk d q\n${body}\n.ends\n`,
      },
    );
    expect(report.violations).toEqual([]);
    expect([9, 19, 29, 39].map((ns) => valueAt(waves.q, 1000 * ns)).join('')).toBe('0101');
  });

  it('gives an operating point on a loop what it really drives', async () => {
    // "hold" is high only because the circuit's own output is, which a first guess of all low does not show.
    const { waves } = await simulate(
      {
        until: '5ns',
        blocks: {
          logic: { adapter: 'gate', files: ['logic.v'] },
          store: { adapter: 'swec', files: ['store.sp'], inputs: ['hold'], outputs: ['ready', 'kept'] },
        },
        probes: ['hold', 'v(kept)'],
      },
      {
        'logic.v': verilog('logic_', 'input ready, output hold', 'buf (hold, ready);'),
        'store.sp': subcircuit('store', 'hold ready kept vdd', 'r1 vdd ready 1k\nr2 hold kept 1meg\nc1 kept 0 1p'),
      },
    );
    expect(valueAt(waves.hold, 0)).toBe('1');
    expect(waves['v(kept)'][0][1]).toBeCloseTo(3.3, 3);
  });
});
