import { modelOf } from '../../../adapters/gate/model';
import { Diagnostics } from '../../../base/diagnostic';
import { GateCircuit, GateKind, TOP_SCOPE } from '../../../netlist/gates';
import { describeWith } from '../../harness/outside';
import { load, randomBelow, run, runIcarus } from './harness';

const FLOP = `primitive flop(output reg q, input d, clk, notifier);
  table 0 r ? : ? : 0; 1 r ? : ? : 1; ? n ? : ? : -; * ? ? : ? : -; ? ? * : ? : x; endtable
endprimitive`;

describe('sequential primitives', () => {
  // Written with edges alone, as some foundries do.
  const LATCH = `primitive latch(output reg q, input d, g);
    table * 0 : ? : -; ? (?0) : ? : -; (?0) 1 : ? : 0; (?1) 1 : ? : 1; 0 (?1) : ? : 0; 1 (?1) : ? : 1; endtable
  endprimitive module m(input d, g, output q); latch (q, d, g); endmodule`;
  const REGISTER = `${FLOP} module m(input d, clk, output q); flop (q, d, clk, 1'b0); endmodule`;

  it('take data that changes with the clock edge, one delta later', () => {
    expect(run(load(REGISTER), { d: '0:0 10:1 30:0', clk: '0:0 10:1 20:0 30:1' }).changes).toEqual([
      [10, 1, 'q', 1],
      [30, 1, 'q', 0],
    ]);
  });

  it('keep the old data when a latch closes as it changes', () => {
    expect(run(load(LATCH), { d: '0:0 20:1', g: '0:0 10:1 20:0' }).waves).toEqual({ q: '10:0' });
  });

  it('start with an open latch passing data, but take a high clock for no edge', () => {
    expect(run(load(LATCH), { d: '0:1', g: '0:1' }).waves).toEqual({ q: '0:1' });
    expect(run(load(REGISTER, { initial: '0' }), { d: '0:1', clk: '0:1' }).waves).toEqual({ q: '0:0' });
  });

  it('go to x on a change that has no row', () => {
    expect(run(load(REGISTER, { initial: '0' }), { d: '0:1', clk: '0:0 9:x' }).waves).toEqual({ q: '0:0 9:x' });
  });
});

describe('module paths', () => {
  const cell = (gate, paths) =>
    load(`module c(input a, b, output y); ${gate} specify ${paths} endspecify endmodule
      module m(input a, b, output y); c u(a, b, y); endmodule`);

  it('take the delay of the input that changed last, or the least of those that changed together', () => {
    const model = cell('and (y, a, b);', '(a => y) = (30, 35); (b => y) = (10, 15);');
    const { waves } = run(model, { a: '0:0 100:1 300:0 400:1 500:0', b: '0:0 200:1 500:0' });
    expect(waves).toEqual({ y: '15:0 210:1 335:0 430:1 515:0' });
  });

  it('follow their conditions, with ifnone for the rest', () => {
    const model = cell('xor (y, a, b);', 'if (b) (a => y) = 40; ifnone (a => y) = 20; (b => y) = 5;');
    expect(run(model, { a: '0:0 100:1 300:0', b: '0:0 200:1' }).waves).toEqual({ y: '5:0 120:1 205:0 340:1' });
  });

  it('swallow short pulses', () => {
    const model = cell('buf (y, a);', '(a => y) = 30;');
    expect(run(model, { a: '0:0 100:1 120:0 200:1 240:0' }).waves).toEqual({ y: '30:0 230:1 270:0' });
  });

  it('give way to longer delays inside the cell', () => {
    const model = cell('buf #(50, 10) (y, a);', '(a => y) = 30;');
    expect(run(model, { a: '0:0 100:1 200:0' }).waves).toEqual({ y: '30:0 150:1 230:0' });
  });

  it('have a delay for each change to and from z', () => {
    const model = cell('bufif1 (y, a, b);', '(a, b *> y) = (1, 2, 3, 4, 5, 6);');
    const { waves } = run(model, { a: '0:0 30:1', b: '0:1 20:0 40:1 50:0' });
    expect(waves).toEqual({ y: '6:0 23:z 44:1 55:z' });
  });

  it('pass a change whose delay is 0 within the instant', () => {
    const model = cell('buf (y, a);', '(a => y) = (0, 9);');
    expect(run(model, { a: '0:0 20:1' }).changes.at(-1)).toEqual([20, 0, 'y', 1]);
  });

  it('to an inout delay only what the cell drives', () => {
    const model = load(`module pad(inout io, input d, en, output seen); bufif1 (io, d, en); buf (seen, io);
        specify (d, en *> io) = 10; endspecify endmodule
      module m(input d, en, other, output io, seen); pad u(io, d, en, seen); assign io = other; endmodule`);
    const { waves } = run(model, { d: '0:1', en: '0:0 100:1', other: '0:z 50:0 60:z' });
    expect(waves).toEqual({ io: '10:z 50:0 60:z 110:1', seen: '50:0 60:x 110:1' });
  });
});

