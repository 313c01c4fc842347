import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeWith, SHARED } from '../../harness/outside';
import { CELLS, LEVEL_1, LEVEL_2, LEVEL_3, load, loadFile, repeat, run, type Wave } from './bench';
import { ngspice, waveOf } from './ngspice';

/** Runs a deck on both simulators, and returns our wave and ngspice's for the node `y`. */
function both(circuit: string, until: number, models = LEVEL_3): [Wave, Wave] {
  const deck = `${models}${CELLS}\nvdd vdd 0 3.3\n${circuit}`;
  const reference = ngspice(`${deck}\n.options method=gear reltol=1e-4\n.save v(y)\n.tran ${until / 3000}p ${until}p`);
  const { waves, warnings } = run(load(deck, { outputs: ['y'] }), until);
  expect(warnings).toEqual([]);
  return [waves.y, waveOf(reference, 'y')];
}

/** Each edge must be within a share of its delay from the last multiple of `every`. */
function expectSameEdges([ours, theirs]: Wave[], every: number, share: number, level = 1.65) {
  const [actual, expected] = [ours.crossings(level), theirs.crossings(level)];
  expect(expected.length).toBeGreaterThan(0);
  expect(actual).toHaveLength(expected.length);
  const errors = expected.map((tick, index) => Math.abs(actual[index] - tick) / (tick % every));
  expect(Math.max(...errors)).toBeLessThan(share);
}

const expectSameVolts = ([ours, theirs]: Wave[], volts: number) =>
  expect(ours.distanceFrom((tick) => theirs.at(tick))).toBeLessThan(volts);

const CLOCK = 'vc c 0 pulse(0 3.3 2n 0.1n 0.1n 1.9n 4n)';

