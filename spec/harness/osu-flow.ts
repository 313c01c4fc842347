import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describeWith, ROOT, scratch } from './outside';
import { valueAt } from './runs';

const CELLS = '/usr/share/qflow/tech/osu035/osu035_stdcells';
export const OSU = { liberty: `${CELLS}.lib`, verilog: `${CELLS}.v`, spice: `${CELLS}.sp` };

/** `describe`, for tests that need Debian's yosys, opensta and qflow-tech-osu035. */
export const describeWithFlow = describeWith('yosys', 'sta', ...(existsSync(OSU.liberty) ? [] : ['qflow-tech-osu035']));

/** The period in examples/synthesis/time.tcl. */
const CONSTRAINED_PERIOD_PS = 10_000;

/** Synthesises and times examples/synthesis. Its top is `accumulator`, which keeps its adder as the instance `u_adder`. */
export function synthesise() {
  const folder = scratch();
  cpSync(join(ROOT, 'examples/synthesis'), folder, { recursive: true });
  symlinkSync(OSU.liberty, join(folder, 'cells.lib'));
  const run = (program, ...args) => execFileSync(program, args, { cwd: folder, encoding: 'utf8', stdio: 'pipe' });
  run('yosys', '-q', 'synthesise.ys');
  const [, slackNs] = /(\S+)\s+slack/.exec(run('sta', '-no_splash', '-exit', 'time.tcl'));
  return {
    netlist: join(folder, 'netlist.v'),
    sdf: join(folder, 'netlist.sdf'),
    /** By OpenSTA. */
    leastPeriodPs: Math.round(CONSTRAINED_PERIOD_PS - 1000 * Number(slackNs)),
  };
}

/** Cycles of `{ load, operand }` that send carries of every length through the adder, both rising and falling. */
export function carryCycles(count) {
  let seed = 1;
  const byte = () => (seed = (seed * 48271) % 2147483647) & 0xff;
  const cycles = [];
  while (cycles.length < count) {
    const total = byte();
    const complement = ~total & 0xff;
    cycles.push({ load: 1, operand: total }, { load: 0, operand: complement ^ (byte() & byte() & byte()) });
    cycles.push({ load: 0, operand: [0, 1, 0xff, byte()][byte() & 3] }, { load: 0, operand: [0, 1, 0xff][byte() % 3] });
  }
  return cycles.slice(0, count);
}

/** A configuration that runs the cycles on a block. Clock edge `n` comes at `n + 1` periods, and inputs change between. */
export function accumulatorRun(block, cycles, periodPs) {
  const at = (periods) => `${Math.round(periods * periodPs)}ps`;
  const drive = (net, bitOf) => ({ net, values: cycles.map((cycle, n) => [at(n && n + 0.5), bitOf(cycle)]) });
  return {
    until: at(cycles.length + 2),
    blocks: { dut: { adapter: 'gate', top: 'accumulator', ...block } },
    stimulus: [
      { net: 'clk', clock: { period: at(1), firstRise: at(1), high: at(0.5) } },
      {
        net: 'reset_n',
        values: [
          [0, 0],
          [at(1.5), 1],
        ],
      },
      drive('load', ({ load }) => load),
      ...Array.from({ length: 8 }, (_, bit) => drive(`operand[${bit}]`, ({ operand }) => (operand >> bit) & 1)),
    ],
    probes: ['carry', 'total'],
  };
}

/** The carry and the total after each cycle, in binary, by arithmetic. */
export function expectedTotals(cycles) {
  let sum = 0;
  return cycles.map(({ load, operand }) => (sum = (load ? 0 : sum & 0xff) + operand).toString(2).padStart(9, '0'));
}

/** The same from a run's waves, just before the next clock edge. */
export function simulatedTotals(waves, cycles, periodPs) {
  const signals = ['carry', ...Array.from({ length: 8 }, (_, place) => `total[${7 - place}]`)];
  return cycles.map((_, n) => signals.map((signal) => valueAt(waves[signal], (n + 3) * periodPs - 1)).join(''));
}
