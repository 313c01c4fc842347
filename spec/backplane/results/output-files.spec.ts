import { spawnSync } from 'node:child_process';
import { existsSync, linkSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describeWith, scratch } from '../../harness/outside';
import { command, COMMAND, project, runFile, tutti, verilog } from '../../harness/runs';

const INVERTER = verilog('invert', 'input a, output y', 'not #10 (y, a);');
const DUMP = '$timescale 1ps $end\n$var wire 1 ! a $end\n$var wire 1 " y $end\n$enddefinitions $end\n#0\n0!\n#1000\n';
const BLOCKS = { chip: { adapter: 'gate', files: ['invert.v'] } };
const CLOCKED = { until: '1ns', blocks: BLOCKS, stimulus: [{ net: 'a', clock: { period: '200ps' } }] };
const read = (...path) => readFileSync(join(...path), 'utf8');
const contents = (folder) => Object.fromEntries(readdirSync(folder).map((name) => [name, read(folder, name)]));

describe('voltages.csv', () => {
  const ramp = (net, endPs, volts) => ({
    net,
    pwl: [
      [0, '0V'],
      [`${endPs}ps`, `${volts}V`],
    ],
  });
  const model = (names) =>
    `export default (m) => { for (const name of ${JSON.stringify(names)}) m.voltageInput(name); };`;
  async function rows(stimulus) {
    const [out, names] = [scratch(), stimulus.map(({ net }) => net)];
    const config = {
      until: '500ps',
      blocks: { sink: { adapter: 'model', files: ['sink.js'] } },
      stimulus,
      probes: ['v(*)'],
    };
    await runFile(project(config, { 'sink.js': model(names) }), { out });
    return read(out, 'voltages.csv').trimEnd().split('\n');
  }

  it('has a row at each corner, with the other voltages interpolated and odd names quoted', async () => {
    expect(await rows([ramp('a', 100, 12.5), ramp('=b,"c', 400, -0.002)])).toEqual([
      'time_ps,v(a),"v(=b,""c)"',
      '0,0,0',
      '100,12.5,-0.0005',
      '400,12.5,-0.002',
      '500,12.5,-0.002',
    ]);
  });

  it('lists the corners of many voltages one to a row', async () => {
    const lines = await rows(Array.from({ length: 33 }, (_, index) => ramp(`n${index}`, 100 + index, 1)));
    expect([lines[0], lines.length, lines.at(-1)]).toEqual(['time_ps,signal,volts', 67, '132,v(n32),1']);
  });

  it('does not outlive its run', async () => {
    const [path, out] = [project(CLOCKED, { 'invert.v': INVERTER }), scratch()];
    await runFile(path, { out, set: ['probes=[v(y)]'] });
    expect(existsSync(join(out, 'voltages.csv'))).toBe(true);
    await runFile(path, { out });
    expect(readdirSync(out)).toEqual(['report.html', 'report.json', 'waves.vcd']);
  });
});

