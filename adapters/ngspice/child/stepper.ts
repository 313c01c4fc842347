import type { Ticks } from '../../../backplane/contract';
import type { Setup } from '../design';
import { OWN_WARNING, type Run, Status, WITNESS } from '../protocol';
import { Chords } from './chords';
import type { Callbacks, Solver } from './library';
import type { Link } from './link';
import { Sources } from './sources';
import { StartUp } from './start-up';

/** In a subcircuit that is defined within another, a device's letter stands before each instance of its path. */
const INNER_LETTER = /(?<=\.)[a-wyz]\.(?=x)/g;
const FIRST_STEP_TICKS = 1 / 64;
/** The share of the step before with which ngspice, too, starts again after a corner. */
const RESTART_SHARE = 0.1;
/** Steps are aimed at a strain of 1 and redone above this. */
const MOST_STRAIN = 2;
/** ngspice misses a source's later corners if it meets one exactly, without having aimed at it. */
const OVERREACH = 1 + 2 ** -20;

/**
 * Steers ngspice's steps from inside its callbacks.
 *
 * Each step is first solved on the inputs' present lines, and stays on trial while its chords are sent as the outputs'
 * lines. It is kept once time has passed its end. If an input changes before that, it is redone up to the change, and
 * new lines are sent a tick later. It goes so even when the change is known in advance: the steps then depend on the
 * inputs alone, and not on how far the caller has asked to go.
 */
export class Stepper implements Callbacks {
  /** The tick of the last outputs. */
  tick: Ticks = 0;

  private readonly sources: Sources;
  private chords!: Chords;
  private startUp!: StartUp;
  private witness = 0;
  private phase: 'operating point' | 'first step' | 'running' = 'operating point';
  private dueTick: Ticks = 0;
  /** The tick of staged inputs, which the circuit is being brought to. */
  private changeTick: Ticks = Infinity;
  /** The end of an input's jump, which is a corner too. */
  private jumpEndTick: Ticks = Infinity;
  private cutLengthTicks = 0;
  private startsAtCorner = false;
  private wantedSeconds = 0;
  private order = 1;

  constructor(
    private readonly setup: Setup,
    private readonly run: Run,
    private readonly link: Link,
  ) {
    this.sources = new Sources(run.inputs, setup.swingVolts);
  }

  begin(names: readonly string[]): void {
    const places = new Map(
      names.map((name, place) => [name.endsWith('#branch') ? name.replace(INNER_LETTER, '') : name, place]),
    );
    const traces = this.run.signals.map(({ number, node, isPort }) => {
      if (!places.has(node)) this.link.print(`${OWN_WARNING}no device is on node "${node}", so it stays at 0 V`);
      return {
        signal: number,
        node: places.get(node) ?? 0,
        isPort,
        isCurrent: node.endsWith('#branch'),
        tick: 0,
        volts: NaN,
        slope: 0,
      };
    });
    this.witness = places.get(WITNESS.node) ?? 0;
    this.chords = new Chords(this.witness, traces, this.setup);
    this.startUp = new StartUp(this.run.feedback, places, this.setup.swingVolts);
  }

  inputVolts(source: number, seconds: number): number {
    const time = this.phase === 'operating point' ? 0 : seconds / this.setup.secondsPerTick;
    if (source < this.run.inputs.length) return this.sources.voltsAt(source, time);
    return time > 0 ? this.startUp.nudgeAt(time) : 0;
  }

  beforeStep(seconds: number, solver: Solver): void {
    if (this.phase === 'operating point') return this.start(solver);
    if (this.startsAtCorner) solver.order = 1;
    this.startsAtCorner = false;
    // Passing ngspice's own limit is safe only if the deck has no corners of its own to land on.
    const isAtLimit = solver.stepSeconds >= this.setup.maxStepSeconds;
    this.aim(seconds, isAtLimit && !this.setup.hasStepLimit ? this.wantedSeconds : solver.stepSeconds, solver);
  }

  afterRejection(seconds: number, solver: Solver): void {
    this.aim(seconds, solver.stepSeconds, solver);
  }

  afterSolve(seconds: number, lengthSeconds: number, solver: Solver): boolean {
    const { chords } = this;
    const { secondsPerTick } = this.setup;
    const length = lengthSeconds / secondsPerTick;
    chords.tryPoint(onTick(seconds / secondsPerTick), solver.solution);
    if (this.phase === 'first step') return this.keepFirstStep(solver);

    const strain = chords.strain();
    const fitting = Math.max(1, length * Math.max(0.25, 1 / Math.sqrt(strain)));
    const isTooLong =
      strain > MOST_STRAIN && chords.end - chords.start > 1 && length > 1.001 && this.changeTick === Infinity;
    if (isTooLong) return this.redo(seconds - lengthSeconds, fitting, solver);

    if (this.changeTick === Infinity) this.holdOnTrial();
    if (this.changeTick < chords.end) {
      // A change at the step's very start needs no step to get there.
      const next = this.changeTick <= chords.start ? this.takeInputs(chords.start) : length;
      return this.redo(seconds - lengthSeconds, next, solver);
    }

    let next = Math.min(solver.stepSeconds / secondsPerTick, fitting);
    if (chords.end >= this.jumpEndTick) [this.jumpEndTick, this.startsAtCorner] = [Infinity, true];
    if (chords.end === this.changeTick) next = this.takeInputs(chords.end);
    else this.sources.limitStep(chords.end);
    solver.stepSeconds = this.wantedSeconds = next * secondsPerTick * OVERREACH;
    chords.keep();
    this.startUp.note(solver.solution);
    return true;
  }

