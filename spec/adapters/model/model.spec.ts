import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import fc from 'fast-check';
import { toWord } from '../../../adapters/model/word';
import { ROOT } from '../../harness/outside';
import { command, project, runFile, simulate, tutti, valueAt, verilog } from '../../harness/runs';

/** The body starts on line 2 of its file. */
const model = (body) => `export default function (m: any) {\n${body}\n}`;
const CLOCK = { net: 'clk', clock: { period: '10ns' } };

async function runModel(body, config = {}, block = {}) {
  const run = tutti.createRun(
    project(
      { until: '100ns', blocks: { b: { adapter: 'model', files: ['b.ts'], ...block } }, ...config },
      { 'b.ts': model(body) },
    ),
  );
  const [printed, waves] = [[], {}];
  run.printed.subscribe(({ timePs, text }) => printed.push(`${timePs}: ${text}`));
  run.changes.subscribe((batch) =>
    batch.forEach(({ signal, timePs, value }) => (waves[signal] ??= []).push([timePs, value])),
  );
  return { report: await run.start(), printed, waves };
}

describe('the buses of a model', () => {
  it('wrap numbers and bigints to their width alike', () =>
    fc.assert(
      fc.property(fc.maxSafeInteger(), fc.integer({ min: 1, max: 70 }), (value, width) => {
        const wrapped = BigInt.asUintN(width, BigInt(value));
        const expected = width <= 53 ? Number(wrapped) : wrapped.toString(2).padStart(width, '0');
        expect([toWord(value, width, 'q'), toWord(BigInt(value), width, 'q')]).toEqual([expected, expected]);
      }),
      { seed: 4, numRuns: 1000 },
    ));

  it.each([5, 32, 33, 53, 54, 130])('carry signed and unsigned values of %i bits between blocks', async (width) => {
    const values = `Array.from({ length: 20 }, (_, k) => BigInt.asIntN(${width}, 0x9e3779b97f4a7c15n ** BigInt(k + 3)))`;
    const files = {
      'from.ts': model(
        `const q = m.output('q', ${width}); m.process(function* () { for (const v of ${values}) { q.set(v); yield '2ns'; } });`,
      ),
      'to.ts': model(`const q = m.input('q', { width: ${width}, signed: true }), u = m.input('u', ${width});
        m.test('all', function* () { yield '1ns'; for (const v of ${values}) {
          m.check(q.bigint === v && u.bigint === BigInt.asUintN(${width}, v) && (${width} > 53 || q.value === Number(v)), q.bits); yield '2ns'; } });`),
    };
    const blocks = {
      from: { adapter: 'model', files: ['from.ts'] },
      to: { adapter: 'model', files: ['to.ts'], connect: { u: 'q' } },
    };
    expect((await simulate({ until: '50ns', blocks }, files)).report).toMatchObject({ status: 'ok', violations: [] });
  });

  it('pass x and z on, and make x of a sum that reads them', async () => {
    const { printed } = await runModel(
      `const a = m.input('a', 4), copy = m.output('copy', 4), sum = m.output('sum', 4);
       m.assign(copy, [a], () => a); m.assign(sum, [a], () => a.value + 1);
       m.on(a.change, () => m.print(copy, sum, a.isKnown));`,
      {
        stimulus: [
          {
            net: 'a',
            values: [
              [0, "4'b1111"],
              ['1ns', "4'b1xz0"],
            ],
          },
        ],
      },
    );
    expect(printed).toEqual(['0: 1111 0000 true', '1000: 1xz0 xxxx false']);
  });

  it('resolve an inout with the other drivers of its net', async () => {
    const { printed } = await runModel(
      `const io = m.inout('io'), alone = m.inout('alone');
       m.on(io.change, () => m.print(io, alone));
       m.process(function* () { yield '2ns'; io.set(0); alone.set(1); });`,
      {
        stimulus: [
          {
            net: 'io',
            values: [
              [0, 'z'],
              ['1ns', 1],
              ['3ns', 'z'],
            ],
          },
        ],
      },
    );
    expect(printed).toEqual(['0: z z', '1000: 1 z', '2000: x 1', '3000: 0 1']);
  });
});

