import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { cellBlock, cellFiles } from '../../../harness/cells';
import { scratch } from '../../../harness/outside';
import { command, project, refusals, runFile, simulate, verilog } from '../../../harness/runs';

const lines = ({ violations }) => violations.map(({ kind, instance, message }) => `${kind} ${instance} ${message}`);

async function reportOf(config, files) {
  const path = project(config, files);
  const [one, two] = await Promise.all([1, 2].map((workers) => runFile(path, { workers })));
  expect(two.report.violations).toEqual(one.report.violations);
  return one.report;
}

describe('compare', () => {
  // Twenty inverters take 400 ps as gates, and over 1 ns as transistors.
  const chain = `module top(input a, clk, output y, q); wire [20:0] n; assign n[0] = a, y = n[20];
    INV g[19:0](.A(n[19:0]), .Y(n[20:1])); FF f(.C(clk), .D(1'b1), .Q(q)); endmodule`;
  const racing = (compare, changeNs) => ({
    until: '30ns',
    blocks: { chip: cellBlock({ compare }) },
    stimulus: [
      { net: 'clk', clock: { period: '10ns' } },
      {
        net: 'a',
        values: [
          [0, 0],
          [`${changeNs}ns`, 1],
        ],
      },
    ],
  });

  it.each(['swec', 'switch'])('tells that logic is too slow on %s, and nothing of start-up from x', async (adapter) => {
    expect(lines(await reportOf(racing(adapter, 6), cellFiles(chain)))).toEqual([]);
    expect(lines(await reportOf(racing(adapter, 14.5), cellFiles(chain)))).toEqual([
      `mismatch chip clk rose at 15 ns; y is 0 on ${adapter} but 1 on gate; the difference began at 14.9 ns`,
    ]);
  });

  it('drives nothing', async () => {
    const [plain, compared] = await Promise.all(
      [undefined, 'swec'].map((compare) => simulate(racing(compare, 6), cellFiles(chain))),
    );
    expect(compared.waves).toEqual(plain.waves);
  });

  const buffer = (delay, value = 'a') =>
    verilog('m', 'input [1:0] a, output [1:0] y', `assign #${delay} y = ${value};`);
  const against = (compare) => ({
    until: '4ns',
    blocks: { b: { adapter: 'gate', files: ['one.v'], compare: { adapter: 'gate', files: ['two.v'], ...compare } } },
    stimulus: [
      {
        net: 'a',
        values: [
          [0, 0],
          ['1ns', 1],
          ['2ns', 3],
          ['3ns', 0],
        ],
      },
    ],
  });

  it('allows exactly the tolerance, and reports each cause once', async () => {
    const files = { 'one.v': buffer(10), 'two.v': buffer(110) };
    expect((await reportOf(against({ tolerance: '100ps' }), files)).status).toBe('ok');
    const late = await reportOf(against({ tolerance: '99ps' }), files);
    expect(late.violations.map(({ timePs }) => timePs)).toEqual([1109, 2109, 3109]);
    expect(late.violations[2].message).toBe(
      'the tolerance of 99 ps ran out at 3.109 ns; y is 11 in the second copy but 00 in the block; the difference began at 3.01 ns',
    );
  });

  it('compares before each change of the inputs where there is no clock', async () => {
    const report = await reportOf(against({}), { 'one.v': buffer(10), 'two.v': buffer(300, "a & 2'b01") });
    expect(lines(report)).toEqual([
      'mismatch b an input changed at 3 ns; y is 01 in the second copy but 11 in the block; the difference began at 2.01 ns',
    ]);
  });

  it('reports a second copy that never leaves x', async () => {
    const report = await reportOf(against({}), { 'one.v': buffer(10), 'two.v': buffer(10, "2'bxx") });
    expect(lines(report)).toEqual([
      'mismatch b x to the end of the run: y is xx in the second copy but 00 in the block',
    ]);
  });

  it("gives a SPICE deck the block's pins", async () => {
    const compare = { adapter: 'swec', files: ['cells.sp'], top: 'nand', tolerance: '500ps' };
    const config = {
      until: '9ns',
      blocks: { b: cellBlock({ compare }) },
      stimulus: [{ nets: ['a', 'b'], random: { every: '1ns' } }],
    };
    const run = (gate) => reportOf(config, cellFiles(`module top(input a, b, output y); ${gate}(y, a, b); endmodule`));
    expect([(await run('nand')).status, (await run('and')).status]).toEqual(['ok', 'violations']);
  });

  it.each([
    [{ files: undefined }, buffer(1), 'block "b" would be compared with itself'],
    [{ clock: 'ck' }, buffer(1), '"ck" is neither a port of block "b" nor a net'],
    [{ tolerence: '1ps' }, buffer(1), '"tolerence"'],
    [{ adapter: undefined }, buffer(1), '"compare" needs the name of an adapter'],
    [{}, verilog('m', 'input [1:0] a, output z', 'buf(z, a[0]);'), 'have no output in common'],
    [{}, verilog('m', 'input c, output [1:0] y', 'assign y = c;'), 'the second copy has the input "c"'],
  ])('refuses %j', (compare, second, message) => {
    expect(refusals(against(compare), { 'one.v': buffer(1), 'two.v': second })).toEqual([
      expect.stringContaining(message),
    ]);
  });
});

