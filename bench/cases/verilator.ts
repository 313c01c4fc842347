import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Case } from '../case';
import { compareSamples } from '../compare';
import { parseBench } from '../generators/logic-circuit';
import { selfTestConfig, SIGNATURE_BITS, toSelfTestVerilog } from '../generators/self-test';
import { type Command, inSequence, logOf } from '../measure';
import { publicCircuit } from '../paths';
import { CXX, MAKE, VERILATOR } from '../peers';
import { formatCount } from '../table';
import { readWaves, sampleEvery } from '../waves';

const PERIOD_PS = 10_000;
/** A signature in every cycle would time the writing of files, not the simulation. */
const CYCLES_PER_SIGNATURE_LOG2 = 6;
const CYCLES_PER_SIGNATURE = 2 ** CYCLES_PER_SIGNATURE_LOG2;
const LEAST_SIGNATURES = 2;

const BUILD_FOLDER = 'verilated';
const MODEL = `./${BUILD_FOLDER}/Vchip`;
const BUILD: Command = [
  VERILATOR.program,
  ...['--cc', '--exe', '--build', '-j', '0', '--Mdir', BUILD_FOLDER, '-Wno-fatal'],
  ...['-O3', '--x-assign', 'fast', '--x-initial', 'fast', '--noassert'],
  // Its makefile would optimise for size, and a compiler cache would hide the build.
  ...['-MAKEFLAGS', 'OPT_FAST=-O2', '-MAKEFLAGS', 'OBJCACHE='],
  ...['chip.v', 'harness.cpp'],
];

function harness(cycles: number): string {
  return `#include <cstdio>
#include "Vchip.h"

int main() {
  Vchip chip;
  for (long cycle = 1; cycle <= ${cycles}; cycle++) {
    chip.clk = 0;
    chip.eval();
    chip.clk = 1;
    chip.eval();
    if (cycle % ${CYCLES_PER_SIGNATURE} == 0) std::printf("%u\\n", chip.signature);
  }
  chip.final();
}
`;
}

function readPrintedSignatures(path: string): string[] {
  const lines = readFileSync(path, 'utf8').trimEnd().split('\n');
  return lines.map((line) => Number(line).toString(2).padStart(SIGNATURE_BITS, '0'));
}

export function againstVerilator(circuitName: string, fullCycles: number): Case {
  const netlist = publicCircuit(`iscas/${circuitName}.bench`);
  const describe = (cycles: number): string => `${circuitName}, no delays, ${formatCount(cycles)} cycles`;
  return {
    name: `zero-delay-${circuitName}`,
    summary: `${describe(fullCycles)}, against Verilator with and without its build`,
    peers: [VERILATOR, CXX, MAKE],
    files: [netlist],
    async run(bench) {
      const count = Math.max(LEAST_SIGNATURES, Math.round(bench.scaled(fullCycles) / CYCLES_PER_SIGNATURE));
      const cycles = count * CYCLES_PER_SIGNATURE;
      const circuit = parseBench(readFileSync(netlist, 'utf8'));
      const options = { delayPs: 0, cyclesPerSignatureLog2: CYCLES_PER_SIGNATURE_LOG2 };
      bench.write('chip.v', toSelfTestVerilog(circuit, options));
      bench.write('run.yaml', selfTestConfig(cycles, PERIOD_PS));
      bench.write('harness.cpp', harness(cycles));

      const tutti = await bench.timeTutti('run.yaml');
      const clean = (): void => rmSync(join(bench.folder, BUILD_FOLDER), { recursive: true, force: true });
      const build = await bench.time(BUILD, clean);
      const simulate = await bench.time([MODEL]);

      const verdict = compareSamples(
        sampleEvery(readWaves(bench.tuttiWaves).logic('signature'), CYCLES_PER_SIGNATURE * PERIOD_PS, count),
        readPrintedSignatures(logOf(bench.folder, MODEL)),
        'signatures',
      );
      const row = { work: describe(cycles), tutti, verdict };
      return [
        { ...row, peerName: `${VERILATOR.name}, run only`, peer: simulate },
        { ...row, peerName: `${VERILATOR.name}, with build`, peer: inSequence(build, simulate) },
      ];
    },
  };
}
