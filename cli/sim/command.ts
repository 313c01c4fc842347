import { writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { withoutOldPage } from '../../backplane/results/output-paths';
import { prepareRun } from '../../backplane/run/prepare';
import { inputError } from '../../base/diagnostic';
import { SourceText } from '../../base/text';
import { BUILT_IN } from '../../host/built-in';
import type { Run } from '../../index';
import { Exit } from '../exit';
import { whileLoading } from '../loading';
import { renderDiagnostic } from '../render-diagnostic';
import { renderPlan } from '../render-plan';
import { runCommand } from '../run-command';
import type { BenchArguments } from './arguments';
import { addToCocotbResults } from './cocotb';
import { configurationOf } from './configuration';

export interface SimFlags {
  readonly out: string;
  readonly junit?: string;
  readonly until?: string;
  readonly set?: readonly string[];
  readonly reach?: readonly string[];
  readonly traceAll?: boolean;
  readonly fst?: boolean;
  readonly saif?: boolean;
  readonly timeout?: string;
  readonly quiet?: boolean;
  readonly check?: boolean;
  readonly writeConfig?: string;
}

/** What messages call the configuration that stands for the arguments. */
const UNWRITTEN = '(arguments)';

export function planBench(given: BenchArguments, flags: SimFlags): Run {
  const { text, block } = configurationOf(given, extrasOf(flags), process.cwd());
  // A key that is none of the configuration's own is the block's.
  const set = flags.set?.map((one) =>
    /^(blocks|resolution|onViolation|waive|probes|waves|saif|supply|converters|launchChecks|expect|until)\b/.test(one)
      ? one
      : `blocks.${block}.${one}`,
  );
  const name = { title: block, command: ['tutti', ...process.argv.slice(2)] };
  return prepareRun(new SourceText(join(process.cwd(), UNWRITTEN), text), { ...flags, set, name }, BUILT_IN);
}

export async function simCommand(given: BenchArguments, flags: SimFlags): Promise<Exit> {
  if (flags.writeConfig !== undefined) return writeConfiguration(given, flags, flags.writeConfig);
  const plan = (): Run => whileLoading(() => planBench(given, flags));
  const run = flags.check ? plan() : withoutOldPage(flags.out, plan);
  if (flags.check) {
    for (const warning of run.plan.warnings) console.error(renderDiagnostic(warning));
    console.log(renderPlan(run.plan));
    return Exit.Clean;
  }
  const exit = await runCommand(run, { ...flags, isBench: true });
  const usesCocotb = given.simulatorArguments.some((one) => /^-m.*cocotb/.test(one));
  return usesCocotb && !addToCocotbResults(await run.start()) && exit === Exit.Clean ? Exit.Violations : exit;
}

function extrasOf({ reach, traceAll, timeout, set = [] }: SimFlags): Parameters<typeof configurationOf>[1] {
  return {
    workFolder: process.cwd(),
    reach,
    traceAll,
    timeout,
    hasLevels: set.some((one) => /(^|\.)levels\b/.test(one)),
  };
}

function writeConfiguration(given: BenchArguments, flags: SimFlags, path: string): Exit {
  const { text } = configurationOf(given, extrasOf(flags), dirname(resolve(path)));
  try {
    writeFileSync(path, text, { flag: 'wx' });
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw inputError(
      'unwritable-output',
      `cannot write to "${path}": ${code === 'EEXIST' ? 'it exists already' : message}`,
    );
  }
  console.log(`Wrote ${path}. Run it with "tutti run ${path}".`);
  return Exit.Clean;
}
