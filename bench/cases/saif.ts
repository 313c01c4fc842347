import type { Case } from '../case';
import { S38417, S38417_FILES, unpackS38417 } from '../cells/osu035';
import { comparePace } from '../cells/pace';
import { formatCount } from '../table';

/** The peer is Tutti itself, counting nothing. */
export function saifCost(fullCycles: number): Case {
  return {
    name: 'cells-saif',
    summary: `s38417, osu035 cells with SDF, ${formatCount(fullCycles)} cycles, with SAIF of every net against none`,
    peers: [],
    files: S38417_FILES,
    run(bench) {
      unpackS38417(bench);
      return comparePace(
        bench,
        { label: 's38417 with SAIF', design: { ...S38417, name: 'counted', flags: ['--saif'] } },
        { label: 's38417 without', design: S38417 },
        bench.scaled(fullCycles),
      );
    },
  };
}
