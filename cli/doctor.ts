import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import { loadMpi, MPICH, OPEN_MPI } from '../backplane/transport/mpi/library';
import { createRun } from '../index';
import { describeWasm } from '../support/wasm/module';

/* eslint-disable @typescript-eslint/no-require-imports -- Other commands have no use for these. */
const programs = (): typeof import('../support/programs/programs') => require('../support/programs/programs') as never;
const cache = (): typeof import('../support/programs/cache') => require('../support/programs/cache') as never;
/* eslint-enable @typescript-eslint/no-require-imports */

/** Something outside Tutti that some runs need. */
interface Checkup {
  readonly name: string;
  /** Each with the argument that makes it tell its version. */
  readonly programs: Readonly<Record<string, string>>;
  readonly debianPackages: string;
  /** The versions of its first program that the tests run on. */
  readonly tested: string;
  /** Really uses it, and throws if that fails. */
  tryOut(): Promise<void>;
}

const VERSION_TIMEOUT_MILLISECONDS = 20_000;
const VERILOG_INVERTER = 'module invert(input a, output y);\n  assign #0.1 y = !a;\nendmodule\n';
const VHDL_INVERTER = `entity invert is port (a : in bit; y : out bit); end;
architecture simple of invert is begin y <= not a after 100 ps; end;
`;
const SPICE_INVERTER = '* An inverter\n.subckt invert a y\nb1 y 0 v=3.3-v(a)\n.ends\n';

const CHECKUPS: readonly Checkup[] = [
  {
    name: 'icarus',
    programs: { iverilog: '-V', vvp: '-V', cc: '--version' },
    debianPackages: 'iverilog gcc libc6-dev',
    tested: '11.0',
    tryOut: () => invert('icarus', 'invert.v', VERILOG_INVERTER),
  },
  {
    name: 'verilator',
    programs: { verilator: '--version', 'g++': '--version', make: '--version' },
    debianPackages: 'verilator g++ make',
    tested: '5.006 and 5.052',
    tryOut: () => invert('verilator', 'invert.v', VERILOG_INVERTER),
  },
  {
    name: 'ghdl',
    programs: { ghdl: '--version', cc: '--version' },
    debianPackages: 'ghdl gcc libc6-dev',
    tested: '2.0.0 and 5.0.1',
    tryOut: () => invert('ghdl', 'invert.vhd', VHDL_INVERTER),
  },
  {
    name: 'ngspice',
    programs: { ngspice: '--version' },
    debianPackages: 'ngspice libngspice0',
    tested: '39',
    tryOut: () => invert('ngspice', 'invert.sp', SPICE_INVERTER, { inputs: ['a'], outputs: ['y'] }),
  },
  {
    name: 'mpich',
    programs: { mpichversion: '--version' },
    debianPackages: 'mpich',
    tested: '4.0.2',
    tryOut: () => Promise.resolve().then(() => void loadMpi([MPICH])),
  },
  {
    name: 'openmpi',
    programs: { ompi_info: '--version' },
    debianPackages: 'openmpi-bin',
    tested: '4.1.4',
    tryOut: () => Promise.resolve().then(() => void loadMpi([OPEN_MPI])),
  },
];

export function addDoctorCommand(program: Command): void {
  program
    .command('doctor')
    .description('try each outside simulator, and say how to install those that do not work')
    .addHelpText('after', '\nExample:\n  tutti doctor')
    .action(async () => {
      console.log('The built-in engines (gate, switch, swec, model) need nothing else.\n');
      for (const checkup of CHECKUPS) console.log(await examine(checkup));
      console.log(`\n${describeWasm()}`);
      console.log(`Builds are kept in ${cache().cacheFolder()}; set TUTTI_CACHE to move them.`);
    });
}

async function examine(checkup: Checkup): Promise<string> {
  const found = Object.entries(checkup.programs).map(([name, flag]) => ({ name, version: versionOf(name, flag) }));
  const missing = found.filter(({ version }) => version === undefined).map(({ name }) => name);
  const versions = found.map(({ name, version }) => `${name} ${version ?? 'is not on PATH'}`).join(', ');
  const fault =
    missing.length > 0
      ? ''
      : await checkup.tryOut().then(
          () => undefined,
          (error: Error) => error.message,
        );
  const heading = (verdict: string): string =>
    `${checkup.name.padEnd(11)}${verdict.padEnd(12)}${versions} (tested with ${checkup.tested})`;
  if (fault === undefined) return heading('usable');
  const remedy = `to install it on Debian or Ubuntu: sudo apt-get install ${checkup.debianPackages}`;
  return [heading('not usable'), ...fault.split('\n').filter(Boolean), remedy].join('\n    ');
}

function versionOf(name: string, flag: string): string | undefined {
  const path = programs().findProgram(name);
  if (!path) return undefined;
  const { stdout, stderr } = programs().runProgram(path, [flag], { timeoutMilliseconds: VERSION_TIMEOUT_MILLISECONDS });
  return (
    /\b\d+(\.\d+)+\b|(?<=ngspice-)\d+/.exec(`${stdout}${stderr}`.replace(/\(.*?\)/g, ''))?.[0] ?? '(version unknown)'
  );
}

/** Runs an inverter on an adapter. Its folder is always the same, so that its build is found again. */
async function invert(adapter: string, file: string, text: string, keys: object = {}): Promise<void> {
  const folder = join(cache().cacheFolder(), 'doctor', adapter);
  const values = [
    ['0ns', 0],
    ['1ns', 1],
  ];
  const blocks = { inverter: { adapter, files: [file], ...keys } };
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, file), text);
  writeFileSync(
    join(folder, 'run.yaml'),
    JSON.stringify({ until: '2ns', blocks, stimulus: [{ net: 'a', values }], probes: ['y'] }),
  );

  const run = createRun(join(folder, 'run.yaml'), { workers: 1 });
  let answers = '';
  run.changes.subscribe((batch) => (answers += batch.map(({ value }) => value).join('')));
  const { failure } = await run.start();
  if (failure) throw new Error(failure.message);
  if (!answers.endsWith('10')) throw new Error(`an inverter gave the values "${answers}", not 1 and then 0`);
}
