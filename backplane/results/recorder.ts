import { toPicoseconds } from '../../base/units';
import { ChangeQueue, type Instant, Logic, logicOf, setInstant, type FullSimulation, type Ticks } from '../contract';
import type { Failure, Note } from '../plan/notes';
import type { Plan } from '../plan/types';
import type { SlackEntry } from '../plan/violation';
import { LaunchChecks } from '../processes/launch';
import { Activity } from './activity';
import { waiversOf } from './waivers';

const NEVER: Readonly<Instant> = { tick: Infinity, delta: 0 };
/** A line that starts further than this share of its signal's peak, or of 1 V, from where the last one ended is a jump. */
const JUMP_SHARE = 0.03;

export interface RecorderSinks {
  /** Changes of traces, in tick order and at most one a trace and tick. The queue is emptied after the call. */
  changes(batch: ChangeQueue): void;
  note(note: Note): void;
}

/**
 * The process that all others send to. It passes on a tick's changes and notes only when every process is past that
 * tick, in an order of its own, so the results are the same on any number of workers, and whole wherever they end.
 */
export class Recorder implements FullSimulation {
  /** All ticks before this one are passed on. */
  horizon: Ticks = 0;
  /** The earliest failure that is known. */
  failure?: Failure;
  /** It counts the inputs after the traces. */
  readonly activity?: Activity;
  /** They follow the inputs after those. */
  readonly launchChecks?: LaunchChecks;

  private readonly firstLaunchInput: number;
  /** The first tick that is left out. */
  endTick: Ticks;
  /** Whether a test bench has ended the run. */
  wasEnded = false;

  private lastViolationTick: Ticks = 0;
  private stopTick: Ticks = Infinity;
  private readonly reached: Instant = { tick: 0, delta: 0 };
  private readonly batch = new ChangeQueue();
  private notes: Note[] = [];
  private firstNoteTick: Ticks = Infinity;
  private readonly isAnalog: Uint8Array;
  private readonly values: Float64Array;
  private readonly slopes: Float64Array;
  private readonly changeTicks: Float64Array;
  private readonly sentValues: Float64Array;
  private readonly sentSlopes: Float64Array;
  private readonly sentTicks: Float64Array;
  private readonly peaks: Float64Array;
  /** The traces that have changed in `openTick`. */
  private readonly changed: Int32Array;
  private changedCount = 0;
  private openTick: Ticks = 0;

  constructor(
    private readonly plan: Plan,
    private readonly sinks: RecorderSinks,
  ) {
    const { traces } = plan;
    this.endTick = plan.until + 1;
    this.isAnalog = Uint8Array.from(traces, ({ kind }) => Number(kind !== 'logic'));
    this.values = new Float64Array(traces.length);
    this.slopes = new Float64Array(traces.length);
    this.changeTicks = new Float64Array(traces.length).fill(-1);
    this.sentValues = new Float64Array(traces.length).fill(Logic.X);
    this.sentSlopes = new Float64Array(traces.length);
    this.peaks = Float64Array.from(traces, ({ kind }) => Number(kind === 'voltage'));
    this.sentTicks = new Float64Array(traces.length).fill(Infinity);
    this.changed = new Int32Array(traces.length);
    const { activity, timing, femtosecondsPerTick, onViolation } = plan;
    if (activity) this.activity = new Activity(activity);
    this.firstLaunchInput = traces.length + (activity?.nets ?? 0);
    if (timing)
      this.launchChecks = new LaunchChecks(
        timing,
        (note) => this.keep(note),
        femtosecondsPerTick,
        onViolation === 'stop',
        (violation) => waiversOf(plan.waivers, violation).length > 0,
      );
  }

  get isOver(): boolean {
    return this.horizon >= this.endTick;
  }

  /** A failure after the violation that stopped the run is none of the run's. */
  get endedInFailure(): boolean {
    return this.failure?.tick === this.endTick && this.endTick !== this.stopTick;
  }

  note(note: Note): void {
    if ('failure' in note) {
      if (note.tick < (this.failure?.tick ?? Infinity)) this.failure = note.failure;
      this.endTick = Math.min(this.endTick, note.tick);
      return;
    }
    if ('end' in note) {
      const last = Math.max(note.tick, this.horizon, note.end === 'idle' ? this.lastViolationTick : 0);
      this.wasEnded ||= last < this.endTick;
      this.endTick = Math.min(this.endTick, last + 1);
      return;
    }
    if ('violation' in note) this.lastViolationTick = Math.max(this.lastViolationTick, note.tick);
    if ('violation' in note && this.launchChecks) this.launchChecks.hear(note);
    else if ('slack' in note && this.launchChecks) this.launchChecks.hearSlack(note);
    else this.keep(note);
  }

  input(tick: Ticks, delta: number, trace: number, value: number, slope: number): void {
    this.launchChecks?.advanceTo(Math.min(tick, this.endTick));
    if (tick >= this.endTick) return;
    if (trace >= this.firstLaunchInput)
      return this.launchChecks!.change(tick, delta, trace - this.firstLaunchInput, logicOf(value));
    if (trace >= this.values.length) return this.activity!.change(tick, trace - this.values.length, logicOf(value));
    if (tick !== this.openTick) this.closeTick();
    this.openTick = tick;
    if (this.changeTicks[trace] !== tick) this.changed[this.changedCount++] = trace;
    this.changeTicks[trace] = tick;
    this.values[trace] = this.isAnalog[trace] ? value : logicOf(value);
    this.slopes[trace] = this.isAnalog[trace] ? slope : 0;
  }

