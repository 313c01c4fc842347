import fc from 'fast-check';
import { EventQueue, NO_EVENT } from '../../../adapters/switch/event-queue';
import { LinearSystem } from '../../../adapters/switch/linear-system';
import { NO_SHAPE } from '../../../adapters/switch/network';
import { Bench, inverter, loadSim } from './harness';

const holds = (numRuns, ...parts) => fc.assert(fc.property(...parts), { seed: 7, numRuns });
const INPUTS = ['a', 'b', 'c', 'd'];
const NODES = ['n0', 'n1', 'n2', 'n3', 'n4', 'n5'];
const vectorOf = (...letters) =>
  fc.record(Object.fromEntries(INPUTS.map((name) => [name, fc.constantFrom(...letters)])));

/** Any transistors at all between a few nodes: loops, fights and floating parts. */
function tangle(gates, ends) {
  const transistor = fc.tuple(
    fc.constantFrom('n', 'p'),
    fc.constantFrom(...gates),
    fc.constantFrom(...NODES),
    fc.constantFrom(...NODES, 'Vdd', 'GND', ...ends),
    fc.constantFrom('1 1', '1 5', '6 1'),
  );
  const loads = fc.array(fc.constantFrom(5, 30, 200), { minLength: 10, maxLength: 10 });
  return fc
    .tuple(fc.array(transistor, { minLength: 5, maxLength: 14 }), loads)
    .map(([transistors, sizes]) => [
      ...transistors.map((words) => words.join(' ')),
      ...[...NODES, ...INPUTS].map((node, n) => `C ${node} GND ${sizes[n]}`),
    ]);
}
const wildCircuit = tangle([...INPUTS, ...INPUTS, ...NODES], ['a']);
const wildSteps = fc.array(fc.tuple(vectorOf(0, 1, 0, 1, 0, 1, 'x', 'z'), fc.integer({ min: 1, max: 4000 })), {
  minLength: 8,
  maxLength: 20,
});
const play = (model, steps) => steps.reduce((bench, [inputs, ticks]) => bench.step(inputs, ticks), new Bench(model));

describe('the switch engine', () => {
  it('computes the functions of random static CMOS', () => {
    const { formula } = fc.letrec((tie) => ({
      formula: fc.oneof({ maxDepth: 3 }, fc.nat(), fc.tuple(fc.boolean(), tie('formula'), tie('formula'))),
    }));
    holds(
      60,
      fc.array(formula, { minLength: 3, maxLength: 12 }),
      fc.array(vectorOf(0, 1), { minLength: 8 }),
      (formulas, vectors) => {
        const nets = [...INPUTS, ...formulas.map((_, n) => `y${n}`)];
        let inner = 0;
        const network = (kind, tree, choices, top, bottom) => {
          if (!Array.isArray(tree)) return [`${kind} ${nets[tree % choices]} ${top} ${bottom} 1 1`];
          const middle = tree[0] === (kind === 'n') ? `t${inner++}` : undefined;
          return [
            ...network(kind, tree[1], choices, top, middle ?? bottom),
            ...network(kind, tree[2], choices, middle ?? top, bottom),
          ];
        };
        const lines = formulas.map((tree, n) => [
          ...network('n', tree, 4 + n, `y${n}`, 'GND'),
          ...network('p', tree, 4 + n, `y${n}`, 'Vdd'),
        ]);
        const bench = new Bench(loadSim([...lines, ...nets.map((net) => `C ${net} GND 10`)], INPUTS, nets.slice(4)));
        for (const vector of vectors) {
          const values = INPUTS.map((name) => vector[name]);
          const evaluate = (tree) =>
            !Array.isArray(tree)
              ? values[tree % values.length]
              : tree[0]
                ? evaluate(tree[1]) & evaluate(tree[2])
                : evaluate(tree[1]) | evaluate(tree[2]);
          for (const tree of formulas) values.push(1 - evaluate(tree));
          expect(bench.step(vector).read(...nets.slice(4))).toBe(values.slice(4).join(''));
        }
      },
    );
  });

  it('gives a known value under x inputs only if every way of filling them in gives it', () => {
    holds(250, tangle(['b', 'c', 'd'], ['a']), vectorOf(0, 1), vectorOf(0, 1, 'x'), (lines, first, second) => {
      const model = loadSim(lines, INPUTS, NODES);
      const settle = (inputs) =>
        new Bench(model)
          .step(first, 1e7)
          .step(inputs, 1e7)
          .read(...NODES);
      const pattern = new RegExp(settle(second).replaceAll('x', '.'));
      const fillings = INPUTS.reduce(
        (all, name) =>
          all.flatMap((inputs) => (second[name] === 'x' ? [0, 1].map((bit) => ({ ...inputs, [name]: bit })) : inputs)),
        [second],
      );
      for (const inputs of fillings) expect(settle(inputs)).toMatch(pattern);
    });
  });

  it('gives the same waves with solved cases as without', () => {
    holds(120, wildCircuit, wildSteps, (lines, steps) => {
      const twin = lines.map((line) => line.replace(/\bn(\d)/g, 'twin$1').replace(/\bb\b/g, 'c'));
      const model = loadSim([lines, twin], INPUTS, [...NODES, 'twin0', 'twin1']);
      const { components } = model.design;
      const design = { ...model.design, components: { ...components, shapes: components.shapes.map(() => NO_SHAPE) } };
      expect(play(model, steps).waves).toEqual(play({ ...model, design }, steps).waves);
    });
  });

  it('gives the same waves wherever it is stopped, and whatever an input does within an instant', () => {
    holds(60, wildCircuit, wildSteps, (lines, steps) => {
      const model = loadSim(lines, INPUTS, NODES);
      const bench = new Bench(model);
      for (const [inputs, ticks] of steps) {
        bench.give({ a: 'z', b: 0, c: 1, d: 'x' }).simulation.settle({ tick: bench.now, delta: 0 });
        bench.step(inputs, ticks >> 1).step({}, ticks - (ticks >> 1));
      }
      expect(bench.waves).toEqual(play(model, steps).waves);
    });
  });

  it('keeps the promise of its least delays', () => {
    holds(120, wildCircuit, wildSteps, fc.nat(3), fc.constantFrom(0, 1, 'x', 'z'), (lines, steps, port, value) => {
      const model = loadSim(lines, INPUTS, NODES);
      const bench = play(model, steps).step({}, 1e5);
      fc.pre(bench.simulation.nextActivity().tick === Infinity);
      const [start, least] = [bench.now, model.lookahead.leastDelays([port])];
      bench.step({ [INPUTS[port]]: value });
      NODES.forEach((node, n) => {
        const first = bench.waves[node].find(([tick]) => tick >= start)?.[0] ?? Infinity;
        expect(first - start).toBeGreaterThanOrEqual(Math.max(1, least[INPUTS.length + n]));
      });
    });
  });

  it('promises more along a longer path, and Infinity where there is none', () => {
    const model = loadSim(
      [inverter('a', 'm', 80), inverter('m', 'y'), inverter('b', 'other')],
      ['a', 'b'],
      ['m', 'y', 'other'],
    );
    expect(model.lookahead.leastDelays([0])).toEqual([Infinity, Infinity, 1, 101, Infinity]);
  });
});

