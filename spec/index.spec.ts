import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { filter, firstValueFrom, lastValueFrom, mergeAll, toArray } from 'rxjs';
import { project, tutti, verilog } from './harness/runs';

const divider = (until) =>
  project(
    {
      until,
      blocks: { divider: { adapter: 'gate', files: ['divider.v'], register: { clock: 'clk', setup: '1ns' } } },
      stimulus: [
        { net: 'clk', clock: { period: '10ns' } },
        {
          net: 'on',
          values: [
            [0, 1],
            ['24.5ns', 0],
            ['30ns', 1],
          ],
        },
      ],
      probes: ['q'],
    },
    {
      'divider.v': verilog('divider', 'input clk, on, output reg q = 0', 'always @(posedge clk) if (on) q <= #20 ~q;'),
    },
  );

describe('the library', () => {
  it('gives a run as streams that work with rxjs operators, and complete', async () => {
    const run = tutti.createRun(divider('40ns'));
    const changes = lastValueFrom(run.changes.pipe(mergeAll(), toArray()));
    const violations = lastValueFrom(run.violations.pipe(toArray()));
    const progress = lastValueFrom(run.progress);
    const report = await run.start();
    expect((await changes).map(({ timePs, value }) => [timePs, value])).toEqual([
      [0, '0'],
      [5020, '1'],
      [15_020, '0'],
      [35_020, '1'],
    ]);
    // A second run finds the path of data that no clock launched.
    expect(await violations).toEqual(report.violations.map((one) => ({ ...one, path: undefined, capture: undefined })));
    expect(report.violations[0].path.map(({ pin }) => pin)).toEqual(['on', 'divider.on']);
    expect(report.violations).toMatchObject([{ kind: 'setup', instance: 'divider', timePs: 25_000, slackPs: -500 }]);
    expect(await progress).toEqual({ reachedPs: 40_000, untilPs: 40_000 });
  });

  it.each([1, 2])('cancels a run on %i workers, and leaves whole results', async (workers) => {
    const path = divider('1000s');
    const out = join(dirname(path), 'out');
    const run = tutti.createRun(path, { workers, out });
    void firstValueFrom(run.progress.pipe(filter(({ reachedPs }) => reachedPs > 1e6))).then(() => run.cancel());
    const report = await run.start();
    expect(report.status).toBe('cancelled');
    expect(JSON.parse(readFileSync(join(out, 'report.json'), 'utf8')).reachedPs).toBe(report.reachedPs);
    const lastTime = Number(readFileSync(join(out, 'waves.vcd'), 'utf8').match(/#(\d+)[^#]*$/)[1]);
    expect(lastTime).toBe(report.reachedPs);
  });

  it('cancels on an abort signal', async () => {
    const report = await tutti.createRun(divider('1000s'), { signal: AbortSignal.timeout(50) }).start();
    expect(report.status).toBe('cancelled');
  });

  it('throws every fault of the input together, and writes nothing', () => {
    const path = project('until: 3\nblocks:\n  a: { adapter: gat, files: [a.v] }\n');
    const out = join(dirname(path), 'out');
    expect(() => tutti.createRun(path, { out })).toThrow(
      expect.objectContaining({
        name: 'InputError',
        diagnostics: [
          expect.objectContaining({ code: 'missing-unit' }),
          expect.objectContaining({ code: 'unknown-adapter' }),
        ],
      }),
    );
    expect(existsSync(out)).toBe(false);
  });
});
