import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { ROOT, scratch } from './outside';

// Worker threads need compiled code, so whole runs go through the build.
// eslint-disable-next-line @typescript-eslint/no-require-imports
export const tutti = require(join(ROOT, process.env.TUTTI_BUILD ?? 'dist'));
export const COMMAND = join(ROOT, process.env.TUTTI_BUILD ?? 'dist', 'host/start.js');

/** Writes a configuration, as text or as data, beside its files. Returns its path. */
export function project(config, files = {}) {
  return join(scratch({ ...files, 'run.yaml': typeof config === 'string' ? config : stringify(config) }), 'run.yaml');
}

/** Runs to the end. `waves` has each signal's `[picoseconds, value]` changes. */
export async function runFile(path, options = {}) {
  const run = tutti.createRun(path, options);
  const waves = {};
  run.changes.subscribe((batch) => {
    for (const { signal, timePs, value } of batch) (waves[signal] ??= []).push([timePs, value]);
  });
  return { waves, report: await run.start(), plan: run.plan };
}

export function simulate(config, files = {}, options = {}) {
  return runFile(project(config, files), options);
}

/** The errors with which a configuration is refused, as `line: message`. */
export function refusals(config, files = {}) {
  try {
    tutti.createRun(project(config, files));
  } catch (error) {
    if (!(error instanceof tutti.InputError)) throw error;
    return error.diagnostics
      .filter(({ severity }) => severity === 'error')
      .map(({ at, message }) => `${at?.line}: ${message}`);
  }
  return [];
}

export function command(args, cwd = ROOT) {
  return spawnSync(process.execPath, [COMMAND, ...args], { cwd, encoding: 'utf8', timeout: 50_000 });
}

export const valueAt = (changes, timePs) => changes.findLast(([at]) => at <= timePs)?.[1] ?? 'x';

/** A Verilog module with delays in picoseconds. */
export const verilog = (name, ports, body) => `\`timescale 1ps/1ps\nmodule ${name}(${ports});\n${body}\nendmodule\n`;
