import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { parseNumber } from '../../../netlist/spice/number';
import { describeWith, scratch } from '../../harness/outside';
import { read } from './harness';

const levelOf = (value, before = '') => read(`*\n${before}\nv1 a 0 ${value}\n`).voltageSources[0].waveform.level;
const waveformOf = (text, before = '') => read(`*\n${before}\nv1 a 0 ${text}\n`).voltageSources[0].waveform;

describe('SPICE numbers', () => {
  it.each([
    ['100M', 0.1],
    ['100Meg', 1e8],
    ['1F', 1e-15],
    ['100mS', 0.1],
    ['5V', 5],
    ['2mil', 50.8e-6],
    ['1e+06u', 1],
    ['-.5p', -0.5e-12],
    ['4.7µF', 4.7e-6],
    ['12aF', 12e-18],
    ['0.1n', 100e-12],
    ['1k2', undefined],
  ])('reads %s as %s', (text, value) => expect(parseNumber(text)).toBe(value));

  it('reads 1A on a source as an ampere', () => {
    expect(read('*\ni1 a 0 1A\n').currentSources[0].waveform.level).toBe(1);
  });
});

describe('SPICE parameters', () => {
  it('come in any order, in braces, in quotes or bare, and the last definition wins', () => {
    const before = ".param a = b * (c + 1) - 1, b='2*C' c=1\n.PARAM c={1500m + 1.5}";
    expect(levelOf('{a}', before)).toBe(23);
    expect(levelOf('dc=a/2', before)).toBe(11.5);
  });

  it('may be functions', () => {
    expect(levelOf('{hyp(3, 4) + twice(k)}', '.func hyp(a, b) {sqrt(a*a + b*b)}\n.param twice(a)=2*a k=10 a=100')).toBe(
      25,
    );
  });

  it('reach a subcircuit from its instance, its defaults and its callers', () => {
    const { resistors, faults } = read(`*
.param unit=10 r=7
.subckt leaf a params: n=1 r=r
.param ohms={n*unit + r}
r1 a 0 {ohms}
.ends
.subckt pair a unit=100
x1 a leaf n=2
.ends
x1 a leaf
x2 a leaf params: n={unit/2} r=0
x3 a pair
x4 a pair unit=1k m=2
x5 a leaf ohms=3
`);
    expect(faults).toEqual([]);
    expect(resistors.map(({ ohms }) => ohms)).toEqual([17, 50, 207, 2007 / 2, 3]);
  });

  it('choose devices with .if', () => {
    const deck = (n) =>
      `*\n.param n=${n}\n.if (n==1)\nr1 a 0 1\n.elseif(n>5)\nr1 a 0 2\n.else\nr1 a 0 3\n.endif\nr2 a 0 9\n`;
    expect([1, 7, 2].map((n) => read(deck(n)).resistors.map(({ ohms }) => ohms))).toEqual([
      [1, 9],
      [2, 9],
      [3, 9],
    ]);
  });

  it('report all their faults where they stand', () => {
    const deck =
      '*\n.param width=1 a={b} b={a}\n.func f(x) {f(x)}\nr1 n 0 {2*widht}\nr2 n 0 {a}\nr3 n 0 {1+}\nr4 n 0 {1/0}\nr5 n 0 {f(1)}\nr6 n 0 {pow(1)}\n';
    expect(read(deck).faults).toEqual([
      'deck.sp:4:11 there is no parameter "widht" (did you mean "width"?)',
      'deck.sp:2:25 parameter "a" depends on itself',
      'deck.sp:6:11 expected a number or a name in this value, but found "}"',
      'deck.sp:7:8 {1/0} is not a finite number',
      'deck.sp:3:13 "f" is defined through too many others, or through itself',
      'deck.sp:9:9 "pow" takes 2 values, but is given 1',
    ]);
  });

  it('take a long sum, and refuse deep nesting, without overflowing the stack', () => {
    expect(levelOf(`{${'1+'.repeat(20_000)}1}`)).toBe(20_001);
    expect(read(`*\nr1 a 0 {${'('.repeat(20_000)}1${')'.repeat(20_000)}}\n`).faults).toEqual([
      expect.stringContaining('nests more than'),
    ]);
    const nested = `${'1+('.repeat(90)}f(x)${')'.repeat(90)}`;
    expect(read(`*\n.func f(x) {${nested}}\nr1 a 0 {f(1)}\n`).faults).toEqual([
      expect.stringContaining('through itself'),
    ]);
  });
});

