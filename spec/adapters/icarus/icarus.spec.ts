import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, readlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { CLOCK, steps, workshop } from '../../harness/hdl';
import { describeWith } from '../../harness/outside';
import { COMMAND, valueAt, verilog } from '../../harness/runs';

const icarus = (file, keys = {}) => ({ adapter: 'icarus', files: [file], ...keys });
const alone = (block, stimulus = [], more = {}) => ({ until: '40ns', blocks: { dut: block }, stimulus, ...more });

// A divided clock, a clock that is gated outside and comes back, inertial and path delays, and a shared bus.
const HALVES = {
  left: [
    'input clk, gated, b, output reg half = 0, output pass, output reg [3:0] a = 1, output reg c = 0, output late, inout bus',
    `assign pass = clk;
    always @(posedge clk) begin half <= !half; a <= {a[2:0], a[3] ^ a[2]}; end
    always @(posedge gated) c <= a[0] ^ b;
    wire soon = a[1] ^ b;
    buf #(300, 700) (late, soon);
    bufif1 #40 (bus, a[0], a[2]);`,
  ],
  right: [
    'input pass, half, late, c, input [3:0] a, output gated, output reg b = 0, output reg e = 0, output y, inout bus',
    `assign gated = pass & 1'b1;
    always @(posedge pass) b <= a[3] ^ late;
    always @(posedge half) e <= #20 c;
    bufif1 #60 (bus, a[1], a[3]);
    assign #15 y = bus ^ e;`,
  ],
};
const NETS = ['half', 'a', 'b', 'c', 'e', 'late', 'bus', 'y'];

