import { primitiveRoles } from '../../../adapters/gate/levels/holder-roles';
import { cellBlock, cellFiles, CELLS_SPICE } from '../../harness/cells';
import { command, project, refusals, simulate, tutti, valueAt } from '../../harness/runs';

/** A two-bit Johnson counter, whose buses change their order and their indices at each boundary. */
const JOHNSON = `module next(input [0:1] now, input run, output [5:4] soon);
  wire n, low, high;
  INV a(.A(now[0]), .Y(n));
  NAND b(.A(n), .B(run), .Y(low)); INV c(.A(low), .Y(soon[4]));
  NAND d(.A(now[1]), .B(run), .Y(high)); INV e(.A(high), .Y(soon[5]));
endmodule
module state(input clk, input [1:0] d, output [1:0] q);
  FF f0(.C(clk), .D(d[0]), .Q(q[0])); FF f1(.C(clk), .D(d[1]), .Q(q[1]));
endmodule
module top(input clk, run, output [1:0] q, output odd);
  wire [1:0] d;
  next u_next(.now(q), .run(run), .soon(d));
  state u_state(.clk(clk), .d(d), .q(q));
  INV out(.A(q[0]), .Y(odd));
endmodule`;

const johnson = (block, more = {}) => ({
  until: '60ns',
  blocks: { chip: cellBlock(block) },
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
  ...more,
});
const counts = (waves) =>
  [10, 20, 30, 40, 50, 60].map((ns) => ['q[1]', 'q[0]'].map((bit) => valueAt(waves[bit], 1000 * ns)).join(''));
const processesOf = ({ processes }) =>
  processes.filter(({ role }) => role !== 'shadow').map(({ name, adapter, role }) => `${name} ${adapter} ${role}`);

const oneInput = (block, more = {}) => ({
  until: '20ns',
  blocks: { chip: cellBlock(block) },
  stimulus: [
    {
      net: 'a',
      values: [
        [0, 0],
        ['10ns', 1],
      ],
    },
  ],
  ...more,
});
const planOf = (config, files) => tutti.createRun(project(config, files)).plan;

