import fc from 'fast-check';
import { translate } from '../../../support/wasm';

class Doubler {
  constructor(readonly steps: Float32Array) {}
  apply(into: Float64Array) {
    into[0] = 2 * into[0] + this.steps[this.steps.length - 1];
  }
}

class Counter {
  count = 0;
  apply(into: Float64Array) {
    into[0] -= ++this.count;
  }
}

class Machine {
  total = 0;
  isOdd = false;
  readonly log: number[] = [];
  readonly reals = new Float64Array(4);
  readonly counts = new Int32Array(4);
  readonly limits = Object.freeze({ most: 7, isUsed: false });
  readonly outside = { note: (value: number) => void this.log.push(value) };
  readonly parts = [new Doubler(Float32Array.of(0.1)), new Counter(), new Doubler(Float32Array.of(1, 2, 0.3))];

  get half() {
    return this.total / 2;
  }

  run(value: number) {
    const { reals, counts } = this;
    let sum = 0;
    for (let turn = 0; ; turn++) {
      if (turn === 2) continue;
      if (turn > this.limits.most || (turn > 3 && value < 0)) break;
      sum += this.bounded(value * turn) + counts[turn & 3]++;
      reals[(counts[0] = turn >> 1)] += Math.max(Math.exp(-Math.abs(value)), Math.floor(value), 0.25);
    }
    // Never translated, so its allocation does no harm.
    if (this.limits.isUsed) this.log.concat([1]);
    reals[0] = value;
    this.parts[(Math.abs(value) | 0) & 1 ? 1 : value > 0 ? 2 : 0].apply(reals);
    this.isOdd = !this.isOdd;
    this.total += this.isOdd ? -sum : 1;
    this.outside.note(this.half);
    return sum + reals[0];
  }

  bounded(value: number) {
    if (!(value < 3)) return 3;
    return value;
  }
}

describe('translate', () => {
  test('gives the results of the method, and leaves its state where the objects find it', () => {
    const values = fc.array(fc.double({ min: -100, max: 100, noNaN: true }), { minLength: 1 });
    const property = fc.property(values, (inputs) => {
      const [plain, fast] = [new Machine(), new Machine()];
      const run = translate(fast, 'run', (object) => object === fast.outside)!;
      expect(inputs.map((value) => run(value))).toEqual(inputs.map((value) => plain.run(value)));
      const stateOf = ({ total, isOdd, log, reals, counts }: Machine) => [total, isOdd, log, [...reals], [...counts]];
      expect(stateOf(fast)).toEqual(stateOf(plain));
    });
    fc.assert(property, { seed: 1, numRuns: 30 });
  });

  test('sees what other code writes to the state that it shares', () => {
    const [plain, fast] = [new Machine(), new Machine()];
    const run = translate(fast, 'run', (object) => object === fast.outside)!;
    for (const machine of [plain, fast]) machine.total = machine.counts[2] = 40;
    expect([run(1.5), fast.total]).toEqual([plain.run(1.5), plain.total]);
  });

  test('declines code outside its subset, and changes nothing', () => {
    const outer = Math.random();
    const reals = new Float64Array(1);
    const owner = {
      reals,
      run(value: number) {
        return (this.reals[0] = value) + outer;
      },
    };
    expect(translate(owner, 'run', () => false)).toBeUndefined();
    expect(owner.reals).toBe(reals);
  });
});
