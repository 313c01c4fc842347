import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { readConfig } from '../../../backplane/config/read-config';
import { nameOption, namesOption, timeOption } from '../../../backplane/contract';
import { Diagnostics, InputError } from '../../../base/diagnostic';
import { ROOT, scratch } from '../../harness/outside';

const ADAPTERS = {
  gate: {
    summary: '',
    options: {
      top: nameOption(''),
      delay: timeOption('', '10ps'),
      initial: { verbatim: true, enum: ['0', '1', 'x'], default: 'x' },
    },
  },
  swec: {
    summary: '',
    options: {
      inputs: namesOption(''),
      outputs: namesOption(''),
      pins: {
        type: 'object',
        additionalProperties: {
          type: 'object',
          properties: { lag: timeOption('', '1ns'), level: { anyOf: [{ const: 'auto' }, { quantity: 'voltage' }] } },
        },
      },
    },
  },
};
const folder = scratch();
const path = join(folder, 'run.yaml');
const BLOCK = 'blocks: { b: { adapter: gate, files: [b.v] } }\n';
const BASE = `until: 1ns\n${BLOCK}`;

function read(text, overrides = {}, diagnostics = new Diagnostics()) {
  writeFileSync(path, text);
  return readConfig(path, { builtIn: ADAPTERS }, overrides, diagnostics);
}

function faults(text, overrides = {}) {
  const diagnostics = new Diagnostics();
  diagnostics.attempt(() => read(text, overrides, diagnostics));
  return diagnostics.all;
}

const places = (text) => faults(text).map(({ at, code }) => `${at.line}:${at.column} ${code}`);
const texts = (names) => names.map(({ text }) => text);

describe('a valid configuration', () => {
  it('gets its defaults', () => {
    const converters = { supplyVolts: 3.3, ramp: 100, lowVolts: 1.32, highVolts: 1.98, unknownAfter: Infinity };
    expect(read(BASE)).toMatchObject({
      femtosecondsPerTick: 1000,
      until: 1000,
      supplyVolts: 3.3,
      converters,
      onViolation: 'continue',
      blocks: [{ name: { text: 'b' }, converters, connect: [], register: undefined }],
      stimulus: [],
      probes: undefined,
    });
    expect(read(BASE).blocks[0].options).toEqual({ delay: 10, initial: 'x' });
  });

  it('may be the example in the manual', () => {
    const example = /```yaml\n(.*?)```/s.exec(readFileSync(join(ROOT, 'docs/reference/configuration.md'), 'utf8'))[1];
    expect(read(example).stimulus.map(({ kind }) => kind)).toEqual(['clock', 'values', 'pwl', 'random', 'vcd']);
  });

  it('counts every time in ticks of the resolution, and rounds only defaults', () => {
    expect(read(`${BASE}resolution: 10fs`)).toMatchObject({ until: 1e5, blocks: [{ options: { delay: 1000 } }] });
    expect(read(`${BASE}resolution: 1ns`)).toMatchObject({ until: 1, converters: { ramp: 1 } });
  });

  it('takes the end of the run from the override, with or without its own', () => {
    expect([BASE, BLOCK].map((text) => read(text, { until: '5 us' }).until)).toEqual([5e6, 5e6]);
  });

  it('keeps names as they were written, and blocks in their order', () => {
    const names = ['545', '007', '1e3', 'y', 'null', 'true', '0x1F', '1.50', '~', '__proto__'];
    const blocks = names.map(
      (name) => `  ${name}: { adapter: swec, files: a, inputs: ${name}, connect: { ${name}: ${name} } }`,
    );
    const config = read(`until: 1ns\nprobes: [${names.join(', ')}]\nblocks:\n${blocks.join('\n')}`);
    expect(texts(config.probes)).toEqual(names);
    expect(
      config.blocks.map(({ name, options, connect: [{ port, net }] }) => [
        name.text,
        options.inputs,
        port.text,
        net.text,
      ]),
    ).toEqual(names.map((name) => [name, [name], name, name]));
  });

  it("converts an adapter's options at any depth", () => {
    const block = 'b: { adapter: swec, files: a, pins: { a/b: { lag: 2ns, level: 900mV }, c: , d: { level: auto } } }';
    expect(read(`until: 1ns\nblocks:\n  ${block}`).blocks[0].options.pins).toEqual({
      'a/b': { lag: 2000, level: 0.9 },
      c: { lag: 1000 },
      d: { lag: 1000, level: 'auto' },
    });
  });

  it("lets a block override the top's converters key by key, on its own supply", () => {
    const { blocks } = read(`until: 1ns
converters: { ramp: 50ps, low: 25%, unknownAfter: 2ns }
blocks: { b: { adapter: gate, files: a, supply: 2V, converters: { high: 1.5V, unknownAfter: never } } }`);
    expect(blocks[0].converters).toEqual({
      supplyVolts: 2,
      ramp: 50,
      lowVolts: 0.5,
      highVolts: 1.5,
      unknownAfter: Infinity,
    });
  });

  it('reads a register, whose limits may be negative', () => {
    const register = '{ clock: clk, asynchronous: rst, hold: -20ps, tolerance: 5ps }';
    expect(
      read(`until: 1ns\nblocks: { b: { adapter: gate, files: a, register: ${register} } }`).blocks[0].register,
    ).toMatchObject({
      clock: { text: 'clk' },
      trigger: 'rising',
      asynchronous: [{ text: 'rst' }],
      setup: undefined,
      hold: { ticks: -20, at: { line: 2 } },
      barrier: 'auto',
      shadow: true,
      tolerance: 5,
    });
  });

  it('resolves anchors and merge keys, own keys first', () => {
    const { blocks } = read(`until: 1ns
x-common: &common { adapter: gate, files: [a.v], delay: 1ns, initial: 0 }
blocks:
  one: *common
  two: { delay: 2ns, <<: *common }`);
    expect(blocks.map(({ options }) => options)).toEqual([
      { delay: 1000, initial: '0' },
      { delay: 2000, initial: '0' },
    ]);
  });

  it('finds files from its own folder, and options by their place', () => {
    const [block] = read(
      'until: 1ns\nblocks:\n  b:\n    adapter: swec\n    files: [a.sp, ..\\lib\\m.sp]\n    inputs: [p, q]',
    ).blocks;
    expect(block.files.map((file) => file.path)).toEqual([join(folder, 'a.sp'), join(folder, '../lib/m.sp')]);
    expect([block.files[1].at, block.locate('inputs', 1), block.locate('outputs', 0)]).toEqual([
      { file: path, line: 5, column: 19 },
      { file: path, line: 6, column: 17 },
      { file: path, line: 3, column: 3 },
    ]);
  });

  it('gives a clock half periods, and each random stimulus a seed of its own', () => {
    const random = '{ net: a, random: { every: 1ns } }';
    expect(read(`${BASE}stimulus: [{ net: c, clock: { period: 10ns } }, ${random}, ${random}]`).stimulus).toMatchObject(
      [{ period: 10_000, firstRise: 5000, high: 5000 }, { seed: 2 }, { seed: 3 }],
    );
  });

  it('warns of a threshold above the supply, and of half a coarse period', () => {
    const all = faults(
      `${BASE}resolution: 1ns\nconverters: { high: 5V }\nstimulus: [{ net: c, clock: { period: 5ns } }]`,
    );
    expect(all.map(({ severity, code }) => `${severity} ${code}`)).toEqual([
      'warning threshold-above-supply',
      'warning uneven-clock',
    ]);
  });
});

