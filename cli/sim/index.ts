/* eslint-disable @typescript-eslint/no-require-imports -- Only these commands need the code for benches. */
import { Command } from 'commander';
import { inputError } from '../../base/diagnostic';
import type { SimFlags } from './command';

const load = (): typeof import('./command') & typeof import('./arguments') & typeof import('./shims') => ({
  ...(require('./command') as typeof import('./command')),
  ...(require('./arguments') as typeof import('./arguments')),
  ...(require('./shims') as typeof import('./shims')),
});

const HELP = `
Arguments as for iverilog and vvp:
  -s TOP           -D NAME[=TEXT]     -I FOLDER        -y FOLDER, -Y .EXT, -l FILE
  -f LIST, -c LIST -P TOP.NAME=VALUE  -g2012, -g...    -T min|typ|max
  -W WARNING       -M FOLDER, -m VPI  -N               -fst, -none, +PLUSARG

Liberty, SDF, SDC and SPEF files may be listed beside the Verilog.

Example:
  tutti sim -s tb tb.v netlist.v cells.v +seed=3`;

const list = (value: string, earlier: string[] = []): string[] => [...earlier, value];

function withSimFlags(command: Command): Command {
  return command
    .option('--out <dir>', 'the folder for the results', 'out')
    .option('--junit <file>', 'also write the results as JUnit XML')
    .option('--fst', 'write waves.fst in place of waves.vcd')
    .option('--saif', 'also write activity.saif, for power analysis')
    .option('--trace-all', 'trace every path, for a clock that becomes faster than it began')
    .option('--until <time>', 'end then, if the bench has not')
    .option('--set <key=value>', 'an option of the gate adapter, as in violatedGoesToX=true; may be repeated', list)
    .option('--reach <name>', 'a net that cocotb names only at run time, or * for all; may be repeated', list)
    .option('--timeout <duration>', 'how long the bench may stay at one simulated time (default: 5min)')
    .option('--check', 'print the plan without simulating')
    .option('--write-config <file>', 'write the equal configuration without simulating')
    .option('--quiet', "print nothing but errors and the bench's own lines")
    .allowUnknownOption()
    .allowExcessArguments();
}

/** Takes Tutti's own flags out of some words. */
function partFlags(words: readonly string[]): { flags: SimFlags; rest: string[] } {
  const command = withSimFlags(new Command()).exitOverride().helpOption(false).parse(words, { from: 'user' });
  return { flags: command.opts<SimFlags>(), rest: command.args };
}

export function addSimCommands(program: Command): void {
  withSimFlags(program.command('sim'))
    .description('run a Verilog test bench in Icarus, and its netlists on gates with timing checks')
    .usage('[options] <files> [+plusargs]')
    .addHelpText('after', HELP)
    .action(async (flags: SimFlags, { args }: Command) => {
      const { BenchArguments, simCommand, leaveShims } = load();
      leaveShims();
      process.exitCode = await simCommand(new BenchArguments(process.cwd()).addCompilerWords(args), flags);
    });
  program
    .command('shims')
    .description('print a folder whose iverilog and vvp run "tutti sim", for cocotb and other flows')
    .addHelpText('after', '\nExample:\n  PATH=$(tutti shims):$PATH make')
    .action(() => console.log(load().shimFolder()));
  const shim = (name: string): Command =>
    program.command(`as-${name}`, { hidden: true }).helpOption(false).allowUnknownOption().allowExcessArguments();
  shim('iverilog').action((_, { args }: Command) => compile(args));
  shim('vvp').action(async (_, { args }: Command) => void (process.exitCode = await simulate(args)));
}

/** The work is done when the design is run, since it depends on the plusargs. */
function compile(words: string[]): void {
  const { BenchArguments, writeCompiled } = load();
  const folder = process.cwd();
  const { output = 'a.out' } = new BenchArguments(folder).addCompilerWords(partFlags(words).rest);
  writeCompiled(output, { folder, words });
}

function simulate(words: string[]): Promise<number> {
  const { BenchArguments, simCommand, leaveShims, readCompiled } = load();
  leaveShims();
  const own = partFlags(words).rest;
  const place = own.findIndex((word, index) => !word.startsWith('-') && !/^-[Mml]$/.test(own[index - 1] ?? ''));
  if (place < 0) throw inputError('unknown-flag', 'vvp needs the file that iverilog wrote');
  const compiled = readCompiled(own[place]);
  const given = new BenchArguments(compiled.folder)
    .addCompilerWords(partFlags(compiled.words).rest)
    .addSimulatorWords(own.slice(0, place));
  given.runArguments.push(...own.slice(place + 1));
  return simCommand(given, partFlags([...compiled.words, ...words]).flags);
}
