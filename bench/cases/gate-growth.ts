import type { Case, Row, Workbench } from '../case';
import { compareSamples } from '../compare';
import type { LogicCircuit } from '../generators/logic-circuit';
import { GATES_PER_TILE, tiledLogic, toBench, toCells, toPrimitives } from '../generators/tiled-logic';
import { beyond, type Cost } from '../measure';
import { formatCount } from '../table';
import { readWaves, sampleEvery } from '../waves';

const PERIOD_PS = 10_000;
const GROWTH = 10;
const START_CYCLES = 10;
const FORMATS = [
  { name: '.bench', extension: 'bench', write: toBench },
  { name: 'Verilog primitives', extension: 'primitives.v', write: toPrimitives },
  { name: 'Verilog cells', extension: 'cells.v', write: toCells },
];

export interface Outcome {
  readonly cost: Cost;
  readonly outputs: string[];
}

async function simulate(bench: Workbench, circuit: LogicCircuit, file: string, cycles: number): Promise<Outcome> {
  const config = `${file}.${cycles}.yaml`;
  bench.write(
    config,
    `until: ${cycles * PERIOD_PS}ps
blocks:
  chip: { adapter: gate, files: [${file}], initial: 0 }
stimulus:
  - { net: clk, clock: { period: ${PERIOD_PS}ps } }
  - { nets: [${circuit.inputs.join(', ')}], random: { every: ${PERIOD_PS}ps, seed: 1 } }
probes: [${circuit.outputs.join(', ')}]
`,
  );
  const cost = await bench.timeTutti(config);
  const waves = readWaves(bench.tuttiWaves);
  const bits = circuit.outputs.map((net) => sampleEvery(waves.logic(net), PERIOD_PS, cycles));
  return { cost, outputs: bits[0].map((_, cycle) => bits.map((samples) => samples[cycle]).join('')) };
}

/** The peer is Tutti itself on a tenth of the circuit. `--scale` changes the size of both, and not the cycles. */
export function gateGrowth(fullGates: number, cycles: number): Case {
  return {
    name: 'gate-growth',
    summary: `${formatCount(fullGates)} gates in three formats, against a tenth as many`,
    peers: [],
    files: [],
    async run(bench) {
      const smallTiles = Math.ceil(bench.scaled(fullGates) / GROWTH / GATES_PER_TILE);
      const sizes = [GROWTH * smallTiles, smallTiles].map((tiles) => ({
        circuit: tiledLogic(tiles),
        gates: tiles * GATES_PER_TILE,
      }));
      const rowOf = (work: string, [large, small]: readonly Outcome[]): Row => ({
        work: `${formatCount(sizes[0].gates)} gates, ${work}`,
        peerName: `Tutti, ${formatCount(sizes[1].gates)} gates`,
        tutti: large.cost,
        peer: small.cost,
        verdict: compareSamples(large.outputs, small.outputs, 'outputs'),
      });
      const simulateBoth = async (extension: string, count: number): Promise<Outcome[]> => {
        const outcomes: Outcome[] = [];
        for (const { circuit, gates } of sizes)
          outcomes.push(await simulate(bench, circuit, `${gates}.${extension}`, count));
        return outcomes;
      };

      const starts: Outcome[][] = [];
      for (const { extension, write } of FORMATS) {
        for (const { circuit, gates } of sizes) bench.write(`${gates}.${extension}`, write(circuit));
        starts.push(await simulateBoth(extension, START_CYCLES));
      }
      const runs = await simulateBoth(FORMATS[0].extension, START_CYCLES + cycles);
      return [
        ...starts.map((outcomes, format) => rowOf(`${FORMATS[format].name}, load and start`, outcomes)),
        rowOf(
          `${formatCount(cycles)} more cycles`,
          runs.map(({ cost, outputs }, size) => ({ cost: beyond(cost, starts[0][size].cost), outputs })),
        ),
      ];
    },
  };
}
