import { cell, CELLS } from '../../../harness/cmos';
import { describeWith } from '../../../harness/outside';
import { simulate, verilog } from '../../../harness/runs';
import { forSeeds } from '../../../harness/seeds';

const CLOCK = { net: 'clk', clock: { period: '10ns', firstRise: '5ns' } };
const found = ({ report }) => report.violations.map(({ kind, timePs }) => [kind, timePs]);

/** A net that starts at a level, and toggles at each of some picoseconds. */
const toggling = (net, times, first = 0) => ({
  net,
  values: [0, ...times].map((ps, place) => [`${ps}ps`, (first + place) % 2]),
});
const clockEdges = (cycles) => Array.from({ length: 2 * cycles }, (_, edge) => 5000 * (edge + 1));
const withPulses = (times, pulses) =>
  [...times, ...pulses.flatMap(([at, width]) => [at, at + width])].sort((one, other) => one - other);

const lateFlop = (clockDelay, outputDelay = 100) =>
  `wire late; reg s = 0; buf #${clockDelay} (late, clk); always @(posedge late) s <= d; buf #${outputDelay} (q, s);`;

function runGates(body, stimulus, { register = {}, ports = 'input clk, d, output q', adapter = 'gate' } = {}) {
  const reg = { adapter, files: ['reg.v'], register: { clock: 'clk', barrier: 'always', ...register } };
  return simulate({ until: '80ns', blocks: { reg }, stimulus }, { 'reg.v': verilog('reg0', ports, body) });
}

function runFlop(adapter, stimulus, register = {}, cells = CELLS) {
  const flop = cell(adapter, 'flop', ['clk', 'rn', 'd'], ['q'], {
    register: { clock: 'clk', asynchronous: ['rn'], barrier: 'always', ...register },
  });
  return simulate({ until: '45ns', blocks: { flop }, stimulus, probes: ['q'] }, { 'cells.sp': cells });
}

/** The register as an ordinary block is the reference. */
async function expectTruth(run, tolerancePs = 0) {
  const [barrier, plain] = [await run({}), await run({ barrier: 'never' })];
  const [got, want] = [barrier, plain].map(({ waves }) => waves.q.filter(([at]) => at > 4000));
  expect([barrier.plan.barriers.length, found(barrier)]).toEqual([1, []]);
  expect(got.map(([, level]) => level)).toEqual(want.map(([, level]) => level));
  got.forEach(([at], edge) => expect(Math.abs(at - want[edge][0])).toBeLessThanOrEqual(tolerancePs));
  return want.length;
}

describe('a negative setup limit', () => {
  it.each([
    ['auto', []],
    ['always', ['not-a-register']],
  ])('lets an edge take the data that follows it, with barrier: %s', async (barrier, warnings) => {
    const register = { barrier, setup: '-450ps', hold: '550ps' };
    const result = await runGates(lateFlop(500), [CLOCK, toggling('d', [15_200, 25_520])], { register });
    expect(result.waves.q.slice(-2)).toEqual([
      [15_600, '1'],
      [35_600, '0'],
    ]);
    expect([found(result), result.report.warnings.map(({ code }) => code)]).toEqual([[['hold', 25_000]], warnings]);
  });
});

describe('a race', () => {
  it('from x is reported although a hold limit is declared, which passes over it', async () => {
    const stimulus = [CLOCK, { net: 'd', values: [['5.1ns', 1]] }];
    expect(found(await runGates(lateFlop(300), stimulus, { register: { hold: '350ps' } }))).toEqual([['hold', 5000]]);
  });

  it('is reported at each edge, although the outputs stay as they are', async () => {
    const pulses = [15_100, 25_200, 35_050, 55_100].map((at) => [at, 3000]);
    const result = await runGates(lateFlop(300), [CLOCK, toggling('d', withPulses([], pulses))]);
    expect(found(result)).toEqual([15_000, 25_000, 35_000, 55_000].map((edge) => ['hold', edge]));
  });

  it('is reported at each edge of a register that is three stages deep', async () => {
    const chain =
      'wire late; buf #300 (late, clk); reg [2:0] s = 0; always @(posedge late) s <= #50 {s, d}; assign q = s[2];';
    const result = await runGates(chain, [CLOCK, toggling('d', [15_100, 25_150])]);
    expect(found(result)).toEqual([15_000, 25_000].map((edge) => ['hold', edge]));
  });

  it('with a clock that is 3 ns late is a hold violation', async () => {
    expect(found(await runGates(lateFlop(3000), [CLOCK, toggling('d', [17_500, 21_000, 27_500, 31_000])]))).toEqual([
      ['hold', 15_000],
      ['hold', 25_000],
    ]);
  });
});

