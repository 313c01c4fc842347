import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Diagnostics } from '../../../base/diagnostic';
import { lookupOf, Reading } from '../../../support/tables/lookup';
import { Probe } from '../../../support/tables/summary';
import type { DeviceTable } from '../../../support/tables/table';
import { faultsOf, load, repeat, run } from '../../adapters/swec/bench';
import { waveOf } from '../../adapters/swec/ngspice';
import { Bench, load as loadSwitch, ROUND_PROCESS } from '../../adapters/switch/harness';
import { describeWith, scratch } from '../../harness/outside';
import { ngspice, useOwnCache } from './support';

useOwnCache();

const BSIM4 = `
.param shift=0.05
.model n nmos level=54 version=4.8.1 toxe=4n vth0={0.4+shift} u0=0.04 ndep=3e17 k3=0 lpe0=0 rdsw=150
.model p pmos level=54 version=4.8.1 toxe=4n vth0={-0.4-shift} u0=0.012 ndep=3e17 k3=0 lpe0=0 rdsw=300`;
const BSIM3 = `
.model n nmos level=49 version=3.2.4 tox=4n k3=0 nlx=0 vth0=0.45 u0=400
.model p pmos level=49 version=3.2.4 tox=4n k3=0 nlx=0 vth0=-0.45 u0=120`;

const SIZE = 'w=1u l=0.18u ad=0.3p as=1.5p pd=2.6u ps=5u';
const ONE = `${BSIM4}\nvdd d 0 1.8\nm1 d d 0 0 n ${SIZE}`;
const INVERTER = `
.subckt inv a y vdd vss
mn y a vss vss n ${SIZE}
mp vdd a y vdd p ${SIZE} m=2
c y 0 2f
.ends`;
const chain = (low: number, high: number) => `${INVERTER}
vdd vdd 0 ${high}
vss vss 0 ${low}
va n0 0 pulse(${low} ${high} 0.1n 0.1n 0.1n 1.9n 4n)
${repeat(7, (stage) => `x${stage} n${stage} n${stage + 1} vdd vss inv`)}`;

const tableOf = (deck: string, diagnostics?: Diagnostics) =>
  (load(deck, { diagnostics }).design.transistors[0].device.channel as { table: DeviceTable }).table;
const emptyCache = () => join((process.env.TUTTI_CACHE = scratch()), 'device-tables');
const hideNgspice = () => void (process.env.PATH = scratch());

describeWith('ngspice')('a device table', () => {
  test.each([
    ['between the rails', 0.02, '0.013 1.8 0.11', '0.7 1.8 0.07', -0.53],
    ['below threshold', 0.06, '0.1 1.8 0.3', '0.21 0.4 0.03', 0],
    ['outside the rails', 0.02, '1.85 2.4 0.11', '1.85 2.4 0.11', 0.1],
  ])("has ngspice's current %s", (_, share, drains, gates, bulk) => {
    const lookup = lookupOf(tableOf(ONE));
    const sweep = ngspice(`${BSIM4}\nm1 d g s b n ${SIZE}\nvd d 0 0\nvg g 0 0\nvs s 0 0\nvb b 0 ${bulk}
.options reltol=1e-6 gmin=1e-18\n.dc vd ${drains} vg ${gates}`);
    const reading = new Float64Array(Reading.Count);
    const errors = sweep['i(vs)'].map((amperes, point) => {
      reading.set([sweep['v(g)'][point], sweep['v(d)'][point], bulk]);
      lookup.conduct(0, reading);
      return Math.abs(reading[Reading.Amperes] - amperes) / amperes;
    });
    expect(errors.length).toBeGreaterThan(20);
    expect(Math.max(...errors)).toBeLessThan(share);
  });

  test.each([1.8, 5])('has no holes where the gate leaks more than the channel conducts, at %d V', (volts) => {
    const table = tableOf(`.model n nmos level=54 igcmod=1\nvdd d 0 ${volts}\nm1 d d 0 0 n w=2u l=1u`);
    const probe = new Probe(table);
    const amperes = Array.from({ length: 150 }, (_, step) => probe.amperes((volts * step) / 100, volts));
    expect(amperes).toEqual(amperes.toSorted((one, other) => one - other));
    expect(amperes[0]).toBeGreaterThan(0);
  });

  test('gives the derivatives of its own current, which is finite however far out', () => {
    const lookup = lookupOf(tableOf(ONE));
    const read = (volts: number[]) => {
      const reading = new Float64Array(Reading.Count);
      reading.set(volts);
      lookup.conduct(1, reading);
      return reading;
    };
    for (const volts of [
      [0.31, 0.7, -0.2],
      [1.21, 0.05, -0.9],
      [4, 5, 0.4],
      [-30, 50, -40],
      [50, 50, 20],
    ]) {
      const reading = read(volts);
      volts.forEach((value, axis) => {
        const slope = (read(volts.with(axis, value + 1e-7))[Reading.Amperes] - reading[Reading.Amperes]) / 1e-7;
        expect(Math.abs(reading[Reading.ByGate + axis] - slope)).toBeLessThanOrEqual(1e-3 * Math.abs(slope));
      });
    }
  });

  test.each([
    ['BSIM4', BSIM4, 0, 1.8],
    ['BSIM4 at 110 °C between rails of both signs', `${BSIM4}\n.temp 110`, -0.6, 0.6],
    ['BSIM3', BSIM3, 0, 1.8],
  ])('gives a chain of inverters the delays that ngspice does, with %s', (_, models, low, high) => {
    const deck = models + chain(low, high);
    const middle = (low + high) / 2;
    const expected = waveOf(ngspice(`${deck}\n.tran 1p 4n\n.save v(n7)`), 'n7').crossings(middle);
    const actual = run(load(deck), 4000, { watch: ['n7'] }).waves.n7.crossings(middle);
    expect(actual).toHaveLength(2);
    [150, 2150].forEach((cause, edge) => {
      expect(Math.abs(actual[edge] - expected[edge]) / (expected[edge] - cause)).toBeLessThan(0.02);
    });
  });
});

