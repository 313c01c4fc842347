import fc from 'fast-check';
import { formatTime, parseThreshold, parseTime, parseVoltage, toPicoseconds } from '../../base/units';

describe('times', () => {
  it.each([
    ['0', 0],
    ['0.0', 0],
    ['25.15ns', 25_150],
    ['1.001 NS', 1001],
    ['0.003 \u00b5s', 3000],
    ['2\u03bcs', 2e6],
    ['1e3 PS', 1000],
    ['1MS', 1e9],
    ['.5ns', 500],
    ['5.ns', 5000],
    ['1_000ps', 1000],
    ['3000fs', 3],
    ['2 nsec', 2000],
    ['-20ps', -20],
    ['4.35us', 4_350_000],
    ['9007.199254740991s', 2 ** 53 - 1],
  ])('reads %s as %d ps', (text, ticks) => expect(parseTime(text, 1000)).toBe(ticks));

  it.each([
    ['3', 'missing-unit', 'add the unit, as in 3ns'],
    ['10n', 'bad-time', 'did you mean "10ns"?'],
    ['1,5ns', 'bad-time', 'use a decimal point: 1.5ns'],
    ['100MHz', 'bad-time', 'write a number and one of the units fs, ps, ns, us, ms, s'],
    ['1.25ps', 'finer-than-resolution', 'round it, or set "resolution: 10fs"'],
    ['1e-999999999ns', 'finer-than-resolution', 'round it: the finest "resolution" is 1fs'],
    ['9007.199254740993s', 'time-out-of-range', expect.stringContaining('9007.199254740991 s')],
    ['1e999999999s', 'time-out-of-range', expect.stringContaining('coarser')],
  ])('refuses %s', (text, code, hint) => expect(parseTime(text, 1000)).toMatchObject({ code, hint }));

  it.each([
    [15_000, 1000, '15 ns'],
    [60, 1000, '60 ps'],
    [25_150, 1000, '25.15 ns'],
    [-20, 1000, '-20 ps'],
    [1, 100, '100 fs'],
    [0, 1000, '0 ns'],
    [5e12, 1e6, '5000 s'],
  ])('prints %d ticks of %d fs as %s', (ticks, size, text) => expect(formatTime(ticks, size)).toBe(text));

  it('reads back every time that it prints', () => {
    const property = fc.property(fc.maxSafeNat(), fc.nat(6), (ticks, power) => {
      expect(parseTime(formatTime(ticks, 10 ** power), 10 ** power)).toBe(ticks);
    });
    fc.assert(property, { seed: 1, numRuns: 1000 });
  });

  it('converts ticks to picoseconds without noise', () => {
    expect([toPicoseconds(3, 100), toPicoseconds(1001, 1), toPicoseconds(7, 1e6)]).toEqual([0.3, 1.001, 7000]);
  });
});

describe('voltages', () => {
  it('reads volts and their fractions', () => {
    expect(['3.3V', '1.8 v', '900mV', '-5\u00b5V', '0'].map(parseVoltage)).toEqual([3.3, 1.8, 0.9, -5e-6, 0]);
  });

  it.each(['3.3', '100MV', '1ns', 'V', '1e999V'])('refuses %s', (text) => {
    expect(parseVoltage(text)).toHaveProperty('code');
  });

  it('reads a threshold as volts or a percentage', () => {
    expect(['40 %', '1.1V'].map(parseThreshold)).toEqual([{ percent: 40 }, { volts: 1.1 }]);
    expect(parseThreshold('140%')).toHaveProperty('code', 'out-of-range');
  });
});
