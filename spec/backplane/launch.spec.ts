import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describeWith } from '../harness/outside';
import { command, project, simulate } from '../harness/runs';

// Every expected time and slack here is arithmetic on these delays.
const CELLS = `\`timescale 1ps/1ps
primitive flop (q, d, clk, clear, notifier); output q; reg q; input d, clk, clear, notifier;
  table 0 r ? ? : ? : 0; 1 r 0 ? : ? : 1; ? n ? ? : ? : -; * ? ? ? : ? : -; ? ? 1 ? : ? : 0; ? ? n ? : ? : -; ? ? ? * : ? : x; endtable
endprimitive
primitive latch (q, d, gate); output q; reg q; input d, gate;
  table 0 1 : ? : 0; 1 1 : ? : 1; ? 0 : ? : -; endtable
endprimitive
module DFFR (output Q, input CK, D, R); reg notifier; flop (Q, D, CK, R, notifier);
  specify (CK => Q) = 300; (R => Q) = 100;
    $setuphold(posedge CK, D, 200, 50, notifier); $recrem(negedge R, posedge CK, 400, 150); $width(posedge CK, 500);
  endspecify
endmodule
module DFF (output reg Q, input CK, D); always @(posedge CK) Q <= D;
  specify (posedge CK => (Q +: D)) = 300; $setuphold(posedge CK, D, 200, 50); endspecify
endmodule
module SCAN (output reg Q, input CK, D, SI, SE); always @(posedge CK) Q <= SE ? SI : D;
  specify (posedge CK => (Q +: D)) = 300; $setuphold(posedge CK &&& SE, SI, 200, 50); endspecify
endmodule
module LATCH (output Q, input G, D); latch (Q, D, G);
  specify (G => Q) = 300; (D => Q) = 250; $setuphold(negedge G, D, 200, 50); endspecify
endmodule
module TBUF (output Y, input A, EN); bufif1 (Y, A, EN);
  specify (A => Y) = 100; (EN => Y) = (0, 0, 10500, 11000, 10500, 11000); endspecify
endmodule
/** As a chain of buffers, so that it passes every pulse of 100 ps or more. */
module DLY #(parameter T = 0) (output Y, input A);
  wire [T / 100 : 0] n; assign n[0] = A; assign Y = n[T / 100]; buf #100 chain [T / 100 - 1 : 0] (n[T / 100 : 1], n[T / 100 - 1 : 0]);
endmodule`;

const CLOCK = { net: 'clk', clock: { period: '10ns', firstRise: '5ns' } };
const ONCE = {
  net: 'in',
  values: [
    [0, 0],
    ['10ns', 1],
  ],
};

function designOf(body: string, { sdc = undefined, stimulus = [], block = {}, ...rest } = {}) {
  const given = [CLOCK, ONCE].filter(({ net }) => !stimulus.some((entry) => entry.net === net));
  const inputs = [...given, ...stimulus].map(({ net }) => net);
  const files = {
    'top.v': `\`timescale 1ps/1ps\nmodule top (input ${inputs}, output out);\n${body}\nendmodule`,
    'cells.v': CELLS,
    ...(sdc && { 'top.sdc': `create_clock -name clk -period 10 [get_ports clk]\n${sdc}` }),
  };
  const chip = { adapter: 'gate', files: Object.keys(files), top: 'top', initial: 0, ...block };
  return [
    { until: '90ns', blocks: { chip }, stimulus: [...given, ...stimulus], probes: ['out'], ...rest },
    files,
  ] as const;
}

const reportOf = async (body, settings = {}, options = {}) =>
  (await simulate(...designOf(body, settings), options)).report;
const brief = ({ kind, instance, timePs, slackPs, effect }) => `${kind} ${instance} ${timePs} ${slackPs} ${effect}`;
const faultsOf = async (body, settings = {}) => (await reportOf(body, settings)).violations.map(brief);
const pipe = (delay: number, clock = 'clk') =>
  `DFF launch (q, clk, in); DLY #(${delay}) slow (d, q); DFF capture (out, ${clock}, d);`;

