import { Diagnostics } from '../../../base/diagnostic';
import { describeWith } from '../../harness/outside';
import { faultsOf, load, run } from './bench';
import { ngspice, waveOf } from './ngspice';

const BIPOLARS = `
.model qn npn is=6.7f bf=416 vaf=74 ikf=66m ise=6.7f ne=1.26 br=.74 rb=10 rc=1 re=.2 cje=4.5p mje=.26 cjc=3.6p mjc=.31
+ tf=301p tr=240n itf=.4 vtf=4 xtf=2 xtb=1.5
.model qp pnp is=1.4f bf=180 va=19 ik=80m br=5 rb=300 rbm=5 irb=100u rc=2.5 cje=8p cjc=9.7p xcjc=.6 tf=180p tr=33n cjs=1p`;
const DIODE = '.model dd d is=2.5n rs=.57 n=1.75 cjo=4p m=.4 tt=20n bv=100 ibv=100u';
const AMPLIFIER = `
.model n nmos level=1 vto=0.7 kp=100u gamma=0.4 lambda=0.02 tox=20n cgso=0.3n cgdo=0.3n
.model p pmos level=1 vto=-0.8 kp=40u gamma=0.5 lambda=0.03 tox=20n cgso=0.3n cgdo=0.3n
.subckt amp plus minus out vdd
rb vdd bias 200k\nm0 bias bias 0 0 n w=20u l=2u\nm1 tail bias 0 0 n w=20u l=2u
m2 a minus tail 0 n w=40u l=2u\nm3 b plus tail 0 n w=40u l=2u\nm4 a a vdd vdd p w=20u l=2u\nm5 b a vdd vdd p w=20u l=2u
m6 out b vdd vdd p w=160u l=2u\nm7 out bias 0 0 n w=80u l=2u\ncc b out 2p
.ends`;

const waveAt = (deck: string, seconds: number, node = 'y') =>
  run(load(deck), Math.round(seconds * 1e12), { watch: [node] }).waves[node];

/** The largest difference from ngspice at the node `y`, as a share of its swing. */
function errorOf(circuit: string, seconds: number) {
  const deck = `${circuit}\n.tran ${seconds / 4000} ${seconds}`;
  const vectors = ngspice(`${deck}\n.options reltol=1e-4\n.save v(y)`);
  const theirs = waveOf(vectors, 'y');
  const swing = Math.max(...vectors['v(y)']) - Math.min(...vectors['v(y)']);
  return waveAt(deck, seconds).distanceFrom((tick) => theirs.at(tick)) / swing;
}

