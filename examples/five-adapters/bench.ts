import type { ModelBuilder } from 'tutti-sim';

/** Checks the settled level at the end of each clock cycle. */
export default function bench(m: ModelBuilder) {
  const clk = m.input('clk');
  const level = m.voltageInput('level');

  m.test('steps down by three eighths of the supply', function* () {
    for (let cycle = 0; cycle < 16; cycle++) {
      yield clk.rise;
      const expectedVolts = (m.supplyVolts * (7 - ((3 * cycle) % 8))) / 8;
      m.check(Math.abs(level.volts - expectedVolts) < 0.01, `${level.volts} V, not ${expectedVolts} V`);
    }
  });
}