describe('a faulty configuration', () => {
  it('has all its faults thrown together, in the order of the file', () => {
    const text = `until: 3
converters: { low: 70% }
blocks:
  a: { adapter: gate, filse: [a.v], initial: 2 }
  b: { adapter: gates, files: [b.v] }
stimulus:
  - { net: a, values: [[2ns, 1], [1ns, 0]] }`;
    expect(() => read(text)).toThrow(InputError);
    expect(faults(text).map(({ at, message, hint }) => [at.line, at.column, message, hint])).toEqual([
      [1, 8, '"until" is "3", which has no unit', 'add the unit, as in 3ns'],
      [2, 20, 'the low threshold, 2.31 V, is above the high one, 1.98 V', 'set "low" to no more than "high"'],
      [4, 23, 'block "a" has no option "filse"', 'did you mean "files"?'],
      [4, 46, '"initial" must be one of 0, 1, x, not "2"', undefined],
      [5, 17, 'there is no adapter "gates"; the adapters are gate, swec', 'did you mean "gate"?'],
      [
        7,
        35,
        'the point at 1 ns does not come after the one before it, at 2 ns',
        'times count from the start of the run; list them in order',
      ],
    ]);
  });

  it.each([
    ['', '1:1 empty-configuration'],
    ['module m; endmodule', '1:1 wrong-type'],
    [BLOCK, '1:1 missing-key'],
    [`untill: 1ns\n${BLOCK}`, '1:1 unknown-key'],
    [`until:\n${BLOCK}`, '1:1 missing-value'],
    [`until: 0.5ps\n${BLOCK}`, '1:8 finer-than-resolution'],
    [`until: -1ns\n${BLOCK}`, '1:8 out-of-range'],
    ['until: 1ns\nblocks: {}', '2:1 missing-value'],
    ['until: 1ns\nblocks: { b: null }', '2:14 wrong-type'],
    ['until: 1ns\nblocks: { b: { adapter: toString, files: a } }', '2:25 unknown-adapter'],
    ['until: 1ns\nblocks: { b: { adapter: gate, files: a, inputs: [a] } }', '2:41 unknown-key'],
    [
      'until: 1ns\nblocks: { b: { adapter: gate, files: a, register: { clock: c, asynchronous: c } } }',
      '2:77 clock-is-asynchronous',
    ],
    [`${BASE}until: 2ns`, '3:1 duplicate-key'],
    [`${BASE}resolution: 5ps`, '3:13 bad-resolution'],
    [`${BASE}supply: 0V`, '3:9 out-of-range'],
    [`${BASE}probes: [a, q[0]]\nstimulus: []`, '3:13 unquoted-brackets'],
    [`${BASE}stimulus:\n  - { net: q[3:0], vcd: a }\n  - { vcd: a }`, '4:12 unquoted-brackets'],
    [`${BASE}probes: [*_out]`, '3:10 unknown-anchor'],
    [`${BASE}probes: &p [*p]`, '3:13 unknown-anchor'],
    [`${BASE}probes: [!reset ]`, '3:10 yaml-syntax'],
    [`${BASE}probes: !!omap [a: 1]`, '3:9 yaml-syntax'],
    [`${BASE}<<: 3`, '3:5 bad-merge'],
    [`${BASE}---\nuntil: 2ns`, '3:1 yaml-syntax'],
    [`${BASE}x-a: ${'['.repeat(100)}${']'.repeat(100)}`, '3:70 too-deep'],
    [`${BASE}expect: [{ net: a, at: 1ns }]`, '3:10 missing-key'],
    [`${BASE}expect: [{ net: a, is: 1, values: [[0, 1]] }]`, '3:20 misplaced-key'],
    [`${BASE}stimulus: [{ net: a }]`, '3:12 stimulus-kind'],
    [`${BASE}stimulus: [{ pwl: [[0, 0]] }]`, '3:12 missing-key'],
    [`${BASE}stimulus: [{ net: a, vcd: a }]`, '3:14 misplaced-key'],
    [`${BASE}stimulus: [{ net: a, pwl: [[0, 1]] }]`, '3:32 missing-unit'],
    [`${BASE}stimulus: [{ net: a, values: [[0]] }]`, '3:31 wrong-length'],
    [`${BASE}stimulus: [{ net: a, values: [[0, 0], [0, 1]] }]`, '3:40 unordered-points'],
    [`${BASE}stimulus: [{ net: a, clock: { period: 1ps } }]`, '3:39 clock-too-fast'],
    [`${BASE}stimulus: [{ net: a, clock: { period: 1ns, high: 1ns } }]`, '3:50 clock-never-falls'],
    [`${BASE}stimulus: [{ net: a, random: { every: 0 } }]`, '3:39 out-of-range'],
  ])('%j has the one fault %s', (text, fault) => expect(places(text)).toEqual([fault]));

  it('names what only looks like a space', () => {
    expect(faults(`until:\u00a01ns\n${BLOCK}`)[0].hint).toBe('this line has a no-break space; type a plain one');
    expect(faults('until: 1ns\nblocks:\n\tb: 1')[0].hint).toBe('indent with spaces, not tabs');
  });

  it('names the override when that is wrong', () => {
    expect(faults(BASE, { until: '5' })).toMatchObject([{ message: '--until is "5", which has no unit' }]);
  });

  it('is refused when its aliases multiply', () => {
    const levels = Array.from({ length: 30 }, (_, k) => `x-${k + 1}: &a${k + 1} [*a${k}, *a${k}, *a${k}]`);
    expect(faults(`${BASE}x-0: &a0 [1]\n${levels.join('\n')}`)).toMatchObject([{ code: 'too-many-aliases' }]);
  });

  it('gives a configuration or placed diagnostics, whatever value is put anywhere', () => {
    const template = `{ until: 1ns, supply: 1V, converters: { low: 1% }, resolution: 1ps, probes: [a], blocks: { b: { adapter: swec,
      files: [a], connect: { a: b }, converters: { high: 1V }, register: { clock: c, asynchronous: [r] }, pins: { a: { lag: 0 } } } },
      stimulus: [{ net: a, clock: { period: 1ns } }, { nets: [b], values: [[0, 1]] }, { vcd: v }] }`;
    const values = [...template.matchAll(/(?<=: |\[|, )(?=[[{]|[\w%]+[\],\s])/g)].map(({ index }) => {
      let end = index;
      for (let depth = 0; depth > 0 || !',]}'.includes(template[end]); end++) {
        depth += '[{'.includes(template[end]) ? 1 : ']}'.includes(template[end]) ? -1 : 0;
      }
      return [index, end];
    });
    const odd = fc.constantFrom(
      '',
      'null',
      '0',
      '-1',
      '.nan',
      'true',
      'x',
      '[]',
      '{}',
      '[[]]',
      '[null]',
      '{ a: }',
      '""',
    );
    const property = fc.property(fc.constantFrom(...values), odd, ([start, end], value) => {
      expect(faults(template.slice(0, start) + value + template.slice(end)).filter(({ at }) => !at)).toEqual([]);
    });
    fc.assert(property, { seed: 2, numRuns: 150 });
  });
});
