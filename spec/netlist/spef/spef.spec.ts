import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { randomBelow, run } from '../../adapters/gate/harness';
import { disagreements, timesByOpenSta, timesOf } from '../../harness/opensta';
import { describeWithFlow, OSU } from '../../harness/osu-flow';
import { scratch } from '../../harness/outside';
import { library, loadTexts, output, refusal, timedCircuit } from '../liberty/rig';

// A buffer's delay is 10 + 2 * load. It has no slew, so it sees all of a wire's capacitance.
const LIBRARY = library(`cell (BUF) { pin (A) { direction : input; capacitance : 3; }
  ${output('Y', 'A', 'timing () { related_pin : A; timing_sense : positive_unate; intrinsic_rise : 10; intrinsic_fall : 10; rise_resistance : 2; fall_resistance : 2; }')} }`);
const TOP = `module top(input a, output [1:0] y); wire \\n.x ; BUF u1(.A(a), .Y(\\n.x )); side s(.i(\\n.x ), .o(y[0]));
  assign y[1] = 0; endmodule\nmodule side(input i, output o); BUF u2(.A(i), .Y(o)); endmodule`;
const head = (design = 'top') => `*SPEF "IEEE 1481-1999" *DESIGN "${design}" *DESIGN_FLOW "PIN_CAP NONE"
*DIVIDER / *DELIMITER : *BUS_DELIMITER [ ] *T_UNIT 1 PS *C_UNIT 1 FF *R_UNIT 1 KOHM *L_UNIT 1 HENRY\n`;
const ENDS = '*D_NET a 0 *END\n*D_NET y[0] 0 *CONN *I s/u2:Y O *P y[0] O *END\n';
const NET = `*D_NET n\\.x 9 *CONN *I u1:Y O *I s/u2:A I *L 3
*CAP 1 u1:Y 2 2 n\\.x:1 4 3 a s/u2:A 3
*RES 1 u1:Y n\\.x:1 1 2 n\\.x:1 s/u2:A 5 *END\n`;
const SPEF = head() + ENDS + NET;
/** 10 + 2 * 12 in the first cell, 1 * 10 + 5 * 6 in the wire, and 10 in the second. */
const DELAY = 84;

const load = (files, options) =>
  loadTexts({ 'top.v': TOP, 'cells.lib': LIBRARY, ...files }, { top: 'top', ...options });
const delayOf = (model) => parseInt(run(model, { a: '0:0 1000:1' }).waves['y[0]'].split(' ').at(-1)) - 1000;
const warningsOf = (files) => load(files).warnings.map(({ at, message }) => `${at?.line}: ${message}`);

describe('a SPEF file', () => {
  it.each([
    ['as it is', SPEF],
    [
      'with a name map',
      SPEF.replaceAll('s/u2', '*7').replaceAll('n\\.x', '*2').replace('*D_NET', '*NAME_MAP *7 s/u2 *2 n\\.x\n$&'),
    ],
    ['with comments', SPEF.replace('*CAP', '/* *END\n */ *CAP // *END\n')],
    ['with other marks', SPEF.replaceAll('/', '|').replaceAll('[', '<').replaceAll(']', '>').replaceAll(':', '/')],
    ['in other units', SPEF.replace('1 FF', '0.001 PF').replace('1 KOHM', '1000 OHM')],
    ['with sensitivities', SPEF.replace('u1:Y 2', '$& *SC 1:0.1 2:0.2')],
    ['with supplies', SPEF.replace('*D_NET', '*POWER_NETS p\n*D_NET p 9 *END *D_PNET q 1 *CAP 1 q:1 1 *END $&')],
    ['reduced', `${head() + ENDS}*R_NET n\\.x 12 *DRIVER u1:Y *CELL BUF *C2_R1_C1 3 2 9 *LOADS *RC s/u2:A 40 *END`],
  ])('gives loads and Elmore delays %s', (_, text) => {
    const model = load({ 'top.spef': text });
    expect([delayOf(model), model.warnings]).toEqual([DELAY, []]);
  });

  it('may be zipped', () => expect(delayOf(load({ 'top.spef.gz': gzipSync(SPEF) }))).toBe(DELAY));

  it('follows the corner', () => {
    const files = { 'top.spef': SPEF.replace('u1:Y 2', 'u1:Y 1:2:7') };
    expect(['min', 'max'].map((corner) => delayOf(load(files, { corner })))).toEqual([DELAY - 2, DELAY + 10]);
  });

  it('may give only a total, with or without the pins', () => {
    const text = `${head() + ENDS}*D_NET n\\.x 9 *END`;
    expect([text, text.replace('NONE', 'INPUT_OUTPUT')].map((one) => delayOf(load({ 'top.spef': one })))).toEqual([
      44, 38,
    ]);
  });

  it("is joined to a module's own file at the ports", () => {
    const outer = '*D_NET n\\.x 6 *CONN *I u1:Y O *I s:i I *CAP 1 u1:Y 2 2 s:i 4 *RES 1 u1:Y s:i 1 *END';
    const inner = '*D_NET i 3 *CONN *P i I *I u2:A I *CAP 1 u2:A 3 *RES 1 i u2:A 5 *END';
    expect(delayOf(load({ 'top.spef': head() + ENDS + outer, 'side.spef': head('side') + inner }))).toBe(DELAY);
  });

  it('gives way to an SDF file', () => {
    const sdf = `(DELAYFILE (DIVIDER /) (TIMESCALE 1ps) (CELL (CELLTYPE "top") (INSTANCE) (DELAY (ABSOLUTE (INTERCONNECT u1/Y s/u2/A (7))))))`;
    expect(delayOf(load({ 'top.spef': SPEF, 'top.sdf': sdf }))).toBe(DELAY - 40 + 7);
  });

  it.each([
    [SPEF.replace(/\*END\n$/, '*INDUC 1 u1:Y n\\.x:1 1 *END'), ['7: *INDUC has no effect']],
    [SPEF.replaceAll('*END', '*ODD 1 *END'), ['3: *ODD has no effect (the first of 3)']],
    [SPEF.replace('*P y[0] O', '$& *L 5'), ['4: *L of a port has no effect']],
    [SPEF.replace(/\*END\n$/, '3 u1:Y s/u2:A 9 *END'), ['5: the resistors of "n\\.x" form a loop, which is cut']],
    [
      SPEF.replace('*I u1:Y O', '$& *I u9:A I').replace('*RES', '$& 3 u1:Y u9:A 1'),
      ['5: the netlist has no instance with the pin "u9:A"'],
    ],
    [SPEF + NET, ['8: the net "n\\.x" has parasitics already, and the first are used']],
    [head() + ENDS, ['1: there are no parasitics of the wire into "s.u2.A"']],
  ])('warns of what it leaves out (%#)', (text, expected) => {
    expect(warningsOf({ 'top.spef': text })).toEqual(expected);
  });

  it('is warned of without a library', () => {
    const { warnings } = loadTexts({
      'top.v': 'module top(input a, output y); not (y, a); endmodule',
      'top.spef': SPEF,
    });
    expect(warnings.map(({ code }) => code)).toEqual(['spef-ignored']);
  });

  it.each([
    [SPEF.slice(0, -5), '5: this net has no *END'],
    [SPEF.replace('*I u1:Y', '*I *3:Y'), '5: the name map has no *3'],
    [SPEF.replace('1 FF', '1 F'), '2: "1 F" is not a *C_UNIT'],
    [SPEF.replace('u2:A 5', 'u2:A 5k'), '7: expected a number, or min:typ:max, and found "5k"'],
    ['', '1: expected *SPEF, and found the end of the file'],
    ['* a SPICE deck', '1: expected *SPEF, and found "*"'],
  ])('is refused with the line at fault (%#)', (text, expected) => {
    expect(refusal({ 'top.v': TOP, 'cells.lib': LIBRARY, 'top.spef': text })).toBe(expected);
  });
});

