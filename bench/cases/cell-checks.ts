import type { Case, Row, Workbench } from '../case';
import { compareEveryEdge, type Design, runTutti, scaledCycles } from '../cells/design';
import { S38417, S38417_FILES, unpackS38417 } from '../cells/osu035';
import { formatCount } from '../table';

const WINDOWS_ONLY = ['--set', 'launchChecks=false'];
/** The slowest path that its stimulus takes needs 4.61 ns. */
const TOO_FAST: Design = { ...S38417, periodPs: 4400, fails: true };

async function compare(
  bench: Workbench,
  [work, peerName]: readonly string[],
  [design, cycles]: readonly [Design, number],
  [baseline, baselineCycles]: readonly [Design, number],
): Promise<Row> {
  const [tutti, peer] = [await runTutti(bench, design, cycles), await runTutti(bench, baseline, baselineCycles)];
  const verdict = compareEveryEdge(tutti, peer, design.periodPs, baselineCycles - 1);
  return { work: `${work}, ${formatCount(cycles)} cycles`, peerName, tutti: tutti.cost, peer: peer.cost, verdict };
}

/** What the checks by launching edge cost, in time and in memory. The peer is Tutti itself. */
export function cellChecks(fullCycles: number): Case {
  return {
    name: 'cells-checks',
    summary: 's38417, osu035 cells with SDF, with and without the checks by launching edge',
    peers: [],
    files: S38417_FILES,
    async run(bench) {
      unpackS38417(bench);
      const [cycles, some, few] = [1, 2, 8].map((share) => scaledCycles(bench, fullCycles / share));
      const windows = 'Tutti, windows only';
      const without = (design: Design): Design => ({ ...design, flags: WINDOWS_ONLY });
      return [
        await compare(bench, ['s38417, timing met', windows], [S38417, cycles], [without(S38417), cycles]),
        await compare(bench, ['s38417, clock too fast', windows], [TOO_FAST, few], [without(TOO_FAST), few]),
        await compare(bench, ['s38417, clock too fast', 'A quarter as long'], [TOO_FAST, some], [TOO_FAST, few]),
      ];
    },
  };
}
