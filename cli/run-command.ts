import { join } from 'node:path';
import { REPORT_FILE, WAVES_FILE } from '../backplane/results/output-files';
import type { Report, Run, Violation } from '../index';
import { Exit } from './exit';
import { count, formatPicoseconds } from './format';
import { renderDiagnostic } from './render-diagnostic';

/** The rest are counted at the end, and listed in the report. */
const SHOWN_PER_GROUP = 3;
const SHOWN_IN_ALL = 40;

export async function runCommand(run: Run, out: string): Promise<Exit> {
  for (const warning of run.plan.warnings) console.error(renderDiagnostic(warning));
  run.warnings.subscribe((warning) => console.error(renderDiagnostic(warning)));
  run.printed.subscribe(({ block, text }) => console.log(`[${block}] ${text}`));
  const shownOfGroup = new Map<string, number>();
  let shown = 0;
  run.violations.subscribe((violation) => {
    const shownBefore = shownOfGroup.get(groupOf(violation)) ?? 0;
    if (shown === SHOWN_IN_ALL || shownBefore === SHOWN_PER_GROUP) return;
    shown++;
    shownOfGroup.set(groupOf(violation), shownBefore + 1);
    console.log(`${groupOf(violation)}  ${violation.message}`);
  });

  const cancel = (): void => run.cancel();
  process.once('SIGINT', cancel).once('SIGTERM', cancel);
  const report = await run.start();
  printRepeats(report, shownOfGroup);
  printLeastSlacks(report);
  for (const warning of report.warnings) if (warning.code === 'unused-waiver') console.error(renderDiagnostic(warning));
  return conclude(report, out);
}

function groupOf({ kind, instance }: Pick<Violation, 'kind' | 'instance'>): string {
  return `${kind}  ${instance}`;
}

/** The worst groups of which not all was shown. */
function printRepeats({ violationGroups }: Report, shownOfGroup: ReadonlyMap<string, number>): void {
  const repeated = violationGroups
    .filter((group) => group.count > (shownOfGroup.get(groupOf(group)) ?? 0))
    .sort((one, other) => (one.leastSlackPs ?? 0) - (other.leastSlackPs ?? 0));
  for (const group of repeated.slice(0, SHOWN_IN_ALL)) {
    const slack = group.leastSlackPs === undefined ? '' : `, least slack ${formatPicoseconds(group.leastSlackPs)}`;
    console.log(
      `${groupOf(group)}  ${count(group.count, 'time')} in all, first at ${formatPicoseconds(group.first.timePs)}${slack}`,
    );
  }
  if (repeated.length > SHOWN_IN_ALL)
    console.log(`... and ${repeated.length - SHOWN_IN_ALL} more places, listed in the report`);
}

/** The worst of each kind. The report has them for each register. */
function printLeastSlacks({ slacks }: Report): void {
  const worst = [...new Set(slacks.map(({ kind }) => kind))].map((kind) => slacks.find((each) => each.kind === kind)!);
  for (const { kind, instance, slackPs, timePs } of worst) {
    console.log(`Least ${kind} slack: ${formatPicoseconds(slackPs)} at ${instance}, at ${formatPicoseconds(timePs)}`);
  }
}

function conclude({ status, failure, reachedPs, untilPs, violationCount, waivedCount }: Report, out: string): Exit {
  if (failure)
    console.error(`error: ${failure.process} failed at ${formatPicoseconds(failure.timePs)}: ${failure.message}`);
  if (status === 'cancelled') console.error('error: the run was interrupted');
  const reached = formatPicoseconds(reachedPs);
  const extent = reachedPs < untilPs ? `Stopped at ${reached} of ${formatPicoseconds(untilPs)}` : `Ran to ${reached}`;
  const found = violationCount === 0 ? 'no violations' : count(violationCount, 'violation');
  console.log(
    `${extent}: ${found}${waivedCount > 0 ? `, ${waivedCount} waived` : ''}. Results: ${join(out, WAVES_FILE)}, ${join(out, REPORT_FILE)}`,
  );
  return status === 'ok' ? Exit.Clean : status === 'violations' ? Exit.Violations : Exit.Failed;
}
