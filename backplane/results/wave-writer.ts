import { Logic, LOGIC_LETTERS, logicOf, type Ticks } from '../contract';
import type { TraceSignal } from '../plan/types';
import type { GrowingFile } from './growing-file';
import { type Declaration, declareSignals, type TraceVariable } from './vcd-writer-header';

export const LETTER_CODES = Buffer.from(LOGIC_LETTERS);
const STEPS_PER_UNIT = { logic: 1, voltage: 1e9, current: 1e15 };
/** GTKWave cannot open a dump that has no variable. */
const PLACEHOLDER: TraceSignal = { name: 'no_probes', scope: [], kind: 'logic' };

/** Streams changes to a dump, a tick at a time. The file has no date, so that equal runs give equal bytes. */
export abstract class WaveWriter {
  protected readonly declarations: readonly Declaration[];
  protected readonly variables: readonly TraceVariable[];
  /** By signal: a Logic, volts or amperes. */
  protected readonly values: Float64Array;
  protected writtenTick: Ticks = -1;
  private readonly steps: Float64Array;
  private readonly variableOfSignal: Int32Array;
  /** The variables that changed in the current tick. All have in the first. */
  private readonly changed: Int32Array;
  private readonly hasChanged: Uint8Array;
  private changedCount: number;
  private tick: Ticks = 0;

  constructor(
    readonly file: GrowingFile,
    signals: readonly TraceSignal[],
  ) {
    if (signals.length === 0) signals = [PLACEHOLDER];
    this.declarations = declareSignals(signals);
    const variables = this.declarations.flatMap((each) => (each.kind === 'variable' ? each.variable : []));
    this.variables = variables;
    this.variableOfSignal = new Int32Array(signals.length);
    variables.forEach((variable, index) =>
      variable.signals.forEach((signal) => (this.variableOfSignal[signal] = index)),
    );
    this.values = Float64Array.from(signals, ({ kind }) => (kind === 'logic' ? Logic.X : 0));
    this.steps = Float64Array.from(signals, ({ kind }) => STEPS_PER_UNIT[kind]);
    this.changed = Int32Array.from(variables.keys());
    this.hasChanged = new Uint8Array(variables.length).fill(1);
    this.changedCount = variables.length;
  }

  /** Changes come in tick order. `value` is a Drive, volts or amperes. */
  change(tick: Ticks, signal: number, value: number): void {
    if (tick !== this.tick) {
      this.closeTick();
      this.tick = tick;
    }
    const variable = this.variableOfSignal[signal];
    // A voltage that repeats is kept: it marks the end of a flat stretch.
    if (this.variables[variable].isReal) value = Math.round(value * this.steps[signal]) / this.steps[signal];
    else if ((value = logicOf(value)) === this.values[signal]) return;
    this.values[signal] = value;
    if (this.hasChanged[variable]) return;
    this.hasChanged[variable] = 1;
    this.changed[this.changedCount++] = variable;
  }

  /** Ends the file at `endTick`. Later calls do nothing. */
  close(endTick: Ticks): void {
    try {
      this.closeTick();
      if (endTick > this.writtenTick) this.writeTick((this.writtenTick = endTick), this.changed, 0);
      this.flush();
    } finally {
      this.file.close();
    }
  }

  /** Makes the file readable before its first changes are written. */
  abstract writeHeader(): void;
  /** Makes the file whole up to a tick that has ended, or returns an earlier one. Its bytes in the end stay the same. */
  abstract secure(tick: Ticks): Ticks;
  /** Writes a time, and the values of the first `count` of these variables. */
  protected abstract writeTick(tick: Ticks, changed: Int32Array, count: number): void;
  protected abstract flush(): void;

  protected closeTick(): void {
    const { changed, changedCount } = this;
    if (changedCount === 0) return;
    this.changedCount = 0;
    for (let index = 0; index < changedCount; index++) this.hasChanged[changed[index]] = 0;
    this.writeTick((this.writtenTick = this.tick), changed, changedCount);
  }
}
