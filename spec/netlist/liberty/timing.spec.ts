import { run } from '../../adapters/gate/harness';
import { inputs, library, loadCell, loadTexts, output, refusal, summaries, timing } from './rig';

// A buffer's delay is 10 + 2 * load + slew / 2, and its output slew is 4 * load.
const BUFFER = `lu_table_template (t) { variable_1 : total_output_net_capacitance; variable_2 : input_net_transition;
    index_1 ("1, 2"); index_2 ("10, 20"); }
  cell (BUF) { pin (A) { direction : input; capacitance : 9; rise_capacitance : 3; fall_capacitance : 1; }
    ${output(
      'Y',
      'A',
      `timing () { related_pin : A; timing_sense : positive_unate;
      cell_rise (t) { values ("17, 22", "19, 24"); } cell_fall (t) { values ("17, 22", "19, 24"); }
      rise_transition (t) { values ("4, 4", "8, 8"); } fall_transition (t) { values ("4, 4", "8, 8"); } }`,
    )} }`;
const CHAIN = `module top(input a, output m, y, z); wire n; assign m = n;
  BUF last(.A(m), .Y(y)); side s(.i(n), .o(z)); BUF first(.A(a), .Y(n)); endmodule
  module side(input i, output o); BUF u(.A(i), .Y(o)); endmodule`;
const PULSE = { a: '0:0 1000:1 2000:0' };
const edgesOf = (wave) => wave.replace(/^\S+ /, '');
const chain = (files) => run(loadTexts({ 'top.v': CHAIN, ...files }, { top: 'top' }), PULSE).waves;

