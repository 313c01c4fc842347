import { CATALOGUE } from '../../base/catalogue';
import { project, runFile, tutti, verilog } from '../harness/runs';

const MODELS = '.model n nmos level=1 vto=0.6 kp=100u\n.model p pmos level=1 vto=-0.6 kp=40u';
const INVERTER = 'mp y a vdd vdd p w=2u l=1u\nmn y a 0 0 n w=1u l=1u\ncy y 0 5f';
const CLOCK = { net: 'a', clock: { period: '2ns' } };
const GATES = { adapter: 'gate', files: ['top.v'] };
const TRANSISTORS = { adapter: 'swec', files: ['top.sp'], inputs: ['a'], outputs: ['y'] };

/** A correct run of one inverter, but for these changes. */
const mistake = ({ top = {}, block = {}, files = {} }) => ({
  config: { until: '10ns', blocks: { dut: { ...GATES, ...block } }, stimulus: [CLOCK], ...top },
  files: { 'top.v': verilog('top', 'input a, output y', 'not (y, a);'), ...files },
});
const atTop = (top, files?) => mistake({ top, files });
const inBlock = (block, files?) => mistake({ block, files });
const inStimulus = (...stimulus) => atTop({ stimulus });
const inYaml = (config) => ({ config, files: {} });
const inVerilog = (body, more = '') => inBlock({}, { 'top.v': verilog('top', 'input a, output y', body) + more });
const inDeck = (lines, block = {}) =>
  inBlock({ ...TRANSISTORS, ...block }, { 'top.sp': `* deck\n${MODELS}\n${lines}\n` });
const beside = (name, text) => inBlock({ files: ['top.v', name] }, { [name]: text });
const inDump = (text) => atTop({ stimulus: [{ vcd: 'in.vcd' }] }, { 'in.vcd': text });
const dumpOf = (name) => `$timescale 1ns $end $var wire 1 ! ${name} $end $enddefinitions $end`;
const CELL = verilog('inv', 'input a, output y', 'not (y, a);');