describe('data is checked against the edge that is meant to take it', () => {
  test('however late it comes, with its path and both clocks', async () => {
    const { violations, slacks } = await reportOf(`DLY #(400) tree (late, clk); ${pipe(21_000, 'late')}`);
    expect(violations.map(brief)).toEqual(['setup chip.capture 25400 -11100 wrong-value']);
    const [{ launch, capture, path }] = violations;
    expect(launch).toEqual({ register: 'chip.launch', source: 'clk', sourcePs: 15_000, timePs: 15_000 });
    expect(capture).toEqual({ source: 'clk', sourcePs: 25_000, timePs: 25_400 });
    expect(path[0]).toEqual({ pin: 'chip.launch.Q', net: 'chip.q', timePs: 15_300, to: '1', delayPs: 300 });
    expect(path.at(-1)).toMatchObject({ pin: 'chip.capture.D', timePs: 36_300 });
    expect(path.reduce((sum, { delayPs }) => sum + delayPs, 0)).toBe(21_300);
    expect(slacks[0]).toEqual({ kind: 'setup', instance: 'chip.capture', timePs: 25_400, slackPs: -11_100 });
  });

  test.each([
    ['in the hold window of the edge that it missed', 9700, 'setup chip.capture 25000 -200 marginal'],
    ['in the setup window of the edge after', 19_600, 'setup chip.capture 25000 -10100 wrong-value'],
  ])('and is reported once where it lands %s', async (_, delay, fault) => {
    expect(await faultsOf(pipe(delay))).toEqual([fault]);
  });

  test("and leaves the slacks of the register's other pins", async () => {
    const body = 'DFF launch (q, clk, in); DLY #(9700) slow (d, q); DFFR capture (out, clk, d, r);';
    const { slacks } = await reportOf(body, {
      stimulus: [
        {
          net: 'r',
          values: [
            [0, 1],
            ['12ns', 0],
          ],
        },
      ],
    });
    expect(slacks).toContainEqual({ kind: 'recovery', instance: 'chip.capture', timePs: 15_000, slackPs: 2600 });
  });

  test('when it races through, even into the setup window', async () => {
    expect(await faultsOf(`DLY #(500) tree (late, clk); ${pipe(100, 'late')}`)).toEqual([
      'hold chip.capture 15500 -150 wrong-value',
    ]);
  });

  test('when a new value is launched in each cycle, so that several are on their way', async () => {
    const faults = await faultsOf(
      `not (next, q); DFF launch (q, clk, next); DLY #(23000) slow (d, q); DFF capture (out, clk, d);`,
    );
    expect(faults.map((fault) => fault.split(' ').slice(2, 4).join(' '))).toEqual(
      [15, 25, 35, 45, 55, 65, 75].map((ns) => `${ns}000 -13500`),
    );
  });

  test('and a late glitch is told from a wrong value', async () => {
    const body = `DFF launch (q, clk, in); DLY #(11000) one (a, q); DLY #(12000) two (b, q); xor (d, a, b); DFF capture (out, clk, d);`;
    expect(await faultsOf(body)).toEqual(['setup chip.capture 25000 -2500 glitch']);
  });

  test.each([
    ['a cell turns on', "pulldown (d); TBUF driver (d, 1'b1, q);", -1500],
    ['a cell turns off', "pullup (d); not (en, q); TBUF driver (d, 1'b0, en);", -1000],
    ['a primitive turns off', "pullup (d); bufif0 #(100, 100, 12000) (d, 1'b0, q);", -2500],
  ])('when a three-state driver in %s late', async (_, driver, slack) => {
    const body = `DFF launch (q, clk, in); ${driver} DFF capture (out, clk, d);`;
    const faults = await faultsOf(body, {
      stimulus: [
        {
          net: 'in',
          values: [
            [0, 0],
            ['30ns', 1],
          ],
        },
      ],
    });
    expect(faults).toEqual([`setup chip.capture 45000 ${slack} wrong-value`]);
  });

  test('when the next edge closes its enable, so that it never arrives', async () => {
    const body = `not (next, enable); DFF phase (enable, clk, next); DFF launch (q, clk, in); DLY #(12000) slow (d, q);
      assign #100 kept = enable ? d : out; DFF capture (out, clk, kept);`;
    // The enable is high from 25 to 35 ns, and q rises at 25.3 ns.
    const { violations } = await reportOf(body, {
      stimulus: [
        {
          net: 'in',
          values: [
            [0, 0],
            ['20ns', 1],
          ],
        },
      ],
    });
    expect(violations.map(brief)).toEqual(['setup chip.capture 35000 -2600 wrong-value']);
    expect(violations[0].launch.register).toBe('chip.launch');
    expect(violations[0].path.at(-1)).toMatchObject({ timePs: 37_400, isForeseen: true });
  });

  test('unless a key turns that off', async () => {
    expect(await faultsOf(pipe(12_000), { launchChecks: false })).toEqual([]);
  });

  test('and a run that is to stop does so at the edge that the data misses', async () => {
    const { violations, reachedPs } = await reportOf(pipe(12_000), { onViolation: 'stop' });
    expect([violations.length, reachedPs]).toEqual([1, 25_000]);
  });

  test('only while its condition holds', async () => {
    const body = 'DFF launch (q, clk, in); DLY #(12000) slow (d, q); SCAN capture (out, clk, in, d, se);';
    const scanning = (level) => ({ stimulus: [{ net: 'se', values: [[0, level]] }] });
    expect(await faultsOf(body, scanning(0))).toEqual([]);
    expect(await faultsOf(body, scanning(1))).toEqual(['setup chip.capture 25000 -2500 wrong-value']);
  });
});

