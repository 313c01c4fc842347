import type { Observable } from 'rxjs';
// The index of rxjs loads some 200 files, which takes longer than a small run does.
import { map } from 'rxjs/internal/operators/map';
import { Subject } from 'rxjs/internal/Subject';
import type { Diagnostic } from '../../base/diagnostic';
import { Field, LOGIC_LETTERS, OPEN_END, type Ticks } from '../contract';
import type { StartKeeper } from './checkpoints';
import type { CheckpointEvent } from './checkpoints/options';
import { type Engines, execute } from './execute';
import { type Loaded, retrace } from './inquiry';
import { explainUnknowns } from './why';
import { StandbyReport } from './standby-report';
import type { PlanSummary } from '../plan/summary';
import type { Placement, Plan } from '../plan/types';
import type { Note, PrintedLine } from '../plan/notes';
import { OutputFiles } from '../results/output-files';
import type { RunName } from '../results/page/data';
import type { Destinations } from '../results/output-paths';
import { type Report, ReportBuilder } from '../results/report';
import { traceName } from '../results/vcd-writer-header';
import { keyOfViolation, type Violation } from '../plan/violation';
import { toPicoseconds } from '../../base/units';

const LOSS = { process: 'MPI', message: 'a rank is lost, or the job was killed' };

export interface Change {
  readonly timePs: number;
  /** One bit, such as `q[0]` or `logic.u_alu.carry`, or else such as `v(q1)` or `i(deck.vdd)`. */
  readonly signal: string;
  /** A number is in volts or amperes: a corner of a piecewise-linear waveform. */
  readonly value: '0' | '1' | 'x' | 'z' | number;
}

export interface Progress {
  readonly reachedPs: number;
  /** Infinity if a test bench is to end the run. */
  readonly untilPs: number;
}

/** A run that is planned. Subscribe to its streams, then start it; they complete when it ends. */
export interface Run {
  readonly plan: PlanSummary;
  /** The changes of the probes, in time order and in batches. */
  readonly changes: Observable<readonly Change[]>;
  readonly violations: Observable<Violation>;
  /** Those that arise while running. The others are in `plan.warnings`. */
  readonly warnings: Observable<Diagnostic>;
  /** What the designs themselves print. */
  readonly printed: Observable<PrintedLine>;
  readonly progress: Observable<Progress>;
  /** Each checkpoint that is written, and the arrival at the one that the run resumes from. */
  readonly checkpoints: Observable<CheckpointEvent>;
  /** Starts the run, once. A simulator's failure does not reject the promise, but stands in the report. */
  start(): Promise<Report>;
  /** Ends the run soon, with its results whole up to the time reached. */
  cancel(): void;
}

export interface RunSetup extends Destinations {
  readonly plan: Plan;
  readonly placement: Placement;
  readonly summary: PlanSummary;
  readonly engines: Engines;
  /** For a second run, which gives paths to the violations that the first did not trace. */
  readonly loaded?: Loaded;
  readonly startKeeper?: StartKeeper;
  /** What the reports call the run. */
  readonly name?: RunName;
  readonly planningSeconds?: number;
  readonly signal?: AbortSignal;
}

export class PlannedRun implements Run {
  readonly plan: PlanSummary;
  readonly changes: Observable<readonly Change[]>;
  readonly violations: Observable<Violation>;
  readonly warnings: Observable<Diagnostic>;
  readonly printed: Observable<PrintedLine>;
  readonly progress: Observable<Progress>;
  readonly checkpoints: Observable<CheckpointEvent>;

  private readonly subjects = {
    batches: new Subject<Float64Array>(),
    violations: new Subject<Violation>(),
    warnings: new Subject<Diagnostic>(),
    printed: new Subject<PrintedLine>(),
    progress: new Subject<Progress>(),
    checkpoints: new Subject<CheckpointEvent>(),
  };
  private readonly report: ReportBuilder;
  private result?: Promise<Report>;
  private isCancelled = false;

  constructor(private readonly setup: RunSetup) {
    const { batches, violations, warnings, printed, progress } = this.subjects;
    this.plan = setup.summary;
    this.changes = batches.pipe(map(changeReader(setup.plan)));
    this.violations = violations.asObservable();
    this.warnings = warnings.asObservable();
    this.printed = printed.asObservable();
    this.progress = progress.asObservable();
    this.checkpoints = this.subjects.checkpoints.asObservable();
    this.report = new ReportBuilder(setup.summary, setup.plan.waivers, setup.planningSeconds);
  }