describe('the processes of a model', () => {
  it('wait for edges, times and the first of several, in the order of their declaration', async () => {
    const { printed } = await runModel(
      `const clk = m.input('clk');
       function* cycles(count: number) { while (count-- > 0) yield clk.rise; }
       m.process(function* () { yield* cycles(2); m.print('first'); yield m.at('33ns'); m.print(m.timePs); });
       m.on(clk.fall, () => m.timePs < 15e3 && m.print('fell'));
       m.process(function* () {
         yield '15ns'; m.print('second');
         m.print((yield ['20ns', clk.fall]).name); m.print(yield [clk.fall, '1.5ns']); yield '50ns'; m.print('last');
       });`,
      { stimulus: [CLOCK] },
    );
    expect(printed).toEqual([
      '10000: fell',
      '15000: first',
      '15000: second',
      '20000: clk.fall',
      '21500: 1.5ns',
      '33000: 33000',
      '71500: last',
    ]);
  });

  it("set values after the signal's delay and their own, and see no edge in the first instant", async () => {
    const { waves, printed } = await runModel(
      `const q = m.output('q', { initial: 1, delay: '1ns' }), late = m.signal('late', { delay: '250ps' });
       m.assign(late, [q], () => !q.value); m.on(q.rise, () => m.print('rose'));
       m.process(function* () { q.set(1, '4ns'); q.set(0); yield '0ns'; m.print(q.value); });`,
      { probes: ['q', 'b.late'] },
    );
    expect(waves.q).toEqual([
      [0, '1'],
      [1000, '0'],
      [5000, '1'],
    ]);
    expect(waves['b.late'].slice(-3)).toEqual([
      [250, '0'],
      [1250, '1'],
      [5250, '0'],
    ]);
    expect(printed).toEqual(['0: 1', '5000: rose']);
  });

  it('read voltages, wait for crossings, and drive steps and ramps', async () => {
    const { printed, waves } = await runModel(
      `const vin = m.voltageInput('vin'), out = m.voltageOutput('out', { initial: 0.5 });
       m.on(vin.risesThrough(1), () => { m.print('up'); out.ramp(2.5, '20ns'); });
       m.process(function* () { yield vin.fallsThrough(1.5); m.print(vin.volts.toFixed(3), out.volts.toFixed(3)); out.set(-1, '1ns'); });`,
      {
        stimulus: [
          {
            net: 'vin',
            pwl: [
              [0, '0V'],
              ['20ns', '2V'],
              ['40ns', '0V'],
              ['43ns', '3V'],
            ],
          },
        ],
        probes: ['v(out)'],
      },
    );
    expect(printed).toEqual(['10000: up', '25000: 1.500 2.000', '41000: up']);
    expect(waves['v(out)']).toEqual([
      [0, 0.5],
      [10_000, 0.5],
      // The ramp of 0.1 V a nanosecond goes on up to the foot of the step.
      [25_999, 2.0999],
      [26_000, -1],
      [41_000, -1],
      [61_000, 2.5],
    ]);
  });

  it('report failed checks and unfinished tests as expectations, and go on', async () => {
    const { report } = await runModel(
      `const clk = m.input('clk'), q = m.output('q', { width: 4, initial: 3 });
       m.test('values', function* () { yield clk.rise; m.expect(q, 3); m.expect(q, 4);
         yield clk.rise; m.check(q.value > 5, 'q is small'); });
       m.test('stuck', function* () { yield [q.change, '1us']; });`,
      { stimulus: [CLOCK] },
    );
    expect(report.status).toBe('violations');
    expect(report.violations.map(({ kind, instance, timePs, message }) => [kind, instance, timePs, message])).toEqual([
      ['expectation', 'b', 5000, 'at 5 ns, q is 3, expected 4 (b.ts:3)'],
      ['expectation', 'b', 15_000, 'at 15 ns, q is small (b.ts:4)'],
      [
        'expectation',
        'b',
        100_000,
        'at 100 ns, test "stuck" did not finish: it still waits for q.change or 1us (b.ts:5)',
      ],
    ]);
  });

  it.each([
    [`m.on(clk.rise, () => {\n throw new RangeError('too far'); });`, 'b.ts:4: RangeError: too far'],
    [`m.on(clk.rise, () => { throw 'text'; });`, 'b.ts:3: text'],
    [`m.on(clk.rise, () =>\n q.set(q.value + 1));`, 'b.ts:4: "q" is xxxx, which is not a number'],
    [`m.on(clk.rise, () => q.set(q + 1));`, 'b.ts:3: "q" is a signal, not a number'],
    [`m.on(clk.rise, () => q.set(0.5));`, 'b.ts:3: "q" cannot take the value 0.5; round it'],
    [`m.on(clk.rise, () => q.set(2 ** 60));`, 'compute with bigints'],
    [`m.on(clk.rise, () => q.set(clk));`, '"q" has 4 bits, but "clk" has 1'],
    [`m.on(clk.rise, () => clk.set(0));`, '"clk" is an input'],
    [`m.on(clk.rise, () => m.output('r'));`, 'only while the model is being built'],
    [`m.process(function* () { yield clk.rise; yield 10; });`, 'b.ts:3: the time 10 has no unit'],
    [`m.process(function* () { yield clk.rise; yield clk; });`, 'yield a trigger such as clk.rise'],
    [`m.process(function* () { yield clk.rise; yield m.at('1ns'); });`, 'waits for the time 1ns, which has passed'],
    [`m.process(function* () { yield clk.rise; for (;;) yield '0ns'; });`, 'still active after 10000 deltas'],
    [`const r = m.signal('r'); m.assign(r, [clk], () => clk.value && q.value);`, 'reads "q", which is not in its list'],
    [`m.assign(q, [clk], () => (clk.value && m.print('x'), 0));`, 'an assign cannot print'],
  ])('fail the run by file and line at %j', async (code, expected) => {
    const { report } = await runModel(
      `const clk = m.input('clk'), q = m.output('q', 4); m.test('t', function* () { yield '1us'; });\n${code}`,
      { stimulus: [CLOCK] },
    );
    expect(report).toMatchObject({
      violations: [],
      failure: { process: 'b', timePs: 5000, message: expect.stringContaining(expected) },
    });
  });

  it('name the imported file that throws, from another worker, with exit 3', () => {
    const files = {
      'b.ts': `import { boom } from './lib';\n${model(`m.output('q'); m.process(function* () { yield '3ns'; boom(); });`)}`,
      'lib.ts': 'interface A {\n  a: 1;\n}\nexport function boom(): void {\n  throw new Error("no luck");\n}',
      'c.js': `module.exports = (m) => m.input('q', 1);`,
    };
    const path = project(
      { until: '9ns', blocks: { c: { adapter: 'model', files: ['c.js'] }, b: { adapter: 'model', files: ['b.ts'] } } },
      files,
    );
    expect(command(['run', 'run.yaml', '--workers', '2'], join(path, '..'))).toMatchObject({
      status: 3,
      stderr: 'error: b failed at 3 ns: lib.ts:5: no luck\n',
    });
  });
});

