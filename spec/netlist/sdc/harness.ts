import { join } from 'node:path';
import { readCircuit } from '../../../adapters/gate/read';
import { Diagnostics } from '../../../base/diagnostic';
import { scratch } from '../../harness/outside';

/** Reads a block that lists the `libraries`, and then those of the `files` that are not Tcl. */
export function readBlock(files, { libraries = [], closesCells = true, options = {} } = {}) {
  const folder = scratch(files);
  const listed = Object.keys(files).filter((name) => !name.endsWith('.tcl'));
  const diagnostics = new Diagnostics();
  const paths = [...libraries, ...listed.map((name) => join(folder, name))];
  const request = {
    block: 'dut',
    files: paths.map((path) => ({ path })),
    options,
    femtosecondsPerTick: 1000,
    diagnostics,
    locate: () => ({ file: 'run.yaml', line: 1, column: 1 }),
  };
  const read = diagnostics.attempt(() => readCircuit(request, closesCells));
  return {
    ...read,
    folder,
    messages: diagnostics.all.map(({ at, code, message }) => `${at?.line} ${code}: ${message}`),
  };
}

/** Plain data without the places in files. */
export const unplaced = (value) =>
  JSON.parse(JSON.stringify(value, (key, inner) => (key === 'at' ? undefined : inner)));
