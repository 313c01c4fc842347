import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describeWith } from '../../harness/outside';
import { command, project, refusals, simulate } from '../../harness/runs';
import { levelAt, MODELS, uncut } from '../../harness/uncut';

const valuesOf = ({ measurements }) => Object.fromEntries(measurements.map(({ name, value }) => [name, value]));
const deckOn = (adapter, until, more = {}, keys = {}) => ({
  until,
  blocks: { deck: { adapter, files: ['deck.cir'], ...keys } },
  probes: [],
  ...more,
});

function expectShares(actual, wanted, share) {
  expect(Object.keys(wanted).length).toBeGreaterThan(0);
  const off = Object.entries(wanted).filter(([name, value]) => !(Math.abs(actual[name] / value - 1) <= share));
  expect(off.map(([name, value]) => `${name} is ${actual[name]}, not ${value}`)).toEqual([]);
}

const GATES = `${MODELS}.param half=1.65
.subckt inv a y vdd
mp y a vdd vdd pch w=4u l=0.5u
mn y a 0 0 nch w=2u l=0.5u
cy y 0 30f
.ends
.subckt sensed a y vdd
vsense vdd inner 0
x1 a y inner inv
.ends
vdd vdd 0 3.3
vin a 0 pulse(0 3.3 1n 0.3n 0.1n 2n 4n)
x1 a b vdd inv
x2 b c vdd sensed
x3 c d vdd inv
cup d vdd 20f
rleak vdd 0 100k
vfloat d e 0
re e f 5k
cf f 0 40f
.tran 2p 9n
.meas tran tpd trig v(a) val='half' rise=1 targ v(d) val=1.65 fall=1
.meas tran slew trig v(c) val=0.33 td=2n rise=1 targ v(c) val=2.97 td=2n rise=1
.meas tran since trig at=3n targ v(f) val=1.65 cross=2
.meas tran last when v(d)=1.65 fall=last
.meas tran meets when v(b)=v(c) cross=3
.meas tran then find v(f) when v(d)=1 fall=1
.meas tran there find v(f) at=3.95n
.meas tran iavg avg i(vdd)
.meas tran irms rms i(vdd) from=1n to=5n
.meas tran ipeak min i(vdd)
.meas tran charge integ i(v.x2.vsense) from=0.5n to=4.5n
.meas tran passed integ i(vfloat) from=2.9n to=4.9n
.meas tran gate integ i(vin) from=0.5n to=2.5n
.meas tran swing pp v(f) from=0.5n to=3n
.meas tran level avg v(f) from=1n to=5n
.meas tran ratio param='tpd/slew*half'
`;

describeWith('ngspice')('the .meas lines of a deck', () => {
  let wanted;
  beforeAll(() => (wanted = uncut(GATES).measured));

  it.each([
    ['swec', {}, 0.03],
    ['swec', { accuracy: 'fine' }, 0.01],
    ['ngspice', {}, 0.005],
  ])('give on %s %j what ngspice alone gives', async (adapter, keys, share) => {
    const { report } = await simulate(deckOn(adapter, '9ns', { energy: true }, keys), { 'deck.cir': GATES });
    expect(report.warnings).toEqual([]);
    expect(Object.keys(wanted)).toHaveLength(16);
    const { ipeak, ...rest } = wanted;
    expectShares(valuesOf(report), { ...rest, 'deck.energy': -3.3 * 9e-9 * wanted.iavg }, share);
    expectShares(valuesOf(report), { ipeak }, 2 * share);
  });

  it.each(['swec', 'ngspice'])('read inductors and tied supplies in merged blocks on %s', async (adapter) => {
    const files = {
      'one.sp': '* one\n.subckt one y vdd\nr1 vdd m 100\nl1 m y 1u\n.ends\n',
      'two.sp': '* two\n.subckt two y\nvs y n 0\nr2 n 0 230\n.ends\n',
    };
    const blocks = {
      one: { adapter, files: ['one.sp'], outputs: ['y'] },
      two: { adapter, files: ['two.sp'], inputs: ['y'] },
    };
    const { waves, report } = await simulate(
      { until: '10ns', blocks, energy: true, probes: ['i(vdd)', 'i(one.l1)', 'i(two.*)'] },
      files,
    );
    expect(Object.keys(waves)).toEqual(['i(one.vdd)', 'i(one.l1)', 'i(two.vs)']);
    Object.values(waves).forEach((wave, index) => expect(levelAt(wave, 5000)).toBeCloseTo(index > 0 ? 0.01 : -0.01, 5));
    expectShares(valuesOf(report), { 'one.energy': 3.3 * 0.01 * 10e-9 }, 1e-4);
    expect(valuesOf(report)['two.energy']).toBe(0);
  });

  it.each(['swec', 'ngspice'])('draw the same from the same seed on %s, for each instance apart', async (adapter) => {
    const instances = Array.from({ length: 100 }, (_, k) => `x${k} n${k} part\n.meas tran m${k} find v(n${k}) at=1p`);
    const deck = `* parts\n.param spread=1\n.subckt part n\ni1 0 n 1m\nr1 n 0 {agauss(1k, 30*spread, 3)}\n.ends\n${instances.join('\n')}\n`;
    const draw = async (seed) => {
      const config = deckOn(adapter, '2ps', { seed }, { parameters: { spread: 2 } });
      return Object.values(valuesOf((await simulate(config, { 'deck.cir': deck })).report)) as number[];
    };
    const values = await draw(5);
    expect(await draw(5)).toEqual(values);
    expect(await draw(6)).not.toEqual(values);
    const rms = Math.sqrt(values.reduce((sum, volts) => sum + (volts - 1) ** 2, 0) / values.length);
    expect(Math.abs(rms / 0.02 - 1)).toBeLessThan(0.2);
  });
});

