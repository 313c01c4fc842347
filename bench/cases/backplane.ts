import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Report } from '../../index';
import type { Case, Row, Workbench } from '../case';
import { compareSamples } from '../compare';
import { type Cost, inSequence } from '../measure';
import { TUTTI } from '../paths';
import { ICARUS } from '../peers';
import { formatCount } from '../table';
import { readWaves, sampleEvery } from '../waves';

const PERIOD_PS = 10_000;
const VIOLATIONS_EXIT = 1;
const TIMESCALE = '`timescale 1ps / 1ps';
const STATE = `${TIMESCALE}
module state(input clk, input [3:0] d, output reg [3:0] q = 0);
  always @(posedge clk) q <= #100 d;
endmodule
`;
const INCREMENT = `${TIMESCALE}
module increment(input [3:0] q, output [3:0] d);
  not #10 (d[0], q[0]);
  xor #10 (d[1], q[1], q[0]), (d[2], q[2], carry1), (d[3], q[3], carry2);
  and #10 (carry1, q[1], q[0]), (carry2, q[2], carry1);
endmodule
`;
const CLOCK = `{ net: clk, clock: { period: ${PERIOD_PS}ps } }`;

/** So little logic that the time is the backplane's. */
export function barrierLoop(fullCycles: number): Case {
  const describe = (cycles: number): string =>
    `A 4-bit counter in two blocks, with a barrier, ${formatCount(cycles)} cycles`;
  return {
    name: 'barrier-loop',
    summary: `${describe(fullCycles)}, against Icarus Verilog on the undivided counter`,
    peers: [ICARUS],
    files: [],
    async run(bench) {
      const cycles = bench.scaled(fullCycles);
      bench.write('state.v', STATE);
      bench.write('increment.v', INCREMENT);
      bench.write(
        'run.yaml',
        `until: ${cycles * PERIOD_PS}ps
blocks:
  increment: { adapter: gate, files: [increment.v] }
  state: { adapter: gate, files: [state.v], register: { clock: clk } }
stimulus: [${CLOCK}]
probes: ["q[3]"]
`,
      );
      bench.write(
        'testbench.v',
        `${TIMESCALE}
module testbench;
  reg clk = 0;
  wire [3:0] d, q;
  wire top = q[3];
  state state (clk, d, q);
  increment increment (q, d);
  always #${PERIOD_PS / 2} clk = ~clk;
  initial begin
    $dumpfile("icarus.vcd");
    $dumpvars(0, top);
    #(64'd${cycles * PERIOD_PS}) $finish;
  end
endmodule
`,
      );
      const tutti = await bench.timeTutti('run.yaml');
      const compile = await bench.time([ICARUS.program, '-o', 'counter.vvp', 'testbench.v', 'state.v', 'increment.v']);
      const peer = inSequence(compile, await bench.time(['vvp', '-n', 'counter.vvp']));

      const samples = (path: string, net: string): string[] =>
        sampleEvery(readWaves(path).logic(net), PERIOD_PS, cycles);
      const verdict = compareSamples(
        samples(bench.tuttiWaves, 'q'),
        samples(join(bench.folder, 'icarus.vcd'), 'top'),
        'top bits',
      );
      const note = `barrier-loop: ${formatCount(Math.round(cycles / tutti.seconds))} cycles a second, start-up included.`;
      return [{ work: describe(cycles), peerName: ICARUS.name, tutti, peer, verdict, note }];
    },
  };
}

/** Memory must not grow with simulated time. */
export function longRuns(fullCycles: number): Case {
  return {
    name: 'long-runs',
    summary: `${formatCount(fullCycles)} cycles from a dump, each with a violation, against a tenth as many`,
    peers: [],
    files: [],
    async run(bench): Promise<Row[]> {
      const cycles = bench.scaled(fullCycles);
      const tenth = Math.ceil(cycles / 10);
      const [short, long] = [await runWithViolations(bench, tenth), await runWithViolations(bench, cycles)];
      const verdict = {
        agrees: short.violations === tenth && long.violations === cycles,
        detail: `${formatCount(long.violations)} violations in ${formatCount(cycles)} cycles`,
      };
      const work = `${formatCount(cycles)} cycles from a dump, a violation in each`;
      return [{ work, peerName: 'A tenth as long', tutti: long.cost, peer: short.cost, verdict }];
    },
  };
}

/** One bit of data changes 50 ps before each edge. */
async function runWithViolations(bench: Workbench, cycles: number): Promise<{ cost: Cost; violations: number }> {
  const changes = Array.from(
    { length: cycles },
    (_, cycle) => `#${(cycle + 0.5) * PERIOD_PS - 50}\nb${1 - (cycle % 2)} d\n`,
  );
  bench.write(
    'data.vcd',
    `$timescale 1ps $end\n$var wire 4 d d [3:0] $end\n$enddefinitions $end\n#0\nb0 d\n${changes.join('')}`,
  );
  bench.write('state.v', STATE);
  bench.write(
    'run.yaml',
    `until: ${cycles * PERIOD_PS}ps
blocks:
  state: { adapter: gate, files: [state.v], register: { clock: clk, setup: 100ps } }
stimulus: [${CLOCK}, { vcd: data.vcd }]
`,
  );
  const out = dirname(bench.tuttiWaves);
  const cost = await bench.time([process.execPath, TUTTI, 'run', 'run.yaml', '--out', out], undefined, VIOLATIONS_EXIT);
  return { cost, violations: (JSON.parse(readFileSync(join(out, 'report.json'), 'utf8')) as Report).violationCount };
}
