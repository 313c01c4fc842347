import { readBlif } from '../../netlist/blif';
import { formatBitName } from '../../netlist/names';
import { circuitOf, read, respond, simulate } from './verilog/support';

const blif = (text, others = {}) => circuitOf({ 'dut.blif': text, ...others }, {}, readBlif);

describe('BLIF', () => {
  it('reads covers of ones and of zeros, constants, comments and continued lines', () => {
    const circuit = blif(`# a comment
      .model dut
      .inputs in[0] \\
        in[1] # another
      .outputs out[0] out[1] out[2] out[3]
      .names in[0] in[1] out[0]
      1- 1
      -1 1
      .names in[0] in[1] out[1]
      10 0
      .names out[2]
      .names out[3]
      1
      .exdc
      .names in[0] out[0]
      1 1`);
    expect(circuit.ports().map(formatBitName)).toEqual(['in[1]', 'in[0]', 'out[3]', 'out[2]', 'out[1]', 'out[0]']);
    expect(respond(circuit, ['00', '01', '10', '1x'])).toEqual(['1010', '1001', '1011', '1011']);
  });

  it('has each kind of latch, and a port clk for those that name no control, at any depth', () => {
    const circuit = blif(`.model top
      .inputs d c
      .outputs rise fall high low shared
      .latch d rise re c 1
      .latch d fall fe c 3
      .latch d high ah c 1
      .latch d low al c
      .subckt cell i=d o=shared
      .end
      .model cell
      .inputs i
      .outputs o
      .latch i o 1
      .end`);
    expect(simulate(circuit, { d: '0:0 20:1 40:0', c: '0:0 10:1 30:0', clk: '0:0 50:1' })).toEqual({
      rise: '0:1 10:0',
      fall: '30:1',
      high: '0:1 10:0 20:1',
      low: '0:0 30:1 40:0',
      shared: '0:1 50:0',
    });
  });

  it("takes cells from Verilog files and from Yosys's own", () => {
    const text =
      '.inputs in[0]\n.outputs out[0] out[1]\n.gate INV A=in[0] Y=out[0]\n.cname first\n.subckt $_BUF_ A=in[0] Y=out[1]';
    const circuit = blif(text, { 'cells.v': 'module INV(input A, output Y); not (Y, A); endmodule' });
    expect(respond(circuit, ['0', '1'])).toEqual(['01', '10']);
    expect(circuit.scopeNames[1]).toBe('first');
  });

  it.each([
    ['.names a y\n11 1', '4:1 error blif-syntax: a row here is 1 of "0", "1" and "-", and then "0" or "1"'],
    ['.names a y\n1 1\n0 0', '5:1 error blif-syntax: the rows of one cover must all give 1, or all give 0'],
    ['.names y\n.names y', '4:8 error duplicate-signal: "y" is driven twice; rename or remove one of them'],
    ['.name y', '3:1 error blif-syntax: ".name" is not a BLIF command that can be simulated; did you mean ".names"?'],
    ['.latch a y as a', '3:1 error blif-syntax: an asynchronous latch has no defined timing; use re, fe, ah or al'],
    ['.names b y\n1 1', '3:8 warning undriven-signal: nothing drives "b"'],
    [
      '.subckt nowhere p=y',
      `3:9 error unknown-module: there is no module "nowhere"; add the file that defines it to the block's files`,
    ],
  ])('reports %j', (text, message) => {
    expect(read({ 'dut.blif': `.inputs a\n.outputs y\n${text}` }, {}, readBlif).messages).toEqual([
      `dut.blif:${message}`,
    ]);
  });
});
