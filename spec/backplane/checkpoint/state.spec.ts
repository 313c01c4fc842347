import fc from 'fast-check';
import { Origin } from '../../../backplane/checkpoint/origin';
import { restoreState, saveState } from '../../../backplane/checkpoint/state';
import { TapeReader, TapeWriter } from '../../../backplane/checkpoint/tape';
import { stateless } from '../../../backplane/contract';

const HOST = { watchedNodes: [], sharedPorts: [], warn() {} };
const newDesign = () => ({ points: [{ at: 1 }, { at: 2 }], table: Int32Array.of(1, 2, 3) });

class Part {
  count = 0;
}

class Toy {
  static caches = ['quick'];
  parts = [new Part()];
  words = new Int32Array(8);
  half = this.words.subarray(4);
  read = stateless(() => this.parts[0].count + this.half[0]);

  constructor(design) {
    this.point = design.points[0];
  }
}

function start(design = newDesign()) {
  const toy = new Toy(design);
  return { toy, design, origin: new Origin(toy, design, HOST, () => {}) };
}

describe('the copy of an engine', () => {
  it('has all that its fields lead to, linked as it was', () => {
    const { toy, design, origin } = start();
    const grown = new Float64Array(6).fill(-0);
    toy.parts[0].count = 5;
    toy.parts[3] = Object.assign(new Part(), { owner: toy });
    toy.words[4] = 2;
    toy.point = design.points[1];
    toy.later = { grown, tail: grown.subarray(2), byPart: new Map([[toy.parts[3], new Set([NaN, 'x', 1n])]]) };
    toy.slice = design.table.subarray(1);
    toy.quick = () => {};

    const fresh = start();
    expect(restoreState(saveState(toy, origin), fresh.origin)).toBe(true);
    const { parts, later, point, slice, quick } = fresh.toy;
    expect([fresh.toy.read(), 1 in parts, [...slice], quick]).toEqual([7, false, [2, 3], undefined]);
    expect(point).toBe(fresh.design.points[1]);
    expect(parts[3]).toBeInstanceOf(Part);
    expect(parts[3].owner).toBe(fresh.toy);
    expect([...later.byPart.get(parts[3])]).toEqual([NaN, 'x', 1n]);
    later.tail[0] = 9;
    expect([...later.grown]).toEqual([-0, -0, 9, -0, -0, -0]);
  });

  it('does not go into the engine of another design', () => {
    const { toy, origin } = start();
    toy.parts[0].count = 5;
    const other = start({ ...newDesign(), table: Int32Array.of(1, 2, 4) });
    expect([restoreState(saveState(toy, origin), other.origin), other.toy.read()]).toEqual([false, 0]);
  });

  class Secretive {
    #count = 0;
    next() {
      return this.#count++;
    }
  }

  it.each([
    ['a closure', () => () => 0, /holds a function/],
    ['a callback that is made later', () => stateless(() => 0), /holds a function/],
    ['a WeakMap', () => new WeakMap(), /WeakMap, whose insides are hidden/],
    ['an iterator', () => [].values(), /insides are hidden/],
    ['private fields', () => new Secretive(), /Secretive, whose insides are hidden/],
    ['a getter', () => Object.defineProperty({}, 'now', { get: () => 0 }), /now is no plain field/],
    ['a kind of Map', () => new (class Counted extends Map {})(), /insides are hidden/],
    ['a class that is new', () => new (class Late {})(), /has made a Late/],
  ])('is refused if it comes to hold %s', (_, make, why) => {
    const { toy, origin } = start();
    toy.parts[0].extra = make();
    expect(() => saveState(toy, origin)).toThrow(why);
  });
});

describe('a tape', () => {
  it('gives back every bit of its entries, across chunks', () => {
    const number = fc.oneof(fc.nat(3), fc.double());
    const entry = fc.tuple(fc.nat(2 ** 30), fc.nat(10_000), fc.nat(), number, number, fc.boolean());
    const property = fc.property(fc.array(entry), (drawn) => {
      const [chunks, wanted, got] = [[], [], []];
      const writer = new TapeWriter((chunk) => chunks.push(chunk));
      let tick = 2 ** 52;
      for (const [wait, delta, signal, value, slope, flushes] of drawn) {
        wanted.push([(tick += wait), delta, signal, value, slope]);
        writer.add(...wanted.at(-1));
        if (flushes) writer.flush();
      }
      writer.flush();
      for (const reader = new TapeReader(chunks); reader.tick < Infinity; reader.next())
        got.push([reader.tick, reader.delta, reader.signal, reader.value, reader.slope]);
      expect(got).toEqual(wanted);
    });
    fc.assert(property, { seed: 1 });
  });
});
