import type { ModelBuilder } from 'tutti-sim';

export default function bench(m: ModelBuilder) {
  const clk = m.input('clk');
  const a = m.output('a', { width: 8, initial: 0 });
  const b = m.output('b', { width: 8, initial: 0 });
  const sum = m.input('sum', { width: 20, signed: true });
  const level = m.voltageInput('level');

  m.test('sums products', function* () {
    let expected = 0;
    for (let step = 1; step <= 10; step++) {
      a.set(step - 4);
      b.set(10 * step);
      expected += (step - 4) * 10 * step;
      yield clk.rise;
      yield '1ns';
      m.expect(sum, expected);
    }
    a.set(0);
  });

  m.test('passes 1 V', function* () {
    const crossing = level.risesThrough(1);
    const first = yield [crossing, '150ns'];
    m.check(first === crossing, `the level is only ${level.volts} V`);
    m.print(`the level passed 1 V at ${m.timePs} ps`);
  });
}
