import { run } from '../../adapters/gate/harness';
import { loadTexts, refusal, summaries } from '../liberty/rig';

const CELLS = `\`timescale 1ps/1ps
module BUF(input A, output Y); buf (Y, A); specify (A => Y) = (7, 8); endspecify endmodule
module BARE(input A, B, output Y); xor (Y, A, B); endmodule
module XOR(input A, B, output Y); xor (Y, A, B);
  specify if (B == 1'b0) (A => Y) = 1; if (B) (A => Y) = 2; (B => Y) = 3; endspecify endmodule
module TRI(input A, B, output Y); bufif1 (Y, A, B); endmodule
module PAIR(input [1:0] I, output [1:0] O); assign O = I; endmodule
module FLOP(input C, D, E, output reg Q); always @(posedge C) Q <= D;
  specify (posedge C => (Q : D)) = 1; $setuphold(posedge C, D, 1, 1); $recrem(posedge E, posedge C, 0, 0); endspecify endmodule
module WRAP(input C, D, E, output Q); FLOP base(C, D, E, Q); endmodule
module PLAIN(input C, D, E, output reg Q); always @(posedge C) Q <= D; endmodule
module sub(input i, output o); BUF u(i, o); endmodule`;

const file = (cells, header = '') => `(DELAYFILE (TIMESCALE 1 ps) ${header}\n${cells})`;
const cell = (type, instance, body) => `(CELL (CELLTYPE "${type}") (INSTANCE ${instance}) ${body})`;
const absolute = (entries) => `(DELAY (ABSOLUTE ${entries}))`;
const filesOf = (top, sdf) => ({ 'cells.v': CELLS, 'top.v': `module top${top} endmodule`, 'top.sdf': sdf });
const load = (top, sdf, options = {}) => loadTexts(filesOf(top, sdf), { top: 'top', ...options });
const ONE_BUFFER = '(input a, output y); BUF u(a, y);';
const PULSE = { a: '0:0 100:1 200:0' };

/** The edges of `y` after its first value, from a file that must match in full. */
function edges(top, sdf, stimulus: object = PULSE, options = {}) {
  const model = load(top, sdf, options);
  expect(model.warnings).toEqual([]);
  return run(model, stimulus).waves.y.replace(/^\S+ /, '');
}

