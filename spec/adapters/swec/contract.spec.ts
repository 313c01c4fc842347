import fc from 'fast-check';
import { swecAdapter } from '../../../adapters/swec';
import { SimulationError } from '../../../backplane/contract';
import { Diagnostics } from '../../../base/diagnostic';
import { CELLS, faultsOf, LEVEL_1, LEVEL_3, type Line, load, ramp, run } from './bench';

const LOGIC = `${LEVEL_3}${CELLS}
x1 a b m nand
x2 m n inv
x3 m qb y nand
x4 b y qb nand
r1 n z 5k
c1 z 0 20f`;
const logic = () => load(LOGIC, { inputs: ['a', 'b'], outputs: ['y', 'z'] });
const inverter = (supplyVolts = 3.3) =>
  load(`${LEVEL_3}${CELLS}\nx1 a y inv\nc1 y 0 5f`, { inputs: ['a'], outputs: ['y'], supplyVolts });

describe('a simulation', () => {
  test('gives the same changes wherever it is stopped, and whatever is watched', () => {
    const model = logic();
    const edges = fc.array(fc.tuple(fc.integer({ min: 1, max: 1500 }), fc.nat(300), fc.boolean()), { maxLength: 5 });
    const linesOf = (list: [number, number, boolean][]) => {
      let [tick, volts] = [0, 0];
      return list.flatMap(([wait, ticks, isLate]): Line[] => {
        const start = tick + wait + (isLate ? 5e6 : 0);
        [tick, volts] = [start + ticks, 3.3 - volts];
        return ticks < 30 ? [[start, volts, 0]] : ramp(start, 3.3 - volts, volts, ticks);
      });
    };
    const stop = fc.tuple(fc.nat(4), fc.nat(6000)).map(([late, tick]) => late * 5e6 + tick);
    fc.assert(
      fc.property(
        edges,
        edges,
        fc.array(stop, { maxLength: 200, size: 'max' }),
        fc.boolean(),
        (a, b, stops, stopAtOutput) => {
          const inputs = { a: linesOf(a), b: linesOf(b) };
          const whole = run(model, 3e7, { inputs }).changes;
          const stopped = run(model, 3e7, { inputs, stops, stopAtOutput, watch: ['m', 'x1.m', 'a'] }).changes;
          expect(JSON.stringify(stopped.filter(([, , signal]) => signal < model.ports.length))).toBe(
            JSON.stringify(whole),
          );
          const isOrdered = ([tick, delta]: number[], index: number) =>
            Number.isInteger(tick) && delta === 0 && tick >= (stopped[index - 1]?.[0] ?? 0);
          expect(stopped.every(isOrdered)).toBe(true);
        },
      ),
      { seed: 2, numRuns: 30 },
    );
  });

  test('sends every output and watched node in the first instant, and then sleeps', () => {
    const { changes, simulation } = run(logic(), 1e9, { inputs: { b: [[0, 3.3, 0]] }, watch: ['m', 'vdd', 'x2.y'] });
    expect(changes.map(([tick, , signal, , slope]) => [tick, signal, slope])).toEqual(
      [2, 3, 4, 5, 6].map((signal) => [0, signal, 0]),
    );
    expect(changes.slice(2).map(([, , , volts]) => volts)).toEqual([expect.closeTo(3.3), 3.3, expect.closeTo(0)]);
    expect(simulation.nextActivity!().tick).toBe(Infinity);
  });

  test('answers a step in the next tick, and sleeps on the rail afterwards', () => {
    const { waves, simulation } = run(inverter(), 50_000, { inputs: { a: [[1000, 3.3, 0]] } });
    expect(waves.y.lines[1][0]).toBe(1001);
    expect(waves.y.lines.at(-1)!.slice(1)).toEqual([expect.closeTo(0, 5), 0]);
    expect(simulation.nextActivity!().tick).toBe(Infinity);
  });

  test.each([100, 10_000, 1e9])('crosses every level once on an input edge of %d ps', (ticks) => {
    const { y } = run(inverter(), 2 * ticks + 5000, { inputs: { a: ramp(10, 0, 3.3, ticks) } }).waves;
    for (let level = 0.05; level < 3.26; level += 0.01) expect(y.crossings(level)).toHaveLength(1);
  });

  test('has the same delay after 2^52 ticks', () => {
    const [early, late] = [1e5, 2 ** 52].map((start) => {
      const { y } = run(inverter(), start + 5000, { inputs: { a: ramp(start, 0, 3.3) } }).waves;
      return [60, 100, 150].map((after) => y.at(start + after));
    });
    expect(early[1]).toBeGreaterThan(0.5);
    expect(late).toEqual(early.map((volts) => expect.closeTo(volts, 6)));
  });

  test('takes an inout as an input only if it is driven at the start', () => {
    const model = load('r1 p vdd 1k\nr2 p q 1k\nr3 q 0 2k', { inouts: ['p'], outputs: ['q'], supplyVolts: 4 });
    const driven = run(model, 100, { inputs: { p: [[0, 1.5, 0]] } });
    expect([driven.waves.p.lines, driven.waves.q.at(99)]).toEqual([[], expect.closeTo(1)]);
    const free = run(model, 100, { inputs: { p: [[50, 1.5, 0]] } });
    expect([free.waves.p.at(99), free.waves.q.at(99)]).toEqual([expect.closeTo(3), expect.closeTo(2)]);
    expect(free.warnings).toEqual(['"p" was not driven at the start, so it is an output and its driver is ignored']);
  });

  test('fails by name when a ring has no capacitance to slow it', () => {
    const ring = ['a b', 'b c', 'c d', 'd e', 'e a'].map((pins, index) => `x${index} ${pins} inv`).join('\n');
    expect(() => run(load(`${LEVEL_1}${CELLS}\n${ring}`), 1e6)).toThrow(/node "[a-e]" changes too fast to follow/);
  });
});