describe('expect', () => {
  const files = {
    'm.v': verilog('m', 'input [1:0] a, output [1:0] y', 'wire [1:0] n = ~a; assign #100 y = n;'),
    'golden.vcd':
      '$timescale 1ps $end $scope module tb $end $var wire 2 ! y [1:0] $end $upscope $end $enddefinitions $end\n#0 bxx !\n#150 b11 !\n#1150 b10 !\n#2150 b0x !\n#3000\n',
  };
  const expecting = (expectations, more = {}) => ({
    until: '3ns',
    blocks: { b: { adapter: 'gate', files: ['m.v'] } },
    stimulus: [
      {
        net: 'a',
        values: [
          [0, 0],
          ['1ns', 1],
          ['2ns', 2],
        ],
      },
    ],
    expect: expectations,
    ...more,
  });

  it('checks buses, bits and inner nodes at the end of their ticks', async () => {
    const report = await reportOf(
      expecting([
        {
          net: 'y',
          values: [
            [0, 'x'],
            ['1099ps', 3],
            ['1100ps', 2],
            ['3ns', 2],
          ],
        },
        { net: 'y[1]', values: [['1.5ns', 1]] },
        { net: 'y[0]', at: '1.5ns', is: 1 },
        {
          net: 'b.n',
          values: [
            ['1ns', 2],
            ['2ns', 0],
          ],
        },
      ]),
      files,
    );
    expect(lines(report)).toEqual([
      expect.stringMatching(/^expectation b.y at 1.5 ns, y\[0\] is 0, expected 1 /),
      expect.stringMatching(/^expectation b.n at 2 ns, b.n is 01, expected 00 \(run.yaml:\d+\)$/),
      expect.stringMatching(/^expectation b.y at 3 ns, y is 01, expected 10 /),
    ]);
  });

  it('checks a voltage within a margin', async () => {
    // One time constant after the middle of the ramp, 63.2% of 3.3 V.
    const config = (within) => ({
      until: '3ns',
      blocks: { rc: { adapter: 'swec', files: ['rc.sp'], inputs: ['a'], outputs: ['y'] } },
      stimulus: [
        {
          net: 'a',
          values: [
            [0, 0],
            ['1ns', 1],
          ],
        },
      ],
      expect: [
        {
          net: 'v(y)',
          values: [
            ['2.05ns', '2.086V'],
            ['3ns', '3V'],
          ],
          within,
        },
      ],
    });
    const rc = { 'rc.sp': '* rc\nr a y 1k\nc y 0 1p\n' };
    expect((await reportOf(config('30mV'), rc)).violations).toMatchObject([{ timePs: 3000, instance: 'rc.y' }]);
    expect((await reportOf(config('250mV'), rc)).status).toBe('ok');

    const out = scratch();
    await simulate({ ...config('1V'), probes: ['v(y)'] }, rc, { out });
    const golden = readFileSync(join(out, 'waves.vcd'), 'utf8');
    const again = (ohms) =>
      reportOf(
        { ...config(), expect: [{ vcd: 'g.vcd' }] },
        { 'g.vcd': golden, 'rc.sp': rc['rc.sp'].replace('1k', ohms) },
      );
    expect([(await again('1k')).violationCount, (await again('2k')).violationCount]).toEqual([0, 1]);
  });

  it('fails what comes after the end', async () => {
    const report = await reportOf(
      expecting([
        {
          net: 'y',
          values: [
            ['4ns', 1],
            ['5ns', 1],
          ],
        },
      ]),
      files,
    );
    expect(lines(report)).toEqual([
      expect.stringContaining('the run ends at 3 ns, so the value of y at 4 ns and 1 more went unchecked'),
    ]);
  });

  it('follows a golden dump within a tolerance, from a time on, with x as any value', async () => {
    const run = (more) => reportOf(expecting([{ vcd: 'golden.vcd', ...more }]), files);
    expect((await run({ tolerance: '50ps' })).status).toBe('ok');
    expect((await run({ tolerance: '49ps' })).violations.map(({ timePs }) => timePs)).toEqual([1100, 2100]);
    expect(lines(await run({ from: '2ns' }))).toEqual(['expectation b.y at 2.1 ns, y is 01, but 10 in golden.vcd']);
  });

  it('lists the nets that it looks at in `tutti check`', () => {
    const { stdout } = command(['check', project(expecting([{ vcd: 'golden.vcd' }]), files)]);
    expect(stdout).toContain('Checks:\n  expectation of vcd golden.vcd  y\n');
  });

  it('warns of a dump that outlasts the run', async () => {
    const { report } = await simulate(expecting([{ vcd: 'golden.vcd', tolerance: '50ps' }], { until: '2ns' }), files);
    expect(report.warnings).toMatchObject([{ code: 'golden-not-finished' }]);
  });

  it.each([
    [{ vcd: 'inputs.vcd' }, '"inputs.vcd" names no net that a block drives'],
    [{ vcd: 'golden.vcd', nets: ['y', 'a'] }, '"golden.vcd" lacks "a"'],
    [{ vcd: 'golden.vcd', from: '4ns' }, 'ends before 4 ns'],
    [{ net: 'z', values: [[0, 1]] }, 'there is no net "z"'],
    [{ net: '*', values: [[0, 1]] }, '"*" names 4 nets'],
    [{ net: 'y', values: [[0, 4]] }, 'does not fit'],
    [{ net: 'y' }, 'needs "net" with "values"'],
    [{ net: 'y', values: [[0, 1]], from: '1ns' }, 'takes no "from"'],
  ])('refuses %j', (entry, message) => {
    const inputs = files['golden.vcd'].replace('! y', '! a');
    expect(refusals(expecting([entry]), { ...files, 'inputs.vcd': inputs })).toEqual([
      expect.stringContaining(message),
    ]);
  });
});