describe('the sparse solver', () => {
  it("meets Kirchhoff's current law on any network", () => {
    const siemens = fc.integer({ min: 1, max: 1000 });
    holds(
      100,
      fc.array(fc.tuple(fc.nat(11), fc.nat(11), siemens, siemens), { minLength: 10, maxLength: 60 }),
      (all) => {
        const links = all.filter(([upper, lower]) => upper > lower);
        const system = new LinearSystem(12);
        system.reset(12);
        system.leaks.fill(2);
        for (const link of links) system.connect(...link);
        system.factor();
        const volts = Float64Array.from({ length: 12 }, (_, node) => node);
        system.solve(volts);
        const currents = volts.map((level) => 2 * level);
        for (const [upper, lower, fromUpper, fromLower] of links) {
          currents[upper] += fromUpper * (volts[upper] - volts[lower]);
          currents[lower] += fromLower * (volts[lower] - volts[upper]);
        }
        currents.forEach((current, node) => expect(current).toBeCloseTo(node, 8));
      },
    );
  });
});

describe('the event queue', () => {
  it('agrees with a plain table of times', () => {
    const delay = fc.oneof(
      fc.integer({ min: 1, max: 40 }),
      fc.integer({ min: 8150, max: 8230 }),
      fc.integer({ min: 1, max: 2 ** 40 }),
    );
    holds(100, fc.array(fc.tuple(fc.nat(3), fc.nat(15), delay), { minLength: 80, maxLength: 200 }), (actions) => {
      const queue = new EventQueue(16);
      const times = Array(16).fill(Infinity);
      let now = 0;
      for (const [action, slot, ticks] of actions) {
        if (action === 0) {
          queue.cancel(slot);
          times[slot] = Infinity;
        } else if (action === 1) {
          queue.moveTo((now = Math.min(now + ticks, ...times)));
          for (let due; (due = queue.takeDue()) !== NO_EVENT; times[due] = Infinity) expect(times[due]).toBe(now);
          expect(times).not.toContain(now);
        } else {
          expect(queue.isDueWithin(slot, ticks)).toBe(times[slot] <= now + ticks);
          queue.set(slot, ticks);
          times[slot] = now + ticks;
        }
        expect(queue.firstTime).toBe(Math.min(...times));
      }
    });
  });
});
