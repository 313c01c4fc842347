import { describeWith } from '../../harness/outside';
import { load, randomBelow, run, runIcarus } from './harness';

const valueAt = (wave = '', tick) =>
  wave
    .split(' ')
    .findLast((edge) => parseInt(edge) <= tick)
    ?.at(-1) ?? 'x';

describe('two-way switches', () => {
  it('pass a signal either way, after the delays of turning on and off', () => {
    const model = load(`module dut(input a, b, e, g, output p, q);
      bufif1 (p, a, e); bufif0 (q, b, e); tranif1 #(3, 5) (p, q, g); endmodule`);
    const { waves } = run(model, { a: '0:1', b: '0:0', e: '0:1 200:0', g: '0:0 100:1 300:0' });
    expect([waves.p, waves.q]).toEqual(['0:1 200:0 305:z', '5:z 103:1 200:0']);
  });

  it('keep nothing once their driver lets go', () => {
    const model = load(
      'module dut(input a, e, output q); bufif1 (p, a, e); tranif1 (p, q, 1); tranif0 (q, p, 0); endmodule',
    );
    expect(run(model, { a: '0:1', e: '0:1 100:0' }).waves.q).toBe('0:1 100:z');
  });

  it('send a port what the other ports bring, and not its own', () => {
    const model = load('module dut(inout p, q, input g); tranif1 (p, q, g); endmodule');
    const { waves } = run(model, { p: '0:1 100:z', q: '0:z 200:0', g: '0:1 300:0' }, { shared: ['p', 'q'] });
    expect([waves.p, waves.q]).toEqual(['0:z 200:0 300:z', '0:1 100:z']);
  });

  it('make gates between supplies that are known by name, and charge a trireg', () => {
    const model = load(`module dut(input a, b, g, output y, kept, inout vdd); wire gnd, m; trireg t; buf (kept, t);
      tranif0 (y, vdd, a), (vdd, y, b); tranif1 (y, m, a), (m, gnd, b), (t, y, g); endmodule`);
    const { waves } = run(model, { vdd: '0:1', a: '0:0 100:1 300:0', b: '0:1', g: '0:1 200:0 400:1' });
    expect([waves.y, waves.kept]).toEqual(['0:1 100:0 300:1', '0:1 100:0 400:1']);
  });

  it('pull up a pad that has module paths', () => {
    const model = load(`module pad(input a, e, u, inout p); supply1 hi; bufif1 (p, a, e); rtranif1 (p, hi, u);
      specify (a => p) = 7; (e => p) = 7; endspecify endmodule
      module dut(input a, e, u, output y); pad one(a, e, u, w); assign y = w; endmodule`);
    expect(run(model, { a: '0:0', e: '0:1 100:0', u: '0:1 200:0' }).waves.y).toMatch(/7:0 107:1 200:z$/);
  });
});

describeWith('iverilog')('random networks of two-way switches', () => {
  it.each([1, 2, 3, 4, 5, 6])('settle as in Icarus Verilog (seed %i)', (seed) => {
    const below = randomBelow(seed);
    const inputs = ['a', 'b', 'c', 'd', 'e', 'f'];
    const nets = ['n0', 'n1', 'n2', 'n3', 'n4', 'n5'];
    const any = (list) => list[below(list.length)];
    const switches = Array.from({ length: 9 }, () => {
      const [one, other] = [any(nets), any([...nets, ...nets, 'hi', 'lo'])];
      return one === other
        ? ''
        : `${any(['tranif0', 'tranif1', 'rtranif0', 'rtranif1'])} (${one}, ${other}, ${any(inputs)});`;
    });
    const verilog = `module dut(input ${inputs}, output ${nets}); supply1 hi; supply0 lo;
      bufif1 (n0, a, b); bufif0 (weak0, weak1) (n1, c, d); pullup (n2); ${switches.join(' ')} endmodule`;
    const ticks = Array.from({ length: 60 }, (_, step) => 10 * step);
    const stimulus = Object.fromEntries(
      inputs.map((name) => [name, ticks.map((tick) => `${tick}:${below(2)}`).join(' ')]),
    );
    // The bench can miss a change at time 0.
    const sampled = (waves) =>
      nets.map((net) =>
        ticks
          .slice(1)
          .map((tick) => valueAt(waves[net], tick + 5))
          .join(''),
      );
    expect(sampled(run(load(verilog), stimulus).waves)).toEqual(sampled(runIcarus(verilog, stimulus, nets, 600)));
  });
});