  advance(limit: Readonly<Instant>): Readonly<Instant> {
    if (!this.isOver) {
      this.launchChecks?.advanceTo(Math.min(limit.tick, this.endTick));
      this.horizon = Math.min(limit.tick, this.endTick);
      if (this.isOver) this.endSlopes();
      if (this.isOver) this.launchChecks?.finish(this.horizon - 1);
      if (this.openTick < this.horizon) this.closeTick();
      if (!this.batch.isEmpty) this.sinks.changes(this.batch);
      this.batch.clear();
      if (this.isOver && this.wasEnded) this.bringClosingNotesForward();
      if (this.firstNoteTick < this.horizon) this.releaseNotes();
      if (this.isOver && this.endedInFailure) this.releaseLastWords();
    }
    return setInstant(this.reached, limit.tick, limit.delta);
  }

  /** For a run that ends before its time: passes on the violations that were still being watched, and the slacks so far. */
  abandon(): void {
    // What a test bench printed has happened, even if the other blocks did not get that far.
    for (const { work } of this.failure || !this.isOver ? this.plan.processes : [])
      if (work.kind === 'block' && work.isHosted) this.releaseLinesOf(work.owner);
    if (this.isOver) return;
    this.launchChecks?.finish(this.horizon - 1);
    if (this.launchChecks) this.releaseNotes();
    const horizonPs = toPicoseconds(this.horizon, this.plan.femtosecondsPerTick);
    // A block may have run ahead, to a violation that is not reported.
    const isDue = ({ timePs, slackPs }: SlackEntry): boolean => slackPs >= 0 || timePs < horizonPs;
    for (const note of this.notes)
      if ('unexercised' in note || ('slack' in note && isDue(note.slack))) this.sinks.note(note);
  }

  settle(): void {}

  nextActivity(): Readonly<Instant> {
    return NEVER;
  }

  private keep(note: Note): void {
    const { onViolation, waivers } = this.plan;
    if ('violation' in note && onViolation === 'stop' && waiversOf(waivers, note.violation).length === 0) {
      this.stopTick = Math.min(this.stopTick, note.tick + 1);
      this.endTick = Math.min(this.endTick, this.stopTick);
    }
    this.notes.push(note);
    this.firstNoteTick = Math.min(this.firstNoteTick, note.tick);
  }

  private closeTick(): void {
    const { changed, changedCount, values, sentValues } = this;
    if (changedCount > 1) changed.subarray(0, changedCount).sort();
    for (let entry = 0; entry < changedCount; entry++) if (this.isAnalog[changed[entry]]) this.markJump(changed[entry]);
    for (let entry = 0; entry < changedCount; entry++) {
      const trace = changed[entry];
      if (!this.isAnalog[trace] && values[trace] === sentValues[trace]) continue;
      this.batch.push(this.openTick, 0, trace, (sentValues[trace] = values[trace]), this.slopes[trace]);
    }
    this.changedCount = 0;
  }

  /** Readers join the corners by straight lines, so a jump needs a corner at its foot. */
  private markJump(trace: number): void {
    const { openTick, sentTicks, sentSlopes, peaks } = this;
    const [value, ticks] = [this.values[trace], openTick - 1 - sentTicks[trace]];
    const foot = this.sentValues[trace] + sentSlopes[trace] * ticks;
    peaks[trace] = Math.max(peaks[trace], Math.abs(value));
    if (ticks > 0 && Math.abs(value - foot - sentSlopes[trace]) > JUMP_SHARE * peaks[trace])
      this.batch.push(openTick - 1, 0, trace, foot, value - foot);
    sentTicks[trace] = openTick;
    sentSlopes[trace] = this.slopes[trace];
  }

  /** Gives a voltage that is still on its way a last point. */
  private endSlopes(): void {
    const last = this.endTick - 1;
    this.slopes.forEach((slope, trace) => {
      if (slope === 0 || this.changeTicks[trace] > last) return;
      this.input(last, 0, trace, this.values[trace] + slope * (last - this.changeTicks[trace]), slope);
    });
  }

  /** Slacks and times are dated at the end that was planned. */
  private bringClosingNotesForward(): void {
    const tick = this.horizon - 1;
    this.notes = this.notes.map((note) =>
      'slack' in note || 'unexercised' in note || 'times' in note ? { ...note, tick } : note,
    );
    this.firstNoteTick = Math.min(this.firstNoteTick, tick);
  }

  /** What a block printed as it failed often says why. Others may or may not have got that far, so theirs is left out. */
  private releaseLastWords(): void {
    const work = this.plan.processes.find(({ name }) => name === this.failure!.process)?.work;
    if (work?.kind === 'block') this.releaseLinesOf(work.owner);
  }

  private releaseLinesOf(block: string): void {
    const isLine = (note: Note): boolean => 'printed' in note && note.printed.block === block;
    for (const note of this.notes.filter(isLine)) this.sinks.note(note);
    this.notes = this.notes.filter((note) => !isLine(note));
  }

  private releaseNotes(): void {
    const due = this.notes.filter(({ tick }) => tick < this.horizon).map((note) => ({ note, key: sortKey(note) }));
    this.notes = this.notes.filter(({ tick }) => tick >= this.horizon);
    this.firstNoteTick = this.notes.reduce((first, { tick }) => Math.min(first, tick), Infinity);
    due.sort(
      (one, other) => one.note.tick - other.note.tick || (one.key < other.key ? -1 : Number(one.key > other.key)),
    );
    for (const { note } of due) this.sinks.note(note);
  }
}

function sortKey(note: Note): string {
  // The sort is stable, so one block's lines keep their order.
  if ('printed' in note) return ` ${note.printed.block}`;
  // There may be millions, and the report puts them in an order of its own.
  if ('slack' in note || 'unexercised' in note || 'pathWaves' in note || 'closestPaths' in note) return '{';
  return 'violation' in note
    ? `${note.violation.instance} ${note.violation.kind} ${note.violation.message}`
    : JSON.stringify(note);
}
