import { simulate, verilog } from '../../../harness/runs';

const FILES = {
  'flop.v': verilog('flop', 'input clk, input [1:0] d, output reg [1:0] q', 'always @(posedge clk) q <= #10 d;'),
};

/** The clock rises at 15 ns and falls at 20 ns; `d[0]` toggles at each of the times. */
async function check(register, ...changesPs) {
  const values = [[0, 0], ...changesPs.map((at, change) => [`${at}ps`, 1 - (change % 2)])];
  const config = {
    until: '24ns',
    blocks: { flop: { adapter: 'gate', files: ['flop.v'], register: { clock: 'clk', ...register } } },
    stimulus: [
      { net: 'clk', clock: { period: '10ns', firstRise: '5ns' } },
      { net: 'd', values },
    ],
  };
  return (await simulate(config, FILES)).report;
}

const slacks = ({ violations }) => violations.map(({ kind, timePs, slackPs }) => [kind, timePs, slackPs]);

describe('declared limits', () => {
  const limits = { setup: '200ps', hold: '80ps' };

  it.each([
    [14_800, []],
    [14_801, [['setup', 15_000, -1]]],
    [15_000, [['setup', 15_000, -200]]],
    [15_079, [['hold', 15_000, -1]]],
    [15_080, []],
  ])('judge a change at %i ps', async (at, expected) => expect(slacks(await check(limits, at))).toEqual(expected));

  it('say what to fix in one line', async () => {
    const [{ message, source }] = (await check(limits, 15_060)).violations;
    expect(message).toMatch(/^clk rose at 15 ns; d\[0\] rose 60 ps later, needs 80 ps \(run\.yaml:\d+\)$/);
    expect(source).toMatch(/run\.yaml:\d+$/);
  });

  it('report a pin once an edge', async () => {
    expect(slacks(await check(limits, 14_850, 14_900, 15_010, 15_020))).toEqual([
      ['setup', 15_000, -100],
      ['hold', 15_000, -70],
    ]);
  });

  it('move the window off the edge when one is negative', async () => {
    const early = { setup: '200ps', hold: '-50ps' };
    expect(slacks(await check(early, 14_960))).toEqual([]);
    expect(slacks(await check(early, 14_900, 14_960))).toEqual([['setup', 15_000, -100]]);
    const late = { setup: '-50ps', hold: '200ps' };
    expect(slacks(await check(late, 15_040))).toEqual([]);
    expect(slacks(await check(late, 15_040, 15_100))).toEqual([['hold', 15_000, -100]]);
  });

  it('hold at the closing edge of a latch', async () => {
    expect(slacks(await check({ ...limits, trigger: 'high' }, 14_900, 19_900))).toEqual([['setup', 20_000, -100]]);
  });

  it('give the least slack when nothing fails', async () => {
    const report = await check(limits, 14_000, 15_500);
    expect(report.slacks.map(({ kind, instance, slackPs }) => [kind, instance, slackPs])).toEqual([
      ['hold', 'flop', 420],
      ['setup', 'flop', 800],
    ]);
  });
});
