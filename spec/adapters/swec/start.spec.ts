import { CELLS, LEVEL_1, LEVEL_2, LEVEL_3, load, repeat, run } from './bench';

const ring = (stages: number) =>
  repeat(stages, (index) => `x${index} n${index} n${(index + 1) % stages} inv\nc${index} n${index} 0 10f`);
const startOf = (deck: string, ...watch: string[]) => {
  const { waves, simulation } = run(load(deck), 1, { watch });
  return { volts: watch.map((node) => waves[node].at(0)), simulation };
};

describe.each([
  ['1', LEVEL_1],
  ['2', LEVEL_2],
  ['3', LEVEL_3],
])('with level %s', (_, models) => {
  test.each([
    ['two inverters', 'x1 a b inv\nx2 b a inv'],
    ['two gates', 'x1 vdd a b nand\nx2 vdd b a nand'],
    [
      'sixty inverters',
      `${repeat(58, (index) => `x${index} n${index} n${index + 1} inv`)}\nxa n58 a inv\nxb a n0 inv\nv1 n0 b 0`,
    ],
    [
      'one channel-connected region',
      'm1 a b t 0 nch w=2u l=1u\nm2 b a t 0 nch w=2u l=1u\nm3 a b vdd vdd pch w=2u l=1u\nm4 b a vdd vdd pch w=2u l=1u\nm5 t vdd 0 0 nch w=4u l=1u',
    ],
  ])('a latch of %s starts on one side, and asleep', (_, latch) => {
    const { volts, simulation } = startOf(`${models}${CELLS}\n${latch}`, 'a', 'b');
    expect(volts.toSorted((one, other) => one - other)).toEqual([expect.closeTo(0, 3), expect.closeTo(3.3, 3)]);
    expect(simulation.nextActivity!().tick).toBe(Infinity);
  });

  test('a free ring starts, with one edge going round it however long it is', () => {
    const stageDelays = [7, 19, 31].map((stages) => {
      const edges = run(load(`${models}${CELLS}\n${ring(stages)}`), 1100 * stages, {
        watch: ['n0'],
      }).waves.n0.crossings(1.65);
      return (edges.at(-1)! - edges.at(-3)!) / (2 * stages);
    });
    expect(stageDelays[1] / stageDelays[0]).toBeCloseTo(1, 1);
    expect(stageDelays[2] / stageDelays[1]).toBeCloseTo(1, 1);
  });
});

test('a ring of three starts', () => {
  const { n0 } = run(load(`${LEVEL_3}${CELLS}\n${ring(3)}`), 10_000, { watch: ['n0'] }).waves;
  expect(n0.crossings(1.65).at(-1)).toBeGreaterThan(9000);
});

test('a ring too long to be analysed starts with a warning', () => {
  const { waves, warnings } = run(load(`${LEVEL_1}${CELLS}\n${ring(301)}`), 100_000, { watch: ['n0'] });
  expect(waves.n0.crossings(1.65).length).toBeGreaterThan(3);
  expect(warnings).toEqual([expect.stringMatching(/^no steady state was found for the loop through node "n\d+"/)]);
});

test.each(['.ic', '.nodeset'])('%s chooses the side of a latch', (card) => {
  for (const volts of [0, 3.3]) {
    const deck = `${LEVEL_1}${CELLS}\nx1 a b inv\nx2 b a inv\n${card} v(a)=${volts}`;
    expect(startOf(deck, 'b').volts[0]).toBeCloseTo(3.3 - volts, 3);
  }
});

test('.ic holds a node for the operating point, and .nodeset does not', () => {
  const divider = 'v1 in 0 2\nr1 in out 1k\nr2 out 0 1k\nc1 out 0 1n';
  expect(startOf(`${divider}\n.ic v(out)=0.5`, 'out').volts[0]).toBeCloseTo(0.5, 9);
  expect(startOf(`${divider}\n.nodeset v(out)=0.5`, 'out').volts[0]).toBeCloseTo(1, 9);
});

test('a large stable loop starts at its point of balance', () => {
  // Many parallel devices make the loop too large for one region, and the capacitor makes it stable.
  const stage = (from: string, to: string) =>
    `${repeat(15, (index) => `x${from}${index} ${from} ${to} inv`)}\nr${to}1 ${to} vdd 400\nr${to}2 ${to} 0 400`;
  const deck = `${LEVEL_1}${CELLS}\n${stage('a', 'b')}\n${stage('b', 'c')}\n${stage('c', 'a')}\nc1 a 0 100p`;
  const { volts, simulation } = startOf(deck, 'a', 'b', 'c');
  expect(volts[0]).toBeGreaterThan(1);
  expect(volts).toEqual(volts.map(() => expect.closeTo(volts[0], 5)));
  expect(simulation.nextActivity!().tick).toBe(Infinity);
});

test.each([
  ['a resistor', 'rs top vdd 5'],
  ['a switch', 'ms vdd 0 top top pch w=200u l=0.8u'],
])('a thousand gates in a row, supplied through %s, find their operating point', (_, supply) => {
  const chain = repeat(1000, (index) => `x${index} n${index} n${index} n${index + 1} nand`);
  const deck = `${LEVEL_1}${CELLS}\nv1 top 0 3\n${supply}\nv2 n0 0 0\n${chain}`.replaceAll('vdd', 'rail');
  const { volts } = startOf(deck, 'n999', 'n1000');
  expect(volts).toEqual([expect.closeTo(3, 3), expect.closeTo(0, 3)]);
});

test('a milliohm in the supply of many gates is a short, and one that senses a current is not', () => {
  const gates = (count: number) =>
    repeat(count, (index) => `m${index} n${index} 0 rail rail pch\nr${index} n${index} 0 100`);
  const railOf = (count: number) => startOf(`${LEVEL_1}\nv1 top 0 3\nrs top rail 1m\n${gates(count)}`, 'rail').volts[0];
  expect(railOf(200)).toBe(3);
  expect(railOf(100)).toBeLessThan(3 - 1e-5);
});
