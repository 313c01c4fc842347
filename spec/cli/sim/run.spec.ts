import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describeWith, ROOT, scratch } from '../../harness/outside';
import { command, COMMAND, simulate, valueAt } from '../../harness/runs';
import { benchOf, CELLS, sim } from './harness';

const example = (path) => readFileSync(join(ROOT, 'examples', path), 'utf8');
const COUNTER = Object.fromEntries(
  ['tb.v', 'counter.v', 'cells.v'].map((name) => [name, example(`test-bench/${name}`)]),
);
const worstOf = ({ violationGroups }) =>
  violationGroups.map(({ worst }) => worst).sort((one, other) => one.slackPs - other.slackPs)[0];

/** Two flip-flops with a path of 0.3 + 8 * 0.2 ns between them, and enough others that not all paths are traced. */
const LARGE = `\`timescale 1ns/1ps
module large_one(input clk, input rn, input d, output q);
  wire [8:0] n; wire [2000:0] rest;
  DFF first (clk, rn, d, n[0]);
  XOR2 x [7:0] (n[7:0], 1'b0, n[8:1]);
  DFF last (clk, rn, n[8], q);
  DFF others [1999:0] (clk, rn, rest[1999:0], rest[2000:1]);
  assign rest[0] = d;
endmodule`;

const SRAM = `\`timescale 1ns/1ps
module SRAM(CK, WE, D, Q);
  parameter BITS = 2; localparam TOP = BITS - 1;
  input CK, WE; input [TOP:0] D; output [TOP:0] Q;
  reg [TOP:0] word, out; reg notifier; wire writes = WE === 1'b1;
  always @(posedge CK) begin if (WE) word = late_D; out = word; $display("%m holds %b", word); end
  buf b [TOP:0] (Q, out);
  wire [TOP:0] late_D = D;
  specify
    specparam access = 2;
    (CK *> Q) = access;
    $setuphold(posedge CK &&& writes, D, 1.0, 0.1, notifier);
  endspecify
endmodule
module chip(input clk, input we, input d, output [1:0] q);
  wire inverted; INV i (d, inverted);
  SRAM ram (.CK(clk), .WE(we), .D({d, inverted}), .Q(q));
endmodule`;

