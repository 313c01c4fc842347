import { load, ramp, repeat, run } from './bench';

const RC = 'r1 in out 10k\nc1 out 0 1p';
const TAU = 10_000;
const PINS = { inputs: ['in'], outputs: ['out'] };
const watched = (deck: string, until: number, node = 'out') => run(load(deck), until, { watch: [node] }).waves[node];

describe('an RC network', () => {
  test.each([0.3, 1.1, 1.65, 2.2])('crosses %d V within 0.15% of its time constant', (level) => {
    const { out } = run(load(RC, PINS), 10 * TAU, { inputs: { in: [[500, 3.3, 0]] } }).waves;
    const crossings = out.crossings(level);
    expect(crossings).toHaveLength(1);
    expect(Math.abs(crossings[0] - 500 - TAU * Math.log(3.3 / (3.3 - level)))).toBeLessThan(0.0015 * TAU);
  });

  test('comes nearer to the exponential with each accuracy', () => {
    const errors = (['fast', 'normal', 'fine', 'finest'] as const).map((accuracy) => {
      const { out } = run(load(RC, { ...PINS, accuracy }), 10 * TAU, { inputs: { in: [[1, 3.3, 0]] } }).waves;
      return out.distanceFrom((tick) => 3.3 * (1 - Math.exp(-Math.max(0, tick - 1) / TAU)));
    });
    expect(errors).toEqual(errors.toSorted((one, other) => other - one));
    expect(errors[1]).toBeLessThan(0.002);
    expect(errors[3]).toBeLessThan(0.00005);
  });

  test('follows a ramp of a volt a second, one time constant behind', () => {
    const { out } = run(load('r1 in out 1g\nc1 out 0 10p', PINS), 1e12, { inputs: { in: [[0, 0, 1e-12]] } }).waves;
    expect(out.distanceFrom((tick) => 1e-12 * (tick - 1e10 * (1 - Math.exp(-tick / 1e10))))).toBeLessThan(0.002);
  });

  test('does not sleep through a leak that takes seconds', () => {
    const out = watched('r1 out 0 1t\nc1 out 0 1p\n.ic v(out)=3', 3e12);
    expect(out.distanceFrom((tick) => 3 * Math.exp(-tick / 1e12))).toBeLessThan(0.002);
  });

  test.each([1, 1000, 1_000_000])('is the same with ticks of %d fs', (femtosecondsPerTick) => {
    const tau = 1e9 / femtosecondsPerTick;
    const model = load('r1 in out 1meg\nc1 out 0 1p', { ...PINS, femtosecondsPerTick });
    const { out } = run(model, 3 * tau, { inputs: { in: [[1, 3.3, 0]] } }).waves;
    expect(out.crossings(1.65)[0] / tau).toBeCloseTo(Math.LN2, 2);
  });

  test('filters a sine', () => {
    const out = watched(`v1 in 0 sin(1 1 20meg)\n${RC}`, 200_000);
    const omega = 2 * Math.PI * 20e-6;
    const lag = Math.atan(omega * TAU);
    const exact = (tick: number) =>
      1 + Math.cos(lag) * (Math.sin(omega * tick - lag) + Math.sin(lag) * Math.exp(-tick / TAU));
    expect(out.distanceFrom(exact)).toBeLessThan(0.002);
  });

  test('of 5,000 sections has the delay of a distributed line', () => {
    const ladder = repeat(5000, (index) => `r${index} n${index} n${index + 1} 2\nc${index} n${index + 1} 0 0.2f`);
    const model = load(ladder, { inputs: ['n0'], outputs: ['n5000'] });
    const { n5000 } = run(model, TAU, { inputs: { n0: [[1, 3.3, 0]] } }).waves;
    expect(n5000.crossings(1.65)[0] / TAU).toBeCloseTo(0.3787, 2);
  });
});

