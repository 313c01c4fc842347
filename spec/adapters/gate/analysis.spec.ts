import { ONE_DELTA } from '../../../backplane/contract';
import { load, portOf } from './harness';

describe('least delays', () => {
  const model = load(`module m(input a, clk, d, output now, slow, output reg q, late, twice);
    not (now, a); buf #(30, 20) (n, a); and #5 (slow, n, q);
    always @(posedge clk) q <= d; always @(posedge clk) late <= #40 d; always @(posedge q) twice <= d; endmodule`);
  const from = (...inputs) =>
    Array.from(model.lookahead.leastDelays(inputs.map((name) => portOf(model, name)))).slice(3);

  it('add up the quickest way through gates', () => {
    expect(from('a')).toEqual([0, 25, Infinity, Infinity, Infinity]);
  });

  it('count flip-flops without delay as one delta, however many', () => {
    expect(from('clk')).toEqual([Infinity, 5, ONE_DELTA, 40, ONE_DELTA]);
  });

  it('are unbounded from a data pin', () => {
    expect(from('d')).toEqual(Array(5).fill(Infinity));
  });

  it('take the least over several inputs', () => {
    expect(from('a', 'clk')).toEqual([0, 5, ONE_DELTA, 40, ONE_DELTA]);
  });

  it('are unbounded from the data pin of a primitive too', () => {
    const flop = load(`primitive p(output reg q, input d, c);
      table 0 r : ? : 0; 1 r : ? : 1; ? n : ? : -; * ? : ? : -; endtable endprimitive
      module m(input d, c, output q); p (q, d, c); endmodule`);
    expect([0, 1].map((input) => flop.lookahead.leastDelays([input])[2])).toEqual([Infinity, ONE_DELTA]);
  });
});

describe('passing through', () => {
  it.each([
    ['not #5 (y, a);', true],
    ['reg y; always @(posedge b) y <= a;', false],
    ['reg y; always @(a or b) if (b) y <= a;', false],
    ['nand #5 (y, a, n); nand #5 (n, b, y);', false],
  ])('%s is %s', (body, passes) => {
    expect(load(`module m(a, b, y); input a, b; output y; ${body} endmodule`).registerAnalysis.passesThrough([0])).toBe(
      passes,
    );
  });
});

describe('an ideal register', () => {
  const delayOf = (body) =>
    load(`module m(input clk, rst, d, output y); reg q; ${body} endmodule`).registerAnalysis.idealRegisterDelay(
      0,
      'rising',
      [1],
    );

  it('has the longest delay from its clock to an output', () => {
    const flop = 'always @(posedge clk or posedge rst) if (rst) q <= #10 0; else q <= #100 ~d;';
    expect(delayOf(`${flop} not #(5, 8) (y, q);`)).toBe(108);
  });

  it.each([
    ['on the other edge', 'always @(negedge clk) q <= d; assign y = q;'],
    ['with delay before its data', 'buf #1 (n, d); always @(posedge clk) q <= n; assign y = q;'],
    ['with delay before its clock', 'buf #1 (n, clk); always @(posedge n) q <= d; assign y = q;'],
    ['with a gated clock', 'and (n, clk, d); always @(posedge n) q <= d; assign y = q;'],
    ['that is a latch', 'always @(clk or d) if (clk) q <= d; assign y = q;'],
    ['that data bypasses', 'always @(posedge clk) q <= d; and (y, q, d);'],
    ['with checks', 'always @(posedge clk) q <= d; assign y = q; specify $setup(d, posedge clk, 5); endspecify'],
  ])('is not one %s', (_, body) => {
    expect(delayOf(body)).toBeUndefined();
  });
});
