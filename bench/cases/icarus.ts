import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Case, Verdict, Workbench } from '../case';
import { compareSamples } from '../compare';
import { parseBench } from '../generators/logic-circuit';
import { selfTestConfig, SIGNATURE_BITS, toSelfTestVerilog } from '../generators/self-test';
import { inSequence } from '../measure';
import { publicCircuit } from '../paths';
import { ICARUS } from '../peers';
import { formatCount } from '../table';
import { readWaves, sampleEvery } from '../waves';

export const GATE_DELAY_PS = 10;
export const PERIOD_PS = 10_000;

export function testbench(cycles: number): string {
  return `\`timescale 1ps / 1ps
module testbench;
  reg clk = 0;
  wire [${SIGNATURE_BITS - 1}:0] signature;
  chip chip (clk, signature);
  always #${PERIOD_PS / 2} clk = ~clk;
  initial begin
    $dumpfile("icarus.vcd");
    $dumpvars(0, signature);
    #(64'd${cycles * PERIOD_PS}) $finish;
  end
endmodule
`;
}

export function compareSignatures(bench: Workbench, cycles: number): Verdict {
  const signatures = (path: string): string[] => sampleEvery(readWaves(path).logic('signature'), PERIOD_PS, cycles);
  return compareSamples(signatures(bench.tuttiWaves), signatures(join(bench.folder, 'icarus.vcd')), 'signatures');
}

export function againstIcarus(circuitName: string, fullCycles: number): Case {
  const netlist = publicCircuit(`iscas/${circuitName}.bench`);
  const describe = (cycles: number): string =>
    `${circuitName}, ${GATE_DELAY_PS} ps gates, ${formatCount(cycles)} cycles`;
  return {
    name: `gate-${circuitName}`,
    summary: `${describe(fullCycles)}, against Icarus Verilog`,
    peers: [ICARUS],
    files: [netlist],
    async run(bench) {
      const cycles = bench.scaled(fullCycles);
      const circuit = parseBench(readFileSync(netlist, 'utf8'));
      bench.write('chip.v', toSelfTestVerilog(circuit, { delayPs: GATE_DELAY_PS, cyclesPerSignatureLog2: 0 }));
      bench.write('run.yaml', selfTestConfig(cycles, PERIOD_PS));
      bench.write('testbench.v', testbench(cycles));

      const tutti = await bench.timeTutti('run.yaml');
      const compile = await bench.time([ICARUS.program, '-o', 'chip.vvp', 'testbench.v', 'chip.v']);
      const simulate = await bench.time(['vvp', '-n', 'chip.vvp']);

      const verdict = compareSignatures(bench, cycles);
      return [{ work: describe(cycles), peerName: ICARUS.name, tutti, peer: inSequence(compile, simulate), verdict }];
    },
  };
}
