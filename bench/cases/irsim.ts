import { readFileSync } from 'node:fs';
import type { Case } from '../case';
import { compareSamples } from '../compare';
import { type LogicCircuit, parseBench } from '../generators/logic-circuit';
import { toSim } from '../generators/sim';
import { GROUND, POWER, toStaticCmos } from '../generators/static-cmos';
import { randomVectors } from '../generators/vectors';
import { logOf } from '../measure';
import { publicCircuit } from '../paths';
import { IRSIM } from '../peers';
import { formatCount } from '../table';
import { readWaves, sampleEvery, type Trace } from '../waves';

const PROCESS = publicCircuit('irsim/scmos100.prm');
const PERIOD_NS = 300;
const SEED = 1;

function config({ inputs, outputs }: LogicCircuit, count: number): string {
  return `until: ${count * PERIOD_NS}ns
supply: 5V
blocks:
  chip:
    adapter: switch
    files: [chip.sim, ${JSON.stringify(PROCESS)}]
    inputs: [${inputs.join(', ')}]
    outputs: [${outputs.join(', ')}]
stimulus:
  - { nets: [${inputs.join(', ')}], random: { every: ${PERIOD_NS}ns, seed: ${SEED} } }
probes: [${outputs.join(', ')}]
`;
}

/** IRSIM traces every change of the outputs, as Tutti does. */
function commands({ inputs, outputs }: LogicCircuit, count: number): string {
  // The command that sets a whole vector has different names in the builds with and without Tcl.
  const drive = (vector: string): string[] => inputs.map((input, bit) => `${vector[bit] === '1' ? 'h' : 'l'} ${input}`);
  return [
    'model linear',
    `h ${POWER}`,
    `l ${GROUND}`,
    ...outputs.map((output) => `t ${output}`),
    ...randomVectors(count, inputs.length, SEED).flatMap((vector) => [...drive(vector), `s ${PERIOD_NS}`]),
    'exit\n',
  ].join('\n');
}

/** Reads lines such as `@ 1.250ns n545: 0 -> 1`. */
function readTraces(path: string, nodes: readonly string[]): Trace<string>[] {
  const traces = new Map(nodes.map((node): [string, Trace<string>] => [node, { timesPs: [], values: [] }]));
  for (const [, timeNs, node, value] of readFileSync(path, 'utf8').matchAll(/@ ([\d.]+)ns (\w+): \w -> (\w)/g)) {
    traces.get(node)?.timesPs.push(Number(timeNs) * 1000);
    traces.get(node)?.values.push(value.toLowerCase());
  }
  return [...traces.values()];
}

function settledWords(traces: readonly Trace<string>[], count: number): string[] {
  const samples = traces.map((trace) => sampleEvery(trace, PERIOD_NS * 1000, count));
  return Array.from({ length: count }, (_, vector) => samples.map((bits) => bits[vector]).join(''));
}

export function againstIrsim(circuitName: string, fullCount: number): Case {
  const netlist = publicCircuit(`iscas/${circuitName}.bench`);
  return {
    name: `switch-${circuitName}`,
    summary: `${circuitName} as switches, ${formatCount(fullCount)} vectors, against IRSIM's linear model`,
    peers: [IRSIM],
    files: [netlist, PROCESS],
    async run(bench) {
      const count = bench.scaled(fullCount);
      const circuit = parseBench(readFileSync(netlist, 'utf8'));
      const transistors = toStaticCmos(circuit);
      bench.write('chip.sim', toSim(transistors));
      bench.write('run.yaml', config(circuit, count));
      bench.write('run.cmd', commands(circuit, count));

      const tutti = await bench.timeTutti('run.yaml');
      const peer = await bench.time([IRSIM.program, PROCESS, 'chip.sim', '-run.cmd']);

      const waves = readWaves(bench.tuttiWaves);
      const found = circuit.outputs.map((output) => waves.logic(output));
      const expected = readTraces(logOf(bench.folder, IRSIM.program), circuit.outputs);
      const verdict = compareSamples(settledWords(found, count), settledWords(expected, count), 'output words');
      const work = `${circuitName}, ${formatCount(transistors.length)} switches, ${formatCount(count)} vectors`;
      return [{ work, peerName: IRSIM.name, tutti, peer, verdict }];
    },
  };
}
