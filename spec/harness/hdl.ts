import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { scratch } from './outside';
import { tutti, valueAt } from './runs';

/** Runs many configurations beside the same files, so that they share their builds. */
export function workshop(files) {
  const folder = scratch(files);
  const write = (config) => {
    writeFileSync(join(folder, 'run.yaml'), stringify(config));
    return join(folder, 'run.yaml');
  };
  async function run(config, options = { workers: 1 }) {
    const planned = tutti.createRun(write(config), options);
    const [waves, printed] = [{}, []];
    planned.changes.subscribe((batch) => {
      for (const { signal, timePs, value } of batch) (waves[signal] ??= []).push([timePs, value]);
    });
    planned.printed.subscribe(({ timePs, text }) => printed.push([timePs, text]));
    const report = await planned.start();
    return { waves: { ...waves, ...busesOf(waves) }, printed, report };
  }
  /** The first error with which a configuration is refused, as `file:line: message`. */
  function refusal(config) {
    try {
      tutti.createRun(write(config));
    } catch (error) {
      if (!(error instanceof tutti.InputError)) throw error;
      const { at, message } = error.diagnostics.find(({ severity }) => severity === 'error');
      return `${at.file.replace(`${folder}/`, '')}:${at.line}: ${message}`;
    }
    return 'not refused';
  }
  return { folder, write, run, refusal };
}

export const steps = (net, ...values) => ({ net, values: values.map(([ns, value]) => [`${ns}ns`, value]) });
export const CLOCK = { net: 'clk', clock: { period: '10ns', firstRise: '5ns' } };

/** The changes of each bus as words, with the highest index first. */
function busesOf(waves) {
  const buses = {};
  for (const [signal, changes] of Object.entries(waves)) {
    const [, name, index] = /^(.*)\[(\d+)\]$/.exec(signal) ?? [];
    if (name) (buses[name] ??= [])[index] = changes;
  }
  const wordsOf = (bits) =>
    [...new Set(bits.flatMap((changes) => changes.map(([at]) => at)))]
      .sort((one, other) => one - other)
      .map((at) => [
        at,
        bits
          .map((changes) => valueAt(changes, at))
          .reverse()
          .join(''),
      ]);
  return Object.fromEntries(Object.entries(buses).map(([name, bits]) => [name, wordsOf(bits)]));
}
