import { serialize } from 'node:v8';
import {
  type ChangeSink,
  type Engine,
  type Host,
  type Instant,
  setInstant,
  SimulationError,
  type Ticks,
} from '../contract';
import { firstSaveAfter } from '../plan/checkpoints';
import { ChangeDigest } from './digest';
import { EnginePlayback, type HostCall } from './engine-playback';
import { Unsavable } from './objects';
import { Origin } from './origin';
import type { Participant } from './participant';
import { restoreState, saveState } from './state';
import { Mark, type TapeWriter } from './tape';

const SLOWER = 'the results are the same, but take longer';

/**
 * Stands between a built-in engine and its simulation. It tapes all that the engine says, and copies its state at
 * the times of checkpoints. In a resumed run it restores the engine after the first instant, and plays the tape in
 * its place until the rest of the run has caught up.
 */
export class SavingEngine implements Engine {
  readonly tappedHost: Host;
  private engine!: Engine;
  private output!: ChangeSink;
  private isFirstInstant = true;
  private origin?: Origin;
  private playback?: EnginePlayback;
  private tape?: TapeWriter;
  /** In true time. */
  private nextSave: Ticks;
  private hasRunSinceSave = true;
  private readonly inputs = new ChangeDigest();
  private readonly now: Instant = { tick: 0, delta: 0 };
  private readonly next: Instant = { tick: 0, delta: 0 };
  private readonly tapedNext: Instant = { tick: Infinity, delta: 0 };
  /** Of the present instant. */
  private inputCount = 0;
  private tapedInputCount = 0;

  constructor(
    private readonly design: unknown,
    private readonly host: Host,
    private readonly participant: Participant,
    private readonly stretch: () => Ticks,
  ) {
    this.nextSave = firstSaveAfter(participant.times, 0);
    // Every function is tapped, whatever a host may come to have.
    const calls = Object.entries(host).flatMap(([name, member]) => {
      if (typeof member !== 'function') return [];
      const tapped = (...parameters: unknown[]): unknown => {
        this.markedTape()?.addTold(this.now.tick, this.now.delta, serialize([name, ...parameters] satisfies HostCall));
        return (member as (...parameters: unknown[]) => unknown)(...parameters);
      };
      return [[name, tapped] as const];
    });
    const output: ChangeSink = (tick, delta, signal, value, slope) => {
      this.markedTape()?.add(tick, delta, signal, value, slope);
      host.output(tick, delta, signal, value, slope);
    };
    this.tappedHost = { ...host, ...Object.fromEntries(calls), output };
  }

  attach(engine: Engine, output: ChangeSink): this {
    [this.engine, this.output] = [engine, output];
    return this;
  }

  nextEvent(into: Instant): void {
    this.engine.nextEvent(into);
    this.playback?.nextEvent(into);
  }

  open(tick: Ticks, delta: number): void {
    if (this.playback && tick >= this.playback.saved.tick) this.endPlayback(this.playback);
    setInstant(this.now, tick, delta);
    this.inputCount = this.tapedInputCount = 0;
    if (this.playback) return;
    this.hasRunSinceSave = true;
    this.engine.open(tick, delta);
  }

  setInput(port: number, value: number, slope: number): void {
    this.inputs.add(this.now.tick, this.now.delta, port, value, slope);
    this.inputCount++;
    if (!this.playback) this.engine.setInput(port, value, slope);
  }

  settle(): void {
    if (this.playback) this.playback.play(this.now, this.inputCount);
    else this.engine.settle();
  }

  complete(): void {
    if (this.playback) return;
    this.engine.complete();
    if (this.isFirstInstant) this.begin();
    this.tapeActivity();
  }

  /** This comes before each instant and each stop, so it is where the time of a checkpoint is seen to pass. */
  runAlone(tick: Ticks): number {
    const { playback, engine, next } = this;
    if (playback) {
      playback.pass(tick);
      this.nextEvent(next);
      if (Math.min(tick, next.tick) < playback.saved.tick) return 0;
      this.endPlayback(playback);
    }
    if (!this.tape) return engine.runAlone?.(tick) ?? 0;
    for (let count = 0; ;) {
      const saveTick = this.nextSave + this.stretch();
      count += this.runEngineAlone(Math.min(tick, saveTick));
      if (tick < saveTick) return count;
      engine.nextEvent(next);
      const quietUntil = Math.min(tick, next.tick);
      if (quietUntil < saveTick) return count;
      // An idle engine's state serves for later checkpoints too.
      if (this.hasRunSinceSave) this.save(saveTick);
      engine.nextEvent(next);
      this.nextSave = firstSaveAfter(this.participant.times, Math.min(tick, next.tick) - this.stretch());
      if (this.nextSave === Infinity) this.tape = undefined;
    }
  }