describe('measurements', () => {
  const RC =
    '* rc\n.param r=1k\nvin a 0 pwl(1n 0 1.001n 1)\nr1 a y {r}\nc1 y 0 {gauss(1p, 0.1, 1)}\n.meas tran half trig at=1n targ v(y) val=0.5\n';
  const files = { 'deck.cir': RC };
  const run = (more, keys = {}) => deckOn('swec', '20ns', more, { accuracy: 'fine', ...keys });

  it('can be stated in the configuration, of currents, formulas and other measurements', async () => {
    const measure = {
      twice: 'param=2*charge',
      charge: 'integ i(vin)',
      heat: "integ par('v(a,y)*v(a,y)/1k')",
      rate: 'deriv v(y) when v(y)=0.5',
    };
    const { report } = await simulate(run({ measure }), files);
    expectShares(valuesOf(report), { half: 1e-9 * Math.LN2, charge: -1e-12, twice: -2e-12, heat: 0.5e-12 }, 0.005);
    expectShares(valuesOf(report), { rate: 0.5e9 }, 0.05);
    expect(report.measurements.map(({ unit }) => unit)).toEqual(['s', undefined, 'C', undefined, undefined]);
  });

  it('keep the charge of a step that takes no time', async () => {
    const deck = '* step\nvin a 0 pwl(1n 0 1n 2)\nc1 a 0 1p\nr1 a y 0.01\nc2 y 0 2p\n.meas tran q integ i(vin)\n';
    expectShares(valuesOf((await simulate(run({}), { 'deck.cir': deck })).report), { q: -6e-12 }, 0.01);
  });

  it('do not change the voltages', async () => {
    const voltage = async (probes) =>
      (await simulate(deckOn('swec', '9ns', { probes }), { 'deck.cir': GATES.replace(/^\.meas.*\n/gm, '') })).waves[
        'v(f)'
      ];
    expect(await voltage(['v(f)', 'i(*)'])).toEqual(await voltage(['v(f)']));
  });

  it('say by line why they have no value', async () => {
    const lines = [
      'never when v(y)=2',
      'typo avg v(yy)',
      'odd err1 v(a) v(y)',
      'late find v(y) at=1u',
      'sum param=never+1',
    ];
    const deck = RC + lines.map((line) => `.meas tran ${line}\n`).join('');
    const { report } = await simulate(run({}), { 'deck.cir': deck });
    expect(report.status).toBe('ok');
    expect(report.warnings.map(({ at }) => at.line).sort((one, other) => one - other)).toEqual([7, 8, 9, 10, 11]);
    expect(report.measurements.slice(1).map(({ value, failure }) => [value, failure])).toEqual([
      [null, 'the signal never crosses the level'],
      [null, 'block "deck" has no node "yy"'],
      [null, '"err1" is no kind of measure'],
      [null, 'the run ends before that time'],
      [null, '"never" has none'],
    ]);
  });

  it('are held to their limits', async () => {
    const expectations = [
      { measurement: 'half', min: '0.6ns', max: '700ps' },
      { measurement: 'deck.HALF', max: '0.5ns' },
      { measurement: 'never', min: 0 },
    ];
    const { report } = await simulate(run({ expect: expectations, measure: { never: 'when v(y)=2' } }), files);
    expect(report.violations.map(({ instance, message }) => `${instance}: ${message}`)).toEqual([
      expect.stringMatching(/^deck.half: half is 69\d.\d+ ps, expected at most 500 ps \(run.yaml:\d+\)$/),
      expect.stringMatching(/^never: never has no value, expected at least 0 s/),
    ]);
  });

  it.each([
    [{ expect: [{ measurement: 'halve', max: '1ns' }] }, {}, 'there is no measurement "halve"'],
    [{ expect: [{ measurement: 'half', max: '1V' }] }, {}, '"half" is measured in s, but this limit is not'],
    [{ measure: { m: 'avg v(none)' } }, {}, 'there is no node "none"'],
    [{ measure: { m: 'when v(y)' } }, {}, 'expected the level to cross'],
    [{ probes: ['i(r1)'] }, {}, 'probe "i(r1)" matches no current'],
    [{}, { parameters: { rr: '2k' } }, 'the deck has no parameter "rr"'],
  ])('refuse %j %j', (more, keys, message) => {
    expect(refusals(run(more, keys), files)).toEqual([expect.stringContaining(message)]);
  });

  it('are tabulated by a sweep over values and seeds', () => {
    const folder = dirname(project(run({}), files));
    const flags = ['--vary', 'blocks.deck.parameters.r=1k,2k', '--monte-carlo', '3', '--csv', 'table.csv'];
    const { status, stdout } = command(['sweep', 'run.yaml', ...flags], folder);
    expect(status).toBe(0);
    expect(stdout.match(/^ +[12]k +(mean|deviation) +[\d.]+ [pn]s$/gm)).toHaveLength(4);
    const [heading, ...rows] = readFileSync(join(folder, 'table.csv'), 'utf8').trim().split('\n');
    expect(heading).toBe('blocks.deck.parameters.r,seed,status,half');
    const halves = rows.map((row) => Number(row.split(',')[3]));
    expect(new Set(halves).size).toBe(6);
    for (const seed of [0, 1, 2]) expect(halves[3 + seed] / halves[seed]).toBeCloseTo(2, 2);
  });
});
