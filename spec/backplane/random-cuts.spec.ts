import fc from 'fast-check';
import { randomCut, randomDesign, randomSource, uncut } from '../harness/random-design';
import { forSeeds, shareOf } from '../harness/seeds';
import { project, runFile, simulate } from '../harness/runs';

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
    async () => {
      const outcomes = await forSeeds(120, async (seed) => {
        const { whole, path } = await draw(seed);
        const { waves, report } = await runFile(path, { workers: 1 });
        expect(report.failure).toBeUndefined();
        // Only a clock made by the logic can come faster than a register answers.
        expect(report.violations.filter(({ kind }) => kind !== 'propagation')).toEqual([]);
        if (report.violations.length > 0) return 'reported';
        expect(waves).toEqual(whole.waves);
        return 'compared';
      });
      // False reports would excuse every comparison.
      expect(shareOf(outcomes, 'compared')).toBeGreaterThan(0.95);
    },
    TIMEOUT,
  );

  it(
    'gives other waveforms only where it reports a violation',
    async () => {
      const outcomes = await forSeeds(120, async (seed) => {
        const { whole, path } = await draw(seed, { slowClocks: true });
        const { waves, report } = await runFile(path, { workers: 1 });
        expect(report.failure).toBeUndefined();
        // Data that settles from x just after an edge draws only this warning.
        if (report.warnings.some(({ code }) => code === 'barrier-start-up')) return 'warned';
        const trustedPs = report.violations[0]?.timePs ?? Infinity;
        const trusted = (all) =>
          Object.entries(all)
            .flatMap(([net, changes]) => changes.filter(([at]) => at < trustedPs).map((change) => [net, ...change]))
            .sort();
        expect(trusted(waves)).toEqual(trusted(whole.waves));
        return report.violations.length > 0 ? 'compared in part' : 'compared';
      });
      expect(shareOf(outcomes, 'compared')).toBeGreaterThan(0.65);
      expect(shareOf(outcomes, 'compared in part')).toBeGreaterThan(0.1);
      expect(shareOf(outcomes, 'warned')).toBeLessThan(0.05);
    },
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
