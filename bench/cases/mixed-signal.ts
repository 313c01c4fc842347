import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Report } from '../../index';
import type { Case, Row, Workbench } from '../case';
import { compareSamples } from '../compare';
import { PROJECT } from '../paths';
import { ICARUS, NGSPICE } from '../peers';
import { readWaves, sampleEvery } from '../waves';

const AGREEMENT = 0.03;
const [CONVERSIONS, CONVERSION_PS] = [21, 80_000];

/** Times an example, and ngspice on the same circuit as transistors alone. `measured` has the latter's results. */
async function timeBoth(
  bench: Workbench,
  name: string,
): Promise<Pick<Row, 'tutti' | 'peer' | 'peerName'> & { measured: Map<string, number> }> {
  const peer = await bench.time([
    NGSPICE.program,
    '-b',
    '-o',
    'whole.log',
    join(PROJECT, 'examples', name, 'whole.cir'),
  ]);
  const results = readFileSync(join(bench.folder, 'whole.log'), 'utf8').matchAll(/^(\w+)\s*=\s*(\S+)/gm);
  const measured = new Map(Array.from(results, ([, key, value]) => [key, Number(value)]));
  const tutti = await bench.timeTutti(join(PROJECT, 'configs', `${name}.yaml`));
  return { tutti, peer, peerName: NGSPICE.name, measured };
}

export const pll: Case = {
  name: 'pll',
  summary: 'a phase-locked loop with a gate-level divider, against ngspice on the whole circuit',
  peers: [NGSPICE],
  files: [],
  async run(bench) {
    const { measured, ...costs } = await timeBoth(bench, 'pll');
    const { measurements } = JSON.parse(readFileSync(join(bench.tuttiWaves, '../report.json'), 'utf8')) as Report;
    const errors = ['lock', 'frequency'].map((key) => {
      const value = measurements.find(({ name }) => name === key)?.value ?? NaN;
      return { key, error: Math.abs(value / measured.get(key)! - 1) };
    });
    const verdict = {
      agrees: errors.every(({ error }) => error <= AGREEMENT),
      detail: errors.map(({ key, error }) => `${key} within ${(100 * error).toFixed(2)}%`).join(', '),
    };
    return [{ work: 'phase-locked loop, 2 us', ...costs, verdict }];
  },
};

export const sarConverter: Case = {
  name: 'sar-converter',
  summary: 'a 6-bit converter with its control in Icarus, against ngspice on the whole circuit',
  peers: [NGSPICE, ICARUS],
  files: [],
  async run(bench) {
    const { measured, ...costs } = await timeBoth(bench, 'sar-converter');
    const codes = sampleEvery(readWaves(bench.tuttiWaves).logic('code'), CONVERSION_PS, CONVERSIONS);
    const wanted = codes.map((_, conversion) =>
      Math.round(measured.get(`code${conversion}`)!)
        .toString(2)
        .padStart(6, '0'),
    );
    const verdict = compareSamples(codes, wanted, 'codes');
    return [{ work: `6-bit converter, ${CONVERSIONS} conversions`, ...costs, verdict }];
  },
};
