import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readBlif } from '../../../netlist/blif';
import { describeWith, scratch } from '../../harness/outside';
import { chooser, circuitOf, clocked, respond, respondInIcarus } from './support';

const RTL = `
module lane #(parameter W = 4) (input clk, input rst_n, input en, input [W-1:0] x, output reg [W-1:0] total = 0);
  always @(posedge clk or negedge rst_n) if (!rst_n) total <= 5; else if (en) total <= total + x;
endmodule
module dut(input [15:0] in, output [63:0] out);
  wire clk = in[0], rst_n = |in[3:1];
  wire [3:0] a = in[7:4]; wire signed [3:0] b = in[11:8]; wire [0:2] op = in[14:12]; wire en = in[15];
  reg [7:0] result;
  always @* case (op)
    0: result = a * b;
    1: result = b >>> a[1:0];
    2: result = $signed(a) * b - 8'sd3;
    3: result = {a, b} / {1'b1, a[1:0]};
    4: result = {a < b, $signed(a) >= b, a == b, ^a, ~|b, a && b, !a, a != 3};
    5: result = in[a[2:0] + 2 +: 3] << b[1:0];
    6: result = b % 4'sd3;
    default: result = -a;
  endcase
  reg [3:0] memory [0:3]; integer i;
  initial for (i = 0; i < 4; i = i + 1) memory[i] = i + 7;
  reg [3:0] fetched = 0, held = 0, state = 0; reg [7:0] flags = 0;
  always @(posedge clk) begin
    if (en) memory[a[1:0]] <= b;
    fetched <= memory[op[1:2]];
    flags[a[2:0]] <= en;
    if (!rst_n) state <= 1; else casez (state) 4'b???1: state <= a; 4'b1?10: state <= ~state; default: state <= state + 1; endcase
  end
  always @* if (clk) held = a;
  lane #(4) narrow (clk, rst_n, en, a, out[3:0]);
  lane #(6) wide (.clk(clk), .rst_n(rst_n), .en(a[0]), .x({b, a[3:2]}), .total(out[9:4]));
  assign out[63:10] = {22'h2aaaa, result, fetched, memory[b[1:0]], held, state, flags};
endmodule`;

function yosys(script, files = { 'rtl.v': RTL }) {
  const cwd = scratch(files);
  execFileSync('yosys', ['-q', '-p', `read_verilog rtl.v; hierarchy -top dut; ${script} netlist`], { cwd });
  return readFileSync(join(cwd, 'netlist'), 'utf8');
}

describeWith('yosys', 'iverilog')('what Yosys writes', () => {
  const { digits } = chooser(7);
  const vectors = clocked(
    Array.from({ length: 150 }, (_, step) => digits(12) + (step === 0 ? '111' : step === 1 ? '000' : digits(3))),
  );
  let expected;
  beforeAll(() => {
    expected = respondInIcarus(RTL, vectors, 64);
  });

  it('runs the source itself', () => {
    expect(respond(circuitOf(RTL), vectors)).toEqual(expected);
    expect(expected.slice(6).join('')).not.toContain('x');
  });

  it.each([
    'proc; write_verilog',
    'proc; opt; memory -nomap; opt; write_verilog',
    'proc; opt; memory; opt; write_verilog -sv -noattr',
    'synth; write_verilog',
    'synth -flatten -lut 4; splitnets; write_verilog -nohex -attr2comment',
  ])('gives the results of the source after "%s"', (script) => {
    expect(respond(circuitOf(yosys(script), { top: 'dut' }), vectors)).toEqual(expected);
  });

  it('gives the results of the source as BLIF', () => {
    const blif = yosys('synth -noabc; async2sync t:$_DFF*; dffunmap; write_blif -cname -attr');
    // async2sync forgets a reset that is let go before the next clock edge, which these vectors never do.
    expect(respond(circuitOf({ 'dut.blif': blif }, {}, readBlif), vectors).slice(6)).toEqual(expected.slice(6));
  });

  it("has each of Yosys's single-bit cells, as its own simulation library does", () => {
    const library = execFileSync('yosys', ['-Q', '-T', '-p', 'read_verilog +/simcells.v; ls'], { encoding: 'utf8' });
    const path = /Parsing Verilog input from `(.*)' to AST/.exec(library)[1];
    const cells = [...readFileSync(path, 'utf8').matchAll(/^module \\(\$_\w+) \((.*)\);/gm)].filter(
      ([, name]) => name !== '$_FF_',
    );
    // Connected by position. One input changes at a time, so that no cell has a race.
    const instances = cells.map(([, name, ports], index) => {
      const inputs = ports
        .split(',')
        .slice(1)
        .map((_, pin) => `in[${pin}]`);
      return `\\${name} u${index} (${inputs}, out[${index}]);`;
    });
    const verilog = `module dut(input [19:0] in, output [${cells.length - 1}:0] out); ${instances.join('\n')} endmodule`;
    const { below } = chooser(3);
    const word = Array(20).fill('x');
    const steps = Array.from({ length: 600 }, (_, step) => {
      if (step > 0) word[19 - (step <= 20 ? step - 1 : below(below(3) ? 5 : 20))] = below(2);
      return word.join('');
    });
    expect(cells.length).toBeGreaterThan(130);
    expect(respond(circuitOf(verilog), steps).slice(100)).toEqual(
      respondInIcarus(verilog, steps, cells.length, [path]).slice(100),
    );
  });
});
