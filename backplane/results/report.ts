import { type Diagnostic, formatLocation } from '../../base/diagnostic';
import type { Waiver } from '../config/types';
import type { Measurement } from '../plan/measurement';
import type { Note, ProcessTimes, WorkerTimes } from '../plan/notes';
import type { ConverterSummary, PlanSummary, ProcessSummary } from '../plan/summary';
import type { CheckName, SlackEntry, Violation, ViolationKind } from '../plan/violation';
import { type Performance, performanceOf } from './performance';
import { waiversOf } from './waivers';

/** Violations past these numbers are counted, and not listed. */
const LISTED_IN_ALL = 10_000;
const LISTED_PER_GROUP = 1000;
/** Past this many steps of paths, only the first and the worst violation of each group keep theirs. */
const LISTED_STEPS = 100_000;

/** All the violations of one kind at one instance. */
export interface ViolationGroup {
  readonly kind: ViolationKind;
  readonly instance: string;
  readonly count: number;
  readonly first: Violation;
  /** The first of those with the least slack. */
  readonly worst: Violation;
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
  /** Violations that a waiver covers. They are in none of the above. */
  readonly waivedCount: number;
  readonly waivers: readonly (Waiver & { readonly count: number })[];
  /** For each instance and kind of check, the least first. */
  readonly slacks: readonly SlackEntry[];
  /** Only for a run that reached its end. */
  readonly measurements: readonly Measurement[];
  /** The checks that never saw both of their events, of which the run therefore says nothing. */
  readonly unexercised: readonly CheckName[];
  readonly barriers: readonly string[];
  readonly processes: readonly ProcessSummary[];
  readonly converters: readonly ConverterSummary[];
  readonly checks: PlanSummary['checks'];
  readonly warnings: readonly Diagnostic[];
  /** Only for a run that reached its end. */
  readonly performance?: Performance;
}

export interface Ending {
  /** If it is not the one that was planned. */
  readonly untilPs?: number;
  readonly reachedPs: number;
  readonly failure?: RunFailure;
  readonly isCancelled: boolean;
}

/** Gathers the notes of a run, in bounded memory. */
export class ReportBuilder {
  private readonly violations: Violation[] = [];
  private readonly groups = new Map<string, { -readonly [Key in keyof ViolationGroup]: ViolationGroup[Key] }>();
  /** By kind and instance. */
  private readonly slacks = new Map<ViolationKind, Map<string, SlackEntry>>();
  private readonly unexercised = new Map<string, CheckName>();
  private readonly waivedCounts = new Map<Waiver, number>();
  private waivedCount = 0;
  private readonly warnings = new Map<string, Diagnostic>();
  private readonly times: ProcessTimes[] = [];
  private measurements: readonly Measurement[] = [];
  private readonly accounts: WorkerTimes[] = [];
  private violationCount = 0;
  private listedSteps = 0;

  constructor(
    private readonly plan: PlanSummary,
    private readonly waivers: readonly Waiver[],
    private readonly planningSeconds = 0,
  ) {}

  /** Returns false for a violation that is waived, and for a warning that has been given before. */
  add(note: Note): boolean {
    if ('violation' in note) return this.addViolation(note.violation);
    if ('slack' in note) this.addSlack(note.slack);
    else if ('measurements' in note) this.measurements = note.measurements;
    else if ('unexercised' in note)
      this.unexercised.set(`${note.unexercised.kind} ${note.unexercised.instance}`, note.unexercised);
    else if ('times' in note) this.times.push(note.times);
    else if ('account' in note) this.accounts.push(note.account);
    else if ('warning' in note) {
      const { at, message } = note.warning;
      const key = `${at ? formatLocation(at) : ''} ${message}`;
      if (this.warnings.has(key)) return false;
      this.warnings.set(key, note.warning);
    }
    return true;
  }

  /** The listed races and violations of a limit that have no path. */
  get untraced(): Violation[] {
    return this.listed().filter(
      ({ kind, path, capture, clock, data, slackPs }) =>
        !path && !capture && clock && data && (slackPs !== undefined || kind === 'hold'),
    );
  }

  /** Replaces violations by those that `better` gives. */
  amend(better: (violation: Violation) => Violation | undefined): void {
    const amended = (violation: Violation): Violation =>
      violation.path || violation.capture ? violation : (better(violation) ?? violation);
    this.violations.forEach((violation, index) => (this.violations[index] = amended(violation)));
    for (const group of this.groups.values()) [group.first, group.worst] = [amended(group.first), amended(group.worst)];
  }

