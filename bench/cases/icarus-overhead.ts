import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Case } from '../case';
import { parseBench } from '../generators/logic-circuit';
import { selfTestConfig, toSelfTestVerilog } from '../generators/self-test';
import { publicCircuit, TUTTI } from '../paths';
import { ICARUS } from '../peers';
import { formatCount } from '../table';
import { compareSignatures, GATE_DELAY_PS, PERIOD_PS, testbench } from './icarus';

/** The same design on the same simulator, inside Tutti and alone, each already compiled. */
export function icarusOverhead(circuitName: string, fullCycles: number): Case {
  const netlist = publicCircuit(`iscas/${circuitName}.bench`);
  const describe = (cycles: number): string => `${circuitName} on the icarus adapter, ${formatCount(cycles)} cycles`;
  return {
    name: 'icarus-overhead',
    summary: `${describe(fullCycles)}, against vvp alone`,
    peers: [ICARUS],
    files: [netlist],
    async run(bench) {
      const cycles = bench.scaled(fullCycles);
      const circuit = parseBench(readFileSync(netlist, 'utf8'));
      bench.write('chip.v', toSelfTestVerilog(circuit, { delayPs: GATE_DELAY_PS, cyclesPerSignatureLog2: 0 }));
      bench.write('run.yaml', selfTestConfig(cycles, PERIOD_PS, 'icarus'));
      bench.write('testbench.v', testbench(cycles));

      const command = ['env', `TUTTI_CACHE=${join(bench.folder, 'cache')}`, process.execPath, TUTTI] as const;
      await bench.time([...command, 'check', 'run.yaml']);
      await bench.time([ICARUS.program, '-o', 'chip.vvp', 'testbench.v', 'chip.v']);
      const tutti = await bench.time([...command, 'run', 'run.yaml', '--out', 'out']);
      const peer = await bench.time(['vvp', '-n', 'chip.vvp']);

      const added = `adds ${(100 * (tutti.seconds / peer.seconds - 1)).toFixed(1)}%`;
      const { agrees, detail } = compareSignatures(bench, cycles);
      return [
        {
          work: describe(cycles),
          peerName: 'vvp alone',
          tutti,
          peer,
          verdict: { agrees, detail: `${detail}; ${added}` },
        },
      ];
    },
  };
}
