import type { SweepOptions, SweepResult, Trial } from '../backplane/sweep/sweep';
import { BUILT_IN } from '../built-in';
import { Exit } from './exit';
import { formatPicoseconds } from './format';
import { onInterruption } from './interruption';
import { renderDiagnostic } from './render-diagnostic';
import { Terminal } from './terminal';

export async function sweepCommand(config: string, flags: SweepOptions & { quiet?: boolean }): Promise<Exit> {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- Other commands have no use for it.
  const { Sweep } = require('../backplane/sweep/sweep') as typeof import('../backplane/sweep/sweep');
  const interruption = new AbortController();
  const sweep = new Sweep(config, { ...flags, signal: interruption.signal }, BUILT_IN);
  const terminal = new Terminal(flags.quiet === true);
  onInterruption(terminal, () => interruption.abort());
  for (const warning of sweep.plan.warnings) terminal.warn(renderDiagnostic(warning));
  terminal.print(
    `Sweeping the period of ${sweep.clockNet}. Its high time and first rise, all other stimulus, the times under "expect"\n` +
      'and "waive", and "until" scale with it, so each run has the same cycles. Times inside blocks stay as they are.',
  );
  let last: Trial | undefined;
  const result = await sweep.search((trial) => {
    last = trial;
    terminal.print(
      `${formatPicoseconds(trial.periodPs).padStart(12)}  ${describe(trial)}`,
      trial.isClean ? 'green' : 'yellow',
    );
  });
  if (interruption.signal.aborted) {
    const soFar = result.best ? `; ${formatPicoseconds(result.best.periodPs)} had run clean` : '';
    terminal.error(`error: the sweep was interrupted${soFar}`);
    return Exit.Failed;
  }
  if (result.best) return conclude(result.best, result, terminal);
  terminal.error(`No period ran clean. At ${formatPicoseconds(last!.periodPs)}: ${describe(last!)}`);
  return last!.report.failure ? Exit.Failed : Exit.Violations;
}

function conclude({ periodPs, differing }: Trial, { limit }: SweepResult, terminal: Terminal): Exit {
  const period = formatPicoseconds(periodPs);
  const advice = 'give the registers setup limits, or state expected values';
  if (!limit) terminal.error(`warning: nothing in this run limits the period; ${advice}`);
  if (differing)
    terminal.error(`warning: at ${period} no check fails, but ${differing} has other values than with a slow clock`);
  if (limit) terminal.print(`At ${formatPicoseconds(limit.periodPs)}: ${describe(limit)}`);
  console.log(`Shortest clean period: ${period} (${Number((1e6 / periodPs).toPrecision(4))} MHz)`);
  return Exit.Clean;
}

function describe({ report: { failure, violations }, differing, isClean }: Trial): string {
  if (isClean) return 'clean';
  if (failure) return `${failure.process} failed: ${failure.message}`;
  if (violations.length === 0) return `no check fails, but ${differing} has other values than with a slow clock`;
  return `${violations[0].kind}  ${violations[0].instance}  ${violations[0].message}`;
}
