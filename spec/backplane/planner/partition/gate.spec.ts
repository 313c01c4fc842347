import fc from 'fast-check';
import { randomDesign, randomSource, uncut } from '../../../harness/random-design';
import { verilog } from '../../../harness/runs';
import { outcomeOf, run, withKeys } from './support';

const RUNS = Number(process.env.TUTTI_PROPERTY_RUNS ?? 40);

async function expectSameWhenSplit(whole, block, partitions, options = {}) {
  const expected = await run(whole);
  const found = await run(withKeys(whole, block, { partitions }), options);
  expect(outcomeOf(found)).toEqual(outcomeOf(expected));
  return found;
}

const CELLS = `
primitive keep(q, d, c, n); output reg q; input d, c, n;
table 0 r ? : ? : 0; 1 r ? : ? : 1; ? n ? : ? : -; * b ? : ? : -; ? ? * : ? : x; endtable
endprimitive
module DFF(output Q, input D, C); reg n; wire s, dd, dc; keep (s, dd, dc, n); buf (Q, s);
  specify (posedge C => (Q +: D)) = (90, 70); $setuphold(posedge C, D, 300, 120, n, , , dc, dd); endspecify endmodule
module XOR(output Y, input A, B); xor (Y, A, B); specify (A => Y) = (110, 80); if (A) (B => Y) = 60; ifnone (B => Y) = 95; endspecify endmodule
module NAND(output Y, input A, B); nand (Y, A, B); specify (A, B *> Y) = (40, 55); endspecify endmodule
`;

/** Library cells with timing, wire delays, and the odd things that a boundary can get wrong. */
function cellDesign({ below, pick, chance }) {
  const states = ['q0', 'q1', 'q2', 'q3'];
  const nets = ['a', 'b', ...states];
  const lines = ['supply1 high; wire nrst = !rst;'];
  const delays = [];
  for (let index = 0; index < 16; index++) {
    const [net, one, other] = [`n${index}`, pick(nets), pick([...nets, "1'b1"])];
    const oddities = [
      `wire ${net}w; buf (weak0, weak1) (${net}w, ${one}); nmos (${net}, ${net}w, high); bufif1 (${net}, ${other}, a);`,
      `trireg ${net}t; bufif1 #7 (${net}t, ${one}, ${other}); buf (${net}, ${net}t);`,
      `wand ${net}w; assign ${net}w = ${one}; assign ${net}w = ${other}; not #3 (${net}, ${net}w);`,
      `reg ${net}r; always @(negedge rst or posedge clk) if (nrst) ${net}r <= 1; else ${net}r <= ${one}; assign ${net} = ${net}r;`,
    ];
    const isOdd = chance(0.3);
    lines.push(
      `wire ${net};`,
      isOdd ? pick(oddities) : `${pick(['XOR', 'NAND'])} u${index}(${net}, ${one}, ${other});`,
    );
    if (!isOdd && one.length === 1) delays.push(`(INTERCONNECT ${one} u${index}/A (${below(90)}))`);
    nets.push(net);
  }
  states.forEach((state, index) => lines.push(`DFF f${index}(${state}, ${pick(nets)}, clk);`));
  lines.push(
    `XOR last(y, ${nets.at(-1)}, q0); assign through = a; assign tied = 0; bufif1 (pad, n9, b); buf (z, pad);`,
  );
  delays.push('(INTERCONNECT last/Y y (33))');
  const files = {
    'top.v':
      verilog('top', 'input a, b, clk, rst, output y, z, through, tied, open, q0, inout pad', lines.join('\n')) + CELLS,
    'top.sdf': `(DELAYFILE (DIVIDER /) (TIMESCALE 1ps) (CELL (CELLTYPE "top") (INSTANCE) (DELAY (ABSOLUTE ${delays.join(' ')}))))`,
    'rival.v': verilog('rival', 'input a, b, output pad, q0', 'bufif0 (pad, a, b); pullup (q0);'),
  };
  const top = { adapter: 'gate', files: ['top.v', 'top.sdf'], top: 'top', initial: 0, violatedGoesToX: chance(0.3) };
  const stimulus = [
    { net: 'clk', clock: { period: '1ns', firstRise: '500ps' } },
    {
      net: 'rst',
      values: [
        [0, 0],
        ['1200ps', 1],
        ['9ns', 0],
        ['9100ps', 1],
      ],
    },
    { nets: ['a', 'b'], random: { every: '730ps', seed: below(100) } },
  ];
  const blocks = { top, rival: { adapter: 'gate', files: ['rival.v'] } };
  return [{ until: '20ns', blocks, stimulus, probes: ['*', 'top.*'] }, files];
}

/** A shift register with feedback and some logic before each flip-flop, so that all of it is one loop. */
function ring(delay) {
  const bits = [...Array(12).keys()];
  const stage = (bit) =>
    `wire x${bit}, d${bit}; xor (x${bit}, q[${(bit + 11) % 12}], a); xnor (d${bit}, x${bit}, q[${(bit + 5) % 12}]);
     always @(posedge clk) q[${bit}] <= ${delay} d${bit};`;
  const config = {
    until: '40ns',
    blocks: { dut: { adapter: 'gate', files: ['ring.v'], initial: 0 } },
    stimulus: [
      { net: 'clk', clock: { period: '1ns', firstRise: '500ps' } },
      { nets: ['a'], random: { every: '500ps', seed: 3 } },
    ],
  };
  return [config, { 'ring.v': verilog('ring', 'input clk, a, output reg [11:0] q', bits.map(stage).join('\n')) }];
}

