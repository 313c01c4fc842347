import fc from 'fast-check';
import { randomCut, randomDesign, randomSource, uncut } from '../../harness/random-design';
import { simulate, verilog } from '../../harness/runs';
import { forSeeds, shareOf } from '../../harness/seeds';
import { wrappedGate } from '../../harness/wrapped-gate';

const flipFlop = (q, d, delay = '', clock = 'clk') =>
  `reg ${q}_ = 0; always @(posedge ${clock}) ${q}_ <= ${delay} ${d}; assign ${q} = ${q}_;`;
const part = (inputs, outputs, body, more = {}) => ({ inputs, outputs, body, ...more });
const REGISTER = { register: { clock: 'clk' } };

/** The parts whose names start with "w" run on the adapter under test. */
const CIRCUITS = {
  'in a pipeline': {
    a: part('clk, i', 'p', flipFlop('p', 'i')),
    w: part('clk, p', 'q, r', `${flipFlop('q', 'p')} not #30 (r, p);`),
    b: part('clk, q, r', 's', flipFlop('s', 'q ^ r')),
  },
  'in a lookahead loop': {
    a: part('i, r', 'p', 'nand #70 (p, i, r);'),
    w: part('p', 'r', 'buf #(40, 50) (r, p);'),
  },
  'in a zero-delay loop': {
    a: part('clk, i, r', 'p, s', `xor (p, i, s); ${flipFlop('s', 'r', '#20')}`),
    w: part('p', 'q', 'not (q, p);'),
    b: part('q, i, s', 'r', 'assign r = q ^ (i & s);'),
  },
  'as half of a zero-delay latch': {
    a: part('clk, i, q', 'n, r', 'assign r = clk & ~i; assign n = ~(q | (clk & i));'),
    w: part('r, n', 'q', 'nor (q, r, n);'),
  },
  'twice on a loop with delays': {
    w1: part('i, r', 'p', 'nand #70 (p, i, r);'),
    w2: part('p', 'r', 'buf #40 (r, p);'),
  },
  'twice on a loop of flip-flops with no delay': {
    w1: part('clk, i, r', 'p', flipFlop('p', 'i ^ ~r')),
    w2: part('clk, p', 'r', flipFlop('r', 'p')),
  },
  'as flip-flops with no delay on a loop with gates': {
    a: part('clk, i, r', 'p, d', `${flipFlop('p', 'r')} xnor (d, i, p);`),
    w: part('clk, d', 'r', flipFlop('r', 'd')),
  },
  'as a barrier with its shadow': {
    a: part('i, q, r', 'd', 'xnor #120 (d, i, q, r);'),
    w: part('clk, d', 'q, r', `${flipFlop('q', 'd', '#50')} ${flipFlop('r', 'q_', '#30')}`, REGISTER),
  },
  'as a barrier with no delay that feeds flip-flops': {
    a: part('clk, i, q', 'd, p, t', `${flipFlop('p', 'q')} xnor (d, i, p); ${flipFlop('t', 'p', '', 'q')}`),
    w: part('clk, d', 'q', flipFlop('q', 'd'), REGISTER),
  },
};

const STIMULUS = [
  { net: 'clk', clock: { period: '1ns' } },
  { net: 'i', random: { every: '730ps', seed: 3 } },
];

function run(parts, adapterSource, workers) {
  const files = { 'wrapped.js': adapterSource };
  const blocks = { pads: { adapter: 'gate', files: ['pads.v'] } };
  files['pads.v'] = verilog('pads', 'input clk, i', '');
  for (const [name, { inputs, outputs, body, register }] of Object.entries(parts)) {
    files[`${name}.v`] = verilog(name, `input ${inputs}, output ${outputs}`, body);
    blocks[name] = { adapter: name.startsWith('w') ? './wrapped.js' : 'gate', files: [`${name}.v`], register };
  }
  return simulate({ until: '6ns', blocks, stimulus: STIMULUS }, files, { workers });
}

const uncutRuns = {};

describe.each([
  ['only input and advance', wrappedGate([]), [1]],
  ['only input and advance, a blindStep and leastDelays', wrappedGate(['leastDelays'], 10), [1, 2]],
  ['nextActivity but no settle', wrappedGate(['nextActivity', 'leastDelays']), [1]],
  ['settle but no nextActivity', wrappedGate(['settle', 'leastDelays'], 10), [1]],
])('an adapter with %s', (_, source, workerCounts) => {
  it.each(Object.entries(CIRCUITS))('gives the uncut waveforms %s', async (title, parts) => {
    const all = Object.values(parts);
    const whole = part('clk, i', all.map(({ outputs }) => outputs).join(', '), all.map(({ body }) => body).join('\n'));
    const expected = await (uncutRuns[title] ??= run({ all: whole }, '', 1));
    for (const workers of workerCounts) {
      const { waves, report } = await run(parts, source, workers);
      expect([report.failure, report.violations]).toEqual([undefined, []]);
      expect(waves).toEqual(expected.waves);
      expect(report.processes.some(({ name }) => name === 'shadow of w')).toBe(title.includes('barrier'));
    }
  });

  it('is caught out by its shadow when its data comes within the hold time', async () => {
    const { report } = await run(
      {
        a: part('q', 'd', 'not #10 (d, q);'),
        w: part(
          'clk, d',
          'q, r',
          `${flipFlop('q', 'd', '#10')} wire late; buf #100 (late, clk); ${flipFlop('r', 'd', '', 'late')}`,
          REGISTER,
        ),
      },
      source,
      1,
    );
    expect(report.violations[0]).toMatchObject({ kind: 'hold', timePs: 500 });
  });
});

describe('the guard round an honest adapter', () => {
  it('changes nothing in random netlists that are cut at random', async () => {
    const outcomes = await forSeeds(
      20,
      async (seed) => {
        const random = randomSource(seed);
        const design = randomDesign(random);
        const whole = await simulate(...uncut(design));
        fc.pre(whole.report.status === 'ok');
        const [config, files] = randomCut(random, design);
        for (const block of Object.values(config.blocks)) block.adapter = './wrapped.js';
        files['wrapped.js'] = wrappedGate(['settle', 'nextActivity', 'leastDelays']);
        const { waves, report } = await simulate(config, files, { workers: 1 });
        expect(report.failure).toBeUndefined();
        if (report.warnings.some(({ code }) => code === 'barrier-start-up')) return 'warned';
        if (report.violations.length > 0) return 'reported';
        expect(waves).toEqual(whole.waves);
        return 'compared';
      },
      4,
    );
    // False reports would excuse every comparison.
    expect(shareOf(outcomes, 'compared')).toBeGreaterThanOrEqual(0.9);
  });
});
