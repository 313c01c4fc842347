import { spawnSync } from 'node:child_process';
import { devNull } from 'node:os';

/** An outside program that a case needs. */
export interface Peer {
  readonly name: string;
  readonly program: string;
  readonly versionArguments: readonly string[];
  /** Its first group is the version. */
  readonly versionPattern: RegExp;
}

function peer(name: string, program: string, versionArguments: string[], versionPattern: RegExp): Peer {
  return { name, program, versionArguments, versionPattern };
}

export const ICARUS = peer('Icarus', 'iverilog', ['-V'], /version (\S+)/);
export const VERILATOR = peer('Verilator', 'verilator', ['--version'], /Verilator (\S+)/);
export const CXX = peer('g++', 'g++', ['--version'], /(\d+\.\d+\.\d+)/);
export const MAKE = peer('make', 'make', ['--version'], /Make (\S+)/);
export const NGSPICE = peer('ngspice', 'ngspice', ['--version'], /ngspice-(\S+)/);
export const METIS = peer('METIS', 'gpmetis', ['-help'], /METIS (\d\S*)/);
export const IRSIM = peer('IRSIM', 'irsim', [], /IRSIM (\S+)/);
/** Without `-l`, it would leave a log in the current folder. */
export const CVC = peer('CVC', 'cvc64', ['-l', devNull], /CVC\w*?_(\d\S*)/);
export const YOSYS = peer('Yosys', 'yosys', ['-V'], /Yosys (\S+)/);
export const OPENSTA = peer('OpenSTA', 'sta', ['-version'], /(\d\S*)/);

const VERSION_TIMEOUT_MS = 10_000;

/** Undefined if the program is not on PATH. */
export function versionOf({ program, versionArguments, versionPattern }: Peer): string | undefined {
  const { error, stdout, stderr } = spawnSync(program, versionArguments, {
    stdio: ['ignore', 'pipe', 'pipe'],
    encoding: 'utf8',
    timeout: VERSION_TIMEOUT_MS,
  });
  if (error && 'code' in error && error.code === 'ENOENT') return undefined;
  return versionPattern.exec(`${stdout}${stderr}`)?.[1] ?? '(version unknown)';
}
