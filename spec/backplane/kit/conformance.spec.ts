import { join } from 'node:path';
import { ROOT } from '../../harness/outside';
import { command, project, runFile, tutti, valueAt } from '../../harness/runs';

/** A delay line of 1 ns, written against the bare contract. Each fault replaces a piece of it. */
const HONEST = `
const isBefore = (a, b) => a.tick < b.tick || (a.tick === b.tick && a.delta < b.delta);
module.exports = {
  filesAreOptional: true,
  load: () => ({ ports: [{ name: 'a', direction: 'input' }, { name: 'y', direction: 'output' }], leastDelays: () => [0, 1000] }),
  start(design, host) {
    const queue = [];
    const send = ({ tick, delta, value }) => host.output(tick, delta, 1, value, 0);
    return {
      input(tick, delta, port, value) { queue.push({ tick: tick + 1000, delta: 0, value }); },
      advance(limit, stopAtOutput) {
        while (queue.length > 0 && isBefore(queue[0], limit)) {
          const change = queue.shift();
          send(change);
          if (stopAtOutput) return { tick: change.tick, delta: 1 };
        }
        return limit;
      },
      settle(at) { if (queue[0]?.tick === at.tick) send(queue.shift()); },
      nextActivity: () => queue[0] ?? { tick: Infinity, delta: 0 },
      finish() {},
    };
  },
};`;

function configWith(from = '', to = '', more = {}) {
  expect(HONEST).toContain(from);
  const blocks = { line: { adapter: './line.js' }, ...more };
  const stimulus = more['back'] ? [] : [{ net: 'a', clock: { period: '5ns' } }];
  return project(
    { until: '40ns', blocks, stimulus },
    {
      'line.js': HONEST.replace(from, to),
      'back.v': '`timescale 1ps/1ps\nmodule back(input y, output a); assign #700 a = y !== 1; endmodule',
    },
  );
}

const LOOP = { back: { adapter: 'gate', files: ['back.v'] } };

/** What is replaced and by what, the check that it fails and why, and whether it takes a loop to matter in a run. */
const BROKEN_PROMISES = [
  [
    'send(change);',
    'send(change); if (change.tick > 9000) send({ ...change, tick: change.tick - 1 });',
    'time order',
    /"y" at \S+ ns, (after a change at|though it had reached)/,
  ],
  [
    'return limit;',
    'return { tick: limit.tick > 9000 ? 5 : limit.tick, delta: limit.delta };',
    'time order',
    /returned 5 ps/,
  ],
  [
    '&& isBefore(queue[0], limit)',
    '&& queue[0].tick < limit.tick + 9000',
    'stopping where told',
    /not before its limit|stopAtOutput/,
    LOOP,
  ],
  ['return limit;', 'return { tick: limit.tick + 1, delta: 0 };', 'stopping where told', /went past it/],
  [
    'advance(limit, stopAtOutput) {',
    'advance(limit, stopAtOutput) { return { tick: 0, delta: 0 };',
    'stopping where told',
    /made no progress/,
  ],
  ['return limit;', 'return limit.tick;', 'stopping where told', /"advance" returned \d+, not \{ tick, delta \}/],
  [
    '[0, 1000]',
    '[0, 1500]',
    'honest lookahead',
    /its leastDelays from the change of "a" at .* could not change before/,
    LOOP,
  ],
  [
    'queue[0] ?? {',
    '(queue[0] && { tick: queue[0].tick + 1, delta: 0 }) ?? {',
    'honest lookahead',
    /by its nextActivity/,
    LOOP,
  ],
  ['delta, 1, value', 'delta, 0, value', 'valid changes', /"a" at 1 ns, which is an input/],
  ['delta, 1, value', 'delta, 7, value', 'valid changes', /signal 7, but has only 2 signals/],
  ['1, value, 0)', '1, String(value), 0)', 'valid changes', /to '0', which is not a Logic value/],
  ['tick: tick + 1000', 'tick: tick + 1000.5', 'valid changes', /tick 1000.5 .* whole numbers/],
] as const;

