import { GateKind } from '../../../netlist/gates';
import { formatBitName } from '../../../netlist/names';
import { circuitOf, namesOf, read, respond, simulate } from './support';

const PS = '`timescale 1ps/1ps\n';
const dut = (inputs, outputs, body, after = '') =>
  `module dut(input [${inputs - 1}:0] in, output [${outputs - 1}:0] out); ${body} endmodule\n${after}`;

describe('Verilog ports and names', () => {
  it('lists ports in the order of the header, each bus from its left', () => {
    const circuit = circuitOf('module m(y, a, b); input [0:1] a; inout b; output [3:2] y; reg [3:2] y; endmodule');
    expect(circuit.ports().map((port) => `${port.direction} ${formatBitName(port)}`)).toEqual([
      'output y[3]',
      'output y[2]',
      'input a[0]',
      'input a[1]',
      'inout b',
    ]);
  });

  it('joins buses of opposite directions left to left', () => {
    const text = dut(3, 1, 'first u(in, out);', 'module first(input [0:2] a, output y); assign y = a[0]; endmodule');
    expect(respond(circuitOf(text), ['100', '011'])).toEqual(['1', '0']);
  });

  it('takes concatenations on either side, and in a header', () => {
    const swap = 'module swap(.i({a, b}), .o({y, z})); input a, b; output y, z; assign {y, z} = {b, a}; endmodule';
    const text = dut(
      2,
      5,
      "(* keep *) assign {out[2], out[4:3]} = {1'b1, {2{in[0]}}}; swap u(.o(out[1:0]), .i(in));",
      swap,
    );
    expect(respond(circuitOf(text), ['01', '10'])).toEqual(['11110', '00101']);
  });

  it('keeps the scalar \\foo[7] apart from bit 7 of foo, and a dot in a name from hierarchy', () => {
    const body =
      "wire [7:0] foo = {in[0], 7'b0}; wire \\foo[7] = in[1]; pass \\a.b (\\foo[7] , out[1]); assign out[0] = \\foo [7];";
    const circuit = circuitOf(dut(2, 2, body, 'module pass(input a, output y); buf (y, a); endmodule'));
    expect(respond(circuit, ['01', '10'])).toEqual(['01', '10']);
    expect(circuit.pathOf(1)).toEqual(['a.b']);
    const names = namesOf(circuit).flatMap((name, row) => (name === 'foo[7]' ? circuit.netName(row) : []));
    expect(names.map(({ name, index }) => [name, index])).toEqual([
      ['foo', 7],
      ['foo[7]', undefined],
    ]);
  });

  it('names what generate blocks and instance arrays make', () => {
    const body = 'for (genvar i = 0; i < 2; i = i + 1) begin : lane wire w; end leaf u [1:0] (in);';
    expect(namesOf(circuitOf(dut(2, 1, body, 'module leaf(input a); endmodule'))).slice(3)).toEqual([
      'lane[0].w',
      'lane[1].w',
      'u[1].a',
      'u[0].a',
    ]);
  });

  it('warns of ports of the wrong width, and extends or cuts them as the language does', () => {
    const text = dut(
      2,
      5,
      '\npass u(.a(in), .y(out));',
      'module pass(input [2:0] a, output [2:0] y); assign y = ~a; endmodule',
    );
    const { circuit, messages } = read(text);
    expect(messages).toEqual([
      'dut.v:2:11 warning port-width: port "a" of "pass" has 3 bits, and is given 2; they are joined from the right-hand bit',
      'dut.v:2:19 warning port-width: port "y" of "pass" has 3 bits, and is given 5; they are joined from the right-hand bit',
    ]);
    expect(respond(circuit, ['01'])).toEqual(['00110']);
  });

  it('passes a defparam down through levels, over a value in the instance', () => {
    const below = `module middle(output [3:0] y); leaf #(1) v(y); endmodule
      module leaf(y); parameter P = 0; localparam Q = P + 1; output [3:0] y; assign y = Q; endmodule`;
    const text = dut(1, 8, 'middle u(out[3:0]), w(out[7:4]); defparam u.v.P = 6;', below);
    expect(respond(circuitOf(text), ['0'])).toEqual(['00100111']);
  });
});

