import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Case } from '../case';
import { OSU035_MODELS, readS38417, S38417, S38417_FILES } from '../cells/osu035';
import { comparePace, type Side } from '../cells/pace';
import { parseCellNetlist } from '../generators/cell-netlist';
import { tiledNetlist, tiledSdf } from '../generators/tiled-cells';
import { formatCount } from '../table';

const GROWTH = 10;

/** The peer is Tutti itself on a tenth of the circuit. `--scale` changes the size of both, and the cycles. */
export function cellGrowth(leastCells: number, fullCycles: number): Case {
  return {
    name: 'cells-growth',
    summary: `${formatCount(leastCells)} osu035 cells with SDF, as flat copies of s38417, against a tenth as many`,
    peers: [],
    files: S38417_FILES,
    async run(bench) {
      const { netlist, sdf } = readS38417();
      const tile = parseCellNetlist(netlist);
      const writeTiles = async (count: number): Promise<Side> => {
        const name = `tiles${count}`;
        await writeFile(join(bench.folder, `${name}.v`), tiledNetlist(tile, count));
        await writeFile(join(bench.folder, `${name}.sdf`), tiledSdf(sdf, count));
        return {
          label: `${formatCount(count * tile.instances.length)} cells`,
          design: { ...S38417, name, files: [`${name}.v`, OSU035_MODELS, `${name}.sdf`] },
        };
      };
      const smallTiles = Math.ceil(bench.scaled(leastCells) / GROWTH / tile.instances.length);
      const [large, small] = [await writeTiles(GROWTH * smallTiles), await writeTiles(smallTiles)];
      return comparePace(bench, large, small, bench.scaled(fullCycles));
    },
  };
}