describeWith(
  'iverilog',
  'cc',
  'pgrep',
)('tutti sim', () => {
  it('names the path of a violation that the bench does not notice', () => {
    const { status, stdout, stderr, report } = sim(COUNTER);
    expect([status, stdout]).toEqual([1, 'PASSED\n']);
    expect(worstOf(report)).toMatchObject({
      kind: 'setup',
      instance: 'tb.dut.bit3',
      slackPs: 1500 - (300 + 3 * 250 + 350 + 200),
    });
    expect(stderr).toContain('tb.dut.add2.CO');
    expect(report.untilPs).toBe(report.reachedPs);
  });

  describe('for a bench that may force nets, and dumps them', () => {
    const run = (body) =>
      sim(
        {
          'tb.v': benchOf(`wire q; ring u (clk, rn, q); ${body}`, 0.25),
          'ring.v': `${CELLS}module ring(input clk, rn, output q);
            wire n, m, d; DFF f (clk, rn, d, q); INV a (q, n); INV b (n, m); INV c (m, d); endmodule`,
        },
        ['--saif', '--until', '20ns'],
      );
    let plain, probed;
    beforeAll(() => {
      plain = run('');
      probed = run(`initial begin $dumpvars; #100 force u.f.Q = 0; force u.n = 0; force u.b.A = 0; end`);
    });

    it('writes each net of the design to SAIF once, and no other', () => {
      const [one, other] = [plain, probed].map(({ folder }) => readFileSync(join(folder, 'out/activity.saif'), 'utf8'));
      expect(one.match(/\S*clk(?= )/g)).toEqual(['(clk']);
      expect(other).toBe(one);
    });

    it('gives a violation the same path', () => {
      const [one, other] = [plain, probed].map(({ report }) => report.violations.find(({ path }) => path).path);
      expect(one).toContainEqual(expect.objectContaining({ pin: 'tb.u.a.Y', net: 'tb.u.n' }));
      expect(other).toEqual(one);
    });
  });

  describe('with $sdf_annotate after time 0', () => {
    const sdf = (delay) =>
      `(DELAYFILE (SDFVERSION "3.0") (TIMESCALE 1ns) (CELL (CELLTYPE "INV") (INSTANCE i) (DELAY (ABSOLUTE (IOPATH A Y (${delay}) (${delay}))))))`;
    const run = (calls, ...args) =>
      sim(
        {
          'tb.v':
            benchOf(`wire y; reg [8*8:1] file = "slow.sdf"; one u (rn, y); always @(negedge y) $display("%0t", $realtime);
            initial begin #1; ${calls} end`),
          'one.v': `${CELLS}module one(input a, output y); INV i (a, y); endmodule`,
          'slow.sdf': sdf(2),
          'fast.sdf': sdf(1),
        },
        args,
      );
    const ifSlow = (file) => `if ($test$plusargs("slow")) $sdf_annotate(${file}, u);`;

    it('refuses a choice between files', () => {
      const { status, stderr } = run(`${ifSlow('"slow.sdf"')} else $sdf_annotate("fast.sdf", u);`, '+slow');
      expect(status).toBe(2);
      expect(stderr).toMatch(/tb\.v:8:\d+: error: .*not known which hold/);
    });

    it('fails if a file was applied whose call never came', () => {
      expect(run(ifSlow('"slow.sdf"'), '+slow')).toMatchObject({ status: 0, stdout: '14100\n' });
      for (const args of [[], ['--until', '50ns']])
        expect(run(ifSlow('"slow.sdf"'), ...args)).toMatchObject({
          status: 1,
          stdout: expect.stringMatching(/tb\.v:8: the run never made this call/),
        });
    });

    it('fails if a call comes whose file was not known', () => {
      expect(run(ifSlow('file'))).toMatchObject({ status: 0, stdout: '12170\n' });
      expect(run(ifSlow('file'), '+slow')).toMatchObject({
        status: 1,
        stdout: expect.stringMatching(/tb\.v:8: this SDF file cannot reach/),
      });
    });
  });

  it.each([
    ['another netlist', 'source s (clk, rn, a); sink k (clk, rn, a, q);', '', 'tb.s.f', -0.5],
    ['a macro', 'both b (clk, rn, q);', '', 'tb.b.m.Q', -0.7],
    [
      'the bench, with a stated delay',
      'reg r = 0; always @(posedge clk) r <= #0.1 ~r; sink k (clk, rn, r, q);',
      'create_clock -period 2 [get_ports clk]\nset_input_delay 0.1 -clock clk [get_ports a]',
      'tb.k.a',
      -0.3,
    ],
  ])('finds data from %s that misses its edge, and not only its window', (_, body, sdc, register, slackNs) => {
    // Ten gates of 0.2 ns and a limit of 0.2 ns, on a clock of 2 ns.
    const netlists = `\`timescale 1ns/1ps
      module source(input clk, input rn, output q); wire n; INV i (q, n); DFF f (clk, rn, n, q); endmodule
      module sink(input clk, input rn, input a, output q);
        wire [10:0] n; assign n[0] = a; XOR2 x [9:0] (n[9:0], 1'b0, n[10:1]); DFF f (clk, rn, n[10], q);
      endmodule
      module macro(input CK, output reg Q = 0);
        integer count = 0;
        always @(posedge CK) begin count = count + 1; if (count > 999) $display("never"); Q <= count[0]; end
        specify (posedge CK => (Q : 1'bx)) = 0.5; endspecify
      endmodule
      module both(input clk, input rn, output q); wire a; macro m (clk, a); sink k (clk, rn, a, q); endmodule`;
    const files = { 'tb.v': benchOf(`wire a, q; ${body}`, 1), 'net.v': netlists, 'cells.v': CELLS };
    const all = sdc ? { ...files, 'net.sdc': sdc } : files;
    const { status, report } = sim(all, ['-s', 'tb'], Object.keys(all));
    expect(status).toBe(1);
    expect(worstOf(report)).toMatchObject({ kind: 'setup', slackPs: 1000 * slackNs, launch: { register } });
  });

  it("gives the path of data from the bench that lands in a flip-flop's window", () => {
    const netlist =
      'module one(input clk, input rn, input a, output q); wire n; INV i (a, n); DFF f (clk, rn, n, q); endmodule';
    const bench = benchOf('reg a = 0; wire q; initial #24.8 a = 1; one u (clk, rn, a, q);');
    const { report } = sim({ 'tb.v': bench, 'one.v': CELLS + netlist }, ['-s', 'tb']);
    expect(report.violations.map(({ slackPs, path }) => [slackPs, path.map(({ pin }) => pin)])).toEqual([
      [-70, ['tb.u.a', 'tb.u.i.Y', 'tb.u.f.D']],
    ]);
  });

  it('writes a configuration that does the same, from another folder', () => {
    const { folder } = sim({ ...COUNTER, 'configs/keep': '' }, ['--write-config', 'configs/run.yaml', '+period=2']);
    const { status, stdout } = command(['run', 'configs/run.yaml'], folder);
    expect([status, stdout]).toEqual([0, expect.stringMatching(/^\[tb\] PASSED\n[^]*setup slack: 400 ps/)]);
  });

  it('takes cells from Liberty, and constraints that are written for the netlist', () => {
    const files = {
      'full.v': example('slow-path/full.v'),
      'tiny.lib': example('hold-hunt/tiny.lib'),
      'slow.sdc':
        'create_clock -period 0.6 [get_ports clk]\nset_multicycle_path 2 -setup -to result/D\nset_multicycle_path 1 -hold -to result/D\n',
      'tb.v': `\`timescale 100ps/100ps
        module tb; reg clk = 0, in = 1; wire full; detector dut (clk, in, full); initial #62 in = 0; always #3 clk = !clk;
          initial begin $display("%0t", $time + 1); #90 $display("%0t %b %b", $time, full, dut.and7.Y); $finish; end
        endmodule`,
    };
    const late = sim(files, ['tiny.lib']);
    expect([late.status, late.stdout, worstOf(late.report).instance]).toEqual([1, '1\n90 0 0\n', 'tb.dut.result']);
    expect(sim(files, ['tiny.lib', 'slow.sdc']).report.violations).toEqual([]);
  });

  it('finds late data in a large netlist, and warns if the clock is not as it began', () => {
    const files = (tb) => ({ 'tb.v': tb, 'large.v': LARGE, 'cells.v': CELLS });
    const dut = 'wire q; large_one dut (clk, rn, d, q);';
    expect(worstOf(sim(files(benchOf(dut, 0.75))).report)).toMatchObject({
      instance: 'tb.dut.last',
      slackPs: 1500 - 2100,
    });
    const quickens = files(
      benchOf(dut, '($time < 11000 ? 5 : 0.75)')
        .replace('#188', '#11010')
        .replace('d <= $random', 'if ($time > 10950) d <= !d'),
    );
    expect(sim(quickens).warnings).toEqual(['faster-clock']);
  });

  it.each([
    ['$fatal', '#3 $fatal(1, "gave up"); $display("after");', 1, 3, /gave up/],
    ['$error', '#3 $error("odd"); #1 $display("after"); $finish;', 1, 4, /odd[^]*after/],
    ['$stop', '#3 $write("no line end"); $stop; #1 $display("after");', 0, 3, /^no line end\n$/],
    ['its last event', '#3 $display("one"); #4;', 0, 7, /^one\n$/],
  ])('ends at %s', (_, code, status, nanoseconds, printed) => {
    const ran = sim({ 'tb.v': `\`timescale 1ns/1ns\nmodule tb; initial begin ${code} end endmodule` });
    expect([ran.status, ran.report.reachedPs, ran.stdout]).toEqual([
      status,
      1000 * nanoseconds,
      expect.stringMatching(printed),
    ]);
  });

  it('says where the input is wrong, and what to install', () => {
    const misspelt = sim({ ...COUNTER, 'tb.v': COUNTER['tb.v'].replace('dut.carry', 'dut.cary') });
    expect([misspelt.status, misspelt.stderr]).toEqual([2, expect.stringMatching(/^tb\.v:\d+:1: error: .*dut\.cary/m)]);
    const { status, stderr } = spawnSync(process.execPath, [COMMAND, 'sim', 'tb.v'], {
      cwd: misspelt.folder,
      env: { PATH: '' },
      encoding: 'utf8',
    });
    expect([status, stderr]).toEqual([2, expect.stringContaining('apt-get install iverilog')]);
  });

  it.each([
    ['SIGINT', 'forever #1;'],
    ['SIGTERM', 'forever count = count + 1;'],
  ])(
    'leaves results and no child on %s, while it does "%s"',
    async (signal, loop) => {
      const folder = scratch({
        'tb.v': `module tb; integer count; initial begin $display("begun"); #9 $fdisplay(32'h8000_0002, "looping"); ${loop} end endmodule`,
      });
      const child = spawn(process.execPath, [COMMAND, 'sim', 'tb.v'], {
        cwd: folder,
        timeout: 40_000,
        killSignal: 'SIGKILL',
      });
      let stdout = '';
      child.stdout.on('data', (text) => (stdout += text));
      await once(child.stderr, 'data');
      const vvp = Number(spawnSync('pgrep', ['-P', String(child.pid), 'vvp']).stdout);
      expect(vvp).toBeGreaterThan(0);
      await sleep(1500);
      child.kill(signal);
      const [status] = await once(child, 'close');
      const report = JSON.parse(readFileSync(join(folder, 'out/report.json'), 'utf8'));
      expect([status, stdout, report.status]).toEqual([3, 'begun\n', expect.stringMatching(/cancelled|failed/)]);
      while (existsSync(`/proc/${vvp}`) && !readFileSync(`/proc/${vvp}/stat`, 'utf8').includes(' Z ')) await sleep(20);
    },
    45_000,
  );
});

