import { readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { ROOT } from '../../harness/outside';
import { command, project, runFile, simulate, tutti, valueAt, verilog } from '../../harness/runs';

const BODY = `{
  summary: 'A delay line',
  filesAreOptional: true,
  options: { delay: timeOption('How long.', '1ns'), mode: { enum: ['plain', 'inverted'], default: 'plain' } },
  load({ options }) {
    const ports = [{ name: 'a', direction: 'input' }, { name: 'y', direction: 'output' }];
    return { design: { ports, ...options }, ports, cost: 1e6 };
  },
  start: ({ ports, delay, mode }, host) =>
    reactiveSimulation(ports, host, (now) => now.drive(1, mode === 'plain' ? now.value(0) : Logic.One - now.value(0), delay)),
}`;
const NAMES = '{ Logic, reactiveSimulation, timeOption }';
const COMMON_JS = `const ${NAMES} = require('tutti-sim/adapter');\nmodule.exports = ${BODY};`;
const ES_MODULE = `import ${NAMES} from 'tutti-sim/adapter';\nexport default ${BODY};`;

const configFor = (adapter, options = {}) => ({
  until: '10ns',
  blocks: { first: { adapter, connect: { y: 'middle' }, ...options }, second: { adapter, connect: { a: 'middle' } } },
  stimulus: [
    {
      net: 'a',
      values: [
        [0, 0],
        ['2ns', 1],
      ],
    },
  ],
});

function faults(config, files) {
  try {
    tutti.createRun(project(config, files));
  } catch (error) {
    if (!(error instanceof tutti.InputError)) throw error;
    return [
      ...new Set(
        error.diagnostics.map(
          ({ at, message }) => `${basename(at.file)}:${at.line}: ${message.replace(/\S*tutti-spec-\w+\//g, '')}`,
        ),
      ),
    ];
  }
  return [];
}

describe('an outside adapter', () => {
  it.each([
    ['a CommonJS file', './line.js', { 'line.js': COMMON_JS }],
    ['a file named without ./', 'line.cjs', { 'line.cjs': COMMON_JS }],
    [
      'a file with a byte-order mark and a #! line',
      './line',
      { 'line.js': `\ufeff#!/usr/bin/env node\r\n${COMMON_JS}` },
    ],
    ['an ES module', './line.js', { 'line.js': ES_MODULE }],
    [
      'an ES module that makes its own require',
      './line.mjs',
      {
        'line.mjs': `import { createRequire } from 'node:module';\nconst require = createRequire(import.meta.url);\nrequire('./data.json');\n${ES_MODULE}`,
        'data.json': '{}',
      },
    ],
    [
      'TypeScript with imports of its own',
      './lib/index.ts',
      {
        'lib/index.ts': `import type { AdapterDefinition } from 'tutti-sim/adapter';\nimport line from './line.js';\nimport { Mode } from '../mode';\nexport default { ...line, summary: Mode[Mode.Plain] } satisfies AdapterDefinition;`,
        'lib/line.ts': ES_MODULE,
        'mode.ts': 'export enum Mode { Plain }',
      },
    ],
    [
      'a package with dependencies',
      'tutti-line',
      {
        'node_modules/tutti-line/package.json': '{ "name": "tutti-line", "main": "lib/main" }',
        'node_modules/tutti-line/lib/main.js': `require('helper').help();\n${COMMON_JS}`,
        'node_modules/helper/package.json': '{ "name": "helper" }',
        'node_modules/helper/index.js': 'exports.help = () => {};',
      },
    ],
    [
      'a scoped package that is an ES module only',
      '@lab/parts/line',
      {
        'node_modules/@lab/parts/package.json':
          '{ "name": "@lab/parts", "type": "module", "exports": { "./line": { "import": "./l.js" } } }',
        'node_modules/@lab/parts/l.js': ES_MODULE,
      },
    ],
  ])('loads from %s, on any worker', async (_, adapter, files) => {
    const { waves, report } = await simulate(configFor(adapter, { delay: '3ns', mode: 'plain' }), files, {
      workers: 2,
    });
    expect(report.failure).toBeUndefined();
    expect(new Set(report.processes.filter(({ blocks }) => blocks).map(({ worker }) => worker)).size).toBe(2);
    expect(waves.y.slice(-2)).toEqual([
      [4000, '0'],
      [6000, '1'],
    ]);
  });

  it('has its options checked as a built-in one has', () => {
    const config =
      'until: 1ns\nblocks:\n  line:\n    adapter: ./line.js\n    dealy: 1ns\n    delay: 3\n    mode: upside-down\n';
    expect(faults(config, { 'line.js': COMMON_JS })).toEqual([
      expect.stringMatching(/^run.yaml:5: .*"dealy"/),
      expect.stringMatching(/^run.yaml:6: .*has no unit/),
      expect.stringMatching(/^run.yaml:7: .*upside-down/),
    ]);
  });

  it('has its options listed by "tutti adapters"', () => {
    const { stdout, status } = command(['adapters', './line.js'], dirname(project('', { 'line.js': COMMON_JS })));
    expect([status, stdout]).toEqual([
      0,
      './line.js: A delay line\nIts options:\n  delay  time              How long. Default 1ns.\n  mode   plain | inverted  Default plain.\n',
    ]);
    expect(command(['adapters']).stdout).toMatch(/^ {2}model +Behavioural/m);
    expect(command(['adapters', 'gaet'])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('did you mean "gate"?'),
    });
  });

  const loading = (result, more = '') =>
    `module.exports = { filesAreOptional: true, ${more} start() {},\n load: () => (${result}) };`;
  it.each([
    ['./none.js', '', 'run.yaml:4: there is no file none.js'],
    ['tutti-none', '', 'run.yaml:4: there is no adapter or installed package "tutti-none"'],
    ['./a.js', 'const a = 1;\nconst b = ;', 'a.js:2: Unexpected token'],
    ['./a.ts', 'let a: number;\n\nlet a: string;', "a.ts:3: Identifier 'a' has already been declared"],
    ['./a.ts', 'import x from "./gone";\nx();', 'a.ts:1: loading a.ts failed: cannot find the module "./gone"'],
    [
      './a.ts',
      'type A = {\n  a: 1 };\nnull!.b;',
      "a.ts:3: loading a.ts failed: TypeError: Cannot read properties of null (reading 'b')",
    ],
    ['./a.js', 'module.exports = { load() {} };', 'run.yaml:4: adapter a.js exports no function "start"'],
    [
      './a.js',
      'module.exports = { async load() {}, start() {} };',
      'run.yaml:4: adapter a.js has an async "load", but adapters are synchronous',
    ],
    [
      './a.js',
      loading('{}', 'options: { files: {} },'),
      'run.yaml:4: adapter a.js cannot declare the option "files": every block has that key already',
    ],
    [
      './a.js',
      loading('{}', 'options: { n: { typ: "integer" } },'),
      'run.yaml:4: adapter a.js cannot declare the option "n": unknown keyword: "typ"',
    ],
    ['./a.js', loading('missing'), 'a.js:2: the adapter of block "b" threw: ReferenceError: missing is not defined'],
    ['./a.js', loading('{ design: 1 }'), 'run.yaml:4: adapter a.js must return { design, ports } from "load"'],
    [
      './a.js',
      loading('{ design: { list: [() => 1] }, ports: [] }'),
      'cannot be copied to a thread: design.list.0 is a function',
    ],
    [
      './a.js',
      loading('{ design: { rom: new (class Rom {})() }, ports: [] }'),
      'cannot be copied to a thread: design.rom is an instance of Rom',
    ],
    [
      './a.js',
      loading('{ ports: [{ name: "a", direction: "in" }] }'),
      `gives port "a" the direction 'in', not input, output or inout`,
    ],
    ['./a.js', loading('{ ports: [0, 1].map(() => ({ name: "a", direction: "input" })) }'), 'lists port "a" twice'],
    [
      './a.js',
      COMMON_JS.replace('cost: 1e6', 'leastDelays: () => 5'),
      'it must give each of its 2 ports a delay of 0 or more',
    ],
  ])('is refused with a located error: %s, %j', (adapter, source, expected) => {
    const files = source ? { [adapter]: source } : {};
    expect(faults(`until: 1ns\nblocks:\n  b:\n    adapter: ${adapter}\n`, files)).toEqual([
      expect.stringContaining(expected),
    ]);
  });

  it('samples and holds a voltage, and wakes itself', async () => {
    const sampler = `const { reactiveSimulation } = require('tutti-sim/adapter');
      const ports = [{ name: 'clk', direction: 'input' }, { name: 'vin', direction: 'input', kind: 'voltage' }, { name: 'held', direction: 'output', kind: 'voltage' }];
      module.exports = { filesAreOptional: true, load: () => ({ ports }), start: (_, host) => reactiveSimulation(ports, host, (now) => {
        if (now.changed(0) && now.value(0) === 1) { now.drive(2, now.value(1), 10); now.wakeAfter(1000); }
        else if (!now.changed(0) && !now.changed(1) && now.tick > 0) now.drive(2, 0);
      }) };`;
    const stimulus = [
      { net: 'clk', clock: { period: '4ns' } },
      {
        net: 'vin',
        pwl: [
          [0, '0V'],
          ['16ns', '2V'],
        ],
      },
    ];
    const { waves } = await simulate(
      { until: '8ns', blocks: { s: { adapter: './s.js' } }, stimulus, probes: ['v(held)'] },
      { 's.js': sampler },
    );
    expect(waves['v(held)'].filter(([at]) => at > 0)).toEqual([
      [2010, 0.25],
      [2999, 0.25],
      [3000, 0],
      [6009, 0],
      [6010, 0.75],
      [6999, 0.75],
      [7000, 0],
    ]);
  });
});

