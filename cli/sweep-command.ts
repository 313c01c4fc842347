import { statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Divisible } from '../backplane/run/sweep/delegating';
import type { Sweep, SweepOptions, SweepResult, Trial } from '../backplane/run/sweep/sweep';
import type { VariantOptions, Variants } from '../backplane/run/sweep/variants';
import type { Delegates } from '../backplane/transport/crew';
import { inputError } from '../base/diagnostic';
import { BUILT_IN } from '../host/built-in';
import { Exit } from './exit';
import { formatPicoseconds } from './format';
import { onInterruption } from './interruption';
import { type Row, tabulate, toCsv } from './measurement-table';
import { renderDiagnostic } from './render-diagnostic';
import { Terminal } from './terminal';

export type SweepFlags = SweepOptions & VariantOptions & { readonly quiet?: boolean; readonly csv?: string };

const isOfPeriods = (flags: SweepFlags): boolean => (flags.vary ?? flags.monteCarlo) === undefined;

export async function sweepCommand(config: string, flags: SweepFlags, delegates?: Delegates): Promise<Exit> {
  if (flags.csv !== undefined) checkCsv(flags.csv);
  return (isOfPeriods(flags) ? sweepPeriod : sweepVariants)(config, flags, delegates);
}

/** The same sweep, for a process that only runs the points that it is given. */
export function startDelegate(config: string, flags: SweepFlags): Divisible {
  return (isOfPeriods(flags) ? startPeriods : startVariants)(config, flags);
}

function checkCsv(path: string): void {
  const isFolder = (folder: string): boolean => statSync(folder, { throwIfNoEntry: false })?.isDirectory() === true;
  if (/\.csv$/i.test(path) && isFolder(dirname(path)) && !isFolder(path)) return;
  throw inputError(
    'unwritable-output',
    `cannot write to "${path}"`,
    undefined,
    'give --csv a name that ends in .csv, in a folder that exists',
  );
}

function startVariants(config: string, options: VariantOptions): Variants {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- Other commands have no use for it.
  const sweeps = require('../backplane/run/sweep/variants') as typeof import('../backplane/run/sweep/variants');
  return new sweeps.Variants(config, options, BUILT_IN);
}

async function sweepVariants(config: string, flags: SweepFlags, delegates?: Delegates): Promise<Exit> {
  const interruption = new AbortController();
  const terminal = new Terminal(flags.quiet === true);
  const variants = startVariants(config, { ...flags, signal: interruption.signal });
  onInterruption(terminal, variants.plan, () => interruption.abort());
  const isSeeded = flags.monteCarlo !== undefined;
  const headings = [...variants.keys, ...(isSeeded ? ['seed'] : [])];
  const rows: Row[] = [];
  const told = new Set<string>();
  try {
    for await (const { values, seed, report } of variants.run(delegates)) {
      const labels = isSeeded ? [...values, String(seed)] : values;
      rows.push({ labels, report });
      for (const warning of report.warnings.map(renderDiagnostic))
        if (told.size < told.add(warning).size) terminal.warn(warning);
      if (report.status !== 'ok') terminal.print(`${labels.join(', ')}: ${describe({ report })}`, 'red');
    }
  } finally {
    if (rows.length > 0) console.log(tabulate(headings, rows, isSeeded).join('\n'));
    if (rows.length > 0 && flags.csv !== undefined) writeFileSync(flags.csv, toCsv(headings, rows));
  }
  if (interruption.signal.aborted) terminal.error('error: the sweep was interrupted');
  if (interruption.signal.aborted || rows.some(({ report }) => report.failure)) return Exit.Failed;
  return rows.every(({ report }) => report.status === 'ok') ? Exit.Clean : Exit.Violations;
}

function startPeriods(config: string, options: SweepOptions): Sweep {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- Other commands have no use for it.
  const sweeps = require('../backplane/run/sweep/sweep') as typeof import('../backplane/run/sweep/sweep');
  return new sweeps.Sweep(config, options, BUILT_IN);
}

async function sweepPeriod(config: string, flags: SweepFlags, delegates?: Delegates): Promise<Exit> {
  const interruption = new AbortController();
  const terminal = new Terminal(flags.quiet === true);
  const sweep = startPeriods(config, { ...flags, signal: interruption.signal });
  onInterruption(terminal, sweep.plan, () => interruption.abort());
  for (const warning of sweep.plan.warnings) terminal.warn(renderDiagnostic(warning));
  terminal.print(
    `Sweeping the period of ${sweep.clockNet}. Its high time and first rise, all other stimulus, the times under "expect"\n` +
      'and "waive", and "until" scale with it, so each run has the same cycles. Times inside blocks stay as they are.',
  );
  const result = await sweep.search((trial) => {
    const colour = trial.report.status !== 'ok' ? 'red' : trial.differing ? 'yellow' : 'green';
    terminal.print(`${periodOf(trial).padStart(12)}  ${describe(trial)}`, colour);
  }, delegates);
  const rows = sweep.trials
    .toSorted((one, other) => other.period - one.period)
    .map((trial) => ({ labels: [periodOf(trial)], report: trial.report }));
  if (rows.some(({ report }) => report.measurements.length > 0))
    for (const line of tabulate(['period'], rows)) terminal.print(line);
  if (flags.csv !== undefined) writeFileSync(flags.csv, toCsv(['period'], rows));
  if (result) return conclude(result, terminal);
  if (interruption.signal.aborted) {
    terminal.error('error: the sweep was interrupted');
    return Exit.Failed;
  }
  const last = sweep.trials.at(-1)!;
  terminal.error(`No period ran clean. At ${periodOf(last)}: ${describe(last)}`);
  return last.report.failure ? Exit.Failed : Exit.Violations;
}

function conclude({ clean, faithful }: SweepResult, terminal: Terminal): Exit {
  const withFrequency = (trial: Trial): string =>
    `${periodOf(trial)} (${Number((1e6 / trial.periodPs).toPrecision(4))} MHz)`;
  const advice = 'give the registers setup limits, or state expected values';
  if (clean.beyond) terminal.print(`At ${periodOf(clean.beyond)}: ${describe(clean.beyond)}`);
  else terminal.error(`warning: no check limits the period; ${advice}`);
  console.log(`Shortest period with no violation: ${withFrequency(clean.shortest)}`);
  if (faithful) {
    terminal.error(
      `warning: at that period, ${clean.shortest.differing} has other values than with a slow clock, so a path that no check covers is too slow`,
    );
    console.log(`Shortest period that also behaves as a slow clock does: ${withFrequency(faithful.shortest)}`);
  }
  return Exit.Clean;
}

function periodOf({ periodPs }: Trial): string {
  return formatPicoseconds(periodPs);
}

function describe({ report: { failure, violations }, differing }: Pick<Trial, 'report' | 'differing'>): string {
  if (failure) return `${failure.process} failed: ${failure.message}`;
  if (violations.length > 0) return `${violations[0].kind}  ${violations[0].instance}  ${violations[0].message}`;
  return differing ? `no violation, but ${differing} has other values than with a slow clock` : 'clean';
}
