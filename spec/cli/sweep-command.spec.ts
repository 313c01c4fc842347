import { command, project, verilog } from '../harness/runs';

const FILES = {
  'flop.v': verilog('flop', 'input clk, d, output reg q', 'initial q = 0;\nalways @(posedge clk) q <= #100 d;'),
  'path.v': verilog('path', 'input q, output d', 'wire a, b, c;\nbuf #500 (a, q), (b, a), (c, b);\nnot #500 (d, c);'),
};
/** A ring of 100 ps + 2 ns. */
const ring = (period, limits) =>
  project(
    {
      until: `${20 * period}ps`,
      blocks: {
        flop: { adapter: 'gate', files: ['flop.v'], register: { clock: 'clk', ...limits } },
        path: { adapter: 'gate', files: ['path.v'] },
      },
      stimulus: [
        { net: 'clk', clock: { period: `${period}ps`, firstRise: `${2 * period}ps`, high: `${period / 4}ps` } },
      ],
    },
    FILES,
  );

describe('tutti sweep', () => {
  // At 1.6 ns data misses its edge and the next one's window too, so the run has no violation.
  it.each([10_000, 2120, 1600])('finds the sum of delays and setup, from a period of %d ps', (period) => {
    const { status, stdout, stderr } = command(['sweep', ring(period, { setup: '50ps' })]);
    expect([status, stderr]).toEqual([0, '']);
    expect(stdout).toMatch(
      / 2.15 ns {2}clean\n[^]*At 2.149 ns: setup .*\nShortest period with no violation: 2.15 ns \(465.1 MHz\)\n$/,
    );
  });

  it('keeps to multiples of --step', () => {
    const { stdout } = command(['sweep', ring(10_000, { setup: '50ps' }), '--step', '20ps', '--quiet']);
    expect(stdout).toBe('Shortest period with no violation: 2.16 ns (463 MHz)\n');
  });

  it('says where a register with no limit stops working', () => {
    const { stdout, stderr } = command(['sweep', ring(10_000), '--step', '40ps']);
    expect(stdout).toContain('also behaves as a slow clock does: 2.12 ns');
    expect(stderr).toContain('a path that no check covers is too slow');
  });

  it('claims no period if none runs clean', () => {
    const { status, stdout, stderr } = command(['sweep', 'configs/hold-violation.yaml']);
    expect([status, stdout.includes('Shortest'), stderr]).toEqual([
      1,
      false,
      expect.stringMatching(/^No period ran clean.*hold/),
    ]);
  });

  it('refuses a clock that is not there', () => {
    const { status, stderr } = command(['sweep', ring(10_000), '--clock', 'clck']);
    expect([status, stderr]).toEqual([2, expect.stringContaining('did you mean "clk"?')]);
  });
});