describe('the ROM example', () => {
  const source = readFileSync(join(ROOT, 'examples/rom/rom-adapter.js'), 'utf8');

  it('plays a sine wave', async () => {
    const { waves } = await runFile(join(ROOT, 'configs/sine-rom.yaml'));
    for (let step = 0; step < 32; step++) {
      const bits = [7, 6, 5, 4, 3, 2, 1, 0].map((bit) => valueAt(waves[`data[${bit}]`], 10_000 * step + 4000));
      expect(Math.abs(parseInt(bits.join(''), 2) - 127.5 * (1 + Math.sin((Math.PI * step) / 8)))).toBeLessThan(0.51);
    }
  });

  it('gives x for an unknown address, and points at each bad word', async () => {
    const config = {
      until: '5ns',
      blocks: {
        rom: { adapter: './rom.js', files: ['w.hex'], addressBits: 1, dataBits: 1 },
        pad: { adapter: 'gate', files: ['p.v'] },
      },
      stimulus: [
        {
          net: 'address',
          values: [
            [0, 1],
            ['2ns', 'x'],
          ],
        },
      ],
    };
    const files = { 'rom.js': source, 'p.v': verilog('p', 'input [0:0] data', '') };
    const { waves } = await simulate(config, { ...files, 'w.hex': '0 1' });
    expect(waves['data[0]'].slice(-2)).toEqual([
      [1000, '1'],
      [3000, 'x'],
    ]);
    expect(faults(config, { ...files, 'w.hex': '2 # 9\ng' })).toEqual([
      'w.hex:1: "2" is not a hexadecimal word of 1 bits',
      'w.hex:2: "g" is not a hexadecimal word of 1 bits',
    ]);
  });

  it('is short, and is the code that the manual builds', () => {
    const page = readFileSync(join(ROOT, 'docs/tutorials/writing-an-adapter.md'), 'utf8');
    const steps = page.slice(0, page.indexOf('## Test it'));
    const squeeze = (code) => code.replace(/\s+/g, ' ').trim();
    expect(squeeze([...steps.matchAll(/```js\n(.*?)```/gs)].map(([, code]) => code).join(''))).toBe(squeeze(source));
    expect(source.split('\n').length).toBeLessThan(80);
  });
});
