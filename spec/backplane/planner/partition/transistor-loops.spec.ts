import fc from 'fast-check';
import { randomSource } from '../../../harness/random-design';
import { FLIP_FLOPS, GATES, IMPOSTORS, LIBRARY, transistorsOf } from './flip-flop-cells';
import { outcomeOf, planOf, run, withKeys } from './support';

const RUNS = Number(process.env.TUTTI_PROPERTY_RUNS ?? 40);
const PERIOD_PS = 8000;
const CYCLES = 12;

const range = (count) => [...Array(count).keys()];
const flipFlop = (style, q, d, clock = 'clk') => `x${q} ${q} ${d} ${clock} ${clock}n rn sn ${style}`;

/** The inputs move well away from both edges of the clock. Until 21 ns, `rn` and `load` make every state known. */
function chip(adapter, cards, outputs = ['q0']) {
  const inputs = ['clk', 'rn', 'sn', 'load', 'a'];
  const values = (...pairs) => pairs.map(([ns, value]) => [`${ns}ns`, value]);
  const random = range(2 * CYCLES).map((half) => [4 * half + 1, (0x9e3779 >> half) & 1]);
  const config = {
    until: `${CYCLES * PERIOD_PS}ps`,
    blocks: { chip: { adapter, files: ['chip.cir'], inputs, outputs } },
    stimulus: [
      { net: 'clk', clock: { period: `${PERIOD_PS}ps` } },
      { net: 'rn', values: values([0, 0], [2, 1], [61.5, 0], [62.5, 1]) },
      { net: 'sn', values: values([0, 1], [73.5, 0], [74.5, 1]) },
      { net: 'load', values: values([0, 0], [21, 1]) },
      { net: 'a', values: values([0, 0], ...random) },
    ],
    probes: ['*', 'chip.*'],
  };
  const unused = inputs.map((input) => `xi${input} i${input} ${input} 0 inv`);
  return [
    config,
    { 'chip.cir': ['chip', ...LIBRARY, 'xclkn clkn clk 0 inv', ...unused, ...cards, '.end\n'].join('\n') },
  ];
}

/** A ring of cells, each of which takes the exclusive or of the one before and an input. */
function ring(style, length = 4, clockOf: (bit: number) => string = () => 'clk') {
  return range(length).flatMap((bit) => {
    const before = `q${(bit + length - 1) % length}`;
    return [
      `xb${bit} b${bit} ${before} a nand`,
      `xl${bit} l${bit} ${before} b${bit} nand`,
      `xr${bit} r${bit} a b${bit} nand`,
      `xe${bit} e${bit} l${bit} r${bit} nand`,
      `xd${bit} d${bit} e${bit} load nand`,
      flipFlop(style, `q${bit}`, `d${bit}`, clockOf(bit)),
    ];
  });
}

/** The clock `ck0` is two inverters late. */
function randomMachine({ pick, below }, clocks) {
  const states = range(6 + below(6)).map((bit) => `q${bit}`);
  const nets = [...states, 'a'];
  const cards = ['xck0 ck0 clkn 0 inv', 'xck0n ck0n ck0 0 inv'];
  states.forEach((q, bit) => {
    let data = states.at(bit - 1);
    for (const depth of range(below(4))) {
      cards.push(`xn${bit}_${depth} n${bit}_${depth} ${data} ${pick(nets)} ${pick(['nand', 'nand', 'inv'])}`);
      data = `n${bit}_${depth}`;
      if (depth === 0) nets.push(data);
    }
    cards.push(
      `xd${bit} d${bit} ${data} load nand`,
      flipFlop(pick(Object.keys(FLIP_FLOPS)), q, `d${bit}`, pick(clocks)),
    );
  });
  return cards;
}

const split = (design, partitions = 2, options = {}) => run(withKeys(design, 'chip', { partitions }), options);

async function expectSame(whole, partitions = 2) {
  const [found, expected] = [await split(whole, partitions), await run(whole)];
  expect(found.report.warnings).toEqual(expected.report.warnings);
  expect(outcomeOf(found)).toEqual(outcomeOf(expected));
  expect(expected.waves.q0.length).toBeGreaterThan(3);
  return found;
}

/** Returns whether there was a violation. */
function expectSameUntilViolation({ waves, report }, real) {
  const from = Math.min(...report.violations.map(({ timePs }) => timePs));
  const before = (all) =>
    Object.fromEntries(Object.entries(all).map(([net, wave]) => [net, wave.filter(([time]) => time < from)]));
  expect(before(waves)).toEqual(before(real.waves));
  return from < Infinity;
}

