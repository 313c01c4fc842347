import { Lean, Logic, SimulationError, Strength } from '../../../backplane/contract';
import { load, portOf, run, start, wavesOf } from './harness';

const INSTANT = (tick, delta = 0) => ({ tick, delta });

describe('gates', () => {
  it('swallow a pulse shorter than their delay, and pass one that is as long', () => {
    const model = load('module m(input a, output y); buf #(30, 20) (y, a); endmodule');
    expect(run(model, { a: '0:0 100:1 129:0 200:1 230:0' }).waves).toEqual({ y: '20:0 230:1 250:0' });
  });

  it('without delay do not glitch', () => {
    const model = load('module m(input a, output y); not (b, a); not (c, b); not (d, c); and (y, a, d); endmodule');
    expect(run(model, { a: '0:0 10:1 20:0' }).changes).toEqual([[0, 0, 'y', 0]]);
  });

  it('with a rise delay of 0 pass a clock before flip-flops update', () => {
    const model = load(`module m(input clk, d, output reg p = 0, q = 0); buf #(0, 7) (late, clk);
      always @(posedge clk) p <= d; always @(posedge late) q <= p; endmodule`);
    const { waves } = run(model, { clk: '0:0 100:1 200:0 300:1', d: '0:1' }, { watch: ['late'] });
    expect(waves).toEqual({ late: '7:0 100:1 207:0 300:1', p: '0:0 100:1', q: '0:0 300:1' });
  });

  it('keep exact time up to 2^53, with small and huge delays together', () => {
    const model = load(`module m(input a, output y, output reg q = 0);
      not #3 (b, a); not #5000000000 (y, b); always @(posedge y) q <= #70000 1; endmodule`);
    const late = 2 ** 53 - 6e9;
    expect(run(model, { a: `0:0 ${late}:1` }).waves).toEqual({
      y: `5000000003:0 ${late + 5000000003}:1`,
      q: `0:0 ${late + 5000070003}:1`,
    });
  });

  it('on one net with different delays stay apart', () => {
    const model = load('module m(input a, output x, y, z); not #5 (x, a); not #5 (y, a); not #6 (z, a); endmodule');
    expect(run(model, { a: '0:0 50:1' }).waves).toEqual({ x: '5:1 55:0', y: '5:1 55:0', z: '6:1 56:0' });
  });

  it('in a chain of 50,000 need no deep stack', () => {
    const model = load(
      'module m(input a, output y); wire [50000:0] n; assign n[0] = a, y = n[50000]; not g[49999:0] (n[50000:1], n[49999:0]); endmodule',
    );
    expect(run(model, { a: '0:0 5:1' }).waves).toEqual({ y: '0:0 5:1' });
  });
});

describe('the delay option', () => {
  it('goes once to each gate, assignment with logic and flip-flop that states none', () => {
    const model = load(
      `module timed(input a, output y); not (n, a); not (y, n); specify (a => y) = 3; endspecify endmodule
      module m(input a, output gate, stated, zero, sum, same, timed, output reg q);
        buf (gate, a); buf #4 (stated, a); buf #0 (zero, a); assign sum = ~(~a & ~a) | a, same = a;
        timed u(a, timed); always @(posedge a) q <= 1;
      endmodule`,
      { delay: 10, initial: '0' },
    );
    expect(run(model, { a: '0:0 100:1' }).waves).toEqual({
      gate: '10:0 110:1',
      stated: '4:0 104:1',
      zero: '0:0 100:1',
      sum: '10:0 110:1',
      same: '0:0 100:1',
      timed: '3:0 103:1',
      q: '0:0 110:1',
    });
  });
});

