import { readFileSync, statSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Case, Row } from '../case';
import { scaledCycles, writeConfig } from '../cells/design';
import { OSU035_MODELS, readS38417, S38417, S38417_FILES } from '../cells/osu035';
import { parseCellNetlist } from '../generators/cell-netlist';
import { tiledNetlist, tiledSdf } from '../generators/tiled-cells';
import { beyond, type Cost } from '../measure';
import { TUTTI } from '../paths';
import { formatCount } from '../table';

const SAVES = 10;

/** The peer is the same run with no checkpoints. `--scale` changes the size and the cycles. */
export function checkpoints(leastCells: number, fullCycles: number): Case {
  return {
    name: 'checkpoints',
    summary: `saving and resuming ${formatCount(leastCells)} osu035 cells with SDF, against an unbroken run`,
    peers: [],
    files: S38417_FILES,
    async run(bench) {
      const { netlist, sdf } = readS38417();
      const tile = parseCellNetlist(netlist);
      const tiles = Math.ceil(bench.scaled(leastCells) / tile.instances.length);
      await writeFile(join(bench.folder, 'tiles.v'), tiledNetlist(tile, tiles));
      await writeFile(join(bench.folder, 'tiles.sdf'), tiledSdf(sdf, tiles));
      const cycles = scaledCycles(bench, fullCycles);
      const config = writeConfig(bench, { ...S38417, files: ['tiles.v', OSU035_MODELS, 'tiles.sdf'] }, cycles);
      const run = async (...flags: string[]): Promise<{ cost: Cost; waves: Buffer }> => ({
        cost: await bench.time([process.execPath, TUTTI, 'run', config, '--out', 'out', ...flags]),
        waves: readFileSync(bench.tuttiWaves),
      });
      const unbroken = await run();
      const rowOf = (work: string, { cost, waves }: typeof unbroken): Row => {
        const agrees = waves.equals(unbroken.waves);
        return {
          work: `${formatCount(tiles * tile.instances.length)} cells, ${work}`,
          peerName: 'Tutti, unbroken',
          tutti: cost,
          peer: unbroken.cost,
          verdict: { agrees, detail: agrees ? 'the same bytes' : 'other waveforms' },
        };
      };
      // The last comes a little before the end, in the middle of a cycle.
      const every = Math.floor((cycles * S38417.periodPs) / (SAVES + 0.1));
      const saving = await run('--save-every', `${every}ps`, '--checkpoint', 'saved');
      const { seconds, cpuSeconds } = beyond(saving.cost, unbroken.cost);
      const inCpu = cpuSeconds === undefined ? '' : ` (${(cpuSeconds / SAVES).toFixed(2)} of CPU)`;
      const megabytes = statSync(join(bench.folder, 'saved')).size / 1e6;
      const note = `A checkpoint adds ${(seconds / SAVES).toFixed(2)} s${inCpu}, and has ${megabytes.toFixed(1)} MB.`;
      return [
        { ...rowOf(`saved ${SAVES} times`, saving), note },
        rowOf('resumed from the last', await run('--resume', 'saved')),
      ];
    },
  };
}
