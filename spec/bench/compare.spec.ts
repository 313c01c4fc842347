import { answersOf, compareAnswers, compareSamples } from '../../bench/compare';
import { sampleEvery } from '../../bench/waves';

describe('comparing samples', () => {
  it('accepts equal samples', () => {
    expect(compareSamples(['01', '10'], ['01', '10'], 'words')).toEqual({ agrees: true, detail: '2 words equal' });
  });

  it.each([
    [['01', '10'], ['01', '11'], 'number 2 of the words is 10, against 11'],
    [['01', '10'], ['01', '10', '11'], '2 words, against 3'],
    [['01', '1x'], ['01', '1x'], 'the words hold unknown bits'],
    [['01', '01'], ['01', '01'], 'the words never change'],
    [[], [], 'the words never change'],
  ])('refuses %j beside %j', (tutti, peer, detail) => {
    expect(compareSamples(tutti, peer, 'words')).toEqual({ agrees: false, detail });
  });

  it('samples just before the end of each period', () => {
    expect(sampleEvery({ timesPs: [10, 25, 30], values: ['0', '1', '0'] }, 10, 4)).toEqual(['x', '0', '1', '0']);
  });
});

describe('comparing path delays', () => {
  it('times the last edge of a changed output, and no glitch', () => {
    const output = {
      timesPs: [0, 110, 120, 130, 140, 210, 220, 230, 300],
      values: [0, 0, 2, 0, 2, 2, 0, 2, 2],
    };
    expect(answersOf(output, { count: 3, periodPs: 100, inputEdgePs: 5, levelVolts: 1 })).toEqual([
      { bit: '0' },
      { bit: '1', delayPs: 30 },
      { bit: '1' },
    ]);
  });

  it.each([
    [1, true, '90.0% of 10 delays within 5%'],
    [2, false, '80.0% of 10 delays within 5%'],
  ])('with %i of ten too far off, agreement is %s', (slowCount, agrees, detail) => {
    const answers = (delayOf) =>
      Array.from({ length: 10 }, (_, index) => ({ bit: index % 2 ? '1' : '0', delayPs: delayOf(index) }) as const);
    const tutti = answers((index) => (index < slowCount ? 106 : 96));
    const peer = answers(() => 100);
    expect(compareAnswers(tutti, peer)).toEqual({ agrees, detail });
  });
});
