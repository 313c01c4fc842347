import { CLOCK, steps, workshop } from '../../harness/hdl';
import { describeWith } from '../../harness/outside';

const IEEE = 'library ieee; use ieee.std_logic_1164.all;';
const entity = (name, ports, body, declarations = '') =>
  `${IEEE}\nentity ${name} is port (${ports}); end;\narchitecture a of ${name} is ${declarations} begin\n${body}\nend;\n`;
const alone = (files, keys = {}, more = {}) => ({
  until: '40ns',
  blocks: { dut: { adapter: 'ghdl', files, ...keys } },
  ...more,
});

describeWith('ghdl', 'cc')('the ghdl adapter', () => {
  it('finds the top among files in any order, carries other types, and lets inner nodes be probed', async () => {
    const { run } = workshop({
      'top.vhd': entity(
        'Top',
        'CLK : in bit; Count : out integer; odd : out boolean',
        'u : entity work.counter port map (clk, n); count <= n; odd <= n mod 2 = 1;',
        'signal n : integer := 0;',
      ),
      'counter.vhd': entity(
        'counter',
        'c : in bit; n : buffer integer := 0',
        "process (c) begin if c = '1' then n <= n + 1; seen <= 'H'; end if; end process;",
        'signal seen : std_logic;',
      ),
    });
    const { waves, printed } = await run(
      alone(['top.vhd', 'counter.vhd'], {}, { stimulus: [CLOCK], probes: ['count', 'odd', 'dut.u.seen'] }),
    );
    const wave = (name) => Object.entries(waves).find(([signal]) => signal.toLowerCase() === name)[1];
    expect(wave('count').map(([, bits]) => parseInt(bits, 2))).toEqual([0, 1, 2, 3, 4]);
    expect(wave('odd').slice(0, 3)).toEqual([
      [0, '0'],
      [5000, '1'],
      [15_000, '0'],
    ]);
    expect(wave('dut.u.seen').at(-1)).toEqual([5000, '1']);
    expect(printed).toEqual([]);
  });

  it('takes no first value for an edge in VHDL-93, with a buffer port and a clock that is a bit', async () => {
    const body = "process begin wait until clk = '1'; q <= not q; end process;";
    const { run } = workshop({ 'old.vhd': entity('old', "clk : in bit; q : buffer std_logic := '0'", body) });
    const stimulus = [steps('clk', [0, 1], [5, 0], [10, 1])];
    const { waves } = await run(alone(['old.vhd'], { standard: '1993' }, { stimulus, probes: ['q'] }));
    expect(waves.q).toEqual([
      [0, '0'],
      [10_000, '1'],
    ]);
  });

  it('keeps a clock of its own ahead of the data that it clocks', async () => {
    const { run } = workshop({
      'source.vhd': entity(
        'source',
        "clk, d : buffer std_logic := '0'",
        'clk <= not clk after 5 ns; d <= not d when rising_edge(clk);',
      ),
      'flop.v': 'module flop(input clk, d, output reg q = 0); always @(posedge clk) q <= d; endmodule',
    });
    const blocks = { source: { adapter: 'ghdl', files: ['source.vhd'] }, flop: { adapter: 'gate', files: ['flop.v'] } };
    const { waves } = await run({ until: '30ns', blocks, probes: ['q'] });
    expect(waves.q).toEqual([
      [0, '0'],
      [15_000, '1'],
      [25_000, '0'],
    ]);
  });

  it('reports a failed assertion as an expectation, and an error at run time as a failure', async () => {
    const body = "assert a /= '1' report \"too hot\" severity error;\nn <= 7 / std_logic'pos(a) - 3 when a = 'Z';";
    const { run } = workshop({ 'check.vhd': entity('check', 'a : in std_logic', body, 'signal n : natural;') });
    const { report } = await run(alone(['check.vhd'], {}, { stimulus: [steps('a', [0, 0], [3, 1], [9, 'z'])] }));
    expect(report.violations).toMatchObject([{ kind: 'expectation', timePs: 3000 }]);
    expect(report.failure).toMatchObject({
      timePs: 9000,
      message: expect.stringMatching(/bound check failure at .*check.vhd:5/),
    });
  });

  it('reads a file with a byte-order mark, and one whose name is not in Latin letters', async () => {
    const { run } = workshop({
      'top.vhd': `\ufeff${entity('top', 'y : out bit', 'u : entity work.one port map (y);')}`,
      'один два.vhd': entity('one', 'y : out bit', "y <= '1';"),
    });
    const { waves } = await run(alone(['top.vhd', 'один два.vhd'], {}, { probes: ['y'] }));
    expect(waves.y).toEqual([[0, '1']]);
  });

  it('names a zero-delay loop', async () => {
    const { run } = workshop({ 'ring.vhd': entity('ring', 'a : in bit', 'n <= n xor a;', 'signal n : bit;') });
    const { report } = await run(alone(['ring.vhd'], {}, { stimulus: [steps('a', [0, 0], [3, 1])] }));
    expect(report.failure).toMatchObject({ timePs: 3000, message: expect.stringContaining('--stop-delta') });
  });

  it.each([
    ['an unknown name', entity('a', 'x : out bit', 'x <= y;'), {}, 'bad.vhd:4: ghdl: no declaration for "y"'],
    ['a syntax error', entity('a', 'x : out bit', 'x <= <=;'), {}, expect.stringMatching(/^bad.vhd:4: ghdl: /)],
    ['a wrong top', entity('a', 'x : out bit', ''), { top: 'b' }, 'run.yaml:7: the files have no entity "b"'],
    [
      'a wrong generic',
      entity('a', 'x : out bit', ''),
      { generics: { n: 1 } },
      'run.yaml:8: entity "a" has no generic "n"',
    ],
    [
      'a real inout',
      entity('a', 'v : inout real', ''),
      {},
      'bad.vhd:2: port "v" is an inout of type real, which cannot cross to other blocks',
    ],
    ['a port without a width', entity('a', 'v : in bit_vector', ''), {}, expect.stringMatching(/cannot be at the top/)],
  ])('refuses %s', (_, text, keys, message) => {
    expect(workshop({ 'bad.vhd': text }).refusal(alone(['bad.vhd'], keys))).toEqual(message);
  });
});
