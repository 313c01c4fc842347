import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describeWith, scratch } from '../../../harness/outside';
import { randomSource } from '../../../harness/random-design';
import { outcomeOf, planOf, run, withKeys } from './support';

const RUNS = Number(process.env.TUTTI_PROPERTY_RUNS ?? 40);
const INPUTS = ['a', 'b', 'c'];
const LIBRARY = `
.model nch nmos level=1 vto=0.6 kp=150u gamma=0.5 lambda=0.05 tox=7.6n cgso=0.25n cgdo=0.25n
.model pch pmos level=1 vto=-0.7 kp=55u gamma=0.4 lambda=0.05 tox=7.6n cgso=0.25n cgdo=0.25n
.global vdd
vdd vdd 0 3.3
.subckt inv y a b
m1 y a 0 0 nch w=1u l=0.35u
m2 y a vdd vdd pch w=2u l=0.35u
c1 y 0 8f
.ends
.subckt nand y a b
m1 y a s 0 nch w=1u l=0.35u
m2 s b 0 0 nch w=1u l=0.35u
m3 y a vdd vdd pch w=2u l=0.35u
m4 y b vdd vdd pch w=2u l=0.35u
c1 y 0 8f
.ends
.subckt nor y a b
m1 y a s vdd pch w=2u l=0.35u
m2 s b vdd vdd pch w=2u l=0.35u
m3 y a 0 0 nch w=1u l=0.35u
m4 y b 0 0 nch w=1u l=0.35u
c1 y 0 8f
.ends
.subckt latch y a b
x1 an a a inv
x2 s an b nand
x3 r a b nand
x4 y s yn nand
x5 yn r y nand
.ends
.subckt pass y a b
m1 s b a 0 nch w=1u l=0.35u
c1 s 0 3f
x1 y s s inv
.ends
.subckt passxor y a b
x1 an a a inv
x2 bn b b inv
m1 y an bn 0 nch w=1u l=0.35u
m2 y bn an 0 nch w=1u l=0.35u
m3 y 0 vdd vdd pch w=0.5u l=2u
.ends
`;

function block(adapter, cards, outputs, inputs = INPUTS) {
  const files = { 'chip.cir': ['chip', LIBRARY, ...cards, '.end\n'].join('\n') };
  const stimulus = inputs.length > 0 ? [{ nets: inputs, random: { every: '3ns', seed: 2 } }] : [];
  return [{ until: '36ns', blocks: { chip: { adapter, files: ['chip.cir'], inputs, outputs } }, stimulus }, files];
}

function randomCards({ pick }, kinds, nets) {
  return Array.from({ length: 24 }, (_, index) => {
    const card = `x${index} n${index} ${INPUTS[index] ?? pick(nets.slice(-6))} ${pick(nets)} ${pick(kinds)}`;
    nets.push(`n${index}`);
    return card;
  });
}

const probing = ([config, files], probes) => [{ ...config, probes }, files];

function crossingsOf(points) {
  return points.slice(1).flatMap(([time, volts], index) => {
    const [before, was] = points[index];
    return was > 1.65 === volts > 1.65 ? [] : before + ((time - before) * (1.65 - was)) / (volts - was);
  });
}

describe('a partitioned switch block', () => {
  it('gives the waveforms of the whole at every node, for random circuits and partitions', async () => {
    let split = 0;
    const property = fc.asyncProperty(fc.nat(), fc.integer({ min: 2, max: 6 }), async (seed, partitions) => {
      const kinds = ['inv', 'nand', 'nor', 'nand', 'nor', 'latch', 'pass', 'passxor'];
      const cards = randomCards(randomSource(seed), kinds, [...INPUTS, 'tick']);
      const source = 'vtick tick 0 pulse(0 3.3 1n 0.1n 0.1n 2n 5n)';
      const whole = probing(block('switch', [source, ...cards], ['n9', 'n23']), ['*', 'chip.*']);
      const found = await run(withKeys(whole, 'chip', { partitions }), { seed, workers: seed % 8 === 0 ? 2 : 1 });
      expect(outcomeOf(found)).toEqual(outcomeOf(await run(whole)));
      if (found.plan.processes.length === partitions) split++;
    });
    await fc.assert(property, { seed: 7, numRuns: RUNS / 2, endOnFailure: true });
    expect(split).toBeGreaterThan(RUNS / 4);
  }, 600_000);

  it('stays whole if it has initial voltages', async () => {
    const cards = ['x1 m a b latch', 'x2 y m m inv', '.ic v(m)=0'];
    const { plan } = await run(withKeys(block('switch', cards, ['y'], ['a', 'b']), 'chip', { partitions: 2 }));
    expect(plan.partitions[0].wholeBecause).toBe('its initial voltages must settle through all of it at once');
  });
});

/** Eight stages, each of which also drives two idle gates. A stage is much quicker without that load. */
const CHAIN = [
  'vin n0 0 pulse(0 3.3 1n 0.1n 0.1n 4n 9n)',
  ...[...Array(8).keys()].flatMap((stage) => [
    `x${stage} n${stage + 1} n${stage} ${['vdd nand', '0 nor'][stage % 2]}`,
    `xa${stage} la${stage} n${stage + 1} vdd nand`,
    `xb${stage} lb${stage} n${stage + 1} n${stage} nor`,
  ]),
];