describe('loading a model', () => {
  const faults = (source, more = '') => {
    try {
      tutti.createRun(
        project(`until: 1ns\nblocks:\n  b:\n    adapter: model\n    files: [b.ts]\n    ${more}`, { 'b.ts': source }),
      );
    } catch (error) {
      return error.diagnostics.map(({ at, message, hint }) => `${basename(at.file)}:${at.line}: ${message} (${hint})`);
    }
    return [];
  };

  it('passes parameters, and runs the export that "top" names', async () => {
    const source = `export const other = () => {};
      export function say(m: any) { const given = [m.parameter('taps'), m.parameter('mask', 0n), m.parameter('name', 'none')];
        const q = m.output('q', { width: 4 }); m.process(function* () { q.set(given[0][1] + Number(given[1] >> 64n) + given[2].length); }); }`;
    const blocks = {
      b: { adapter: 'model', files: ['b.ts'], top: 'say', parameters: { taps: [1, 2], mask: '0x30000000000000000' } },
    };
    const { waves } = await simulate({ until: '1ns', blocks }, { 'b.ts': source });
    expect([3, 2, 1, 0].map((bit) => valueAt(waves[`q[${bit}]`], 0)).join('')).toBe('1001');
  });

  it.each([
    [
      model(`m.parameter('width', 8);`),
      'parameters: { widht: 4 }',
      'run.yaml:6: the model has no parameter "widht" (did you mean "width"?)',
    ],
    [
      model(`m.parameter('width', 8);`),
      'parameters: { width: wide }',
      'run.yaml:6: the parameter "width" must be a number',
    ],
    [model(`m.parameter('width');`), '', 'the model needs the parameter "width"'],
    [model(`m.process(async () => {});`), '', 'b.ts:2: a simulation is synchronous'],
    [model(`m.process(async function* () {});`), '', 'b.ts:2: a simulation is synchronous'],
    ['export default async function () {}', '', 'run.yaml:5: a simulation is synchronous'],
    [model(`m.on(m.input('a').rise, function* () {});`), '', 'b.ts:2: "on" takes a plain function'],
    [model(`m.input('a');\nm.output('a');`), '', 'b.ts:3: "a" is declared twice'],
    [model(`m.output('q', { dealy: '1ns' });`), '', 'b.ts:2: "q" has no option "dealy"; did you mean "delay"?'],
    [model(`m.output('q', { delay: 5 });`), '', 'b.ts:2: the time 5 has no unit'],
    [model(`m.input('a', 0);`), '', 'b.ts:2: the width of "a" must be a whole number'],
    [model(`m.input('a', 2).rise;`), '', 'b.ts:2: "a" has 2 bits, and so no edges'],
    [model(`m.output('q').set(1);`), '', 'b.ts:2: a model cannot set a signal before it runs'],
    [
      model(`const q = m.output('q');\nm.assign(q, [q], () => 1);`),
      '',
      'b.ts:3: the assigns of "q" depend on a loop with no delay',
    ],
    ['\nexport const a = 1, b = 2;', '', 'b.ts:2: give each exported variable an "export" statement of its own'],
    ['export const a = 1;', '', 'b.ts exports no function'],
    ['export const a = () => {}; export const b = a;', '', 'exports several functions (name one of a, b as "top")'],
    ['\nexport default function (', '', 'b.ts:2: Unexpected token'],
  ])('refuses %j %s', (source, more, expected) =>
    expect(faults(source, more)).toEqual([expect.stringContaining(expected)]),
  );
});

