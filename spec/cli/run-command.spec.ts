import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { renderBar } from '../../cli/terminal';
import { describeWith, ROOT, scratch } from '../harness/outside';
import { command, COMMAND, project } from '../harness/runs';

const modelProject = (body, until = '1s', names = ['one']) =>
  project(
    {
      until,
      blocks: Object.fromEntries(names.map((name) => [name, { adapter: 'model', files: ['m.js'] }])),
      stimulus: [{ net: 'clk', clock: { period: '1ns' } }],
    },
    { 'm.js': `export default (m) => { const clk = m.input('clk'); ${body} };` },
  );
const SAYS_WHEN_RUNNING = `m.process(function* () { yield '5ns'; m.print('running'); });`;
const reportIn = (out) => JSON.parse(readFileSync(join(out, 'report.json'), 'utf8'));

/** Starts a run, and waits for its first line. */
async function start(path, ...flags) {
  const out = scratch();
  const child = spawn(process.execPath, [COMMAND, 'run', path, '--out', out, ...flags], {
    timeout: 40_000,
    killSignal: 'SIGKILL',
  });
  let stderr = '';
  child.stderr.on('data', (text) => (stderr += text));
  const ended = once(child, 'close').then(([status, signal]) => ({ status, signal, stderr }));
  await Promise.race([once(child.stdout, 'data'), ended]);
  return { child, out, ended };
}

