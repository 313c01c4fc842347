import { Bench, inverter, load, loadSim, ROUND_PROCESS } from './harness';

describe('switch-level delays', () => {
  it('are R times C, at any size of tick and any time', () => {
    const files = { 'dut.sim': 'p a Vdd y 1 1\nn a y GND 2 8\nC y GND 99.99', 'round.prm': ROUND_PROCESS };
    for (const ticksPerPicosecond of [1, 1000]) {
      const bench = new Bench(load(files, { inputs: ['a'], outputs: ['y'] }, 1000 / ticksPerPicosecond)).step(
        { a: 1 },
        2 ** 45,
      );
      expect(bench.delay({ a: 0 }, 'y', 2 ** 45)).toBe(1000 * ticksPerPicosecond);
      expect(bench.delay({ a: 1 }, 'y', 2 ** 45)).toBe(250 * ticksPerPicosecond);
    }
  });

  it("are Elmore's along a stack", () => {
    const bench = new Bench(
      loadSim(['p a Vdd y 1 1', 'n b y m 1 1', 'n a m GND 1 1', 'C y GND 100', 'C m GND 50'], ['a', 'b'], ['y']),
    );
    expect(bench.step({ a: 0, b: 1 }).delay({ a: 1 }, 'y')).toBe(20 * 100 + 10 * 50);
  });

  it('count every one of a hundred parallel transistors', () => {
    const bench = new Bench(
      loadSim(['p a Vdd y 1 1', Array(100).fill('n a y m 1 1'), 'n a m GND 1 100', 'C y GND 1000'], ['a'], ['y']),
    );
    expect(bench.step({ a: 0 }).delay({ a: 1 }, 'y')).toBe(200);
  });

  it('count every branch of a bridge', () => {
    // Arms of 1, 2, 2 and 1 squares and a bridge of 1 make 7/5 of a square.
    const bridge = ['n a y l 1 1', 'n a y r 2 1', 'n a l GND 2 1', 'n a r GND 1 1', 'n a l r 1 1'];
    const bench = new Bench(loadSim(['p a Vdd y 1 1', bridge, 'C y GND 100'], ['a'], ['y']));
    expect(bench.step({ a: 0 }).delay({ a: 1 }, 'y')).toBe(1400);
  });

  it('grow after a slow gate', () => {
    const bench = new Bench(loadSim([inverter('a', 'slow', 400), inverter('slow', 'y', 100)], ['a'], ['y'])).step({
      a: 0,
    });
    expect(bench.delay({ a: 1 }, 'y')).toBe(4000 + Math.round(Math.sqrt(1000 ** 2 + 4000 * 5 * 100)));
  });

  it('swallow a pulse that is shorter than they are', () => {
    const bench = new Bench(loadSim(inverter('a', 'y', 100), ['a'], ['y']))
      .step({ a: 0 })
      .step({ a: 1 }, 999)
      .step({ a: 0 });
    expect(bench.waves.y).toEqual([[1000, '1']]);
  });

  it('are those of a D line where there is one', () => {
    const bench = new Bench(loadSim([inverter('a', 'y'), 'D y 3 0.5'], ['a'], ['y'])).step({ a: 1 });
    expect([bench.delay({ a: 0 }, 'y'), bench.delay({ a: 1 }, 'y')]).toEqual([3000, 500]);
  });

  it('come out of a chain of 30,000 pass transistors', () => {
    const count = 30_000;
    const chain = Array.from({ length: count }, (_, n) => `n Vdd c${n} c${n + 1} 1 1\nC c${n + 1} GND 0.99`);
    const bench = new Bench(loadSim(chain, ['c0'], [`c${count}`]));
    expect(bench.delay({ c0: 0 }, `c${count}`, 1e12) / ((10 * count * (count + 1)) / 2)).toBeCloseTo(1, 6);
  });
});

