import { join } from 'node:path';
import { scratch } from '../../harness/outside';
import { runFile } from '../../harness/runs';
import { loadAsPrimitives, loadFiles, run } from './harness';

const DESIGN = `\`timescale 1ps/1ps
primitive keep(q, c, d, n); output q; reg q; input c, d, n;
  table r 0 ? : ? : 0; r 1 ? : ? : 1; n ? ? : ? : -; ? * ? : ? : -; ? ? * : ? : x; endtable
endprimitive
module flop(C, D, E, Q); input C, D, E; output Q; reg n; and (d, late, E); keep (q, C, d, n); buf (Q, q);
  specify (C => Q) = 10; $setuphold(posedge C, D, 20, 8, n, , , , late); $setup(E, posedge C, 20, n); $width(posedge C, 30, 0, n); endspecify
endmodule
module sized(CK, IN, EN, OUT); input CK, IN, EN; output OUT; flop base(CK, IN, EN, OUT); endmodule
module dut(c, d, e, p, q); input c, d, e; output p, q; sized sync(c, d, e, p); flop other(c, d, e, q); endmodule`;
// Late data at 100, early data at 200, a late enable at 300, a short pulse at 400, and data on the edge at 500.
const STIMULUS = {
  c: '0:0 100:1 150:0 200:1 250:0 300:1 350:0 400:1 410:0 500:1 550:0',
  d: '0:0 90:1 205:0 500:1',
  e: '0:1 290:0 360:1',
};

process.env.TUTTI_WASM = 'off';

describe.each([loadFiles, loadAsPrimitives])('checks that are turned off, with %p', (load) => {
  function outcome(options, sdc = 'set_units -time ns') {
    const folder = scratch({ 'dut.v': DESIGN, 'dut.sdc': sdc });
    const model = load([join(folder, 'dut.v'), join(folder, 'dut.sdc')], { violatedGoesToX: true, ...options });
    const { violations, slacks, waves } = run(model, STIMULUS);
    const of = (list, name) => list.filter(({ instance }) => instance === name);
    const failed = (name) =>
      of(violations, name)
        .map(({ kind, tick }) => `${kind}@${tick}`)
        .join(' ');
    return {
      model,
      waves,
      sync: failed('sync.base'),
      other: failed('other'),
      slacks: of(slacks, 'sync.base')
        .map(({ kind }) => kind)
        .sort()
        .join(' '),
    };
  }
  const ALL = 'setup@100 hold@200 setup@300 width@400 hold@500';

  it.each([
    ['', ALL, 'hold setup width'],
    ['-to [get_cells sync]', 'width@400', 'width'],
    ['-to sync/IN', 'setup@300 width@400', 'setup width'],
    ['-setup -to sync/base', 'hold@200 width@400 hold@500', 'hold width'],
    ['-hold -to sync/base/D', 'setup@100 setup@300 width@400 setup@500', 'setup width'],
    ['-from d -to sync', ALL, 'hold setup width'],
    ['-rise_to sync', ALL, 'hold setup width'],
  ])('follow the false path %s', (path, sync, slacks) => {
    expect(outcome({}, path && `set_false_path ${path}`)).toMatchObject({ sync, slacks, other: ALL });
  });

  it('cause no x, and change nothing else', () => {
    const { waves, model, ...rest } = outcome({ unchecked: ['s?n*', 'nothing'] });
    expect(rest).toEqual({ sync: '', slacks: '', other: ALL });
    expect(waves.p).toBe(outcome({ violatedGoesToX: false }).waves.p);
    expect(waves.q).toBe(outcome({}).waves.q);
    expect(waves.p).not.toBe(waves.q);
    expect(model.warnings.map(({ message }) => message)).toEqual([
      '"nothing" matches no instance that has timing checks',
    ]);
  });
});

it('keeps checks off, and first values the same, in partitions and on two workers', async () => {
  const places = [...Array(24).keys()];
  const verilog = `${DESIGN.replace(/module dut.*/, '')}
    module dut(input c, d, output [23:0] p, q, r); reg [23:0] s; assign r = s; always @(posedge c) s <= {s, d};
      ${places.map((at) => `sized u${at}(c, d, 1'b1, p[${at}]); keep (q[${at}], c, p[${at}], 1'b0);`).join('\n')} endmodule`;
  const outcome = async (keys, workers = 1) => {
    const config = `until: 1ns
blocks: { dut: { adapter: gate, files: [dut.v], initial: random, unchecked: [u1*, u2*], ${keys} } }
stimulus: [{ net: c, clock: { period: 2ns, firstRise: 500ps } }, { net: d, values: [[0, 0], [490ps, 1]] }]
probes: [p, q, r]`;
    const { waves, report } = await runFile(join(scratch({ 'dut.v': verilog, 'run.yaml': config }), 'run.yaml'), {
      workers,
    });
    return { waves, failed: [...new Set(report.violations.map(({ instance }) => instance))].sort() };
  };
  const whole = await outcome('seed: 5');
  expect(whole.failed).toEqual([0, 3, 4, 5, 6, 7, 8, 9].map((at) => `dut.u${at}.base`));
  for (const bus of 'qr') {
    expect(new Set(places.map((at) => whole.waves[`${bus}[${at}]`][0][1]))).toEqual(new Set(['0', '1']));
  }
  expect(await outcome('seed: 5, partitions: 3', 2)).toEqual(whole);
  expect((await outcome('seed: 6')).waves).not.toEqual(whole.waves);
});