describe('an SDF delay', () => {
  it.each([
    ['(IOPATH A Y (5))', 'typ', '105:1 205:0'],
    ['(IOPATH A Y (1:2:3) (4 : 5 : 6))', 'min', '101:1 204:0'],
    ['(IOPATH A Y (1::3) (4 :: 6))', 'typ', '103:1 206:0'],
    ['(IOPATH A Y (1::) (::6))', 'typ', '101:1 206:0'],
    ['(IOPATH A Y (30) (4)) (IOPATH A Y (3) (40))', 'typ', '130:1 240:0'],
    ['(IOPATH A Y (30) (4)) (IOPATH A Y (3) (40))', 'min', '103:1 204:0'],
    ['(IOPATH A Y () (20))', 'typ', '107:1 220:0'],
    ['(IOPATH A Y (::11) (::))', 'max', '111:1 208:0'],
    ['(iopath A Y (1.5e1) (-3)) // a comment', 'typ', '115:1 200:0'],
    ['(IOPATH (negedge A) Y (30))', 'typ', '107:1 230:0'],
    ['(DEVICE (12))', 'typ', '112:1 212:0'],
    ['(DEVICE Y (12) (13))', 'typ', '112:1 213:0'],
    ['(PORT A (10) (20))', 'typ', '117:1 228:0'],
  ])('may be %s', (entry, corner, wave) => {
    expect(edges(ONE_BUFFER, file(cell('BUF', 'u', absolute(`${entry}\n`))), PULSE, { corner })).toBe(wave);
  });

  it('is the worst of its repeats, and keeps an earlier COND, in each of many like CELLs', () => {
    const stages = [0, 1, 2, 3, 4, 5];
    const top = `(input a, b, output y); wire [6:0] n; assign n[0] = a, y = n[6];
      ${stages.map((n) => `XOR u${n}(n[${n}], b, n[${n + 1}]);`).join(' ')}`;
    const paths = (n) =>
      `(COND B (IOPATH A Y (2)))\n(IOPATH A Y (${n % 2 ? 5 : 1}))\n(IOPATH A Y (${n % 2 ? 1 : 5}))\n`;
    const sdf = file(stages.map((n) => cell('XOR', `u${n}`, absolute(paths(n)))).join('\n'));
    expect(['0:0', '0:1'].map((b) => edges(top, sdf, { ...PULSE, b }))).toEqual(['130:1 230:0', '112:1 212:0']);
  });

  it.each([
    ['(IOPATH (posedge A) Y (4) (6))\n(IOPATH A Y (1))\n', '104:1 201:0'],
    ['(IOPATH A Y (4) (6) (7))\n(IOPATH A Y (1) (8))\n', '104:1 208:0'],
  ])('keeps an earlier path that says more than a later one (%#)', (paths, wave) => {
    const top = '(input a, b, output y); BARE u(a, b, y);';
    expect(edges(top, file(cell('BARE', 'u', absolute(paths))), { ...PULSE, b: '0:0' })).toBe(wave);
  });

  it('reaches both edges from a later CELL, where an earlier one gave only one a path', () => {
    const cells = ['(IOPATH (posedge A) Y (4))', '(IOPATH A Y (2))'].map((path) => cell('BARE', 'u', absolute(path)));
    const top = '(input a, b, output y); BARE u(a, b, y);';
    expect(edges(top, file(cells.join('\n')), { ...PULSE, b: '0:0' })).toBe('102:1 202:0');
  });

  it('adds up under INCREMENT', () => {
    const body = '(DELAY (INCREMENT (IOPATH A Y (10) (-2)) (IOPATH A Y (1) ()) (PORT A (1)) (PORT A (2))))';
    expect(edges(ONE_BUFFER, file(cell('BUF', 'u', body)))).toBe('121:1 209:0');
  });

  it('is in nanoseconds by default', () => {
    expect(edges(ONE_BUFFER, `(DELAYFILE ${cell('BUF', 'u', absolute('(IOPATH A Y (.0125))'))})`)).toBe('113:1 213:0');
  });

  it.each([
    ['(1) (2) (3)', '102:0 203:z 301:1 403:z 501:x'],
    ['(1) (2) (3) (4) (5) (6)', '106:0 203:z 304:1 405:z 504:x'],
    ['(1) (2) (3) (4) (5) (6) () () () () () (12)', '106:0 203:z 304:1 405:z 512:x'],
    ['(1) (2) (3) (4)', '100:0 203:z 304:1 400:z 500:x'],
  ])('gives %s to the transitions in order', (values, wave) => {
    const sdf = file(cell('TRI', 'u', absolute(`(IOPATH B Y ${values})`)));
    const stimulus = { a: '0:0 250:1 450:x', b: '0:0 100:1 200:0 300:1 400:0 500:1' };
    expect(edges('(input a, b, output y); TRI u(a, b, y);', sdf, stimulus)).toBe(wave);
  });

  describe.each(['XOR', 'BARE'])('on the cell %s', (type) => {
    it.each([
      `(COND !B (IOPATH A Y (10))) (COND "named" (B === 1'b1) (IOPATH A Y (20)))`,
      '(IOPATH A Y (10)) (COND B==1 (IOPATH A Y (20)))',
      "(COND B != 'b0 (IOPATH A Y (20))) (CONDELSE (IOPATH A Y (10))) (COND ~B && 1 (IOPATH A Y (10)))",
    ])('follows the conditions in %s', (entries) => {
      const sdf = file(cell(type, 'u', absolute(`${entries} (IOPATH B Y (5))`)));
      const stimulus = { a: '0:0 100:1 300:0', b: '0:0 200:1' };
      expect(edges(`(input a, b, output y); ${type} u(a, b, y);`, sdf, stimulus)).toBe('110:1 205:0 320:1');
    });
  });

  it('belongs to one receiver of a net', () => {
    const sdf = file(cell('top', '', absolute('(INTERCONNECT a far.A (10) (20)) (INTERCONNECT far.Y y (3))')));
    const { waves } = run(load('(input a, output x, y); BUF near(a, x), far(a, y);', sdf), PULSE);
    expect(waves).toEqual({ x: '8:0 107:1 208:0', y: '31:0 120:1 231:0' });
  });

  it.each([
    ['(INTERCONNECT a p/I[0] (9))', '109:1 209:0'],
    ['(INTERCONNECT a p/I\\[0\\] (9))', '109:1 209:0'],
    ['(PORT p/I[1] (9))', '100:1 200:0'],
    ['(PORT p/I[1:0] (9)) (IOPATH p/I p/O (2))', '111:1 211:0'],
  ])('finds the bits of a bus in %s', (entries, wave) => {
    const sdf = file(cell('top', '', absolute(entries)), '(DIVIDER /)');
    expect(edges('(input a, output x, y); PAIR p({a, a}, {x, y});', sdf)).toBe(wave);
  });

  it.each([
    ['(DIVIDER /)', 's/u', [20, 7]],
    ['(DIVIDER .)', 's.u', [20, 7]],
    ['(DIVIDER .)', 's/u', [20, 7]],
    ['(DIVIDER .)', 's\\.u', [7, 20]],
    ['(DIVIDER /)', 's.u', [7, 20]],
    ['(DIVIDER /)', 'top/s/u', [20, 7]],
    ['(DIVIDER /)', 's/*', [20, 7]],
    ['(DESIGN "sub")', 'u', [20, 7]],
    ['', '*', [20, 20]],
  ])('under %s finds the instance %s', (header, instance, delays) => {
    const sdf = file(cell('BUF', instance, absolute('(IOPATH A Y (20))')), header);
    const { x, y } = run(load('(input a, output x, y); sub s(a, x); BUF \\s.u (a, y);', sdf), PULSE).waves;
    expect([x, y].map((wave) => parseInt(wave.split(' ')[1]) - 100)).toEqual(delays);
  });
});