describe('the capturing clock may be', () => {
  const gated = (opensNs) => ({
    stimulus: [
      {
        net: 'enable',
        values: [
          [0, 0],
          [`${opensNs}ns`, 1],
        ],
      },
    ],
  });

  test('gated, so that the edges left out take nothing', async () => {
    const body = `and #100 (gclk, clk, enable); ${pipe(22_000, 'gclk')}`;
    expect(await faultsOf(body, gated(42))).toEqual([]);
    expect(await faultsOf(body, gated(32))).toEqual(['setup chip.capture 35100 -2400 wrong-value']);
  });

  test('divided', async () => {
    // It rises at 5.3, 25.3 and 45.3 ns, and the data leaves at 25.6 ns.
    const body = (delay) =>
      `not (next, half); DFF divider (half, clk, next); DFF launch (q, half, in); DLY #(${delay}) slow (d, q); DFF capture (out, half, d);`;
    expect(await faultsOf(body(19_000))).toEqual([]);
    expect(await faultsOf(body(23_000))).toEqual(['setup chip.capture 45300 -3500 wrong-value']);
  });

  test('that of a latch, which lends time', async () => {
    // The latch is open from 20 to 25 ns, and what passes it is meant for the edge at 25 ns.
    const body = (first, second) => `not (low, clk); DFF launch (q, clk, in); DLY #(${first}) one (a, q);
      LATCH middle (b, low, a); DLY #(${second}) two (d, b); DFF capture (out, clk, d);`;
    expect(await faultsOf(body(7000, 2000))).toEqual([]);
    expect(await faultsOf(body(7000, 4000))).toEqual(['setup chip.capture 25000 -1750 wrong-value']);
    expect(await faultsOf(body(12_000, 1000))).toEqual(['setup chip.middle 25000 -2500 wrong-value']);
  });
});

test('the release of a reset is checked for recovery and removal', async () => {
  // The release leaves `launch` at 15.3 ns.
  const body = (delay, skew) => `DFF launch (q, clk, in); not (n, q); DLY #(${delay}) slow (reset, n);
    DLY #(${skew}) tree (late, clk); DFFR capture (out, late, 1'b1, reset);`;
  expect(await faultsOf(body(5000, 100))).toEqual([]);
  expect(await faultsOf(body(13_000, 100))).toEqual(['recovery chip.capture 25100 -3600 wrong-value']);
  expect(await faultsOf(body(100, 2000))).toEqual(['removal chip.capture 17000 -1750 wrong-value']);
});

test('data that no clock launched, and a short pulse, get their paths from a second run', async () => {
  const body = `DLY #(4900) slow (d, in); DLY #(300) tree (late, clk); xor (pulse, clk, late); DFFR capture (out, clk, d, 1'b0); DFFR other (q, pulse, 1'b0, 1'b0);`;
  const { violationGroups } = await reportOf(body);
  const pins = Object.fromEntries(violationGroups.map(({ kind, worst }) => [kind, worst.path.map(({ pin }) => pin)]));
  expect([pins.setup[0], pins.setup.at(-1)]).toEqual(['in', 'chip.capture.D']);
  expect([pins.width[0], ...pins.width.slice(-2)]).toEqual(['clk', 'chip.pulse', 'chip.other.CK']);
});

