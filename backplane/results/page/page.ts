import { toPicoseconds } from '../../../base/units';
import type { Ticks } from '../../contract';
import type { Note, PinWaves } from '../../plan/notes';
import type { Plan } from '../../plan/types';
import type { Report } from '../report';
import { traceName } from '../vcd-writer-header';
import { diagramOf } from './diagram';
import { formatHtml } from './html';
import { MOST_SIGNALS, WaveStore } from './wave-store';

const MOST_VIOLATIONS = 1000;
const MOST_PIN_BITS = 4000;
const MOST_WARNINGS = 100;
/** For each kind of slack, and for the processes. */
const MOST_BARS = 12;
/** Of each kind at each instance, so that one register cannot use up the room for waveforms. */
const WINDOWS_PER_GROUP = 3;

/** Gathers what report.html shows, in bounded memory. The code that shows it is in viewer/. */
export class Page {
  private readonly store: WaveStore;
  private readonly psPerTick: number;
  private readonly pinWaves: PinWaves[] = [];
  private pinBitCount = 0;
  private readonly countOfGroup = new Map<string, number>();

  constructor(private readonly plan: Plan) {
    this.store = new WaveStore(plan.traces);
    this.psPerTick = toPicoseconds(1, plan.femtosecondsPerTick);
  }

  add(records: Float64Array): void {
    this.store.add(records);
  }

  note(note: Note): void {
    if ('pinWaves' in note && this.pinBitCount < MOST_PIN_BITS) {
      this.pinWaves.push(note.pinWaves);
      for (const { bits } of note.pinWaves.pins) this.pinBitCount += bits.length;
    }
    if (!('violation' in note)) return;
    const { kind, instance, timePs } = note.violation;
    const group = `${kind} ${instance}`;
    const earlier = this.countOfGroup.get(group) ?? 0;
    if (earlier === WINDOWS_PER_GROUP) return;
    this.countOfGroup.set(group, earlier + 1);
    this.store.keepAround(timePs / this.psPerTick);
  }

  /** Without `endTick`, the probes are left out to save space. */
  format(title: string, report: Report, endTick: Ticks | undefined): string {
    const { plan, store } = this;
    const { status, untilPs, reachedPs, failure, violationCount, waivedCount, slacks, warnings } = report;
    const firsts = report.violationGroups.map(({ first }) => first);
    const times = report.performance?.processes ?? [];
    return formatHtml({
      title,
      status,
      untilPs,
      reachedPs,
      failure,
      violationCount,
      waivedCount,
      violations: [...new Set([...firsts, ...report.violations])].slice(0, MOST_VIOLATIONS),
      pinWaves: this.pinWaves,
      slackCount: slacks.length,
      slacks: [...new Set(slacks.map(({ kind }) => kind))].flatMap((kind) =>
        slacks.filter((slack) => slack.kind === kind).slice(0, MOST_BARS),
      ),
      processCount: times.length,
      times: times.slice(0, MOST_BARS),
      busySeconds: times.reduce((sum, { busySeconds }) => sum + busySeconds, 0),
      workers: new Set(report.processes.map(({ worker }) => worker)).size,
      warningCount: warnings.length,
      warnings: warnings.slice(0, MOST_WARNINGS),
      diagram: diagramOf(plan),
      probes: {
        psPerTick: this.psPerTick,
        signalCount: plan.traces.length,
        changeCount: store.changeCount,
        signals: plan.traces.slice(0, MOST_SIGNALS).map((trace) => ({
          name: traceName(trace.kind === 'logic' ? { ...trace, index: undefined } : trace),
          index: trace.kind === 'logic' ? trace.index : undefined,
          kind: trace.kind,
        })),
        stretches: endTick === undefined ? [] : store.stretches(endTick),
      },
    });
  }
}
