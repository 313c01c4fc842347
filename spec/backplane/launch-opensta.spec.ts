import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { randomBelow } from '../adapters/gate/harness';
import { describeWithFlow, OSU } from '../harness/osu-flow';
import { describeWith, ROOT, scratch } from '../harness/outside';
import { project, runFile, valueAt } from '../harness/runs';

const PERIOD_PS = 10_000;

/** Runs commands on a design with its SDF, and returns what they print. */
function openSta(folder: string, periodPs: number, commands: string): string {
  const script = `read_liberty ${OSU.liberty}\nread_verilog dut.v\nlink_design dut\nread_sdf dut.sdf
    create_clock -name clk -period ${periodPs / 1000} clk\nset_propagated_clock clk\n${commands}\nexit\n`;
  writeFileSync(join(folder, 'time.tcl'), script);
  return execFileSync('sta', ['-no_init', '-no_splash', 'time.tcl'], {
    cwd: folder,
    encoding: 'utf8',
    maxBuffer: 1 << 26,
  });
}

/**
 * Flip-flops that toggle at random, behind a skewed clock tree, with gates between them. One path of inverters and
 * exclusive-ors, which every change passes, is too slow or too fast if it is planted. Its delays do not depend on the
 * direction of a change, so that a simulation meets the worst case.
 */
function randomDesign(seed: number, plant?: 'setup' | 'hold') {
  const below = randomBelow(Math.imul(seed + 1, 0x9e3779b1));
  const pick = (list) => list[below(list.length)];
  const [cells, timing, wires] = [[], [], []];
  const add = (type, inputs, delays, name = `u${cells.length}`) => {
    const output = type === 'DFFPOSX1' ? 'Q' : 'Y';
    const pins = Object.entries(inputs).map(([pin, net]) => `.${pin}(${net})`);
    cells.push(`${type} ${name} (${pins}, .${output}(${name}_out));`);
    wires.push(`${name}_out`);
    const paths = Object.entries(delays).map(
      ([pin, [rise, fall = rise]]: [string, number[]]) => `(IOPATH ${pin} ${output} (${rise}) (${fall}))`,
    );
    const [setup, hold] = [100 + below(200), below(90) - 30];
    const limits = ['posedge', 'negedge'].map(
      (edge) => `(SETUP (${edge} D) (posedge CLK) (${setup})) (HOLD (${edge} D) (posedge CLK) (${hold}))`,
    );
    timing.push(`(CELL (CELLTYPE "${type}") (INSTANCE ${name}) (DELAY (ABSOLUTE ${paths.join(' ')}))
      ${output === 'Q' ? `(TIMINGCHECK ${limits.join(' ')})` : ''})`);
    return `${name}_out`;
  };
  const uneven = () => [60 + below(300), 60 + below(300)];
  const clocks = [0, 1, 2].map(() => add('BUFX2', { A: 'clk' }, { A: [200 + below(100)] }));
  const flop = (name, data, clock = pick(clocks)) =>
    add('DFFPOSX1', { CLK: clock, D: data }, { CLK: [250 + below(100)] }, name);
  const nets = [flop('first', 'noise'), flop('second', 'first_out'), ...[0, 1, 2, 3].map((index) => `r${index}_out`)];
  for (let count = 8 + below(12); count > 0; count--) {
    nets.push(
      add(pick(['NAND2X1', 'NOR2X1', 'XOR2X1']), { A: pick(nets), B: pick(nets) }, { A: uneven(), B: uneven() }),
    );
  }
  for (let index = 0; index < 4; index++)
    flop(`r${index}`, add('XOR2X1', { A: pick(nets), B: 'first_out' }, { A: uneven(), B: uneven() }));

  let net = flop('launch', pick(nets.slice(0, 2)));
  const stages = plant === 'setup' ? 4 + below(8) : 1 + below(3);
  for (let stage = 0; stage < stages; stage++) {
    const delay = plant === 'setup' ? Math.ceil(PERIOD_PS / stages) + below(1200) : 60 + below(100);
    net =
      stage === stages - 1 && plant !== 'hold' && below(2)
        ? add('XOR2X1', { A: net, B: 'calm_out' }, { A: [delay], B: [100] })
        : add('INVX1', { A: net }, { A: [delay] });
  }
  flop('calm', "1'b0");
  const skewed = plant === 'hold' ? add('BUFX2', { A: pick(clocks) }, { A: [1100 + below(3000)] }) : undefined;
  flop('capture', net, skewed);
  return {
    'dut.v': `module dut (clk, noise); input clk, noise; wire ${wires};\n${cells.join('\n')}\nendmodule\n`,
    'dut.sdf': `(DELAYFILE (SDFVERSION "3.0") (DIVIDER .) (TIMESCALE 1ps)\n${timing.join('\n')})\n`,
  };
}

