import { chooser, read } from './support';

const BEHAVIOURAL = 'behavioural code needs the `icarus` or `verilator` adapter';
const messagesFor = (line) =>
  read(
    `module m(input a, input [3:0] bus, output y); reg q;\n${line}\nendmodule\nmodule INV(input A, output Y); not (Y, A); endmodule`,
    { top: 'm' },
  ).messages;

describe('faults in Verilog', () => {
  it.each([
    ['INVV u(a, y);', '2:1 error unknown-module: there is no module "INVV"; did you mean "INV"?'],
    ['\\$inv u(a, y);', '2:1 error unknown-module: there is no module "$inv"; have Yosys run techmap first'],
    ['INV u(.A(a), .Z(y));', '2:17 error unknown-port: "INV" has no port "Z"; did you mean "A"?'],
    ['INV u(a, y, a);', '2:1 error too-many-ports: "INV" has 2 ports, and 3 are connected'],
    ['INV u(a, ~y);', '2:10 error bad-target: this is driven, so it must be a net, a part of one or a concatenation'],
    ['INV u(a, y), u(a, y);', '2:14 error duplicate-name: there are two instances called "u"; rename one'],
    ['INV #(.W(1)) u(a, y);', '2:1 error unknown-parameter: "INV" has no parameter "W" that can be set'],
    [
      'INV u [2:0] (bus, y);',
      '2:14 error port-width: port "A" of "INV" has 1 bit, and is given 4; an array of 3 takes 1 or 3',
    ],
    ['m inner(a, bus, y);', '2:1 error recursive-module: the module "m" contains itself; the chain is m > m'],
    ['assign y = buss[0];', '2:12 error undeclared-name: "buss" is not declared; did you mean "bus"?'],
    ['assign y = bus[0:1];', '2:12 error bad-select: [0:1] runs against the declared [3:0]; write [1:0]'],
    [
      'assign y = bus[4];',
      '2:12 warning index-out-of-range: this reaches outside [3:0], where it reads x and drives nothing',
    ],
    ['assign y = a', '3:1 error verilog-syntax: expected ";", found "endmodule"'],
    ["assign y = 2'b12;", `2:13 error verilog-syntax: "'b12" has wrong digits for its base`],
    [
      'always @* y = a;',
      '2:11 error bad-target: "y" is a net, and a block can assign only to a variable; declare it as a reg',
    ],
    ['wire [a:0] w;', '2:7 error not-constant: this must be a constant; use only numbers and parameters here'],
    ['wire [1 << 30:0] w;', '2:7 error bad-width: a width must be from 1 to 1048576, not 1073741825'],
    [
      'output z;',
      `2:8 error bad-port: "z" is an output, and is not among the ports of "m"; add it to the module's header`,
    ],
    ['bufif1 (y, a);', '2:1 error bad-terminals: "bufif1" takes an output and then 2 inputs'],
  ])('%s', (line, message) => {
    expect(messagesFor(line)).toEqual([`dut.v:${message}`]);
  });

  it.each([
    'always #5 q = ~q;',
    'initial begin q = 0; #5 q = 1; end',
    'initial q <= #5 1;',
    'always @(posedge a) $display("hello");',
    'always @(posedge a) while (a) q = 0;',
    'always @(posedge a) q <= 0; always @(negedge a) q <= 1;',
    'always @(posedge a) begin q <= 1; q <= #3 0; end',
    'integer i; always @* for (i = 0; i < bus; i = i + 1) q = a;',
    'task t; q = 0; endtask',
    'assign y = $random;',
    'real r;',
    'logic l;',
    'INV u(a, ); assign y = u.Y;',
  ])('refuses %s by line', (line) => {
    const messages = messagesFor(line);
    expect(messages).toEqual([
      expect.stringMatching(/^dut.v:2:\d+ error unsupported-verilog: the gate adapter cannot run/),
    ]);
    expect(messages[0]).toContain(BEHAVIOURAL);
  });

  it('come all together, and each once', () => {
    expect(
      messagesFor('NAND2 u(a, a, y);\nNAND2 v(a, a, y);\nassign y = nothing;').map((text) => text.split(':')[1]),
    ).toEqual(['2', '4']);
  });

  it.each([
    ['nesting', `module m(output y); assign y = ${'('.repeat(1e5)}1; endmodule`, 'nests more than'],
    ['a loop', 'module m; reg q; integer i; always @* for (i = 0; 1; i = 0) q = 0; endmodule', 'too many gates'],
    ['a generate loop', 'module m; for (genvar i = 0; i < 2; i = i) wire w; endmodule', 'does not end'],
    ['a function', 'module m; function f(input a); f = f(a); endfunction wire w = f(1); endmodule', 'calls itself'],
    ['recursion', 'module m #(N = 0); m #(N + 1) u(); m #(N + 2) v(); endmodule', 'contains itself'],
    ['a cycle', 'module a; b u(); endmodule module b; a u(); endmodule', 'the chain is a > b > a'],
    [
      'a tree',
      Array.from({ length: 60 }, (_, n) => `module m${n}; ${n ? `m${n - 1} u(), v();` : ''} endmodule`).join('\n'),
      'grows past',
    ],
  ])('stop %s without end', (_, text, message) => {
    expect(read(text).messages[0]).toContain(message);
  });

  it('are all that damaged text can cause', () => {
    const words = `\`define D(x) # ( x )
      primitive p ( y , a ) ; output y ; reg y ; input a ; table (01) : ? : 1 ; endtable endprimitive
      module c # ( parameter W = 2 ) ( input [ W - 1 : 0 ] a , output reg [ 1 : 0 ] y = 0 ) ; reg n ; reg [ 1 : 0 ] r [ 0 : 1 ] ;
      function f ; input i ; f = ~ i ; endfunction
      always @ ( posedge a [ 0 ] ) casez ( a ) 2 'b?1 : y <= { 2 { f ( a ) } } ; default : r [ a ] <= a * 2 >> 1 ; endcase
      specify ( a => y ) = 1.5 ; $setuphold ( posedge a [ 0 ] , a [ 1 ] &&& n , 1 , 2 , n , , , d , e ) ; endspecify endmodule
      module m ( a , y ) ; input [ 1 : 0 ] a ; output y ; c # ( 2 ) u [ 0 : 1 ] ( . a ( a ) , . y ( ) ) ; defparam u [ 0 ] . W = 2 ;
      p \`D ( 1 ) ( y , a [ 0 +: 1 ] ) ; if ( 1 ) begin : g and ( w , y , 1 ) ; end assign { v , t } = y ? g . w : - a ; endmodule`.split(
      ' ',
    );
    const { below, pick } = chooser(1);
    const outcomes = Array.from({ length: Number(process.env.TUTTI_SEEDS ?? 4) * 100 }, () => {
      const damaged = [...words];
      damaged.splice(below(words.length), below(3), ...Array.from({ length: below(3) }, () => pick(words)));
      const { circuit, messages } = read(damaged.join(' '), { top: 'm' });
      return circuit ? 'read' : messages.some((message) => / error /.test(message)) && 'refused';
    });
    expect(new Set(outcomes)).toEqual(new Set(['read', 'refused']));
  });
});
