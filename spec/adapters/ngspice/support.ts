import { crossingsPs } from '../../../bench/waves';
import { simulate } from '../../harness/runs';

export const RC = '* low-pass\n.subckt rc a y\nr1 a y 1k\nc1 y 0 1p\n.ends\n';

export const block = (more = {}) => ({ adapter: 'ngspice', files: ['dut.sp'], inputs: ['a'], outputs: ['y'], ...more });

/** `a` rises to 3.3 V between 1 ns and 1.1 ns. */
export const stepInto = (keys = {}, more = {}) => ({
  until: '10ns',
  blocks: { dut: block(keys) },
  stimulus: [
    {
      net: 'a',
      values: [
        [0, 0],
        ['1ns', 1],
      ],
    },
  ],
  probes: ['v(y)'],
  ...more,
});

export const runDeck = (deck, keys = {}, more = {}) => simulate(stepInto(keys, more), { 'dut.sp': deck });

/** A probed voltage, between its corners. */
export function voltsAt(changes, timePs) {
  const before = changes.findLastIndex(([at]) => at <= timePs);
  const [[from, volts], [to, next]] = [changes[before], changes[before + 1] ?? [Infinity, 0]];
  return volts + ((next - volts) * (timePs - from)) / (to - from);
}

export const crossings = (changes, volts = 1.65) =>
  crossingsPs({ timesPs: changes.map(([at]) => at), values: changes.map(([, value]) => value) }, volts);

export const expectNear = (actual, expected, margin) => expect(Math.abs(actual - expected)).toBeLessThanOrEqual(margin);

export function expectAllNear(actual, expected, margin) {
  expect(actual).toHaveLength(expected.length);
  expect(expected.length).toBeGreaterThan(0);
  expected.forEach((each, index) => expectNear(actual[index], each, margin));
}