/** Gates in a row, each reading two earlier nets, and a tree of resistors for each net. */
function randomLayout(seed) {
  const below = randomBelow(seed);
  const nets = ['a', 'b'].map((name) => ({ name, pins: [`*P ${name} I`] }));
  const gates = Array.from({ length: 40 }, (_, gate) => {
    const sources = [nets.at(-1), nets[below(nets.length - 1)]];
    sources.forEach(({ pins }, place) => pins.push(`*I u${gate}:${'AB'[place]} I`));
    nets.push({ name: `n${gate}`, pins: [`*I u${gate}:Y O`] });
    return `${['NAND2X1', 'NOR2X1', 'AND2X2', 'OR2X2'][below(4)]} u${gate}(.A(${sources[0].name}), .B(${sources[1].name}), .Y(n${gate}));`;
  });
  nets.at(-1).pins.push('*P n39 O');
  const trees = nets.map(({ name, pins }) => {
    const [driver, ...loads] = pins.map((pin) => pin.split(' ')[1]);
    const nodes = [driver, `${name}:1`, `${name}:2`, ...loads];
    const capacitors = nodes.map((node, place) => `${place + 1} ${node} ${3 + below(20)}`);
    const resistors = nodes
      .slice(1)
      .map((node, place) => `${place + 1} ${nodes[place && 1 + below(place)]} ${node} 0.${10 + below(40)}`);
    return [`*D_NET ${name} 1\n*CONN`, ...pins, '*CAP', ...capacitors, '*RES', ...resistors, '*END\n'].join('\n');
  });
  const origin = '"top" *DATE "" *VENDOR "" *PROGRAM "" *VERSION ""';
  return {
    'top.v': `module top(a, b, n39); input a, b; output n39;\n${gates.join('\n')}\nendmodule\n`,
    'top.spef': head().replace('"top"', origin) + trees.join(''),
  };
}

describeWithFlow('beside OpenSTA', () => {
  const driver = { cell: 'NAND2X1', fromPin: 'B', inputSlewPs: [200, 200] };
  const surroundings = new Map([
    ['a', { slewPs: [300, 150] }],
    ['b', { driver }],
    ['n39', { loadFf: [80, 80] }],
  ]);
  const constraints = `set_input_transition -rise 0.3 a\nset_input_transition -fall 0.15 a\nset_load 0.08 n39
    set_driving_cell -lib_cell NAND2X1 -from_pin B -input_transition_rise 0.2 -input_transition_fall 0.2 b`;

  it.each([
    ['with parasitics', ['top.spef'], 0.03],
    ['without parasitics', [], 0.001],
  ])('each delay agrees %s, from slews, a driving cell and a load', (_, spef, share) => {
    const folder = scratch(randomLayout(1));
    const commands = [`read_liberty ${OSU.liberty}\nread_verilog top.v\nlink_design top`, constraints];
    const theirs = timesByOpenSta(folder, [...commands, ...spef.map((name) => `read_spef ${name}`)].join('\n'));
    const circuit = timedCircuit(
      [join(folder, 'top.v')],
      [OSU.liberty],
      spef.map((name) => join(folder, name)),
      surroundings,
    );
    expect(theirs.size).toBeGreaterThan(300);
    expect(disagreements(timesOf(circuit), theirs, share, 100 * share)).toEqual([]);
  });
});
