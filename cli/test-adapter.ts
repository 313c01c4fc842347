import { isAbsolute, resolve } from 'node:path';
import type { Command } from 'commander';
import type { AdapterDeclaration, OptionSchema } from '../backplane/contract';
import { didYouMean, inputError } from '../base/diagnostic';
import { displayPath } from '../base/text';
import { BUILT_IN, outsideAdapters } from '../host/built-in';
import { testAdapter } from '../index';
import { Exit } from './exit';
import { count, table } from './format';

const MARKS = { passed: 'ok', failed: 'FAILED', skipped: 'skipped' };

/** The commands for the authors and users of adapters. */
export function addAdapterCommands(program: Command): void {
  program
    .command('test-adapter')
    .description("check that the adapters of a configuration's blocks keep the contract")
    .argument('<config>', 'a YAML configuration, whose stimulus exercises the blocks')
    .argument('[block]', 'the block to check (default: all)')
    .option('--until <time>', "replaces the configuration's end time")
    .option('--tolerance <percent>', 'how far two runs of an analog engine may differ (default: 2)', parseFloat)
    .addHelpText('after', '\nExample:\n  tutti test-adapter configs/sine-rom.yaml table')
    .action(testCommand);
  program
    .command('adapters')
    .description('list the built-in adapters, or the options of any adapter')
    .argument('[adapter]', 'a built-in name, a path or a package name')
    .addHelpText('after', '\nExample:\n  tutti adapters ./examples/rom/rom-adapter.js')
    .action((name?: string) => console.log(name === undefined ? listAdapters() : describeAdapter(name)));
}

async function testCommand(
  config: string,
  block: string | undefined,
  flags: { until?: string; tolerance?: number },
): Promise<void> {
  const { blocks, failures } = await testAdapter(config, {
    block,
    until: flags.until,
    tolerancePercent: flags.tolerance,
  });
  const lines = blocks.flatMap(({ name, adapter, inputChanges, outputChanges, checks }) => [
    `${name} on ${isAbsolute(adapter) ? displayPath(adapter) : adapter}: ${count(inputChanges, 'input change')}, ${count(outputChanges, 'output change')}`,
    ...table(checks.map((check) => [MARKS[check.status], check.name + (check.message ? `: ${check.message}` : '')])),
    ...(outputChanges === 0 && checks.every(({ status }) => status === 'passed')
      ? ['  warning: its outputs never changed, so little was checked; give it more stimulus']
      : []),
  ]);
  lines.push(failures.length === 0 ? 'All checks passed.' : `${count(failures.length, 'check')} failed.`, '');
  // A faulty adapter may have left something running that would keep the process alive.
  process.stdout.write(lines.join('\n'), () => process.exit(failures.length === 0 ? Exit.Clean : Exit.Violations));
}

function listAdapters(): string {
  const rows = Object.entries(BUILT_IN.builtIn).map(([name, { summary }]) => [name, summary]);
  return [
    'The built-in adapters:',
    ...table(rows),
    'For the options of one: tutti adapters <name, path or package>',
  ].join('\n');
}

function describeAdapter(name: string): string {
  const { summary, options, filesAreOptional } = findDeclaration(name);
  const rows = Object.entries(options).map(([key, schema]) => {
    const fallback = typeof schema.default === 'string' ? schema.default : JSON.stringify(schema.default);
    const isStated = fallback !== undefined && !['[]', '{}'].includes(fallback);
    return [
      key,
      describeType(schema),
      [schema.description, isStated && `Default ${fallback}.`].filter(Boolean).join(' '),
    ];
  });
  const heading = rows.length > 0 ? 'Its options:' : 'It has no options.';
  return [
    summary ? `${name}: ${summary}` : name,
    `${filesAreOptional ? '' : 'A block needs "files". '}${heading}`,
    ...table(rows),
  ].join('\n');
}

function findDeclaration(name: string): AdapterDeclaration {
  const { builtIn } = BUILT_IN;
  if (Object.hasOwn(builtIn, name)) return builtIn[name];
  const found = outsideAdapters().find(name, resolve('run.yaml'));
  if (found) return found.declaration;
  const known = Object.keys(builtIn);
  throw inputError(
    'unknown-adapter',
    `there is no adapter "${name}"; the adapters are ${known.join(', ')}`,
    undefined,
    didYouMean(name, known),
  );
}

function describeType(schema: OptionSchema): string {
  const {
    quantity,
    verbatim,
    type = 'any',
    items,
    minimum,
    maximum,
  } = schema as OptionSchema & { type?: string | string[]; items?: OptionSchema; minimum?: number; maximum?: number };
  if (Array.isArray(schema.enum)) return schema.enum.join(' | ');
  if (quantity || verbatim) return quantity ?? 'name';
  if (type === 'array') return items ? `list of ${describeType(items)}` : 'list';
  const range = (minimum === undefined ? '' : ` from ${minimum}`) + (maximum === undefined ? '' : ` to ${maximum}`);
  return type === 'object' ? 'mapping' : [type].flat().join(' | ') + range;
}
