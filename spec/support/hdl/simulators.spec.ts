import { CLOCK, steps, workshop } from '../../harness/hdl';
import { describeWith } from '../../harness/outside';
import { tutti, valueAt } from '../../harness/runs';

// One design does for all the tests, since Verilator takes seconds to build each.
const LAB_VERILOG = `\`timescale 1ns/1ps
\`include "limits.vh"
module lab #(parameter WIDTH = 1) (
  input clk, rst_n, d, drive, input [0:WIDTH-1] word, input [1:0] order, inout [1:0] pad,
  output reg q, output reg slow = 0, output reg beat = 0, output reg [3:0] falls = 0, output [0:WIDTH-1] echo,
  output [1:0] seen, output gated
);
  always @(posedge clk or negedge rst_n) if (!rst_n) q <= 0; else q <= d;
  always @(posedge clk) slow <= #1.5 d;
  always @(negedge clk) falls <= falls + 1;
  initial repeat (\`BEATS) #\`BEAT beat = !beat;
  assign echo = word;
  assign pad = drive ? {1'b1, d} : 2'bzz;
  assign seen = pad;
  assign gated = drive ? d : 1'bz;
  always @(posedge clk)
    case (order)
      1: $display("d is %b", d);
      2: $finish;
      3: $fatal(1, "out of range");
    endcase
endmodule
`;

const LAB_VHDL = `library ieee;
use ieee.std_logic_1164.all, ieee.numeric_std.all;
entity Lab is
  generic (Width : positive := 1; Beats : natural := 3);
  port (
    Clk, rst_n, d, drive : in std_logic; -- a comment; with (brackets
    word : in std_logic_vector(0 to Width - 1);
    order : in std_logic_vector(1 downto 0);
    pad : inout std_logic_vector(1 downto 0);
    q : out std_logic;
    slow, beat : buffer std_logic := '0';
    falls : buffer unsigned(3 downto 0) := (others => '0');
    echo : out std_logic_vector(0 to Width - 1);
    seen : out std_logic_vector(1 downto 0);
    gated : out std_logic);
end;
architecture rtl of Lab is
begin
  q <= '0' when rst_n = '0' else d when rising_edge(clk);
  slow <= d after 1.5 ns when rising_edge(clk);
  falls <= falls + 1 when falling_edge(clk);
  process begin
    for i in 1 to Beats loop wait for 7 ns; beat <= not beat; end loop;
    wait;
  end process;
  echo <= word;
  pad <= '1' & d when drive = '1' else "ZZ";
  seen <= pad;
  gated <= d when drive = '1' else 'Z';
  process (clk) begin
    if rising_edge(clk) then
      if order = "01" then std.textio.write(std.textio.output, "d is " & to_string(d) & LF); end if;
      if order = "10" then std.env.finish; end if;
      assert order /= "11" report "out of range" severity failure;
    end if;
  end process;
end;
`;

const { run, write } = workshop({
  'lab.v': LAB_VERILOG,
  'headers/limits.vh': '`define BEAT 7\n',
  'lab.vhd': LAB_VHDL,
  'plain.v': `module plain(input t, r, d, output reg q = 0);
    always @(posedge t or posedge r) if (r) q <= #0.1 0; /* q <= #1 1; */ else q <= #0.25 d;
  endmodule`,
  'plain.vhd': `library ieee; use ieee.std_logic_1164.all;
    entity plain is port (t, r, d : in std_logic; q : out std_logic := '0'); end;
    architecture rtl of plain is begin
      q <= '0' after 100 ps when r = '1' else d after 250 ps when t'event and t = '1';
    end;`,
  'flop.v': 'module flop(input clk, d, output reg q = 0); always @(posedge clk) q <= d; endmodule',
  'invert.v': 'module invert(input a, output y); assign y = !a; endmodule',
  'rival.v': "module rival(input on, inout [1:0] pad); assign pad = on ? 2 : 2'bzz; endmodule",
  'pull.v': 'module pull(inout [1:0] pad); pullup (pad[0]); pullup (pad[1]); endmodule',
});

