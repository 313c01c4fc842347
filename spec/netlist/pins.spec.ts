import { Diagnostics } from '../../base/diagnostic';
import { formatBitName } from '../../netlist/names';
import { resolvePins } from '../../netlist/pins';
import { boundaryOf } from '../../netlist/spice';
import { describeFault, MODELS, read } from './spice/harness';

function resolve(deck, options = {}) {
  const circuit = read(deck);
  const diagnostics = new Diagnostics();
  const locate = (list, position) => ({ file: list, line: 1, column: position + 1 });
  const { pins, tiedSupplies } = resolvePins(boundaryOf(circuit), { options, diagnostics, locate });
  return {
    pins: pins.map((pin) => `${pin.direction} ${formatBitName(pin)} = ${circuit.names(pin.node)}`),
    tied: [...tiedSupplies].map(([node, supply]) => `${circuit.names(node)} ${supply}`).sort(),
    faults: diagnostics.all.map(describeFault),
  };
}

describe("a block's pins", () => {
  const deck = '.subckt s CLK q<0> q<10> q<2> d[0] d[1] VDD vss\nr1 clk inner 1\n.ends\n';

  it("are found in any case, as bits or whole buses, and keep the configuration's spelling", () => {
    expect(resolve(deck, { inputs: ['D<0>', 'clk', 'D[1]'], outputs: ['Q'], inouts: ['inner'] })).toEqual({
      pins: [
        'input D[1] = d[1]',
        'input D[0] = d[0]',
        'input clk = CLK',
        'output Q[10] = q<10>',
        'output Q[2] = q<2>',
        'output Q[0] = q<0>',
        'inout inner = inner',
      ],
      tied: ['VDD power', 'vss ground'],
      faults: [],
    });
  });

  it('are refused where they are listed, when unknown or listed twice', () => {
    expect(resolve(deck, { inputs: ['d', 'clck'], outputs: ['d[1]'] }).faults).toEqual([
      'inputs:1:2 the circuit has no node "clck" (did you mean "CLK"?)',
      expect.stringMatching(/^outputs:1:1 "d\[1\]" names a node that is already listed as input "d"/),
    ]);
  });

  it('draw a warning when the subcircuit has them and the block does not', () => {
    expect(resolve(deck, { inputs: ['d'], outputs: ['q'] }).faults).toEqual([
      expect.stringMatching(/^deck.sp:1:11 pin "CLK" is not connected/),
    ]);
  });
});

describe('a node with the name of a supply', () => {
  it.each([
    ['nothing drives it', 'r1 vdd! vss 1meg', ['vdd! power', 'vss ground']],
    ['a source holds power against it', 'v1 vdd vss 1.8', ['vss ground']],
    ['a load hangs on it', `v1 a 0 1\nr1 vdd y 9k\nm1 y a 0 0 nch\n.tran 1n 9n\n${MODELS}`, ['vdd power']],
    ['an ammeter hangs on it', 'v1 vdd inner 0', ['vdd power']],
    ['a pull-up joins it to an input', 'v1 a 0 pulse(0 1 1n 0 0 1n)\nr1 a vdd 10k', ['vdd power']],
    [
      'a termination joins it to a gate',
      `v1 a 0 pulse(0 1 1n 0 0 1n)\nr1 a vdd 50\nm1 y a vdd vdd pch\n.tran 1n 9n\n${MODELS}`,
      ['vdd power'],
    ],
    [
      'only its own logic hangs on it',
      `v1 a 0 1\nm1 a c x 0 nch\nm2 x y vdd vdd pch\nm3 y x vdd vdd pch\n${MODELS}`,
      ['vdd power'],
    ],
    [
      'a load leads from its gate to ground',
      `m1 y a vss 0 nch\nm2 y a vdd vpb pch\nr1 y 0 1k\n${MODELS}`,
      ['vdd power', 'vpb power', 'vss ground'],
    ],
    ['it feeds another through a switch', `m2 y a vdd vdd pch\nm1 vdd off vcc vcc pch\n${MODELS}`, ['vcc power']],
  ])('is tied when %s', (_, deck, tied) => expect(resolve(`*\n${deck}\n`).tied).toEqual(tied));

  it.each([
    ['a source drives it', 'v1 vdd 0 1.8\nv2 0 vss 1'],
    ['a wire joins it to a source', 'v1 pad 0 1.8\nr1 pad vdd 5\nr2 vss 0 5'],
    ['a wire joins it to a source that turns off', 'v1 pad 0 pulse(0 3 1n 1n 1n 9n)\nr1 pad vdd 5'],
    ['it is on no transistor of a whole deck', 'v1 a 0 pulse(0 3 1n)\nr1 a vnb 10k\nc1 vnb vcc 1p\n.tran 1n 9n'],
    ['a filter feeds it', 'v1 bat 0 3\nr1 bat vdd 10k'],
    [
      'a header and a footer feed it',
      `v1 bat 0 pwl(0 0 1n 3)\nm1 m a bat bat pch\nm2 vdd b m bat pch\nm3 vss c 0 0 nch\n${MODELS}`,
    ],
    ['a follower feeds it', `v1 bat 0 5\nm1 bat ref vdd vdd nch\n${MODELS}`],
    ['a diode feeds it', 'v1 bat 0 5\nd1 bat vdd dd\n.model dd d'],
    ['it is a bias', `v1 vdd 0 3\ni1 vdd vnb 1u\nm1 vnb vnb 0 0 nch\nr1 vdd vpb 1meg\nr2 vpb 0 1meg\n${MODELS}`],
  ])('is not tied when %s', (_, deck) => expect(resolve(`*\n${deck}\n`).tied).toEqual([]));

  it('is not tied when it is listed as a pin', () => {
    expect(resolve('*\nr1 vdd a 1\n', { inputs: ['vdd'] }).tied).toEqual([]);
  });

  it('is not tied when a switch feeds it from an input, whether or not it is a pin', () => {
    const deck = (pins) => `.subckt s bat off ${pins}\nm1 vdd off bat bat pch\n.ends\n${MODELS}`;
    expect(['', 'vdd'].map((pins) => resolve(deck(pins), { inputs: ['bat', 'off'] }).tied)).toEqual([[], []]);
  });

  it('is tied when it is a pin that only a clamp, a tap or a selector joins to another', () => {
    const body = 'm1 vdd vcc vcc vcc pch\nr1 vdd vpb 100\nm2 y a vdd y pch\nm3 y b vcc y pch';
    const { tied } = resolve(`.subckt s a b vdd vcc vpb\n${body}\n.ends\n${MODELS}`, { inputs: ['a', 'b'] });
    expect(tied).toEqual(['vcc power', 'vdd power', 'vpb power']);
  });

  it('is tied inside an instance too, with a warning', () => {
    expect(resolve('*\n.subckt s a\nr1 a vdd 1\n.ends\nx1 n s\n')).toMatchObject({
      tied: ['x1.vdd power'],
      faults: [expect.stringContaining('"x1.vdd" is tied')],
    });
  });
});