  start(): Promise<Report> {
    return (this.result ??= this.runToEnd().finally(() => {
      for (const subject of Object.values(this.subjects)) subject.complete();
    }));
  }

  cancel(): void {
    this.isCancelled = true;
  }

  private async runToEnd(): Promise<Report> {
    const { plan, placement, engines, loaded, name = { title: 'run' }, signal } = this.setup;
    const { batches, progress } = this.subjects;
    const toPs = (tick: Ticks): number => toPicoseconds(tick, plan.femtosecondsPerTick);
    const lastTickBefore = (horizon: Ticks): Ticks => Math.max(0, horizon - 1);
    const tellProgress = (horizon: Ticks): void =>
      progress.next({
        reachedPs: toPs(lastTickBefore(horizon)),
        untilPs: plan.until === OPEN_END ? Infinity : toPs(plan.until),
      });
    const keeper = this.setup.startKeeper?.(
      (note) => this.tell(note, files),
      (event) => this.subjects.checkpoints.next(event),
    );
    const files = new OutputFiles(this.setup, name, plan);
    batches.subscribe((records) => files.add(records));
    if (keeper) batches.subscribe((records) => keeper.addResults(records));
    const faultOf = (): OutputFiles['fault'] => files.fault ?? keeper?.fault;
    const buildIfLost = (tick: Ticks): Report =>
      this.report.build({ reachedPs: toPs(tick), isCancelled: false, failure: { ...LOSS, timePs: toPs(tick) } });
    const { out } = this.setup;
    const standby =
      out === undefined ? undefined : engines.witness && new StandbyReport(out, files, engines.witness, buildIfLost);
    standby?.renewIfDue(0);

    const { horizon, failure, isCancelled, activity, wasEnded } = await execute(plan, placement, engines, {
      changes: (batch) => batches.next(batch.view()),
      note: (note) => this.tell(note, files),
      piece: (piece) => keeper!.take(piece),
      passed: (reached) => keeper?.reach(reached),
      progress: (reached) => {
        standby?.renewIfDue(reached);
        tellProgress(reached);
      },
      isCancelled: () => this.isCancelled || faultOf() !== undefined || signal?.aborted === true,
    }).finally(() => keeper?.close());
    tellProgress(horizon);
    const endTick = lastTickBefore(horizon);
    files.closeWaves(endTick);
    if (activity) files.writeActivity(activity, endTick);
    // A second run would have the configured stimulus from the start, which a branch has not.
    if (loaded && !isCancelled && !failure && !keeper?.isBranch) {
      const traced = retrace(loaded, this.report.untraced, (note) => files.page?.note(note));
      this.report.amend((violation) => traced.get(keyOfViolation(violation)));
      files.page?.explainUnknowns(endTick, (probes, hasViolations) => explainUnknowns(loaded, probes, hasViolations));
    }
    const failed = failure && { process: failure.process, timePs: toPs(failure.tick), message: failure.message };
    const build = (): Report =>
      this.report.build({
        reachedPs: toPs(Math.min(endTick, files.wholeUntil)),
        untilPs: wasEnded || plan.until === OPEN_END ? toPs(endTick) : undefined,
        isCancelled,
        failure: failed ?? (faultOf() && { ...faultOf()!, timePs: toPs(endTick) }),
      });
    files.writeReports(build, endTick);
    standby?.withdraw();
    return build();
  }

  private tell(note: Note, files: OutputFiles): void {
    const counts = this.report.add(note);
    files.page?.note(note, !counts);
    if (!counts) return;
    if ('violation' in note) this.subjects.violations.next(note.violation);
    if ('printed' in note) this.subjects.printed.next(note.printed);
    if ('warning' in note) this.subjects.warnings.next(note.warning);
  }
}

function changeReader({ traces, femtosecondsPerTick }: Plan): (records: Float64Array) => Change[] {
  const names = traces.map(traceName);
  return (records) => {
    const changes: Change[] = [];
    for (let at = 0; at < records.length; at += Field.Count) {
      const [trace, value] = [records[at + Field.Signal], records[at + Field.Value]];
      changes.push({
        timePs: toPicoseconds(records[at + Field.Tick], femtosecondsPerTick),
        signal: names[trace],
        value: traces[trace].kind !== 'logic' ? value : (LOGIC_LETTERS[value] as Change['value']),
      });
    }
    return changes;
  };
}
