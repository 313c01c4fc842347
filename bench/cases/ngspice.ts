import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Case, Row, Verdict } from '../case';
import { type Answer, answersOf, compareAnswers } from '../compare';
import { parseBench } from '../generators/logic-circuit';
import { circuitCards, RAMP_PS, sourceCards, SUPPLY_VOLTS } from '../generators/spice';
import { toStaticCmos } from '../generators/static-cmos';
import { randomVectors } from '../generators/vectors';
import { publicCircuit } from '../paths';
import { NGSPICE } from '../peers';
import { formatCount } from '../table';
import { readWaves, type Trace, type Waves } from '../waves';

export const PERIOD_PS = 20_000;
export const SEED = 1;

function config(untilPs: number, probes: readonly string[], accuracy: string): string {
  return `until: ${untilPs}ps
blocks:
  chip: { adapter: swec, files: [chip.cir], accuracy: ${accuracy} }
probes: [${probes.join(', ')}]
`;
}

/** Reads a binary raw file: a header in text, then a row of doubles for each point, with the time first. */
function readRawFile(path: string): Pick<Waves, 'voltage'> {
  const file = readFileSync(path);
  const marker = 'Binary:\n';
  const start = file.indexOf(marker) + marker.length;
  const names = [...file.toString('latin1', 0, start).matchAll(/^\t\d+\t(\S+)/gm)].map(([, name]) => name);
  const numbers = new Float64Array(new Uint8Array(file.subarray(start)).buffer);
  const column = (name: string): number[] => {
    const index = names.indexOf(name);
    if (index < 0) throw new Error(`${path} has no vector "${name}"`);
    return Array.from({ length: numbers.length / names.length }, (_, point) => numbers[point * names.length + index]);
  };
  const timesPs = column('time').map((seconds) => seconds * 1e12);
  return { voltage: (node): Trace<number> => ({ timesPs, values: column(`v(${node})`) }) };
}

export function compareWithRawFile(
  vcdPath: string,
  rawPath: string,
  outputs: readonly string[],
  count: number,
): Verdict {
  const timing = { count, periodPs: PERIOD_PS, inputEdgePs: RAMP_PS / 2, levelVolts: SUPPLY_VOLTS / 2 };
  const answers = (waves: Pick<Waves, 'voltage'>): Answer[] =>
    outputs.flatMap((output) => answersOf(waves.voltage(output), timing));
  return compareAnswers(answers(readWaves(vcdPath)), answers(readRawFile(rawPath)));
}

export function againstNgspice(circuitName: string, fullCount: number): Case {
  const netlist = publicCircuit(`iscas/${circuitName}.bench`);
  return {
    name: `swec-${circuitName}`,
    summary: `${circuitName} as static CMOS with level-1 models, ${fullCount} vectors, against ngspice`,
    peers: [NGSPICE],
    files: [netlist],
    async run(bench) {
      const count = bench.scaled(fullCount);
      const circuit = parseBench(readFileSync(netlist, 'utf8'));
      const transistors = toStaticCmos(circuit);
      const probes = circuit.outputs.map((output) => `v(${output})`);
      const deck = [
        `${circuitName} as static CMOS`,
        ...circuitCards(transistors),
        ...sourceCards(circuit.inputs, randomVectors(count, circuit.inputs.length, SEED), PERIOD_PS),
        `.save ${probes.join(' ')}`,
        `.tran 50p ${count * PERIOD_PS}p`,
        '.end\n',
      ];
      bench.write('chip.cir', deck.join('\n'));
      const peer = await bench.time([NGSPICE.program, '-b', '-r', 'ngspice.raw', 'chip.cir']);

      const rows: Row[] = [];
      for (const accuracy of ['normal', 'fast']) {
        bench.write('run.yaml', config(count * PERIOD_PS, probes, accuracy));
        const tutti = await bench.timeTutti('run.yaml');
        const verdict = compareWithRawFile(bench.tuttiWaves, join(bench.folder, 'ngspice.raw'), circuit.outputs, count);
        const work = `${circuitName}, ${formatCount(transistors.length)} MOSFETs, ${formatCount(count)} vectors, ${accuracy}`;
        rows.push({ work, peerName: NGSPICE.name, tutti, peer, verdict });
      }
      return rows;
    },
  };
}