describeWith('iverilog', 'cc')('the icarus adapter', () => {
  describe('on a design cut in two', () => {
    const files = Object.fromEntries(
      Object.entries(HALVES).map(([name, parts]) => [`${name}.v`, verilog(name, ...parts)]),
    );
    const bench = verilog(
      'bench',
      '',
      `reg clk = 0; wire [3:0] a; wire half, pass, gated, b, c, e, late, bus, y;
      left left(.*); right right(.*); always #5000 clk = !clk;
      initial begin $monitor("%0t${' %b'.repeat(NETS.length)}", $time, ${NETS}); #400000 $finish; end`,
    );
    const { folder, run } = workshop({ ...files, 'bench.v': bench });

    it.each([
      ['icarus', 'icarus', 1],
      ['icarus', 'gate', 1],
      ['gate', 'icarus', 2],
    ])('gives the waveforms of the uncut design in Icarus, on %s and %s', async (left, right, workers) => {
      execFileSync('iverilog', ['-g2012', '-o', 'native', 'bench.v', 'left.v', 'right.v'], { cwd: folder });
      const native = execFileSync('vvp', ['-n', 'native'], { cwd: folder, encoding: 'utf8' }).match(/^\d+ .*/gm);
      const blocks = { left: { adapter: left, files: ['left.v'] }, right: { adapter: right, files: ['right.v'] } };
      const { waves } = await run({ until: '399ns', blocks, stimulus: [CLOCK], probes: NETS }, { workers });
      const times = [...new Set(NETS.flatMap((net) => waves[net].map(([at]) => at)))].sort((one, other) => one - other);
      expect(native.length).toBeGreaterThan(100);
      expect(times.map((at) => [at, ...NETS.map((net) => valueAt(waves[net], at))].join(' '))).toEqual(native);
    });
  });

  it('keeps path delays, and lets inner nodes be probed', async () => {
    const { run } = workshop({
      'cells.v': verilog(
        'slow',
        'input a, output y',
        'wire [2:1] both = {a, !a}; buf (y, a); specify (a => y) = (30, 50); endspecify',
      ),
      'top.v': verilog(
        'top',
        'input a, output [0:0] y',
        'integer count = 0; always @(posedge y) count++; slow u(a, y);',
      ),
    });
    const dut = { adapter: 'icarus', files: ['cells.v', 'top.v'] };
    const probes = ['y', 'dut.u.both', 'dut.count'];
    const { waves } = await run(alone(dut, [steps('a', [0, 0], [1, 1], [2, 0])], { probes }), { workers: 2 });
    expect(waves['y[0]'].slice(-2)).toEqual([
      [1030, '1'],
      [2050, '0'],
    ]);
    expect(waves['dut.u.both[2]']).toEqual([
      [0, '0'],
      [1000, '1'],
      [2000, '0'],
    ]);
    expect(waves['dut.count[0]']).toEqual([
      [0, '0'],
      [1030, '1'],
    ]);
  });

  it('reads back an output that others drive too', async () => {
    const { run } = workshop({
      'one.v': "module one(input en, output y, inverse); bufif1 (y, 1'b1, en); not (inverse, y); endmodule",
      'other.v': "module other(input en, output y); bufif0 (y, 1'b0, en); endmodule",
    });
    const blocks = { one: icarus('one.v'), other: icarus('other.v') };
    const { waves } = await run({ until: '3ns', blocks, stimulus: [steps('en', [0, 1], [1, 0])], probes: ['inverse'] });
    expect(waves.inverse).toEqual([
      [0, '0'],
      [1000, '1'],
    ]);
  });

  it('does not let a flip-flop that is a primitive shoot through', async () => {
    const { run } = workshop({
      'udp.v': `primitive flop(q, c, d); output q; reg q; input c, d; initial q = 0;
        table r 0 : ? : 0; r 1 : ? : 1; (?0) ? : ? : -; ? * : ? : -; endtable endprimitive
        module first(input clk, d, output q); flop (q, clk, d); endmodule`,
      'second.v': 'module second(input clk, q, output reg r = 0); always @(posedge clk) r <= q; endmodule',
    });
    const blocks = { first: icarus('udp.v'), second: { adapter: 'gate', files: ['second.v'] } };
    const { waves } = await run({ until: '20ns', blocks, stimulus: [CLOCK, steps('d', [0, 1])], probes: ['q', 'r'] });
    expect([waves.q.at(-1), waves.r.at(-1)]).toEqual([
      [5000, '1'],
      [15_000, '1'],
    ]);
  });

  it('passes on both streams in order, with their times, and reports $error as a failed expectation', async () => {
    const body = `parameter NAME = ""; initial begin
      #10 $write("one "); $display(NAME); $fdisplay(32'h8000_0002, "two"); $strobe("three");
      #10 $error("too hot"); if ($test$plusargs("more")) $write("no line end"); end`;
    const { run } = workshop({ 'say.v': verilog('say', 'input clk', body) });
    const { printed, report } = await run(
      alone(icarus('say.v', { parameters: { NAME: 'word' }, runArguments: ['+more'] }), [CLOCK]),
    );
    expect(printed.slice(0, 3)).toEqual([
      [10, 'one word'],
      [10, 'two'],
      [10, 'three'],
    ]);
    expect(printed.at(-1)[1]).toBe('no line end');
    expect(report.violations).toMatchObject([{ kind: 'expectation', timePs: 20 }]);
  });

  it('builds again when an included file changes, and reads a zipped one', async () => {
    const { folder, run } = workshop({
      'top.v.gz': gzipSync('`include "value.vh"\nmodule top(output [1:0] y); assign y = `VALUE; endmodule'),
      'far/value.vh': '`define VALUE 1',
    });
    const value = async () =>
      (await run(alone(icarus('top.v.gz', { includes: ['far'] }), [], { probes: ['y'] }))).waves.y[0][1];
    expect(await value()).toBe('01');
    writeFileSync(join(folder, 'far/value.vh'), '`define VALUE 2');
    expect(await value()).toBe('10');
    writeFileSync(join(folder, 'value.vh'), '`define VALUE 3');
    expect(await value()).toBe('11');
  });

  it.each([
    ['a syntax error', 'module a;\n\nwire w\nendmodule', {}, 'bad.v:4: iverilog: syntax error'],
    ['a missing module', 'module a;\nb u();\nendmodule', {}, 'bad.v:2: iverilog: Unknown module type: b'],
    ['two tops', 'module a; endmodule module b; endmodule', {}, 'run.yaml:5: the files have several top modules: a, b'],
    ['a wrong top', 'module a; endmodule', { top: 'b' }, expect.stringContaining('root module "b"')],
    [
      'a wrong parameter',
      'module a; endmodule',
      { parameters: { N: 1 } },
      'run.yaml:8: module "a" has no parameter "N"',
    ],
    [
      'an array of reals',
      '\nmodule a(input real v [2]); endmodule',
      {},
      'bad.v:2: port "v" of module "a" is not a bit, a vector of bits, or a real input or output',
    ],
  ])('refuses %s', (_, text, keys, message) => {
    expect(workshop({ 'bad.v': text }).refusal(alone(icarus('bad.v', keys)))).toEqual(message);
  });

  describe('on a design that never settles', () => {
    const { folder, run, write } = workshop({
      'ring.v': verilog('ring', 'input clk, output reg q = 0', 'always @(clk or q) if (clk) q <= !q;'),
      'stuck.v': verilog('stuck', 'input clk', 'always @(posedge clk) begin $display("here goes"); while (clk); end'),
    });

    it('names an oscillation', async () => {
      const { report } = await run(alone(icarus('ring.v'), [CLOCK]));
      expect(report.failure).toMatchObject({ timePs: 5000, message: expect.stringContaining('oscillates') });
    });

    it('stops a silent simulator, and quotes its last words', async () => {
      const { report } = await run(alone(icarus('stuck.v', { timeout: '2s' }), [CLOCK]));
      expect(report.failure.message).toMatch(/^vvp gave no answer for 2 s[^]*\n {2}here goes$/);
    });

    it('leaves no process behind when Tutti is killed', async () => {
      const isSimulator = (pid) => {
        try {
          return readlinkSync(`/proc/${pid}/cwd`) === folder && readFileSync(`/proc/${pid}/comm`, 'utf8') === 'vvp\n';
        } catch {
          return false;
        }
      };
      const waitFor = async (count) => {
        const running = () => readdirSync('/proc').filter(isSimulator).length;
        for (let tries = 0; tries < 400 && running() !== count; tries++) await sleep(50);
        return running();
      };
      const args = [COMMAND, 'run', write(alone(icarus('stuck.v'), [CLOCK])), '--out', join(folder, 'out')];
      const tutti = spawn(process.execPath, args, { stdio: 'ignore', env: process.env });
      try {
        expect(await waitFor(1)).toBe(1);
        await sleep(200);
      } finally {
        tutti.kill('SIGKILL');
      }
      await once(tutti, 'exit');
      expect(await waitFor(0)).toBe(0);
    }, 60_000);
  });
});