describeWith('iverilog', 'cc')('a behavioural macro in a gate block', () => {
  it.each([
    ['by itself', {}],
    ['by levels', { levels: { ram: 'icarus' } }],
  ])('runs in Icarus %s, with its paths and checks on gates', async (_, options) => {
    const stimulus = [
      { net: 'clk', clock: { period: '10ns', firstRise: '5ns' } },
      {
        net: 'we',
        values: [
          [0, 1],
          ['21ns', 0],
        ],
      },
      {
        net: 'd',
        values: [
          [0, 0],
          ['14.5ns', 1],
          ['24.5ns', 0],
        ],
      },
    ];
    const blocks = { chip: { adapter: 'gate', files: ['chip.v', 'cells.v'], top: 'chip', ...options } };
    const { waves, report } = await simulate({ until: '30ns', blocks, stimulus }, { 'chip.v': SRAM, 'cells.v': CELLS });
    expect([6999, 7000, 16999, 17000, 29000].map((time) => valueAt(waves['q[1]'], time))).toEqual([...'x0011']);
    // The change before the third edge is as late, but nothing is written then.
    expect(report.violations.map(({ instance, timePs, slackPs }) => [instance, timePs, slackPs]).sort()).toEqual([
      ['chip.ram', 15000, -500],
      ['chip.ram', 15000, -570],
    ]);
  });
});