const VERILOG = { files: ['lab.v'], parameters: { WIDTH: 3 }, defines: { BEATS: 3 }, includes: ['headers'] };
const LABS = {
  icarus: { adapter: 'icarus', ...VERILOG },
  verilator: { adapter: 'verilator', ...VERILOG },
  ghdl: { adapter: 'ghdl', files: ['lab.vhd'], generics: { width: 3 } },
};
const PROGRAMS = { icarus: 'iverilog', verilator: 'verilator', ghdl: 'ghdl' };
const BUILD_MILLISECONDS = 180_000;
const AT_REST = { rst_n: 1, d: 0, drive: 0, word: 0, order: 0 };
const OUTPUTS = ['q', 'slow', 'beat', 'falls', 'echo', 'seen', 'gated', 'pad'];

/** The given stimulus, with the other inputs at rest. */
function stimulusWith(given, driven = []) {
  const taken = [...driven, ...given.map(({ net }) => net)];
  const resting = Object.entries(AT_REST).filter(([net]) => !taken.includes(net));
  return [
    ...(taken.includes('clk') ? [] : [CLOCK]),
    ...given,
    ...resting.map(([net, value]) => steps(net, [0, value])),
  ];
}

/** A lab whose outputs are its own, other than those in `connect`. */
const apart = (lab, name, connect) => ({
  ...lab,
  connect: { ...Object.fromEntries(OUTPUTS.map((port) => [port, `${name}_${port}`])), ...connect },
});
const flop = (d, q) => ({ adapter: 'gate', files: ['flop.v'], connect: { d, q } });
const invert = (a, y) => ({ adapter: 'gate', files: ['invert.v'], connect: { a, y } });
const afterEdges = (changes, count) =>
  Array.from({ length: count }, (_, edge) => valueAt(changes, 9000 + 10_000 * edge)).join('');
const RESET = steps('rst_n', [0, 0], [2, 1]);

