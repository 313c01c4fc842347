import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describeWith, ROOT } from '../../harness/outside';
import { COMMAND, project } from '../../harness/runs';
import { SKY130, skyCells, useOwnCache } from '../../support/tables/support';
import { CELLS, LEVEL_1, LEVEL_2, LEVEL_3, repeat } from './bench';

useOwnCache();

/** Preloaded into the command: counts the calls into WebAssembly, and lists the methods whose text is read. */
const SPY = `
let calls = 0;
const { Instance } = WebAssembly;
WebAssembly.Instance = function (...given) {
  const { run, memory } = new Instance(...given).exports;
  return { exports: { memory, run: (limit) => (calls++, run(limit)) } };
};
const { toString } = Function.prototype;
const methods = new Set();
Function.prototype.toString = function () {
  methods.add(toString.call(this));
  return toString.call(this);
};
process.on('exit', () => console.log('calls', calls, '\\nmethods', JSON.stringify([...methods])));`;
const WITHOUT = 'delete globalThis.WebAssembly;';
const CHECKED = "process.env.TUTTI_WASM = 'checked';";
const MARK = '// Translated to WebAssembly: keep to the subset in docs/design/webassembly.md.';
const PACK = readFileSync(join(dirname(COMMAND), '../cli/entries.js'), 'utf8');

/** The files of those methods that lack the mark. In the pack, a comment names the file of the code after it. */
function unmarkedFiles(methods: string[]) {
  const places = methods.map((text) => PACK.indexOf(text)).filter((place) => place >= 0);
  const files = places.map((place) => /dist\/(\S+)\.js/.exec(PACK.slice(PACK.lastIndexOf('\n// dist/', place)))[1]);
  expect(files).toContain('adapters/swec/transient/timeline');
  return [...new Set(files)].filter((file) => !readFileSync(join(ROOT, `${file}.ts`), 'utf8').startsWith(MARK));
}

/** A circuit of many regions is translated early, though not at once. */
const IDLE = repeat(130, (index) => `ridle${index} idle${index} 0 1k`);

function expectSameInWebAssembly(deck: string, until: string, supply = '3.3V') {
  const path = project(
    {
      until,
      supply,
      blocks: { dut: { adapter: 'swec', files: ['dut.sp'], inputs: ['n0'], outputs: ['y'] } },
      stimulus: [{ net: 'n0', clock: { period: '3ns' } }],
      probes: ['y', 'v(y)', 'v(dut.n3)'],
    },
    { 'dut.sp': `* test\n${deck}\n${IDLE}\n`, 'spy.js': SPY, 'without.js': WITHOUT, 'checked.js': CHECKED },
  );
  const [fast, plain, checked] = ['spy', 'without', 'checked'].map((way) => {
    const out = join(dirname(path), way);
    const words = ['-r', `${out}.js`, COMMAND, 'run', path, '--out', out, '--workers', '1'];
    const printed = execFileSync(process.execPath, words, { encoding: 'utf8', stdio: 'pipe' });
    const { warnings } = JSON.parse(readFileSync(join(out, 'report.json'), 'utf8'));
    return { printed, codes: warnings.map(({ code }) => code), waves: readFileSync(join(out, 'waves.vcd'), 'utf8') };
  });
  expect(Number(/calls (\d+)/.exec(fast.printed)?.[1])).toBeGreaterThan(200);
  expect(plain.waves.length).toBeGreaterThan(5000);
  expect(fast.waves).toBe(plain.waves);
  expect(checked.waves).toBe(plain.waves);
  expect([fast, plain, checked].map(({ codes }) => codes.includes('no-webassembly'))).toEqual([false, true, false]);
  expect(unmarkedFiles(JSON.parse(/methods (.*)/.exec(fast.printed)[1]))).toEqual([]);
}

/** Gates, a latch of pass transistors, a floating source, a wire and a coupling capacitor. */
const MIXTURE = `${CELLS}
${repeat(12, (stage) => `x${stage} n${stage} ${stage % 3 === 2 ? `n${stage - 2}` : 'vdd'} n${stage + 1} nand`)}
xp n9 n2 n3 held pass
xq held q inv
xr q back inv
xs back n3 n2 held pass
vf lifted n12 sin(0.1 0.05 1g)
rw lifted far 2k
cw far 0 20f
cc far n5 2f
xy far y inv`;

describe("swec's inner loop gives the same waveforms in WebAssembly as in JavaScript", () => {
  test.each([
    ['level 1', LEVEL_1],
    ['level 2', LEVEL_2],
    ['level 3', LEVEL_3],
    ['two levels at once', `${LEVEL_2.split('.model pch')[0]}.model pch${LEVEL_3.split('.model pch')[1]}`],
  ])('at %s', (_, models) => expectSameInWebAssembly(models + MIXTURE, '30ns'));

  test('with every kind of element, and a region that falls back on the way', () => {
    const elements = `.model q npn rb=50 irb=1m tf=20p xtf=1 cje=20f cjc=10f ikf=5m\n.model d d tt=10p cjo=5f bv=2
rb n12 b 10k\nq1 c b 0 q\nl1 vdd r 5n\nr1 r c 1k\nl2 s 0 5n\nk1 l1 l2 0.8\ne1 e 0 poly(2) c 0 s 0 0 1 1 0.01\nre e n99 100
ib n99 0 pulse(0 5u 1n 0.2n 0.2n 1n 4n)\ncn n99 0 1f\nxe n99 o inv\nd1 0 o d`;
    expectSameInWebAssembly(`${LEVEL_1}${MIXTURE}\n${elements}`, '11ns');
  });

  test('without transistors', () => {
    const ladder = repeat(5, (stage) => `r${stage} n${stage} n${stage + 1} 1k\nc${stage} n${stage + 1} 0 20f`);
    expectSameInWebAssembly(`${ladder}\nry n5 y 1k\ncy y 0 5f`, '300ns');
  });

  test('when its times are counted from a new origin', () => {
    const gates = repeat(3, (stage) => `x${stage} n${stage} n${stage + 1} inv`);
    expectSameInWebAssembly(`${LEVEL_1}${CELLS}\n${gates}\nxy n3 y inv`, '4.3us');
  });

  describeWith('ngspice', 'shared')('with measured tables', () => {
    test('of sky130', () => {
      const gates = repeat(12, (stage) => {
        return `x${stage} n${stage} 0 0 vdd vdd ${stage === 11 ? 'y' : `n${stage + 1}`} sky130_fd_sc_hd__inv_1`;
      });
      expectSameInWebAssembly(`${SKY130}\n${skyCells('inv_1')}\n${gates}`, '45ns', '1.8V');
    });
  });
});