describe('the conformance suite', () => {
  it('passes an honest adapter, and says what it had to go on', async () => {
    const { failures, blocks } = await tutti.testAdapter(configWith());
    expect(failures).toEqual([]);
    expect(blocks).toMatchObject([{ name: 'line', inputChanges: 17, outputChanges: 16 }]);
    expect(blocks[0].checks.map(({ status }) => status)).toEqual(Array(8).fill('passed'));
  });

  it.each([
    ...BROKEN_PROMISES.map((row) => row.slice(0, 4)),
    ['if (stopAtOutput)', 'if (false)', 'stopping where told', /ignored stopAtOutput/],
    [
      'tick: tick + 1000,',
      'tick: tick + 1000 + queue.length,',
      'any step size',
      /"y" goes to 1 at 3.5 ns, where it otherwise goes to 1 at 3.501 ns/,
    ],
    [
      'const queue = [];',
      'const queue = (module.queue ??= []); queue.length = 0;',
      'independent instances',
      /side by side/,
    ],
    [
      'const queue = [];',
      'const queue = []; if (module.ran) queue.push({ tick: 5, delta: 0, value: 1 }); module.starts = (module.starts ?? 0) + 1; module.ran = module.starts > 2;',
      'independent instances',
      /started after another/,
    ],
    ['finish() {}', 'finish() { queue.close(); }', 'clean shutdown', /"finish" failed: \S*line.js:21: TypeError/],
    ['send(change);', 'send(change); queue.none();', 'running to the end', /line.js:14: TypeError/],
  ])('fails an adapter in which %j is %j', async (from, to, check, why) => {
    const { blocks } = await tutti.testAdapter(configWith(from, to));
    expect(blocks[0].checks).toContainEqual({ name: check, status: 'failed', message: expect.stringMatching(why) });
  });

  it('holds an analog adapter to a tolerance', async () => {
    const drifting = `module.exports = { filesAreOptional: true,
      load: () => ({ ports: [{ name: 'v', direction: 'output', kind: 'voltage' }] }),
      start(_, host) { let calls = 0, sent = false; return { input() {}, advance(limit) {
        if (limit.tick > 900 && !sent) { sent = true; host.output(900, 1, 0, calls > 0 ? 1.03 : 1, 0); if (arguments[1]) return { tick: 900, delta: 2 }; }
        calls++; return limit; } }; } };`.replace(
      'limit.tick > 900',
      '(limit.tick > 900 || (limit.tick === 900 && limit.delta > 1))',
    );
    const path = project({ until: '1ns', blocks: { b: { adapter: './b.js' } } }, { 'b.js': drifting });
    expect((await tutti.testAdapter(path)).failures).toEqual([]);
    expect((await tutti.testAdapter(path, { tolerancePercent: 0.5 })).failures).toEqual([
      expect.stringMatching(/^b: any step size: .* "v" is 1.03 V at 900 ps, where it is otherwise 1 V/),
    ]);
  });

  it('is a command, which ends even if the adapter leaves a timer running', () => {
    expect(command(['test-adapter', configWith(), 'line'])).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/All checks passed.\n$/),
    });
    const leaky = command([
      'test-adapter',
      configWith('const queue = [];', 'const queue = []; setInterval(() => {}, 1000);'),
    ]);
    expect(leaky).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/FAILED +clean shutdown: .*Timeout \(3\)/),
    });
    expect(command(['test-adapter', configWith(), 'lime'])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('did you mean "line"?'),
    });
  });

  it.each([
    ['counter.yaml', ['switch', 'gate', 'swec']],
    ['hold-violation.yaml', ['gate', 'gate']],
    ['accumulator.yaml', ['model', 'model']],
    ['sine-rom.yaml', ['model', join(ROOT, 'examples/rom/rom-adapter.js')]],
  ])('passes the adapters of configs/%s', async (name, adapters) => {
    const { failures, blocks } = await tutti.testAdapter(join(ROOT, 'configs', name));
    expect(failures).toEqual([]);
    expect(blocks.map(({ adapter }) => adapter)).toEqual(adapters);
    expect(blocks.every(({ outputChanges }) => outputChanges > 5)).toBe(true);
  });
});

describe('the guard of a run', () => {
  it('lets an honest adapter run on a loop', async () => {
    const { report, waves } = await runFile(configWith('', '', LOOP));
    expect(report.status).toBe('ok');
    expect([1699, 1700, 3400, 5100].map((time) => valueAt(waves.y, time))).toEqual(['x', '1', '0', '1']);
  });

  it.each(BROKEN_PROMISES)('stops by name an adapter in which %j is %j', async (...row) => {
    const [from, to, rule, why, loop] = row;
    const { report } = await runFile(configWith(from, to, loop));
    expect(report).toMatchObject({
      status: 'failed',
      failure: { process: 'line', message: expect.stringMatching(why) },
    });
    expect(report.failure.message).toContain(`its adapter broke a promise (${rule}): `);
  });

  it('holds an adapter with no nextActivity to its blindStep', async () => {
    const source = HONEST.replace(/ +(settle|nextActivity).*\n/g, '').replace(
      'leastDelays:',
      'blindStep: 300, leastDelays:',
    );
    const back = '`timescale 1ps/1ps\nmodule back(input y, output a); assign #700 a = y !== 1; endmodule';
    const config = { until: '9ns', blocks: { line: { adapter: './line.js' }, ...LOOP } };
    const { report } = await runFile(project(config, { 'line.js': source, 'back.v': back }));
    expect(report.failure.message).toMatch(
      /changed "y" at 1.7 ns, though by its blindStep it could not change before 1.8 ns/,
    );
  });

  it('ends the command with exit 3 and no stack trace, even if the adapter catches the fault', () => {
    const path = configWith(
      'send(change);',
      'try { send({ ...change, value: change.tick > 9000 ? 9 : change.value }); } catch {}',
    );
    const { status, stderr } = command(['run', path, '--out', join(path, '../out'), '--workers', '2']);
    expect([status, stderr]).toEqual([
      3,
      'error: line failed at 11 ns: its adapter broke a promise (valid changes): it changed "y" at 11 ns, to 9, which is not a Logic value: 0, 1, 2 for x or 3 for z\n',
    ]);
  });
});