describe('a clock glitch', () => {
  it('changes nothing, in random places and of random widths', async () => {
    const edges = await forSeeds(25, (seed) => {
      const pick = (count) => (seed = (Math.imul(seed, 1103515245) + 12345) >>> 1) % count;
      const cycles = [0, 1, 2, 3, 4, 5, 6];
      // Data keeps clear of every edge, so that there is nothing to report.
      const glitches = cycles.map((cycle) => [10_000 * cycle + [7500, 9000, 12_000][pick(3)], 20 + pick(500)]);
      const data = cycles.map((cycle) => 10_000 * cycle + [6000, 11_000, 14_000][pick(3)]);
      const stimulus = [toggling('clk', withPulses(clockEdges(8), glitches)), toggling('d', data)];
      const counter = 'wire late; buf #300 (late, clk); initial q = 0; always @(posedge late) q <= #100 q ^ d;';
      return expectTruth((register) => runGates(counter, stimulus, { register, ports: 'input clk, d, output reg q' }));
    });
    expect(Math.min(...edges)).toBeGreaterThan(0);
  });

  it('that comes while the register is answering changes nothing', () => {
    const stimulus = [toggling('clk', withPulses(clockEdges(8), [[15_320, 30]])), toggling('d', [8000, 28_000])];
    return expectTruth((register) => runGates(lateFlop(300), stimulus, { register }));
  });

  it.each([
    ['swec', 10],
    ['swec', 1000],
    ['switch', 10],
    ['switch', 1000],
  ])('changes nothing on %s if it lasts %i ps', (adapter, width) => {
    const clock = toggling('clk', withPulses(clockEdges(5), [[18_000, width]]));
    const stimulus = [clock, toggling('rn', [2000]), toggling('d', [3000, 16_500, 28_000])];
    return expectTruth((register) => runFlop(adapter, stimulus, register), 10);
  });
});

describe('a slow voltage clock', () => {
  const corners = [0, 1, 2, 3].flatMap((cycle) =>
    [4000, 6000, 9000, 11_000].map((ps, corner) => [`${10_000 * cycle + ps}ps`, corner % 3 ? '3.3V' : '0V']),
  );
  const stimulus = (dataPs) => [{ net: 'clk', pwl: corners }, toggling('rn', [2000]), toggling('d', [dataPs, 28_000])];

  it.each([14_250, 14_500])('takes data that comes at %i ps, when it has left its rail', async (dataPs) => {
    expect(await expectTruth((register) => runFlop('swec', stimulus(dataPs), register), 10)).toBe(2);
  });

  describeWith('ngspice')('on ngspice', () => {
    it('takes such data too', async () => {
      expect(await expectTruth((register) => runFlop('ngspice', stimulus(14_500), register), 10)).toBe(2);
    });
  });
});

describeWith('ngspice')('random parameters', () => {
  const stimulus = [CLOCK, toggling('rn', [2000]), toggling('d', [3000, 18_000])];
  const run = (options) =>
    runFlop('ngspice', stimulus, {}, CELLS.replace(/\.ends\n$/, `cload q gnd {aunif(900f, 850f)}\n.ends\n${options}`));

  it('are the same for barrier and shadow, and in each run unless the seed differs', async () => {
    const runs = [await run(''), await run(''), await run('.option seed=7\n'), await run('.option seed=random\n')];
    expect(runs.flatMap(found)).toEqual([]);
    expect(runs[1].waves).toEqual(runs[0].waves);
    expect(runs[2].waves).not.toEqual(runs[0].waves);
  });
});

