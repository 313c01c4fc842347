// What report.html carries, as JSON. These types are all that viewer/ imports.
import type { Diagnostic } from '../../../base/diagnostic';
import type { UnknownProbe } from '../../plan/explanation';
import type { Measurement } from '../../plan/measurement';
import type { LevelChange, PathWave, PinWaves, ProcessTimes } from '../../plan/notes';
import type { CheckName, PathStep, PinEvent, SlackEntry, Violation } from '../../plan/violation';
import type { Report } from '../report';
import type { Diagram, DiagramNode } from './diagram';
import type { ListedViolation, Tally, Violations } from './violation-list';
import type { ProbeNames, Variable } from './variables';
import type { Stretch } from './wave-store';

export type { CheckName, DiagramNode, LevelChange, ListedViolation, PathStep, PathWave, PinEvent, PinWaves };
export type { Measurement, SlackEntry, Stretch, Tally, UnknownProbe, Variable, Violation };

/** What tells a run from others. */
export interface RunName {
  readonly title: string;
  /** The configuration's path, and the values that replace some of its own. */
  readonly config?: string;
  readonly set?: readonly string[];
  /** For a run that has no configuration file. */
  readonly command?: readonly string[];
}

/** A list that may be cut short. */
export interface Some<Item> {
  readonly items: readonly Item[];
  /** Of the whole. */
  readonly count: number;
}

export interface PageData
  extends
    RunName,
    Violations,
    Pick<Report, 'status' | 'untilPs' | 'reachedPs' | 'failure' | 'violationCount' | 'waivedCount'> {
  readonly version: string;
  /** In ISO 8601. */
  readonly startedAt: string;
  readonly folder: string;
  readonly workers: number;
  readonly pinWaves: readonly PinWaves[];
  readonly unknowns: Some<UnknownProbe>;
  /** The least of each kind, the least first. */
  readonly slacks: Some<SlackEntry>;
  readonly closestPaths: readonly Violation[];
  readonly unexercised: Some<CheckName>;
  readonly measurements: Some<Measurement>;
  readonly times: Some<ProcessTimes>;
  /** Of all processes together. */
  readonly busySeconds: number;
  readonly warnings: Some<Diagnostic>;
  readonly diagram: Diagram;
  readonly probes: Probes;
}

export interface Probes extends ProbeNames {
  readonly femtosecondsPerTick: number;
  /** The bits and analog values that are in waves.vcd alone. */
  readonly leftOutCount: number;
  readonly changeCount: number;
  readonly stretches: readonly Stretch[];
}