describe('SPICE sources', () => {
  it('prefer a waveform to a DC value, and take missing edges from .tran', () => {
    expect(waveformOf('DC 1 AC 1 PULSE(0, 3.3, 1n 0 2n 5n)', '.tran 10p 1u')).toEqual({
      kind: 'pulse',
      initial: 0,
      pulsed: 3.3,
      delaySeconds: 1e-9,
      riseSeconds: 10e-12,
      fallSeconds: 2e-9,
      widthSeconds: 5e-9,
      periodSeconds: Infinity,
      count: Infinity,
    });
  });

  it('read PWL with a delay and a repeat, and SIN with a phase', () => {
    expect(waveformOf('pwl (0 0\n+ 1 5 {1+1} 0) r=1 td=10')).toEqual({
      kind: 'pwl',
      seconds: [10, 11, 12],
      levels: [0, 5, 0],
      repeatFromSeconds: 11,
    });
    expect(waveformOf('sin(1 2 1k 0 0 180)')).toMatchObject({
      offset: 1,
      amplitude: 2,
      hertz: 1000,
      phaseRadians: Math.PI,
    });
  });

  it('refuse a PWL that goes back in time', () => {
    expect(read('*\nv1 a 0 pwl(0 0 2n 1 1n 0)\n').faults).toEqual([
      'deck.sp:2:21 the times of a PWL must not decrease',
    ]);
  });
});

describeWith('ngspice')('SPICE values beside ngspice', () => {
  const voltagesIn = (deck) => {
    const output = execFileSync('ngspice', ['-b', join(scratch({ 'deck.sp': `${deck}.op\n.end\n` }), 'deck.sp')], {
      stdio: 'pipe',
    }).toString();
    return (node) => Number(new RegExp(`^\\s*${node}\\s+(\\S+)`, 'm').exec(output)[1]);
  };

  it('agree on expressions', () => {
    const values = [
      '100M',
      '2Meg',
      '3mil',
      '{-2**2}',
      '{2**3**2}',
      '{2^-1}',
      '{log(100)}',
      '{7-2-1}',
      '{8/2/2}',
      '{2*-3}',
      '{nint(2.5)}',
      '{int(-2.7)}',
      '{pwr(-2,3)}',
      '{1<2 && 3>4 ? 5 : 6}',
      "'max(1k,2m)*2'",
    ];
    const deck = `*\n${values.map((value, n) => `v${n} n${n} 0 ${value}\n`).join('')}`;
    const voltage = voltagesIn(deck);
    read(deck).voltageSources.forEach(({ waveform }, n) => expect(waveform.level / voltage(`n${n}`)).toBeCloseTo(1, 5));
  });

  it('agree on resistors with models, multipliers and temperature', () => {
    const resistors = ['poly l=10u w=2u', '1k m=4', '1k tc1=0.01 tc2=0.001', '2k poly', 'r=3k scale=2'];
    const deck = `*\n.temp 77\n.model poly r rsh=100 narrow=0.1u short=0.2u tc1=0.002\n${resistors.map((value, n) => `r${n} n${n} 0 ${value}\ni${n} 0 n${n} 1\n`).join('')}`;
    const voltage = voltagesIn(deck);
    read(deck).resistors.forEach(({ ohms }, n) => expect(ohms / voltage(`n${n}`)).toBeCloseTo(1, 5));
  });
});
