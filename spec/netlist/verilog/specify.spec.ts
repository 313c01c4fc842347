import { Edge, Level, transition } from '../../../netlist/gates';
import { circuitOf, read, simulate } from './support';

const cell = (specify, body = '') => `\`timescale 1ns/1ps
  module cell(input CK, R, input [1:0] D, output [1:0] Q); reg flag; ${body}
  specify ${specify} endspecify endmodule`;

describe('specify blocks', () => {
  it('give a path for each pair of bits, with specparams and conditions', () => {
    const { paths } = circuitOf(
      cell(`specparam up$D = 0.1:0.2:0.3, down = up$D / 2;
        (D +=> Q) = (up$D, down);
        if (R == 1'b1 && !D[0]) (posedge CK => (Q[0] +: D[0])) = 1;
        ifnone (CK, R -*> Q[1]) = (1:2:3), 4, 5;`),
    );
    expect(
      paths.map(({ from, to, edge, condition, ifNone, delays }) => [
        from.name,
        to.name,
        edge,
        condition?.text ?? ifNone,
        delays,
      ]),
    ).toEqual([
      ['D[0]', 'Q[0]', Edge.Any, false, [200, 100]],
      ['D[1]', 'Q[1]', Edge.Any, false, [200, 100]],
      ['CK', 'Q[0]', Edge.Rising, "R==1'b1&&!D[0]", [1000]],
      ['CK', 'Q[1]', Edge.Any, true, [2000, 4000, 5000]],
      ['R', 'Q[1]', Edge.Any, true, [2000, 4000, 5000]],
    ]);
  });

  it('know which argument of each check is the clock', () => {
    const { checks } = circuitOf(
      cell(`$setup(D[0], posedge CK &&& R, 1, flag); $hold(posedge CK, negedge D[1], 2);
        $setuphold(negedge CK, D[0], 3, -1, flag); $recovery(posedge R, posedge CK, 4); $removal(posedge R, posedge CK, 5);
        $recrem(posedge R, posedge CK, 6, 7); $width(negedge R, 8, 0.5, flag); $period(edge [01, 0x] CK, 9, flag);`),
    );
    const summary = ({ kind, clock, data, limit, notifier }) =>
      `${kind} ${clock.name} ${data?.name ?? '-'} ${limit}${notifier === undefined ? '' : ' flag'}`;
    expect(checks.map(summary)).toEqual([
      'setup CK D[0] 1000 flag',
      'hold CK D[1] 2000',
      'setup CK D[0] 3000 flag',
      'hold CK D[0] -1000 flag',
      'recovery CK R 4000',
      'removal CK R 5000',
      'recovery CK R 6000',
      'removal CK R 7000',
      'width R - 8000 flag',
      'period CK - 9000 flag',
    ]);
    expect([checks[0].clock.condition.text, checks[1].data.edge, checks[8].threshold]).toEqual([
      'R',
      Edge.Falling,
      500,
    ]);
    expect(checks[9].clock.edge).toBe(
      [Level.One, Level.X, Level.Z].reduce((edges, to) => edges | transition(Level.Zero, to), 0),
    );
  });

  it('drive the delayed nets of $setuphold, declared or not', () => {
    const text = cell(
      '$setuphold(posedge CK, D[0], 0, 0, flag, , , lateCK, lateD);',
      'wire lateD; reg q; always @(posedge lateCK) q <= lateD; assign Q[0] = q;',
    );
    expect(simulate(circuitOf(text), { CK: '0:0 100:1', 'D[0]': '0:1' })['Q[0]']).toBe('100:1');
  });

  it.each([
    ['$skew(posedge CK, R, 1);', 'warning check-not-performed: $skew is not checked'],
    [
      'specparam PATHPULSE$ = (1, 2); (CK *> Q) = 1;',
      'warning ignored-setting: PATHPULSE$ has no effect: each delay applies as written, and swallows shorter pulses',
    ],
    ['(CK => R) = 1;', 'error bad-specify: a path must end at an output, which "R" is not'],
    ['(CK *> Q) = (1, 2, 3, 4);', 'error bad-specify: a path has 1, 2, 3, 6 or 12 delays'],
    ['$hold(posedge CK, R);', 'error bad-specify: $hold lacks its argument number 3'],
    ['$hold(posedge CK, R, 1, R);', 'error bad-specify: a notifier must be a reg of one bit'],
  ])('report %s', (specify, message) => {
    expect(read(cell(specify)).messages.map((text) => text.replace(/^dut.v:3:\d+ /, ''))).toEqual([message]);
  });
});
