import { readFileSync } from 'node:fs';
import type { Case, Row, Workbench } from '../case';
import { compareSamples } from '../compare';
import { type LogicCircuit, parseBench } from '../generators/logic-circuit';
import { toSim } from '../generators/sim';
import { circuitCards } from '../generators/spice';
import { toStaticCmos, type Transistor } from '../generators/static-cmos';
import { beyond } from '../measure';
import { publicCircuit } from '../paths';
import { formatCount } from '../table';
import { readWaves, sampleEvery } from '../waves';
import type { Outcome } from './gate-growth';

type Level = 'switch' | 'swec';

const NETLIST = publicCircuit('iscas/c1355.bench');
const PERIOD_PS = 100_000;
const GROWTH = 10;
const START_VECTORS = 2;
const FORMATS = {
  switch: { extension: 'sim', write: toSim },
  swec: {
    extension: 'cir',
    write: (transistors: readonly Transistor[]) => ['chip', ...circuitCards(transistors), '.end\n'].join('\n'),
  },
};

/** All copies read the same inputs, and so switch at once. The first drives the outputs. */
function copiesOf(circuit: LogicCircuit, count: number): LogicCircuit {
  const inputs = new Set(circuit.inputs);
  const copies = Array.from({ length: count }, (_, copy) => {
    const rename = (net: string): string => (copy === 0 || inputs.has(net) ? net : `t${copy}_${net}`);
    return circuit.gates.map((gate) => ({ ...gate, output: rename(gate.output), inputs: gate.inputs.map(rename) }));
  });
  return { ...circuit, gates: copies.flat() };
}

async function simulate(
  bench: Workbench,
  level: Level,
  { inputs, outputs }: LogicCircuit,
  file: string,
  vectors: number,
): Promise<Outcome> {
  const config = `${file}.${vectors}.yaml`;
  bench.write(
    config,
    `until: ${vectors * PERIOD_PS}ps
blocks:
  chip: { adapter: ${level}, files: [${file}], inputs: [${inputs.join(', ')}], outputs: [${outputs.join(', ')}] }
stimulus:
  - { nets: [${inputs.join(', ')}], random: { every: ${PERIOD_PS}ps, seed: 1 } }
probes: [${outputs.join(', ')}]
`,
  );
  const cost = await bench.timeTutti(config);
  const waves = readWaves(bench.tuttiWaves);
  const bits = outputs.map((net) => sampleEvery(waves.logic(net), PERIOD_PS, vectors));
  return { cost, outputs: bits[0].map((_, vector) => bits.map((samples) => samples[vector]).join('')) };
}

/** The peer is Tutti itself on a tenth of the circuit. `--scale` changes the size of both, and not the vectors. */
export function transistorGrowth(level: Level, leastTransistors: number, vectors: number): Case {
  return {
    name: `${level}-growth`,
    summary: `${formatCount(leastTransistors)} transistors on ${level}, as copies of c1355, against a tenth as many`,
    peers: [],
    files: [NETLIST],
    async run(bench) {
      const circuit = parseBench(readFileSync(NETLIST, 'utf8'));
      const perCopy = toStaticCmos(circuit).length;
      const smallCopies = Math.ceil(bench.scaled(leastTransistors) / GROWTH / perCopy);
      const { extension, write } = FORMATS[level];
      const starts: Outcome[] = [];
      const rests: Outcome[] = [];
      for (const copies of [GROWTH * smallCopies, smallCopies]) {
        const file = `${copies}.${extension}`;
        bench.write(file, write(toStaticCmos(copiesOf(circuit, copies))));
        const start = await simulate(bench, level, circuit, file, START_VECTORS);
        const { cost, outputs } = await simulate(bench, level, circuit, file, START_VECTORS + vectors);
        starts.push(start);
        rests.push({ cost: beyond(cost, start.cost), outputs });
      }
      const rowOf = (work: string, [large, small]: readonly Outcome[]): Row => ({
        work: `${formatCount(GROWTH * smallCopies * perCopy)} transistors on ${level}, ${work}`,
        peerName: `Tutti, ${formatCount(smallCopies * perCopy)} transistors`,
        tutti: large.cost,
        peer: small.cost,
        verdict: compareSamples(large.outputs, small.outputs, 'outputs'),
      });
      return [rowOf('load and start', starts), rowOf(`${formatCount(vectors)} more vectors`, rests)];
    },
  };
}