const MISTAKES = {
  'yaml-syntax': inYaml('blocks: [\n'),
  'empty-configuration': inYaml(''),
  'duplicate-key': inYaml('until: 1ns\nuntil: 2ns\n'),
  'unquoted-brackets': inYaml('probes: [q[0]]\n'),
  'missing-key': inYaml('until: 1ns\n'),
  'unknown-key': inBlock({ dealy: '1ns' }),
  'wrong-type': atTop({ blocks: ['dut'] }),
  'bad-choice': inBlock({ corner: 'slow' }),
  'bad-time': atTop({ until: 'soon' }),
  'bad-voltage': atTop({ supply: 'high' }),
  'missing-unit': atTop({ until: 100 }),
  'finer-than-resolution': inBlock({ delay: '0.5ps' }),
  'crossed-thresholds': atTop({ converters: { low: '70%' } }),
  'unknown-adapter': inBlock({ adapter: 'gates' }),
  'missing-adapter': inBlock({ adapter: './mine.js' }),
  'missing-file': inBlock({ files: ['tpo.v'] }),
  'unknown-format': beside('notes.txt', 'notes'),
  'stimulus-kind': inStimulus({ net: 'a' }),
  'unknown-net': inStimulus({ ...CLOCK, net: 'clk' }),
  'two-stimuli': inStimulus(CLOCK, CLOCK),
  'stimulus-on-output': inStimulus(CLOCK, { ...CLOCK, net: 'y' }),
  'undriven-input': inStimulus(),
  'clock-never-falls': inStimulus({ net: 'a', clock: { period: '2ns', high: '2ns' } }),
  'unordered-points': inStimulus({
    net: 'a',
    values: [
      ['2ns', 0],
      ['1ns', 1],
    ],
  }),
  'bad-logic-value': inStimulus({ net: 'a', values: [[0, '3.3V']] }),
  'value-too-wide': inStimulus({ net: 'a', values: [[0, 2]] }),
  'threshold-not-reached': inStimulus({
    net: 'a',
    pwl: [
      [0, '0V'],
      ['5ns', '1.8V'],
    ],
  }),
  'vcd-syntax': inDump('a dump'),
  'vcd-drives-nothing': inDump(`${dumpOf('b')} #0 0!\n`),
  'vcd-time-order': inDump(`${dumpOf('a')} #2 0! #1 1!\n`),
  'unknown-probe': atTop({ probes: ['why'] }),
  'unused-waiver': atTop({ waive: [{ kind: 'hold', reason: 'none' }] }),
  'unknown-port': inBlock({ connect: { b: 'a' } }),
  'width-mismatch': inBlock({ connect: { y: 'q[3:0]' } }),
  'not-an-input': inBlock({ register: { clock: 'y' } }),
  'compare-same': inBlock({ compare: 'gate' }),
  'unknown-instance': inBlock({ levels: { u_none: 'swec' } }),
  'unknown-top': inBlock({ top: 'chip' }),
  'ambiguous-top': inVerilog('not (y, a);', CELL),
  'verilog-syntax': inVerilog('not (y, a)'),
  'unsupported-verilog': inVerilog('initial $display("hello");'),
  'unknown-macro': inVerilog('not #`DELAY (y, a);'),
  'unknown-module': inVerilog('inv u (a, y);'),
  'duplicate-module': inVerilog('inv u (a, y);', CELL + CELL),
  'empty-module': inVerilog('inv u (a, y);', verilog('inv', 'input a, output y', '')),
  'too-many-ports': inVerilog('inv u (a, y, a);', CELL),
  'port-width': inVerilog('inv u ({a, a}, y);', CELL),
  'power-pin-ignored': inVerilog('inv u (.a(a), .y(y), .VPWR(vdd));', CELL),
  'undeclared-name': inVerilog('assign y = b & a;'),
  'undriven-net': inVerilog('wire b; and (y, a, b);'),
  'lasting-unknown': inVerilog('reg q; always @(posedge a) q <= !q; assign y = q;'),
  'bad-sdf': beside('top.sdf', '(DELAYFILE (CELL'),
  'sdf-unmatched': beside(
    'top.sdf',
    '(DELAYFILE (CELL (CELLTYPE "inv") (INSTANCE u) (DELAY (ABSOLUTE (IOPATH a y (1))))))',
  ),
  'bad-liberty': beside('cells.lib', 'library (cells) { cell (inv) {'),
  'spice-syntax': inDeck(`${INVERTER}\n.subckt open a`),
  'unknown-model': inDeck('mn y a 0 0 nch w=1u l=1u'),
  'unknown-subcircuit': inDeck('x1 a y inv'),
  'pin-count': inDeck(`.subckt inv a y vdd\n${INVERTER}\n.ends\nx1 a y inv`),
  'unknown-pin': inDeck(INVERTER, { outputs: ['out'] }),
  'unknown-parameter': inDeck(`${INVERTER}\ncload y 0 {load}`),
  'unsupported-device': inDeck(`${INVERTER}\nj1 y a 0 jn`),
  'driven-input': inDeck(`${INVERTER}\nva a 0 1`),
  'floating-node': inDeck(`${INVERTER}\ncf y far 1f\ncg far 0 1f`),
  'control-skipped': inDeck(`${INVERTER}\n.control\nrun\n.endc`),
  'analysis-skipped': inDeck(`${INVERTER}\n.ac dec 10 1 1g`),
  'missing-program': inBlock({ adapter: 'process', command: ['./no-such-program'] }),
  'bad-model': inBlock({ adapter: 'model', files: ['m.js'] }, { 'm.js': 'exports.width = 8;' }),
};

async function codesOf({ config, files }) {
  try {
    const { report } = await runFile(project(config, files), { workers: 1 });
    return report.warnings.map(({ code }) => code);
  } catch (error) {
    if (!(error instanceof tutti.InputError)) throw error;
    return error.diagnostics.map(({ code }) => code);
  }
}

describe('a common mistake draws its code from the catalogue', () => {
  it('and no mistake draws none', async () => {
    expect([await codesOf(mistake({})), await codesOf(inDeck(INVERTER))]).toEqual([[], []]);
  });

  it.each(Object.entries(MISTAKES))('%s', async (code, run) => {
    const codes = await codesOf(run);
    expect(codes).toContain(code);
    expect(Object.values(CATALOGUE).flatMap(Object.keys)).toEqual(expect.arrayContaining(codes));
  });
});