describe('Verilog nets and primitives', () => {
  it('resolves supplies, pulls, wired nets and strengths', () => {
    const body = `supply1 high; tri0 low; wand both; wor either; wire pulled, fought;
      bufif1 (low, high, in[0]); assign both = in[0], both = in[1], either = in[0], either = in[1];
      pullup (pulled); nmos (pulled, 1'b0, in[1]);
      assign (weak0, weak1) fought = in[0]; buf (strong0, highz1) (fought, in[1]);
      assign out = {low, both, either, pulled, fought};`;
    expect(respond(circuitOf(dut(2, 5, body)), ['00', '01', '10', '11'])).toEqual(['00010', '10110', '00100', '11101']);
  });

  it('keeps charge on a trireg, and drives each output of a not', () => {
    const body = 'trireg kept; cmos (kept, in[0], in[1], ~in[1]); not (out[1], out[0], kept);';
    expect(respond(circuitOf(dut(2, 2, body)), ['10', '00', '01', '11'])).toEqual(['11', '11', '11', '00']);
  });

  it('runs combinational and sequential user-defined primitives', () => {
    const primitives = `primitive toggle(q, clk, en); output q; reg q; input clk, en; initial q = 1'b1;
        table (01) 1 : 0 : 1; r 1:1:0; R 0 : ? : -; (?0) ? : ? : -; ? * : ? : -; endtable endprimitive
      primitive both(output y, input a, b); table 11:1; 0 ? : 0; ? 0 : 0; endtable endprimitive`;
    const text = dut(2, 2, 'toggle (out[0], in[0], in[1]); both u(out[1], in[0], in[1]);', primitives);
    expect(respond(circuitOf(text), ['10', '11', '10', '11', '00', '01'])).toEqual([
      '01',
      '10',
      '00',
      '11',
      '01',
      '01',
    ]);
  });

  it('wakes a block only for what it lists', () => {
    const text = dut(2, 1, 'reg y; assign out = y; always @(in[0]) y = ^in;');
    expect(respond(circuitOf(text), ['00', '01', '11', '10'])).toEqual(['0', '1', '1', '1']);
  });

  it.each([
    'if (in[1]) q <= 0; else q <= 1;',
    'if (in[1] == 1) q <= 0; else q <= 1;',
    "if (in[1] === 1'b1) q <= 0; else q <= 1;",
    'begin q <= 1; if (in[1]) q <= 0; end',
    'if (!in[1]) begin if (in[2]) q <= 1; end else q <= 0;',
    'case (in[1]) 1: q <= 0; default: q <= 1; endcase',
  ])('holds a flip-flop in reset from the start with %s', (body) => {
    const text = dut(3, 1, `reg q; assign out = q; always @(posedge in[0], posedge in[1]) ${body}`);
    expect(respond(circuitOf(text), ['110', '100', '101', '111'])).toEqual(['0', '0', '1', '0']);
  });

  it('takes logic and always_ff in a .sv file', () => {
    const text = `module dut(input logic [1:0] in, output logic [0:0] out); logic d; assign d = ~in[1];
      always_ff @(posedge in[0]) out <= d; endmodule`;
    expect(respond(circuitOf({ 'dut.sv': text }), ['00', '01', '10', '11'])).toEqual(['x', '1', '1', '0']);
    expect(read(text).messages[0]).toContain('give the file the extension .sv');
  });

  it('reads a parity of thousands of terms', () => {
    const text = dut(1, 1, `assign out = ${Array(20_001).fill('in').join(' ^ ')};`);
    expect(respond(circuitOf(text), ['0', '1'])).toEqual(['0', '1']);
  });
});

