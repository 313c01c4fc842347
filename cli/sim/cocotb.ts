import { readFileSync, writeFileSync } from 'node:fs';
import { escaped } from '../../backplane/results/junit';
import type { Report, Violation } from '../../index';

const LISTED_PER_TEST = 20;
const TEST = /<testcase\b([^>]*?)(?:\/>|>([^]*?)<\/testcase>)/g;

/** Fails each test in cocotb's results during which there was a violation. Returns whether all tests have passed. */
export function addToCocotbResults({ violations, status, failure }: Report): boolean {
  const path = process.env.COCOTB_RESULTS_FILE || 'results.xml';
  let results: string;
  try {
    results = readFileSync(path, 'utf8');
  } catch {
    console.error(`error: cocotb has not written ${path}`);
    return false;
  }
  const tests = [...results.matchAll(TEST)];
  const lastRun = tests.findLast(([, , body = '']) => !body.includes('<skipped'));
  let rest: readonly Violation[] = violations;
  let endPs = 0;
  const amended = results.replace(TEST, (whole, attributes: string, body: string | undefined, offset: number) => {
    // cocotb states how long each test took, and starts the next a step later.
    endPs += 1000 * Number(/\bsim_time_ns="([^"]*)"/.exec(attributes)?.[1] ?? 0);
    const isLast = offset === lastRun?.index;
    const own = rest.filter(({ timePs }) => isLast || timePs <= endPs);
    rest = rest.slice(own.length);
    const cutShort = isLast && (failure || status === 'cancelled');
    const faults = [
      ...(own.length > 0 ? [failureOf(own)] : []),
      ...(cutShort
        ? [`<failure error_type="Tutti" message="${escaped(failure?.message ?? 'the run was interrupted')}" />`]
        : []),
    ];
    return faults.length > 0 ? `<testcase${attributes}>${body ?? ''}${faults.join('')}</testcase>` : whole;
  });
  if (amended !== results) writeFileSync(path, amended);
  return tests.length > 0 && !/<(failure|error)\b/.test(amended);
}

function failureOf(violations: readonly Violation[]): string {
  const lines = violations
    .slice(0, LISTED_PER_TEST)
    .map(({ kind, instance, message }) => `${kind} ${instance} ${message}`);
  if (violations.length > lines.length) lines.push(`... and ${violations.length - lines.length} more`);
  return `<failure error_type="${violations[0].kind}" message="${escaped(lines[0])}">${escaped(lines.join('\n'))}</failure>`;
}
