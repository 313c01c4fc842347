import { prepareRun, type RunOptions } from './backplane/prepare';
import type { Run } from './backplane/run';
import { BUILT_IN } from './built-in';

export { type Diagnostic, InputError, type Location } from './netlist/diagnostic';
export type { Bus, DrivenBus, DrivenVoltage, ModelBuilder, Steps, Voltage } from './adapters/model/api';
export type { PlanSummary } from './backplane/plan/summary';
export type { RunOptions } from './backplane/prepare';
export type { Report } from './backplane/results/report';
export type { Violation } from './backplane/results/violation';
export type { Change, Progress, Run } from './backplane/run';

/** Reads a configuration and its files, and plans the run. Throws an InputError if the input is wrong. */
export function createRun(configPath: string, options: RunOptions = {}): Run {
  return prepareRun(configPath, options, BUILT_IN);
}