describe('levels', () => {
  it.each([
    [
      { u_next: 'switch', u_state: 'swec' },
      ['chip.u_next switch block', 'chip.u_state swec barrier', 'chip gate block'],
    ],
    [{ 'u_*': 'swec' }, ['chip.u_next swec block', 'chip.u_state swec barrier', 'chip gate block']],
    [{ '*': 'switch' }, ['chip.u_next+out switch block', 'chip.u_state switch barrier']],
    [
      { u_state: 'swec', '*': 'switch', 'u_next.a': 'gate' },
      ['chip.u_next+out switch block', 'chip.u_state swec barrier', 'chip gate block'],
    ],
    [{ 'u_state.*': 'swec' }, ['chip.u_state.f0 swec barrier', 'chip.u_state.f1 swec barrier', 'chip gate block']],
    [{ 'u_next.*': 'swec' }, ['chip.u_next.a+4 more swec block', 'chip gate block']],
  ])('counts as the gates do with %j, on one worker as on two', async (levels, processes) => {
    const [one, two] = await Promise.all(
      [1, 2].map((workers) => simulate(johnson({ levels }), cellFiles(JOHNSON), { workers })),
    );
    expect(counts(one.waves)).toEqual(['00', '01', '11', '10', '00', '01']);
    expect(processesOf(one.plan).sort()).toEqual(processes.sort());
    expect([one.report.violations, one.report.warnings]).toEqual([[], []]);
    expect(two.waves).toEqual(one.waves);
  });

  it('probes nodes by their paths in the netlist, once each, and keeps the cut nets to itself', async () => {
    const probes = [
      '*',
      'chip.d',
      'chip.u_next.low',
      'v(chip.u_next.b.mid)',
      'chip.u_state.f0.*',
      'v(chip.u_state.q[0])',
    ];
    const { waves } = await simulate(johnson({ levels: { 'u_*': 'swec' } }, { probes }), cellFiles(JOHNSON));
    expect(
      Object.keys(waves)
        .filter((name) => !name.includes('chip'))
        .sort(),
    ).toEqual(['clk', 'odd', 'q[0]', 'q[1]', 'run']);
    expect(['chip.d[0]', 'chip.u_next.low', 'chip.u_state.f0.D'].map((name) => valueAt(waves[name], 14_000))).toEqual([
      '1',
      '0',
      '1',
    ]);
    expect(waves['chip.u_state.f0.Q']).toEqual(waves['q[0]']);
    expect(valueAt(waves['v(chip.u_state.q[0])'], 24_000)).toBeCloseTo(3.3, 1);
    expect(waves['v(chip.u_next.b.mid)'].length).toBeGreaterThan(2);
  });

  it('keeps the private nets of two blocks apart', async () => {
    const top = 'module top(input a, output y); wire n; INV i(.A(a), .Y(n)); INV j(.A(n), .Y(y)); endmodule';
    const levels = { i: 'switch' };
    const blocks = { one: cellBlock({ levels }), two: cellBlock({ levels, connect: { a: 'n', y: 'z' } }) };
    const stimulus = [
      { net: 'a', values: [[0, 1]] },
      { net: 'n', values: [[0, 0]] },
    ];
    const { waves } = await simulate({ until: '2ns', blocks, stimulus }, cellFiles(top));
    expect([valueAt(waves.y, 2000), valueAt(waves.z, 2000)]).toEqual(['1', '0']);
  });

  it.each(['swec', 'switch'])('takes assignments as wires and constants as ties on %s', async (level) => {
    const top = `module inner(input a, output y, same, through, high);
      wire b = a; supply1 vdd;
      NAND g(.A(b), .B(1'b1), .Y(y)); assign same = y, through = a, high = vdd;
    endmodule
    module top(input a, output y, same, through, high); inner u(a, y, same, through, high); endmodule`;
    const { waves, report } = await simulate(oneInput({ levels: { u: level } }), cellFiles(top));
    const at = (ps) => ['y', 'same', 'through', 'high'].map((name) => valueAt(waves[name], ps)).join('');
    expect([at(9000), at(19_000)]).toEqual(['1101', '0011']);
    expect(report.warnings).toEqual([]);
  });

  it.each(['swec', 'switch'])('keeps the load of the cells outside on %s', async (level) => {
    const readers = Array.from({ length: 30 }, (_, n) => `INV r${n}(.A(y), .Y());`).join(' ');
    const fallAfter = async (body, levels) => {
      const files = cellFiles(`module top(input a, output y); INV g(.A(a), .Y(y)); ${body} endmodule`);
      return (await simulate(oneInput({ levels }), files)).waves.y.at(-1)[0] - 10_000;
    };
    const [bare, cut, whole] = [
      await fallAfter('', { g: level }),
      await fallAfter(readers, { g: level }),
      await fallAfter(readers, { '*': level }),
    ];
    expect(cut).toBeGreaterThan(3 * bare);
    expect(Math.abs(cut / whole - 1)).toBeLessThan(0.25);
  });

  it("hands options and a .prm file to the level's engine", async () => {
    const files = cellFiles('module top(input a, output y); INV g(.A(a), .Y(y)); endmodule', {
      'pdk.sp':
        '* pdk\n.subckt INV A Y VPWR VGND\nx0 Y A VPWR VPWR up w=2u l=1u\nx1 Y A VGND VGND down w=1u l=1u\n.ends\n',
      'two.prm': '',
    });
    const fine = planOf(oneInput({ levels: { g: 'swec' }, levelOptions: { swec: { accuracy: 'fine' } } }), files);
    expect(fine.processes[0].facts.toleranceVolts).toBeCloseTo(0.0033, 6);
    const pdk = {
      files: ['top.v', 'cells.v', 'pdk.sp'],
      levels: { g: 'switch' },
      levelOptions: { switch: { devices: { up: 'p', down: 'n' } } },
    };
    expect(valueAt((await simulate(oneInput(pdk), files)).waves.y, 20_000)).toBe('0');
    expect(refusals(oneInput({ ...pdk, files: [...pdk.files, 'two.prm', 'two.prm'] }), files).join()).toMatch(
      /only one process/,
    );
  });

  it('names a violation of what stays at gate level by its path', async () => {
    const top = `\`timescale 1ps/1ps
    module checked(input C, D, output reg Q); always @(posedge C) Q <= D; specify $setup(D, posedge C, 500); endspecify endmodule
    module top(input a, clk, output y); wire n; INV g(.A(a), .Y(n)); checked f(clk, n, y); endmodule`;
    const config = oneInput({ levels: { g: 'swec' } });
    config.stimulus.push({ net: 'clk', clock: { period: '20ns', firstRise: '10.3ns' } });
    const { report } = await simulate(config, cellFiles(top));
    expect(report.violations).toMatchObject([{ kind: 'setup', instance: 'chip.f', timePs: 10_300 }]);
    expect(report.warnings).toMatchObject([{ code: 'unknown-load' }]);
  });

  it('ties power pins, and warns if logic drives one', async () => {
    const run = (power) => {
      const top = `module INV(input A, inout VPWR, VGND, output Y); not (Y, A); endmodule
        module top(input a, inout VPWR, VGND, output y); wire gated; not (gated, a);
        INV g(.A(a), .Y(y), .VPWR(${power}), .VGND(VGND)); endmodule`;
      return simulate(oneInput({ files: ['top.v', 'cells.sp'], levels: { g: 'swec' } }), cellFiles(top));
    };
    const { waves, report } = await run('VPWR');
    expect([valueAt(waves.y, 9000), valueAt(waves.y, 19_000), report.warnings]).toEqual(['1', '0', []]);
    expect((await run('gated')).report.warnings).toMatchObject([{ code: 'power-gating-left-out' }]);
  });

  it("takes a load from Liberty where there is no subcircuit, and a module's own subcircuit before its cells'", async () => {
    const fallWith = async (picofarads) => {
      const files = {
        'top.v': `module pair(input [1:0] i, output [1:0] o); assign o = ~i; endmodule
          module top(input a, output y); wire n; pair p({a, 1'b1}, {y, n}); SINK s(.A(y), .Y()); endmodule`,
        'cells.sp': `${CELLS_SPICE}.subckt pair o<0> o<1> i<1> i<0> vdd vss\nx0 o<0> vdd i<0> vss inv\nx1 o<1> vdd i<1> vss inv\n.ends\n`,
        'sink.lib': `library(l) { capacitive_load_unit(1, pf); cell(SINK) {
          pin(A) { direction: input; capacitance: ${picofarads}; } pin(Y) { direction: output; function: "A"; } } }`,
      };
      const { waves } = await simulate(oneInput({ files: Object.keys(files), levels: { p: 'swec' } }), files);
      return waves.y.at(-1)[0] - 10_000;
    };
    // Twice the load takes twice as long, less the input's ramp.
    expect((await fallWith(2)) / (await fallWith(1))).toBeCloseTo(1.97, 1);
  });

  it('shows the parts in `tutti check`', () => {
    const { stdout } = command(['check', project(johnson({ levels: { u_state: 'swec' } }), cellFiles(JOHNSON))]);
    expect(stdout).toMatch(/chip\.u_state +swec +barrier/);
    expect(stdout).toMatch(/chip\.d\[0\] +logic to voltage, into chip\.u_state/);
  });

  describe('with timing checks in the moved cells', () => {
    // The second flip-flop's data is a net within the moved register.
    const top = `module shift(input clk, d, output q); wire n; FF f0(.C(clk), .D(d), .Q(n)); FF f1(.C(clk), .D(n), .Q(q)); endmodule
      module top(input clk, a, output q); wire d; NAND g(.A(a), .B(q), .Y(d)); shift u(clk, d, q); endmodule`;
    const limits = (instance, check) => `(CELL (CELLTYPE "FF") (INSTANCE ${instance}) (TIMINGCHECK ${check}))`;
    const sdf = `(DELAYFILE ${limits('u.f0', '(SETUP D (posedge C) (1))')} ${limits('u.f1', '(HOLD (negedge D) (posedge C) (2))')})`;
    const files = { ...cellFiles(top), 'limits.sdf': sdf };
    const stimulus = [
      { net: 'clk', clock: { period: '10ns' } },
      {
        net: 'a',
        values: [
          [0, 0],
          ['24.5ns', 1],
        ],
      },
    ];
    const configOf = (keys) => ({
      until: '30ns',
      blocks: { chip: cellBlock({ files: Object.keys(files), ...keys }) },
      stimulus,
    });
    const found = ({ violations }) => violations.map(({ kind, instance, timePs }) => [kind, instance, timePs]);

    it.each([{ u: 'swec' }, { u: 'switch' }, { 'u.*': 'swec' }])(
      'finds what the gates find with %j',
      async (levels) => {
        const [moved, gates] = [await simulate(configOf({ levels }), files), await simulate(configOf({}), files)];
        expect(found(gates.report)).toEqual([
          ['setup', 'chip.u.f0', 25_000],
          ['hold', 'chip.u.f1', 25_000],
        ]);
        expect([found(moved.report), moved.report.warnings]).toEqual([found(gates.report), []]);
      },
    );

    it('checks a second copy only once', async () => {
      expect(found((await simulate(configOf({ compare: 'swec' }), files)).report)).toHaveLength(2);
    });

    it('keeps their conditions', async () => {
      const conditional = sdf.replace('SETUP D (posedge C)', 'SETUP D (COND Q == 0 (posedge C))');
      const { report } = await simulate(configOf({ levels: { u: 'switch' } }), { ...files, 'limits.sdf': conditional });
      expect(found(report)).toEqual([['hold', 'chip.u.f1', 25_000]]);
    });

    it('warns of those whose pins lie inside a subcircuit', () => {
      const whole = '* shift\n.subckt shift clk d q vdd gnd\nr1 d q 1k\nc1 clk gnd 1f\n.ends\n';
      const more = { ...files, 'shift.sp': whole };
      const { warnings } = planOf(configOf({ files: Object.keys(more), levels: { u: 'swec' } }), more);
      expect(warnings.map(({ message }) => message)).toEqual(['"u" runs on swec without its inner timing checks']);
    });
  });

  it('warns that initial values do not reach transistors', () => {
    const { warnings } = planOf(johnson({ initial: 0, levels: { u_state: 'swec' } }), cellFiles(JOHNSON));
    expect(warnings.map(({ message }) => message)).toEqual(['"u_state" runs on swec without its initial values']);
  });

  it.each([
    [{ levels: { u_nxt: 'swec' } }, {}, '"u_nxt" matches no instance of block "chip"'],
    [{ levels: { u_next: 'spice' } }, {}, 'there is no adapter "spice"'],
    [{ levels: { u_next: 'swec' }, levelOptions: { swec: { acuracy: 'fine' } } }, {}, '"acuracy"'],
    [
      { levels: { u_state: 'swec' } },
      { 'cells.sp': CELLS_SPICE.replace('.subckt ff', '.subckt dff') },
      '8: instance "u_state.f0" of "FF" cannot run on swec, since there is no subcircuit "FF"',
    ],
    [
      { levels: { u_state: 'swec' } },
      { 'cells.sp': CELLS_SPICE.replace('ff q d c', 'ff q d ck') },
      '24: subcircuit "ff" has no pin "C", which instance "u_state.f0" of "FF" has',
    ],
    [
      { levels: { u_state: 'swec' } },
      { 'cells.sp': CELLS_SPICE.replace('ff q d c', 'ff q d c bias') },
      'has a pin "bias", which instance "u_state.f0" of "FF" lacks',
    ],
    [
      { levels: { u_next: 'swec' } },
      { 'top.v': JOHNSON.replace('INV a(.A(now[0]), .Y(n))', 'assign n = ~now[0]') },
      'holds primitives or behavioural logic beside its cells',
    ],
  ])('refuses %j with one fault', (block, files, message) => {
    expect(refusals(johnson(block), cellFiles(JOHNSON, files))).toEqual([expect.stringContaining(message)]);
  });
});

