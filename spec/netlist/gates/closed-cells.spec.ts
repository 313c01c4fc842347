import { scratch } from '../../harness/outside';
import { inputs, library, output, timing } from '../liberty/rig';
import { chooser } from '../verilog/support';
import { annotated, linesOf } from './describe';

const MODELS = `\`timescale 1ps/1ps
primitive dff(output reg q, input d, c, n);
  table 0 r ? : ? : 0; 1 r ? : ? : 1; ? f ? : ? : -; * ? ? : ? : -; ? ? * : ? : x; endtable endprimitive
module BARE(input A, B, C, output Y); xor (Y, A, B, C); endmodule
module COND(input A, B, C, output Y); assign Y = C ? A ^ B : 1'b0;
  specify if (B == 1'b0) (A => Y) = 1; if (B) (A => Y) = (2, 3); ifnone (A => Y) = 4; (B, C *> Y) = 5; endspecify endmodule
module FLOP(input A, B, C, output Y); reg n; wire a, c; dff u(Y, a, c, n);
  specify (posedge C => (Y : A)) = 1; $setuphold(posedge C, A, 1, -1, n, , , c, a);
    $recrem(posedge B, posedge C &&& A, 0, 0, n); $width(negedge C, 3); endspecify endmodule
module PLAIN(input A, B, C, output reg Y); always @(posedge C) if (B) Y <= A; endmodule
module ODD(input A, inout B, input C, output Y); supply1 VPWR; tri1 t; tran (t, B); bufif1 (weak0, weak1) #2 (Y, A, C); endmodule
module SIX(input A, B, C, output Y); bufif1 (Y, A, B); specify (B => Y) = (1, 2, 3, 4, 5, 6); endspecify endmodule
module TAP(); supply1 VPWR; endmodule
\`celldefine
module WRAP(input A, B, C, output Y); FLOP base(A, B, C, Y); endmodule
module TWO(input A, B, C, output Y); COND base(A, B, C, m); BARE other(m, B, 1'b1, Y); endmodule
\`endcelldefine
module part(input A, B, C, output Y); COND base(A, B, C, Y); endmodule`;

const SLOPE = '(t) { index_1 ("0, 10"); values ("5, 50"); }';
const sloped = (pin, more = '') =>
  `timing () { related_pin : "${pin}"; ${more} cell_rise ${SLOPE} cell_fall ${SLOPE} }`;
const LOADED = 'pin (A, B, C) { direction : input; capacitance : 1; }';
const LIBERTY = library(`lu_table_template (t) { variable_1 : total_output_net_capacitance; }
cell (AO) { ${LOADED} ${output('Y', 'A B + C', sloped('A') + sloped('C', 'when : "!A";'))} }
cell (COND) { ${LOADED} ${output('Y', '(A ^ B) C', sloped('A', 'when : "B";') + sloped('B'))} }
cell (TRI) { ${LOADED} ${output('Y', 'A', `three_state : "B"; ${sloped('B', 'timing_type : three_state_disable;')}`)} }
${['REG', 'WRAP']
  .map(
    (name) => `cell (${name}) { ff (S, N) { next_state : "A"; clocked_on : "C"; clear : "B"; } ${inputs('B', 'C')}
    pin (A) { direction : input; ${timing('C', 'timing_type : setup_rising;', { rise_constraint: 7, fall_constraint: 8 })} }
    ${output('Y', 'S', sloped('C', 'timing_type : rising_edge;'))} }`,
  )
  .join('\n')}`);