describe('merged blocks', () => {
  const merged = (...supplies: number[]) =>
    swecAdapter.circuits.merge(
      supplies.map((volts, index) => ({
        block: `b${index}`,
        model: load(`${LEVEL_3}${CELLS}\nx1 a${index} y${index} inv\nc1 y${index} 0 5f`, {
          inputs: [`a${index}`],
          outputs: [`y${index}`],
          supplyVolts: volts,
        }),
        nets: [index, index + 1],
      })),
    );

  test('load each other as in one deck', () => {
    const whole = load(`${LEVEL_3}${CELLS}\nx1 a0 y0 inv\nc1 y0 0 5f\nx2 y0 y1 inv\nc2 y1 0 5f`, {
      inputs: ['a0'],
      outputs: ['y0', 'y1'],
    });
    const [one, other] = [whole, merged(3.3, 3.3)].map(
      (model) => run(model, 2000, { inputs: { a0: ramp(100, 0, 3.3) } }).waves,
    );
    expect(other.y0.crossings(1.65)).toEqual([expect.closeTo(one.y0.crossings(1.65)[0], 3)]);
    expect(other.y1.crossings(1.65)).toEqual([expect.closeTo(one.y1.crossings(1.65)[0], 3)]);
  });

  test('keep their own supplies, and list all ports and nodes in order', () => {
    const model = merged(3.3, 1.8);
    expect(model.ports.map(({ name }) => name)).toEqual(['a0', 'y0', 'a1', 'y1']);
    const { waves } = run(model, 5000, { inputs: { a0: ramp(100, 0, 3.3) }, watch: ['a1'] });
    expect([waves.y0.at(0), waves.a1.at(0), waves.y1.at(4999)]).toEqual(
      [3.3, 3.3, 1.8].map((volts) => expect.closeTo(volts)),
    );
  });

  test('are refused when the sources of two hold one net', () => {
    const parts = [1, 2].map((volts) => ({
      block: `b${volts}`,
      model: load(`v${volts} y 0 ${volts}`, { outputs: ['y'] }),
      nets: [0],
    }));
    expect(() => swecAdapter.circuits.merge(parts)).toThrow('"v2" closes a loop of voltage sources at node "b1.y"');
  });
});

describe('a deck', () => {
  test('is refused with every device and model that cannot be simulated, by name and line', () => {
    const deck = `t1 a 0 b 0 z0=50 td=1n
c1 a 0 -1p
.model big nmos level=2.5
.model odd nmos phi=0
.model fine nmos ld=0.3u
m1 a b 0 0 big
m2 a b 0 0 odd
m3 a b 0 0 fine l=0.5u w=1u`;
    expect(faultsOf(deck)).toEqual([
      '2: "t1" is a transmission line, which swec cannot model',
      '4: model "big" is of level 2.5, which swec cannot model',
      '5: in model "odd", phi must be above 0',
      '9: transistor "m3" has no channel left after lateral diffusion',
      '3: "c1" is a negative capacitor that outweighs the load of its node, which swec cannot model',
    ]);
  });

  test('is refused when its sources fight each other or an input', () => {
    expect(faultsOf('v1 a 0 1\nv2 a 0 2')).toEqual(['3: "v2" closes a loop of voltage sources at node "a"']);
    expect(faultsOf('v1 a 0 1', { inputs: ['a'] })).toEqual([
      '2: node "a" is an input, but "v1" also sets its voltage',
    ]);
  });

  test('is refused when ground is listed as an input', () => {
    expect(faultsOf('r1 a 0 1k', { inputs: ['0'] })).toEqual(['1: "0" is node 0, which cannot be driven']);
  });

  test('fails at the start when a driven inout fights one of its sources', () => {
    const start = () => run(load('v1 a 0 1', { inouts: ['a'] }), 10, { inputs: { a: [[0, 2, 0]] } });
    expect(start).toThrow(SimulationError);
    expect(start).toThrow('node "a" is an input, but "v1" also sets its voltage');
  });

  test('is warned of parameters that have no effect', () => {
    const diagnostics = new Diagnostics();
    load('.model n nmos version=3.1 theta=0.1 kf=1e-25 vmax=0\nm1 a b 0 0 n nf=2\nm2 a b 0 0 n nf=4', { diagnostics });
    expect(diagnostics.all.map(({ message }) => message)).toEqual([
      'model "n" states version, theta, which level 1 does not use',
      '"nf" has no effect on a transistor of levels 1 to 3 (the first of 2)',
    ]);
  });
});
