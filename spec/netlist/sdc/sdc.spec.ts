import { gzipSync } from 'node:zlib';
import { readBlock, unplaced } from './harness';

const DESIGN = String.raw`
module flop(input CK, D, RN, output reg Q);
  always @(posedge CK or negedge RN) if (!RN) Q <= 0; else Q <= D;
  specify (posedge CK => (Q : D)) = 1; $setuphold(posedge CK, D, 1, 1); endspecify
endmodule
module pair(input clk, d, output q); flop first(clk, d, 1'b1, n), second(clk, n, 1'b1, q); endmodule
module counter(input clk, output reg [1:0] count); always @(posedge clk) count <= count + 1; endmodule
module top(input clk, slow, rn, input [2:0] in, output [1:0] out, output q);
  reg held;
  always @* if (slow) held = in[2];
  not (inverse, slow);
  flop \core.r[0] (clk, in[0], rn, a), \flat/r (inverse, a, rn, b);
  pair sync(clk, b, q);
  counter timer(inverse, out);
endmodule`;
const CLOCKS = 'create_clock -period 10 clk; create_clock -name s -period 30 [get_ports slow]\n';

const read = (sdc, settings = {}) => readBlock({ 'top.v': DESIGN, 'top.sdc': CLOCKS + sdc }, settings);
const objects = (some) => ({ clocks: [], ports: [], cells: [], pins: [], nets: [], ...some });

it('warns of an empty file', () => {
  expect(readBlock({ 'top.v': DESIGN, 'top.sdc': '\n' }).messages).toEqual([
    expect.stringMatching(/empty-file: ".*top.sdc" is empty/),
  ]);
});

describe.each([true, false])('objects, with cells closed: %s', (closesCells) => {
  // An SDF file has behavioural modules closed too.
  const files = {
    'top.v': DESIGN,
    'top.sdf': '(DELAYFILE (CELL (CELLTYPE "flop") (INSTANCE sync.first) (DELAY (ABSOLUTE (IOPATH CK Q (1))))))',
  };
  it.each([
    ['get_ports in', 'in[2] in[1] in[0]'],
    ['get_ports in[1]', 'in[1]'],
    ['get_ports {in[1:0] o*}', 'in[1] in[0] out[1] out[0]'],
    ['get_ports -filter {direction == out && name !~ out*}', 'q'],
    ['get_ports -nocase -regexp {IN\\[[01]\\]}', 'in[1] in[0]'],
    ['all_inputs -no_clocks', 'rn in[2] in[1] in[0]'],
    ['remove_from_collection [all_outputs] out', 'q'],
    ['get_cells {core.r\\[0\\] flat\\/r}', 'core.r[0] flat/r'],
    ['get_cells s*', 'sync'],
    ['get_cells -hier s*', 'sync sync.second'],
    ['get_cells {held timer/count}', 'held timer.count[1] timer.count[0]'],
    ['get_cells -hier -filter {ref_name == flop && full_name =~ sync/*}', 'sync.first sync.second'],
    ['get_cells -of [get_nets a]', 'core.r[0] flat/r'],
    ['get_pins */D', 'core.r[0].D flat/r.D'],
    ['get_pins {flat/r/Q sync/*/Q}', 'flat/r.Q sync.first.Q sync.second.Q'],
    ['get_pins -hierarchical f*/D', 'flat/r.D sync.first.D'],
    ['get_pins -hsc @ sync@first@D', 'sync.first.D'],
    ['get_pins -of_objects sync/first -filter "direction == output"', 'sync.first.Q'],
    ['get_nets -of_objects [get_pins sync/first/Q]', 'sync.n'],
    ['current_instance sync; get_cells first', 'sync.first'],
    ['all_registers -level_sensitive', 'held'],
    ['all_registers -edge_triggered -clock s', 'flat/r timer.count[0] timer.count[1]'],
    ['all_registers -clock clk -data_pins', 'core.r[0].D sync.first.D sync.second.D'],
    ['all_registers -clock s -async_pins', 'flat/r.RN'],
  ])('%s', (query, names) => {
    const sdc = `${CLOCKS}set_false_path -through [${query}]`;
    const { constraints, messages } = readBlock({ ...files, 'top.sdc': sdc }, { closesCells });
    expect(messages).toEqual([]);
    expect(Object.values(constraints.exceptions[0].through[0]).flat().sort()).toEqual(names.split(' ').sort());
  });
});

