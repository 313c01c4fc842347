import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Case, Workbench } from '../case';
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
      const tiles = tilesFor(bench.scaled(leastCells) / GROWTH);
      const [large, small] = [await writeTiles(bench, GROWTH * tiles), await writeTiles(bench, tiles)];
      return comparePace(bench, large, small, bench.scaled(fullCycles));
    },
  };
}

/** The copies are independent, so this is the best case for a cut. */
export function cellPartitions(leastCells: number, fullCycles: number): Case {
  return {
    name: 'partitions-cells',
    summary: `${formatCount(leastCells)} osu035 cells with SDF, as flat copies of s38417, in two parts against the whole`,
    peers: [],
    files: S38417_FILES,
    async run(bench) {
      const { label, design } = await writeTiles(bench, 2 * tilesFor(bench.scaled(leastCells) / 2));
      const flags = ['--workers', '2', '--set', 'blocks.dut.partitions=2'];
      const parts = { label: `${label} on two workers`, design: { ...design, flags } };
      return comparePace(bench, parts, { label: 'one worker', design }, bench.scaled(fullCycles));
    },
  };
}

const tilesFor = (cells: number): number => Math.ceil(cells / parseCellNetlist(readS38417().netlist).instances.length);

async function writeTiles(bench: Workbench, count: number): Promise<Side> {
  const { netlist, sdf } = readS38417();
  const tile = parseCellNetlist(netlist);
  const name = `tiles${count}`;
  await writeFile(join(bench.folder, `${name}.v`), tiledNetlist(tile, count));
  await writeFile(join(bench.folder, `${name}.sdf`), tiledSdf(sdf, count));
  return {
    label: `${formatCount(count * tile.instances.length)} cells`,
    design: { ...S38417, name, files: [`${name}.v`, OSU035_MODELS, `${name}.sdf`] },
  };
}
