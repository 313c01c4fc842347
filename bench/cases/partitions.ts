import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Case, Row, Verdict, Workbench } from '../case';
import { type Answer, answersOf, compareAnswers } from '../compare';
import { type LogicCircuit, parseBench } from '../generators/logic-circuit';
import { toSim } from '../generators/sim';
import { circuitCards, SUPPLY_VOLTS } from '../generators/spice';
import { toStaticCmos } from '../generators/static-cmos';
import type { Cost } from '../measure';
import { publicCircuit, TUTTI } from '../paths';
import { formatCount } from '../table';
import { readWaves } from '../waves';

type Level = 'gate' | 'switch' | 'swec';

const PERIOD_PS = 30_000;
/** Half of the converters' ramp. */
const INPUT_EDGE_PS = 50;

/** Writes the circuit at a level, and gives the keys of its block. */
function writeCircuit(bench: Workbench, circuit: LogicCircuit, level: Level): string[] {
  const { inputs, outputs, gates } = circuit;
  if (level === 'gate') {
    const ports = [...inputs.map((net) => `INPUT(${net})`), ...outputs.map((net) => `OUTPUT(${net})`)];
    const lines = gates.map((gate) => `${gate.output} = ${gate.kind.toUpperCase()}(${gate.inputs.join(', ')})`);
    bench.write('chip.bench', [...ports, ...lines, ''].join('\n'));
    return ['files: [chip.bench]', 'delay: 10ps', 'initial: 0'];
  }
  const transistors = toStaticCmos(circuit);
  const file = level === 'switch' ? 'chip.sim' : 'chip.cir';
  bench.write(
    file,
    level === 'switch' ? toSim(transistors) : ['chip', ...circuitCards(transistors), '.end\n'].join('\n'),
  );
  return [`files: [${file}]`, `inputs: [${inputs.join(', ')}]`, `outputs: [${outputs.join(', ')}]`];
}

function config(circuit: LogicCircuit, level: Level, keys: readonly string[], count: number): string {
  const isClocked = circuit.gates.some(({ kind }) => kind === 'dff');
  return [
    `until: ${count * PERIOD_PS}ps`,
    `blocks:\n  chip: { adapter: ${level}, ${keys.join(', ')} }`,
    'stimulus:',
    `  - { nets: [${circuit.inputs.join(', ')}], random: { every: ${PERIOD_PS}ps, seed: 1 } }`,
    ...(isClocked ? [`  - { net: clk, clock: { period: ${PERIOD_PS}ps, firstRise: ${PERIOD_PS / 2}ps } }`] : []),
    `probes: [${circuit.outputs.map((output) => (level === 'swec' ? `v(${output})` : output)).join(', ')}]\n`,
  ].join('\n');
}

function compareRuns(found: string, expected: string, { outputs }: LogicCircuit, level: Level, count: number): Verdict {
  if (level === 'swec') {
    const timing = { count, periodPs: PERIOD_PS, inputEdgePs: INPUT_EDGE_PS, levelVolts: SUPPLY_VOLTS / 2 };
    const answers = (path: string): Answer[] => {
      const waves = readWaves(path);
      return outputs.flatMap((output) => answersOf(waves.voltage(output), timing));
    };
    return compareAnswers(answers(found), answers(expected));
  }
  const agrees = readFileSync(found).equals(readFileSync(expected));
  return { agrees, detail: agrees ? 'waveforms equal, byte for byte' : 'the waveforms differ' };
}

/** `partitions: auto` on one worker and on two, each against the whole block, which is the best run on one thread. */
export function partitionsAgainstWhole(
  level: Level,
  circuitName: string,
  fullCount: number,
  more: string[] = [],
): Case {
  const netlist = publicCircuit(`iscas/${circuitName}.bench`);
  return {
    name: `partitions-${level}-${circuitName}`,
    summary: `${circuitName} on ${level}, ${formatCount(fullCount)} vectors, with "partitions: auto" against the whole block`,
    peers: [],
    files: [netlist],
    async run(bench) {
      const count = bench.scaled(fullCount);
      const circuit = parseBench(readFileSync(netlist, 'utf8'));
      const keys = writeCircuit(bench, circuit, level);
      bench.write('whole.yaml', config(circuit, level, keys, count));
      bench.write('auto.yaml', config(circuit, level, [...keys, 'partitions: auto', ...more], count));
      const time = (name: string, workers: number): Promise<Cost> =>
        bench.time([process.execPath, TUTTI, 'run', `${name}.yaml`, '--out', name, '--workers', `${workers}`]);
      const outputOf = (name: string, file: string): string => join(bench.folder, name, file);

      const peer = await time('whole', 1);
      const rows: Row[] = [];
      for (const workers of [1, 2]) {
        const tutti = await time('auto', workers);
        const { processes } = JSON.parse(readFileSync(outputOf('auto', 'report.json'), 'utf8')) as {
          processes: unknown[];
        };
        const verdict = compareRuns(
          outputOf('auto', 'waves.vcd'),
          outputOf('whole', 'waves.vcd'),
          circuit,
          level,
          count,
        );
        const setting = `${processes.length > 1 ? `${processes.length} parts` : 'left whole'}, \`--workers ${workers}\``;
        const work = `${circuitName} on ${level}, ${formatCount(count)} vectors, ${setting}`;
        rows.push({ work, peerName: 'no partitions', tutti, peer, verdict });
      }
      return rows;
    },
  };
}
