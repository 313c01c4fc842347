// Lists the groups of tests that were skipped, from the file that `jest --json --outputFile` wrote.
const { readFileSync } = require('node:fs');
const { relative } = require('node:path');

const counts = new Map();
for (const { name, assertionResults } of JSON.parse(readFileSync(process.argv[2], 'utf8')).testResults) {
  for (const { status, ancestorTitles, title } of assertionResults) {
    if (status !== 'pending') continue;
    const group = `${relative('.', name)}: ${ancestorTitles.find((each) => each.includes('(needs ')) ?? title}`;
    counts.set(group, (counts.get(group) ?? 0) + 1);
  }
}
for (const [group, count] of [...counts].sort()) console.log(`  ${group}, ${count} test${count === 1 ? '' : 's'}`);
