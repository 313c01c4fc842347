import { join } from 'node:path';
import { builtInDeclarations } from './adapters/declarations';
import { loadAdapter } from './adapters/load';
import { prepareRun, type RunOptions } from './backplane/prepare';
import type { Run } from './backplane/run';

export { type Diagnostic, InputError, type Location } from './netlist/diagnostic';
export type { PlanSummary } from './backplane/plan/summary';
export type { RunOptions } from './backplane/prepare';
export type { Report } from './backplane/results/report';
export type { Violation } from './backplane/results/violation';
export type { Change, Progress, Run } from './backplane/run';

/** Reads a configuration and its files, and plans the run. Throws an InputError if the input is wrong. */
export function createRun(configPath: string, options: RunOptions = {}): Run {
  return prepareRun(configPath, options, {
    builtIn: builtInDeclarations,
    adapterOf: loadAdapter,
    threadScript: join(__dirname, 'thread.js'),
  });
}
