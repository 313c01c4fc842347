import { run } from '../../adapters/gate/harness';
import { inputs, library, loadCell, loadTexts, output, refusal } from './rig';

const wavesOf = (body, stimulus, options?) => run(loadCell(body, options), stimulus).waves;
const COUNT = { A: '0:0 1:1 2:0 3:1 4:0 5:1 6:0 7:1', B: '0:0 2:1 4:0 6:1', C: '0:0 4:1' };

describe('a Liberty function', () => {
  it.each([
    ['A B + C', '0:0 3:1'],
    ['A * B ^ C', '0:0 3:1 4:0 5:1 6:0'],
    ["(A | B)' C", '0:0 4:1 5:0'],
    ['!A !B', '0:1 1:0 4:1 5:0'],
    ['A & 1 | 0 & C', COUNT.A],
    ['1', '0:1'],
  ])('%s has its own precedence', (formula, wave) => {
    expect(wavesOf(inputs('A', 'B', 'C') + output('Y', formula), COUNT).Y).toBe(wave);
  });

  it('is x only where an unknown input matters', () => {
    const mux = inputs('A', 'B', 'S') + output('Y', '(A & !S) | (B & S)');
    expect(wavesOf(mux, { A: '0:1', B: '0:1 5:0', S: '0:x' }).Y).toBe('0:1 5:x');
  });

  it('passes equal inputs of a wide multiplexer, whatever its selects', () => {
    const mux = inputs('A', 'B', 'C', 'D', 'S', 'T') + output('Y', 'A !S !T + B S !T + C !S T + D S T');
    const stimulus = { A: '0:1', B: '0:1', C: '0:1 5:0', D: '0:1', S: '0:x', T: '0:x 9:0' };
    expect(wavesOf(mux, stimulus).Y).toBe('0:1 5:x 9:1');
  });

  it('is x while x_function holds', () => {
    expect(wavesOf(inputs('A', 'B') + output('Y', 'A', 'x_function : "A B";'), COUNT).Y).toMatch(
      /^0:0 1:1 2:0 3:x 4:0/,
    );
  });

  it.each([
    ['open_drain', 'A', '', '0:0 5:z'],
    ['open_source', 'A', '', '0:z 5:1'],
    ['open_drain', '1', '', '0:1'],
    ['pull_up', 'A', 'three_state : "!E";', '0:0 2:1'],
    ['pull_down', 'A', 'three_state : "!E";', '0:0 7:1 9:0'],
    ['bus_hold', 'A', 'three_state : "!E";', '0:0 7:1'],
  ])('of driver_type %s drives %s as it should', (type, formula, more, wave) => {
    const body = inputs('A', 'E') + output('Y', formula, `driver_type : ${type}; ${more}`);
    expect(wavesOf(body, { A: '0:0 5:1', E: '0:1 2:0 7:1 9:0' }).Y).toBe(wave);
  });

  it.each([
    ['resistive_0', '0:0 2:1 4:x 6:1'],
    ['resistive_1', '0:0 2:x 4:0 6:1'],
  ])('of driver_type %s gives way at that level only', (type, wave) => {
    const top = 'module top(input a, b, output y); buf (y, b); R r(.A(a), .Y(y)); endmodule';
    const text = library(`cell (R) { ${inputs('A') + output('Y', 'A', `driver_type : ${type};`)} }`);
    const stimulus = { a: '0:0 4:1', b: '0:0 2:1 4:0 6:1' };
    expect(run(loadTexts({ 'top.v': top, 'cells.lib': text }), stimulus).waves.y).toBe(wave);
  });

  it.each(['', 'function : "Z";'])('of a bus holder keeps a value, and gives way to a driver (%#)', (formula) => {
    const top = 'module top(input a, e, output y); bufif1 (y, a, e); HOLD h(.Z(y)); endmodule';
    const text = library(`cell (HOLD) { pin (Z) { direction : inout; driver_type : bus_hold; ${formula} } }`);
    const stimulus = { a: '0:0 3:1', e: '0:1 2:0 5:1 7:0' };
    expect(run(loadTexts({ 'top.v': top, 'cells.lib': text }), stimulus).waves.y).toBe('0:0 5:1');
  });

  it('knows the bits of a bus by bus_naming_style', () => {
    const body = `bus_naming_style : "%s<%d>"; type (pair) { bit_from : 1; bit_to : 0; }
      bus (A) { bus_type : pair; direction : input; }
      bus (Y) { bus_type : pair; direction : output; function : "A"; pin ("Y<0>") { function : "!A<1>"; } }`;
    expect(wavesOf(body, { 'A[1]': '0:1', 'A[0]': '0:1' })).toEqual({ 'Y[1]': '0:1', 'Y[0]': '0:0' });
  });

  it('is z while three_state holds', () => {
    const buffer = inputs('A', 'E') + output('Y', '!A', 'three_state : "!E";');
    expect(wavesOf(buffer, { A: '0:0 9:1', E: '0:0 5:1 12:0' }).Y).toBe('0:z 5:1 9:0 12:z');
  });

  it('works bit by bit on buses, whose pins may have their own', () => {
    const body = `type (pair) { bit_from : 1; bit_to : 0; } ${inputs('E')}
      bus (A) { bus_type : pair; direction : input; }
      bus (Y) { bus_type : pair; direction : output; function : "A & E"; pin (Y[0]) { function : "!A[0]"; } }`;
    expect(wavesOf(body, { 'A[1]': '0:1', 'A[0]': '0:1 7:0', E: '0:0 5:1' })).toEqual({
      'Y[1]': '0:0 5:1',
      'Y[0]': '0:0 7:1',
    });
  });

  it("takes the block's delay once in a cell that has no timing", () => {
    const body = inputs('A', 'B', 'C', 'D', 'E') + output('Y', '!(A B + C D + E)');
    expect(wavesOf(body, { A: '0:0 20:1', B: '0:1', C: '0:0', D: '0:0', E: '0:0' }, { delay: 3 }).Y).toBe('3:1 23:0');
  });
});

