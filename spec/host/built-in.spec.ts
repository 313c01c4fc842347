import { simulate, tutti } from '../harness/runs';

it("a user's module gets from tutti-sim what the package exports", async () => {
  const model = `const names = Object.keys(require('tutti-sim')).sort();
    module.exports = (m) => void m.process(function* () { throw new Error(names.join()); });`;
  const { report } = await simulate(
    { until: '1ns', blocks: { b: { adapter: 'model', files: ['b.js'] } } },
    { 'b.js': model },
  );
  expect(report.failure.message.split(': ').at(-1)).toBe(Object.keys(tutti).sort().join());
});