describe('flip-flops and latches', () => {
  const RESETTABLE = `module m(input clk, rst_n, d, output reg q);
    always @(posedge clk or negedge rst_n) if (!rst_n) q <= #10 0; else q <= #100 d; endmodule`;

  it('sample settled values, and update together one delta later', () => {
    const model = load(`module m(input clk, d, output reg p = 0, q = 0); not (n, clk); not (late, n);
      always @(posedge clk) p <= d; always @(posedge late) q <= p; endmodule`);
    expect(run(model, { clk: '0:0 10:1 20:0 30:1', d: '0:0 10:1' }).changes.slice(2)).toEqual([
      [10, 1, 'p', 1],
      [30, 1, 'q', 1],
    ]);
  });

  it('take a clock that starts high for no edge', () => {
    expect(run(load(RESETTABLE), { clk: '0:1', rst_n: '0:1', d: '0:1' }).waves).toEqual({});
  });

  it('obey a reset that is active from the start', () => {
    expect(run(load(RESETTABLE), { clk: '0:0', rst_n: '0:0', d: '0:1' }).changes).toEqual([[10, 1, 'q', 0]]);
  });

  it('pass data through a latch that is open from the start', () => {
    const model = load('module m(input g, d, output reg q); always @(g or d) if (g) q <= d; endmodule');
    expect(run(model, { g: '0:1 20:0', d: '0:1 10:0 20:1' }).waves).toEqual({ q: '0:1 10:0' });
  });

  it('land each delayed assignment, even after a later and quicker one', () => {
    const { waves } = run(load(RESETTABLE), { clk: '0:0 200:1', rst_n: '0:0 50:1 220:0', d: '0:1' });
    expect(waves).toEqual({ q: '10:0 300:1' });
  });

  it('let the last of two assignments for one tick win', () => {
    const { waves } = run(load(RESETTABLE), { clk: '0:0 200:1', rst_n: '0:0 50:1 290:0', d: '0:1' });
    expect(waves).toEqual({ q: '10:0' });
  });
});

describe('an instant that is settled more than once', () => {
  it('leaves no trace of the inputs that were replaced', () => {
    const model = load(`module m(input s, r, output q, kept, output reg t = 0);
      nor (q, r, qn); nor (qn, s, q); always @(posedge s) t <= ~t; trireg kept; bufif1 (kept, s, s | r); endmodule`);
    const { simulation, changes } = start(model);
    const [s, r] = [portOf(model, 's'), portOf(model, 'r')];
    simulation.input(0, 0, s, 0, 0);
    simulation.input(0, 0, r, 1, 0);
    simulation.input(5, 0, r, 0, 0);
    simulation.advance(INSTANT(10), false);
    for (const value of [1, 0]) {
      simulation.input(10, 0, s, value, 0);
      simulation.settle(INSTANT(10));
      expect(changes.findLast(([, , name]) => name === 'q')[3]).toBe(value);
    }
    simulation.advance(INSTANT(20), false);
    expect(wavesOf(changes)).toEqual({ q: '0:0', t: '0:0', kept: '0:0' });
  });

  it('forgives a loop that oscillated only on replaced inputs', () => {
    const model = load('module m(input en, output y); nand (y, en, y); endmodule');
    const { simulation, changes } = start(model);
    simulation.input(0, 0, 0, 0, 0);
    simulation.advance(INSTANT(10), false);
    simulation.input(10, 0, 0, 1, 0);
    simulation.settle(INSTANT(10));
    simulation.input(10, 0, 0, 0, 0);
    simulation.advance(INSTANT(20), false);
    expect(wavesOf(changes)).toEqual({ y: '0:1' });
  });
});

describe('a loop without delay', () => {
  it('of gates fails by the names of its nets', () => {
    const model = load('module m(input en, output y); nand (a, en, y); buf (b, a); buf (y, b); endmodule');
    const failing = () => run(model, { en: '0:0 40:1' });
    expect(failing).toThrow(SimulationError);
    expect(failing).toThrow('a loop of gates without delay oscillates on "a", "b", "y"; give one of its gates a delay');
  });

  it('through a latch fails by name too', () => {
    const model = load('module m(input g, output reg q = 0); wire n = ~q; always @(g or n) if (g) q <= n; endmodule');
    expect(() => run(model, { g: '0:0 40:1' })).toThrow('oscillates on "q": it has not settled after 10000 deltas');
  });
});