describe('a partitioned swec block', () => {
  const chain = probing(block('swec', CHAIN, ['n8'], []), ['v(n8)', 'v(chip.n4)']);
  const delaysOf = (points) =>
    crossingsOf(points)
      .slice(0, 2)
      .map((time, edge) => time - [1050, 5150][edge]);
  const expectClose = (found, expected, share) => {
    expect(found).toHaveLength(2);
    found.forEach((delay, edge) => expect(Math.abs(delay / expected[edge] - 1)).toBeLessThan(share));
  };

  it('keeps the load on each cut net', async () => {
    const whole = await run(chain);
    const { waves, plan } = await run(withKeys(chain, 'chip', { partitions: 6 }));
    expect(plan.processes).toHaveLength(6);
    for (const probe of ['v(n8)', 'v(chip.n4)'])
      expectClose(delaysOf(waves[probe]), delaysOf(whole.waves[probe]), 0.01);
  });

  describe('whose cut net drives gates with a side input from the later part', () => {
    /** Two rows of inverters meet in NANDs. One row is low throughout, so the other's load does not switch. */
    function rows(length, keys = {}) {
      const row = (name) => [...Array(length).keys()].map((at) => `x${name}${at} ${name}${at + 1} ${name}${at} 0 inv`);
      const loads = [...Array(6).keys()].map((at) => `xy${at} y${at} p${length} q${length} nand`);
      const sources = ['vp p0 0 pulse(0 3.3 1n 0.1n 0.1n 4n 50n)', 'vq q0 0 pulse(0 3.3 7n 0.1n 0.1n 4n 50n)'];
      const design = block('swec', [...sources, ...row('p'), ...row('q'), ...loads], ['y0'], []);
      return withKeys(probing(design, [`v(chip.p${length})`, `v(chip.q${length})`]), 'chip', keys);
    }
    const edgesOf = ({ waves }) =>
      Object.keys(waves)
        .sort()
        .flatMap((probe) => crossingsOf(waves[probe]));

    it('keeps its edges, wherever the cut falls', async () => {
      const expected = edgesOf(await run(rows(4)));
      expect(expected).toHaveLength(4);
      for (let seed = 0; seed < 12; seed++) {
        const found = await run(rows(4, { partitions: 2 }), { seed });
        expect(found.plan.warnings).toEqual([]);
        edgesOf(found).forEach((time, edge) => expect(Math.abs(time - expected[edge])).toBeLessThan(2));
      }
    });

    it('warns where copying the side logic is too dear, unless a finer accuracy is asked for', () => {
      const warningsOf = (keys) => planOf(rows(600, { partitions: 2, ...keys })).warnings.map(({ code }) => code);
      expect(warningsOf({})).toEqual(['approximate-cut']);
      expect(warningsOf({ accuracy: 'fine' })).toEqual([]);
    });
  });

  it('has the same parts and voltages on one worker and on two', async () => {
    const split = withKeys(chain, 'chip', { partitions: 3, partitionTrial: '10ns' });
    const [one, two] = [await run(split), await run(split, { workers: 2 })];
    expect([one.plan.workers, two.plan.workers]).toEqual([1, 2]);
    expect(two.plan.partitions).toEqual(one.plan.partitions);
    expect(two.waves).toEqual(one.waves);
  });

  it('settles to the levels of the whole, for random circuits and partitions', async () => {
    const settled = ({ waves }) =>
      Object.keys(waves)
        .sort()
        .map((net) =>
          [...Array(12).keys()].map((cycle) => waves[net].findLast(([time]) => time < 3000 * cycle + 2990)[1]),
        );
    const property = fc.asyncProperty(fc.nat(), fc.integer({ min: 2, max: 6 }), async (seed, partitions) => {
      const cards = randomCards(randomSource(seed), ['inv', 'nand', 'nor'], [...INPUTS]);
      const whole = probing(block('swec', cards, ['n9', 'n23']), ['chip.n*']);
      const found = await run(withKeys(whole, 'chip', { partitions }), { seed });
      expect(found.plan.processes).toHaveLength(partitions);
      expect(found.report.warnings).toEqual([]);
      expect(settled(found)).toEqual(settled(await run(whole)));
    });
    await fc.assert(property, { seed: 8, numRuns: RUNS / 8, endOnFailure: true });
  }, 600_000);

  it('parts neither a loop nor two nodes with a capacitor between them', async () => {
    const cards = ['x1 p a q nand', 'x2 q b p nand', 'x3 y p p inv', 'x4 z c c inv', 'cc y z 0.01f'];
    const { plan } = await run(withKeys(block('swec', cards, ['y', 'z']), 'chip', { partitions: 4 }));
    expect(plan.warnings.map(({ message }) => message)).toEqual(['block "chip" has only 2 parts that can run apart']);
  });

  describeWith('ngspice')('against ngspice', () => {
    it('has its path delays', async () => {
      const control = ['.control', 'tran 2p 9n', 'wrdata out.txt v(n8)', 'quit', '.endc', '.end\n'];
      const cwd = scratch({ 'chip.cir': ['chip', LIBRARY, ...CHAIN, ...control].join('\n') });
      execFileSync('ngspice', ['-b', 'chip.cir'], { cwd, stdio: 'ignore' });
      const rows = readFileSync(join(cwd, 'out.txt'), 'utf8').trim().split('\n');
      const points = rows.map((row) => row.trim().split(/\s+/)).map(([time, volts]) => [time * 1e12, Number(volts)]);
      const { waves } = await run(withKeys(chain, 'chip', { partitions: 6 }));
      expectClose(delaysOf(waves['v(n8)']), delaysOf(points), 0.02);
    });
  });
});