  build({ untilPs = this.plan.untilPs, reachedPs, failure, isCancelled }: Ending): Report {
    const { plan, violationCount } = this;
    const runWarnings = [...this.warnings.keys()].sort().map((key) => this.warnings.get(key)!);
    const waivers = this.waivers.map((waiver) => ({ ...waiver, count: this.waivedCounts.get(waiver) ?? 0 }));
    // A run that ends early might yet have used them.
    const unused = waivers.filter(({ count }) => count === 0 && reachedPs === untilPs);
    return {
      format: 1,
      status: failure ? 'failed' : isCancelled ? 'cancelled' : violationCount > 0 ? 'violations' : 'ok',
      untilPs,
      reachedPs,
      failure,
      violationCount,
      violations: this.listed().sort((one, other) => one.timePs - other.timePs),
      violationGroups: [...this.groups.values()],
      waivedCount: this.waivedCount,
      waivers,
      slacks: [...this.slacks.values()].flatMap((ofKind) => [...ofKind.values()]).sort(bySlack),
      measurements: this.measurements,
      unexercised: [...this.unexercised.keys()]
        .sort()
        .map((key) => this.unexercised.get(key)!)
        .filter(({ kind, instance }) => !this.slacks.get(kind)?.has(instance)),
      barriers: plan.barriers,
      processes: plan.processes,
      converters: plan.converters,
      checks: plan.checks,
      warnings: [...plan.warnings, ...runWarnings, ...unused.map(unusedWaiver)],
      performance: performanceOf(this.times, this.accounts, this.planningSeconds),
    };
  }

  /** The worst of each group is always listed, with its path. */
  private listed(): Violation[] {
    const keyOf = ({ kind, instance, timePs, message }: Violation): string =>
      `${kind} ${instance} ${timePs} ${message}`;
    const worst = new Map(Array.from(this.groups.values(), (group) => [keyOf(group.worst), group.worst]));
    const listed = this.violations.map((violation) => {
      const whole = worst.get(keyOf(violation));
      worst.delete(keyOf(violation));
      return whole ?? violation;
    });
    return [...listed, ...worst.values()];
  }

  private addSlack(entry: SlackEntry): void {
    let ofKind = this.slacks.get(entry.kind);
    if (!ofKind) this.slacks.set(entry.kind, (ofKind = new Map<string, SlackEntry>()));
    const least = ofKind.get(entry.instance);
    if (!least || (entry.slackPs - least.slackPs || entry.timePs - least.timePs) < 0) ofKind.set(entry.instance, entry);
  }

  private addViolation(violation: Violation): boolean {
    const { kind, instance, slackPs, timePs } = violation;
    // The engines tell their slacks only at the end, which a run that stops does not reach.
    if (slackPs !== undefined) this.addSlack({ kind, instance, timePs, slackPs });
    const waivers = waiversOf(this.waivers, violation);
    for (const waiver of waivers) this.waivedCounts.set(waiver, (this.waivedCounts.get(waiver) ?? 0) + 1);
    if (waivers.length > 0) {
      this.waivedCount++;
      return false;
    }
    const key = `${kind} ${instance}`;
    let group = this.groups.get(key);
    if (!group) this.groups.set(key, (group = { kind, instance, count: 0, first: violation, worst: violation }));
    group.count++;
    if (slackPs !== undefined && slackPs < (group.leastSlackPs ?? Infinity))
      [group.leastSlackPs, group.worst] = [slackPs, violation];
    this.violationCount++;
    if (this.violations.length < LISTED_IN_ALL && group.count <= LISTED_PER_GROUP) {
      this.listedSteps += violation.path?.length ?? 0;
      this.violations.push(this.listedSteps <= LISTED_STEPS ? violation : { ...violation, path: undefined });
    }
    return true;
  }
}

function unusedWaiver({ at }: Waiver): Diagnostic {
  const hint = "remove it, or check its instance, which starts with a block's name";
  return { severity: 'warning', code: 'unused-waiver', message: 'this waiver matched no violation', at, hint };
}

/** Equal slacks go by name, since the order in which processes tell them is not fixed. */
function bySlack(one: SlackEntry, other: SlackEntry): number {
  if (one.slackPs !== other.slackPs) return one.slackPs - other.slackPs;
  return (one.instance === other.instance ? one.kind < other.kind : one.instance < other.instance) ? -1 : 1;
}
