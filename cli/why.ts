import type { Command } from 'commander';
import { SimulationError } from '../backplane/contract';
import { loadRun } from '../backplane/run/prepare';
import { explainValue } from '../backplane/run/why';
import { BUILT_IN } from '../host/built-in';
import { Exit } from './exit';
import { table } from './format';
import { rowsOfPath } from './render-path';

const USUAL_CONFIG = 'run.yaml';

export function addWhyCommand(program: Command): void {
  program
    .command('why')
    .description('trace the value of a net, above all an x, back to where it came from')
    .usage('[options] [config] <net> <time>')
    .argument('<words...>', `the configuration (default: ${USUAL_CONFIG}), a net or pin, and a time`)
    .option('--set <key=value>', 'replaces a value; may be repeated', (setting, earlier?: string[]) => [
      ...(earlier ?? []),
      setting,
    ])
    .addHelpText('after', '\nExample:\n  tutti why run.yaml logic.u_alu.carry 35ns')
    .action((words: string[], { set }: { set?: string[] }, command: Command) => {
      if (words.length < 2 || words.length > 3) command.error('error: give a net and a time, after the configuration');
      const [config, net, time] = words.length === 2 ? [USUAL_CONFIG, ...words] : words;
      process.exitCode = explain(config, net, time, set);
    });
}

function explain(config: string, net: string, time: string, set?: readonly string[]): Exit {
  try {
    const { value, origin, remedy, path } = explainValue(loadRun(config, { until: time, set }, BUILT_IN), net);
    console.log(`${net} is ${value} at ${time}: ${origin}.`);
    if (remedy) console.log(`Remedy: ${remedy}.`);
    if (path.length > 0) console.log(table([['Delay', 'Time', 'To', 'Pin (net)'], ...rowsOfPath(path)]).join('\n'));
    return Exit.Clean;
  } catch (error) {
    if (!(error instanceof SimulationError)) throw error;
    console.error(`error: ${error.message}`);
    return Exit.Failed;
  }
}