describe('a model among gates', () => {
  const ports = 'input clk, input rst, input [3:0] d, output reg [3:0] q';
  const FILES = {
    'register.v': (after) =>
      verilog(
        'register',
        ports,
        `initial q = 0; always @(posedge clk or posedge rst) if (rst) q <= ${after} 0; else q <= ${after} d;`,
      ),
    'mix.v': () =>
      verilog(
        'mix',
        'input [3:0] q, input [3:0] p, input i, input clk, output [3:0] d, output gated',
        'assign d = {q[2:0], i} ^ p; assign gated = clk & i;',
      ),
    'other.v': () =>
      verilog(
        'other',
        'input gated, input [3:0] q, output reg [3:0] p',
        'initial p = 5; always @(posedge gated) p <= ~q;',
      ),
  };
  const declare = (delay) =>
    `const clk = m.input('clk'), rst = m.input('rst'), d = m.input('d', 4), q = m.output('q', { width: 4, initial: 0, delay: '${delay}ps' });`;
  const MODELS = {
    reaction: (delay) => model(`${declare(delay)} m.on([clk.rise, rst.rise], () => q.set(rst.value ? 0 : d));`),
    // Its state is in a variable of the module, which barrier and shadow must not share.
    process: (delay) =>
      `let edges = 0;\n${model(`${declare(delay)} m.process(function* () { for (;;) {
      yield [clk.rise, rst.rise]; if (++edges > 41) throw new Error('shared'); q.set(rst.value ? 0 : d); } });`)}`,
    mix: model(`const q = m.input('q', 4), p = m.input('p', 4), i = m.input('i'), clk = m.input('clk'), shifted = m.signal('shifted', 4);
      m.assign(m.output('d', 4), [shifted, p], () => shifted.value ^ p.value);
      m.assign(shifted, [q, i], () => 2 * q.value + i.value);
      m.assign(m.output('gated'), [clk, i], () => clk.value & i.value);`),
  };
  const stimulus = [
    CLOCK,
    { net: 'i', random: { every: '10ns', seed: 2 } },
    {
      net: 'rst',
      values: [
        [0, 0],
        ['102ns', 1],
        ['118ns', 0],
      ],
    },
  ];

  it.each([
    ['reaction', 0, 'never', false],
    ['reaction', 200, 'never', false],
    ['reaction', 0, 'auto', false],
    ['process', 0, 'never', false],
    ['process', 0, 'auto', true],
    ['process', 200, 'auto', true],
  ])(
    'equals the netlist as a %s with a delay of %i and barrier: %s, on one worker and on two',
    async (style, delay, barrier, hasShadow) => {
      const files = Object.fromEntries(
        Object.entries(FILES).map(([name, text]) => [name, text(delay ? `#${delay}` : '')]),
      );
      const gate = (name) => ({ adapter: 'gate', files: [`${name}.v`] });
      const config = {
        until: '400ns',
        blocks: { register: gate('register'), mix: gate('mix'), other: gate('other') },
        stimulus,
      };
      const expected = await simulate(config, files);
      expect(expected.waves['q[3]'].length).toBeGreaterThan(8);
      const register = {
        adapter: 'model',
        files: ['r.ts'],
        register: { clock: 'clk', asynchronous: ['rst'], barrier },
      };
      const blocks = { ...config.blocks, register, mix: { adapter: 'model', files: ['mix.ts'] } };
      const path = project({ ...config, blocks }, { ...files, 'r.ts': MODELS[style](delay), 'mix.ts': MODELS.mix });
      for (const workers of [1, 2]) {
        const { waves, report } = await runFile(path, { workers });
        expect([report.failure, report.violations]).toEqual([undefined, []]);
        expect(waves).toEqual(expected.waves);
        expect(report.barriers).toEqual(barrier === 'auto' ? ['register'] : []);
        expect(report.processes.some(({ name }) => name === 'shadow of register')).toBe(hasShadow);
      }
      expect((await tutti.testAdapter(path)).failures).toEqual([]);
    },
  );

  it('is reported when, as a barrier, it answers after the next edge', async () => {
    const files = { 'r.ts': MODELS.reaction(12_000), 'mix.ts': MODELS.mix, 'other.v': FILES['other.v']() };
    const register = { adapter: 'model', files: ['r.ts'], register: { clock: 'clk', asynchronous: ['rst'] } };
    const blocks = {
      register,
      mix: { adapter: 'model', files: ['mix.ts'] },
      other: { adapter: 'gate', files: ['other.v'] },
    };
    const { report } = await simulate({ until: '50ns', blocks, stimulus }, files);
    expect(report.violations[0]).toMatchObject({
      kind: 'propagation',
      instance: expect.stringMatching(/^register/),
      timePs: 5000,
    });
  });
});

describe("the manual's models", () => {
  it('are those of the accumulator example', () => {
    const page = readFileSync(join(ROOT, 'docs/how-to/models.md'), 'utf8');
    const shown = [...page.matchAll(/```ts\n(.*?)```/gs)].map(([, code]) => code);
    expect(shown).toEqual(
      ['accumulator', 'bench'].map((name) => readFileSync(join(ROOT, `examples/accumulator/${name}.ts`), 'utf8')),
    );
  });
});
