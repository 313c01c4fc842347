import { formatReport } from '../../../backplane/results/report-text';

test.each([0, 1, 10_000, 25_001])('a report with %i slacks is the text that JSON.stringify gives', (count) => {
  const slacks = Array.from({ length: count }, (_, at) => ({ kind: 'hold', instance: `u${at}`, slackPs: at }));
  const report = { format: 1, violations: [{ message: '\n  "slacks": [' }], slacks, warnings: [] };
  expect([...formatReport(report)].join('') === `${JSON.stringify(report, null, 2)}\n`).toBe(true);
});