  finish(): void {
    this.tape = undefined;
    // The slacks of a restored engine would be those of a time that this run has not come to.
    if (!this.playback) this.engine.finish?.();
  }

  private begin(): void {
    const { participant, host, output } = this;
    const { engine: saved, showsActivity = false } = participant.role;
    this.isFirstInstant = false;
    this.unlessUnsavable(() => (this.origin = new Origin(this.engine, this.design, this.tappedHost, output)));
    if (saved && this.origin) {
      if (restoreState(saved.state, this.origin))
        this.playback = new EnginePlayback(saved, host, output, showsActivity);
      else {
        const message = `${participant.name} runs again from time 0, as its probes, checks or parts are not those of the checkpoint`;
        participant.warn('not-restored', message, SLOWER);
      }
    }
    if (saved) participant.restored(this.playback !== undefined);
    if (!this.playback) this.startTape();
  }

  private startTape(): void {
    if (this.origin && this.nextSave < Infinity) this.tape = this.participant.startTape();
    else this.origin = undefined;
  }

  private endPlayback({ saved, isAtEnd }: EnginePlayback): void {
    if (!isAtEnd || String(this.inputs) !== saved.inputs) {
      throw new SimulationError(
        'its inputs up to the checkpoint are not those that it was saved with, so the results before this time are wrong too. ' +
          'A model or an outside simulator does not repeat itself, or a file that one of them reads has changed',
      );
    }
    this.playback = undefined;
    this.startTape();
    this.hasRunSinceSave = false;
    this.tapeSaving(saved.tick);
  }

  /** On the tape, all that the engine does alone stands at the first instant of it. */
  private runEngineAlone(tick: Ticks): number {
    const { engine, next } = this;
    if (!engine.runAlone) return 0;
    engine.nextEvent(next);
    if (next.tick >= tick) return 0;
    setInstant(this.now, next.tick, next.delta);
    this.inputCount = this.tapedInputCount = 0;
    this.hasRunSinceSave = true;
    const count = engine.runAlone(tick);
    this.tapeActivity();
    return count;
  }

  private save(tick: Ticks): void {
    const { engine, next, participant } = this;
    engine.prepareToSave?.();
    // That may bring out events that had been skipped. They send nothing.
    for (engine.nextEvent(next); next.tick < tick; engine.nextEvent(next)) {
      engine.open(next.tick, next.delta);
      engine.settle();
      engine.complete();
    }
    this.hasRunSinceSave = false;
    this.unlessUnsavable(() => {
      const state = saveState(engine, this.origin!).toString('base64');
      participant.saved(this.nextSave, this.tape!, { tick, inputs: String(this.inputs), state });
    });
    this.tapeSaving(tick);
  }

  private unlessUnsavable(work: () => unknown): void {
    try {
      work();
    } catch (error) {
      if (!(error instanceof Unsavable)) throw error;
      const message = `a resumed run will simulate ${this.participant.name} again, since its state cannot be copied: ${error.message}`;
      this.participant.warn('not-saved', message, SLOWER);
    }
  }

  private tapeActivity(): void {
    if (!this.tape || !this.participant.role.showsActivity) return;
    const { now, next, tapedNext } = this;
    this.engine.nextEvent(next);
    if (next.tick === tapedNext.tick && next.delta === tapedNext.delta) return;
    setInstant(tapedNext, next.tick, next.delta);
    this.markedTape()!.add(now.tick, now.delta, Mark.NextEvent, next.tick - now.tick, next.delta);
  }

  /** Saving may change when the engine says that it next acts. */
  private tapeSaving(tick: Ticks): void {
    if (!this.tape || !this.participant.role.showsActivity) return;
    const { tapedNext } = this;
    this.engine.nextEvent(tapedNext);
    this.tape.add(tick, 0, Mark.Saved, tapedNext.tick - tick, tapedNext.delta);
  }

  /** A barrier treats what comes before the inputs of an instant unlike what comes after them. */
  private markedTape(): TapeWriter | undefined {
    const { tape, now, inputCount } = this;
    if (tape && inputCount > this.tapedInputCount && this.participant.role.isBarrier) {
      tape.add(now.tick, now.delta, Mark.Inputs, (this.tapedInputCount = inputCount), 0);
    }
    return tape;
  }
}