  private start(solver: Solver): void {
    if (!solver.hasKnownLayout()) this.refuseLibrary();
    this.phase = 'first step';
    solver.stepSeconds = Math.min(solver.stepSeconds, FIRST_STEP_TICKS * this.setup.secondsPerTick);
    this.startUp.note(solver.solution);
    this.chords.tryPoint(0, solver.solution);
    this.chords.keep();
  }

  /** ngspice treats it specially, so it is kept short and never redone. */
  private keepFirstStep(solver: Solver): true {
    if (!(Math.abs(solver.solution[this.witness] - WITNESS.volts) < 1e-6)) this.refuseLibrary();
    this.phase = 'running';
    this.chords.keep();
    // Without an operating point, the first step has found the voltages at the start, and is no slope.
    if (this.setup.skipsOperatingPoint) this.chords.keep();
    return true;
  }

  private refuseLibrary(): never {
    const message =
      'this build of libngspice keeps its solution elsewhere than Tutti expects; "tutti doctor" names the versions tested';
    return this.link.end(Status.Failed, 0, message);
  }

  /** Answers requests until time has passed the step's end, or an input is found to change by then. */
  private holdOnTrial(): void {
    const { link, chords } = this;
    for (;;) {
      const inputTick = link.inputs.tick;
      const tick = Math.min(this.dueTick, inputTick + 1);
      if (tick > link.lastTick) link.exchange(Status.Done, this.tick, tick);
      else if (inputTick < tick) {
        if (!this.sources.stage(link.inputs)) continue;
        this.changeTick = inputTick;
        this.dueTick = tick;
        this.cutLengthTicks = chords.end - chords.start;
        return;
      } else if (chords.end <= tick) return;
      else this.sendOutputs(tick);
    }
  }

  private sendOutputs(tick: Ticks): void {
    const { link, chords } = this;
    this.tick = tick;
    this.dueTick = Math.ceil(chords.end);
    const hasPort = chords.send(tick, this.dueTick, link.outputs);
    const next = Math.min(this.dueTick, link.inputs.tick + 1);
    if (hasPort && link.stopsAtOutput) link.exchange(Status.StoppedAtOutput, tick, next);
    else if (--link.budget <= 0) link.exchange(Status.OutOfBudget, tick, next);
    else if (next <= link.lastTick && link.isOverdue) link.exchange(Status.Interim, tick, next);
  }

  /** Returns the length for the next step. A corner that matters is treated as ngspice treats a source's own. */
  private takeInputs(time: number): number {
    const { sources, changeTick, cutLengthTicks } = this;
    const { toleranceVolts } = this.setup;
    sources.take(changeTick, time);
    this.changeTick = Infinity;
    const jumps = sources.jumpVolts > toleranceVolts;
    if (jumps) this.jumpEndTick = changeTick + 1;
    if (!jumps && sources.bendSlope * cutLengthTicks <= toleranceVolts) return cutLengthTicks;
    this.startsAtCorner = true;
    return Math.max(1, Math.min(RESTART_SHARE * cutLengthTicks, sources.longestStepTicks / 2));
  }

  private redo(startSeconds: number, ticks: number, solver: Solver): false {
    // ngspice has already chosen the order for the step after.
    solver.order = this.startsAtCorner ? 1 : this.order;
    this.startsAtCorner = false;
    // A longer one might pass a corner of the deck's own sources.
    const { start, end } = this.chords;
    this.aim(startSeconds, Math.min(ticks, end - start) * this.setup.secondsPerTick, solver);
    return false;
  }

  /** Sets the length of the step about to be tried: within the limits, and to a whole tick if that costs little. */
  private aim(startSeconds: number, proposedSeconds: number, solver: Solver): void {
    const { secondsPerTick } = this.setup;
    const { start } = this.chords;
    const proposedEnd = onTick((startSeconds + proposedSeconds) / secondsPerTick);
    const longest = Math.min(this.sources.longestStepTicks, this.startUp.longestStepAt(start));
    const reach = Math.min(proposedEnd, onTick(start + longest));
    const whole = Math.floor(reach);
    const end = Math.min(whole - start >= (reach - start) / 2 ? whole : reach, this.changeTick, this.jumpEndTick);
    solver.stepSeconds = end === proposedEnd ? proposedSeconds : end * secondsPerTick - startSeconds;
    this.order = solver.order;
  }
}

/** A time that only rounding keeps from a whole tick is that tick. */
function onTick(time: number): number {
  const whole = Math.round(time);
  return Math.abs(time - whole) <= time * 2 ** -48 ? whole : time;
}