describeWith('ngspice')('the cache of tables', () => {
  test('serves the same device under other names without ngspice, but no other device', () => {
    const table = tableOf(ONE);
    hideNgspice();
    expect(tableOf(ONE.replace(/\bn\b/g, 'other').replace('w=1u', 'w=1000n m=3'))).toEqual(table);
    const changes = [
      ['shift=0.05', 'shift=0.06'],
      ['w=1u', 'w=2u'],
      ['w=1u', 'w=1u nf=2'],
      ['0 1.8', '0 1.2'],
      ['0 1.8', '0 1.8\n.temp 50'],
      ['4.8.1', '4.8.2'],
    ];
    for (const [from, to] of changes)
      expect(faultsOf(ONE.replace(from, to))).toEqual([expect.stringContaining('not on PATH')]);
  });

  test('has a damaged or foreign file measured again', () => {
    const folder = emptyCache();
    tableOf(`${ONE}\nm2 d d 0 0 n w=3u l=1u`);
    const paths = readdirSync(folder).map((name) => join(folder, name));
    const [one, other] = paths.map((path) => readFileSync(path));
    expect(one.toString('latin1', 0, 21)).toBe('tutti-device-table 1 ');
    const flipped = Buffer.from(one);
    flipped[5000] ^= 1;
    const later = Buffer.from(other);
    later.write('2', 19);
    for (const files of [
      [flipped, later],
      [other, other.subarray(0, 999)],
    ]) {
      paths.forEach((path, index) => writeFileSync(path, files[index]));
      tableOf(`${ONE}\nm2 d d 0 0 n w=3u l=1u`);
      expect(paths.map((path, index) => readFileSync(path).equals([one, other][index]))).toEqual([true, true]);
    }
  });

  test('is done without, with a warning, if it cannot be written', () => {
    process.env.TUTTI_CACHE = join(scratch({ file: '' }), 'file');
    const diagnostics = new Diagnostics();
    expect(tableOf(ONE, diagnostics).spanVolts).toBe(1.8);
    expect(diagnostics.all.map(({ code }) => code)).toEqual(['unwritable-cache']);
  });
});

