import { join } from 'node:path';
import { isAbsentOrResult, isRegularFile, RESULT_FILES } from '../backplane/results/output-paths';
import type { CheckpointEvent, Report, Run, Violation } from '../index';
import { Exit } from './exit';
import { count, formatPicoseconds } from './format';
import { onInterruption } from './interruption';
import { describeMeasurements } from './measurement-table';
import { renderDiagnostic } from './render-diagnostic';
import { renderPath } from './render-path';
import { renderPerformance } from './render-performance';
import { Terminal } from './terminal';

/** The rest are counted at the end, and listed in the report. */
const SHOWN_PER_GROUP = 3;
const SHOWN_IN_ALL = 40;
const NAMED_REPLAYS = 6;
/** From this long on, the summary says where the time went. */
const LONG_RUN_SECONDS = 2;

export interface RunFlags {
  readonly out: string;
  readonly quiet?: boolean;
  /** Then stdout has the bench's lines as they are, and nothing else. */
  readonly isBench?: boolean;
}

export async function runCommand(run: Run, { out, quiet = false, isBench = false }: RunFlags): Promise<Exit> {
  const terminal = new Terminal(quiet, isBench);
  for (const warning of run.plan.warnings) terminal.warn(renderDiagnostic(warning));
  run.warnings.subscribe((warning) => terminal.warn(renderDiagnostic(warning)));
  run.printed.subscribe(({ block, text }) => (isBench ? terminal.passOn(text) : terminal.print(`[${block}] ${text}`)));
  run.progress.subscribe((progress) => terminal.showProgress(progress));
  let saved: CheckpointEvent | undefined;
  run.checkpoints.subscribe((event) => {
    if (event.kind === 'saved') saved = event;
    else terminal.print(describeResuming(event));
  });
  const shownOfGroup = new Map<string, number>();
  let shown = 0;
  run.violations.subscribe((violation) => {
    const shownBefore = shownOfGroup.get(groupOf(violation)) ?? 0;
    if (shown === SHOWN_IN_ALL || shownBefore === SHOWN_PER_GROUP) return;
    shown++;
    shownOfGroup.set(groupOf(violation), shownBefore + 1);
    terminal.print(`${groupOf(violation)}  ${violation.message}`, 'yellow');
  });

  onInterruption(terminal, run.plan, () => run.cancel());
  const report = await run.start().finally(() => terminal.clearBar());
  const { status, failure, warnings } = report;
  for (const line of [
    ...describeRepeats(report, shownOfGroup),
    ...describeWorstPath(report),
    ...describeLeastSlacks(report),
  ])
    terminal.print(line);
  for (const line of describeMeasurements(report)) terminal.print(line);
  for (const warning of warnings) if (warning.code === 'unused-waiver') terminal.warn(renderDiagnostic(warning));
  if (failure)
    terminal.error(`error: ${failure.process} failed at ${formatPicoseconds(failure.timePs)}: ${failure.message}`);
  if (status === 'cancelled') terminal.error('error: the run was interrupted');
  if (terminal.elapsedSeconds >= LONG_RUN_SECONDS)
    for (const line of renderPerformance(report.performance, terminal.elapsedSeconds)) terminal.print(line);
  terminal.print(describeOutcome(report), status === 'ok' ? 'green' : 'red');
  const files = RESULT_FILES.filter((name) => isAbsentOrResult(out, name)).map((name) => join(out, name));
  terminal.print(`Results: ${files.filter((path) => isRegularFile(path)).join(', ') || 'none'}`);
  if (saved)
    terminal.print(`Saved at ${formatPicoseconds(saved.timePs)}. To go on from there, add --resume ${saved.path}`);
  return status === 'ok' ? Exit.Clean : status === 'violations' ? Exit.Violations : Exit.Failed;
}

function describeResuming({ path, timePs, restored, replayed }: CheckpointEvent & { kind: 'resumed' }): string {
  const names = replayed.slice(0, NAMED_REPLAYS).join(', ') + (replayed.length > NAMED_REPLAYS ? ', ...' : '');
  const again = replayed.length > 0 ? `, ${replayed.length} run again from time 0 (${names})` : '';
  return `Resumed from ${path} at ${formatPicoseconds(timePs)}: ${count(restored.length, 'block')} restored${again}.`;
}

function groupOf({ kind, instance }: Pick<Violation, 'kind' | 'instance'>): string {
  return `${kind}  ${instance}`;
}

/** The worst groups of which not all was shown. */
function describeRepeats({ violationGroups }: Report, shownOfGroup: ReadonlyMap<string, number>): string[] {
  const repeated = violationGroups
    .filter((group) => group.count > (shownOfGroup.get(groupOf(group)) ?? 0))
    .sort((one, other) => (one.leastSlackPs ?? 0) - (other.leastSlackPs ?? 0));
  const lines = repeated.slice(0, SHOWN_IN_ALL).map((group) => {
    const slack = group.leastSlackPs === undefined ? '' : `, least slack ${formatPicoseconds(group.leastSlackPs)}`;
    return `${groupOf(group)}  ${count(group.count, 'time')} in all, first at ${formatPicoseconds(group.first.timePs)}${slack}`;
  });
  if (repeated.length > SHOWN_IN_ALL)
    lines.push(`... and ${repeated.length - SHOWN_IN_ALL} more places, listed in the report`);
  return lines;
}

function describeWorstPath({ violationGroups }: Report): string[] {
  const traced = violationGroups.map(({ worst }) => worst).filter(({ path, slackPs }) => path && slackPs !== undefined);
  const [worst] = traced.sort((one, other) => (one.slackPs ?? 0) - (other.slackPs ?? 0));
  return worst ? ['', ...renderPath(worst), ''] : [];
}

/** The worst of each kind. The report has them for each register. */
function describeLeastSlacks({ slacks }: Report): string[] {
  return [...new Set(slacks.map(({ kind }) => kind))].map((kind) => {
    const { instance, slackPs, timePs } = slacks.find((each) => each.kind === kind)!;
    return `Least ${kind} slack: ${formatPicoseconds(slackPs)} at ${instance}, at ${formatPicoseconds(timePs)}`;
  });
}

function describeOutcome({ status, reachedPs, untilPs, violationCount, waivedCount }: Report): string {
  const reached = formatPicoseconds(reachedPs);
  const isWhole = status === 'ok' || status === 'violations';
  const extent =
    reachedPs < untilPs
      ? `Stopped at ${reached} of ${formatPicoseconds(untilPs)}`
      : `${isWhole ? 'Ran to' : 'Stopped at'} ${reached}`;
  const found = violationCount === 0 ? 'no violations' : count(violationCount, 'violation');
  return `${extent}: ${found}${waivedCount > 0 ? `, ${waivedCount} waived` : ''}.`;
}