describeWith(
  'iverilog',
  'cc',
  'make',
  'cocotb-config',
)('cocotb', () => {
  function run(program, args, isShimmed, edit = (text) => text) {
    const folder = scratch();
    for (const name of ['cocotb', 'test-bench'])
      cpSync(join(ROOT, 'examples', name), join(folder, name), { recursive: true });
    writeFileSync(join(folder, 'cocotb/test_counter.py'), edit(example('cocotb/test_counter.py')));
    mkdirSync(join(folder, 'bin'));
    writeFileSync(join(folder, 'bin/tutti'), `#!/bin/sh\nexec "${process.execPath}" "${COMMAND}" "$@"\n`, {
      mode: 0o755,
    });
    const python = dirname(spawnSync('cocotb-config', ['--python-bin'], { encoding: 'utf8' }).stdout);
    const folders = [
      ...(isShimmed ? [command(['shims']).stdout.trim()] : []),
      join(folder, 'bin'),
      python,
      process.env.PATH,
    ];
    const cwd = join(folder, 'cocotb');
    const { status } = spawnSync(program, args, {
      cwd,
      env: { ...process.env, PATH: folders.join(delimiter) },
      timeout: 50_000,
    });
    const results = readFileSync(
      [cwd, join(cwd, 'sim_build')].map((one) => join(one, 'results.xml')).find(existsSync),
      'utf8',
    );
    const tests = results.split('<testcase').slice(1);
    return { status, failures: tests.map((test) => /<failure[^>]*>/.exec(test)?.[0]) };
  }

  it('fails the test during which a limit is broken, from a Makefile', () => {
    expect(run('make', [], false)).toEqual({
      status: 2,
      failures: [undefined, undefined, expect.stringContaining('counter.bit3')],
    });
  });

  it('fails the run for a failed test, from the Python runner', () => {
    const { status, failures } = run('python', ['run.py'], true, (text) =>
      text.replace('1500', '2000').replace('== 0b1000', '== 0'),
    );
    expect([status !== 0, failures.map(Boolean)]).toEqual([true, [false, true, false]]);
  });
});
