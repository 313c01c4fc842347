import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Case, Row, Workbench } from '../case';
import { scaledCycles } from '../cells/design';
import { OSU035_MODELS, S38417_FILES, unpackS38417 } from '../cells/osu035';
import { compileInIcarus, RUN_IN_ICARUS } from '../cells/simulators';
import { compareSamples } from '../compare';
import { inSequence } from '../measure';
import { TUTTI } from '../paths';
import { ICARUS } from '../peers';
import { formatCount } from '../table';

const SOURCES = ['testbench.v', 'dut.v', OSU035_MODELS];
const LOG = 'samples.log';

/** It drives the clock, decides on the reset and writes down the outputs in every cycle. */
function testBench(cycles: number): string {
  return `\`timescale 1ns / 1ps
module testbench;
  reg clk = 0, rst_n = 1;
  wire sig0, sig1;
  integer cycle = 0, log;
  dut dut (.clk(clk), .rst_n(rst_n), .sig0(sig0), .sig1(sig1));
  always #5 clk = !clk;
  initial begin
    $sdf_annotate("dut.sdf", dut);
    log = $fopen("${LOG}");
    #1 rst_n = 0;
  end
  always @(posedge clk) begin
    cycle <= cycle + 1;
    rst_n <= #7 cycle % 1000 != 0;
    if (cycle > 2) $fdisplay(log, "%b%b", sig0, sig1);
    if (cycle == ${cycles}) $finish;
  end
endmodule
`;
}

async function runBoth(bench: Workbench, cycles: number, work: string): Promise<Row[]> {
  unpackS38417(bench);
  bench.write(SOURCES[0], testBench(cycles));
  const read = (): string[] => readFileSync(join(bench.folder, LOG), 'utf8').trim().split('\n');
  const tutti = await bench.timeAndRead([process.execPath, TUTTI, 'sim', '-s', 'testbench', ...SOURCES], read);
  const compile = await compileInIcarus(bench, SOURCES);
  const peer = await bench.timeAndRead(RUN_IN_ICARUS, read);
  const verdict = compareSamples(tutti.found, peer.found, 'outputs');
  return [{ work, peerName: ICARUS.name, tutti: tutti.cost, peer: inSequence(compile, peer.cost), verdict }];
}

export function testBenchAgainstIcarus(fullCycles: number): Case {
  const describe = (cycles: number): string =>
    `s38417, osu035 cells with SDF, under a Verilog bench, ${formatCount(cycles)} cycles`;
  return {
    name: 'test-bench',
    summary: `${describe(fullCycles)}, against ${ICARUS.name}`,
    peers: [ICARUS],
    files: S38417_FILES,
    run(bench) {
      const cycles = scaledCycles(bench, fullCycles);
      return runBoth(bench, cycles, describe(cycles));
    },
  };
}