test('partitions and workers change no violation and no path', async () => {
  const body = `not (next, q); DFFR launch (q, clk, next, 1'b0); DLY #(6000) one (a, q); DLY #(6000) two (d, a); DFFR capture (out, clk, d, 1'b0);`;
  const unplaced = ({ violations }) => violations.map((violation) => ({ ...violation, source: undefined }));
  const whole = unplaced(await reportOf(body));
  expect(whole.length).toBeGreaterThan(5);
  expect(unplaced(await reportOf(body, { block: { partitions: 3 } }, { workers: 2 }))).toEqual(whole);
});

test('the worst violation is listed however many come before it', async () => {
  const select = {
    net: 'pick',
    values: [
      [0, 0],
      ['11.002us', 1],
    ],
  };
  const body = `not (next, q); DFF launch (q, clk, next); DLY #(10000) one (a, q); DLY #(2000) two (b, a);
    assign d = pick ? b : a; DFF capture (out, clk, d);`;
  const { violations, violationGroups } = await reportOf(body, { until: '11.1us', stimulus: [select] });
  const [{ count, first, worst }] = violationGroups;
  expect([count > 1100, first.slackPs, worst.slackPs]).toEqual([true, -500, -2500]);
  expect(violations).toContainEqual(worst);
});

test('the terminal prints the worst path', () => {
  const path = project(...designOf(pipe(12_000)));
  const { stdout, status } = command(['run', path, '--out', join(dirname(path), 'out')]);
  expect(status).toBe(1);
  expect(stdout).toMatch(
    /Worst path: setup at chip.capture, from chip.launch\n[^]*15.3 ns +1 +chip.launch.Q[^]*24.8 ns +setup limit.*\n +-2.5 ns +slack/,
  );
  expect(JSON.parse(readFileSync(join(dirname(path), 'out/report.json'), 'utf8')).format).toBe(1);
});

describe('SDC files', () => {
  const fault = (slack, effect = 'wrong-value') => [`setup chip.capture 25000 ${slack} ${effect}`];

  test.each([
    ['set_false_path -from [get_pins launch/CK]', 12_000, []],
    ['set_false_path -through [get_pins slow/A]', 12_000, []],
    ['set_false_path -through [get_nets q] -through [get_pins slow/Y]', 9600, []],
    ['set_false_path -through [get_pins slow/Y] -through [get_nets q]', 12_000, fault(-2500)],
    ['set_false_path -from [get_clocks clk] -to [get_clocks clk]', 12_000, []],
    ['set_false_path -hold -from [get_cells launch]', 12_000, fault(-2500)],
    ['set_false_path -from [get_cells capture]', 12_000, fault(-2500)],
    ['set_multicycle_path 2 -to capture/D\nset_multicycle_path 1 -hold -to capture/D', 9600, []],
    [
      'set_multicycle_path 2 -to capture/D\nset_multicycle_path 1 -hold -to capture/D',
      22_000,
      ['setup chip.capture 35000 -2500 wrong-value'],
    ],
    ['set_multicycle_path 2 -to capture/D', 3000, ['hold chip.capture 25000 -6750 wrong-value']],
    ['set_clock_uncertainty -setup 0.7 [get_clocks clk]', 9000, fault(-200, 'marginal')],
    ['set_timing_derate -late 1.1', 9000, fault(-430, 'marginal')],
  ])('%j on a path of %i ps', async (sdc, delay, faults) => {
    expect(await faultsOf(pipe(delay), { sdc })).toEqual(faults);
  });

  test('give inputs and outputs their delays', async () => {
    // The input changes at 10 ns, and so belongs to the edge at 5 ns.
    const body = 'DLY #(3000) one (d, in); DFF capture (q, clk, d); DLY #(4000) two (out, q);';
    const sdc = 'set_input_delay 7.5 -clock clk [get_ports in]\nset_output_delay 6 -clock clk [get_ports out]';
    expect(await faultsOf(body, { sdc })).toEqual([
      'setup chip.capture 15000 -700 marginal',
      'setup chip.out 25000 -300 marginal',
    ]);
  });

  test('relate the clocks that they define, unless they group them apart', async () => {
    const stimulus = [{ net: 'other', clock: { period: '10ns', firstRise: '7ns' } }];
    const sdc = 'create_clock -name other -period 10 -waveform {2 7} [get_ports other]';
    expect(await faultsOf(pipe(4000, 'other'), { stimulus, sdc })).toEqual([
      'setup chip.capture 17000 -2500 wrong-value',
    ]);
    const grouped = `${sdc}\nset_clock_groups -asynchronous -group clk -group other`;
    expect(await faultsOf(pipe(4000, 'other'), { stimulus, sdc: grouped })).toEqual([]);
  });
});

