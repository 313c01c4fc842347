import { circuitOf, read, respond } from './support';

const valueOf = (before, expression, options?, headers = {}) =>
  respond(
    circuitOf(
      {
        'dut.v': `${before}\nmodule dut(input [0:0] in, output [7:0] out); assign out = ${expression};\nendmodule`,
        ...headers,
      },
      options,
    ),
    ['0'],
  )[0];

describe('the Verilog preprocessor', () => {
  it('expands macros with arguments, defaults and continued lines', () => {
    const macros = "`define W 4 // bits\n`define JOIN(a, b = 2'b11) {a, \\\n b}\n`define b 1";
    expect(valueOf(macros, "`JOIN({2'b10, `W'd1})")).toBe('10000111');
    expect(valueOf(macros, "`JOIN(`JOIN(1'b`b, 1'b0), 1'b1)")).toBe('00000101');
  });

  it.each([
    [{}, 4],
    [{ A: '' }, 2],
    [{ A: '', B: '' }, 1],
    [{ B: '' }, 3],
  ])('takes one branch of nested conditions with %j', (defines, value) => {
    const text = '`ifdef A `ifndef B 2 `else 1 `endif `elsif B 3 /* `endif */ `else 4 // `else\n `endif';
    expect(parseInt(valueOf('', text, { defines }), 2)).toBe(value);
  });

  it('includes files from beside the one that asks, and forgets a macro at `undef', () => {
    const headers = { 'inc/a.vh': '`include "b.vh"\n`undef GONE', 'inc/b.vh': '`define GONE\n`define N 9' };
    expect(valueOf('`include "inc/a.vh"', '`ifdef GONE 0 `else `N `endif', {}, headers)).toBe('00001001');
  });

  it('skips attributes, whatever their strings hold', () => {
    expect(valueOf('(* src = "a *) b", keep *)', '1 + (* odd *) 2')).toBe('00000011');
  });

  it.each([
    [
      'module m; buf `D (a, b); endmodule',
      'dut.v:1:15 error unknown-macro: the macro `D is not defined; define it, for instance with `defines: { D: "" }` on the block',
    ],
    ['\n`ifdef A\nmodule m; endmodule', 'dut.v:2:1 error bad-directive: this condition is never closed; add `endif'],
    ['`endif', 'dut.v:1:1 error bad-directive: `endif has no `ifdef; remove it'],
    [
      '`define A `A `A\nmodule m; `A endmodule',
      'dut.v:2:11 error bad-directive: macros or includes nest too deeply, or expand to too much text; look for one that uses itself',
    ],
    [
      '`include "dut.v"',
      'dut.v:1:1 error bad-directive: macros or includes nest too deeply, or expand to too much text; look for one that uses itself',
    ],
    ['`timescale 1ps/1ns', 'dut.v:1:1 error bad-directive: the precision is coarser than the unit; swap the two'],
    [
      '`define F(a, b) a\nmodule m; wire w = `F(1); endmodule',
      'dut.v:2:20 error bad-directive: the macro `F takes 2 arguments, not 1',
    ],
    [
      '`default_nettype none\nmodule m(input a); buf (y, a); endmodule',
      'dut.v:2:25 error undeclared-name: "y" is not declared; did you mean "a"?',
    ],
    ['module m; /* open', 'dut.v:1:11 error verilog-syntax: this comment is never closed'],
  ])('reports %j', (text, message) => {
    expect(read(text).messages).toEqual([message]);
  });
});
