import { didYouMean, inputError } from '../../../base/diagnostic';
import type { ClockStimulus, Config, Expectation, StimulusConfig } from '../../config/types';
import type { Ticks } from '../../contract';

/** The clock that drives `net`, or else the first. Throws an InputError if the configuration cannot be swept. */
export function findClock({ stimulus, expect }: Config, net: string | undefined): ClockStimulus {
  for (const entry of [...stimulus, ...expect]) {
    if (!('file' in entry)) continue;
    const hint = 'use "values" or "random" in its place, or replace the list with --set';
    throw inputError(
      'cannot-sweep',
      `the times of a ${entry.kind === 'vcd' ? 'dump' : 'script'} cannot follow the clock in a sweep`,
      entry.file.at,
      hint,
    );
  }
  const clocks = stimulus.filter((entry) => entry.kind === 'clock');
  const clock = clocks.find(({ nets }) => net === undefined || nets.some(({ text }) => text === net));
  if (clock) return clock;
  const names = clocks.flatMap(({ nets }) => nets.map(({ text }) => text));
  const hint =
    (net && didYouMean(net, names)) ?? 'a sweep needs a stimulus such as { net: clk, clock: { period: 10ns } }';
  throw inputError('no-clock', `no clock stimulus drives ${net ? `"${net}"` : 'any net'}`, undefined, hint);
}

/** The same test at another speed: each time of the stimulus and the checks is multiplied by `period / statedPeriod`. */
export function scaleConfig(config: Config, period: Ticks, statedPeriod: Ticks): Config {
  const stretch = (time: number): number => (time * period) / statedPeriod;
  const scale = (ticks: Ticks): Ticks => Math.round(stretch(ticks));
  /** Points keep their order, however they round. */
  const scalePoints = <Point extends { tick: Ticks }>(points: readonly Point[]): Point[] => {
    let tick = -1;
    return points.map((point, index) => {
      if (point.tick !== points[index - 1]?.tick) tick = Math.max(tick + 1, scale(point.tick));
      return { ...point, tick };
    });
  };
  const scaleStimulus = (entry: StimulusConfig): StimulusConfig => {
    switch (entry.kind) {
      case 'clock': {
        const own = Math.max(2, scale(entry.period));
        const high = Math.max(1, Math.min(own - 1, scale(entry.high)));
        return { ...entry, period: own, high, firstRise: Math.max(Math.sign(entry.firstRise), scale(entry.firstRise)) };
      }
      case 'random':
        return { ...entry, every: Math.max(1, scale(entry.every)) };
      case 'values':
        return { ...entry, points: scalePoints(entry.points) };
      case 'pwl':
        return { ...entry, points: scalePoints(entry.points) };
      case 'vcd':
      case 'cmd':
        return entry;
    }
  };
  const scaleExpectation = (entry: Expectation): Expectation =>
    entry.kind !== 'values' ? entry : { ...entry, points: scalePoints(entry.points) };
  const psPerTick = config.femtosecondsPerTick / 1000;
  const scalePs = (timePs?: number): number | undefined => timePs && scale(timePs / psPerTick) * psPerTick;
  return {
    ...config,
    until: scale(config.until),
    stimulus: config.stimulus.map(scaleStimulus),
    expect: config.expect.map(scaleExpectation),
    waive: config.waive.map((waiver) => ({
      ...waiver,
      fromPs: scalePs(waiver.fromPs),
      untilPs: scalePs(waiver.untilPs),
    })),
  };
}