describe('constraints', () => {
  it('replaces a clock on the same port, unless it is added', () => {
    const { constraints } = read(`create_clock -name fast -period 2.5 clk; create_clock -name also -add -period 4 slow
      create_generated_clock -name half -source clk -divide_by 2 [get_nets a]`);
    expect(unplaced(constraints.clocks)).toEqual([
      { name: 's', sources: ['slow'], period: 30000 },
      { name: 'fast', sources: ['clk'], period: 2500 },
      { name: 'also', sources: ['slow'], period: 4000 },
      { name: 'half', sources: ['core.r[0].Q'] },
    ]);
  });

  it('merges the delays of a port', () => {
    const { constraints } = read(`set_input_delay 9 -clock s {rn clk}; set_input_delay 1 -clock clk {rn clk}
      set_input_delay -max -rise 2 -clock clk rn; set_input_delay -min -0.5 -clock s -clock_fall -add_delay rn
      set_units -time 10ps; set_output_delay 3 -clock clk q`);
    expect(unplaced([constraints.inputDelays, constraints.outputDelays])).toEqual([
      [
        { port: 'rn', clock: 'clk', isClockFalling: false, min: 1000, max: 2000 },
        { port: 'rn', clock: 's', isClockFalling: true, min: -500 },
        { port: 'clk', clock: 's', isClockFalling: false, min: 9000, max: 9000 },
      ],
      [{ port: 'q', clock: 'clk', isClockFalling: false, min: 30, max: 30 }],
    ]);
  });

  it('gives each multicycle path one check and one clock to count', () => {
    const { constraints } = read(`set_multicycle_path 3 -from clk -fall_through a -through sync/d -rise -to sync/first/D
      set_multicycle_path 2 -hold -to q; set_false_path -to s; set_multicycle_path 4 -setup -start -reset_path -to s`);
    const [kind, setup, hold] = ['multicycle', { setup: true, hold: false }, { setup: false, hold: true }];
    expect(unplaced(constraints.exceptions)).toEqual([
      {
        ...{ kind, ...setup, multiplier: 3, counts: 'capturing', from: objects({ clocks: ['clk'] }) },
        through: [objects({ nets: ['a'], edge: 'fall' }), objects({ pins: ['sync.d'] })],
        to: objects({ pins: ['sync.first.D'], edge: 'rise' }),
      },
      { kind, ...hold, multiplier: 2, counts: 'launching', through: [], to: objects({ ports: ['q'] }) },
      { kind: 'false', ...hold, through: [], to: objects({ clocks: ['s'] }) },
      { kind, ...setup, multiplier: 4, counts: 'launching', through: [], to: objects({ clocks: ['s'] }) },
    ]);
  });

  it('excuses nothing where a list is empty', () => {
    const { constraints, messages } = read(`set_false_path -from [get_cells nope*] -to sync
      set_false_path -from clk -through [get_pins -quiet nope/D]
      set_clock_groups -asynchronous -group clk -group gone`);
    expect([constraints.exceptions, constraints.clockGroups]).toEqual([[], []]);
    expect(messages).toEqual(['2 sdc-unmatched: no cell matches "nope*"', '4 sdc-unmatched: no clock matches "gone"']);
  });

  it('warns once of each command that has no effect, and of none that cannot have any', () => {
    const { constraints, messages } = read(`set_max_fanout 8 [current_design]; set_propagated_clock [all_clocks]
      foreach port [all_outputs] { set_max_delay 1 -to $port }
      exec touch made
      set_input_delay 1 -clock clk -reference_pin sync/clk rn
      set_timing_derate -late 1.1 [get_cells sync]`);
    expect(messages).toEqual([
      '3 sdc-ignored: set_max_delay has no effect (3 uses)',
      '4 sdc-ignored: the unknown command "exec" has no effect (1 use)',
      '5 sdc-ignored: set_input_delay -reference_pin has no effect (1 use)',
      '6 sdc-ignored: set_timing_derate on some cells or nets has no effect (1 use)',
    ]);
    expect([constraints.inputDelays, constraints.derates.late.dataCell]).toEqual([[], 1]);
  });

  it("gives a virtual clock's ports to a real clock, with its exceptions and its uncertainty", () => {
    const { constraints, messages } = read(`create_clock -name v -period 30; create_clock -name odd -period 7
      set_input_delay 1 -clock v rn; set_output_delay 2 -clock v q; set_output_delay 2 -clock odd out
      set_clock_uncertainty -setup 0.3 v; set_clock_uncertainty 0.1 s; set_false_path -hold -from v`);
    expect(messages).toEqual(['2 sdc-ignored: the port delays of the virtual clock "odd" have no effect']);
    expect(constraints.inputDelays).toMatchObject([{ port: 'rn', clock: 's', min: 1000, max: 1000 }]);
    expect(constraints.outputDelays).toMatchObject([{ port: 'q', clock: 's', min: 2100, max: 2200 }]);
    expect(constraints.exceptions.map(({ from }) => from)).toEqual([objects({ ports: ['rn'] })]);
  });

  it('runs several files as one script, zipped or sourced, also beside a .bench file', () => {
    const { constraints } = readBlock({
      'first.sdc.gz': gzipSync('source more/period.tcl'),
      'more/period.tcl': 'set ::env(PERIOD) 4\nreturn\nerror late',
      'top.bench': 'INPUT(a)\nOUTPUT(q)\nq = DFF(a)\n',
      'second.sdc': 'create_clock -period $::env(PERIOD) clk; set_false_path -to [all_registers]',
    });
    expect([constraints.clocks[0].period, constraints.exceptions[0].to.cells]).toEqual([4000, ['q']]);
  });

  it.each([
    ['create_clock -period 10ns clk', '"10ns" is not a number'],
    ['create_clock clk', 'create_clock needs -period'],
    ['set_input_delay 1 -clock clk rn in', 'set_input_delay has too many arguments'],
    ['set_false_path -to', '-to needs a value'],
    ['set_units -time pF', '"pF" is not a unit'],
    ['get_cells -regexp (', '"(" is not a regular expression'],
    ['get_cells -filter {name ==}', '"name ==" is not a filter'],
  ])('refuses %s', (sdc, message) => {
    expect(read(sdc).messages).toEqual([`2 bad-sdc: ${message}`]);
  });
});