describe('ratioed drive', () => {
  it.each([
    ['p GND Vdd y 4 1', '0'],
    ['p GND Vdd y 1 1', 'x'],
    ['p GND Vdd y 1 4', '1'],
    ['d y Vdd y 2 1', '0'],
    ['r Vdd y 16k', '0'],
    ['r Vdd y 14k', 'x'],
    ['r Vdd y 14k\nt y 0.45 0.6', '0'],
  ])('of a square against %j gives %s', (pullUp, value) => {
    const bench = new Bench(loadSim([pullUp, 'n a y GND 1 1'], ['a'], ['y']));
    expect(bench.step({ a: 0 }).read('y') + bench.step({ a: 1 }).read('y')).toBe(`1${value}`);
  });

  it('writes a six-transistor cell from x, and reads it without harm', () => {
    const half = (q, other, bit) => [
      `p ${other} Vdd ${q} 3 1`,
      `n ${other} GND ${q} 1 2`,
      `n word ${bit} ${q} 1 1`,
      `C ${q} GND 5`,
      `C ${bit} GND 200`,
    ];
    const bench = new Bench(loadSim([half('q', 'qn', 'b'), half('qn', 'q', 'bn')], ['word', 'b', 'bn'], ['q', 'qn']), {
      watch: ['b', 'bn'],
    });
    for (const [b, bn] of ['10', '01']) {
      bench
        .step({ word: 1, b, bn })
        .step({ word: 0 })
        .step({ b: 1, bn: 1 })
        .step({ b: 'z', bn: 'z' })
        .step({ word: 1 });
      expect(bench.read('q', 'qn', 'b', 'bn')).toBe(b + bn + b + bn);
    }
  });
});

describe('charge', () => {
  const share = (high, low) => {
    const lines = ['p load Vdd a 1 1', 'n clear b GND 1 1', 'n join a b 1 1', `C a GND ${high}`, `C b GND ${low}`];
    return new Bench(loadSim(lines, ['load', 'clear', 'join'], ['a', 'b']))
      .step({ load: 0, clear: 1, join: 0 })
      .step({ load: 1, clear: 0 });
  };

  it('stays on a node that is cut off', () => expect(share(10, 10).step({}, 1e12).read('a', 'b')).toBe('10'));

  it.each([
    [100, 10, 1, '11'],
    [10, 100, 1, '00'],
    [50, 50, 1, 'xx'],
    [100, 10, 'x', '1x'],
  ])('of %s fF high and %s fF low, joined by a gate at %s, gives %s', (high, low, join, values) => {
    expect(share(high, low).step({ join }).read('a', 'b')).toBe(values);
  });

  it('is shared with the time constant of the two capacitances in series', () => {
    expect(share(100, 400).delay({ join: 1 }, 'a')).toBe(10 * 80);
  });

  it('holds an input that is given z, which the block may then drive', () => {
    const bench = new Bench(loadSim([inverter('a', 'y'), 'n clear a GND 1 1'], ['a', 'clear'], ['y']));
    const steps = [{ a: 1, clear: 0 }, { a: 'z' }, { clear: 1 }, { a: 1 }];
    expect(steps.map((inputs) => bench.step(inputs).read('y')).join('')).toBe('0010');
  });
});

describe('unknown gates', () => {
  it('matter only where they can change the answer', () => {
    const bench = new Bench(
      loadSim(['p a Vdd y 1 1', 'p b Vdd y 1 1', 'n a y m 1 1', 'n b m GND 1 1'], ['a', 'b'], ['y']),
    );
    expect([0, 1].map((a) => bench.step({ a, b: 'x' }).read('y'))).toEqual(['1', 'x']);
  });

  it('stay unknown in a loop that has two stable states, however lopsided', () => {
    const pair = ['r Vdd a 90k', 'r Vdd b 300k', 'n b a tail 1 1', 'n a b tail 1 4', 'n on tail GND 1 4'];
    expect(new Bench(loadSim(pair, ['on'], ['a', 'b'])).step({ on: 1 }, 1e7).read('a', 'b')).toBe('xx');
  });

  it('lose to a much stronger drive', () => {
    expect(
      new Bench(loadSim(['p k Vdd y 9 1', 'n a y GND 1 1'], ['a', 'k'], ['y'])).step({ a: 1, k: 'x' }).read('y'),
    ).toBe('0');
  });
});

