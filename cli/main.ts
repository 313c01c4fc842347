import { Command, CommanderError, Option } from 'commander';
import { withoutOldPage } from '../backplane/results/output-paths';
import { packageVersion } from '../base/package-files';
import { createRun, InputError } from '../index';
import { addCalibrateCommand } from './calibrate';
import { addDoctorCommand } from './doctor';
import { Exit } from './exit';
import { addExplainCommand } from './explain';
import { addInitCommand } from './init';
import { exitWhenFlushed } from './interruption';
import { whileLoading } from './loading';
import { mpiCommand, mpiSweepCommand, warnIfLaunched } from './mpi-command';
import { renderPartitions } from './partition';
import { renderDiagnostic } from './render-diagnostic';
import { renderPlan } from './render-plan';
import { runCommand, type RunFlags } from './run-command';
import { addSimCommands } from './sim';
import { sweepCommand } from './sweep-command';
import { addAdapterCommands } from './test-adapter';
import { addWhyCommand } from './why';

/** More faults than this are usually one fault many times over. */
const SHOWN_FAULTS = 50;

interface PlanFlags {
  readonly workers?: number;
  readonly until?: string;
  readonly set?: readonly string[];
}

const collect = (value: string, earlier?: string[]): string[] => [...(earlier ?? []), value];

function buildProgram(): Command {
  const program = new Command('tutti')
    .description('Runs one chip design at gate, switch and transistor level at once, and reports timing violations.')
    .version(packageVersion())
    .showHelpAfterError('(add --help for usage)')
    .enablePositionalOptions()
    .exitOverride();
  const planCommand = (name: string): Command =>
    program
      .command(name)
      .argument('<config>', 'the YAML configuration')
      .option('--workers <n>', 'threads to use (default: as many as pay)', Number)
      .option('--until <time>', "replaces the configuration's end time")
      .option('--set <key=value>', 'replaces a value, as in blocks.alu.delay=20ps; may be repeated', collect);

  addSimCommands(program);
  addInitCommand(program);
  planCommand('run')
    .description('simulate, and write report.html, waves.vcd and report.json')
    .option('--out <dir>', 'the folder for the results', 'out')
    .option('--junit <file>', 'also write the results as JUnit XML')
    .option('--fst', 'write waves.fst in place of waves.vcd')
    .option('--saif', 'also write activity.saif, for power analysis')
    .option('--save-at <time>', 'save a checkpoint at this time; may be repeated', collect)
    .option('--save-every <time>', 'save a checkpoint at each multiple of this time')
    .option('--checkpoint <file>', 'where to save (default: checkpoint.tutti among the results)')
    .option('--resume <file>', 'go on from a checkpoint')
    .option('-q, --quiet', 'print nothing but errors')
    .addOption(new Option('--mpi', 'run as one rank of an MPI job, under mpiexec').conflicts('workers'))
    .addHelpText('after', '\nExample:\n  tutti run configs/counter.yaml --out results --until 1us')
    .action(async (config: string, flags: PlanFlags & RunFlags & { mpi?: true }) => {
      if (!flags.mpi) warnIfLaunched();
      process.exitCode = await (flags.mpi
        ? mpiCommand(config, flags, reportError)
        : runCommand(
            withoutOldPage(flags.out, () => whileLoading(() => createRun(config, flags))),
            flags,
          ));
    });
  planCommand('sweep')
    .description('find the shortest clock period that has no violation, or tabulate measurements over values and seeds')
    .option('--clock <net>', 'the clock to sweep (default: the first)')
    .option('--step <time>', 'how closely to find the period (default: one tick)')
    .addOption(
      new Option('--vary <key=values>', 'runs with each value instead, as in supply=3V,3.6V; may be repeated')
        .argParser((setting, earlier?: string[]) => [...(earlier ?? []), setting])
        .conflicts(['clock', 'step']),
    )
    .addOption(
      new Option('--monte-carlo <runs>', 'runs with so many seeds instead')
        .argParser(Number)
        .conflicts(['clock', 'step']),
    )
    .option('--csv <file>', 'also write the table of measurements as CSV')
    .option('-q, --quiet', 'print nothing but the result')
    .option('--mpi', 'share the runs out among the ranks of an MPI job, under mpiexec')
    .addHelpText(
      'after',
      '\nExamples:\n  tutti sweep configs/counter.yaml --step 10ps\n  tutti sweep configs/spice-deck.yaml --vary blocks.deck.parameters.load=1p,2p',
    )
    .action(async (config: string, flags: PlanFlags & { mpi?: true }) => {
      if (!flags.mpi) warnIfLaunched();
      process.exitCode = await (flags.mpi ? mpiSweepCommand(config, flags, reportError) : sweepCommand(config, flags));
    });
  planCommand('check')
    .description('read and plan a run, and print the plan without simulating')
    .addHelpText('after', '\nExample:\n  tutti check configs/counter.yaml')
    .action((config: string, flags: PlanFlags) => {
      const { plan } = createRun(config, flags);
      for (const warning of plan.warnings) console.error(renderDiagnostic(warning));
      console.log(renderPlan(plan));
    });
  planCommand('partition')
    .description('show how blocks are partitioned: parts, cut, channels, balance and the best speed-up')
    .addHelpText('after', '\nExample:\n  tutti partition run.yaml --workers 4')
    .action((config: string, flags: PlanFlags) => {
      const { plan } = createRun(config, flags);
      for (const warning of plan.warnings) console.error(renderDiagnostic(warning));
      console.log(renderPartitions(plan));
    });
  addWhyCommand(program);
  addCalibrateCommand(program);
  addAdapterCommands(program);
  addDoctorCommand(program);
  addExplainCommand(program);
  return program;
}

function reportError(error: unknown): Exit {
  if (error instanceof CommanderError) return error.exitCode === 0 ? Exit.Clean : Exit.BadInput;
  if (!(error instanceof InputError)) {
    const detail = error instanceof Error ? (process.env.TUTTI_DEBUG ? error.stack : error.message) : String(error);
    console.error(`error: a fault in Tutti itself: ${detail}\nSet TUTTI_DEBUG=1 to see where.`);
    return Exit.Failed;
  }
  const errors = error.diagnostics.filter(({ severity }) => severity === 'error');
  const warnings = error.diagnostics.filter(({ severity }) => severity === 'warning');
  for (const diagnostic of [...warnings.slice(0, SHOWN_FAULTS), ...errors.slice(0, SHOWN_FAULTS)])
    console.error(renderDiagnostic(diagnostic));
  if (errors.length > SHOWN_FAULTS) console.error(`... and ${errors.length - SHOWN_FAULTS} more errors`);
  return Exit.BadInput;
}

// A reader such as `head` may go away; the results are still wanted.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});
buildProgram()
  .parseAsync()
  .catch((error: unknown) => (process.exitCode = reportError(error)))
  .finally(exitWhenFlushed);