for (const [adapter, lab] of Object.entries(LABS)) {
  describeWith(PROGRAMS[adapter], 'cc')(`a block on ${adapter}`, () => {
    const alone = (given, probes, until = '40ns') =>
      run({ until, blocks: { lab }, stimulus: stimulusWith(given), probes });

    beforeAll(() => alone([], []), BUILD_MILLISECONDS);

    it('keeps its own delays, and acts unprompted', async () => {
      const { waves } = await alone([steps('d', [0, 1], [12, 0])], ['slow', 'beat']);
      expect(waves.slow).toEqual([
        [0, '0'],
        [6500, '1'],
        [16_500, '0'],
      ]);
      expect(waves.beat).toEqual([
        [0, '0'],
        [7000, '1'],
        [14_000, '0'],
        [21_000, '1'],
      ]);
    });

    it('takes the first values as state: a reset acts, and a clock does not', async () => {
      const { waves } = await alone([RESET, steps('d', [0, 1])], ['q', 'falls'], '12ns');
      expect(waves.q).toEqual([
        [0, '0'],
        [5000, '1'],
      ]);
      expect(waves.falls).toEqual([
        [0, '0000'],
        [10_000, '0001'],
      ]);
    });

    it('joins the bits of an ascending bus by index, at the width that a parameter gives', async () => {
      const bits = [1, 1, 0].map((value, index) => steps(`word[${index}]`, [0, value]));
      const stimulus = stimulusWith(bits, ['word']);
      const { waves } = await run({ until: '1ns', blocks: { lab }, stimulus, probes: ['echo'] });
      expect(waves.echo).toEqual([[0, '011']]);
    });

    it('is exact far past 2^32 ticks', async () => {
      const clock = steps('clk', [0, 0], [5_000_000_000.001, 1]);
      const { waves } = await alone([clock, steps('d', [0, 1])], ['slow'], '6s');
      expect(waves.slow.at(-1)).toEqual([5_000_000_001_501, '1']);
    });

    it(
      'takes changes between ticks at the next tick, and says so',
      async () => {
        const stimulus = stimulusWith([steps('d', [0, 1])]);
        const converters = { ramp: '1ns' };
        const { waves, report } = await run({
          until: '9ns',
          resolution: '1ns',
          converters,
          blocks: { lab },
          stimulus,
          probes: ['slow'],
        });
        expect(waves.slow.at(-1)).toEqual([7000, '1']);
        expect(report.warnings.map(({ code }) => code)).toContain('finer-than-tick');
      },
      BUILD_MILLISECONDS,
    );

    it.each([1, 2])('never shoots through in a zero-delay shift register, on %i workers', async (workers) => {
      const blocks = {
        first: flop('d', 's1'),
        second: apart(lab, 'second', { d: 's1', q: 's2' }),
        third: apart(lab, 'third', { d: 's2', q: 's3' }),
        fourth: flop('s3', 's4'),
      };
      const stimulus = stimulusWith([RESET, steps('d', [0, 1], [8, 0])]);
      const { waves } = await run({ until: '50ns', blocks, stimulus, probes: ['s1', 's2', 's3', 's4'] }, { workers });
      expect(['s1', 's2', 's3', 's4'].map((net) => afterEdges(waves[net], 5))).toEqual([
        '10000',
        '01000',
        '00100',
        '00010',
      ]);
    });

    it.each([1, 2])('runs on a loop with gates and another of its kind, on %i workers', async (workers) => {
      const blocks = {
        one: apart(lab, 'one', { d: 'back', q: 's1' }),
        two: flop('s1', 's2'),
        three: apart(lab, 'three', { d: 's2', slow: 's3' }),
        four: invert('s3', 'back'),
      };
      const stimulus = stimulusWith([RESET], ['d']);
      const { waves } = await run({ until: '1us', blocks, stimulus, probes: ['s1', 's3'] }, { workers });
      expect(afterEdges(waves.s1, 96)).toBe('111000'.repeat(16));
      expect(waves.s3.slice(1, 3)).toEqual([
        [26_500, '1'],
        [56_500, '0'],
      ]);
    });

    it('works as a barrier, and prints once, from its shadow', async () => {
      const register = { clock: 'clk', trigger: 'rising', asynchronous: ['rst_n'] };
      const blocks = { lab: { ...lab, register }, back: invert('q', 'd') };
      const stimulus = stimulusWith([RESET, steps('order', [0, 0], [62, 1], [78, 0])], ['d']);
      const { waves, printed, report } = await run({ until: '80ns', blocks, stimulus, probes: ['q'] });
      expect(report.barriers).toEqual(['lab']);
      expect(afterEdges(waves.q, 8)).toBe('10101010');
      expect(printed).toEqual([
        [65_000, 'd is 1'],
        [75_000, 'd is 0'],
      ]);
    });

    it("takes a barrier's first clock value as state, though it is asked for outputs before that is known", async () => {
      const register = { clock: 'clk', asynchronous: ['rst_n'], barrier: 'always' };
      const high = steps('clk', [0, 1], [5, 0], [10, 1]);
      const config = (clock) => ({
        until: '12ns',
        blocks: { lab: { ...lab, register } },
        stimulus: stimulusWith([clock, steps('d', [0, 1])]),
        probes: ['slow', 'falls'],
      });
      expect(valueAt((await run(config(CLOCK))).waves.falls, 9000)).toBe('0000');
      expect((await run(config(high))).waves.slow).toEqual([
        [0, '0'],
        [11_500, '1'],
      ]);
    });

    it(
      'tells a clock from a reset whatever their names, and keeps the delay of each',
      async () => {
        const stimulus = [
          steps('t', [0, 1], [5, 0], [10, 1], [15, 0]),
          steps('r', [0, 0], [17, 1]),
          steps('d', [0, 1]),
        ];
        const blocks = { plain: { adapter, files: [adapter === 'ghdl' ? 'plain.vhd' : 'plain.v'] } };
        const { waves } = await run({ until: '20ns', blocks, stimulus, probes: ['q'] });
        expect(waves.q).toEqual([
          [0, '0'],
          [10_250, '1'],
          [17_100, '0'],
        ]);
      },
      BUILD_MILLISECONDS,
    );

    it('shares a bus with a rival and a pull-up, and lets go of it', async () => {
      const blocks = {
        lab,
        rival: { adapter: 'gate', files: ['rival.v'] },
        pull: { adapter: 'gate', files: ['pull.v'] },
      };
      const stimulus = stimulusWith([
        steps('drive', [0, 0], [1, 1], [3, 0], [5, 1], [8, 0]),
        steps('on', [0, 0], [2, 1], [4, 0], [6, 1], [7, 0]),
        steps('d', [0, 0], [5, 1]),
      ]);
      const { waves } = await run({ until: '9ns', blocks, stimulus, probes: ['pad', 'seen', 'gated'] });
      const each = (net) => Array.from({ length: 9 }, (_, ns) => valueAt(waves[net], 1000 * ns)).join(' ');
      expect(each('pad')).toBe('11 10 10 10 11 11 1x 11 11');
      expect(each('seen').replaceAll('x', '1')).toBe('11 10 10 10 11 11 11 11 11');
      expect(each('gated')).toBe('z 0 0 z z 1 1 1 z');
    });

    it('shares a bus with another of its kind, though both drive it alike', async () => {
      const blocks = { lab, other: apart(lab, 'other', { pad: 'pad', drive: 'on' }) };
      const stimulus = stimulusWith([steps('drive', [0, 0], [1, 1], [2, 0]), steps('on', [0, 0], [1, 1], [3, 0])]);
      const { waves } = await run({ until: '4ns', blocks, stimulus, probes: ['pad'] });
      expect(waves.pad).toEqual([
        [0, 'zz'],
        [1000, '10'],
        [3000, 'zz'],
      ]);
    });

    it('holds its outputs after it finishes, with a warning', async () => {
      const { waves, report } = await alone([steps('order', [0, 0], [12, 2])], ['falls']);
      expect(waves.falls.at(-1)).toEqual([10_000, '0001']);
      expect(report.status).toBe('ok');
      expect(report.warnings.find(({ code }) => code === 'block-finished').message).toContain('at 15000 ps');
    });

    it('fails the run at a fatal error, and keeps the outputs so far', async () => {
      const { waves, report } = await alone([steps('order', [0, 0], [22, 3])], ['falls']);
      expect(report.failure).toMatchObject({
        process: 'lab',
        timePs: 25_000,
        message: expect.stringMatching(/lab\.v(hd)?:\d+.*out of range/),
      });
      expect(waves.falls.at(-1)).toEqual([20_000, '0010']);
    });

    it(adapter === 'verilator' ? 'warns that it reads x as 0' : 'passes x and z through', async () => {
      const { waves, report } = await alone(
        [steps('drive', [0, 1]), steps('d', [0, 1], [1, 'x'], [2, 'z'])],
        ['gated'],
      );
      const isTwoValued = adapter === 'verilator';
      expect(waves.gated.map(([, value]) => value).join('')).toBe(isTwoValued ? '10' : '1xz');
      expect(report.warnings.some(({ code }) => code === 'two-valued')).toBe(isTwoValued);
    });

    it('passes the conformance suite', async () => {
      const random = { nets: ['d', 'drive'], random: { every: '3ns', seed: 4 } };
      const stimulus = [...stimulusWith([RESET], random.nets), random];
      const report = await tutti.testAdapter(write({ until: '200ns', blocks: { lab }, stimulus }));
      expect(report.failures).toEqual([]);
    }, 60_000);
  });
}

describeWith(
  'iverilog',
  'verilator',
  'ghdl',
  'cc',
)('the three simulators', () => {
  it.each([1, 2])(
    'count together on one zero-delay loop, on %i workers',
    async (workers) => {
      const blocks = {
        one: apart(LABS.icarus, 'one', { d: 'back', q: 's1' }),
        two: apart(LABS.ghdl, 'two', { d: 's1', q: 's2' }),
        three: apart(LABS.verilator, 'three', { d: 's2', q: 's3' }),
        four: invert('s3', 'back'),
      };
      const { waves } = await run(
        { until: '120ns', blocks, stimulus: stimulusWith([RESET], ['d']), probes: ['s3'] },
        { workers },
      );
      expect(afterEdges(waves.s3, 12)).toBe('001110001110');
    },
    BUILD_MILLISECONDS,
  );
});
