import { existsSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { Diagnostics } from '../../../base/diagnostic';
import { answersOf } from '../../../bench/compare';
import { parseBench } from '../../../bench/generators/logic-circuit';
import { circuitCards, RAMP_PS, sourceCards, SUPPLY_VOLTS } from '../../../bench/generators/spice';
import { toStaticCmos } from '../../../bench/generators/static-cmos';
import { randomVectors } from '../../../bench/generators/vectors';
import { readWaves } from '../../../bench/waves';
import { readProcess } from '../../../netlist/irsim/prm';
import { formatProcess } from '../../../netlist/irsim/prm-writer';
import { describeWith, ROOT, scratch, SHARED } from '../../harness/outside';
import { command } from '../../harness/runs';

const MODELS = `* Level 1, with no capacitance of its own
.model nch nmos level=1 vto=0.5 kp=100u
.model pch pmos level=1 vto=-0.5 kp=40u
`;
const SIZES = ['--n-size', '2um/1um', '--p-size', '4um/1um'];

function calibrated(files, args) {
  const folder = scratch(files);
  const { status, stdout, stderr } = command(['calibrate', ...args], folder);
  const path = join(folder, 'process.prm');
  const diagnostics = new Diagnostics();
  const process = existsSync(path) && status === 0 ? readProcess({ path }, diagnostics) : undefined;
  expect(diagnostics.all).toEqual([]);
  const ohms = (device, context) =>
    process.resistances.find((row) => row.device === device && row.context === context).ohms;
  return { folder, status, stdout, stderr, process, ohms };
}

describe('tutti calibrate', () => {
  it('finds the resistance that the square law gives, and writes a file that reads back the same', () => {
    const { process, ohms, stdout, folder } = calibrated({ 'm.sp': MODELS }, ['m.sp', '--supply', '5V', ...SIZES]);
    // Half the supply at the saturation current. Slow gates take a share of the delay, so the fit lies near this.
    const squareLaw = (kp, squares) => 2.5 / ((kp / 2) * squares * 4.5 ** 2);
    expect(Math.abs(ohms('n-channel', 'dynamic-low') / squareLaw(100e-6, 2) - 1)).toBeLessThan(0.25);
    expect(Math.abs(ohms('p-channel', 'dynamic-high') / squareLaw(40e-6, 4) - 1)).toBeLessThan(0.25);
    expect(ohms('n-channel', 'dynamic-high')).toBeGreaterThan(ohms('n-channel', 'dynamic-low'));
    expect(process.parameters.capga).toBeLessThan(0.0003);
    expect(stdout).toMatch(/At 5 V[^]*nch +2\/1 .* of \d+[^]*Wrote process.prm/);
    const text = readFileSync(join(folder, 'process.prm'), 'utf8');
    expect(text).toBe(formatProcess(process, 'Written by tutti calibrate.\nFitted at 5 V to:\n  m.sp'));
  });

  it("takes the supply and sizes from a deck of a PDK's subcircuits, and gives a second model its own rows", () => {
    const wrapper = (name, card) =>
      `.subckt ${name} d g s b w=1 l=1\nm0 d g s b inner w={w} l={l}\n.model inner ${card} tox=10n\n.ends`;
    const deck = `* wrapped
.option scale=1u
${wrapper('fast_n', 'nmos level=1 vto=0.4 kp=200u')}
${wrapper('slow_n', 'nmos level=1 vto=0.4 kp=100u')}
${wrapper('only_p', 'pmos level=1 vto=-0.4 kp=80u')}
vdd vdd 0 2.5
.subckt cell a y vdd
x1 y a 0 0 fast_n w=1 l=0.5
x2 y a 0 0 fast_n w=1 l=0.5
x3 y a 0 0 slow_n w=1 l=0.5
x4 y a vdd vdd only_p w=2 l=0.5
.ends
`;
    const { process, ohms, stdout, stderr } = calibrated({ 'pdk.sp': deck }, ['pdk.sp']);
    expect(stderr).toBe('');
    expect(stdout).toContain('At 2.5 V');
    expect([...process.devices.keys()].sort()).toEqual(['fast_n', 'only_p', 'slow_n']);
    expect(process.resistances[0]).toMatchObject({ widthMicrons: 1, lengthMicrons: 0.5 });
    expect(ohms('slow_n', 'dynamic-low') / ohms('n-channel', 'dynamic-low')).toBeCloseTo(2, 0);
  });

  it.each([
    [['m.sp'], /no transistor of "nch" to take a size from[^]*--n-size[^]*--p-size/],
    [['m.sp', '--n-model', 'ncj', ...SIZES], /no n model "ncj"[^]*did you mean "nch"/],
    [['m.sp', 'more.sp', ...SIZES], /2 n models, and uses none[^]*--n-model among nch, other/],
    [['m.sp', '--n-size', '2/1'], /each length with its unit/],
    [['m.sp', '--supply', '0.2V', ...SIZES], /do not switch at 0.2 V/],
    [['m.sp', '--out', 'm.sp'], /a name that ends in .prm/],
    [['m.sp', '--out', 'own.prm'], /exists, and is not an earlier calibration/],
    [['absent.sp'], /absent.sp/],
  ])('refuses %j', (args, message) => {
    const files = { 'm.sp': MODELS, 'more.sp': '.model other nmos level=1\n', 'own.prm': 'lambda 1\n' };
    const { status, stderr } = calibrated(files, args);
    expect(stderr).toMatch(message);
    expect(status).toBe(2);
  });

  it('does not write through a link to its input', () => {
    const folder = scratch({ 'm.sp': MODELS });
    symlinkSync('m.sp', join(folder, 'process.prm'));
    expect(command(['calibrate', 'm.sp', ...SIZES], folder).status).toBe(2);
    expect(readFileSync(join(folder, 'm.sp'), 'utf8')).toBe(MODELS);
  });
});

describeWith('shared')('c432 as static CMOS, after calibration', () => {
  const [count, periodPs] = [60, 20_000];
  const level3 = () => readFileSync(join(ROOT, 'examples/synthesis/devices.sp'), 'utf8').replace(/([np])fet/g, '$1ch');
  const withoutXor = (gate) => {
    if (gate.kind !== 'xor') return [gate];
    const nand = (suffix, ...inputs) => ({ kind: 'nand', output: gate.output + suffix, inputs });
    const both = nand('_both', ...gate.inputs);
    const halves = gate.inputs.map((input, index) => nand(`_half${index}`, input, both.output));
    return [both, ...halves, nand('', ...halves.map(({ output }) => output))];
  };
  const withJunctions = (card) => {
    const width = Number(/ w=(\d+)u/.exec(card)?.[1]);
    return width ? `${card} ad=${width}p as=${width}p pd=${2 * width + 2}u ps=${2 * width + 2}u` : card;
  };

  it.each([
    ['level 1', (cards) => cards],
    [
      'level 3 with junctions',
      (cards) => [level3(), ...cards.filter((card) => !/^\.model|^c.*_stack/.test(card)).map(withJunctions)],
    ],
  ])("has 80%% of its path delays within 20%% of swec's: %s", (_, inProcess) => {
    const circuit = parseBench(readFileSync(join(SHARED, 'circuits/iscas/c432.bench'), 'utf8'));
    const sources = sourceCards(circuit.inputs, randomVectors(count, circuit.inputs.length, 1), periodPs);
    const config = (adapter, files, probes) =>
      `until: ${count * periodPs}ps\nblocks: { chip: { adapter: ${adapter}, files: [${files}] } }\nprobes: [${probes}]\n`;
    const { folder } = calibrated(
      {
        'chip.sp': [
          '* c432',
          ...inProcess(circuitCards(toStaticCmos({ ...circuit, gates: circuit.gates.flatMap(withoutXor) }))),
          ...sources,
          '',
        ].join('\n'),
        'swec.yaml': config(
          'swec',
          'chip.sp',
          circuit.outputs.map((output) => `v(${output})`),
        ),
        'switch.yaml': config('switch', 'chip.sp, process.prm', circuit.outputs),
      },
      ['chip.sp'],
    );
    const [analog, logic] = ['swec', 'switch'].map((name) => {
      expect(command(['run', `${name}.yaml`, '--out', name], folder).status).toBe(0);
      return readWaves(join(folder, name, 'waves.vcd'));
    });
    const asSteps = ({ timesPs, values }) => ({
      timesPs: timesPs.flatMap((timePs) => [timePs, timePs]).slice(1),
      values: values
        .flatMap((value) => [value, value])
        .map((value) => (value === '1' ? SUPPLY_VOLTS : 0))
        .slice(0, -1),
    });
    const timing = { count, periodPs, inputEdgePs: RAMP_PS / 2, levelVolts: SUPPLY_VOLTS / 2 };
    const errors = circuit.outputs.flatMap((output) => {
      const wanted = answersOf(analog.voltage(output), timing).slice(1);
      const got = answersOf(asSteps(logic.logic(output)), timing).slice(1);
      expect(got.map(({ bit }) => bit)).toEqual(wanted.map(({ bit }) => bit));
      return wanted.flatMap(({ delayPs }, vector) => (delayPs ? got[vector].delayPs / delayPs - 1 : []));
    });
    const within = errors.filter((error) => Math.abs(error) <= 0.2).length / errors.length;
    expect(errors.length).toBeGreaterThan(100);
    expect(within).toBeGreaterThanOrEqual(0.8);
  });
});
