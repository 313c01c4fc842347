import type { ModelBuilder } from 'tutti-sim';

const CONVERSIONS = 21;
const CONVERSION_NS = 80;

/** Ramps the input by three steps of the converter in each conversion, and checks every code. */
export default function bench(m: ModelBuilder) {
  const stepVolts = m.supplyVolts / 128;
  const startVolts = 1.3 * stepVolts;
  const vin = m.voltageOutput('vin', { initial: startVolts });
  const sample = m.input('sample');
  const done = m.input('done');
  const code = m.input('code', 6);

  m.test('converts a ramp', function* () {
    vin.ramp(startVolts + 3 * CONVERSIONS * stepVolts, `${CONVERSIONS * CONVERSION_NS}ns`);
    for (let conversion = 0; conversion < CONVERSIONS; conversion++) {
      yield sample.fall;
      const heldVolts = vin.volts;
      yield done.rise;
      m.expect(code, Math.floor(heldVolts / stepVolts));
      m.print(`${heldVolts.toFixed(3)} V is code ${code.value}`);
    }
  });
}
