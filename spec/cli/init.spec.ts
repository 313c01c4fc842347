import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { ROOT, scratch } from '../harness/outside';
import { command, runFile } from '../harness/runs';

const example = (path) => readFileSync(join(ROOT, 'examples', path), 'utf8');

async function start(files) {
  const folder = scratch(files);
  const { status, stderr } = command(['init', ...Object.keys(files)], folder);
  expect({ status, stderr }).toMatchObject({ status: 0 });
  const path = join(folder, 'run.yaml');
  const { waves, report } = await runFile(path, { workers: 1 });
  expect(report.failure).toBeFalsy();
  const text = readFileSync(path, 'utf8');
  return { folder, text, config: parse(text), valuesOf: (net) => new Set(waves[net].map(([, value]) => value)) };
}

describe('tutti init', () => {
  it('finds the clock and the reset by what the flip-flops use, whatever their names', async () => {
    const { config, valuesOf, text, folder } = await start({
      'mes études/top.v': `module flop(input c, r, d, output reg q);
          always @(posedge c or posedge r) if (r) q <= 0; else q <= d;
        endmodule
        module top(input beat, go, \\a:#b , input [1:0] d, output q); flop f(beat, !go, ^d, q); endmodule`,
    });
    expect(config.blocks.dut).toEqual({ adapter: 'gate', files: ['mes études/top.v'], top: 'top' });
    expect(config.stimulus).toMatchObject([
      { net: 'beat', clock: {} },
      {
        net: 'go',
        values: [
          [0, 0],
          ['40ns', 1],
        ],
      },
      { nets: ['a:#b', 'd'] },
    ]);
    expect([...valuesOf('q')]).toEqual(expect.arrayContaining(['0', '1']));
    const schema = /^# yaml-language-server: \$schema=(.*)/.exec(text)[1];
    expect(JSON.parse(readFileSync(new URL(schema, `file://${folder}/`), 'utf8')).properties.until).toBeDefined();
  });

  it('takes clocks and their periods from an SDC file', async () => {
    const { config } = await start({
      'top.v':
        'module top(input a, b, d, output reg q, r); always @(posedge a) q <= d; always @* if (b) r = q; endmodule',
      'top.sdc': 'create_clock -period 1.1 a\ncreate_clock -period 3.3 [get_ports b]',
    });
    expect(config).toMatchObject({
      until: '165ns',
      stimulus: [{ net: 'a', clock: { period: '1.1ns' } }, { net: 'b', clock: { period: '3.3ns' } }, { nets: ['d'] }],
    });
  });

  it('follows a clock through the buffers of a Liberty library', async () => {
    const netlist = example('hold-hunt/filter-fixed.v').replace(/\bclk\b/g, 'beat');
    const { config } = await start({ 'top.v': netlist, 'tiny.lib': example('hold-hunt/tiny.lib') });
    expect(config.stimulus[0]).toMatchObject({ net: 'beat', clock: {} });
  });

  it('finds the reset of a Liberty flip-flop, and its active level', async () => {
    const { config } = await start({
      'top.v': 'module top(input a, b, d, output q); FF f(.C(a), .R(b), .D(d), .Q(q)); endmodule',
      'ff.lib': `library(l) { cell(FF) { ff(S, SN) { clocked_on: "C"; next_state: "D"; clear: "!R"; }
        pin(C, R, D) { direction: input; } pin(Q) { direction: output; function: "S"; } } }`,
    });
    expect(config.stimulus).toMatchObject([
      { net: 'a', clock: {} },
      {
        net: 'b',
        values: [
          [0, 0],
          ['40ns', 1],
        ],
      },
      {},
    ]);
  });

  it('gives flip-flops with no reset a first value', async () => {
    const { valuesOf } = await start({ 'toggle.bench': 'INPUT(a)\nOUTPUT(q)\nq = DFF(n)\nn = XOR(a, q)\n' });
    expect(valuesOf('q')).toEqual(new Set(['0', '1']));
  });

  it.each([
    ['counter/increment.sim', ['q0', 'q1', 'q2'], ['sum0', 'sum1', 'sum2']],
    ['counter/register.sp', ['clk', 'd0', 'd1', 'd2'], ['q0', 'q1', 'q2']],
    ['thermostat/room.sp', ['heat'], ['warm']],
  ])('finds the directions of the pins of %s', async (path, inputs, outputs) => {
    const { config } = await start({ [path]: example(path) });
    expect(config.blocks.dut).toMatchObject({ inputs, outputs: expect.arrayContaining(outputs) });
  });

  const CHAIN = `p phi Vdd carry 2 4\nn phi carry m 2 4\nn sel m kill 2 4\np kill Vdd y 2 4\nn kill GND y 2 4\nC y GND 5\n`;
  it('takes the end of a precharged chain for an input, since nothing else can pull it low', async () => {
    const { config } = await start({ 'chain.sim': CHAIN });
    expect(config.blocks.dut.inputs.sort()).toEqual(['kill', 'phi', 'sel']);
  });

  it('takes its inputs and its stimulus from an IRSIM script', async () => {
    const { config, valuesOf } = await start({
      'chain.sim': CHAIN,
      'go.cmd': 'h Vdd\nl phi sel m\nh kill\ns\nl kill\ns\n',
    });
    expect(config).toMatchObject({
      blocks: { dut: { inputs: ['phi', 'sel', 'm', 'kill'] } },
      stimulus: [{ cmd: 'go.cmd' }],
    });
    expect([...valuesOf('y')]).toEqual(expect.arrayContaining(['0', '1']));
  });

  it('runs a cell whose sizes are in micrometres', async () => {
    const { config, valuesOf } = await start({
      'inv.spice':
        '.subckt inv A Y VGND VPWR\nX0 Y A VGND VGND nfet w=0.65 l=0.15\nX1 Y A VPWR VPWR pfet w=1 l=0.15\n.ends\n',
    });
    expect(config.blocks.dut.files).toEqual(['inv.spice', 'run-scale.sp']);
    expect([...valuesOf('Y')]).toEqual(expect.arrayContaining(['0', '1']));
  });

  it("takes a whole deck's end time and supply", async () => {
    const { config } = await start({ 'rc.cir': '* RC\nv1 a 0 1.8\nr1 a b 1k\nc1 b 0 1p\n.tran 1p 7n\n' });
    expect(config).toMatchObject({ until: '7ns', supply: '1.8V', probes: ['v(a)', 'v(b)'] });
  });

  it('replaces a file only when asked to', () => {
    const folder = scratch({
      'a.blif': '.model a\n.inputs x\n.outputs y\n.names x y\n0 1\n.end\n',
      'run.yaml': 'mine',
    });
    const written = () => readFileSync(join(folder, 'run.yaml'), 'utf8');
    expect([command(['init', 'a.blif'], folder).status, written()]).toEqual([2, 'mine']);
    expect([command(['init', 'a.blif', '--force'], folder).status, written()]).toEqual([
      0,
      expect.stringMatching(/top: a/),
    ]);
  });
});

it('shows an example in the help of every command', () => {
  const names = command(['--help'])
    .stdout.split('Commands:')[1]
    .match(/(?<=^ {2})(?!help)[a-z-]+/gm);
  expect(names).toContain('init');
  for (const name of names)
    expect(command([name, '--help']).stdout).toMatch(new RegExp(`Examples?:\\n .*tutti ${name}`));
});
