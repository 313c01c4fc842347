import fc from 'fast-check';
import { Storing } from '../../../../backplane/contract';
import { Packing } from '../../../../backplane/planner/packing';
import { Partitioner } from '../../../../backplane/planner/partition/partitioner';
import { foreseeActivity } from '../../../../support/recognition/activity';
import { randomSource } from '../../../harness/random-design';

function graphOf(count, links, more = {}) {
  return {
    costs: new Float64Array(count).fill(1000),
    activity: new Float64Array(count).fill(1),
    crossingCost: 100,
    links: Int32Array.from(links.flat()),
    ties: new Int32Array(0),
    scopeOf: () => [],
    ...more,
  };
}

const range = (count) => [...Array(count).keys()];
const chain = (first, length) => range(length - 1).map((index) => [first + index, first + index + 1]);

describe('the partitioner', () => {
  it('keeps ties and unclocked loops whole, and the parts of logic in strict order', () => {
    const property = fc.property(fc.nat(), fc.integer({ min: 2, max: 9 }), (seed, count) => {
      const { below, chance } = randomSource(seed);
      const size = 60 + below(400);
      const storing = Int32Array.from(range(size), () =>
        chance(0.9) ? Storing.No : chance(0.7) ? 0 : Storing.Loosely,
      );
      const links = range(2 * size).map(() => {
        const to = 1 + below(size - 1);
        return [storing[to] === Storing.No ? Math.max(0, to - 1 - below(20)) : below(size), to];
      });
      const [tied, looped] = [below(size - 3), below(size - 1)];
      storing[looped] = storing[looped + 1] = Storing.No;
      links.push([looped, looped + 1], [looped + 1, looped]);
      const graph = graphOf(size, links, { storing, controls: [[]], ties: Int32Array.of(tied, tied + 2) });
      const { partOf, parts, stageCount, cutNets } = new Partitioner(graph).split(count);

      expect(parts.length).toBeGreaterThanOrEqual(count);
      expect(new Set(partOf).size).toBe(parts.length);
      expect([partOf[tied], partOf[looped]]).toEqual([partOf[tied + 2], partOf[looped + 1]]);
      expect(links.filter(([from, to]) => partOf[from] < stageCount && partOf[to] < partOf[from])).toEqual([]);
      expect(range(size).filter((element) => parts[partOf[element]].storing === 0 && storing[element] !== 0)).toEqual(
        [],
      );
      expect(cutNets).toBe(
        new Set(links.filter(([from, to]) => partOf[from] !== partOf[to]).map(([from]) => from)).size,
      );
    });
    fc.assert(property, { seed: 1, numRuns: 40 });
  });

  it('finds the waist between two meshes, however they are numbered', () => {
    const mesh = (half) =>
      range(400).flatMap((at) =>
        [20, 21].filter((step) => at + step < 400).map((step) => [2 * at + half, 2 * (at + step) + half]),
      );
    const { cutNets, channels, loads } = new Partitioner(graphOf(800, [...mesh(0), ...mesh(1), [798, 1]])).split(2);
    expect([cutNets, channels]).toEqual([1, 1]);
    expect(loads[0] / loads[1]).toBeCloseTo(1, 2);
  });

  it('balances by activity', () => {
    const activity = Float64Array.from(range(400), (element) => (element < 100 ? 3 : 1));
    const { partOf } = new Partitioner(graphOf(400, chain(0, 400), { activity })).split(2);
    expect(Math.abs(partOf.indexOf(1) - 100)).toBeLessThanOrEqual(6);
  });

  it('keeps instances whole where balance allows, and only there', () => {
    const cutAt = (boundary) => {
      const scopeOf = (element) => [element < boundary ? 'first' : 'second'];
      return new Partitioner(graphOf(400, chain(0, 400), { scopeOf })).split(2).partOf.indexOf(1);
    };
    expect(cutAt(185)).toBe(185);
    expect(Math.abs(cutAt(100) - 200)).toBeLessThanOrEqual(8);
  });

  it('opens only the loops that are too heavy for a part', () => {
    const storing = Int32Array.from(range(200), (element) => (element % 50 === 0 ? 0 : Storing.No));
    const rings = (length) => range(200).map((at) => [at, at - (at % length) + ((at + 1) % length)]);
    const namesOf = (length) =>
      new Partitioner(graphOf(200, rings(length), { storing, controls: [[]] })).split(2).parts.map(({ name }) => name);
    expect(namesOf(50)).toEqual(['part1', 'part2']);
    expect(namesOf(200)).toEqual(['part1', 'part2', 'registers1', 'registers2']);
  });

  it('foresees how often an inverter and a NAND change', () => {
    const [low, high, a, b, inverse, nand, stack] = range(7);
    const records = [
      [a, 1, inverse, low],
      [a, 0, inverse, high],
      [a, 1, nand, stack],
      [b, 1, stack, low],
      [a, 0, nand, high],
      [b, 0, nand, high],
    ];
    const switches = { records: Int32Array.from(records.flat()), highs: [high], lows: [low], inputs: [a, b] };
    const activity = foreseeActivity(switches, 7);
    expect(Math.abs(activity[inverse] - activity[high] - 1 / 2)).toBeLessThan(0.25);
    expect(Math.abs(activity[nand] - activity[high] - 3 / 8)).toBeLessThan(0.25);
  });
});

describe('placement', () => {
  it('evens out what the dearest-first rule leaves uneven', () => {
    expect(new Packing([3, 3, 2, 2, 2], 2).greatestLoad).toBe(6);
  });

  it('puts a light job beside the one that it talks to, but empties no worker', () => {
    const packing = new Packing([1000, 1000, 5], 2);
    packing.gather([[1, 2, 30]]);
    expect(packing.workerOf).toEqual([0, 1, 1]);
    const wide = new Packing([1000, 5], 2);
    wide.gather([[0, 1, 30]]);
    expect(wide.workerOf).toEqual([0, 1]);
  });
});