describe('a loop of transistors at switch level', () => {
  it.each(Object.keys(FLIP_FLOPS))('is cut at %s flip-flops, and keeps the waveform of every node', async (style) => {
    const { report } = await expectSame(chip('switch', ring(style)));
    expect(report.barriers).toEqual(['chip.registers1', 'chip.registers2']);
    expect(report.processes.map(({ name }) => name)).toContain('shadow of chip.registers1');
  });

  it.each(Object.keys(IMPOSTORS))('is not cut at a %s cell', async (style) => {
    const [config, files] = chip('switch', ring(style));
    const { report } = await split([{ ...config, until: '1ns' }, files]);
    expect(report.barriers).toEqual([]);
  });

  it('is cut in a flat netlist with its transistors in any order', async () => {
    const { below } = randomSource(1);
    const lines = ring('setreset').flatMap((card) => {
      const [name, ...nets] = card.split(' ');
      const cell = { ...FLIP_FLOPS, ...GATES }[nets.pop()];
      const netOf = (node) =>
        ({ 0: 'gnd', vdd: 'vdd' })[node] ?? nets[['q', 'd', 'ck', 'ckn', 'rn', 'sn'].indexOf(node)] ?? name + node;
      return transistorsOf(cell).map(({ type, gate, source, drain }) =>
        [type, ...[gate, source, drain].map(netOf), 2, type === 'n' ? 6 : 12].join(' '),
      );
    });
    const shuffled = range(lines.length).flatMap(() => lines.splice(below(lines.length), 1));
    const flat = withKeys(chip('switch', []), 'chip', { files: ['chip.sim'] });
    const { report } = await expectSame([flat[0], { 'chip.sim': ['| units: 17.5', ...shuffled, ''].join('\n') }]);
    expect(report.barriers).toHaveLength(2);
  });

  it('is cut under a clock tree with many leaves', async () => {
    const leaves = range(12).map((leaf) => `xck${leaf} ck${leaf} clkn 0 inv`);
    const { report } = await expectSame(chip('switch', [...leaves, ...ring('pass', 24, (bit) => `ck${bit >> 1}`)]));
    expect(report.barriers).not.toEqual([]);
  });

  it.each([
    ['a source in the deck', ['vck ck 0 pulse(0 3.3 4n 0.1n 0.1n 4n 8n)']],
    ['another flip-flop', ['xh h ck load nand', flipFlop('pass', 'ck', 'h')]],
  ])('stays whole if its clock comes from %s', async (_, cards) => {
    const whole = chip('switch', [...cards, ...ring('sixnand', 4, () => 'ck')]);
    const found = await split(whole);
    expect(found.report.barriers).toEqual([]);
    expect(outcomeOf(found)).toEqual(outcomeOf(await run(whole)));
  });

  it('keeps its data under a clock that stops for thousands of changes', async () => {
    // Only every second flip-flop sees the input that keeps moving.
    const cards = ring('pass', 8).map((card) => card.replace(/^(x[br][1357] .*)\ba /, '$1load '));
    const [config, files] = chip('switch', cards);
    const edges = [0, 4, 8, 12, 16, 28, 32, 5000].map((ns, edge) => [`${ns}ns`, edge % 2]);
    const stimulus = [
      { net: 'clk', values: edges },
      ...['rn', 'sn'].map((net) => ({ net, values: [[0, 1]] })),
      config.stimulus.find(({ net }) => net === 'load'),
      { net: 'a', clock: { period: '2ns', firstRise: '0.3ns' } },
    ];
    const whole = [{ ...config, until: '5002ns', stimulus, probes: ['chip.q*'] }, files];
    expect(outcomeOf(await split(whole, 5, { seed: 1 }))).toEqual(outcomeOf(await run(whole)));
  }, 60_000);

  it('is opened by auto, whatever the workers, only where the shadows add little and the run is long', () => {
    const planned = (gates, until, workers = 1) => {
      const cards = range(4).flatMap((bit) => [
        flipFlop('sixnand', `q${bit}`, `n${(bit + 1) % 4}_${gates}`),
        ...range(gates + 1).map((at) => `xn${bit}_${at} n${bit}_${at} ${at ? `n${bit}_${at - 1}` : `q${bit}`} sn nand`),
      ]);
      const [config, files] = withKeys(chip('switch', cards), 'chip', { partitions: 'auto' });
      return planOf([{ ...config, until, probes: [] }, files], workers).partitions[0];
    };
    const opened = planned(300, '10ms');
    expect(opened.parts.map(({ name }) => name)).toContain('chip.registers1');
    expect(opened.addedWork).toBeLessThan(0.05);
    expect(planned(300, '10ms', 2)).toEqual(opened);
    expect(planned(300, '1us').wholeBecause).toBe('the run is too short to repay the partitioning');
    expect(planned(4, '1000ms').wholeBecause).toBe('too many changes would cross the cut');
  });

  it('reports a hold race across the cut, at the edge from which the waveforms are not the real ones', async () => {
    // Every second flip-flop gets its clock so late that it takes what the one before has just put out.
    const cards = ring('pass', 4, (bit) => (bit % 2 ? 'late' : 'clk'));
    const messages: string[] = [];
    let clean = 0;
    for (const farads of ['20f', '60f', '80f', '100f', '120f', '140f', '400f']) {
      const whole = chip('switch', ['xs1 s1 clk 0 inv', `cs1 s1 0 ${farads}`, 'xs2 late s1 0 inv', ...cards]);
      const found = await split(whole, 4);
      if (!expectSameUntilViolation(found, await run(whole))) clean++;
      messages.push(...found.report.violations.map(({ kind, message }) => `${kind} ${message}`));
    }
    expect(clean).toBeGreaterThan(0);
    expect(messages).not.toEqual([]);
    for (const message of messages)
      expect(message).toMatch(/^hold late rose at .*; d\d \w+ \d+ ps later, too soon\. The real register's xq\d\.s/);
  });

  it('gives the waveforms of the whole, for random machines and partitions on one worker and on two', async () => {
    let opened = 0;
    const property = fc.asyncProperty(fc.nat(), fc.integer({ min: 2, max: 5 }), async (seed, partitions) => {
      const whole = chip('switch', randomMachine(randomSource(seed), seed % 3 ? ['clk'] : ['clk', 'ck0']));
      const found = await split(whole, partitions, { seed, workers: seed % 8 === 0 ? 2 : 1 });
      if (seed % 3) expect(outcomeOf(found)).toEqual(outcomeOf(await run(whole)));
      else expectSameUntilViolation(found, await run(whole));
      if (found.report.barriers.length > 0) opened++;
    });
    await fc.assert(property, { seed: 11, numRuns: RUNS / 2, endOnFailure: true });
    expect(opened).toBeGreaterThan(RUNS / 3);
  }, 600_000);
});

describe('a loop of transistors on swec', () => {
  const LOADED_PS = 20_000;
  const states = (cards) => {
    const [config, files] = chip('swec', cards);
    return [{ ...config, probes: ['chip.q*', 'chip.d*'] }, files];
  };

  /** Once the states are loaded, each edge is the whole block's. Returns the largest error in picoseconds. */
  function errorOf({ waves, report }, whole) {
    expect(report.violations).toEqual([]);
    const errors = Object.keys(whole.waves).flatMap((net) => {
      const [found, expected] = [waves, whole.waves].map((all) => all[net].filter(([time]) => time > LOADED_PS));
      expect(found.map(([, value]) => value)).toEqual(expected.map(([, value]) => value));
      return found.map(([time], edge) => Math.abs(time - expected[edge][0]));
    });
    expect(errors.length).toBeGreaterThan(10);
    return Math.max(...errors);
  }

  it.each([
    ['setreset', []],
    ['twophase', ['partition-power-up', 'approximate-cut']],
  ])(
    'is cut at %s flip-flops, and keeps its edges on one worker and on two',
    async (style, warnings) => {
      const whole = states(ring(style));
      const [one, two] = [await split(whole), await split(whole, 2, { workers: 2 })];
      expect(one.report.barriers).toHaveLength(2);
      expect(one.plan.warnings.map(({ code }) => code)).toEqual(warnings);
      // A flip-flop takes about 250 ps.
      expect(errorOf(one, await run(whole))).toBeLessThan(6);
      expect(two.waves).toEqual(one.waves);
    },
    60_000,
  );

  it('powers up as the whole does where the flip-flops lie on no loop', async () => {
    const [config, files] = states(range(8).map((bit) => flipFlop('pass', `q${bit}`, bit ? `q${bit - 1}` : 'a')));
    const whole = [{ ...config, until: '3ns', probes: ['chip.q*'] }, files];
    expect((await split(whole, 3)).waves).toEqual((await run(whole)).waves);
  });

  it('takes data that comes while a slow clock is still rising, as the whole does', async () => {
    const late = ['xs1 s1 clk 0 inv', 'cs1 s1 0 250f', 'xs2 late s1 0 inv'];
    const whole = states([...late, ...ring('pass', 4, (bit) => (bit % 2 ? 'late' : 'clk'))]);
    expect(errorOf(await split(whole, 4), await run(whole))).toBeLessThan(10);
  }, 60_000);
});