describe('waive', () => {
  const files = {
    'm.v':
      verilog('ff', 'input c, d', 'specify $setup(d, posedge c, 300); $hold(posedge c, d, 100); endspecify') +
      verilog('m', 'input clk, d', 'ff one(clk, d); ff two(clk, d);'),
  };
  // Setup fails at 5 ns and at 15 ns, at both flip-flops.
  const waiving = (waive, more = {}) => ({
    until: '30ns',
    blocks: { b: { adapter: 'gate', files: ['m.v'], top: 'm' } },
    stimulus: [
      { net: 'clk', clock: { period: '10ns' } },
      {
        net: 'd',
        values: [
          [0, 0],
          ['4.9ns', 1],
          ['14.8ns', 0],
          ['15.4ns', 1],
        ],
      },
    ],
    waive,
    ...more,
  });

  it.each([
    [{ instance: 'b.o*' }, ['b.two 5000', 'b.two 15000']],
    [{ instance: 'b', kind: 'setup' }, []],
    [{ until: '5ns' }, ['b.one 15000', 'b.two 15000']],
    [{ instance: '*.two', kind: ['hold', 'setup'], from: '6ns' }, ['b.one 5000', 'b.two 5000', 'b.one 15000']],
  ])('takes %j out of the violations, and counts it', async (waiver, left) => {
    const report = await reportOf(waiving([waiver]), files);
    expect(report.violations.map(({ instance, timePs }) => `${instance} ${timePs}`)).toEqual(left);
    expect([report.violationCount, report.waivedCount, report.waivers[0].count]).toEqual([
      left.length,
      4 - left.length,
      4 - left.length,
    ]);
  });

  it('does not stop the run for what is waived', async () => {
    const report = await reportOf(waiving([{ until: '10ns' }], { onViolation: 'stop' }), files);
    expect(report).toMatchObject({ reachedPs: 15_000, waivedCount: 2 });
    expect(report.slacks[0]).toMatchObject({ kind: 'setup', slackPs: -200 });
  });

  it('leaves the exit code clean, warns of an idle waiver, and still shows the least slacks', () => {
    const out = scratch();
    const { status, stdout, stderr } = command([
      'run',
      project(waiving([{ kind: 'setup' }, { kind: 'hold' }]), files),
      '--out',
      out,
    ]);
    expect(status).toBe(0);
    expect(stdout).toMatch(/Least hold slack: 300 ps at b.one, at 15 ns\n.*no violations, 4 waived/);
    expect(stderr.match(/this waiver matched no violation/g)).toHaveLength(1);
    const { slacks } = JSON.parse(readFileSync(join(out, 'report.json'), 'utf8'));
    expect(slacks.map(({ kind, instance, slackPs }) => `${kind} ${instance} ${slackPs}`)).toEqual([
      'setup b.one -200',
      'setup b.two -200',
      'hold b.one 300',
      'hold b.two 300',
    ]);
  });

  it.each([
    [{ reason: 'known' }, 'needs "instance", "kind", "from" or "until"'],
    [{ kind: 'hodl' }, 'hodl'],
    [{ from: '2ns', until: '1ns' }, 'ends before it starts'],
  ])('refuses %j', (waiver, message) => {
    expect(refusals(waiving([waiver]), files)).toEqual([expect.stringContaining(message)]);
  });
});