describe('a Liberty delay', () => {
  it('depends on the load for that edge, through ports and assignments, and on the slew that arrives', () => {
    const { m, y } = chain({ 'cells.lib': library(BUFFER) });
    expect([m, y].map(edgesOf)).toEqual(['1022:1 2014:0', '1044:1 2028:0']);
  });

  it('starts from the slew of the inputs', () => {
    const model = loadTexts({ 'top.v': CHAIN, 'cells.lib': library(BUFFER) }, { top: 'top', inputSlew: 40 });
    expect(edgesOf(run(model, PULSE).waves.m)).toBe('1042:1 2034:0');
  });

  it('counts the default wire-load model', () => {
    const model =
      'wire_load (w) { capacitance : 0.5; slope : 4; fanout_length (1, 2); fanout_length (2, 6); } default_wire_load : w;';
    // Two cells and a port make a length of 10, and so 5 fF.
    expect(edgesOf(chain({ 'cells.lib': library(model + BUFFER) }).m)).toBe('1032:1 2024:0');
  });

  it.each([
    // Each of three ends has 5 kilohms and 1 fF of the wire, and the port has no pin.
    ['balanced_tree', {}, 5],
    ['worst_case_tree', {}, 15 * (3 + 3 + 3)],
    ['best_case_tree', {}, 0],
    ['balanced_tree', { 'top.sdf': '(DELAYFILE)' }, 0],
  ])('of a wire follows from the resistance of a %s, unless there is an SDF file (%#)', (tree, more, lag) => {
    const model = `pulling_resistance_unit : "100ohm"; wire_load (w) { capacitance : 1; resistance : 50; slope : 1; }
      default_wire_load : w; operating_conditions (c) { tree_type : ${tree}; } default_operating_conditions : c;`;
    const plain = `cell (BUF) { pin (A) { direction : input; capacitance : 3; }
      ${output('Y', 'A', timing('A', '', { cell_rise: 10, cell_fall: 10 }))} }`;
    const text = 'module top(input a, output m); BUF first(.A(a), .Y(m)), one(.A(m)), two(.A(m)); endmodule';
    const fromPort = lag && 5 * (1 + 3);
    const { m } = chain({ 'top.v': text, 'cells.lib': library(model + plain), ...more });
    expect(edgesOf(m)).toMatch(`${1000 + fromPort + 10 + lag}:1`);
  });

  it('takes the end of a capacitance range that suits the corner', () => {
    const text = library(BUFFER.replace('capacitance : 9;', '$& rise_capacitance_range (2, 5);'));
    const waves = ['min', 'typ', 'max'].map(
      (corner) => run(loadTexts({ 'top.v': CHAIN, 'cells.lib': text }, { top: 'top', corner }), PULSE).waves.m,
    );
    expect(waves.map(edgesOf)).toEqual(['1018:1 2014:0', '1030:1 2014:0', '1030:1 2014:0']);
  });

  it("is scaled by the library's k-factors, or by the cell's own", () => {
    const head = `nom_voltage : 2; nom_temperature : 25; default_operating_conditions : hot;
      operating_conditions (hot) { voltage : 1; temperature : 125; }
      k_temp_cell_rise : 0.01; k_volt_cell_rise : -0.5; scaling_factors (own) { k_volt_pin_cap : -1; }`;
    const cells = [BUFFER, BUFFER.replace('cell (BUF) {', '$& scaling_factors : own;')];
    expect(cells.map((cell) => edgesOf(chain({ 'cells.lib': library(head + cell) }).m))).toEqual([
      '1066:1 2014:0',
      '1034:1 2018:0',
    ]);
  });

  it('is warned of where an SDC file asks for conditions that would change it', () => {
    const head = 'operating_conditions (hot) { } operating_conditions (cold) { } default_operating_conditions : hot;';
    const warningsOf = (factor, name) =>
      loadTexts(
        { 'top.v': CHAIN, 'cells.lib': library(head + factor + BUFFER), 'top.sdc': `set_operating_conditions ${name}` },
        { top: 'top' },
      ).warnings.map(({ message }) => message);
    const factor = 'k_temp_cell_rise : 0.01;';
    expect([warningsOf('', 'cold'), warningsOf(factor, 'hot'), warningsOf(factor, '-min hot -max cold')]).toEqual([
      [],
      [],
      [expect.stringMatching(/^set_operating_conditions with other than the library's default/)],
    ]);
  });

  it("converts a slew to another library's derating", () => {
    const other = library(`slew_derate_from_library : 0.5; ${BUFFER.replace('BUF', 'OTHER')}`);
    const files = { 'top.v': CHAIN.replace('BUF last', 'OTHER last'), 'one.lib': library(BUFFER), 'two.lib': other };
    // Slews of 24 and 8 are 48 and 16 in its tables.
    expect(edgesOf(chain(files).y)).toBe('1056:1 2032:0');
  });

  it("is in its library's units", () => {
    const text = library(BUFFER).replace('"1ps"', '"10ps"').replace('(1, ff)', '(1, pf)');
    expect(edgesOf(chain({ 'cells.lib': text }).m)).toBe('1220:1 2140:0');
  });

  it("replaces a Verilog model's, and gives way to an SDF's", () => {
    const model =
      '`timescale 1ps/1ps\nmodule BUF(input A, output Y); not (Y, A); specify (A => Y) = 500; endspecify endmodule';
    const sdf =
      '(DELAYFILE (TIMESCALE 1ps) (CELL (CELLTYPE "BUF") (INSTANCE first) (DELAY (ABSOLUTE (IOPATH A Y () (70))))))';
    expect(edgesOf(chain({ 'cells.lib': library(BUFFER), 'cells.v': model }).m)).toBe('1014:0 2022:1');
    expect(edgesOf(chain({ 'top.sdf': sdf, 'cells.lib': library(BUFFER) }).m)).toBe('1022:1 2070:0');
  });

  const stimulus = { A: '0:0 100:1 200:0 400:1 500:0', B: '0:0 300:1' };
  it.each([
    ['timing_sense', 'timing_sense : positive_unate;', 'timing_sense : negative_unate;'],
    ['when', 'when : "!B";', 'when : "B";'],
    ['when, and a default', '', 'when : "B";'],
  ])('is chosen by %s', (_, low, high) => {
    const arcs = timing('A', high, { cell_rise: 3, cell_fall: 4 }) + timing('A', low, { cell_rise: 1, cell_fall: 2 });
    const model = loadCell(
      inputs('A', 'B') + output('Y', 'A ^ B', arcs + timing('B', '', { cell_rise: 9, cell_fall: 9 })),
    );
    expect(edgesOf(run(model, stimulus).waves.Y)).toBe('101:1 202:0 309:1 404:0 503:1');
  });

  it('is the default for the edge that a state has no arc for', () => {
    const arcs = timing('A', 'when : "B";', { cell_rise: 1 }) + timing('A', '', { cell_rise: 5, cell_fall: 6 });
    const { Y } = run(loadCell(inputs('A', 'B') + output('Y', 'A B', arcs)), { A: '0:0 100:1 200:0', B: '0:1' }).waves;
    expect(edgesOf(Y)).toBe('101:1 206:0');
  });

  it('differs for turning on and turning off', () => {
    const arcs =
      timing('E', 'timing_type : three_state_enable; timing_sense : positive_unate;', { cell_rise: 1, cell_fall: 2 }) +
      timing('E', 'timing_type : three_state_disable; timing_sense : negative_unate;', { cell_rise: 3, cell_fall: 4 });
    const model = loadCell(inputs('A', 'E') + output('Y', 'A', `three_state : "!E"; ${arcs}`));
    const { Y } = run(model, { A: '0:0 250:1', E: '0:0 100:1 200:0 300:1 400:0' }).waves;
    expect(edgesOf(Y)).toBe('102:0 203:z 301:1 404:z');
  });

  it('from one output to another adds to the delay of the first', () => {
    const inverse = timing('Y', 'timing_sense : negative_unate;', { cell_rise: 1, cell_fall: 2 });
    const body =
      inputs('A') + output('Y', 'A', timing('A', '', { cell_rise: 10, cell_fall: 20 })) + output('N', '!A', inverse);
    expect(edgesOf(run(loadCell(body), { A: '0:0 100:1 200:0' }).waves.N)).toBe('112:0 221:1');
  });

  it.each([
    ['"17, 22", "19, 24"', '"17, 22"', '6: this table has 2 values, and its indexes need 4'],
    ['"1, 2"', '"2, 1"', '3: the numbers of an index must rise'],
    ['cell_rise (t)', 'cell_rise (u)', '6: there is no lu_table_template "u"'],
    ['related_pin : A', 'related_pin : B', '5: "BUF" has no pin "B"'],
    ['capacitance : 9', 'capacitance : big', '4: capacitance takes numbers, and "big" is not one'],
  ])('is refused where %s becomes %s', (good, bad, message) => {
    const top = 'module top(input a, output y); BUF u(a, y); endmodule';
    expect(refusal({ 'top.v': top, 'cells.lib': library(BUFFER.replace(good, bad)) })).toBe(message);
  });
});

describe('a Liberty flip-flop', () => {
  const limit = (type, tables) => timing('C', `timing_type : ${type};`, tables);
  const FLOP = `ff (IQ, IQN) { clocked_on : "C"; next_state : "D"; clear : "!R"; }
    pin (C) { direction : input; min_pulse_width_low : 30; ${limit('min_pulse_width', { rise_constraint: 20 })} }
    pin (D) { direction : input; ${limit('setup_rising', { rise_constraint: 10, fall_constraint: 20 })}
      ${limit('hold_rising', { rise_constraint: 5, fall_constraint: -5 })} }
    pin (R) { direction : input; ${limit('recovery_rising', { rise_constraint: 7 })} ${limit('removal_rising', { rise_constraint: 8 })} }
    ${output(
      'Q',
      'IQ',
      limit('rising_edge', { cell_rise: 40, cell_fall: 45 }) +
        timing('R', 'timing_type : clear; timing_sense : positive_unate;', { cell_fall: 25 }),
    )}`;
  const runFlop = (stimulus) => run(loadCell(FLOP), { C: '0:0 100:1 200:0', D: '0:1', R: '0:1', ...stimulus });

  it('has a delay from the clock and another from clear', () => {
    expect(runFlop({ R: '0:1 300:0' }).waves.Q).toBe('140:1 325:0');
  });

  it.each([
    [{ D: '0:0 91:1' }, ['setup 100 -1']],
    [{ D: '0:0 90:1' }, []],
    [{ D: '0:1 85:0' }, ['setup 100 -5']],
    [{ D: '0:0 102:1' }, ['hold 100 -3']],
    [{ D: '0:1 96:0' }, []],
    [{ D: '0:0 95:1', R: '0:0' }, []],
    [{ R: '0:0 95:1' }, ['recovery 100 -2']],
    [{ R: '0:0 105:1' }, ['removal 100 -3']],
    [{ C: '0:0 100:1 115:0 140:1' }, ['width 100 -5', 'width 115 -5']],
  ])('judges %j', (stimulus, expected) => {
    expect(summaries(runFlop(stimulus).violations)).toEqual(expected);
  });

  it("gives the limit's line", () => {
    expect(runFlop({ D: '0:0 102:1' }).violations[0].at).toMatchObject({
      file: expect.stringMatching(/cells.lib$/),
      line: 5,
    });
  });
});