describe('Verilog delays', () => {
  const stimulus = { a: '0:0 10000:1 20000:0' };

  it.each([
    ['buf #(1, 2) (y, a);', {}, '2000:0 11000:1 22000:0'],
    ['buf #(1:2:3) (y, a);', { corner: 'max' }, '3000:0 13000:1 23000:0'],
    ['parameter real D = 0.25; assign #(2 * D) y = a;', {}, '500:0 10500:1 20500:0'],
    ['wire #1 w = ~a; wire #2 v; not (v, w); assign y = v;', {}, '3000:0 13000:1 23000:0'],
    ["bufif1 #(1, 2, 3) (y, 1'b1, a);", {}, '3000:z 11000:1 23000:z'],
    ["reg q = 0; assign y = q; always @(posedge a) q <= #0.1 'b1;", {}, '0:0 10100:1'],
    ['parameter D = 1.4; buf #(D > 1 ? D : 9) (y, a);', {}, '1400:0 11400:1 21400:0'],
    ['buf #30ps (y, a);', {}, '30:0 10030:1 20030:0'],
  ])('times %s', (body, options, wave) => {
    expect(simulate(circuitOf(`module m(input a, output y); ${body} endmodule`, options), stimulus).y).toBe(wave);
  });

  it('rounds to the precision, and carries the timescale into the next file', () => {
    const files = {
      'a.v': '`timescale 10ns / 100ps',
      'b.v': 'module m(input a, output y); buf #0.125 (y, a); endmodule',
    };
    expect(circuitOf(files).delays).toEqual([{ rise: 1300, fall: 1300, turnOff: 1300 }]);
  });

  it('warns once of delays that are finer than a tick', () => {
    const text = '`timescale 1ps/1fs\nmodule m(input a, output y, z); buf #1.4 (y, a); buf #2.5 (z, a); endmodule';
    expect(read(text).messages).toEqual([
      'dut.v:2:38 warning rounded-delay: 1.4 ps is not a whole number of ticks, and becomes 1 ps; set a finer `resolution` in the configuration',
    ]);
    expect(read(text, { femtosecondsPerTick: 100 }).messages).toEqual([]);
  });
});

describe('cells without a Verilog model', () => {
  it('skips those with no signal pins, with one warning', () => {
    const { circuit, messages } = read(
      'module m(input a); TAP t1(); TAP t2(.VPWR(p), .VGND(g)); FILL f(vdd, gnd); endmodule',
    );
    expect(messages).toEqual([
      'dut.v:1:20 warning cells-skipped: skipped 3 cells with no model and no signal pins: TAP, FILL',
    ]);
    expect(circuit.scopeCount).toBe(1);
  });

  it('come from a cell source, which also replaces an empty module', () => {
    const cell = {
      ports: [
        { name: 'A', direction: 'input', bounds: { left: 0, right: 1 } },
        { name: 'Y', direction: 'output' },
      ],
      build: (circuit, scope, [[left], [y]]) => circuit.addGate(scope, GateKind.Not, y, [left]),
    };
    const cells = { find: (name) => (name.startsWith('NOT') ? cell : undefined), names: () => ['NOT_LEFT'] };
    const stub = 'module NOT_STUB(input [0:1] A, output Y); endmodule';
    const circuit = circuitOf(dut(2, 2, 'NOT_LEFT u(.Y(out[0]), .A(in)); NOT_STUB v(~in, out[1]);', stub), { cells });
    expect(respond(circuit, ['10', '01'])).toEqual(['10', '01']);
    expect(read(dut(2, 1, 'N0T_LEFT u(in, out);'), { cells }).messages[0]).toContain('did you mean "NOT_LEFT"?');
  });

  it('ties the power pins that a netlist leaves out, and lets pass those that a model lacks', () => {
    const cells = `module P(input A, VPWR, VGND, output Y); assign Y = A & VPWR & ~VGND; endmodule
      module Q(input A, output Y); buf (Y, A); endmodule`;
    const { circuit, messages } = read(dut(1, 2, 'P u(.A(in), .Y(out[0])); Q v(.A(in), .Y(out[1]), .VPWR(p));', cells));
    expect(messages.map((message) => message.split(' ')[2])).toEqual(['power-pin-tied:', 'power-pin-ignored:']);
    expect(respond(circuit, ['1', '0'])).toEqual(['11', '00']);
  });
});

describe('the top module', () => {
  const library = `${PS}module INV(input a, output y); not (y, a); endmodule module SPARE(input a); endmodule`;
  const design = 'module chip(input a, output y); INV u(a, y); endmodule';

  it('is the design, and not an unused cell of its library', () => {
    expect(circuitOf({ 'cells.v': library, 'chip.v': design }).scopeCells).toEqual(['chip', 'INV']);
  });

  it('must be named where two could be meant', () => {
    const files = { 'cells.v': library, 'chip.v': `${design} ${design.replace('chip', 'other')}` };
    expect(read(files).messages[0]).toContain('name one with `top:`; the candidates are chip, other, SPARE');
    expect(circuitOf(files, { top: 'other' }).scopeCells[0]).toBe('other');
    expect(read(files, { top: 'chipp' }).messages[0]).toContain('there is no module "chipp"; did you mean "chip"?');
  });

  it('is not held up by code that it never uses', () => {
    const bench = 'module ram(input a); initial forever #1 $display(`UNDEFINED); endmodule';
    expect(read({ 'cells.v': library + bench, 'chip.v': design }).messages).toEqual([]);
  });
});
