import { Governor } from '../../../adapters/gate/compiled';
import { GateEngine } from '../../../adapters/gate/run/engine';
import { EngineSimulation } from '../../../backplane/contract';
import { load, portOf, randomBelow } from './harness';

const PRIMITIVES = `
primitive wary(y, a, b, s); output y; input a, b, s;
  table 0 ? 0 : 0; 1 ? 0 : 1; ? 0 1 : 0; ? 1 1 : 1; endtable
endprimitive
primitive odd(y, a, b); output y; input a, b;
  table x 0 : 1; 0 x : 0; 1 1 : 0; 0 0 : 1; x x : 1; endtable
endprimitive
`;
const DATA = ['a', 'b', 'c', 'd'];
const PERIOD = 400;
const CYCLES = 80;

/** Counts the clock edges that ran on compiled code. `leaves` says when to return to events of its own accord. */
function eager(leaves = () => false, interpretedPasses = 0) {
  const strategy = {
    compiledEdges: 0,
    stretches: 0,
    wantsCompiled: () => true,
    wantsEvents: leaves,
    wantsWebAssembly: (passCount) => passCount >= interpretedPasses,
    review(_, edges) {
      strategy.compiledEdges += edges;
      strategy.stretches++;
    },
  };
  return strategy;
}

const never = () => ({ wantsCompiled: () => false });

function startWith(model, watchedNodes, strategy, record) {
  const host = { watchedNodes, sharedPorts: [], violation: () => {}, slack: () => {}, warn: () => {} };
  return new EngineSimulation(0, record, (output) => new GateEngine(model.design, host, output, strategy));
}

/** Gives each change as `tick.delta signal=value`, in an order that does not depend on the engine's. */
function trace(model, inputs, watchedNodes, strategy) {
  const changes = [];
  const record = (tick, delta, signal, value) => changes.push([tick, delta, signal, value]);
  const simulation = startWith(model, watchedNodes, strategy, record);
  for (const { tick, delta = 0, name, value, settles } of inputs) {
    simulation.advance({ tick, delta }, false);
    simulation.input(tick, delta, portOf(model, name), value, 0);
    if (settles) simulation.settle({ tick, delta });
  }
  simulation.advance({ tick: inputs.at(-1).tick + PERIOD, delta: 0 }, false);
  simulation.finish();
  changes.sort((one, other) => one[0] - other[0] || one[1] - other[1] || one[2] - other[2]);
  return changes.map(([tick, delta, signal, value]) => `${tick}.${delta} ${signal}=${value}`).join('\n');
}

/** A plain design makes no x of its own. */
function randomDesign(random, longestDelay, isPlain = false) {
  const pick = (items) => items[random(items.length)];
  const ticks = () => 1 + random(longestDelay);
  const delay = () => (longestDelay && random(4) ? `#(${ticks()}, ${ticks()})` : '');
  const registers = Array.from({ length: 16 }, (_, index) => `q${index}`);
  const nets = [...DATA, ...registers];
  const net = () => pick(random(2) ? nets : nets.slice(-8));
  const some = (count) => Array.from({ length: count }, net);
  const common = [
    (y) => `${pick(['and', 'nand', 'or', 'nor'])} ${delay()} (${y}, ${some(2 + random(4))});`,
    (y) => `${pick(['xor', 'xnor'])} ${delay()} (${y}, ${some(2 + random(3))});`,
    (y) => `${pick(['buf', 'not'])} ${delay()} (${y}, ${net()});`,
    (y) => `assign ${delay()} ${y} = ${net()} ? ${net()} : ${net()};`,
    (y) => `assign ${delay()} ${y} = ${net()} === ${pick([net(), isPlain ? "1'b0" : "1'bx", "1'b1"])};`,
    (y) => `wary ${delay()} (${y}, ${some(3)});`,
    (y) => `odd ${delay()} (${y}, ${some(2)});`,
  ];
  const rare = [
    (y) => `assign ${delay()} ${y} = ${net()};`,
    (y) => `xor (weak0, pull1) ${delay()} (${y}, ${some(2)});`,
    (y) => `bufif1 ${delay()} (${y}, ${some(2)}); pullup (${y});`,
    (y) => `and ${delay()} (${y}, ${net()}, ${pick(["1'b1", "1'bx", "1'bz"])});`,
    (y) => `nand (${y}, a, ${y}_); nand (${y}_, b, ${y});`,
  ];
  const lines = [];
  for (let index = 0; index < 50; index++) {
    lines.push(`wire n${index};`, pick(isPlain ? common.slice(0, 5) : random(12) ? common : rare)(`n${index}`));
    nets.push(`n${index}`);
  }
  const delays = ['', '', ...(longestDelay ? [`#${ticks()}`, `#${ticks()}`] : [])];
  const later = () => pick(delays);
  const clock = () =>
    pick(['posedge clk', 'posedge clk', 'posedge clk', 'negedge clk', 'posedge other', 'posedge gated', 'posedge q0']);
  const withReset = (q, after = later()) =>
    `always @(${clock()} or negedge rst) if (!rst) ${q} <= ${after} ${random(2)}; else ${q} <= ${after} ${net()};`;
  const stores = [
    (q) => `always @(${clock()}) ${q} <= ${later()} ${net()};`,
    (q) => `always @(${clock()}) ${q} <= ${later()} ${net()};`,
    (q) => `always @(${clock()}) if (${net()}) ${q} <= ${later()} ${net()};`,
    withReset,
    withReset,
  ];
  const latch = (q, data = pick(DATA)) => `always @(clk or ${data}) if (clk) ${q} <= ${later()} ${data};`;
  lines.push('always @(posedge clk) q0 <= ~q0;', latch('q1'), ...registers.slice(2).map((q) => pick(stores)(q)));
  // Each net reaches an output only through a flip-flop.
  const shown = Array.from({ length: 8 }, (_, index) => `y${index}`);
  lines.push(...shown.map((y) => `always @(posedge clk) ${y} <= ${later()} ${net()};`));
  return `${PRIMITIVES} module dut(input clk, other, rst, ${DATA}, output reg ${shown});
    reg ${registers}; and (gated, clk, q1); ${lines.join('\n')} endmodule`;
}

