import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { describeWith, scratch, SHARED } from '../../harness/outside';
import { Bench, load, loadPaths, ROUND_PROCESS } from './harness';

const MODELS = '.model nch nmos vto=0.6 kp=120u tox=7.6n\n.model pch pmos vto=-0.7 kp=45u tox=7.6n\n';
const INVERTER = '.subckt inv a y vdd\nmp y a vdd vdd pch w=2u l=0.35u\nmn y a 0 0 nch w=1u l=0.35u\n.ends\n';
const loadDeck = (deck, options = {}) => load({ 'deck.sp': `*\n${deck}\n${MODELS}${INVERTER}` }, options);
const wavesOf = (deck, watch, ticks) => new Bench(loadDeck(deck), { watch }).step({}, ticks).waves;

describe('a SPICE deck at switch level', () => {
  it("takes a PDK's X transistors from the devices map", () => {
    const files = {
      'deck.sp':
        '.subckt s a y\nx1 y a vpwr vpb pdk_hi w=1u l=1u m=2\nx2 y a vgnd vnb pdk_lo w=1u l=1u\nc1 y 0 100f\n.ends',
      'round.prm': ROUND_PROCESS,
    };
    const pins = { inputs: ['a'], outputs: ['y'] };
    const bench = new Bench(load(files, { ...pins, devices: { 'PDK_h*': 'p', pdk_lo: 'n' } }));
    expect([bench.delay({ a: 0 }, 'y'), bench.delay({ a: 1 }, 'y')]).toEqual([500, 1000]);
    expect(load(files, pins).faults[0]).toContain('or name it under "devices"');
  });

  it('finds its supplies from DC sources, through ammeters and wiring', () => {
    const deck = 'v1 pad 0 1.2\nv2 pad p2 0\nr1 p2 core 0.5\nx1 a m core inv\nv3 m n 0\nx2 n y core inv';
    const bench = new Bench(loadDeck(deck, { inputs: ['a'], outputs: ['y', 'core'] }), { watch: ['x2.a'] });
    expect([0, 1].map((a) => bench.step({ a }).read('x2.a', 'y', 'core'))).toEqual(['101', '011']);
  });

  it.each([
    ['pulse(0 2 1n 200p 400p 1n 3n)', '0:0 1100:1 2400:0 4100:1 5400:0 7100:1'],
    ['pulse(2 0 0 2p 2p 1n 3n 2)', '0:1 1:0 1003:1 3001:0 4003:1'],
    ['pulse(0 2 1n 2n)', '0:0 2000:1'],
    ['pulse(0 2 0 2n 1n 9n 3n)', '0:0 1000:1 3000:0 4000:1 6000:0 7000:1'],
    ['pwl(0 2 1n 2 2n 0 3n 0 3n 2)', '0:1 1500:0 3000:1'],
    ['pwl(0 2 1n 0 3n 2) r=1n', '0:1 500:0 2000:1 3000:0 4000:1 5000:0 6000:1 7000:0'],
  ])('plays %s as logic', (waveform, changes) => {
    const { a } = wavesOf(`vdd vdd 0 2\nva a 0 ${waveform}\nx1 a y vdd inv`, ['a'], 7500);
    expect(a.map((change) => change.join(':')).join(' ')).toBe(changes);
  });

  it('starts a latch from .ic', () => {
    const deck = 'x1 a b vdd inv\nx2 b a vdd inv';
    expect(wavesOf(deck, ['a'], 1e4).a).toEqual([]);
    expect(wavesOf(`${deck}\n.ic v(b)=3.3 v(a)=0`, ['a'], 1e4).a).toEqual([[0, '0']]);
    expect(wavesOf(`${deck}\n.ic v(b)=3.3`, ['a'], 1e4).a.at(-1)[1]).toBe('0');
  });

  it('starts a ring from .ic on one node', () => {
    const ring = Array.from({ length: 5 }, (_, n) => `x${n} n${n} n${(n + 1) % 5} vdd inv`).join('\n');
    const { n2 } = wavesOf(`${ring}\n.ic v(n0)=0`, ['n2'], 2000);
    expect(n2.map(([, value]) => value).join('')).toMatch(/^(01){3,}0?$/);
  });

  it('has all that it cannot model refused by name and line', () => {
    const deck = 'vdd vdd 0 3\nvb b 0 1.5\nvs s 0 sin(0 1 1k)\nvf p q 1\ni1 a 0 1u\nl1 a b 1n\nvi in 0 0';
    expect(
      loadDeck(deck, { inputs: ['in'] })
        .faults.map((fault) => fault.replace(/[;(].*/, '').trim())
        .sort(),
    ).toEqual([
      'deck.sp:3:1 "vb" is a source of 1.5 V, which is neither 0 nor 1',
      'deck.sp:4:1 "vs" is a SIN source',
      'deck.sp:5:1 "vf" is a floating voltage source',
      'deck.sp:6:1 "i1" is a current source',
      'deck.sp:7:1 "l1" is an inductor',
      'inputs:1:1 "in" cannot be an input, since the deck drives it',
    ]);
  });

  it('is refused when its sizes are plainly not in metres', () => {
    expect(loadDeck('m1 y vdd 0 0 nch w=1 l=0.15').faults).toEqual([expect.stringContaining('.option scale=1u')]);
  });

  it('draws a warning for a gate that nothing can drive', () => {
    expect(loadDeck('x1 a y vdd inv', { outputs: ['y'] }).faults).toEqual([
      expect.stringContaining('nothing can drive "a"'),
    ]);
  });
});

describe("a switch-level block's files", () => {
  it.each([
    [{ 'a.v': '' }, 'the switch engine does not read .v files'],
    [{ 'a.prm': '' }, 'the block has no netlist'],
    [{ 'a.sim': '', 'a.sp': '' }, 'a block cannot mix .sim and SPICE files'],
    [{ 'a.sim': 'n Vdd a b', 'a.prm': '' }, 'the process has no static resistance for n-channel transistors'],
    [{ 'a.sim': '= a Vdd\n= a GND' }, 'a.sim:2:5 this alias joins power to ground'],
  ])('%j are refused', (files, fault) => expect(load(files, {}).faults).toEqual([expect.stringContaining(fault)]));

  it('may name nodes in an .al file', () => {
    const files = { 'a.sim': 'p n1 rail n2\nn n1 GND n2', 'a.al': '= n1 in\n= n2 out\n= rail Vdd' };
    expect(new Bench(load(files, { inputs: ['in'], outputs: ['out'] })).step({ in: 0 }).read('out')).toBe('1');
  });
});

describeWith('ngspice')('the built-in process', () => {
  it('is within 30% of ngspice on a chain of 0.35 µm inverters', () => {
    const stages = Array.from({ length: 6 }, (_, n) => `x${n} n${n} n${n + 1} vdd inv\nc${n} n${n + 1} 0 30f\n`).join(
      '',
    );
    const deck = `vdd vdd 0 3.3\nv1 n0 0 pwl(0 0 5n 0 5.05n 3.3)\n${stages}`;
    const measured = `*\n${deck}${MODELS}${INVERTER}.tran 5p 8n\n.meas tran edge when v(n6)=1.65 rise=1\n.end\n`;
    const output = execFileSync('ngspice', ['-b', join(scratch({ 'a.sp': measured }), 'a.sp')], {
      stdio: 'pipe',
    }).toString();
    const reference = Number(/^edge\s*=\s*(\S+)/m.exec(output)[1]) * 1e12 - 5025;
    const delay = wavesOf(deck, ['n6'], 8000).n6.at(-1)[0] - 5025;
    expect(Math.abs(delay / reference - 1)).toBeLessThan(0.3);
  });
});

describeWith('shared')('public circuits at switch level', () => {
  const cell = (name, inputs, outputs) =>
    new Bench(
      loadPaths(
        [
          join(scratch({ 'scale.sp': '.option scale=1u' }), 'scale.sp'),
          join(SHARED, `circuits/sky130/cells/sky130_fd_sc_hd__${name}.spice`),
        ],
        { inputs, outputs },
      ),
    );

  it("add in sky130's full adder", () => {
    const bench = cell('fa_1', ['A', 'B', 'CIN'], ['COUT', 'SUM']);
    for (const [A, B, CIN] of ['111', '000', '101', '010', '110', '001', '011', '100']) {
      expect(parseInt(bench.step({ A, B, CIN }).read('COUT', 'SUM'), 2)).toBe(Number(A) + Number(B) + Number(CIN));
    }
  });

  it("store in sky130's flip-flops and latch, without a glitch", () => {
    for (const [bench, clock] of [
      [cell('dfxtp_1', ['CLK', 'D'], ['Q']), 'CLK'],
      [cell('dfrtp_1', ['CLK', 'D', 'RESET_B'], ['Q']).give({ RESET_B: 1 }), 'CLK'],
      [cell('dlxtp_1', ['GATE', 'D'], ['Q']), 'GATE'],
    ]) {
      for (const D of [1, 0, 0, 1, 1, 0])
        bench
          .step({ [clock]: 0 })
          .step({ D })
          .step({ [clock]: 1 })
          .step({ [clock]: 0 })
          .step({ D: 1 - D });
      expect(bench.waves.Q.map(([, value]) => value).join('')).toBe('1010');
    }
  });

  it("reset sky130's flip-flop out of x", () => {
    expect(
      cell('dfrtp_1', ['CLK', 'D', 'RESET_B'], ['Q']).step({ CLK: 0, RESET_B: 0 }).step({ RESET_B: 1 }).read('Q'),
    ).toBe('0');
  });

  it("add in ngspice's four-bit adder, on the deck's own sources", () => {
    const nodes = Array.from({ length: 13 }, (_, n) => String(n + 1));
    const bench = new Bench(loadPaths([join(SHARED, 'circuits/spice/ngspice/adder_mos.cir')], {}), {
      watch: nodes,
    }).step({}, 22_000);
    const sums = new Set();
    for (let step = 0; step < 128; step++, bench.step({}, 50_000)) {
      const number = (...bits) => parseInt(bench.read(...bits), 2);
      expect(number(13, 12, 11, 10, 9)).toBe(number(7, 5, 3, 1) + number(8, 6, 4, 2));
      sums.add(number(13, 12, 11, 10, 9));
    }
    expect(sums.size).toBeGreaterThan(8);
  });
});
