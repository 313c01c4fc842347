import { join } from 'node:path';
import { describeWith, ROOT } from '../../harness/outside';
import { project, tutti } from '../../harness/runs';

const VERILOG = `\`timescale 1ps/1ps
module dut(input clk, input d, output reg q, output y);
  initial q = 0;
  always @(posedge clk) q <= d ^ q;
  assign y = q & d;
endmodule`;

const VHDL = `library ieee; use ieee.std_logic_1164.all;
entity dut is port (clk, d : in std_logic; q, y : out std_logic); end;
architecture rtl of dut is
  signal state : std_logic := '0';
begin
  process (clk) begin if rising_edge(clk) then state <= d xor state; end if; end process;
  q <= state after 130 ps;
  y <= state and d;
end;`;

const SPICE = `* two filters
.subckt dut clk d q y
r1 clk q 1k
c1 q 0 1p
r2 d y 2k
c2 y q 0.2p
.ends`;

async function expectToPass(path, block) {
  const { failures, blocks } = await tutti.testAdapter(path, { block });
  expect(failures).toEqual([]);
  expect(blocks.every(({ outputChanges }) => outputChanges > 5)).toBe(true);
}

for (const [adapter, program, file, source, options] of [
  ['icarus', 'iverilog', 'dut.v', VERILOG.replace('assign y', 'assign #70 y'), {}],
  ['verilator', 'verilator', 'dut.v', VERILOG, {}],
  ['ghdl', 'ghdl', 'dut.vhd', VHDL, {}],
  ['ngspice', 'ngspice', 'dut.sp', SPICE, { inputs: ['clk', 'd'], outputs: ['q', 'y'] }],
] as const) {
  describeWith(program)(`the ${adapter} adapter`, () => {
    it('passes the conformance suite', async () => {
      const stimulus = [
        { net: 'clk', clock: { period: '4ns' } },
        { net: 'd', random: { every: '3ns', seed: 5 } },
      ];
      // Jest cannot interrupt a wait for a child, so a silent one must fail by name before the test's own time is up.
      const dut = { adapter, files: [file], timeout: '60s', ...options };
      const config = { until: '30ns', blocks: { dut }, stimulus };
      await expectToPass(project(config, { [file]: source }), 'dut');
    }, 180_000);
  });
}

describeWith('python3')('the process adapter', () => {
  it('passes the conformance suite', () => expectToPass(join(ROOT, 'configs/python-adapter.yaml'), undefined));
});