/** Data mostly moves well away from the clock, but sometimes just before it, with it, or twice in one instant. */
function randomInputs(random, levels) {
  const inputs = [];
  for (let cycle = 0; cycle < CYCLES; cycle++) {
    const start = cycle * PERIOD;
    inputs.push({ tick: start, name: 'clk', value: 0 });
    inputs.push({ tick: start + PERIOD / 2, name: 'clk', value: random(40) ? 1 : 2 });
    inputs.push({ tick: start + (random(4) ? PERIOD / 2 : random(PERIOD)), name: 'other', value: cycle % 2 });
    inputs.push({ tick: start + 1, name: 'rst', value: cycle % 23 === 0 ? 0 : 1 });
    for (const name of DATA) {
      const tick = start + (random(8) ? 2 : random(2) ? PERIOD / 2 - random(4) : random(PERIOD));
      for (let count = random(8) ? 1 : 3; count > 0; count--) {
        inputs.push({ tick, delta: random(2), name, value: levels[random(levels.length)], settles: random(2) });
      }
    }
  }
  return inputs.sort((one, other) => one.tick - other.tick || (one.delta ?? 0) - (other.delta ?? 0));
}

describe('compiled logic', () => {
  const KNOWN = [0, 1];
  const ANY = [...Array(8).fill(KNOWN).flat(), 2, 2, 3];

  it.each([
    ['without delays', 0, KNOWN, 0],
    ['without delays, with x and z', 0, ANY, 'x'],
    ['with delays that fit the clock', 5, KNOWN, 0],
    ['with delays, x and z', 12, ANY, 'x'],
    ['with delays that are often too long for the clock', 30, KNOWN, 1],
  ])('gives the changes that events give, on random netlists %s', (_, longestDelay, levels, initial) => {
    let compiledEdges = 0;
    const count = 15;
    for (let seed = 1; seed <= count; seed++) {
      const random = randomBelow(seed * 7919 + longestDelay);
      const model = load(randomDesign(random, longestDelay), { initial });
      const inputs = randomInputs(random, levels);
      const watched = Array.from({ length: random(3) }, () => random(model.nodes().length));
      const expected = trace(model, inputs, watched, never());
      for (const strategy of [eager(), eager(() => false, Infinity), eager(() => random(5) === 0, 40)]) {
        expect([seed, trace(model, inputs, watched, strategy)]).toEqual([seed, expected]);
        compiledEdges += strategy.compiledEdges;
      }
    }
    expect(compiledEdges).toBeGreaterThan((count * CYCLES) / 2);
  });

  it.each([0, 5])('goes from two values to four when the first x comes, with delays up to %i', (longestDelay) => {
    const HALF_WAY = (CYCLES / 2) * PERIOD;
    for (let seed = 1; seed <= 10; seed++) {
      const random = randomBelow(seed * 104_729 + longestDelay);
      const model = load(randomDesign(random, longestDelay, true), { initial: 0 });
      const inputs = [
        ...DATA.map((name) => ({ tick: 0, name, value: 0 })),
        ...randomInputs(random, KNOWN).filter(({ tick }) => tick < HALF_WAY),
        ...randomInputs(random, ANY).filter(({ tick }) => tick >= HALF_WAY),
      ];
      const strategy = eager(() => random(20) === 0, 10);
      expect([seed, trace(model, inputs, [], strategy)]).toEqual([seed, trace(model, inputs, [], never())]);
      expect(strategy.compiledEdges).toBeGreaterThan(CYCLES / 2);
    }
  });

  const clocked = (ticks) => ticks.map((tick, index) => ({ tick, name: 'clk', value: index % 2 }));

  it('gives way to events at a clock edge that comes before the gates have answered', () => {
    const model = load(`module m(input clk, output reg y); reg q = 0; not #30 (n, q); buf #30 (d, n);
      always @(posedge clk) q <= d; always @(posedge clk) y <= d; endmodule`);
    const strategy = eager();
    const changes = trace(model, clocked([0, 100, 130, 160, 190, 219, 300, 400]), [], strategy);
    expect(changes.split('\n')).toEqual(['100.1 1=1', '160.1 1=0', '400.1 1=1']);
    expect(strategy.stretches).toBe(1);
  });

  it('says that it is busy for as long as its gates may be', () => {
    const model = load(`module m(input clk, output reg y); reg q = 0; not #30 (n, q); buf #30 (d, n);
      always @(posedge clk) q <= #5 d; always @(posedge clk) y <= d; endmodule`);
    const simulation = startWith(model, [], eager(), () => {});
    for (const { tick, value } of clocked([0, 100])) simulation.input(tick, 0, 0, value, 0);
    const nextAfter = (tick) => (simulation.advance({ tick, delta: 0 }, false), simulation.nextActivity().tick);
    expect([nextAfter(101), nextAfter(166)]).toEqual([165, Infinity]);
  });

  it('names all the flip-flops of a loop that oscillates within a tick', () => {
    const model = load(`module m(input clk, output reg y); reg a = 0, b = 0, seen = 0; wire pulse = clk & (a == b);
      always @(posedge pulse) a <= ~a; always @(negedge pulse) b <= a; always @(negedge pulse) seen <= ~seen;
      always @(posedge clk) y <= seen; endmodule`);
    const messageWith = (strategy) => {
      try {
        trace(model, clocked([0, 10]), [], strategy);
      } catch (error) {
        return error.message;
      }
    };
    expect(messageWith(eager())).toMatch(/oscillates on/);
    expect(messageWith(eager())).toBe(messageWith(never()));
  });

  it('keeps what slow flip-flops have taken while others are clocked', () => {
    const model = load(`module m(input clk, d, output reg y, z); reg slow = 0;
      always @(posedge clk) slow <= #15 d; always @(negedge clk) {y, z} <= {slow, d}; endmodule`);
    const data = [5, 15, 45].map((tick, index) => ({ tick, name: 'd', value: 1 - (index % 2) }));
    const inputs = [...clocked([0, 10, 20, 30, 40, 50, 60]), ...data].sort((one, other) => one.tick - other.tick);
    const changes = trace(model, inputs, [], eager());
    expect(changes.split('\n')).toEqual(['20.1 2=0', '20.1 3=0', '40.1 2=1', '60.1 2=0', '60.1 3=1']);
  });

  it('stores a z as z', () => {
    const model = load(
      `module m(input clk, d, output reg y); reg q; always @(posedge clk) {y, q} <= {q, d}; endmodule`,
    );
    const inputs = [
      ...clocked([0, 10, 20, 30, 40, 50, 60, 70]),
      { tick: 5, name: 'd', value: 1 },
      { tick: 25, name: 'd', value: 3 },
    ];
    inputs.sort((one, other) => one.tick - other.tick);
    expect(trace(model, inputs, [], eager()).split('\n')).toEqual(['30.1 2=1', '50.1 2=3']);
  });
});

describe('the choice of compiled code', () => {
  const NODES = 10_000;

  it('is not made in a short run', () => {
    expect(new Governor(NODES).wantsCompiled(100_000, 50)).toBe(false);
  });

  it('is made in a long one only if events are dense', () => {
    expect(new Governor(NODES).wantsCompiled(1_000_000, 500)).toBe(true);
    expect(new Governor(NODES).wantsCompiled(1_000_000, 50_000)).toBe(false);
  });

  it('is taken back if it costs more than events did', () => {
    const governor = new Governor(NODES);
    governor.wantsCompiled(1_000_000, 500);
    expect([governor.wantsEvents(100_000, 100), governor.wantsEvents(300_000, 100)]).toEqual([false, true]);
  });

  it('waits longer after a stretch that ended at once than after one that paid', () => {
    const triesAgainAfter = (edges) => {
      const governor = new Governor(NODES);
      governor.wantsCompiled(1_000_000, 500);
      governor.review(300 * edges, edges);
      return governor.wantsCompiled(600_000, 300);
    };
    expect([triesAgainAfter(2), triesAgainAfter(2000)]).toEqual([false, true]);
  });
});
