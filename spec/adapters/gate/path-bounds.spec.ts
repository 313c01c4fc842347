import { ONE_DELTA } from '../../../backplane/contract';
import { load, portOf, randomBelow, run } from './harness';

const cell = (logic, paths) =>
  load(`module c(input a, b, output y); ${logic} specify ${paths} endspecify endmodule
  module m(input a, b, output y); c u(a, b, y); endmodule`);
const boundsOf = (model) =>
  ['a', 'b'].map((name) => model.lookahead.leastDelays([portOf(model, name)])[portOf(model, 'y')]);

const CELLS = [
  ['a path from each pin', 'nand (y, a, b);', '(a => y) = (30, 20); (b => y) = 40;', [20, 20]],
  ['a pin without a path', 'nand (y, a, b);', '(a => y) = 30;', [30, ONE_DELTA]],
  ['a path for one edge only', 'xor (y, a, b);', '(posedge a => (y : a)) = 30; (b => y) = 40;', [ONE_DELTA, 30]],
  ['a condition that may fail', 'xor (y, a, b);', 'if (b) (a => y) = 30; (b => y) = 40;', [ONE_DELTA, 30]],
  ['conditions and ifnone', 'xor (y, a, b);', 'if (b) (a => y) = 30; ifnone (a => y) = 25; (b => y) = 40;', [25, 25]],
  ['a switch, which passes strengths', 'nmos (y, a, b);', '(a => y) = 30; (b => y) = 40;', [ONE_DELTA, ONE_DELTA]],
];

describe('the least delay through module paths', () => {
  it.each(CELLS)('is known with %s', (_, logic, paths, bounds) => {
    expect(boundsOf(cell(logic, paths))).toEqual(bounds);
  });

  it.each(CELLS)('is never undercut with %s', (_, logic, paths, bounds) => {
    const random = randomBelow(3);
    const moves = Array.from({ length: 200 }, (_, step) => ({
      tick: 100 * step,
      pin: random(2),
      level: '0101xz'[random(6)],
    }));
    const wave = (pin) => moves.flatMap((move) => (move.pin === pin ? `${move.tick}:${move.level}` : [])).join(' ');
    const answers = run(cell(logic, paths), { a: wave(0), b: wave(1) }).changes.filter(([tick]) => tick >= 100);
    expect(answers.length).toBeGreaterThan(20);
    expect(answers.filter(([tick]) => tick % 100 < Math.floor(bounds[moves[Math.floor(tick / 100)].pin]))).toEqual([]);
  });

  it('still lets a change pass through', () => {
    expect(cell(CELLS[0][1], CELLS[0][2]).registerAnalysis.passesThrough([0])).toBe(true);
  });
});