describe('nets', () => {
  it('of the kinds wand, wor, tri1 and supply0 resolve by their own rules', () => {
    const model = load(`module m(input a, b, output all, any, pulled, tied);
      wand all; wor any; tri1 pulled; supply0 tied;
      assign all = a, all = b, any = a, any = b, pulled = a, tied = a; endmodule`);
    expect(run(model, { a: '0:0 10:1 20:z 30:x', b: '0:1' }).waves).toEqual({
      all: '0:0 10:1 30:x',
      any: '0:1',
      pulled: '0:0 10:1 30:x',
      tied: '0:0',
    });
  });

  it('of the kind trireg keep their charge, and lose it to a doubtful driver of the other value', () => {
    const model = load('module m(input d, g, output y); trireg y; nmos (y, d, g); endmodule');
    expect(run(model, { d: '0:1 30:0', g: '0:1 10:0 20:x 25:0 40:x 50:1' }).waves).toEqual({ y: '0:1 40:x 50:0' });
  });

  it('with a supply name are tied if nothing drives them', () => {
    const model = load(`module inv(input A, VPWR, VGND, output Y); pmos (Y, VPWR, A); nmos (Y, VGND, A); endmodule
      module m(input a, output y); inv u(.A(a), .Y(y)); endmodule`);
    expect(run(model, { a: '0:0 5:1' }).waves).toEqual({ y: '0:1 5:0' });
    expect(model.warnings.filter(({ code }) => code === 'undriven-net')).toEqual([]);
  });

  it('are watched under any of their names', () => {
    const model = load(`module inv(input A, output Y); not #2 (Y, A); endmodule
      module m(input [1:0] a, output y); inv u(a[1], unused); endmodule`);
    const { waves } = run(model, { 'a[1]': '0:1' }, { watch: ['u.A', 'u.Y', 'unused'] });
    expect(waves).toEqual({ 'u.A': '0:1', 'u.Y': '2:0', unused: '2:0', y: '0:z' });
  });
});

describe('a port whose net has other drivers', () => {
  const PAD = `module m(input d, en, output pad, seen, only);
    bufif1 (pad, d, en); pullup (pad); buf (seen, pad); buf (only, d); endmodule`;

  it('reads back only if the block reads it', () => {
    const readsBack = load(PAD).ports.filter((port) => port.readsBack);
    expect(readsBack.map(({ name }) => name)).toEqual(['pad']);
  });

  it('sends its own drive with its strength, and reads the resolved net', () => {
    const { changes, waves } = run(load(PAD), { d: '0:1', en: '0:0 20:1', pad: '0:z 10:0' }, { shared: ['pad'] });
    expect(changes.filter(([, , name]) => name === 'pad')).toEqual([
      [0, 0, 'pad', Logic.One + Strength.Weak],
      [20, 0, 'pad', Logic.One],
    ]);
    expect(waves.seen).toBe('0:1 10:0 20:x');
  });

  it('keeps "1 or z" apart from x, in both directions', () => {
    const doubtful = Logic.X + Lean.OneOrZ;
    const sender = load('module m(input d, en, output pad); bufif1 (pad, d, en); endmodule');
    expect(run(sender, { d: '0:1' }, { shared: ['pad'] }).changes).toEqual([[0, 0, 'pad', doubtful]]);

    const model = load(PAD);
    const { simulation, changes } = start(model, { shared: ['pad'] });
    simulation.input(0, 0, portOf(model, 'en'), Logic.Zero, 0);
    simulation.input(0, 0, portOf(model, 'pad'), doubtful, 0);
    simulation.advance(INSTANT(1), false);
    expect(wavesOf(changes).seen).toBe('0:1');
  });

  it('sends plain logic when it is alone after all', () => {
    expect(run(load(PAD), { d: '0:0', en: '0:0' }).changes).toContainEqual([0, 0, 'pad', Logic.One]);
  });

  it('drives z from an inout that the block only reads', () => {
    const model = load('module m(inout io, output y); not (y, io); endmodule');
    expect(run(model, { io: '0:1' }, { shared: ['io'] }).waves).toEqual({ io: '0:z', y: '0:0' });
    expect(model.warnings).toEqual([]);
  });
});

describe('warnings', () => {
  it('name the nets that are read but never driven', () => {
    const { warnings } = load('module m(input a, output y); wire enable, spare; and (y, a, enable); endmodule');
    expect(warnings.map(({ message }) => message)).toEqual(['net "enable" is read but never driven']);
  });

  it.each([
    ['wire w; xor (y, a, w);', 'nothing drives "w"'],
    ['xor (y, a, b);', 'the input "b" is not 0 or 1'],
    ['buf (w, a); not (w, a); buf (y, w);', 'the drivers of "w" disagree'],
    ['bufif0 (w, a, a); buf (y, w);', 'all the drivers of "w" are off'],
    [
      'reg q; always @(posedge a) q <= ~q; buf (y, q);',
      'the flip-flop or latch "q" has no initial value, and nothing gave it one',
    ],
  ])('say where a lasting x comes from in: %s', (body, reason) => {
    const { warnings } = run(load(`module m(input a, b, output y); ${body} endmodule`), { a: '0:x 5:1' });
    expect(warnings.map(({ message }) => message)).toEqual([`output "y" stayed x to the end: ${reason}`]);
  });
});
