import { basename, dirname, join } from 'node:path';
import type { Location } from '../../base/diagnostic';
import { IVERILOG } from '../../support/bench/preprocess';
import { vpiModule } from '../../support/hdl/vpi-module';
import { type Program, requireProgram, runProgram } from '../../support/programs/programs';

const VVP: Program = { name: 'vvp', debianPackage: 'iverilog' };

/** An exchange with the child, and then roughly what vvp takes to run a design of some size for a cycle. */
const BASE_NANOSECONDS = 20_000;
const NANOSECONDS_PER_ASSEMBLY_BYTE = 0.2;

export interface Programs {
  readonly iverilog: string;
  readonly vvp: string;
  /** The arguments by which vvp loads tutti.c. */
  readonly loadsBridge: readonly string[];
}

/** Throws an InputError that says what to install. */
export function findPrograms(at: Location): Programs {
  const [iverilog, vvp] = [IVERILOG, VVP].map((program) => requireProgram(program, at));
  const bridge = vpiModule(
    ['adapters/icarus/tutti.c', 'adapters/icarus/hosted.h'],
    vvp,
    () => includeFlags(iverilog),
    at,
  );
  return { iverilog, vvp, loadsBridge: ['-M', dirname(bridge), '-m', basename(bridge, '.vpi')] };
}

export const costOf = (assemblyBytes: number): number =>
  BASE_NANOSECONDS + NANOSECONDS_PER_ASSEMBLY_BYTE * assemblyBytes;

function includeFlags(iverilog: string): string[] {
  const { stdout } = runProgram(join(dirname(iverilog), 'iverilog-vpi'), ['--cflags']);
  return stdout.split(/\s+/).filter((flag) => flag.startsWith('-I'));
}
