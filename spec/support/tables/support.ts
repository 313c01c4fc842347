import { join } from 'node:path';
import { ngspice as threadedNgspice } from '../../adapters/swec/ngspice';
import { scratch, SHARED } from '../../harness/outside';

/** ngspice gives BSIM two threads unless told otherwise, and on a busy machine they wait for each other. */
export const ngspice = (deck: string) => threadedNgspice(`${deck}\n.control\nset num_threads=1\n.endc`, 240_000);

const include = (path: string) => `.include "${join(SHARED, 'circuits/sky130', path)}"`;

export const SKY130 = [
  '.option scale=1u',
  ...['lod', 'invariant'].map((name) => include(`transistors/models/parameters/${name}.spice`)),
  ...['nfet_01v8', 'pfet_01v8_hvt'].flatMap((device) =>
    ['mismatch', 'tt'].map((corner) =>
      include(`transistors/cells/${device}/sky130_fd_pr__${device}__${corner}.corner.spice`),
    ),
  ),
].join('\n');

export const skyCells = (...names: string[]) =>
  names.map((name) => include(`cells/sky130_fd_sc_hd__${name}.spice`)).join('\n');

/** Keeps a suite's tables out of the user's cache, and undoes what its tests do to the environment. */
export function useOwnCache() {
  const before = { ...process.env };
  let shared: string;
  beforeAll(() => void (shared = scratch()));
  beforeEach(() => void Object.assign(process.env, before, { TUTTI_CACHE: shared }));
}