describe('a six-transistor exclusive or, whose inputs are both gates and channels', () => {
  it.each(['00', '01', '10', '11'])('comes out of x at %s and follows every change', (start) => {
    const cell = ['p b a y 1 2', 'n b an y 1 1', 'n an b y 1 1', 'p a b y 1 2', 'C y GND 10'];
    const bench = new Bench(
      loadSim([inverter('i', 'a'), inverter('j', 'b'), inverter('a', 'an'), cell], ['i', 'j'], ['y']),
    );
    for (const [i, j] of [start, '00', '01', '11', '10', '00', '10', '11', '01', '00', '11', '00', '01', '10', '01']) {
      expect(bench.step({ i, j }).read('y')).toBe(i === j ? '0' : '1');
    }
  });
});

describe('a full adder of transmission gates', () => {
  it('never starts wrong, and seldom stays x', () => {
    const pass = (a, b, on, off) => [`n ${on} ${a} ${b} 2 4`, `p ${off} ${a} ${b} 2 8`];
    const invert = (a, y) => [`n ${a} GND ${y} 2 4`, `p ${a} Vdd ${y} 2 8`, `C ${y} GND 10`];
    const lines = [
      ['i a', 'j b', 'k c', 'a an', 'c cn', 'p pn', 's y'].flatMap((pair) => invert(...pair.split(' '))),
      ['p b a p 2 8', 'n b an p 2 4'],
      ['b p an a', 'c s pn p', 'cn s p pn', 'c co p pn', 'a co pn p'].flatMap((ends) => pass(...ends.split(' '))),
    ];
    const model = load({ 'dut.sim': lines.flat().join('\n') }, { inputs: ['i', 'j', 'k'], outputs: ['y'] });
    const sums = ['000', '001', '010', '011', '100', '101', '110', '111'].map(([i, j, k]) =>
      new Bench(model).step({ i, j, k }).read('y'),
    );
    expect('01101001').toMatch(new RegExp(sums.join('').replaceAll('x', '.')));
    expect(sums.filter((sum) => sum === 'x').length).toBeLessThanOrEqual(2);
  });
});

describe('a static flip-flop of transmission gates', () => {
  const pass = (a, b, on, off) => [`n ${on} ${a} ${b} 2 4`, `p ${off} ${a} ${b} 2 8`];
  const invert = (a, y) => [`n ${a} GND ${y} 2 4`, `p ${a} Vdd ${y} 2 8`];
  const latch = (d, name, open, shut) => [
    ...pass(d, `${name}1`, open, shut),
    ...invert(`${name}1`, `${name}2`),
    ...invert(`${name}2`, `${name}3`),
    ...pass(`${name}3`, `${name}1`, shut, open),
  ];
  const lines = [
    invert('clk', 'cn'),
    invert('cn', 'cp'),
    invert('d', 'dn'),
    latch('dn', 'm', 'cn', 'cp'),
    latch('m2', 's', 'cp', 'cn'),
    invert('s2', 'q'),
  ].flat();

  it.each([0, 2, 10, 50])('comes out of x and gives one clean edge a clock, with %s fF on each node', (femtofarads) => {
    const loads = 'cn cp dn m1 m2 m3 s1 s2 s3 q'.split(' ').map((node) => `C ${node} GND ${femtofarads}`);
    const bench = new Bench(
      load({ 'dut.sim': [...lines, ...loads].join('\n') }, { inputs: ['clk', 'd'], outputs: ['q'] }),
    );
    for (const d of [1, 0, 0, 1, 1, 0]) {
      const seen = bench
        .step({ clk: 0 })
        .step({ d })
        .step({ clk: 1 })
        .step({ d: 1 - d })
        .read('q');
      expect(seen).toBe(String(d));
    }
    expect(bench.waves.q.map(([, value]) => value).join('')).toBe('1010');
  });
});