describe('inputs', () => {
  const fromDump = (name) => ({ ...CLOCKED, stimulus: [{ vcd: name }] });
  it.each([
    ['a stimulus', fromDump('waves.vcd'), []],
    ['a golden dump', { ...CLOCKED, expect: [{ vcd: 'waves.vcd' }] }, []],
    ['a dump behind a link', fromDump('soft.vcd'), []],
    ['a dump with a second name', fromDump('hard.vcd'), []],
    ['a netlist', CLOCKED, ['--out', 'out', '--junit', 'invert.v']],
    ['the configuration', CLOCKED, ['--out', 'out', '--junit', './run.yaml']],
    ['a file that a netlist may include', CLOCKED, ['--out', 'out', '--junit', 'macros.vh']],
    ['a table that a model may read', { ...CLOCKED, probes: ['v(y)'] }, []],
  ])('are never overwritten: %s', (_, config, flags) => {
    const files = { 'invert.v': INVERTER, 'waves.vcd': DUMP, 'macros.vh': '`define A', 'voltages.csv': '1,2\n' };
    const folder = dirname(project(config, files));
    symlinkSync('waves.vcd', join(folder, 'soft.vcd'));
    linkSync(join(folder, 'waves.vcd'), join(folder, 'hard.vcd'));
    const before = contents(folder);
    const { status, stderr } = command(['run', 'run.yaml', '--out', '.', ...flags], folder);
    expect([status, stderr, contents(folder)]).toEqual([2, expect.stringContaining('would overwrite'), before]);
  });

  const INCLUDING = `\`include "out/junit.xml"\n${INVERTER}`;
  const DECK = '*\n.subckt invert a y\nr a y 1k\nc y 0 1p\n.ends\n';
  const MODEL = `require('./out/report.json'); module.exports = (m) => void m.input('a');`;
  const LATE_READER = `module.exports = (m) => m.on(m.input('a').rise, () => require('fs').readFileSync('out/report.json'));`;
  const PINS = { inputs: ['a'], outputs: ['y'] };
  const expectKept = (adapter, files, keys = {}) => {
    const path = project({ ...CLOCKED, blocks: { chip: { adapter, files: [Object.keys(files)[0]], ...keys } } }, files);
    const out = join(dirname(path), 'out');
    const before = contents(out);
    // The second time, an outside simulator's build comes from the cache.
    for (let time = 0; time < 2; time++)
      expect(() => tutti.createRun(path, { out, junit: join(out, 'junit.xml') })).toThrow('would overwrite the input');
    expect(contents(out)).toEqual(before);
  };

  it.each([
    ['`include', 'gate', { 'invert.v': INCLUDING, 'out/junit.xml': '// macros\n' }, {}],
    ['.include', 'swec', { 'a.sp': `${DECK}.include out/waves.vcd`, 'out/waves.vcd': '.param a=1' }, PINS],
    ['.lib', 'swec', { 'a.sp': `${DECK}.lib out/report.html tt`, 'out/report.html': '.lib tt\n.endl' }, PINS],
    ["a model's require", 'model', { 'm.js': MODEL, 'out/report.json': '{}' }, {}],
    ['a name in a model', 'model', { 'm.js': LATE_READER, 'out/report.json': '{\n  "format": 1 }' }, {}],
  ])('are never overwritten when reached by %s', (_, adapter, files, keys) => expectKept(adapter, files, keys));

  describeWith('iverilog', 'cc')('that an outside compiler includes', () => {
    it('are never overwritten', () => expectKept('icarus', { 'invert.v': INCLUDING, 'out/junit.xml': '// macros\n' }));

    it.each([
      ['a name', INVERTER.replace('endmodule', 'integer f; initial f = $fopen("out/waves.vcd", "r"); endmodule'), {}],
      ['a plusarg', INVERTER, { runArguments: ['+dump=out/waves.vcd'] }],
    ])('are never overwritten if the design opens them by %s', (_, text, keys) =>
      expectKept('icarus', { 'invert.v': text, 'out/waves.vcd': '$version Tutti $end' }, keys),
    );
  });

  it('may be any file that is no earlier result, if there is a model', () => {
    const blocks = { chip: { adapter: 'model', files: ['m.js'] } };
    const path = project({ ...CLOCKED, blocks }, { 'm.js': "module.exports = (m) => void m.input('a');" });
    const out = scratch({ 'report.json': '[1, 2]' });
    expect(() => tutti.createRun(path, { out })).toThrow('not an earlier result');
  });

  it.each(['waves.vcd', 'report.json', 'report.html'])(
    'may lie beside the netlist as %s, unless a run wrote that',
    async (name) => {
      const path = project(CLOCKED, { 'invert.v': INVERTER, [name]: 'read by a test bench' });
      const out = dirname(path);
      expect(() => tutti.createRun(path, { out })).toThrow('not an earlier result');
      rmSync(join(out, name));
      await runFile(path, { out });
      expect((await runFile(path, { out })).report.status).toBe('ok');
    },
  );

  it('are not replaced by init --force, although only included', () => {
    const folder = scratch({ 'invert.v': `\`include "run.yaml"\n${INVERTER}`, 'run.yaml': '// macros\n' });
    const { status, stderr } = command(['init', '--force', 'invert.v'], folder);
    expect([status, read(folder, 'run.yaml')]).toEqual([2, '// macros\n']);
    expect(stderr).toContain('is one of the files to read');
  });

  it('leave the last results alone if they are refused', async () => {
    const [path, out] = [project(CLOCKED, { 'invert.v': INVERTER }), scratch()];
    const options = { out, junit: join(out, 'junit.xml') };
    await runFile(path, options);
    const before = contents(out);
    await expect(runFile(path, { ...options, set: ['probes=[nothing]'] })).rejects.toThrow('matches no net');
    await expect(runFile(path, { out, junit: out })).rejects.toThrow('it is a folder');
    expect(contents(out)).toEqual(before);
  });
});

describeWith('python3')('JUnit', () => {
  it('is XML in which names stay text', async () => {
    const [name, junit] = [`<a&"b'>`, join(scratch(), 'new/junit.xml')];
    const model = `export default (m) => m.process(function* () { yield '5ps'; m.check(false, ']]>\\x01</failure>'); });`;
    await runFile(
      project({ until: '1ns', blocks: { [name]: { adapter: 'model', files: ['m.js'] } } }, { 'm.js': model }),
      { junit },
    );
    const parse = `import json, sys, xml.etree.ElementTree as tree
root = tree.parse(sys.argv[1]).getroot()
print(json.dumps([root.get('failures'), [[case.get('name'), case.findtext('failure')] for case in root.iter('testcase')]]))`;
    expect(JSON.parse(spawnSync('python3', ['-c', parse, junit], { encoding: 'utf8' }).stdout)).toEqual([
      '1',
      [
        ['run', null],
        [`expectation ${name}`, 'at 5 ps, ]]>\ufffd</failure> (m.js:1)'],
      ],
    ]);
  });
});

describeWith('prlimit')('a full disk', () => {
  it.each(['waves.vcd', 'report.html'])('under %s ends the run with a report that says so', (name) => {
    const out = scratch();
    symlinkSync('/dev/full', join(out, name));
    const { status, stderr } = command(['run', project(CLOCKED, { 'invert.v': INVERTER }), '--out', out]);
    expect([status, stderr]).toEqual([3, expect.stringMatching(`writing .*${name} failed .* the disk is full`)]);
    expect(JSON.parse(read(out, 'report.json')).status).toBe('failed');
  });

  it('leaves waveforms that are whole up to the time in the report', async () => {
    const [path, out, whole] = [project({ ...CLOCKED, until: '1s' }, { 'invert.v': INVERTER }), scratch(), scratch()];
    const { status } = spawnSync('prlimit', ['--fsize=500001', process.execPath, COMMAND, 'run', path, '--out', out]);
    const { reachedPs } = JSON.parse(read(out, 'report.json'));
    await runFile(path, { out: whole, until: `${reachedPs}ps` });
    expect([status, reachedPs > 1e5]).toEqual([3, true]);
    expect(`${read(out, 'waves.vcd')}#${reachedPs}\n` === read(whole, 'waves.vcd')).toBe(true);
    expect(read(out, 'report.html')).toContain('"status":"failed"');
  });
});