describe('capacitors and resistors alone', () => {
  test('pass a step through a floating capacitor', () => {
    const model = load('c1 in out 3p\nc2 out 0 1p\nr1 out 0 2.5k', PINS);
    const { out } = run(model, 5 * TAU, { inputs: { in: [[7, 2, 0]] } }).waves;
    expect(out.distanceFrom((tick) => (tick <= 7 ? 0 : 1.5 * Math.exp((7 - tick) / TAU)))).toBeLessThan(0.002);
  });

  test('keep their charge over many edges, and warn of the node that floats', () => {
    const { waves, warnings } = run(load('v1 in 0 pulse(0 3 1n 10p 1n 1n 4n)\nc1 in out 1p\nc2 out 0 2p'), 4_001_500, {
      watch: ['out'],
    });
    expect(waves.out.at(4_001_400)).toBeCloseTo(1, 6);
    expect(warnings).toEqual(['no direct current can reach "out", so the starting voltage is 0 V']);
  });

  test('divide within a tick where there is no capacitance', () => {
    const { out } = run(load('r1 in out 2g\nr2 out 0 1g', PINS), 1000, { inputs: { in: ramp(100, 0, 3) } }).waves;
    expect(out.distanceFrom((tick) => Math.min(1, Math.max(0, tick - 100) / 100))).toBeLessThan(0.011);
  });
});

describe('a source', () => {
  test.each([
    ['pulse(1 2 1n 1n 2n 3n 10n)', { 0: 1, 1500: 1.5, 4000: 2, 6000: 1.5, 9000: 1, 11_500: 1.5, 991_500: 1.5 }],
    ['pulse(0 2 0 4n 4n 4n 6n)', { 2000: 1, 5000: 2, 7000: 0.5 }],
    ['pulse(0 2 1n 1n)', { 1500: 1, 900_000: 2 }],
    ['pwl(1n 1 2n 3 4n 0)', { 0: 1, 1500: 2, 3000: 1.5, 9000: 0 }],
    ['pwl(0 0 1n 2 2n 0) r=0', { 500: 1, 2500: 1, 101_000: 2 }],
    ['sin(1 2 100meg 5n 0 90)', { 0: 3, 7500: 1, 10_000: -1 }],
    ['sin(0 1 25meg 0 1e8)', { 10_000: Math.exp(-1), 900_000: 0 }],
  ])('follows %s', (waveform, expected) => {
    const out = watched(`v1 out 0 ${waveform}\nr1 out 0 1k`, 1e6);
    for (const [tick, volts] of Object.entries(expected)) expect(out.at(Number(tick))).toBeCloseTo(volts, 2);
  });

  test('of current charges a capacitor', () => {
    const out = watched('i1 0 out pwl(0 0 10n 1m)\nc1 out 0 2p\n.ic v(out)=0', 10_000);
    expect(out.distanceFrom((tick) => 2.5 * (tick / 10_000) ** 2)).toBeLessThan(0.03);
  });

  test('may float, as may an ammeter and a short', () => {
    const deck = 'v1 a b pwl(0 0 10n 3)\nr1 a 0 1k\nvm b c 0\nr0 c d 0\nr2 d 0 2k';
    const { a, d } = run(load(deck), 10_000, { watch: ['a', 'd'] }).waves;
    expect(a.distanceFrom((tick) => tick / 10_000)).toBeLessThan(1e-4);
    expect(d.distanceFrom((tick) => -tick / 5000)).toBeLessThan(1e-4);
  });

  test('may stand on an input', () => {
    const { out } = run(load('v1 out in 1.5', PINS), 1000, { inputs: { in: ramp(100, 0, 1) } }).waves;
    expect([0, 150, 900].map((tick) => out.at(tick))).toEqual([1.5, expect.closeTo(2), 2.5]);
  });
});

describe('a deck with uic', () => {
  test('starts from its capacitors and skips the operating point', () => {
    const out = watched('v1 in 0 3\nr1 in out 10k\nc1 out 0 1p ic=1\n.tran 1n 30n uic', 30_000);
    expect(out.distanceFrom((tick) => 3 - 2 * Math.exp(-tick / TAU))).toBeLessThan(0.002);
  });

  test('shares the charge of capacitors that meet a source', () => {
    expect(watched('v1 in 0 3\nc1 in out 1p\nc2 out 0 2p ic=0.3\n.tran 1n 30n uic', 10).at(0)).toBeCloseTo(1.2, 6);
  });
});
