import type { Report } from './report';

const SLACKS_AT_A_TIME = 10_000;
const [OPENING, CLOSING] = ['\n  "slacks": [', '\n  ]'];

/** The report as JSON, in pieces, since the slacks of a million cells come to 50 MB. */
export function* formatReport(report: Report): Generator<string> {
  const { slacks } = report;
  const text = `${JSON.stringify({ ...report, slacks: [] }, null, 2)}\n`;
  const gap = text.indexOf(OPENING) + OPENING.length;
  yield text.slice(0, gap);
  for (let start = 0; start < slacks.length; start += SLACKS_AT_A_TIME) {
    const piece = JSON.stringify({ slacks: slacks.slice(start, start + SLACKS_AT_A_TIME) }, null, 2);
    yield (start > 0 ? ',' : '') + piece.slice(1 + OPENING.length, piece.lastIndexOf(CLOSING));
  }
  yield (slacks.length > 0 ? CLOSING : ']') + text.slice(gap + 1);
}
