import { formatTime } from '../../base/units';
import type { Report, ViolationGroup } from './report';

const LISTED_PER_CASE = 20;

interface TestCase {
  readonly name: string;
  readonly problem?: { readonly tag: 'failure' | 'error'; type: string; message: string; detail: string };
}

/** The report as JUnit XML: a case for the run itself, and one for each kind of check at each instance. */
export function formatJunit(report: Report, suite: string, seconds: number): string {
  const messages = new Map<string, string[]>();
  for (const violation of report.violations) {
    if (!messages.has(nameOf(violation))) messages.set(nameOf(violation), []);
    messages.get(nameOf(violation))!.push(violation.message);
  }
  const failed = report.violationGroups.map((group) => groupCase(group, messages.get(nameOf(group))));
  const failedNames = new Set(failed.map(({ name }) => name));
  const passed = report.slacks.map((slack) => ({ name: nameOf(slack) })).filter(({ name }) => !failedNames.has(name));
  const cases: TestCase[] = [runCase(report), ...failed, ...passed];
  const errors = cases.filter(({ problem }) => problem?.tag === 'error').length;
  const totals = `tests="${cases.length}" failures="${failed.length}" errors="${errors}" time="${seconds.toFixed(3)}"`;
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites name="tutti" ${totals}>`,
    `  <testsuite name="${escaped(suite)}" ${totals}>`,
    ...cases.map(({ name, problem }) => {
      const start = `    <testcase classname="${escaped(suite)}" name="${escaped(name)}"`;
      if (!problem) return `${start}/>`;
      const { tag, type, message, detail } = problem;
      return `${start}>\n      <${tag} type="${type}" message="${escaped(message)}">${escaped(detail)}</${tag}>\n    </testcase>`;
    }),
    '  </testsuite>',
    '</testsuites>',
    '',
  ].join('\n');
}

function nameOf({ kind, instance }: Pick<ViolationGroup, 'kind' | 'instance'>): string {
  return `${kind} ${instance}`;
}

function runCase({ status, failure, reachedPs }: Report): TestCase {
  if (status !== 'failed' && status !== 'cancelled') return { name: 'run' };
  const message = failure ? `${failure.process} failed: ${failure.message}` : 'the run was interrupted';
  const detail = `The results are whole up to ${formatTime(reachedPs * 1000, 1)}.`;
  return { name: 'run', problem: { tag: 'error', type: status, message, detail } };
}

function groupCase(group: ViolationGroup, messages = [group.first.message]): TestCase {
  const listed = messages.slice(0, LISTED_PER_CASE);
  if (group.count > listed.length) listed.push(`... and ${group.count - listed.length} more`);
  const problem = {
    tag: 'failure',
    type: group.kind,
    message: group.first.message,
    detail: listed.join('\n'),
  } as const;
  return { name: nameOf(group), problem };
}

/** XML 1.0 has no way at all to write most control characters. */
export function escaped(text: string): string {
  return text
    .replace(/[^\P{Cc}\t\n]|[\p{Cs}\ufffe\uffff]/gu, '\ufffd')
    .replace(/[&<>"]/g, (letter) => ({ '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' })[letter]!);
}
