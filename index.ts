import type { AdapterTestOptions, AdapterTestReport } from './backplane/kit/conformance';
import { prepareRun, type RunOptions } from './backplane/run/prepare';
import type { Run } from './backplane/run/run';
import { BUILT_IN } from './host/built-in';
import { loadBareAdapter } from './host/load';

export { type Diagnostic, InputError, type Location } from './base/diagnostic';
export type { Bus, DrivenBus, DrivenVoltage, ModelBuilder, Steps, Voltage } from './adapters/model/api';
export type { AdapterTestOptions, AdapterTestReport } from './backplane/kit/conformance';
export type { PlanSummary } from './backplane/plan/summary';
export type { RunOptions } from './backplane/run/prepare';
export type { Report } from './backplane/results/report';
export type { Violation } from './backplane/plan/violation';
export type { Change, Progress, Run } from './backplane/run/run';

/** Reads a configuration and its files, and plans the run. Throws an InputError if the input is wrong. */
export function createRun(configPath: string, options: RunOptions = {}): Run {
  return prepareRun(configPath, options, BUILT_IN);
}

/** Checks that the adapters of a configuration's blocks keep the contract. Rejects with an InputError as `createRun` throws. */
export function testAdapter(configPath: string, options: AdapterTestOptions = {}): Promise<AdapterTestReport> {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- A run has no use for it.
  const suite = require('./backplane/kit/conformance') as typeof import('./backplane/kit/conformance');
  return suite.testConformance(configPath, options, { ...BUILT_IN, adapterOf: loadBareAdapter });
}