describe.each(['FLOP', 'WRAP', 'PLAIN'])('an SDF limit on the cell %s', (type) => {
  const runWith = (entries, stimulus) => {
    const model = load(
      `(input c, d, e, output q); ${type} u(c, d, e, q);`,
      file(cell(type, 'u', `(TIMINGCHECK\n${entries})`)),
    );
    expect(model.warnings).toEqual([]);
    return run(model, { c: '0:0 100:1 150:0 200:1 250:0', d: '0:0', e: '0:0', ...stimulus });
  };

  it.each([
    ['(SETUP D (posedge C) (10))', { d: '0:0 95:1 190:0' }, ['setup 100 -5']],
    [
      '(HOLD (posedge D) (posedge C) (20)) (HOLD (negedge D) (posedge C) (5))',
      { d: '0:0 110:1 210:0' },
      ['hold 100 -10'],
    ],
    ['(SETUPHOLD D (posedge C) (10) (20))', { d: '0:0 95:1 210:0' }, ['setup 100 -5', 'hold 200 -10']],
    ['(SETUPHOLD D (posedge C) (20) (-10))', { d: '0:0 95:1 185:0' }, ['setup 200 -5']],
    ['(SETUP D (COND E (posedge C)) (10))', { d: '0:0 95:1 195:0', e: '0:0 160:1' }, ['setup 200 -5']],
    [
      '(SETUP (COND ~E D) (posedge C) (10)) (SETUP (COND E D) (posedge C) (30))',
      { d: '0:0 80:1 180:0', e: '0:0 160:1' },
      ['setup 200 -10'],
    ],
    [
      '(SETUPHOLD D (posedge C) (10) (10) (SCOND E) (CCOND E))',
      { d: '0:0 95:1 205:0', e: '0:0 160:1' },
      ['hold 200 -5'],
    ],
    ['(RECOVERY (posedge E) (posedge C) (10))', { e: '0:0 96:1' }, ['recovery 100 -6']],
    ['(REMOVAL (posedge E) (posedge C) (10))', { e: '0:0 104:1' }, ['removal 100 -6']],
    ['(RECREM (posedge E) (posedge C) (3) (10))', { e: '0:0 96:1 150:0 204:1' }, ['removal 200 -6']],
    ['(WIDTH (negedge C) (60))', {}, ['width 150 -10']],
    ['(PERIOD (posedge C) (120))', {}, ['width 100 -20']],
  ])('checks %s', (entries, stimulus, expected) => {
    const { violations } = runWith(entries, stimulus);
    expect(summaries(violations)).toEqual(expected);
    expect(violations[0].at).toMatchObject({ file: expect.stringMatching(/top.sdf$/), line: 3 });
  });

  it('keeps the old data when a negative hold limit is met', () => {
    expect(runWith('(SETUPHOLD D (posedge C) (20) (-10))', { d: '0:0 95:1' }).waves.q).toMatch(/^10\d:0 20\d:1$/);
  });
});