describeWith('ngspice')('within 2% of the swing that ngspice finds', () => {
  test.each([
    [
      'a bipolar amplifier of 10 mV',
      `${BIPOLARS}\nvcc vcc 0 12\nvi i 0 sin(0 10m 100k)\nc1 i b 1u\nr1 vcc b 47k\nr2 b 0 10k\nq1 y b e qn\nrc vcc y 4.7k\nre e 0 1k\nce e 0 10u`,
      30e-6,
    ],
    [
      'a hot gate whose bipolars saturate',
      `${BIPOLARS}\n${DIODE}\n.temp 85\nvcc vcc 0 5\nvi i 0 pulse(0 3.5 50n 5n 5n 300n 1u)\nr1 vcc b1 4k\nq1 b2 b1 i qn
q2 c2 b2 e2 qn\nr2 vcc c2 1.6k\nr3 e2 0 1k\nq3 y e2 0 qn m=2\nq4 c4 c2 e4 qn\nr4 vcc c4 130\nd1 e4 y dd\ncl y 0 15p\nrl y 0 10k`,
      1e-6,
    ],
    [
      'a pnp switch with a substrate and a crowded base',
      `${BIPOLARS}\nvcc vcc 0 5\nvi i 0 pulse(5 0 20n 5n 5n 100n)\nrb i b 2k\nq1 y b vcc 0 qp\nrl y 0 300`,
      300e-9,
    ],
    [
      'a Zener diode',
      '.model z d bv=5.1 ibv=5m rs=2 is=1p nbv=1.5 ikf=10m isr=1n nr=2\nvi i 0 pwl(0 -5 1m 12)\nr1 i y 200\nd1 0 y z',
      1e-3,
    ],
    ['the recovery of a diode on a rail', `${DIODE}\nvi i 0 pulse(5 -5 20n 1n 1n 80n)\nr1 i y 500\nd1 y 0 dd`, 150e-9],
    [
      'a transformer and a bridge',
      `${DIODE}\nvi a 0 sin(0 170 60)\nrs a p 2\nl1 p 0 10\nl2 s1 s2 .1\nk1 l1 l2 .999\nd1 s1 y dd\nd2 s2 y dd\nd3 0 s1 dd
d4 0 s2 dd\nc1 y 0 470u\nrl y 0 200\nr1 s1 0 100k\nr2 s2 0 100k`,
      30e-3,
    ],
    [
      'a boost converter',
      `${AMPLIFIER}\n.model ds d is=1u n=1.1 rs=.05 cjo=100p\nvi i 0 5\nvg g 0 pulse(0 5 0 10n 10n 1.2u 2u)\nl1 i sw 22u
m1 sw g 0 0 n w=20m l=1u\nd1 sw y ds\nc1 y 0 1u\nrl y 0 50`,
      10e-6,
    ],
    [
      'a chain of all four controlled sources',
      `v1 a 0 sin(0 1 1meg)\nv2 b 0 pwl(0 0 2u 2)\ne1 x 0 poly(2) a 0 b 0 .1 1 2 .3 .5 .2\nr1 x s 1k\nvs s t 0.2\nc1 t 0 100p
f1 0 u vs 3\nvu u w 0\nrw w 0 500\nh1 z 0 poly(1) vu 0 1k 1e5\ng1 0 y z a 1m\nry y 0 2k\nrn y 0 -10k\ncy y 0 50p`,
      2e-6,
    ],
    [
      'a rectifier round an ideal amplifier',
      '.model d d\nvi i 0 sin(0 .1 1k)\nr1 i m 10k\nr2 m y 100k\ne1 o 0 0 m 1e6\nd1 o y d\nd2 m o d',
      2e-3,
    ],
    [
      'two amplifiers in a row, on a step of 10 mV',
      `${AMPLIFIER}\nvdd vdd 0 5\nvr r 0 2.5\nvi i 0 pulse(2.5 2.51 10u 1u 1u 30u)\nr1 r m 10k\nr2 m o 200k\nx1 i m o vdd amp\nx2 o y y vdd amp`,
      60e-6,
    ],
    [
      'an integrator with a large capacitor to its load',
      `${AMPLIFIER}\nvdd vdd 0 5\nvr r 0 2.5\nvi i 0 pwl(0 2.5 1m 2.5 1.1m 2.4)\nr1 i m 220k\ncf m y 22n\nco y l 4.7u\nrl l 0 50k\nx1 r m y vdd amp`,
      20e-3,
    ],
    [
      'a band gap that starts with its supply',
      `${AMPLIFIER}\n.model q pnp is=1e-17 bf=10\nvdd vdd 0 pwl(0 0 10u 5)\nx1 a b y vdd amp\nr1 y a 50k\nr2 y b 50k\nr3 b e 5k
q1 0 0 a q\nq2 0 0 e q 8\nrs vdd y 200k\ncl y 0 2p`,
      20e-6,
    ],
    ['EXP', 'v1 y 0 exp(1 -2 2n 3n 12n 0.5n)', 20e-9],
    ['SFFM', 'i1 0 y sffm(1m .5m 2meg 3 300k 20 40)\nr1 y 0 1k', 4e-6],
    ['AM', 'v1 y 0 am(1.5 2 200k 3meg 1u)', 5e-6],
  ])('%s', (_, circuit, seconds) => expect(errorOf(circuit, seconds)).toBeLessThan(0.02));
});