function randomDesign(seed) {
  const { below, pick } = chooser(seed);
  const hasLiberty = seed % 3 === 0;
  const isTame = seed % 2 === 0;
  const all = ['BARE', 'COND', 'FLOP', 'PLAIN', 'ODD', 'SIX', 'WRAP', 'TWO', 'part'];
  if (hasLiberty) all.push('AO', 'TRI', 'REG');
  const chosen = Array.from({ length: 4 }, () => pick(all));
  const types = Array.from({ length: 60 }, () => pick(chosen));
  const net = () => pick(['a', 'b[1]', "1'b0", '', `n${below(60)}`, `n${below(60)}`]);
  const instances = types.map((type, n) => `${type} u${n}(.A(${net()}), .B(n${below(60)}), .C(${net()}), .Y(n${n}));`);

  const rare = (usual, odd) => (!isTame && below(15) === 0 ? pick(odd) : usual);
  const input = () => rare(pick('ABC'), ['Q', 'Y', 'base/A']);
  const port = () => pick([input(), `(${pick(['posedge', 'negedge'])} ${input()})`]);
  const guard = () => rare(pick(['B', '!B', "A == 1'b1", 'B && C']), ['nothing']);
  const event = () => (below(4) === 0 ? `(COND ${guard()} ${port()})` : port());
  const delays = () => rare(pick(['(#)', '(#) (#)', '(#) (#)', '() (#)']), ['(#) (#) (#)', '(200000000)', '()']);
  const path = () => `(IOPATH ${port()} Y ${delays()})`;
  const delay = () =>
    pick([path(), path(), `(COND ${guard()} ${path()})`, `(CONDELSE ${path()})`, rare(path(), ['(DEVICE (#))'])]);
  const check = () =>
    pick([
      `(${pick(['SETUP', 'HOLD', 'RECOVERY', 'REMOVAL'])} ${event()} ${event()} ${rare('(#)', ['()', '(200000000)'])})`,
      `(${pick(['SETUPHOLD', 'RECREM'])} ${event()} ${event()} (#) (-#))`,
      `(WIDTH ${event()} (#))`,
    ]);
  const some = (make) => Array.from({ length: 1 + below(4) }, make).join('\n  ');
  const group = () => pick(['ABSOLUTE', 'ABSOLUTE', 'ABSOLUTE', 'INCREMENT']);
  const body = () => `(DELAY (${group()} ${some(delay)}))\n (TIMINGCHECK ${some(check)})`;
  const usual = new Map(chosen.map((type) => [type, body()]));
  const cell = (type, instance, text) => `(CELL (CELLTYPE "${type}") (INSTANCE ${instance})\n${text})\n`;
  const cells = [...types, ...types.slice(0, 20)].map((type, place) => {
    const instance = rare(`u${place % 60}`, ['*', 'none', 'u0', `u${place % 60}/base`]);
    return cell(instance.endsWith('base') ? 'FLOP' : type, instance, below(6) === 0 ? body() : usual.get(type));
  });
  const load = () => rare(`u${below(60)}/${input()}`, ['a', 'n0', 'none/A']);
  const wire = () => `(${pick([`INTERCONNECT u${below(60)}/Y`, 'INTERCONNECT a', 'PORT'])} ${load()} ${delays()})`;
  const wires = cell('top', '', `(DELAY (${group()} ${Array.from({ length: 60 }, wire).join('\n')}))`);
  cells.splice(pick([0, 40]), 0, wires);
  return {
    'cells.v': MODELS,
    'top.v': `module top(input a, input [1:0] b, output n0); TAP tap();\n${instances.join('\n')}\nendmodule`,
    'top.sdf': `(DELAYFILE (DIVIDER /) (TIMESCALE 1ps)\n${cells.join('')})`.replace(/#/g, () => `${below(99)}`),
    ...(hasLiberty && { 'cells.lib': LIBERTY }),
  };
}

describe('closed cells', () => {
  it.each(Array.from({ length: 30 }, (_, seed) => seed))('open into the flat reading of design %i', (seed) => {
    const files = randomDesign(seed);
    const [folder, names] = [scratch(files), Object.keys(files)];
    const flat = annotated(folder, names, { top: 'top' });
    const { circuit, report } = annotated(folder, names, { top: 'top', closedCells: 'all' });
    if (seed % 2 === 0) expect(circuit.cells.total(() => 1)).toBeGreaterThan(10);
    circuit.cells.openAll('test');
    expect(report).toEqual(flat.report);
    expect(linesOf(circuit)).toEqual(linesOf(flat.circuit));
  });
});