describe('Liberty storage', () => {
  const flipFlop = (more = '') =>
    `ff (IQ, IQN) { clocked_on : "C"; next_state : "D"; clear : "R"; preset : "S"; ${more} }` +
    inputs('C', 'D', 'R', 'S') +
    output('Q', 'IQ') +
    output('QN', 'IQN');
  const idle = { C: '0:0', D: '0:0', R: '0:0', S: '0:0' };

  it('samples on its edge, and follows clear and preset at any time', () => {
    const stimulus = { C: '0:0 10:1 20:0 30:1 40:0 50:1', D: '0:1', R: '0:0 25:1 35:0', S: '0:0 42:1 44:0' };
    expect(wavesOf(flipFlop(), stimulus).Q).toBe('10:1 25:0 42:1');
  });

  it('takes clear_preset_var while both are active, and then the one that stays', () => {
    const waves = wavesOf(flipFlop('clear_preset_var1 : L; clear_preset_var2 : L;'), {
      ...idle,
      R: '0:1 20:0',
      S: '0:0 10:1',
    });
    expect(waves).toEqual({ Q: '0:0 20:1', QN: '0:1 10:0' });
  });

  it.each([
    ['an unknown clock', { C: '0:0 10:x', D: '0:1' }, '0:0 10:x'],
    ['an unknown clock that would change nothing', { C: '0:0 10:x' }, '0:0'],
    ['data that moves while the clock is unknown', { C: '0:0 10:x', D: '0:0 15:1' }, '0:0 15:x'],
    ['an unknown preset', { S: '0:0 10:x' }, '0:0 10:x'],
    ['an unknown clear that would change nothing', { R: '0:0 10:x' }, '0:0'],
    ['pins that get their first values late', { C: '10:1', D: '5:1', R: '7:0', S: '8:0' }, '0:0'],
  ])('treats %s as the circuit might', (_, stimulus, wave) => {
    expect(wavesOf(flipFlop(), { ...idle, ...stimulus }, { initial: '0' }).Q).toBe(wave);
  });

  it('passes data through an open latch', () => {
    const latch = `latch (IQ, IQN) { enable : "!G"; data_in : "D"; }` + inputs('G', 'D') + output('Q', 'IQ');
    expect(wavesOf(latch, { G: '0:0 10:1 20:0', D: '0:0 5:1 15:0' }).Q).toBe('0:0 5:1 20:0');
  });

  it('waits for the second clock of a master and slave', () => {
    const body =
      `ff (IQ, IQN) { clocked_on : "C"; clocked_on_also : "!C"; next_state : "D"; }` +
      inputs('C', 'D') +
      output('Q', 'IQ');
    expect(wavesOf(body, { C: '0:0 10:1 20:0', D: '0:1 15:0' }).Q).toBe('20:1');
  });

  it('makes a flip-flop for each member of a bank', () => {
    const body = `ff_bank (IQ, IQN, 2) { clocked_on : "C"; next_state : "D"; } ${inputs('C')}
      bundle (D) { members (D0, D1); direction : input; }
      bundle (Q) { members (Q0, Q1); direction : output; function : "IQ"; }`;
    expect(wavesOf(body, { C: '0:0 10:1', D0: '0:0', D1: '0:1' })).toEqual({ Q0: '10:0', Q1: '10:1' });
  });

  it('follows a statetable with edges', () => {
    const body = `statetable ("D C R", "Q") { table : "- - H : - : L, \\\n H/L R L : - : H/L, - ~R L : - : N"; }
      ${inputs('D', 'C', 'R')} pin (Q) { direction : output; internal_node : "Q"; }`;
    expect(wavesOf(body, { R: '0:1 5:0', C: '0:0 10:1 20:0 30:1', D: '0:1 15:0' }).Q).toBe('0:0 10:1 30:0');
  });

  it('makes a statetable for each member of its bundles', () => {
    const body = `statetable ("D C", "M") { table : "H/L R : - : H/L, - ~R : - : N"; } ${inputs('C')}
      bundle (D) { members (D0, D1); direction : input; }
      bundle (Q) { members (Q0, Q1); direction : output; internal_node : "M"; }`;
    expect(wavesOf(body, { C: '0:0 10:1', D0: '0:0', D1: '0:1' })).toEqual({ Q0: '10:0', Q1: '10:1' });
  });

  it('copies a statetable for each input_map', () => {
    const stage = (pin, data) =>
      `pin (${pin}) { direction : output; internal_node : "M"; input_map : "${data} C ${pin}"; }`;
    const body = `statetable ("D C", "M") { table : "H/L R : - : H/L, - ~R : - : N"; }
      ${inputs('C', 'D', 'E') + stage('P', 'D') + stage('Q', 'E')}`;
    expect(wavesOf(body, { C: '0:0 10:1', D: '0:0', E: '0:1' })).toEqual({ P: '10:0', Q: '10:1' });
  });

  it.each([
    [
      'a statetable',
      `statetable ("C E", "M") { table : "L L/H : - : L/H, H - : - : N"; } ${inputs('C', 'E')}
       pin (M) { direction : internal; internal_node : "M"; } pin (G) { direction : output; state_function : "C * M"; }`,
    ],
    [
      'its style alone',
      `clock_gating_integrated_cell : latch_posedge; pin (G) { direction : output; clock_gate_out_pin : true; }
       pin (C) { direction : input; clock_gate_clock_pin : true; } pin (E) { direction : input; clock_gate_enable_pin : true; }`,
    ],
  ])('passes whole pulses through a clock gate given by %s', (_, body) => {
    expect(wavesOf(body, { C: '0:0 10:1 20:0 30:1 40:0 50:1 60:0', E: '0:0 15:1 35:0' }).G).toBe('0:0 30:1 40:0');
  });
});

