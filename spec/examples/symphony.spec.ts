import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeWith, ROOT, scratch } from '../harness/outside';
import { runFile, tutti, valueAt } from '../harness/runs';

const runGenerator = (name, args) =>
  spawnSync(process.execPath, [join(ROOT, 'examples/symphony', `${name}.js`), ...args], { encoding: 'utf8' });

function generate(name, options = {}) {
  const folder = scratch();
  const flags = Object.entries(options).flatMap(([key, value]) => [`--${key}`, String(value)]);
  expect(runGenerator(name, [folder, ...flags])).toMatchObject({ status: 0, stderr: '' });
  return join(folder, 'run.yaml');
}

async function runClean(path, workers = 1) {
  const result = await runFile(path, { workers });
  expect(result.report).toMatchObject({ status: 'ok', warnings: [] });
  return result;
}

function numberAt(waves, name, timePs) {
  if (waves[name]) return Number(valueAt(waves[name], timePs));
  let number = 0;
  for (let bit = 0; waves[`${name}[${bit}]`]; bit++) number += 2 ** bit * numberAt(waves, `${name}[${bit}]`, timePs);
  return number;
}

/** A bus as numbers, just before each edge of the clock to the given level. */
const beforeEdges = (waves, name, level = '1') =>
  waves.clk
    .filter(([timePs, value]) => timePs > 0 && value === level)
    .map(([timePs]) => numberAt(waves, name, timePs - 1));

const transistorsOn = (adapter, path) =>
  tutti
    .createRun(path)
    .plan.processes.filter((process) => process.adapter === adapter && process.role !== 'shadow')
    .reduce((sum, { facts }) => sum + facts.transistors, 0);

function edit(path, name, from, to) {
  const file = join(path, '..', name);
  expect(readFileSync(file, 'utf8')).toMatch(from);
  writeFileSync(file, readFileSync(file, 'utf8').replace(from, to));
}

describe('the FIR filter', () => {
  const SMALL = { taps: 5, bits: 10, cycles: 30 };

  it('gives the convolution of its input and coefficients, alike on one worker and two', async () => {
    const path = generate('fir', SMALL);
    const { waves, plan } = await runClean(path);
    const coefficients = [...readFileSync(path, 'utf8').matchAll(/coefficient: (\d+)/g)].map(([, text]) => +text);
    const x = beforeEdges(waves, 'x');
    const convolution = x.map((_, now) => coefficients.reduce((sum, c, tap) => sum + c * (x[now - 1 - tap] ?? 0), 0));
    expect(beforeEdges(waves, 'y')).toEqual(convolution.map((sum) => sum % 1024));
    expect(new Set(convolution).size).toBeGreaterThan(20);
    expect(new Set(plan.processes.map(({ adapter }) => adapter))).toEqual(new Set(['model', 'switch', 'swec']));
    expect((await runClean(path, 2)).waves).toEqual(waves);
  });

  it('fails its own check if an adder is miswired', async () => {
    const path = generate('fir', { ...SMALL, slices: 0 });
    edit(path, 'cells.sp', 'x2 c cn inv', 'x2 a cn inv');
    expect((await runFile(path)).report.violations[0]).toMatchObject({ kind: 'expectation' });
  });

  it("has about the paper's 33,900 transistors at full size", () => {
    expect(transistorsOn('switch', generate('fir'))).toBe(33_210);
  });
});

describe('the feedback filter', () => {
  const SMALL = { taps: 4, bits: 9, cycles: 40 };
  const mean = (a, b) => (a + b) >> 1;

  it.each([
    [{ barriers: 0, parts: 1 }, 0, 0],
    [{ barriers: 1 }, 1, 1],
    [{ parts: 2 }, 3, 3],
    [{ barriers: 7 }, 7, 7],
    [{ barriers: 7, shadows: 'no' }, 7, 0],
  ])('follows its recurrence with %j', async (options, barriers, shadows) => {
    const { waves, plan } = await runClean(generate('feedback', { ...SMALL, ...options }), barriers === 7 ? 2 : 1);
    const [w, y] = [[0], [0]];
    const past = (now) => w[now] ?? 0;
    beforeEdges(waves, 'x').forEach((x, now) => {
      w.push(mean(x, y[now]));
      y.push(mean(mean(past(now - 1), past(now - 2)), mean(past(now - 3), past(now - 4))));
    });
    expect(beforeEdges(waves, 'y')).toEqual(y.slice(0, SMALL.cycles));
    expect(new Set(y).size).toBeGreaterThan(15);
    expect(plan.barriers).toHaveLength(barriers);
    expect(plan.processes.filter(({ role }) => role === 'shadow')).toHaveLength(shadows);
  });

  it("has about the paper's 67,904 transistors at full size", () => {
    expect(transistorsOn('switch', generate('feedback', { parts: 2 }))).toBe(68_098);
  });
});

async function expectEveryCode(engine) {
  const { waves } = await runClean(generate('flash', { bits: 2, parts: 2, engine }));
  expect(beforeEdges(waves, 'code', '0')).toEqual([0, 1, 2, 3, 3]);
  expect(beforeEdges(waves, 'over', '0')).toEqual([0, 0, 0, 0, 1]);
}

describe('the flash converter', () => {
  it('gives every code on a ramp', () => expectEveryCode('swec'));
});

describeWith('ngspice')('the flash converter with its comparators in ngspice', () => {
  it('gives every code on a ramp', () => expectEveryCode('ngspice'));
});

describe('a generator', () => {
  it.each([
    ['fir', ['--taps', '1'], '--taps must be a whole number from 2 to 256'],
    ['fir', ['--tap', '4'], "Unknown option '--tap'"],
    ['feedback', ['--barriers', '32'], '--barriers can be at most 31'],
    ['flash', ['--engine', 'spice'], '--engine must be swec or ngspice'],
    ['flash', [], 'holds other files'],
  ])('%s refuses %j', (name, args, message) => {
    const folder = scratch({ 'notes.txt': '' });
    expect(runGenerator(name, [folder, ...args])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(message),
    });
  });
});