describe('against arithmetic', () => {
  test('a tank rings from the ic of its inductor, and two copies in parallel ring alike', () => {
    const wave = waveAt('.subckt tank y\nl1 y 0 1u ic=-10m\nc1 y 0 1n\n.ends\nx1 y tank m=2\n.tran 1n 1u uic', 1e-6);
    const [peak, perTick] = [0.01 * Math.sqrt(1e3), 1e-12 / Math.sqrt(1e-15)];
    expect(wave.distanceFrom((tick) => peak * Math.sin(perTick * tick))).toBeLessThan(0.005 * peak);
  });

  test('windings that are fully coupled give their ratio of turns', () => {
    const wave = waveAt(
      'v1 a 0 sin(0 1 1meg)\nl1 a 0 1m\nl2 y 0 9m\nl3 0 z 4m\nk1 l1 l2 l3 1\nr1 y 0 50\nr2 z 0 50',
      2e-6,
      'z',
    );
    expect(wave.distanceFrom((tick) => -2 * Math.sin(2e-6 * Math.PI * tick))).toBeLessThan(0.01);
  });

  test('a floating winding keeps one end at 0 V', () => {
    const wave = waveAt('v1 a 0 sin(0 1 1meg)\nl1 a 0 1m\nl2 z y 4m\nk1 l1 l2 1\nr1 y z 50', 2e-6);
    expect(wave.distanceFrom((tick) => -2 * Math.sin(2e-6 * Math.PI * tick))).toBeLessThan(0.01);
  });

  test('an oscillator leaves its point of balance', () => {
    const wave = waveAt('l1 y 0 1u\nc1 y 0 1n\ng1 y 0 poly(1) y 0 0 -10m 0 3.3333m', 4e-6);
    // Van der Pol's amplitude.
    expect(Math.max(...wave.lines.map(([, volts]) => volts))).toBeCloseTo(2, 1);
  });

  test('an oscillation within a step of .tran is only warned of', () => {
    const { warnings } = run(load('l1 y 0 1u\nc1 y 0 1n\nr1 y 0 -100\n.tran 1m 1'), 1e12);
    expect(warnings).toEqual([expect.stringContaining('"y" would oscillate at about 5e+6 Hz')]);
  });

  test('a bipolar trigger without capacitance jumps at two voltages', () => {
    const trigger = `.model q npn\nvcc vcc 0 10\nvi i 0 pwl(0 0 1m 6 2m 0)\nrs i b1 100\nq1 c1 b1 e q\nr1 vcc c1 4k\nr2 c1 b2 10k
r3 b2 0 10k\nq2 y b2 e q\nr4 vcc y 2k\nre e 0 1k`;
    const [up, down, ...more] = waveAt(trigger, 2e-3).crossings(8);
    expect(more).toEqual([]);
    expect((6 * up) / 1e9).toBeGreaterThan(6 * (2 - down / 1e9) + 0.5);
  });

  test('"off" chooses the state of a latch', () => {
    const latch = (one: string, other: string) =>
      `${AMPLIFIER}\nvdd vdd 0 5\nm1 y z 0 0 n ${one}\nm2 z y 0 0 n ${other}\nm3 y z vdd vdd p\nm4 z y vdd vdd p`;
    expect([latch('off', ''), latch('', 'off')].map((deck) => Math.round(waveAt(deck, 1e-9).at(0)))).toEqual([5, 0]);
  });
});

describe('bad input', () => {
  test.each([
    ['f1 a 0 vx 2\nvy a 0 1', '2: there is no voltage source "vx" beside "f1"'],
    ['l1 a 0 1u\nk1 l1 l2 .5', '3: there is no inductor "l2" beside "k1"'],
    ['l1 a 0 1u\nl2 b 0 1u\nk1 l1 l2 1.5', '4: a coupling must be from -1 to 1'],
    ['v1 a 0 1\ne1 a 0 a 0 2', '3: "e1" closes a loop of voltage sources at node "a"'],
    ['e1 a 0 b 0', '2: "e1" needs two nodes, two nodes for each control, and a gain'],
    ['e1 a 0 laplace {v(b)} {1/(1+s)}', '2: "e1" is a controlled source with "laplace", which swec cannot model'],
    ['q1 a b 0 qq', '2: there is no model "qq"'],
    ['q1 a b 0 q\n.model q npn level=9', '2: "q1" is a bipolar transistor of level 9, which swec cannot model'],
    ['q1 a b 0 q\n.model q npn bf=0', '3: in model "q", bf must be above 0'],
  ])('%j is refused', (deck, fault) => expect(faultsOf(deck)).toEqual([fault]));

  test('an inductor across a constant source has no operating point, but ramps under uic', () => {
    const deck = 'v1 a 0 1\nvs a b 0\nl1 b 0 1u\nh1 y 0 vs 1';
    expect(() => waveAt(deck, 1e-6)).toThrow(/the current of "(l1|vs)" does not settle/);
    expect(waveAt(`${deck}\n.tran 1n 1u uic`, 1e-6).at(500_000)).toBeCloseTo(0.5, 3);
  });

  test('a parameter that is left out is warned of', () => {
    const diagnostics = new Diagnostics();
    load('q1 a b 0 q\n.model q npn ptf=20 kf=1e-15 va=50', { diagnostics });
    expect(diagnostics.all.map(({ message }) => message)).toEqual(['model "q" states ptf, which swec leaves out']);
  });
});
