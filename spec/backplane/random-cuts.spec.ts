import fc from 'fast-check';
import { randomCut, randomDesign, randomSource, uncut } from '../harness/random-design';
import { project, runFile, simulate } from '../harness/runs';

/** TUTTI_RUNS=2000 makes a long search of it. */
const forSeeds = (numRuns, check) =>
  fc.assert(fc.asyncProperty(fc.noShrink(fc.noBias(fc.nat())), check), {
    seed: Number(process.env.TUTTI_SEED ?? 1996),
    numRuns: Number(process.env.TUTTI_RUNS ?? numRuns),
  });

/** The uncut run, and the path of a cut one. */
async function draw(seed, options = {}) {
  const random = randomSource(seed);
  const design = randomDesign(random, options);
  const whole = await simulate(...uncut(design));
  // A flip-flop that clocks itself with no delay may never settle.
  fc.pre(whole.report.status === 'ok');
  return { whole, path: project(...randomCut(random, design)) };
}

const TIMEOUT = 3_600_000;

describe('a random sequential netlist, cut at random into blocks', () => {
  it(
    'gives the waveforms of the uncut netlist on one worker',
    () =>
      forSeeds(120, async (seed) => {
        const { whole, path } = await draw(seed);
        const { waves, report } = await runFile(path, { workers: 1 });
        expect(report.failure).toBeUndefined();
        // Only a clock made by the logic can come faster than a register answers.
        expect(report.violations.filter(({ kind }) => kind !== 'propagation')).toEqual([]);
        if (report.violations.length === 0) expect(waves).toEqual(whole.waves);
      }),
    TIMEOUT,
  );

  it(
    'gives other waveforms only where it reports a violation',
    () =>
      forSeeds(120, async (seed) => {
        const { whole, path } = await draw(seed, { slowClocks: true });
        const { waves, report } = await runFile(path, { workers: 1 });
        expect(report.failure).toBeUndefined();
        // Data that settles from x just after an edge draws only this warning.
        if (report.warnings.some(({ code }) => code === 'barrier-start-up')) return;
        const trustedPs = report.violations[0]?.timePs ?? Infinity;
        const trusted = (all) =>
          Object.entries(all)
            .flatMap(([net, changes]) => changes.filter(([at]) => at < trustedPs).map((change) => [net, ...change]))
            .sort();
        expect(trusted(waves)).toEqual(trusted(whole.waves));
      }),
    TIMEOUT,
  );

  it.each([2, 3])(
    'gives the same waveforms and violations on %i workers as on one',
    (workers) =>
      forSeeds(workers === 2 ? 30 : 10, async (seed) => {
        const { path } = await draw(seed, { slowClocks: seed % 2 === 0 });
        const [one, several] = [await runFile(path, { workers: 1 }), await runFile(path, { workers })];
        expect(several.plan.workers).toBeGreaterThan(1);
        expect(several.report.failure).toBeUndefined();
        expect(several.waves).toEqual(one.waves);
        expect(several.report.violations).toEqual(one.report.violations);
      }),
    TIMEOUT,
  );
});
