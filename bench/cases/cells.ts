import type { Case, Row, Workbench } from '../case';
import { compareEveryEdge, runTutti, scaledCycles, START_CYCLES } from '../cells/design';
import { S38417, S38417_FILES, unpackS38417 } from '../cells/osu035';
import { ICARUS_RUN, runPeer, type Simulator } from '../cells/simulators';
import { formatCount } from '../table';

const WORK = 's38417, osu035 cells with SDF';

async function runBoth(bench: Workbench, simulator: Simulator, cycles: number, work: string): Promise<Row[]> {
  unpackS38417(bench);
  const tutti = await runTutti(bench, S38417, cycles);
  const peer = await runPeer(bench, simulator, S38417, cycles);
  const verdict = compareEveryEdge(tutti, peer, S38417.periodPs, cycles);
  return [{ work, peerName: simulator.label, tutti: tutti.cost, peer: peer.cost, verdict }];
}

export function cellsAgainst(simulator: Simulator, fullCycles: number): Case {
  const describe = (cycles: number): string => `${WORK}, ${formatCount(cycles)} cycles`;
  return {
    name: `cells-${simulator.peer.name.toLowerCase()}`,
    summary: `${describe(fullCycles)}, against ${simulator.label}`,
    peers: [simulator.peer],
    files: S38417_FILES,
    run(bench) {
      const cycles = scaledCycles(bench, fullCycles);
      return runBoth(bench, simulator, cycles, describe(cycles));
    },
  };
}

export const cellsLoad: Case = {
  name: 'cells-load',
  summary: `${WORK}, load and start, against ${ICARUS_RUN.label}`,
  peers: [ICARUS_RUN.peer],
  files: S38417_FILES,
  run: (bench) => runBoth(bench, ICARUS_RUN, START_CYCLES, `${WORK}, load and start`),
};