describe('a partitioned gate block', () => {
  it.each([
    [1, RUNS],
    [2, Math.ceil(RUNS / 8)],
  ])(
    'gives the waveforms of the whole for random designs and partitions, on %i workers',
    async (workers, numRuns) => {
      let barriers = 0;
      const property = fc.asyncProperty(fc.nat(), fc.integer({ min: 2, max: 7 }), async (seed, partitions) => {
        const random = randomSource(seed);
        const [config, files] = uncut(randomDesign(random, { slowClocks: random.chance(0.3) }));
        const probes = random.chance(0.5) ? ['*', 'whole.*'] : ['*'];
        const { plan } = await expectSameWhenSplit([{ ...config, probes }, files], 'whole', partitions, {
          workers,
          seed,
        });
        expect(plan.partitions[0].parts.length).toBeGreaterThan(1);
        barriers += plan.barriers.length;
      });
      await fc.assert(property, { seed: 5, numRuns, endOnFailure: true });
      if (workers === 1) expect(barriers).toBeGreaterThan(0);
    },
    600_000,
  );

  it('gives the violations and inner nodes of the whole for cells with timing, strengths and shared ports', async () => {
    let violations = 0;
    const property = fc.asyncProperty(fc.nat(), fc.integer({ min: 2, max: 9 }), async (seed, partitions) => {
      const workers = seed % 8 === 0 ? 2 : 1;
      const { report } = await expectSameWhenSplit(cellDesign(randomSource(seed)), 'top', partitions, {
        workers,
        seed,
      });
      expect(report.processes.length).toBeGreaterThan(2);
      violations += report.violations.length;
    });
    await fc.assert(property, { seed: 6, numRuns: Math.ceil(RUNS / 2), endOnFailure: true });
    expect(violations).toBeGreaterThan(0);
  }, 600_000);

  it.each(['', '#1700'])(
    'breaks its loops with barriers that report nothing, with flip-flop delay "%s"',
    async (delay) => {
      const { plan, report } = await expectSameWhenSplit(ring(delay), 'dut', 3, { workers: 2 });
      expect(plan.loops.map(({ brokenBy }) => brokenBy)).toEqual(['barrier']);
      expect(plan.processes.map(({ role }) => role)).not.toContain('shadow');
      expect(report.status).toBe('ok');
    },
  );

  it('checks the limits of a block that is declared a register at its own pins', async () => {
    const register = { clock: 'clk', trigger: 'rising', setup: '100ps' };
    const { report } = await expectSameWhenSplit(withKeys(ring(''), 'dut', { register }), 'dut', 3);
    expect(report.violations.length).toBeGreaterThan(0);
    expect(report.processes.length).toBeGreaterThan(3);
  });

  it('stays whole if it is a barrier, and says so', async () => {
    const register = { clock: 'clk', trigger: 'rising', barrier: 'always' };
    const { plan } = await expectSameWhenSplit(withKeys(ring(''), 'dut', { register }), 'dut', 3);
    expect(plan.barriers).toEqual(['dut']);
    expect(plan.warnings.map(({ message }) => message)).toEqual(['block "dut" stays whole, since it is a barrier']);
  });

  it('leaves a register a barrier when the cut takes it off its loop', async () => {
    const files = {
      'logic.v': verilog('logic_', 'input a, q, output d, y', 'buf (d, a); not (y, q);'),
      'flop.v': verilog('flop', 'input clk, d, output reg q', 'wire c; buf #300 (c, clk); always @(posedge c) q <= d;'),
    };
    const blocks = {
      logic: { adapter: 'gate', files: ['logic.v'] },
      flop: { adapter: 'gate', files: ['flop.v'], initial: 0, register: { clock: 'clk', trigger: 'rising' } },
    };
    const stimulus = [
      { net: 'clk', clock: { period: '2ns', firstRise: '1ns' } },
      {
        net: 'a',
        values: [
          [0, 0],
          ['3100ps', 1],
        ],
      },
    ];
    const { report } = await expectSameWhenSplit([{ until: '8ns', blocks, stimulus }, files], 'logic', 2);
    expect(report.violations.map(({ kind }) => kind)).toEqual(['hold']);
  });

  it('warns of a lasting x only at its own outputs', async () => {
    const files = { 'x.v': verilog('x', 'input a, output y', "wire m; xor (m, a, 1'bx); not (y, m);") };
    const blocks = { dut: { adapter: 'gate', files: ['x.v'], partitions: 2 } };
    const { report } = await run([{ until: '1ns', blocks, stimulus: [{ net: 'a', values: [[0, 0]] }] }, files]);
    expect(report.warnings.map(({ message }) => message)).toEqual([
      'output "y" stayed x to the end: "m" brings it from another partition',
    ]);
  });
});
