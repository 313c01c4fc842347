import { PlainChildren } from '../../../netlist/verilog/plain-children';
import { linesOf } from '../gates/describe';
import { chooser, read } from './support';

const CELLS = `module AND(input A, B, output Y); and (Y, A, B); endmodule
module POWERED(input A, B, output Y, input VPWR, inout VGND); and (Y, A, B, VPWR); endmodule
module BUS(input [1:0] A, input B, output Y); and (Y, A[0], B); endmodule
module SET(input A, inout B, output Y); parameter P = 0; assign Y = A ^ P; endmodule
\`unconnected_drive pull1
module PULLED(input A, B, output Y); or (Y, A, B); endmodule
\`nounconnected_drive`;

/** A `~` stands where either a space or a form feed may. */
function randomNetlist(seed) {
  const { below, pick } = chooser(seed);
  const rare = (usual, odd, chance = 12) => (below(chance) === 0 ? pick(odd) : usual);
  const faulty = (usual, odd) => (seed % 2 === 1 ? rare(usual, odd, 60) : usual);
  const gap = () => rare('', [' ', '\n  ', '\t'], 6) + rare('', ['/* ; */', '(* a *)'], 300);
  const wire = (number) => (number % 5 === 0 ? `\\w${pick([';', '[1]', ')'])}${number} ` : `w${number}`);
  const wires = Array.from({ length: 40 }, (_, number) => wire(number));
  const net = () => rare(pick(wires), ['in[2]', 'in [0]', 'in[7]', 'late', 'signs', `implied${below(9)}`, 'in', '']);
  const input = () => faulty(rare(net(), ["1'b0", "1'h1", "1'bx", "1'bz", '!w1', 'r']), ['w1[0]', 'none[0]']);
  const pins = () =>
    [
      ['A', input()],
      [faulty('B', ['A', 'C']), input()],
      ['Y', faulty(net(), ['r', "1'b0"])],
      ...rare([], [[['VPWR', pick(['w1', ''])]], [['VGND', 'w2']]], 4),
    ].filter(() => below(15) > 0);
  const instance = (_, number) => {
    const type = faulty(pick(['AND', 'AND', 'POWERED', 'BUS', 'SET', 'PULLED']), ['NONE']);
    const name = faulty(rare(`u${number}`, [`\\u/${number}[0]; `]), ['u0']);
    const list = pins().map(([port, value]) => `${gap()}.${port}${gap()}(${gap()}${value}${gap()})${gap()}`);
    return `${type} ${name}~(${list.join(',')})${gap()};\n`;
  };
  const declarations = wires.map((name) => faulty(name, ['w1', 'in']) + rare(';\nwire~', [', ', ' ,\n'], 3));
  return `module top(in, out); input [3:0] in; output out; reg r; wire #1 late; wire signed signs;
    wire~${declarations.join('')}out;
    ${rare('', ['SET s(); defparam s.P = 1;'], 4)} ${Array.from({ length: 80 }, instance).join('')} endmodule`;
}

function outcome(files, options = {}) {
  const { circuit, messages } = read(files, options);
  const lines = circuit && linesOf(circuit).map((line) => line.replace(/file:[^,]*\//, ''));
  return { messages, lines };
}

describe('a plain netlist', () => {
  afterEach(() => jest.restoreAllMocks());

  // A form feed is white space to the lexer, and fits none of the patterns.
  it.each(Array.from({ length: 24 }, (_, seed) => seed))('is read as it is token by token, with seed %i', (seed) => {
    const text = randomNetlist(seed);
    const readWith = (blank) => outcome({ 'cells.v': CELLS, 'top.v': text.replaceAll('~', blank) }, { top: 'top' });
    const added = jest.spyOn(PlainChildren.prototype, 'addChild' as never);
    const slow = readWith('\f');
    expect(added).not.toHaveBeenCalled();
    expect(readWith(' ')).toEqual(slow);
    if (seed % 2 === 0) expect([slow.lines !== undefined, added.mock.calls.length > 5]).toEqual([true, true]);
  });

  it.each([
    ['AND small(.A(a));', '2:5', 'expected "(", found "small"'],
    ['AND v(.A(table));', '2:10', 'expected an expression, found "table"'],
    ['AND v(.input(a));', '2:8', 'expected the name of a port, found "input"'],
    ['wire b, wire;', '2:9', 'expected a name, found "wire"'],
  ])('may not have a keyword for a name, as in %s', (statement, place, message) => {
    const top = `module top(input a); AND u(.A(a));\n${statement} endmodule`;
    expect(read({ 'cells.v': CELLS, 'top.v': top }, { top: 'top' }).messages).toEqual([
      `top.v:${place} error verilog-syntax: ${message}`,
    ]);
  });
});

describe('a module that is not used', () => {
  const top = 'module top(output y); assign y = `LEVEL; endmodule';

  it.each([
    'module unused; `define LEVEL 1\n endmodule',
    '`define LEVEL 1\nmodule unused; // endmodule ?\n /* endmodule ? */ endmodule',
    '`define LEVEL 1\nmodule unused; wire endmodule_, \\endmodule , _endmodule; (* endmodule *) endmodule : unused',
    '`define LEVEL 1\nmodule unused; initial $display("endmodule"); endmodule',
    '`define LEVEL 1\nmodule unended;',
  ])('leaves the rest of the file as it is: %j', (unused) => {
    expect(read(`${unused}\n${top}`, { top: 'top' }).messages).toEqual([]);
  });

  it('is faulted for a table that does not end, once it is used', () => {
    const text =
      'module top(output y); p (y, y); endmodule primitive p(output y, input a); table 0 : 1;\nendprimitive;';
    expect(read(text).messages[0]).toContain('dut.v:2:1 error verilog-syntax: this is not a valid row of a table');
  });

  it('has the timescale of its own place once it is used', () => {
    const text = '`timescale 1ps/1ps\nmodule top(input a, output y); buf #2ns (y, a); endmodule\n`timescale 1us/1ns\n';
    expect(read(text).circuit!.delays[0].rise).toBe(2000);
  });
});
