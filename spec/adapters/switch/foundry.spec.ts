import { Bench, inverter, load, loadSim, ROUND_PROCESS } from './harness';

const n = (drain, gate, source = 'vss') => `xn${drain}${gate} ${drain} ${gate} ${source} vss nfet w=1u l=1u`;
const p = (drain, gate, source = 'vdd') => `xp${drain}${gate} ${drain} ${gate} ${source} vdd pfet w=1u l=1u`;
const loadCell = (lines, outputs, process = '') =>
  load(
    {
      'cell.sp': `.subckt cell a ${outputs.join(' ')} vdd vss\n${lines.join('\n')}\n.ends\n`,
      'round.prm': ROUND_PROCESS + process,
    },
    { inputs: ['a'], outputs },
  );

describe('a tie cell', () => {
  it.each([
    ['two biased stages', [n('b', 'b'), p('hi', 'b'), p('c', 'c'), n('lo', 'c')]],
    ['a chain', [n('b', 'b'), p('c', 'b'), n('lo', 'c'), p('hi', 'lo')]],
    ['a stack of two', [n('b', 'b', 'c'), n('c', 'c'), p('hi', 'b'), n('lo', 'hi')]],
    ['a cross-coupled pair', [n('lo', 'hi'), p('hi', 'lo')]],
    ['resistors that no file defines', ['x1 hi vdd vss short w=1 l=1', 'r2 vss lo pdk__res_generic_po w=0.48 l=0.045']],
  ])('of %s gives 1 and 0', (_, lines) => {
    const model = loadCell(lines, ['hi', 'lo']);
    expect([new Bench(model).step({ a: 0 }).read('hi', 'lo'), model.faults]).toEqual(['10', []]);
  });

  it('is not seen in a node that an input pulls down, nor in what that gates', () => {
    const bench = new Bench(loadCell([n('b', 'a'), p('y', 'b')], ['y']));
    expect([0, 1].map((a) => bench.step({ a }).read('y'))).toEqual(['x', '1']);
  });

  it('is not seen in a current mirror, which draws a warning', () => {
    const { faults } = loadCell(['r1 vdd b 100k', n('b', 'b'), n('y', 'b'), p('y', 'a')], ['y']);
    expect(faults).toEqual([expect.stringContaining('has its gate and an end on "b"')]);
  });
});

describe("a process's other devices", () => {
  const fall = (lines, process?) => {
    const model = loadCell([n('y', 'a'), p('y', 'a'), ...lines], ['y'], process);
    return [new Bench(model).step({ a: 0 }).delay({ a: 1 }, 'y'), ...model.faults];
  };

  it('load a node by their size', () => {
    expect(fall(['d1 vss y dd 2', 'd2 y vdd dd pj=5', '.model dd d cjo=20f cjsw=8f'])).toEqual([1000]);
    expect(fall(['x1 y vss mim w=5u l=10u', 'x2 vss y pdk_diode a=1p'], 'device capacitor mim 2e-7')).toEqual([1000]);
    expect(fall(['.option cshunt=100f rshunt=1e12'])).toEqual([1000]);
  });

  it('are refused or warned of where the engine cannot follow them', () => {
    expect(loadCell(['d1 a y dd', '.model dd d'], ['y']).faults).toEqual([
      expect.stringContaining('a diode that can conduct'),
    ]);
    expect(
      loadCell(
        ['m1 y a 0 0 nch w=1u l=1u nf=2 delvto=0.3', '.model nch nmos', 'x1 y a vdd vdd pfet w=1u l=1u nfin=3'],
        ['y'],
      ).faults,
    ).toEqual([
      expect.stringContaining('"nfin" has no effect'),
      expect.stringContaining('"delvto" on a transistor has no effect'),
    ]);
    expect(fall(['c1 y 0 100f', '.option rshunt=1meg'])).toEqual([
      1000,
      expect.stringContaining('"rshunt" is ignored'),
    ]);
    expect(loadCell(['x1 a y vss pdk_res_po w=1 l=20'], ['y']).faults).toEqual([
      expect.stringContaining('100 Ω a square'),
    ]);
  });

  it('are sized in a .sim file too, where a negative capacitor takes away', () => {
    const sim = [...inverter('a', 'y', -50), 'x y GND l=10 w=10 x=0 y=0 mim', 'x GND y a=4 p=8 x=0 y=0 ant'].join('\n');
    const prm = `${ROUND_PROCESS}device capacitor mim 2e-7\ndevice diode ant`;
    const model = load({ 'dut.sim': sim, 'round.prm': prm }, { inputs: ['a'], outputs: ['y'] });
    expect([new Bench(model).step({ a: 0 }).delay({ a: 1 }, 'y'), model.faults]).toEqual([1500, []]);
  });
});

it('does not tie a switched rail of a .sim file for its name', () => {
  const bench = new Bench(loadSim(['p sleep Vdd vpwr 1 1', 'p a vpwr y 1 1', 'n a GND y 1 1'], ['a', 'sleep'], ['y']));
  expect(bench.step({ a: 1, sleep: 1 }).step({ a: 0 }).read('y')).not.toBe('1');
  expect(bench.step({ sleep: 0 }).read('y')).toBe('1');
});
