import { Command, InvalidArgumentError } from 'commander';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir, totalmem } from 'node:os';
import { join } from 'node:path';
import type { Case, Row } from './case';
import { CASES } from './cases';
import { canMeasureResources } from './measure';
import { type Peer, versionOf } from './peers';
import { formatTable } from './table';
import { createWorkbench, type Effort } from './workbench';

const enum Exit {
  Agreed = 0,
  DifferedOrFailed = 1,
  BadUsage = 2,
  Interrupted = 130,
}

interface Options extends Effort {
  readonly list?: boolean;
  readonly keep?: boolean;
}

type Versions = ReadonlyMap<Peer, string | undefined>;

function numberThat(isValid: (value: number) => boolean, expected: string): (text: string) => number {
  return (text) => {
    if (!isValid(Number(text))) throw new InvalidArgumentError(`Expected ${expected}.`);
    return Number(text);
  };
}

function describeSetting(versions: Versions, { scale, repeat }: Effort): string {
  const memory = `${(totalmem() / 2 ** 30).toFixed(0)} GB`;
  const found = [...versions].flatMap(([{ name }, version]) => (version ? [`${name} ${version}`] : []));
  return [
    `${cpus()[0]?.model.trim() ?? process.arch}, ${availableParallelism()} cores, ${memory}, ${process.platform}`,
    [`Node ${process.versions.node}`, ...found].join(', '),
    `Whole processes, best of ${repeat}${scale === 1 ? '' : `, at ${scale} times the full work`}`,
    ...(canMeasureResources() ? [] : ['CPU time and memory are not measured: GNU time is not on PATH']),
  ].join('\n');
}

function missingFor({ peers, files }: Case, versions: Versions): string[] {
  return [
    ...peers.filter((peer) => !versions.get(peer)).map(({ program }) => `${program} is not on PATH`),
    ...files.filter((file) => !existsSync(file)).map((file) => `${file} is missing`),
  ];
}

/** The folder goes when the process ends, also on an interrupt. */
function createScratchFolder(isKept: boolean): string {
  const folder = mkdtempSync(join(tmpdir(), 'tutti-bench-'));
  process.once('SIGINT', () => process.exit(Exit.Interrupted));
  process.once('exit', () => {
    if (isKept) console.log(`The generated files are in ${folder}`);
    else rmSync(folder, { recursive: true, force: true });
  });
  return folder;
}

async function runCases(cases: readonly Case[], options: Options): Promise<Exit> {
  const versions = new Map([...new Set(cases.flatMap(({ peers }) => peers))].map((peer) => [peer, versionOf(peer)]));
  const folder = createScratchFolder(options.keep === true);
  const rows: Row[] = [];
  const skips: string[] = [];
  const failures: string[] = [];
  for (const benchCase of cases) {
    const { name } = benchCase;
    const missing = missingFor(benchCase, versions);
    if (missing.length > 0) {
      skips.push(`SKIPPED ${name}: ${missing.join('; ')}`);
      continue;
    }
    console.error(`Running ${name}`);
    try {
      rows.push(...(await benchCase.run(createWorkbench(join(folder, name), options))));
    } catch (error) {
      failures.push(`FAILED ${name}: ${(error as Error).message}`);
    }
  }
  const table = rows.length > 0 ? [formatTable(rows)] : [];
  const notes = rows.flatMap(({ note }) => note ?? []);
  console.log([describeSetting(versions, options), ...table, ...notes, ...skips, ...failures].join('\n\n'));
  return failures.length === 0 && rows.every(({ verdict }) => verdict.agrees) ? Exit.Agreed : Exit.DifferedOrFailed;
}

const command = new Command('npm run bench --')
  .description('Times Tutti beside other simulators on the same work, and checks that the answers agree.')
  .argument('[case...]', 'the cases to run; all by default')
  .option('--list', 'list the cases')
  .option(
    '--repeat <N>',
    'take the best of N runs',
    numberThat((count) => Number.isInteger(count) && count > 0, 'a whole number above 0'),
    1,
  )
  .option(
    '--scale <F>',
    'multiply the number of cycles or vectors by F',
    numberThat((factor) => Number.isFinite(factor) && factor > 0, 'a number above 0'),
    1,
  )
  .option('--keep', 'keep the generated files, and say where they are')
  .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : Exit.BadUsage));

function caseNamed(wanted: string): Case {
  const known = CASES.map(({ name }) => name).join(', ');
  return (
    CASES.find(({ name }) => name === wanted) ?? command.error(`error: no case "${wanted}"; the cases are ${known}`)
  );
}

void command
  .action(async (names: string[], options: Options) => {
    const cases = names.length === 0 ? CASES : [...new Set(names)].map(caseNamed);
    const width = Math.max(...cases.map(({ name }) => name.length));
    if (options.list) console.log(cases.map(({ name, summary }) => `${name.padEnd(width)}  ${summary}`).join('\n'));
    else process.exitCode = await runCases(cases, options);
  })
  .parseAsync();
