import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CLOCK, steps, workshop } from '../../harness/hdl';
import { describeWith, scratch } from '../../harness/outside';

const VERILOG = `module mixed(input clk, input [1:0] code, input real vin, output real level, held, ratio, output above);
  real sample = -1.0;
  assign level = 2.0 - 0.4 * code;
  always @(posedge clk) sample <= vin;
  assign held = sample;
  assign ratio = 1.0 / (3.0 - code);
  assign above = vin > 0.75;
endmodule`;

const VHDL = `package volts is subtype voltage is real range -10.0 to 10.0; end;
library ieee; use ieee.std_logic_1164.all, ieee.numeric_std.all, work.volts.all;
entity mixed is
  port (vin : in voltage; clk : in std_logic; code : in unsigned(1 downto 0);
        level, ratio : out real; held : out voltage := -1.0; above : out boolean);
end;
architecture model of mixed is
begin
  level <= 2.0 - 0.4 * real(to_integer(code));
  held <= vin when rising_edge(clk);
  ratio <= 1.0 / (3.0 - real(to_integer(code))) when code /= 3;
  above <= vin > 0.75;
end;`;

const CODE = steps('code', [0, 0], [10, 1], [20, 3]);
const pwl = (...points) => ({ net: 'vin', pwl: points.map(([ns, volts]) => [`${ns}ns`, `${volts}V`]) });
/** Without the corner at the foot of each step. */
const levels = (corners) => corners.filter(([, volts], index) => volts !== corners[index - 1]?.[1]);
const near = (points, digits = 12) => points.map(([at, volts]) => [at, expect.closeTo(volts, digits)]);

for (const [adapter, file, programs] of [
  ['icarus', 'mixed.sv', ['iverilog', 'cc']],
  ['verilator', 'mixed.sv', ['verilator']],
  ['ghdl', 'mixed.vhd', ['ghdl', 'cc']],
] as const) {
  describeWith(...programs)(`real ports on ${adapter}`, () => {
    const { run } = workshop({
      'mixed.sv': VERILOG,
      'mixed.vhd': VHDL,
      'rc.sp': '*\n.subckt rc level vin\nr level vin 1k\nc vin 0 5p\n.ends\n',
    });
    const probes = ['v(level)', 'v(held)', 'v(ratio)', 'above'];
    const runWith = (stimulus, keys = {}) =>
      run({ until: '30ns', blocks: { mixed: { adapter, files: [file], ...keys } }, stimulus, probes });

    it('are voltages, which a clock samples exactly', async () => {
      const { waves, report } = await runWith([CLOCK, CODE, pwl([0, -0.2], [17, 1.5], [30, 0.2])]);
      expect(levels(waves['v(level)'])).toEqual([
        [0, 2],
        [10_000, 2 - 0.4],
        [20_000, 2 - 0.4 * 3],
      ]);
      expect(levels(waves['v(held)'])).toEqual(
        near([
          [0, -1],
          [5000, 0.3],
          [15_000, 1.3],
          [25_000, 0.7],
        ]),
      );
      // 1 mV takes 10 ps.
      const [, [rose], [fell]] = waves.above;
      expect([rose - 9500, fell - 24_500].every((late) => late >= 0 && late <= 10)).toBe(true);
      expect(levels(waves['v(ratio)'])).toEqual([
        [0, 1 / 3],
        [10_000, 0.5],
      ]);
      // VHDL has no infinity.
      const warning = { code: 'not-a-voltage', message: expect.stringContaining('"ratio"') };
      expect(report.warnings).toMatchObject(adapter === 'ghdl' ? [] : [warning]);
    }, 180_000);

    it('follow a voltage in steps of the given size', async () => {
      const { waves } = await runWith([steps('clk', [0, 0]), steps('code', [0, 0]), pwl([0, 0], [16, 1.6])], {
        voltageStep: '0.50005V',
      });
      expect(waves.above).toEqual([
        [0, '0'],
        [10_000, '1'],
      ]);
    });

    it('step in voltages.csv', async () => {
      const out = scratch();
      const blocks = { mixed: { adapter, files: [file] } };
      await run({ until: '15ns', blocks, stimulus: [CLOCK, CODE], probes: ['v(level)'] }, { out });
      expect(readFileSync(join(out, 'voltages.csv'), 'utf8')).toBe(
        'time_ps,v(level)\n0,2\n9999,2\n10000,1.6\n15000,1.6\n',
      );
    });

    it('take logic as ramps', async () => {
      const { waves } = await runWith([CLOCK, CODE, steps('vin', [0, 0], [14.95, 1])]);
      expect(levels(waves['v(held)'])).toEqual(
        near([
          [0, -1],
          [5000, 0],
          [15_000, 1.65],
          [25_000, 3.3],
        ]),
      );
    });

    it('may be those of a register', async () => {
      const register = { clock: 'clk', barrier: 'always' };
      const { waves } = await runWith(
        [CLOCK, steps('code', [0, 0]), pwl([0, 0.1], [1, 0.1], [2, 0.3], [8, 0.3], [9, 0.6])],
        { register },
      );
      expect(levels(waves['v(held)'])).toEqual(
        near([
          [0, -1],
          [5000, 0.3],
          [15_000, 0.6],
        ]),
      );
    });

    it('close a loop through a filter, alike on any number of workers', async () => {
      const blocks = {
        mixed: { adapter, files: [file], voltageStep: '20mV' },
        rc: { adapter: 'swec', files: ['rc.sp'], inputs: ['level'], outputs: ['vin'] },
      };
      const config = { until: '30ns', blocks, stimulus: [CLOCK, CODE], probes };
      const { waves, report } = await run(config);
      // The filter's time constant is 5 ns.
      const at = (ns) => 1.6 + 0.4 * Math.exp((10 - ns) / 5);
      expect(report.status).toBe('ok');
      expect(levels(waves['v(held)'])).toEqual(
        near(
          [
            [0, -1],
            [5000, 2],
            [15_000, at(15)],
            [25_000, 0.8 + (at(20) - 0.8) / Math.E],
          ],
          1.7,
        ),
      );
      expect((await run(config, { workers: 2 })).waves).toEqual(waves);
    });
  });
}
