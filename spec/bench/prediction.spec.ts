import { criticalSeconds, predictSeconds } from '../../bench/prediction';

const task = (seconds, reads = [], isBarrier = false) => ({ seconds, reads, isBarrier });

describe('the prediction for many cores', () => {
  it('shares a pipeline out, down to its slowest stage', () => {
    const pipeline = [task(3), task(2, [0]), task(2, [1]), task(1, [2])];
    expect(predictSeconds(pipeline, 1)).toBeCloseTo(8);
    expect(predictSeconds(pipeline, 2)).toBeCloseTo(4);
    expect(predictSeconds(pipeline, 32)).toBeCloseTo(3);
  });

  it('lets a loop gain by each barrier on it', () => {
    const ring = (barriers) => [0, 1, 2, 3].map((index) => task(2, [(index + 3) % 4], index < barriers));
    expect(predictSeconds(ring(1), 32)).toBeCloseTo(8);
    expect(predictSeconds(ring(2), 32)).toBeCloseTo(4);
    expect(predictSeconds(ring(4), 32)).toBeCloseTo(2);
  });

  it('is held by the slowest of two loops', () => {
    expect(criticalSeconds([task(1, [1, 3], true), task(4, [0]), task(3, [0], true), task(4, [2])])).toBeCloseTo(5);
  });
});
