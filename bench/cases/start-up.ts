import { join } from 'node:path';
import type { Case } from '../case';
import { compareSamples } from '../compare';
import { PROJECT } from '../paths';
import { readWaves, sampleEvery } from '../waves';

const CONFIG = 'configs/counter.yaml';
/** These three follow that file. */
const PERIOD_PS = 10_000;
const CYCLES = 16;
const MODULUS = 6;

export const startUp: Case = {
  name: 'start-up',
  summary: `${CONFIG} from start to exit, against an idle Node`,
  peers: [],
  files: [],
  async run(bench) {
    const tutti = await bench.timeTutti(join(PROJECT, CONFIG));
    const peer = await bench.time([process.execPath, '-e', '0']);

    const waves = readWaves(bench.tuttiWaves);
    const bits = ['q2', 'q1', 'q0'].map((net) => sampleEvery(waves.logic(net), PERIOD_PS, CYCLES));
    const counts = Array.from({ length: CYCLES }, (_, cycle) => bits.map((samples) => samples[cycle]).join(''));
    const arithmetic = counts.map((_, cycle) => (cycle % MODULUS).toString(2).padStart(bits.length, '0'));
    const verdict = compareSamples(counts, arithmetic, 'counts');
    return [{ work: CONFIG, peerName: '`node -e 0`', tutti, peer, verdict }];
  },
};
