import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'yaml';
import type { Case } from '../case';
import { parseBench } from '../generators/logic-circuit';
import { circuitCards, RAMP_PS, sourceCards, SUPPLY_VOLTS } from '../generators/spice';
import { toStaticCmos } from '../generators/static-cmos';
import { randomVectors } from '../generators/vectors';
import { publicCircuit } from '../paths';
import { NGSPICE } from '../peers';
import { formatCount } from '../table';
import { compareWithRawFile, PERIOD_PS, SEED } from './ngspice';

/** The same circuit in ngspice alone, on its own sources, and as a block whose inputs and outputs all pass converters. */
export function ngspiceOverhead(circuitName: string, fullCount: number): Case {
  const netlist = publicCircuit(`iscas/${circuitName}.bench`);
  const describe = (count: number): string => `${circuitName} on the ngspice adapter, ${formatCount(count)} vectors`;
  return {
    name: 'ngspice-overhead',
    summary: `${describe(fullCount)}, against ngspice alone`,
    peers: [NGSPICE],
    files: [netlist],
    async run(bench) {
      const count = bench.scaled(fullCount);
      const circuit = parseBench(readFileSync(netlist, 'utf8'));
      const { inputs, outputs } = circuit;
      const vectors = randomVectors(count, inputs.length, SEED);
      const voltages = outputs.map((output) => `v(${output})`);
      const cards = [circuitName, ...circuitCards(toStaticCmos(circuit)), `.tran 50p ${count * PERIOD_PS}p`];
      bench.write('block.cir', [...cards, '.end\n'].join('\n'));
      bench.write(
        'alone.cir',
        [...cards, ...sourceCards(inputs, vectors, PERIOD_PS), `.save ${voltages.join(' ')}`, '.end\n'].join('\n'),
      );
      const config = {
        until: `${count * PERIOD_PS}ps`,
        supply: `${SUPPLY_VOLTS}V`,
        converters: { ramp: `${RAMP_PS}ps` },
        blocks: { chip: { adapter: 'ngspice', files: ['block.cir'], inputs, outputs } },
        stimulus: inputs.map((net, bit) => ({
          net,
          values: vectors.map((vector, index) => [`${index * PERIOD_PS}ps`, Number(vector[bit])]),
        })),
        probes: [...outputs, ...voltages],
      };
      bench.write('run.yaml', stringify(config));

      const tutti = await bench.timeTutti('run.yaml');
      const peer = await bench.time([NGSPICE.program, '-b', '-r', 'ngspice.raw', 'alone.cir']);

      const { agrees, detail } = compareWithRawFile(
        bench.tuttiWaves,
        join(bench.folder, 'ngspice.raw'),
        outputs,
        count,
      );
      const verdict = { agrees, detail: `${detail}; adds ${(100 * (tutti.seconds / peer.seconds - 1)).toFixed(1)}%` };
      return [{ work: describe(count), peerName: 'ngspice alone', tutti, peer, verdict }];
    },
  };
}
