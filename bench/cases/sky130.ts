import type { Case, Row, Workbench } from '../case';
import { compareEveryCycle, compareEveryEdge, type Run, runTutti, scaledCycles } from '../cells/design';
import { runPeer, type Simulator } from '../cells/simulators';
import {
  CELLS_SDF,
  FROM_LIBERTY,
  fromModels,
  mapToSky130,
  SKY130_CIRCUIT,
  SKY130_FILES,
  SKY130_PERIOD_PS,
  SKY130_TOOLS,
  WIRES_SDF,
} from '../cells/sky130';
import { formatCount } from '../table';

function describe(cellCount: number, source: string, cycles: number): string {
  return `${SKY130_CIRCUIT}, ${formatCount(cellCount)} sky130 cells, ${source}, ${formatCount(cycles)} cycles`;
}

async function runModels(
  bench: Workbench,
  simulator: Simulator,
  sdf: string,
  cycles: number,
): Promise<{ row: Omit<Row, 'work'>; peer: Run }> {
  const designs = fromModels(sdf);
  const tutti = await runTutti(bench, designs.tutti, cycles);
  const peer = await runPeer(bench, simulator, designs.peer, cycles);
  const verdict = compareEveryEdge(tutti, peer, SKY130_PERIOD_PS, cycles);
  return { row: { peerName: simulator.label, tutti: tutti.cost, peer: peer.cost, verdict }, peer };
}

/** No peer reads Liberty, so both rows stand beside its one run with SDF. */
export function sky130Against(simulator: Simulator, fullCycles: number): Case {
  const { name } = simulator.peer;
  return {
    name: `sky130-${name.toLowerCase()}`,
    summary:
      `${SKY130_CIRCUIT} on sky130, ${formatCount(fullCycles)} cycles, against ${name}: ` +
      'with SDF edge for edge, and from Liberty alone by the values in each cycle',
    peers: [simulator.peer, ...SKY130_TOOLS],
    files: SKY130_FILES,
    async run(bench) {
      const cycles = scaledCycles(bench, fullCycles);
      const cellCount = await mapToSky130(bench);
      const { row, peer } = await runModels(bench, simulator, CELLS_SDF, cycles);
      const liberty = await runTutti(bench, FROM_LIBERTY, cycles);
      const verdict = compareEveryCycle(liberty, peer, SKY130_PERIOD_PS, cycles);
      return [
        { ...row, work: describe(cellCount, 'SDF', cycles) },
        { ...row, work: describe(cellCount, 'Liberty', cycles), tutti: liberty.cost, verdict },
      ];
    },
  };
}

/** The simulator must apply `INTERCONNECT`, which Icarus 11 does not. */
export function sky130Wires(simulator: Simulator, fullCycles: number): Case {
  return {
    name: 'sky130-wires',
    summary: `${SKY130_CIRCUIT} on sky130, a delay on each wire, ${formatCount(fullCycles)} cycles, against ${simulator.peer.name}`,
    peers: [simulator.peer, ...SKY130_TOOLS],
    files: SKY130_FILES,
    async run(bench) {
      const cycles = scaledCycles(bench, fullCycles);
      const cellCount = await mapToSky130(bench);
      const { row } = await runModels(bench, simulator, WIRES_SDF, cycles);
      return [{ ...row, work: describe(cellCount, 'SDF with wires', cycles) }];
    },
  };
}
