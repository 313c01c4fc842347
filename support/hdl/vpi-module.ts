import { join } from 'node:path';
import { inputError, type Location } from '../../base/diagnostic';
import { packageFile } from '../../base/package-files';
import { cached, fileDigest } from '../programs/cache';
import { type Program, programStamp, requireProgram, runProgram } from '../programs/programs';

const C_COMPILER: Program = { name: 'cc', debianPackage: 'gcc libc6-dev' };

const HEADERS = ['support/hdl/bridge.h', 'support/hdl/vpi-nodes.h'];

/** Builds one of our VPI modules from its source and headers, once for each simulator, and returns its path. */
export function vpiModule(
  [source, ...headers]: readonly string[],
  simulator: string,
  includeFlags: () => string[],
  at?: Location,
): string {
  const key = [programStamp(simulator), [source, ...headers, ...HEADERS].map((file) => fileDigest(packageFile(file)))];
  const { folder } = cached('vpi', key, (draft) => {
    const flags = ['-std=gnu11', '-O2', '-shared', '-fPIC', ...includeFlags()];
    const files = [packageFile(source), '-o', join(draft, 'tutti.vpi')];
    const { succeeded, stderr } = runProgram(requireProgram(C_COMPILER, at), [...flags, ...files]);
    if (succeeded) return { facts: null };
    const hint = 'it needs Linux, the C library\'s headers and the simulator\'s vpi_user.h; "tutti doctor" checks them';
    throw inputError('missing-program', `cannot build Tutti's module for ${simulator}:\n${stderr.trim()}`, at, hint);
  });
  return join(folder, 'tutti.vpi');
}