describeWith('ngspice')('measuring', () => {
  test("runs neither the deck's .control nor a start-up file", () => {
    emptyCache();
    const mark = join(scratch(), 'mark');
    process.env.HOME = scratch({ '.spiceinit': `echo ran > ${mark}\n` });
    tableOf(`${ONE}\n.control\necho ran > ${mark}\n.endc`);
    expect(existsSync(mark)).toBe(false);
  });

  test.each([
    ['level=54 toxe=-1n', /toxe/i],
    ['level=77', /level/i],
    ['level=6 tox=4n', /no small-signal analysis/],
  ])("reports ngspice's refusal of %s at the model's line", (card, words) => {
    const faults = faultsOf(`vdd d 0 1\n.model bad nmos ${card}\nm1 d d 0 0 bad w=1u l=1u`);
    expect(faults).toEqual([expect.stringMatching(/^3: ngspice cannot measure model "bad": /)]);
    expect(faults[0]).toMatch(words);
  });

  test("passes on ngspice's warnings, also from the cache", () => {
    for (let round = 0; round < 2; round++) {
      const diagnostics = new Diagnostics();
      tableOf(ONE.replace('rdsw=150', 'rdws=150'), diagnostics);
      expect(diagnostics.all.map(({ at, message }) => `${at?.line}: ${message}`)).toEqual([
        expect.stringMatching(/^4: ngspice says of model "n": .*rdws/),
      ]);
      hideNgspice();
    }
  });

  test('tells a junction of size 0 from one that BSIM4 is left to work out', () => {
    const junction = (sizes: string) =>
      load(`${BSIM4}\nvdd d 0 1.8\nm1 d d 0 0 n w=1u l=0.18u ${sizes}`).design.transistors[0].device.drain
        .tabulatedFarads;
    expect(junction('')).toBeGreaterThan(junction('ad=0 pd=0') + 1e-16);
  });

  test('gives each instance of a subcircuit the table of its own model', () => {
    const cell = `.subckt t d thick=4n\n.model own nmos level=54 toxe={thick}\nm1 d d 0 0 own ${SIZE}\n.ends`;
    const devices = (instances: string) =>
      load(`*\n${cell}\nvdd d 0 1.8\n${instances}`).design.transistors.map(({ device }) => device);
    const together = devices('x1 d t\nx2 d t thick=8n');
    expect(together[1]).not.toEqual(together[0]);
    expect(together[1]).toEqual(devices('x2 d t thick=8n')[0]);
  });

  test('warns of a gate that leaks fast', () => {
    const diagnostics = new Diagnostics();
    tableOf(ONE.replace('toxe=4n', 'toxe=1.1n igcmod=1'), diagnostics);
    expect(diagnostics.all.map(({ code }) => code)).toContain('gate-leakage');
  });
});

describe('without ngspice or a cached table', () => {
  beforeEach(() => {
    emptyCache();
    hideNgspice();
  });

  test('swec says what to install', () => {
    const diagnostics = new Diagnostics();
    expect(() => load(ONE, { diagnostics })).toThrow('model "n" is of level 54, and has to be measured once');
    expect(diagnostics.all).toMatchObject([{ at: { line: 4 }, hint: expect.stringContaining('install ngspice') }]);
  });

  test('switch warns that it takes its built-in process, unless it has a .prm file', () => {
    const files = { 'dut.sp': `* chain\n${BSIM4}${chain(0, 1.8)}` };
    expect(loadSwitch(files, {}).faults).toEqual([expect.stringContaining('built-in process')]);
    expect(loadSwitch({ ...files, 'round.prm': ROUND_PROCESS }, {}).faults).toEqual([]);
  });
});

describeWith('ngspice')('switch, from tables,', () => {
  test.each([
    ['BSIM4', BSIM4, 1.8],
    ['BSIM4', BSIM4, 1.2],
    ['BSIM3', BSIM3, 1.8],
  ])("has a chain's delay within 20% of ngspice's, with %s", (_, models, volts) => {
    const deck = models + chain(0, volts);
    const reference = ngspice(`${deck}\n.tran 2p 4n\n.save v(n2) v(n6)`);
    const [from, to] = ['n2', 'n6'].map((node) => waveOf(reference, node).crossings(volts / 2)[1]);
    const { waves } = new Bench(loadSwitch({ 'dut.sp': `* chain\n${deck}` }, {}), { watch: ['n2', 'n6'] }).step(
      {},
      4000,
    );
    const ticks = waves.n6.at(-1)[0] - waves.n2.at(-1)[0];
    expect(Math.abs(ticks / (to - from) - 1)).toBeLessThan(0.2);
  });
});