describe('an asynchronous change', () => {
  const options = { ports: 'input clk, rst, d, output q', register: { asynchronous: ['rst'] } };
  const flop = 'reg s = 0; always @(posedge clk or posedge rst) if (rst) s <= 0; else s <= d;';

  it.each([
    ['at the edge', [15_000]],
    ['and set again after the edge', [12_000, 18_000]],
  ])('does not hide a slow answer to the clock, when a reset is released %s', async (_, times) => {
    const body = `${flop} buf #6000 (a, s); buf #6000 (q, a);`.replace('s <= 0;', 's <= #9000 0;');
    const result = await runGates(body, [CLOCK, toggling('rst', times, 1), toggling('d', [1000])], options);
    expect(found(result)).toEqual([['propagation', 15_000]]);
  });

  it('of one bit does not hide the slow answer of another', async () => {
    const body = `${flop} assign q[0] = s; reg t = 0; always @(posedge clk) t <= d; buf #4000 (a, t), (b, a), (q[1], b);`;
    const stimulus = [CLOCK, toggling('rst', [17_000, 18_000]), toggling('d', [12_000])];
    const result = await runGates(body, stimulus, { ...options, ports: 'input clk, rst, d, output [1:0] q' });
    expect(found(result)).toEqual([['propagation', 15_000]]);
  });

  it.each([15_050, 18_000])('at %i ps may be answered as slowly as it likes', (at) => {
    const body = `wire slow; buf #9990 (slow, rst); ${flop.replaceAll('rst', 'slow')} buf #100 (q, s);`;
    const stimulus = [CLOCK, toggling('rst', [at]), toggling('d', [1000, 12_000, 13_000])];
    return expectTruth((register) =>
      runGates(body, stimulus, { ...options, register: { ...options.register, ...register } }),
    );
  });

  it.each(['swec', 'switch'])('does not hide a slow answer on %s', async (adapter) => {
    // The second pin only loads its input.
    const cells = CELLS.replace('flop clk rn d', 'flop clk rn sn d').replace(
      /\.ends\n$/,
      'xn sn n vdd gnd inv\ncslow q gnd 4p\n.ends\n',
    );
    const flop = cell(adapter, 'flop', ['clk', 'rn', 'sn', 'd'], ['q'], {
      register: { clock: 'clk', asynchronous: ['rn', 'sn'], barrier: 'always' },
    });
    const clock = { net: 'clk', clock: { period: '3ns', firstRise: '18ns' } };
    const stimulus = [clock, toggling('rn', [2000]), toggling('sn', [20_000]), toggling('d', [1000])];
    const result = await simulate({ until: '30ns', blocks: { flop }, stimulus }, { 'cells.sp': cells });
    expect(found(result)).toEqual([['propagation', 18_000]]);
  });
});

describe('a reset that is not declared', () => {
  const ports = 'input clk, rst, d, output reg q = 0';
  const body = 'always @(posedge clk or posedge rst) if (rst) q <= #100 0; else q <= #100 d;';
  const stimulus = [CLOCK, toggling('rst', [28_000, 29_000]), toggling('d', [1000])];
  const expectMismatch = ({ report }, pin) =>
    expect(report.violations).toMatchObject([
      { kind: 'mismatch', data: { pin, timePs: 28_000 }, message: expect.stringContaining('"asynchronous"') },
    ]);

  it('is found in a netlist, and taken as asynchronous', async () => {
    const { report, waves } = await runGates(body, stimulus, { ports });
    expect([report.violations, report.warnings.map(({ code }) => code)]).toEqual([[], ['undeclared-asynchronous']]);
    expect(waves.q.map(([at]) => at)).toEqual([0, 5100, 28_100, 35_100]);
  });

  it.each([true, false])('behind a gate is named when it acts, with shadow: %s', async (shadow) => {
    const gated = `wire both; and #10 (both, rst, d); ${body.replaceAll('rst', 'both')}`;
    expectMismatch(await runGates(gated, stimulus, { ports, register: { shadow } }), 'rst');
  });

  it.each(['swec', 'switch'])('is named when it acts on %s', async (adapter) => {
    const pins = [CLOCK, toggling('rn', [2000, 28_000, 29_000]), toggling('d', [1000, 7000, 17_000])];
    expectMismatch(await runFlop(adapter, pins, { asynchronous: [] }), 'rn');
  });

  describeWith('iverilog')('in Icarus', () => {
    it('is named when it acts', async () => {
      expectMismatch(await runGates(body, stimulus, { ports, adapter: 'icarus' }), 'rst');
    });
  });
});