describe('the registers that levels finds', () => {
  const rolesWith = (body) => {
    const top = `module R(input c, r, d, output reg q); ${body} endmodule
      module top(input a, r, output q); wire d; R u(a, r, d, q); INV i(.A(q), .Y(d)); endmodule`;
    const spice = `${CELLS_SPICE}.subckt R c r d q vdd vss\nx q d c vdd vss ff\n.ends\n`;
    return planOf(oneInput({ levels: { u: 'swec' } }), cellFiles(top, { 'cells.sp': spice })).barriers;
  };

  it.each([
    'always @(negedge c) q <= d & r;',
    'always @(posedge c or negedge r) if (!r) q <= 0; else q <= d;',
    'wire n = ~c; always @* if (n) q <= d;',
  ])('include %s', (body) => expect(rolesWith(body)).toEqual(['chip.u']));

  it.each([
    'reg s; always @(posedge c) s <= d; always @* q = s & d;',
    'reg s; always @(posedge c) s <= d; always @(negedge c) q <= s;',
    'wire g = c & r; always @(posedge g) q <= d;',
    'always @* q = d;',
  ])('leave out %s', (body) => expect(rolesWith(body)).toEqual([]));

  const table = (...rows) => ({
    name: 'p',
    inputCount: 3,
    sequential: true,
    rows: rows.map((row) => ({ inputs: [...row.slice(0, 3)], state: '?', output: row[3] })),
  });

  it("tell a primitive's clock from its data and its reset", () => {
    expect(primitiveRoles(table('0f00', '1f01', '?r0-', '*?0-', '??10', '??f-'))).toEqual({
      clock: 1,
      trigger: 'falling',
      asynchronous: [2],
    });
    expect(primitiveRoles(table('0100', '1101', '?00-', '??10'))).toEqual({
      clock: 1,
      trigger: 'high',
      asynchronous: [2],
    });
  });
});
