import type { Case } from '../case';
import { S38417, S38417_FILES, unpackS38417 } from '../cells/osu035';
import { comparePace } from '../cells/pace';
import { parseCellNetlist } from '../generators/cell-netlist';
import { toDelayedPrimitives } from '../generators/cell-primitives';
import { parseSdfCells } from '../generators/sdf';
import { formatCount } from '../table';

/** The peer is Tutti itself, on the same logic without paths and checks. */
export function cellsAgainstPrimitives(fullCycles: number): Case {
  return {
    name: 'cells-primitives',
    summary: `s38417, osu035 cells with SDF, ${formatCount(fullCycles)} cycles, against primitives with their delays, by the values in each cycle`,
    peers: [],
    files: S38417_FILES,
    run(bench) {
      const { netlist, sdf } = unpackS38417(bench);
      bench.write('primitives.v', toDelayedPrimitives(parseCellNetlist(netlist), parseSdfCells(sdf)));
      return comparePace(
        bench,
        { label: 's38417 as cells', design: S38417 },
        { label: 's38417 as primitives', design: { ...S38417, name: 'primitives', files: ['primitives.v'] } },
        bench.scaled(fullCycles),
      );
    },
  };
}