describeWith('iverilog')('module paths beside Icarus Verilog', () => {
  it('agree edge for edge on a random chain of cells', () => {
    const random = randomBelow(3);
    const delays = () => `(${1000 + random(9000)}, ${1000 + random(9000)})`;
    const [cells, instances, inputs, outputs] = [[], [], ['n'], []];
    for (let index = 0; index < 12; index++) {
      cells.push(`module c${index}(input a, b, output y); ${['nand', 'nor', 'xor', 'xnor'][random(4)]} (y, a, b);
        specify if (b) (a => y) = ${delays()}; if (!b) (a => y) = ${delays()}; (b => y) = ${delays()}; endspecify
      endmodule`);
      instances.push(`c${index} u${index}(${outputs.at(-1) ?? 'n'}, side${index}, n${index});`);
      inputs.push(`side${index}`);
      outputs.push(`n${index}`);
    }
    const verilog = `${cells.join('\n')} module dut(input ${inputs}, output ${outputs}); ${instances.join('\n')} endmodule`;
    // One input changes at a time: after a cancelled pulse, Icarus can pass the next change too early.
    const wave = (place) =>
      Array.from({ length: 30 }, (_, step) => `${1 + (step && step * 2e6 + place * 15e4)}:${random(2)}`).join(' ');
    const stimulus = Object.fromEntries(inputs.map((name, place) => [name, wave(place)]));
    const known = (waves) => outputs.map((name) => waves[name].split(' ').filter((edge) => parseInt(edge) > 400_000));
    const until = 62_000_000;
    expect(known(run(load(verilog), stimulus, { until }).waves)).toEqual(
      known(runIcarus(verilog, stimulus, outputs, until)),
    );
  });
});

describe('wire delays', () => {
  it('belong to one receiving pin each', () => {
    const circuit = new GateCircuit('top');
    const a = circuit.addNet();
    circuit.addPort('input', a, 'a');
    for (const [name, delays] of Object.entries({ near: [0], far: [30, 50], odd: [1, 2, 3, 4, 5, 6] })) {
      const [y, inner] = [circuit.addNet(), circuit.addNet()];
      const scope = circuit.addScope(TOP_SCOPE, name, 'THROUGH');
      circuit.addPort('output', y, name);
      circuit.wireDelays.set(circuit.addPin(scope, 'input', inner, a, 'A'), delays);
      circuit.addGate(scope, GateKind.Copy, y, [inner]);
    }
    const model = modelOf(circuit, { delay: 0, initial: 2, violatedGoesToX: false }, new Diagnostics());
    expect(run(model, { a: '0:0 100:1 200:z' }).waves).toEqual({
      near: '0:0 100:1 200:z',
      far: '50:0 130:1 230:z',
      odd: '6:0 101:1 205:z',
    });
  });
});

