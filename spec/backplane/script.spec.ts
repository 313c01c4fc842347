import { refusals, simulate, verilog } from '../harness/runs';
import { ROUND_PROCESS } from '../adapters/switch/harness';

/** Four latches: `s` takes the opposite of `a` while `en` is 1, and `y` is the opposite of `s`. */
const LATCHES = [0, 1, 2, 3]
  .map(
    (k) =>
      `p a${k} Vdd n${k} 1 1\nn a${k} GND n${k} 1 1\nn en n${k} s${k} 1 1\nC s${k} GND 10\np s${k} Vdd y${k} 1 1\nn s${k} GND y${k} 1 1\n`,
  )
  .join('');
const CONFIG = {
  blocks: { dut: { adapter: 'switch', files: ['dut.sim', 'round.prm'], inputs: ['a0', 'a1', 'a2', 'a3', 'en', 's2'] } },
  stimulus: [{ cmd: 'test.cmd' }],
};
const filesOf = (script, more = {}) => ({
  'dut.sim': LATCHES,
  'round.prm': ROUND_PROCESS,
  'test.cmd': script,
  ...more,
});
const failures = ({ report }) => report.violations.map(({ message }) => message);

const VECTORS = 'vector a a3:0\nvector Y y{3:0}\n';
/** IRSIM 9.7.110 fails the same assertions, with the same values. */
const SCRIPT = `@ vectors.cmd
assert Y xxxx
h EN Vdd
set a 0xA
assert a3 1
s
assert Y 1010
assert Y 0011 1001
assert Y 0110 0000
l en
s 2.5
l a*
h s2
s
x s2
s
assert s2 1
assert Y 1010
clock en 1 0
stepsize 5
set a -0d3
c 2
assert Y 1101
u a0
p
assert y0 0
V a 0d1 %b110
R
assert Y 0110
l a{1:2}
assert a 0000
`;

describe('an IRSIM script', () => {
  it.each([1, 2])("gives IRSIM's verdicts on %i workers, and ends the run", async (workers) => {
    const result = await simulate(CONFIG, filesOf(SCRIPT, { 'vectors.cmd': VECTORS }), { workers });
    expect(failures(result)).toEqual([
      'at 0 ns, a3 is x, expected 1 (test.cmd:5)',
      'at 10 ns, Y is 1--0, expected 0--0 (test.cmd:9)',
      'at 57.5 ns, y0 is x, expected 0 (test.cmd:26)',
      'at 77.5 ns, a is 0110, expected 0000 (test.cmd:31)',
    ]);
    expect(result.waves.a1.at(-1)).toEqual([67_500, '1']);
  });

  it('drives gates too, records what it watches, and does not see a change at the end of a step', async () => {
    const files = {
      'top.v': verilog('top', 'input [1:0] d, output y', 'wire m; and #1000 (m, d[0], d[1]); buf (y, m);'),
      'test.cmd':
        '# a comment\nvector v d[1:0]\nw m\nset v \\\n 11\ns 1\nassert y x\ns 0.001\nassert y 1\ntoggle d[0]\ns\nassert y 0\nexit\nassert y 1\n',
    };
    const config = { blocks: { dut: { adapter: 'gate', files: ['top.v'] } }, stimulus: CONFIG.stimulus, probes: [] };
    const result = await simulate(config, files);
    expect(failures(result)).toEqual([]);
    expect(result.waves['dut.m'].slice(-2)).toEqual([
      [1000, '1'],
      [2001, '0'],
    ]);
  });

  it('reports the assertions that a shorter run leaves unchecked', async () => {
    const result = await simulate({ ...CONFIG, until: '5ns' }, filesOf('l a0\ns\nassert a0 0\nassert a0 0\n'));
    expect(failures(result)).toEqual([
      'the run ends at 5 ns, so the assertion at 10 ns and 1 more went unchecked (test.cmd:3)',
    ]);
  });

  it('is refused by line', () => {
    expect(
      refusals(CONFIG, filesOf(`${VECTORS}set a 101\nset a 0x1f\nc\nuntil y0 1 5\nasert y0 1\ns -1\n@ test.cmd\ns\n`)),
    ).toEqual([
      '3: "101" has 3 bits, where 4 are needed',
      '4: "0x1f" does not fit 4 bits',
      '5: "c" needs a "clock" command before it',
      '6: the IRSIM command "until" is not supported',
      '7: there is no command "asert"',
      '8: expected a number that is not negative, but found "-1"',
      expect.stringMatching(/^9: .* includes itself/),
    ]);
    expect(refusals(CONFIG, filesOf('h n0\nh nothing\nl Vdd\ns\nassert y9 1\n'))).toEqual([
      '1: "n0" is inside a block, where a script cannot drive it',
      '2: there is no net "nothing" to drive',
      '3: "Vdd" is inside a block, where a script cannot drive it',
      '5: there is no node "y9" to check',
    ]);
  });
});
