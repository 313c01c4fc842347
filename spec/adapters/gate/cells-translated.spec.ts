import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { COMMAND, project } from '../../harness/runs';
import { randomCells } from './random-cells';

/** Preloaded into the command: counts the calls into WebAssembly. */
const SPY = `
let calls = 0;
const { Instance } = WebAssembly;
WebAssembly.Instance = function (...given) {
  const { run, memory } = new Instance(...given).exports;
  return { exports: { memory, run: (limit) => (calls++, run(limit)) } };
};
process.on('exit', () => console.log('calls', calls));`;

function tutti(words: string[], mode = 'on'): string {
  try {
    return execFileSync(process.execPath, words, {
      encoding: 'utf8',
      stdio: 'pipe',
      env: { ...process.env, TUTTI_WASM: mode },
    });
  } catch (error) {
    // Random cells break their limits.
    if (error.status !== 1) throw error;
    return error.stdout;
  }
}

function projectOf(seed: number, block = {}): string {
  const { files, options } = randomCells(seed, { steps: 0 });
  return project(
    {
      until: '400ns',
      // A traced node takes its instants out of the loop that is under test.
      launchChecks: false,
      blocks: { dut: { adapter: 'gate', files: Object.keys(files), ...options, ...block } },
      stimulus: [
        { net: 'clk', clock: { period: '46ps' } },
        { net: 'rst', clock: { period: '1013ps', high: '20ps' } },
        { nets: ['a', 'b'], random: { every: '37ps', seed } },
        { net: 'c', random: { every: '101ps', seed } },
      ],
      probes: ['dut.u1.*', 'dut.u5.*'],
    },
    { ...files, 'spy.js': SPY },
  );
}

test.each([1, 2, 3])('random cells %i give the same results in WebAssembly as in JavaScript', (seed) => {
  const path = projectOf(seed);
  const [plain, fast, checked] = ['off', 'on', 'checked'].map((mode) => {
    const out = join(dirname(path), mode);
    const printed = tutti(['-r', join(dirname(path), 'spy.js'), COMMAND, 'run', path, '--out', out], mode);
    const { violations, slacks, warnings } = JSON.parse(readFileSync(join(out, 'report.json'), 'utf8'));
    const waves = readFileSync(join(out, 'waves.vcd'), 'utf8');
    return { calls: Number(/calls (\d+)/.exec(printed)[1]), results: { violations, slacks, warnings, waves } };
  });
  expect(plain.calls).toBe(0);
  expect(Math.min(fast.calls, checked.calls)).toBeGreaterThan(1000);
  expect(plain.results.slacks.length).toBeGreaterThan(0);
  expect(fast.results).toEqual(plain.results);
  expect(checked.results).toEqual(plain.results);
});

test('the plan says how many cells take the slow way, and why', () => {
  const files = {
    'top.v': `module top (input a, output y, z); BUF one (y, a); ODD other (z, a); endmodule
      module BUF (output Y, input A); buf (Y, A); specify (A => Y) = 1; endspecify endmodule
      module ODD (output Y, input A); buf #1 (Y, A); specify (A => Y) = 2; endspecify endmodule`,
  };
  const path = project({ until: '1ns', blocks: { dut: { adapter: 'gate', files: ['top.v'] } } }, files);
  expect(tutti([COMMAND, 'check', path])).toMatch(
    /Library cells:\n +dut +1 cell on the fast path\n +dut +1 cell as primitives \(ODD\): a gate in it has a delay/,
  );
});

test('cells stay on the fast path in the parts of a block', () => {
  const fastCounts = (options) =>
    [...tutti([COMMAND, 'check', projectOf(1, options)]).matchAll(/(\d+) cells? on the fast/g)].map(([, n]) => +n);
  const [[whole], parts] = [fastCounts({}), fastCounts({ partitions: 2 })];
  expect(parts.length).toBeGreaterThan(1);
  expect(parts.reduce((sum, count) => sum + count)).toBe(whole);
});
