import { ownLibrary } from './host/built-in';

export { type Diagnostic, InputError, type Location } from './base/diagnostic';
export type { Bus, DrivenBus, DrivenVoltage, ModelBuilder, Steps, Voltage } from './adapters/model/api';
export type { AdapterTestOptions, AdapterTestReport } from './backplane/kit/conformance';
export type { PlanSummary } from './backplane/plan/summary';
export type { CheckpointEvent } from './backplane/run/checkpoints/options';
export type { RunOptions } from './backplane/run/prepare';
export type { Report } from './backplane/results/report';
export type { Violation } from './backplane/plan/violation';
export type { Change, Progress, Run } from './backplane/run/run';

/** Reads a configuration and its files, and plans the run. Throws an InputError if the input is wrong. */
export const createRun = ownLibrary().createRun;

/** Checks that the adapters of a configuration's blocks keep the contract. Rejects with an InputError as `createRun` throws. */
export const testAdapter = ownLibrary().testAdapter;
