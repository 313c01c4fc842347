import { join } from 'node:path';
import type { Workbench } from '../case';
import { type Cost, inSequence } from '../measure';
import { CVC, ICARUS, type Peer } from '../peers';
import { readWaves } from '../waves';
import { type Design, OUTPUTS, RESET_FALL_PS, resetRisePs, type Run } from './design';

const TESTBENCH = 'testbench.v';
const DUMP = 'peer.vcd';

/** A Verilog simulator that reads SDF. */
export interface Simulator {
  readonly peer: Peer;
  /** Says what its time includes. */
  readonly label: string;
  time(bench: Workbench, sources: readonly string[]): Promise<Cost>;
}

export const RUN_IN_ICARUS = ['vvp', '-n', 'dut.vvp'] as const;

/** The top module is `testbench`. */
export function compileInIcarus(bench: Workbench, sources: readonly string[]): Promise<Cost> {
  return bench.time([ICARUS.program, '-gspecify', '-Ttyp', '-s', 'testbench', '-o', 'dut.vvp', ...sources]);
}

export const ICARUS_RUN: Simulator = {
  peer: ICARUS,
  label: ICARUS.name,
  async time(bench, sources) {
    const compile = await compileInIcarus(bench, sources);
    return inSequence(compile, await bench.time(RUN_IN_ICARUS));
  },
};

export const CVC_RUN: Simulator = {
  peer: CVC,
  label: `${CVC.name}, run only`,
  async time(bench, sources) {
    await bench.time([CVC.program, '-q', ...sources]);
    return bench.time(['./cvcsim']);
  },
};

function testbench(sdf: string, periodPs: number, cycles: number): string {
  return `\`timescale 1ps / 1ps
module testbench;
  reg clk = 0, rst_n = 1;
  wire ${OUTPUTS.join(', ')};
  dut dut (.clk(clk), .rst_n(rst_n), ${OUTPUTS.map((net) => `.${net}(${net})`).join(', ')});
  always #${periodPs / 2} clk = ~clk;
  initial begin
    #${RESET_FALL_PS} rst_n = 0;
    #${resetRisePs(periodPs) - RESET_FALL_PS} rst_n = 1;
  end
  initial begin
    $sdf_annotate("${sdf}", dut);
    $dumpfile("${DUMP}");
    $dumpvars(0, ${OUTPUTS.join(', ')});
    #(64'd${cycles * periodPs}) $finish;
  end
endmodule
`;
}

/** The design's files are Verilog, and one SDF. */
export async function runPeer(
  bench: Workbench,
  simulator: Simulator,
  { files, periodPs }: Design,
  cycles: number,
): Promise<Run> {
  const sdf = files.find((file) => file.endsWith('.sdf'))!;
  bench.write(TESTBENCH, testbench(sdf, periodPs, cycles));
  const cost = await simulator.time(bench, [TESTBENCH, ...files.filter((file) => file !== sdf)]);
  return { cost, waves: readWaves(join(bench.folder, DUMP)) };
}
