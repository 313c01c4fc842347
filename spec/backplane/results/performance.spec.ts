import { performanceOf } from '../../../backplane/results/performance';
import { renderPerformance } from '../../../cli/render-performance';
import { simulate } from '../../harness/runs';

const worker = (number, startUpSeconds, workSeconds, transferSeconds, waitingSeconds) => ({
  worker: number,
  startUpSeconds,
  workSeconds,
  transferSeconds,
  waitingSeconds,
  waitedFor: [{ worker: 3 - number, seconds: waitingSeconds }],
});
const PROCESSES = [
  { name: 'alu', worker: 1, busySeconds: 2 },
  { name: 'ram', worker: 2, busySeconds: 1.5 },
];

describe('the summary of a long run', () => {
  it.each([
    [0, [0, 2, 0, 8], [1, 8, 1, 0], 'the work of worker 2, which took 80% of that; its busiest process is ram'],
    [0, [0, 4, 0, 6], [0, 3, 0, 7], 'that the workers take turns: even the busiest, worker 1, waited for 60% of that'],
    [0, [0, 2, 0, 8], [7, 2, 1, 0], 'the start-up of worker 2, which took 70% of that'],
    [0, [0, 3, 6, 1], [1, 2, 5, 2], 'the transfer of worker 1, which took 60% of that'],
    [30, [0, 9, 0, 1], [1, 8, 1, 0], 'reading and planning, which took 75% of that'],
  ])('after %d s of planning, and the accounts %j and %j, names the bottleneck', (planning, first, second, words) => {
    const performance = performanceOf(PROCESSES, [worker(2, ...second), worker(1, ...first)], planning);
    const [summary, line] = renderPerformance(performance, 10);
    expect(summary).toContain(`The bottleneck is ${words}.`);
    expect(line).toMatch(new RegExp(`^  worker 1: start-up 0.00 s, work ${first[1]}.00 s, .*longest for worker 2$`));
  });
});

it('each worker accounts for its time, and says whom it waited for', async () => {
  const slow = `module.exports = (m) => {
    const out = m.output('middle', { initial: 0 });
    m.on(m.input('clk').rise, () => {
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100);
      out.set(~out.bigint);
    });
  };`;
  const quick = `module.exports = (m) => { const middle = m.input('middle'); m.on(middle.rise, () => {}); };`;
  const { report } = await simulate(
    {
      until: '5ns',
      blocks: { quick: { adapter: 'model', files: ['quick.js'] }, slow: { adapter: 'model', files: ['slow.js'] } },
      stimulus: [{ net: 'clk', clock: { period: '1ns' } }],
    },
    { 'slow.js': slow, 'quick.js': quick },
    { workers: 2 },
  );
  const { workers, processes } = report.performance;
  const [ofSlow, ofQuick] = ['slow', 'quick'].map(
    (block) => workers[processes.find(({ name }) => name === block).worker - 1],
  );
  // The model sleeps for this long, however fast the machine is.
  expect(ofSlow.workSeconds).toBeGreaterThan(0.49);
  expect(ofQuick.waitedFor.map((wait) => wait.worker)).toEqual([ofSlow.worker]);
  for (const { seconds, startUpSeconds, workSeconds, transferSeconds, waitingSeconds } of workers) {
    expect(Math.min(startUpSeconds, workSeconds, transferSeconds)).toBeGreaterThan(0);
    expect(startUpSeconds + workSeconds + transferSeconds + waitingSeconds).toBeLessThan(seconds + 0.001);
  }
});