describe('tutti why', () => {
  const why = (body, time, settings = {}) => command(['why', project(...designOf(body, settings)), 'out', time]).stdout;

  test.each([
    [
      'a register that was never reset',
      'not (next, q); DFF toggle (q, clk, next); DFF last (out, clk, q);',
      { initial: 'x' },
      /register "chip.(toggle|last)" has no initial value/,
    ],
    [
      'a floating net',
      'and (d, in, open); DFF last (out, clk, d);',
      {},
      /nothing drives "chip.open"[^]*10 ns +x +chip.d[^]*15.3 ns +x +chip.last.Q/,
    ],
    [
      'a fight',
      "bufif1 (bus, 1'b0, in); buf (bus, 1'b1); DFF last (out, clk, bus);",
      {},
      /the drivers of "chip.bus" disagree/,
    ],
    [
      'a violation',
      "DLY #(3000) slow (n, in); buf #(1900, 0) (d, n); DFFR first (q, clk, d, 1'b0); buf #9 (out, q);",
      { violatedGoesToX: true },
      /"chip.first" broke a timing check.*setup: CK rose at 15 ns/,
    ],
  ])('traces an x to %s', (_, body, block, origin) => {
    expect(why(body, '20ns', { block })).toMatch(origin);
  });

  test('traces a known value to its register and clock', () => {
    expect(why('DFF first (q, clk, in); not #70 (out, q);', '20ns')).toMatch(
      /out is 0 at 20ns: chip.first took its value when its clock came at 15 ns[^]*70 ps +15.37 ns +0 +chip.out/,
    );
  });

  test('refuses a name that is no net', () => {
    const { status, stderr } = command(['why', project(...designOf(pipe(100))), 'chip.nowhere', '20ns']);
    expect([status, /there is no net "chip.nowhere"/.test(stderr)]).toEqual([2, true]);
  });
});

describeWith('iverilog')('an opaque block whose input changes in every cycle', () => {
  test.each([
    ['a chain that is slower than the clock', 'buf #4000 (a, q), (b, a), (d, b);', [-2500]],
    ['a chain that is three cycles slow', 'not #8000 (a, q), (b, a), (c, b), (d, c);', [-22_500]],
    ['a quick inverter', 'not #500 (d, q);', []],
    ['a divider', 'reg r = 0; always @(posedge q) r <= #300 ~r; assign d = r;', []],
    ['a divider of falling edges', 'reg r = 0; always @(negedge q) r <= #300 ~r; assign d = r;', []],
  ])('%s', async (_, inside, slacks) => {
    const flop = (data) =>
      `\`timescale 1ps/1ps\nmodule flop (input clk, d, output reg q = 0); always @(posedge clk) q <= #300 ${data}; endmodule`;
    const files = {
      'launch.v': flop('~q'),
      'capture.v': flop('d'),
      'inside.v': `\`timescale 1ps/1ps\nmodule middle (input q, output d); wire a, b, c; ${inside} endmodule`,
    };
    const blocks = {
      launch: { adapter: 'gate', files: ['launch.v'] },
      inside: { adapter: 'icarus', files: ['inside.v'] },
      capture: {
        adapter: 'gate',
        files: ['capture.v'],
        connect: { q: 'out' },
        register: { clock: 'clk', setup: '200ps' },
      },
    };
    const stimulus = [{ net: 'clk', clock: { period: '10ns', firstRise: '55ns' } }];
    const { report } = await simulate({ until: '200ns', blocks, stimulus }, files);
    expect([...new Set(report.violations.map(({ slackPs }) => slackPs))]).toEqual(slacks);
  });
});