describe('an SDF file', () => {
  const FAULTY = [
    cell('BUF', 'u', absolute('(IOPATH A Y (1))')),
    cell('BUF', 'v', absolute('(IOPATH A Y (1))')),
    cell('XOR', 'u', absolute('(IOPATH A Y (1))')),
    cell('BUF', 'u', absolute('(IOPATH B Y (1))')),
    cell('BUF', 'u', absolute('(COND nowhere (IOPATH A Y (1)))')),
    cell('BUF', 'u', absolute('(IOPATH A Y (RETAIN (1)) (2))')),
    cell('BUF', 'u', '(TIMINGCHECK (SKEW A Y (1)))'),
  ];

  it('has its entries counted, and those that are not applied named by line', () => {
    const { facts, warnings } = load(ONE_BUFFER, file(FAULTY.join('\n')));
    expect(facts.sdf[0]).toMatchObject({
      entries: 7,
      annotated: 1,
      annotatedByKeyword: { IOPATH: 1 },
      unmatchedCount: 6,
    });
    expect(facts.sdf[0].unmatched.map(({ line, reason }) => `${line}: ${reason}`)).toEqual([
      '3: there is no instance "v"',
      '4: "u" is an instance of "BUF", not of "XOR"',
      '5: "BUF" has no pin "B"',
      "6: its condition is neither one of the model's nor a Boolean function of the cell's nets",
      '7: RETAIN is not supported, so only its delays are applied',
      '8: it is not supported',
    ]);
    expect(warnings.map(({ at }) => at.line)).toEqual([3, 4, 5, 6, 7, 8]);
  });

  it('says which corner a value has, if it lacks the one asked for', () => {
    const { warnings } = load(ONE_BUFFER, file(cell('BUF', 'u', absolute('(IOPATH A Y (::2))'))), { corner: 'min' });
    expect(warnings[0].message).toMatch('it has no min value; set "corner: max"');
  });

  it('warns once of each keyword that it does not know, and applies the rest', () => {
    const body = `(ODD (1)) (DELAY (ABSOLUTE (WIRELOAD A (1)) (IOPATH A Y (5))\n(WIRELOAD Y (1))))`;
    const model = load(ONE_BUFFER, file(cell('BUF', 'u', body), '(MAKER "x")'));
    expect(model.warnings.map(({ at, message }) => `${at.line}: ${message}`)).toEqual([
      '1: this MAKER is not fully annotated: it is not supported',
      '2: this ODD is not fully annotated: it is not supported',
      '2: this WIRELOAD is not fully annotated: it is not supported (the first of 2)',
    ]);
    expect(run(model, PULSE).waves.y).toMatch(/105:1 205:0$/);
  });

  it('lists a bounded number of them, with the true count', () => {
    const { facts, warnings } = load(ONE_BUFFER, file(FAULTY[1].repeat(500)));
    expect([facts.sdf[0].unmatched.length, facts.sdf[0].unmatchedCount]).toEqual([100, 500]);
    expect(warnings.at(-1).message).toBe("500 of this file's 500 entries are not fully annotated");
  });

  it.each([
    [file(FAULTY[0]).slice(0, -4), '2: expected "(IOPATH", but the file ends'],
    [file(FAULTY[0].replace('IOPATH', 'IOPTH')), '2: IOPTH does not belong here'],
    [file(FAULTY[0].replace('(1)', '(1:2)')), '2: "1:2" is not a value'],
    [file(FAULTY[0].replace('(1)', '(1,5)')), '2: "1,5" is not a value'],
    [file(FAULTY[0].replace('(1)', '(1)'.repeat(13))), '2: a delay has 1 to 12 values, and this has 13'],
    [file(FAULTY[0].replace('(1)', '('.repeat(100_000))), '2: expected a number, and found "' + '('.repeat(30) + '"'],
    [file('', '(TIMESCALE 1 week)'), '1: "1week" is not a timescale'],
    ['', '1: expected "(DELAYFILE", but the file ends'],
  ])('is refused by line when its syntax is wrong (%#)', (sdf, message) => {
    expect(refusal({ 'top.v': 'module top(input A, output Y); buf (Y, A); endmodule', 'top.sdf': sdf })).toBe(message);
  });
});