describe('a Liberty file', () => {
  const TOP = 'module top(input a, output y); INV u(.A(a), .Y(y)); endmodule';
  const INV = `cell (INV) { ${inputs('A')} ${output('Y', '!A')} }`;
  const invert = (files) => run(loadTexts({ 'top.v': TOP, ...files }), { a: '0:0 5:1' }).waves.y;

  it('may leave out quotes and semicolons, and have comments and braces anywhere', () => {
    const text = `/* } */ library(l) { // {
      cell(ODD) { note : "}"; /* { */ pin(A) { nonsense } }
      cell(INV) { pin(A) { direction : input
        } pin("Y") { direction : "output" ; function : !A /* inverts */
      } } }`;
    expect(invert({ 'cells.lib': text })).toBe('0:1 5:0');
  });

  it('is told from a SPICE library, which is left alone like other SPICE files', () => {
    const spice = '* models\n.lib tt\n.model n nmos level=1\n.endl\n';
    expect(invert({ 'models.lib': spice, 'cells.sp': 'anything', 'cells.lib': library(INV) })).toBe('0:1 5:0');
  });

  it('lets power pins be connected', () => {
    const top = 'module top(input a, p, output y); INV u(.A(a), .Y(y), .VDDE(p)); endmodule';
    expect(invert({ 'top.v': top, 'cells.lib': library(INV.replace('{', '{ pg_pin (VDDE) { }')) })).toBe('0:1 5:0');
  });

  it('lets power pins be left open without a warning', () => {
    expect(loadTexts({ 'top.v': TOP, 'cells.lib': library(INV.replace('{', '{ pg_pin (VPWR) { }')) }).warnings).toEqual(
      [],
    );
  });

  it('counts what it does not know in the cells that are used, and is silent on what cannot matter', () => {
    const idle = 'area : 1; leakage_power () { odd : 1; } own : 1;';
    const text = library(`define (own, cell, float); strange (1);
      ${INV.replace('{', `{ ${idle}`).replaceAll('direction', 'odd : 2; $&')} cell (UNUSED) { rare : 1; }`);
    const { warnings } = loadTexts({ 'top.v': TOP, 'cells.lib': text });
    expect(warnings.map(({ at, message }) => `${at.line}: ${message}`)).toEqual([
      '2: strange has no effect',
      '3: odd has no effect (the first of 2)',
    ]);
  });

  it('warns where logic drives the supply of a cell', () => {
    const top = 'module top(input a, output y); not (p, a); INV u(.A(a), .Y(y), .VDDE(p)); endmodule';
    const text = library(INV.replace('{', '{ pg_pin (VDDE) { pg_type : primary_power; }'));
    expect(loadTexts({ 'top.v': top, 'cells.lib': text }).warnings.map(({ message }) => message)).toEqual([
      'logic drives a supply of "u", which is taken to be always powered',
    ]);
  });

  it('warns of an output without a function, and of a cell that two libraries define', () => {
    const empty = library(`cell (INV) { ${inputs('A')} pin (Y) { direction : output; } }`);
    const { warnings } = loadTexts({ 'top.v': TOP, 'one.lib': empty, 'two.lib': library(INV) });
    expect(warnings.map(({ code }) => code)).toEqual(['duplicate-cell', 'no-function']);
  });

  it.each([
    [library(INV.replace('!A', '!A +')), '2: "!A +" is not a Boolean function'],
    [library(INV.replace('!A', '('.repeat(50_000))), expect.stringMatching(/^2: .* is not a Boolean function/)],
    [library(INV.replace('!A', '!B')), '2: a function here reads "B", which is no pin or state of "INV"'],
    [library(INV.replace('direction : input;', '')), '2: the pin "A" needs a direction'],
    [library(INV).slice(0, -8), '2: this cell group is never closed'],
    [library(`${INV} }\n${INV}`).slice(0, -2), '3: this is outside the library group'],
    [library(INV).replace('1ps', '1 week'), '1: "1 week" is not a time_unit'],
    [library('a () {'.repeat(10_000)), '2: groups nest more than 32 deep'],
    ['', '1: this file has no library group'],
  ])('is refused by line when it is wrong (%#)', (text, message) => {
    expect(refusal({ 'top.v': TOP, 'cells.lib': text })).toEqual(message);
  });
});