function expectWholeResults(out, status) {
  const report = reportIn(out);
  const times = readFileSync(join(out, 'waves.vcd'), 'utf8').match(/^#\d+$/gm);
  expect([report.status, times.at(-1)]).toEqual([status, `#${report.reachedPs}`]);
  expect(readFileSync(join(out, 'report.html'), 'utf8')).toContain(`"status":"${status}"`);
}

describe('tutti run', () => {
  it.each([
    ['SIGINT', '1'],
    ['SIGTERM', '2'],
  ])('ends on %s with whole results, on %s workers', async (signal, workers) => {
    const { child, out, ended } = await start(
      modelProject(SAYS_WHEN_RUNNING, '1s', ['one', 'two']),
      '--workers',
      workers,
    );
    child.kill(signal);
    expect(await ended).toMatchObject({ status: 3, stderr: expect.stringContaining('the run was interrupted') });
    expectWholeResults(out, 'cancelled');
  });

  it('ends at once on a second Ctrl-C', async () => {
    const stuckOnWorker = `if (!require('node:worker_threads').isMainThread) m.process(function* () { yield '1us'; for (;;); });`;
    const { child, ended } = await start(
      modelProject(SAYS_WHEN_RUNNING + stuckOnWorker, '1s', ['one', 'two']),
      '--workers',
      '2',
    );
    await sleep(500);
    const impatience = setInterval(() => child.kill('SIGINT'), 100);
    const { signal } = await ended;
    clearInterval(impatience);
    expect(signal).toBe('SIGINT');
  });

  it.each([
    ['the first worker', 'isMainThread', { signal: 'SIGKILL', stderr: expect.stringContaining('loops without end') }],
    ['another worker', 'threadId > 0', { status: 3, stderr: expect.stringContaining('was interrupted') }],
  ])(
    'ends on SIGTERM while a model loops on %s',
    async (_, isStuck, ending) => {
      const loops = `if (require('node:worker_threads').${isStuck}) m.process(function* () { yield '5ns';
      const wait = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
      wait(1000); require('node:fs').writeSync(1, 'looping'); for (;;) wait(100); });`;
      const { child, ended } = await start(modelProject(loops, '1s', ['one', 'two']), '--workers', '2');
      child.kill('SIGTERM');
      expect(await ended).toMatchObject(ending);
    },
    45_000,
  );

  it('names a worker that dies', () => {
    const dies = `if (!require('node:worker_threads').isMainThread) m.process(function* () { yield '9us'; process.exit(); });`;
    const out = scratch();
    const { status, stderr } = command([
      'run',
      modelProject(dies, '1s', ['one', 'two']),
      '--out',
      out,
      '--workers',
      '2',
    ]);
    expect([status, stderr]).toEqual([3, expect.stringMatching(/worker 2 failed at .*ended early/)]);
    expectWholeResults(out, 'failed');
  });

  it('exits although a model leaks a timer', () => {
    expect(command(['run', modelProject('setInterval(() => {}, 1000);', '5ns'), '--out', scratch()]).status).toBe(0);
  });

  it("stops with a message if a model's timer throws", () => {
    const path = modelProject(`setTimeout(() => { throw new Error('late'); });`);
    const { status, stderr } = command(['run', path, '--out', scratch()]);
    expect([status, stderr.split('\n')[0]]).toEqual([3, 'error: code running in the background threw: late']);
  });

  it('shows what a block printed in the tick in which it failed', () => {
    const path = modelProject(`m.on(clk.rise, () => { m.print('last words'); throw new Error('no'); });`);
    const { status, stdout } = command(['run', path, '--out', scratch()]);
    expect([status, stdout.split('\n')[0]]).toEqual([3, '[one] last words']);
  });

  it('prints nothing with --quiet', () => {
    const { status, stdout, stderr } = command(['run', 'configs/hold-violation.yaml', '--out', scratch(), '--quiet']);
    expect([status, stdout, stderr]).toEqual([1, '', '']);
  });
});

describeWith('python3', 'setpriv')('tutti run with a child process', () => {
  const isAlive = (pid) => existsSync(`/proc/${pid}`) && !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  const dac = `{ adapter: process, command: [python3, ${JSON.stringify(join(ROOT, 'examples/python-adapter/dac.py'))}] }`;
  async function startWithChild(body) {
    const settings = ['--set', `blocks.dac=${dac}`, '--set', 'stimulus.1={ net: code, random: { every: 1ns } }'];
    const started = await start(modelProject(body), '--workers', '1', ...settings);
    const { pid } = started.child;
    // The child that described the block to the planner may not have been collected yet.
    const children = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').match(/\d+/g);
    return { ...started, python: children.map(Number).find(isAlive) };
  }

  it('ends on a second Ctrl-C while a model loops on the first worker, and leaves no orphan', async () => {
    const loops = `m.process(function* () { yield '5ns'; require('node:fs').writeSync(1, 'looping'); for (;;); });`;
    const { child, ended, python } = await startWithChild(loops);
    const impatience = setInterval(() => child.kill('SIGINT'), 1500);
    const { signal, stderr } = await ended;
    clearInterval(impatience);
    expect([signal, stderr]).toEqual(['SIGINT', expect.stringContaining('loops without end')]);
    while (isAlive(python)) await sleep(20);
  }, 45_000);

  it.each([
    ['the child is killed', 'failed', (_, python) => process.kill(python, 'SIGKILL')],
    ['the run is interrupted', 'cancelled', (tutti) => tutti.kill('SIGINT')],
  ])('leaves no orphan when %s', async (_, status, disturb) => {
    const { child, out, ended, python } = await startWithChild(SAYS_WHEN_RUNNING);
    disturb(child, python);
    expect((await ended).status).toBe(3);
    expectWholeResults(out, status);
    expect(isAlive(python)).toBe(false);
  });
});

describeWith('script')('tutti run on a terminal', () => {
  const slow = `m.on(clk.rise, () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 0.2));`;
  const shown = (until, env) =>
    spawnSync('script', ['-qec', '"$NODE" "$TUTTI" run "$CONFIG" --out "$OUT"', '/dev/null'], {
      env: {
        PATH: process.env.PATH,
        TERM: 'xterm',
        NODE: process.execPath,
        TUTTI: COMMAND,
        CONFIG: modelProject(slow, until),
        OUT: scratch(),
        ...env,
      },
      encoding: 'utf8',
    }).stdout;

  it('shows a bar, and a summary in colour that names the bottleneck', () => {
    const text = shown('10us');
    expect(text).toMatch(/█+░+ +\d+% .* of 10 us, [\d.]+ s left[^]*The bottleneck is one/);
    expect(text).toContain('\x1b[32mRan to 10 us: no violations.');
  });

  it('has no colour under NO_COLOR', () => {
    expect(shown('1ns', { NO_COLOR: '1' })).toMatch(/^Ran to 1 ns: no violations\.\r\n/);
  });
});

describe('the progress bar', () => {
  it('tells the time left from the pace so far, within the width of the terminal', () => {
    const progress = { reachedPs: 250_123, untilPs: 1e6 };
    expect(renderBar(progress, 10, 42)).toBe('██░░░░░░░  25%  250 ns of 1 us, 30 s left');
    expect(renderBar(progress, 10, 12)).toHaveLength(11);
  });
});
