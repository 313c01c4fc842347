import { packageVersion } from '../../../base/package-files';
import { Logic, type Ticks } from '../../contract';
import type { UnknownProbe } from '../../plan/explanation';
import type { Note, PinWaves } from '../../plan/notes';
import type { Plan, TraceSignal } from '../../plan/types';
import type { SlackEntry, Violation } from '../../plan/violation';
import type { Report } from '../report';
import { traceName } from '../vcd-writer-header';
import type { RunName, Some } from './data';
import { diagramOf } from './diagram';
import { formatHtml } from './html';
import { fitting, ROOM } from './room';
import { nameProbes } from './variables';
import { ViolationList } from './violation-list';
import { WaveStore } from './wave-store';

const MOST_PIN_BITS = 4000;
const MOST_PROCESSES = 12;
const MOST_UNKNOWNS = 500;
/** More probes than this come from a glob, which also takes in unused nodes that are x by design. */
const CHOSEN_PROBES = 64;

type Explain = (probes: readonly UnknownProbe[], hasViolations: boolean) => UnknownProbe[];

/** Gathers what report.html shows, in bounded memory. The code that shows it is in viewer/. */
export class Page {
  private readonly startedAt = new Date().toISOString();
  private readonly store: WaveStore;
  private readonly violations: ViolationList;
  private hasViolations = false;
  private readonly pinWaves: PinWaves[] = [];
  private pinBitCount = 0;
  /** By kind and instance: those of the edge with the least slack. */
  private readonly worstPinWaves = new Map<string, PinWaves[]>();
  private closestPaths: readonly Violation[] = [];
  private unknowns?: Some<UnknownProbe>;

  constructor(private readonly plan: Plan) {
    this.store = new WaveStore(plan.traces, plan.femtosecondsPerTick);
    this.violations = new ViolationList(plan.waivers);
  }

  add(records: Float64Array): void {
    this.store.add(records);
  }

  note(note: Note, isWaived = false): void {
    if ('violation' in note) {
      this.hasViolations ||= !isWaived;
      this.violations.add(note.violation, isWaived);
      this.store.keepAround(note.violation, isWaived);
    } else if ('pinWaves' in note) this.addPinWaves(note.pinWaves);
    else if ('pathWaves' in note) this.violations.addWaves(note.pathWaves);
    else if ('closestPaths' in note) this.closestPaths = note.closestPaths;
  }

  /** Has the probes that were x explained, if they are likely to matter. */
  explainUnknowns(endTick: Ticks, explain: Explain): void {
    const { traces } = this.plan;
    const unknown = this.unknownTraces();
    const mayMatter =
      this.hasViolations || traces.length <= CHOSEN_PROBES || unknown.some((trace) => traces[trace].scope.length === 0);
    const { items, count } = this.listUnknowns(unknown, endTick);
    this.unknowns = { items: mayMatter ? explain(items, this.hasViolations) : items, count };
  }

  /** Without `endTick`, the probes' changes are left out to save space. */
  format(name: RunName, report: Report, endTick: Ticks | undefined): string {
    const { plan, store } = this;
    const { status, untilPs, reachedPs, failure, violationCount, waivedCount, slacks } = report;
    const times = report.performance?.processes ?? [];
    const { names, kept } = nameProbes(plan.traces);
    const unknowns = this.unknowns ?? this.listUnknowns(endTick ? this.unknownTraces() : [], endTick ?? 0);
    return formatHtml({
      ...name,
      version: packageVersion(),
      startedAt: this.startedAt,
      folder: process.cwd(),
      status,
      untilPs,
      reachedPs,
      failure,
      violationCount,
      waivedCount,
      ...this.violations.build(report),
      pinWaves: fitting(new Set([...this.worstPinWaves.values(), this.pinWaves].flat()), ROOM.pinWaves),
      unknowns: { ...unknowns, items: fitting(unknowns.items, ROOM.tallies) },
      slacks: { items: leastOfEachKind(slacks), count: slacks.length },
      closestPaths: fitting(this.closestPaths, ROOM.list),
      unexercised: some(report.unexercised),
      measurements: some(report.measurements),
      times: { items: times.slice(0, MOST_PROCESSES), count: times.length },
      busySeconds: times.reduce((sum, { busySeconds }) => sum + busySeconds, 0),
      workers: new Set(report.processes.map(({ worker }) => worker)).size,
      warnings: some(report.warnings),
      diagram: diagramOf(plan),
      probes: {
        ...names,
        femtosecondsPerTick: plan.femtosecondsPerTick,
        leftOutCount: plan.traces.length - kept.length,
        changeCount: store.changeCount,
        stretches: endTick === undefined ? [] : store.stretches(endTick, kept),
      },
    });
  }

  private addPinWaves(waves: PinWaves): void {
    if (waves.worstOf) {
      const key = `${waves.worstOf} ${waves.instance}`;
      const known = this.worstPinWaves.get(key) ?? [];
      if (known[0]?.timePs === waves.timePs) known.push(waves);
      else if (!(known[0]?.timePs > waves.timePs)) this.worstPinWaves.set(key, [waves]);
    }
    if (this.pinBitCount >= MOST_PIN_BITS) return;
    this.pinWaves.push(waves);
    for (const { bits } of waves.pins) this.pinBitCount += bits.length;
  }

  private unknownTraces(): number[] {
    const { traces } = this.plan;
    const { values, lapseTicks } = this.store;
    const wasUnknown = (trace: number): boolean =>
      lapseTicks[trace] < Infinity || (values[trace] === Logic.X && traces[trace].kind === 'logic');
    return [...traces.keys()].filter((trace) => wasUnknown(trace) && !isNotifier(traces[trace]));
  }

  /** The outer ones first, and of those the ones that last. */
  private listUnknowns(unknown: readonly number[], endTick: Ticks): Some<UnknownProbe> {
    const { traces } = this.plan;
    const { values, changeTicks, lapseTicks } = this.store;
    const rank = (trace: number): number => 2 * traces[trace].scope.length + Number(values[trace] !== Logic.X);
    const items = unknown
      .toSorted((one, other) => rank(one) - rank(other))
      .slice(0, MOST_UNKNOWNS)
      .map((trace): UnknownProbe => {
        const isLasting = values[trace] === Logic.X;
        const sinceTick = (isLasting ? changeTicks : lapseTicks)[trace];
        return { name: traceName(traces[trace]), sinceTick, tick: isLasting ? endTick : sinceTick, isLasting };
      });
    return { items, count: unknown.length };
  }
}

/** A cell's model has one, which is x by design until a check fails. */
const isNotifier = ({ scope, name }: TraceSignal): boolean => scope.length > 1 && /^notif/i.test(name);

function some<Item>(all: readonly Item[]): Some<Item> {
  return { items: fitting(all, ROOM.list), count: all.length };
}

function leastOfEachKind(slacks: readonly SlackEntry[]): SlackEntry[] {
  const kinds = [...new Set(slacks.map(({ kind }) => kind))];
  const ofKind = (kind: string): SlackEntry[] => slacks.filter((slack) => slack.kind === kind);
  const kept = new Set(kinds.flatMap((kind) => fitting(ofKind(kind), ROOM.list / kinds.length)));
  return slacks.filter((slack) => kept.has(slack));
}
