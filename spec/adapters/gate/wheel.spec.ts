import fc from 'fast-check';
import { Wheel } from '../../../adapters/gate/run/wheel';

describe('the timing wheel', () => {
  it('gives back events by time and then by order of scheduling, whatever their delays', () => {
    const delay = fc.oneof(fc.integer({ min: 1, max: 3 }), fc.integer({ min: 60, max: 66 }), fc.constant(2 ** 40));
    const rounds = fc.array(fc.array(delay, { maxLength: 150, size: 'max' }), { maxLength: 40, size: 'max' });
    const property = fc.property(rounds, (bursts) => {
      const wheel = new Wheel(50);
      const [scheduled, taken] = [[], []];
      let now = 0;
      const takeNext = () => {
        wheel.advanceTo((now = wheel.earliest));
        for (let index = wheel.take() - 1; index >= 0; index--) taken.push([now, wheel.due[index]]);
      };
      for (const burst of bursts) {
        for (const ticks of burst) wheel.schedule(ticks, scheduled.push([now + ticks, scheduled.length]) - 1);
        if (wheel.earliest < Infinity) takeNext();
      }
      while (wheel.earliest < Infinity) takeNext();
      expect(taken.join(' ')).toBe(scheduled.sort((one, other) => one[0] - other[0]).join(' '));
    });
    fc.assert(property, { seed: 5, numRuns: 50 });
  });
});