async function runRandom(seed: number, plant?: 'setup' | 'hold') {
  const path = project(
    {
      until: '600ns',
      blocks: { dut: { adapter: 'gate', files: ['dut.v', OSU.verilog, 'dut.sdf'], top: 'dut', initial: 0 } },
      stimulus: [
        { net: 'clk', clock: { period: `${PERIOD_PS}ps`, firstRise: '45ns' } },
        { net: 'noise', random: { every: '10ns', seed } },
      ],
    },
    randomDesign(seed, plant),
  );
  return { folder: dirname(path), report: (await runFile(path)).report };
}

describeWithFlow('beside OpenSTA, on random designs', () => {
  const seeds = [...Array(6).keys()];

  test.each(['setup', 'hold'] as const)('a planted %s fault is found, with its slack and its path', async (plant) => {
    for (const seed of seeds) {
      const { folder, report } = await runRandom(seed, plant);
      const printed = openSta(
        folder,
        PERIOD_PS,
        `report_checks -path_delay ${plant === 'setup' ? 'max' : 'min'} -digits 3`,
      );
      const pins = [...printed.split('data arrival time')[0].matchAll(/[v^] (\w+)\/([YQD]) /g)].map(
        ([, cell, pin]) => `dut.${cell}.${pin}`,
      );
      expect(report.violationGroups.map(({ kind, instance }) => [seed, kind, instance])).toEqual([
        [seed, plant, 'dut.capture'],
      ]);
      const { slackPs, path } = report.violationGroups[0].worst;
      expect(Math.abs(slackPs - 1000 * Number(/(\S+)\s+slack/.exec(printed)[1]))).toBeLessThan(1);
      expect(path.map(({ pin }) => pin)).toEqual(pins);
    }
  });

  test('nothing is reported without the plant', async () => {
    for (const seed of seeds) {
      const { report } = await runRandom(seed);
      expect([seed, report.violations, report.slacks.length > 12]).toEqual([seed, [], true]);
    }
  });
});

describeWith('shared', 'sta')('s38417 on ever shorter clocks', () => {
  const CYCLES = 60;
  const read = (name) =>
    gunzipSync(readFileSync(join(ROOT, '../shared/circuits/osu035/s38417', `${name}.gz`))).toString();

  async function runAt(folder: string, periodPs: number) {
    const at = (periods) => `${Math.round(periods * periodPs)}ps`;
    const path = project({
      until: at(CYCLES + 4),
      blocks: {
        dut: { adapter: 'gate', files: [join(folder, 'dut.v'), OSU.verilog, join(folder, 'dut.sdf')], top: 'dut' },
      },
      stimulus: [
        { net: 'clk', clock: { period: at(1), firstRise: at(4) } },
        {
          net: 'rst_n',
          values: [
            [0, 1],
            ['100ps', 0],
            [at(3), 1],
          ],
        },
      ],
      probes: ['dut.u_sig0_reg.Q'],
    });
    const { waves, report } = await runFile(path);
    const ends = Array.from({ length: CYCLES }, (_, cycle) => (cycle + 5) * periodPs);
    return { report, ends, signature: ends.map((end) => valueAt(waves['dut.u_sig0_reg.Q'], end - 1)) };
  }

  test("no slack is worse than OpenSTA's, and no signature goes wrong before a violation", async () => {
    const folder = scratch({ 'dut.v': read('dut.v'), 'dut.sdf': read('dut.sdf') });
    const right = await runAt(folder, PERIOD_PS);
    expect(right.report.violations).toEqual([]);
    const printed = openSta(folder, PERIOD_PS, 'report_checks -format end -digits 3 -group_count 5000');
    const bounds = new Map(
      [...printed.matchAll(/^(\w+)\/D \(DFFSR\) +\S+ +\S+ +(\S+)/gm)].map(([, cell, slack]) => [
        `dut.${cell}`,
        1000 * Number(slack),
      ]),
    );
    expect(bounds.size).toBeGreaterThan(1600);
    let wrongRuns = 0;
    for (const periodPs of [4400, 3400, 2400]) {
      const { report, ends, signature } = await runAt(folder, periodPs);
      const setups = report.slacks.filter(({ kind }) => kind === 'setup');
      expect(setups.length).toBeGreaterThan(300);
      expect(
        setups.filter(({ instance, slackPs }) => slackPs < bounds.get(instance) - (PERIOD_PS - periodPs) - 1),
      ).toEqual([]);
      expect(report.violationGroups.filter(({ kind }) => kind !== 'setup')).toEqual([]);
      const wrong = signature.findIndex((level, cycle) => level !== right.signature[cycle]);
      if (wrong < 0) continue;
      wrongRuns++;
      expect(report.violations[0].timePs).toBeLessThan(ends[wrong]);
    }
    expect(wrongRuns).toBeGreaterThan(0);
  });
});
