import { load, run } from '../../adapters/gate/harness';
import { inputs, library, loadTexts, output } from '../liberty/rig';

const firstOf = (model, names) => {
  const { waves } = run(model, { c: '0:0' });
  return names.map((name) => waves[name]?.at(-1) ?? 'x').join('');
};
const warningsOf = ({ warnings }) => warnings.map(({ at, message }) => `${at.line}: ${message}`);

describe('an init attribute', () => {
  it('starts each bit of a register, and leaves the rest to the block', () => {
    const text = `module dut(input c, (* keep, init = 3'b1x0 *) output reg [2:0] q); always @(posedge c) q <= ~q; endmodule`;
    const bits = ['q[2]', 'q[1]', 'q[0]'];
    expect([{}, { initial: '1' }].map((options) => firstOf(load(text, options), bits))).toEqual(['1x0', '110']);
  });

  it("starts one of Yosys's cells through an alias, in each instance of a module", () => {
    const model =
      load(`module dut(input c, output p, q, r); part a(c, p), b(c, q); \\$_DFF_P_ f(.C(c), .D(c), .Q(r)); endmodule
      module part(input c, output y); (* init = 1'h1 *)\nwire w; assign w = n, y = w; \\$_DFF_P_ f(.C(c), .D(c), .Q(n)); endmodule`);
    expect([firstOf(model, ['p', 'q', 'r']), model.warnings]).toEqual(['11x', []]);
  });

  it('starts a library cell, also by its inverted output', () => {
    const flop = `ff (IQ, IQN) { clocked_on : C; next_state : D; } ${inputs('C', 'D') + output('Q', 'IQ') + output('N', 'IQN')}`;
    const top = `module top(c, p, q, r); input c; output q, r; (* init = 0 *) output p; (* init = 0 *) wire n;
      FF a(.C(c), .D(c), .Q(p)); FF b(.C(c), .D(c), .Q(q), .N(n)); FF d(.C(c), .D(c), .Q(r)); endmodule`;
    expect(firstOf(loadTexts({ 'top.v': top, 'ff.lib': library(`cell (FF) { ${flop} }`) }), ['p', 'q', 'r'])).toBe(
      '01x',
    );
  });

  it('is warned of where nothing can take it', () => {
    const model = load(
      `module dut(input c, output y);\n(* init = 1 *) wire w = c & y;\n(* init = 1 *) not (y, c); endmodule`,
    );
    expect(warningsOf(model)).toEqual([
      '4: the attribute "init" has no effect',
      '3: this init has no effect on a net that no flip-flop or latch drives',
    ]);
  });
});

describe('other attributes', () => {
  it('are silent if they are for synthesis, and are otherwise counted, in the modules that are used', () => {
    const text = `(* top = 1, src = "a.v:1, odd" *) module dut(input c, output y); (* DONT_TOUCH = "yes" *) wire w;
      (* odd = {1, 2} *) not (w, c); (* odd *) not (y, w); endmodule (* other *) module unused; endmodule`;
    expect(warningsOf(load(text, { top: 'dut' }))).toEqual(['3: the attribute "odd" has no effect (the first of 2)']);
  });
});
