import { load, run } from './harness';

function firstValues(more, seed) {
  const model = load(
    `module dut(input c, output reg [999:0] q, output reg stated = 1); ${more} always @(posedge c) {q, stated} <= 0; endmodule`,
    { initial: 'random', seed },
  );
  const { stated, ...waves } = run(model, { c: '0:0' }).waves;
  expect(stated).toBe('0:1');
  return Array.from({ length: 1000 }, (_, bit) => waves[`q[${bit}]`]);
}

describe('initial: random', () => {
  it('draws fair bits, unrelated between neighbours and between seeds', () => {
    const [one, other] = [firstValues('', 1), firstValues('', 2)];
    expect(new Set(one)).toEqual(new Set(['0:0', '0:1']));
    const tests = [
      (value) => value === '0:1',
      (value, bit) => value === other[bit],
      (value, bit) => value === one[bit + 1],
    ];
    // Four standard deviations.
    for (const holds of tests) expect(Math.abs(one.filter(holds).length - 500)).toBeLessThan(64);
  });

  it('keeps the value of a register when others are added', () => {
    expect(firstValues('reg [2:0] early; always @(posedge c) early <= 0;', 1)).toEqual(firstValues('', 1));
  });
});
