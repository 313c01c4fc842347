import type { SweepOptions, SweepResult, Trial } from '../backplane/run/sweep/sweep';
import { BUILT_IN } from '../host/built-in';
import { Exit } from './exit';
import { formatPicoseconds } from './format';
import { onInterruption } from './interruption';
import { renderDiagnostic } from './render-diagnostic';
import { Terminal } from './terminal';

export async function sweepCommand(config: string, flags: SweepOptions & { quiet?: boolean }): Promise<Exit> {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- Other commands have no use for it.
  const { Sweep } = require('../backplane/run/sweep/sweep') as typeof import('../backplane/run/sweep/sweep');
  const interruption = new AbortController();
  const terminal = new Terminal(flags.quiet === true);
  const sweep = new Sweep(config, { ...flags, signal: interruption.signal }, BUILT_IN, (trial) => {
    const colour = trial.report.status !== 'ok' ? 'red' : trial.differing ? 'yellow' : 'green';
    terminal.print(`${periodOf(trial).padStart(12)}  ${describe(trial)}`, colour);
  });
  onInterruption(terminal, sweep.plan, () => interruption.abort());
  for (const warning of sweep.plan.warnings) terminal.warn(renderDiagnostic(warning));
  terminal.print(
    `Sweeping the period of ${sweep.clockNet}. Its high time and first rise, all other stimulus, the times under "expect"\n` +
      'and "waive", and "until" scale with it, so each run has the same cycles. Times inside blocks stay as they are.',
  );
  const result = await sweep.search();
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

function describe({ report: { failure, violations }, differing }: Trial): string {
  if (failure) return `${failure.process} failed: ${failure.message}`;
  if (violations.length > 0) return `${violations[0].kind}  ${violations[0].instance}  ${violations[0].message}`;
  return differing ? `no violation, but ${differing} has other values than with a slow clock` : 'clean';
}
