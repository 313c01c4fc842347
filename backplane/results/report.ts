import { type Diagnostic, formatLocation } from '../../netlist/diagnostic';
import type { ConverterSummary, PlanSummary, ProcessSummary } from '../plan/summary';
import type { ProcessTimes } from '../schedule/meter';
import type { Note } from './notes';
import type { SlackEntry, Violation, ViolationKind } from './violation';

/** Violations past these numbers are counted, and not listed. */
const LISTED_IN_ALL = 10_000;
const LISTED_PER_GROUP = 1000;

/** All the violations of one kind at one instance. */
export interface ViolationGroup {
  readonly kind: ViolationKind;
  readonly instance: string;
  readonly count: number;
  readonly first: Violation;
  readonly leastSlackPs?: number;
}

export interface RunFailure {
  readonly process: string;
  readonly timePs: number;
  readonly message: string;
}

export interface Report {
  readonly format: 1;
  readonly status: 'ok' | 'violations' | 'failed' | 'cancelled';
  readonly untilPs: number;
  /** The results are whole up to this time. */
  readonly reachedPs: number;
  readonly failure?: RunFailure;
  readonly violationCount: number;
  readonly violations: readonly Violation[];
  readonly violationGroups: readonly ViolationGroup[];
  /** The least first. */
  readonly slacks: readonly SlackEntry[];
  readonly barriers: readonly string[];
  readonly processes: readonly ProcessSummary[];
  readonly converters: readonly ConverterSummary[];
  readonly warnings: readonly Diagnostic[];
  /** Only for a run that reached its end. */
  readonly performance?: {
    /** The process that was busy for longest. */
    readonly bottleneck: string;
    /** The busiest first, the backplane's own among them. */
    readonly processes: readonly ProcessTimes[];
  };
}

export interface Ending {
  readonly reachedPs: number;
  readonly failure?: RunFailure;
  readonly isCancelled: boolean;
}

/** Gathers the notes of a run, in bounded memory. */
export class ReportBuilder {
  private readonly violations: Violation[] = [];
  private readonly groups = new Map<string, { -readonly [Key in keyof ViolationGroup]: ViolationGroup[Key] }>();
  private readonly slacks: SlackEntry[] = [];
  private readonly warnings = new Map<string, Diagnostic>();
  private readonly times: ProcessTimes[] = [];
  private violationCount = 0;

  constructor(private readonly plan: PlanSummary) {}

  /** Returns false for a warning that has been given before. */
  add(note: Note): boolean {
    if ('violation' in note) this.addViolation(note.violation);
    else if ('slack' in note) this.slacks.push(note.slack);
    else if ('times' in note) this.times.push(note.times);
    else if ('warning' in note) {
      const { at, message } = note.warning;
      const key = `${at ? formatLocation(at) : ''} ${message}`;
      if (this.warnings.has(key)) return false;
      this.warnings.set(key, note.warning);
    }
    return true;
  }

  build({ reachedPs, failure, isCancelled }: Ending): Report {
    const { plan, violationCount } = this;
    const times = this.times.toSorted((one, other) => other.busySeconds - one.busySeconds);
    const runWarnings = [...this.warnings.keys()].sort().map((key) => this.warnings.get(key)!);
    return {
      format: 1,
      status: failure ? 'failed' : isCancelled ? 'cancelled' : violationCount > 0 ? 'violations' : 'ok',
      untilPs: plan.untilPs,
      reachedPs,
      failure,
      violationCount,
      violations: this.violations.toSorted((one, other) => one.timePs - other.timePs),
      violationGroups: [...this.groups.values()],
      slacks: this.slacks.toSorted((one, other) => one.slackPs - other.slackPs),
      barriers: plan.barriers,
      processes: plan.processes,
      converters: plan.converters,
      warnings: [...plan.warnings, ...runWarnings],
      performance: times.length > 0 ? { bottleneck: times[0].name, processes: times } : undefined,
    };
  }

  private addViolation(violation: Violation): void {
    const { kind, instance, slackPs } = violation;
    const key = `${kind} ${instance}`;
    let group = this.groups.get(key);
    if (!group) this.groups.set(key, (group = { kind, instance, count: 0, first: violation }));
    group.count++;
    if (slackPs !== undefined) group.leastSlackPs = Math.min(group.leastSlackPs ?? Infinity, slackPs);
    this.violationCount++;
    if (this.violations.length < LISTED_IN_ALL && group.count <= LISTED_PER_GROUP) this.violations.push(violation);
  }
}