describe('timing checks', () => {
  const flop = (checks, options?, body = 'always @(posedge CLK) Q <= D;') =>
    load(
      `${FLOP} module ff(CLK, D, E, Q); input CLK, D, E; output Q; reg notifier; wire lateClock, lateData;
        ${body.startsWith('always') ? 'reg Q;' : ''} ${body}
        specify ${checks} endspecify endmodule
      module m(input clk, d, e, output q); ff \\state[0] (clk, d, e, q); endmodule`,
      options,
    );
  const clk = '0:0 1000:1 1500:0 2000:1 2500:0 3000:1';
  const summary = ({ violations }) => violations.map(({ kind, tick, slack }) => `${kind} ${tick} ${slack}`);
  const SETUP_HOLD = '$setuphold(posedge CLK, D, 100, 50, notifier);';
  const ON_PRIMITIVE = 'flop (Q, lateData, lateClock, notifier);';

  it('give the instance, both edges, the limit and its line', () => {
    const { violations } = run(flop('$setup(D, posedge CLK, 100);'), { clk, d: '0:0 1970:1' });
    expect(violations).toEqual([
      {
        kind: 'setup',
        instance: 'state[0]',
        tick: 2000,
        slack: -70,
        limit: 100,
        clock: { pin: 'CLK', edge: 'rose', tick: 2000 },
        data: { pin: 'D', edge: 'rose', tick: 1970 },
        at: expect.objectContaining({ line: 6 }),
      },
    ]);
  });

  it('pass data that just meets a limit, and fail data one tick closer', () => {
    expect(summary(run(flop(SETUP_HOLD), { clk, d: '0:0 900:1 1050:0 1901:1 2049:0' }))).toEqual([
      'setup 2000 -1',
      'hold 2000 -1',
    ]);
  });

  it('count data on the very edge once: as hold, or as setup where no hold is needed', () => {
    const stimulus = { clk, d: '0:0 2000:1' };
    expect(summary(run(flop(SETUP_HOLD), stimulus))).toEqual(['hold 2000 -50']);
    expect(summary(run(flop('$setuphold(posedge CLK, D, 100, 0);'), stimulus))).toEqual(['setup 2000 -100']);
  });

  it('keep the limits of rising and falling data apart', () => {
    const model = flop('$hold(posedge CLK, posedge D, 80); $hold(posedge CLK, negedge D, 40);');
    expect(summary(run(model, { clk, d: '0:0 1060:1 2060:0' }))).toEqual(['hold 1000 -20']);
  });

  it('apply only while their condition holds', () => {
    const model = flop('$setup(D, posedge CLK &&& E, 100);');
    expect(summary(run(model, { clk, d: '0:0 990:1 1990:0', e: '0:0 1200:1' }))).toEqual(['setup 2000 -90']);
  });

  it('measure recovery and removal from the release of a reset', () => {
    const model = flop('$recrem(posedge E, posedge CLK, 100, 60);');
    expect(summary(run(model, { clk, e: '0:0 980:1 1990:0 2010:1' }))).toEqual([
      'recovery 1000 -80',
      'removal 2000 -50',
    ]);
  });

  it('measure widths above their threshold, and periods', () => {
    const model = flop('$width(posedge CLK, 300, 10); $period(negedge CLK, 600);');
    const result = run(model, { clk: '0:1 50:0 1000:1 1200:0 1500:1 1510:0' });
    expect(summary(result)).toEqual(['width 1000 -100', 'width 1200 -290']);
  });

  it('take the first value of a clock for no edge', () => {
    expect(run(flop('$width(negedge CLK, 300);'), { clk: '20:0 100:1' }).violations).toEqual([]);
  });

  it('give the least slack of each kind, also when nothing failed', () => {
    const { slacks, violations } = run(flop(SETUP_HOLD), { clk, d: '0:0 800:1 1090:0 2850:1' });
    expect(violations).toEqual([]);
    expect(slacks).toEqual([
      { kind: 'setup', instance: 'state[0]', tick: 3000, slack: 50 },
      { kind: 'hold', instance: 'state[0]', tick: 1000, slack: 40 },
    ]);
  });

  it('drive the delayed nets of a cell', () => {
    const model = flop('$setuphold(posedge CLK, D, 0, 0, notifier, , , lateClock, lateData);', {}, ON_PRIMITIVE);
    expect(run(model, { clk, d: '0:1' }).waves).toEqual({ q: '1000:1' });
  });

  it('that a model lacks leave its delayed nets to follow their pins, with a warning', () => {
    const model = flop('', {}, 'wire D_delayed, CLK_delayed; flop (Q, D_delayed, CLK_delayed, notifier);');
    expect(run(model, { clk, d: '0:1' }).waves).toEqual({ q: '1000:1' });
    expect(model.warnings.map(({ message }) => message)).toEqual([
      'no timing check drives the "*_delayed" nets of "ff", so each follows the pin that it is named after',
    ]);
  });

  describe.each([
    ['with delayed nets', ', notifier, , , lateClock, lateData', ON_PRIMITIVE],
    ['without them', '', undefined],
  ])('with a negative limit, in a cell %s,', (_, rest, body) => {
    it('move the window before the clock, and do not capture what comes after it', () => {
      const model = flop(`$setuphold(posedge CLK, D, 100, -30 ${rest});`, {}, body);
      const result = run(model, { clk, d: '0:0 1970:1 2960:0' });
      expect(summary(result)).toEqual(['setup 3000 -60']);
      expect(result.waves).toEqual({ q: '1000:0' });
      expect(result.slacks).toContainEqual(expect.objectContaining({ kind: 'hold', tick: 2000, slack: 0 }));
    });

    it('move the window after the clock, and capture what comes before it', () => {
      const model = flop(`$setuphold(posedge CLK, D, -20, 70 ${rest});`, {}, body);
      const result = run(model, { clk, d: '0:0 1020:1 2021:0' });
      expect(summary(result)).toEqual(['hold 2000 -49']);
      expect(result.waves).toEqual({ q: '1020:1 3020:0' });
    });
  });

  it('keep data in step with a clock that a negative recovery limit delays', () => {
    const model = flop('$recovery(posedge E, posedge CLK, -200); $setup(D, posedge CLK, 50);');
    expect(run(model, { clk, d: '0:0 1100:1' }).waves).toEqual({ q: '1200:0 2200:1' });
  });

  it('find an edge in the window although a later one came after it', () => {
    const model = flop('$setuphold(posedge CLK, D, 100, -30);');
    expect(summary(run(model, { clk, d: '0:0 950:1 980:0 990:1' }))).toEqual(['setup 1000 -50']);
  });

  it('wake a block that watches a notifier only when one fails', () => {
    const model = flop(SETUP_HOLD, { violatedGoesToX: true }, 'always @(notifier) Q = 1; initial Q = 0;');
    expect(run(model, { clk, d: '0:0 1990:1' }).waves).toEqual({ q: '0:0 2000:1' });
  });

  describe('with a $hold in the order of its $setup', () => {
    const reversed = (hold) => flop(`$setup(posedge D, posedge CLK, 200); $hold(posedge D, posedge CLK, ${hold});`);

    it('do not capture data that comes after the clock', () => {
      expect(run(reversed(-90), { clk, d: '0:0 2040:1' }).waves).toEqual({ q: '1000:0 3000:1' });
    });

    it('measure the hold from the clock', () => {
      expect(summary(run(reversed(90), { clk, d: '0:0 2040:1' }))).toEqual(['hold 2000 -50']);
    });

    it('take it as written where two pins limit each other', () => {
      const model = flop(
        '$setup(posedge D, posedge E, 5); $setup(posedge E, posedge D, 5); $hold(posedge D, posedge E, 90);',
      );
      expect(summary(run(model, { d: '0:0 100:1', e: '0:0 140:1' }))).toEqual(['hold 100 -50']);
    });
  });

  it.each([
    ['through its notifier', 'flop (Q, D, CLK, notifier);'],
    ['that has no use for a notifier', undefined],
    ['whose notifier has a block of its own', "always @(posedge CLK) Q <= D; always @(notifier) begin Q = 1'bx; end"],
  ])('send a flip-flop %s to x only when asked', (_, body) => {
    const stimulus = { clk, d: '0:0 990:1 3010:0' };
    expect(run(flop(SETUP_HOLD, {}, body), stimulus).waves).toEqual({ q: '1000:1' });
    expect(run(flop(SETUP_HOLD, { violatedGoesToX: true }, body), stimulus).waves).toEqual({ q: '2000:1 3010:x' });
  });
});
