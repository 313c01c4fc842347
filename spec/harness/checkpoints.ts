import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from './outside';
import { tutti } from './runs';

/** All that a run leaves in a folder, but for what depends on the clock or on the number of workers. */
export function resultsIn(out) {
  const read = (name) => (existsSync(join(out, name)) ? readFileSync(join(out, name), 'latin1') : undefined);
  const report = JSON.parse(read('report.json'), (key, value) =>
    key === 'performance' || key === 'worker' ? undefined : value,
  );
  return {
    waves: read('waves.vcd'),
    voltages: read('voltages.csv'),
    fst: read('waves.fst'),
    saif: read('activity.saif'),
    report,
  };
}

export async function runSaving(path, options = {}) {
  const out = scratch();
  const run = tutti.createRun(path, { out, workers: 1, ...options });
  const [events, printed] = [[], []];
  run.checkpoints.subscribe((event) => events.push(event));
  run.printed.subscribe((line) => printed.push(line));
  const report = await run.start();
  return {
    report,
    results: { ...resultsIn(out), printed },
    file: join(out, 'checkpoint.tutti'),
    savedAtPs: events.flatMap(({ kind, timePs }) => (kind === 'saved' ? timePs : [])),
    resumed: events.find(({ kind }) => kind === 'resumed'),
    warnings: report.warnings.map(({ code }) => code),
  };
}

/**
 * Saves a run, resumes it and saves it again, and resumes that: each must give the results of an unbroken run.
 * `choose` gets the run's length, and gives two times in order. Returns what the last run says of resuming.
 */
export async function expectResumable(path, choose, { workers = [1, 1, 1], ...options } = {}) {
  const unbroken = await runSaving(path, options);
  const [first, second] = choose(unbroken.report.reachedPs).map((time) => `${Math.max(1, Math.floor(time))}ps`);
  const saving = await runSaving(path, { ...options, saveAt: [first], workers: workers[0] });
  const again = await runSaving(path, { ...options, resume: saving.file, saveAt: [second], workers: workers[1] });
  const last = await runSaving(path, { ...options, resume: again.file, workers: workers[2] });
  for (const { results } of [saving, again, last]) expect(results).toEqual(unbroken.results);
  return { ...last.resumed, processes: last.report.processes };
}
