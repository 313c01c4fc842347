import { describeWith } from '../../../harness/outside';
import { refusals, simulate, valueAt, verilog } from '../../../harness/runs';

/** A dump of scalars, each given as its level in every 5 ns. */
function dump(signals) {
  const entries = Object.entries(signals);
  const head = entries.map(([name], code) => `$var reg 1 s${code} ${name} $end`);
  const body = [...entries[0][1]].flatMap((_, step) => [
    `#${5 * step}`,
    ...entries.flatMap(([, levels], code) => (levels[step] === levels[step - 1] ? [] : `${levels[step]}s${code}`)),
  ]);
  return ['$timescale 1ns $end', ...head, '$enddefinitions $end', ...body, ''].join('\n');
}

const TICK = '0101010101010101';
const TOGGLE = '0110011001100110';

async function sampled(ports, body, signals, { adapter = 'gate', keys = {}, others = [] } = {}) {
  const { waves } = await simulate(
    {
      until: '80ns',
      blocks: { dut: { adapter, files: ['dut.v'] } },
      stimulus: [{ vcd: 'in.vcd', ...keys }, ...others],
    },
    { 'dut.v': verilog('dut', `input ${ports}, output reg q = 0`, body), 'in.vcd': dump(signals) },
  );
  return [1, 2, 3, 4, 5, 6, 7, 8].map((cycle) => valueAt(waves.q, 10_000 * cycle - 1)).join('');
}

describe('data that shares a time stamp with a clock in a dump', () => {
  const flop = ['a, d', 'always @(posedge a) q <= d;', { d: TOGGLE, a: TICK }];

  it('is taken by the next edge, whatever the clock is called', async () => {
    expect(await sampled(...flop)).toBe('01010101');
  });

  it('is taken by that edge if there are said to be no clocks', async () => {
    expect(await sampled(...flop, { keys: { clocks: [] } })).toBe('10101010');
  });

  it('follows a clock of another stimulus too', async () => {
    const others = [{ net: 'a', clock: { period: '10ns' } }];
    expect(await sampled(...flop, { others })).toBe('01010101');
  });

  it('follows each of two clocks, which come together', async () => {
    const body = 'reg s = 0; always @(posedge a) s <= d; always @(posedge b) q <= s;';
    expect(await sampled('a, b, d', body, { a: TICK, b: TOGGLE, d: '0111100001111000' })).toBe('00110011');
  });

  it('may be the end of a reset', async () => {
    const body = 'always @(posedge a or posedge r) if (r) q <= 0; else q <= 1;';
    expect(await sampled('a, r', body, { a: TICK, r: '1110000000000000' })).toBe('00111111');
  });

  it('is refused a clock that does not exist', () => {
    const config = {
      until: '1ns',
      blocks: { dut: { adapter: 'gate', files: ['dut.v'] } },
      stimulus: [{ vcd: 'in.vcd', clocks: ['b'] }],
    };
    const files = { 'dut.v': verilog('dut', 'input a', ''), 'in.vcd': dump({ a: TICK }) };
    expect(refusals(config, files)).toEqual([expect.stringContaining('there is no net "b" to be a clock')]);
  });

  describeWith('iverilog')('for a block that does not tell its clocks', () => {
    it('follows the busiest net', async () => {
      expect(await sampled(...flop, { adapter: 'icarus' })).toBe('01010101');
    });

    it('follows the nets that are listed', async () => {
      const signals = { ...flop[2], e: TICK, a: TOGGLE, d: '0111100001111000' };
      expect(await sampled('a, d, e', flop[1], signals, { adapter: 'icarus', keys: { clocks: ['a'] } })).toBe(
        '00110011',
      );
    });
  });
});
