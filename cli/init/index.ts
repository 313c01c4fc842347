import type { Command } from 'commander';
import type { InitFlags } from './init-command';

export function addInitCommand(program: Command): void {
  program
    .command('init')
    .description('read netlists, and write a commented configuration that runs them')
    .argument('<files...>', 'Verilog with any Liberty, SPEF and SDF files, BLIF, .bench, .sim or SPICE')
    .option('--out <file>', 'the configuration to write', 'run.yaml')
    .option('--top <name>', 'the top module or subcircuit, where more than one could be meant')
    .option('--force', 'replace the configuration if it exists')
    .addHelpText('after', '\nExample:\n  tutti init examples/hold-hunt/filter.v examples/hold-hunt/tiny.lib')
    .action((files: string[], flags: InitFlags) => {
      // eslint-disable-next-line @typescript-eslint/no-require-imports -- It loads every reader.
      (require('./init-command') as typeof import('./init-command')).initCommand(files, flags);
    });
}