describeWith('ngspice')('against ngspice', () => {
  describe.each([
    ['1', LEVEL_1],
    ['2', LEVEL_2],
    ['3', LEVEL_3],
  ])('with level %s', (_, models) => {
    test('gates with fan-out have their delays within 2%', () => {
      const gates = `x1 c a inv\nx2 a vdd b nand\nx3 a b d nand\nx4 vdd b e nand\nx5 b f inv\nx6 e d y nand
${[...'abdefy'].map((node) => `c${node} ${node} 0 8f`).join('\n')}`;
      expectSameEdges(both(`${CLOCK}\n${gates}`, 8000, models), 2000, 0.02);
    });

    test('a flip-flop of pass gates divides its clock, within 2%', () => {
      const flop = `xc c cb inv\nxd y d inv\nx1 d cb c m pass\nx2 m mb inv\nx3 mb mf inv\nx4 mf c cb m pass
x5 mb c cb s pass\nx6 s y inv\nx7 y sf inv\nx8 sf cb c s pass\n.ic v(s)=0
${['cb', 'd', 'm', 'mb', 'mf', 's', 'sf', 'y'].map((node) => `c${node} ${node} 0 10f`).join('\n')}`;
      expectSameEdges(both(`${CLOCK}\n${flop}`, 12_000, models), 2000, 0.02);
    });
  });

  test('diodes load a gate with their bottoms and sides, hot as well', () => {
    const diodes = `.model dd d cjo=2f vj=0.7 m=0.4 cjsw=0.5f php=0.4 mjsw=0.2 rs=200\n.temp 100
d1 0 y dd area=10 pj=40\nd2 y vdd dd 5 m=3`;
    expectSameEdges(both(`${CLOCK}\nx1 c y inv\n${diodes}`, 8000), 2000, 0.02);
  });

  test('diodes that conduct clamp and rectify', () => {
    const model = '.model dd d is=1e-15 n=1.2 rs=20 cjo=10f\nvs s 0 sin(1 4 200meg)';
    expectSameVolts(both(`${model}\nr1 s y 2k\nc1 y 0 20f\nd1 0 y dd\nd2 y vdd dd`, 10_000), 0.05);
    expectSameVolts(both(`${model}\nr1 s a 500\nd1 a y dd\nc1 y 0 1p\nr2 y 0 20k`, 10_000), 0.05);
  });

  test('negative capacitors and shunts count', () => {
    const loads = 'c1 y 0 30f\nc2 y vdd -12f\nc3 y c -0.02f\n.option cshunt=10f rshunt=50k';
    expectSameEdges(both(`${CLOCK}\nx1 c y inv\n${loads}`, 8000), 2000, 0.02);
  });

  test('gates whose inner nodes have no capacitance keep their delays', () => {
    const gates = 'x1 c vdd a nand\nx2 vdd a b nand\nx3 b b d nand\nx4 d y inv\nca a 0 30f\ncd d 0 30f\ncy y 0 30f';
    expectSameEdges(both(`${CLOCK}\n${gates}`, 8000, LEVEL_1), 2000, 0.02);
  });

  test('a slow ramp trips a Schmitt trigger at the same two voltages', () => {
    const trigger = `va a 0 pwl(0 0 1u 3.3 2u 0)
m1 p a vdd vdd pch w=6u l=1u\nm2 o a p vdd pch w=6u l=1u\nm3 0 o p vdd pch w=3u l=1u
m4 o a n 0 nch w=2u l=1u\nm5 n a 0 0 nch w=2u l=1u\nm6 vdd o n 0 nch w=2u l=1u\nx1 o y inv\ncy y 0 20f`;
    expectSameEdges(both(trigger, 2e6), 1e6, 0.005);
  });

  test('a slow ramp discharges a dynamic node as soon as it passes the threshold', () => {
    const dynamic =
      'va i 0 pwl(0 3.3 10u 0)\nr1 i j 1k\nm0 a j vdd vdd pch w=1u l=8u\nr2 a 0 50k\nm1 y a 0 0 nch w=2u l=1u\ncy y 0 20f\n.ic v(y)=3.3';
    expectSameEdges(both(dynamic, 1e7, LEVEL_1), 1e7, 0.015);
  });

  test('a sense amplifier resolves 10 mV in the same time', () => {
    const amplifier = `${CLOCK}
m1 y b t 0 nch w=4u l=0.8u\nm2 b y t 0 nch w=4u l=0.8u\nm3 y b vdd vdd pch w=4u l=0.8u\nm4 b y vdd vdd pch w=4u l=0.8u
m5 t c 0 0 nch w=2u l=0.8u\ncy y 0 50f\ncb b 0 50f\n.ic v(y)=3.0 v(b)=3.01`;
    expectSameEdges(both(amplifier, 3900), 2000, 0.03, 0.8);
  });

  test('a two-stage amplifier follows a step and a sine', () => {
    const amplifier = `v1 s 0 pulse(1.3 1.9 50n 1n 1n 150n)\nv2 in s sin(0 0.1 10meg)\nib vdd bias 20u
m0 bias bias 0 0 nch w=8u l=2u\nm1 t bias 0 0 nch w=8u l=2u\nm2 l y t 0 nch w=20u l=2u\nm3 o in t 0 nch w=20u l=2u
m4 l l vdd vdd pch w=10u l=2u\nm5 o l vdd vdd pch w=10u l=2u\nm6 y o vdd vdd pch w=80u l=2u\nm7 y bias 0 0 nch w=32u l=2u
cc o y 1p\ncy y 0 1p`;
    expectSameVolts(both(amplifier, 400_000), 0.015);
  });

  test('a charge pump climbs above the supply', () => {
    const pump = `${CLOCK}\nx1 c cb inv\nx2 cb ca inv\nm1 vdd vdd a 0 nch w=4u l=0.8u\nm2 a a b 0 nch w=4u l=0.8u
m3 b b y 0 nch w=4u l=0.8u\nc1 a ca 100f\nc2 b cb 100f\ncy y 0 200f\n.ic v(a)=2 v(b)=1 v(y)=1`;
    const waves = both(pump, 60_000);
    expect(waves[1].at(59_000)).toBeGreaterThan(3.5);
    expectSameVolts(waves, 0.05);
  });

  test('a transistor of many fingers, used as a capacitor, lifts a node above the supply', () => {
    const fingers = repeat(10, (index) => `mc${index} a y a 0 nch w=2u l=4u`);
    const waves = both(`${CLOCK}\nx1 c a inv\n${fingers}\nm1 vdd vdd y 0 nch w=4u l=0.8u\n.ic v(y)=2.4`, 8000);
    expect(waves[1].at(5900)).toBeGreaterThan(4);
    expectSameVolts(waves, 0.1);
  });

  test('a junction clamps a node that is driven below ground', () => {
    expectSameVolts(both(`${CLOCK}\nc1 c y 200f\nm1 y 0 0 0 nch w=2u l=1u ad=4p as=4p\nr1 y 0 20k`, 10_000), 0.03);
  });

  test('a neighbour couples into a quiet wire', () => {
    const wires = `${CLOCK}\nx1 c a inv\nx2 vdd y inv\nca a 0 100f\ncy y 0 100f\ncc a y 12f`;
    expectSameVolts(both(wires, 6000), 0.012);
  });

  test('a long chain of pass gates has its delay', () => {
    const chain = repeat(30, (index) => `x${index} n${index} vdd 0 n${index + 1} pass`);
    expectSameEdges(both(`v1 n0 0 pwl(0 0 0.1n 3.3)\n${chain}\nxy n30 y inv`, 40_000), 1e6, 0.02);
  });
});

test('a floating node that is loosely coupled to a gate keeps its charge over a thousand edges', () => {
  const deck = `${LEVEL_3}${CELLS}\n${CLOCK.replace(')', ' 500)')}\nx1 c a inv\nca a 0 100f\ncc a y 5f\ncy y 0 95f\n.ic v(y)=1`;
  const { y } = run(load(deck), 3e6, { watch: ['y'] }).waves;
  expect(y.at(1_999_900)).toBeCloseTo(1 - 0.05 * 3.3, 1);
  expect(y.at(2_999_000)).toBeCloseTo(1, 3);
});

describeWith('ngspice', 'shared')('the CircuitSim90 decks', () => {
  test.each([
    ['nand', '2', 100_000, 1.5],
    ['gm1', '14', 120_000, 2.5],
    ['mike2', '14', 20_000, 2.75],
    ['ring', '2', 100_000, 1.5],
  ])('%s has the edges of ngspice on node %s', (name, node, until, level) => {
    const path = join(SHARED, `circuits/spice/circuitsim90/${name}.cir`);
    const deck = readFileSync(path, 'utf8').replace(/^\.(print|options|op|tran|end)\b.*/gim, '');
    const reference = ngspice(`*${deck}\n.save v(${node})\n.tran ${until / 4000}p ${until}p`);
    const ours = run(loadFile(path), until, { watch: [node] }).waves[node];
    expectSameEdges([ours, waveOf(reference, node)], until, 0.015, level);
  });
});
