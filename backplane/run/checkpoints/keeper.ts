import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { inputError } from '../../../base/diagnostic';
import { toPicoseconds } from '../../../base/units';
import { ChangeDigest } from '../../checkpoint/digest';
import { CheckpointWriter, type Extent, type Index } from '../../checkpoint/file';
import { Field, type Ticks } from '../../contract';
import { firstSaveAfter, lastSaveBy, type Piece, type SavedEngine } from '../../plan/checkpoints';
import type { NoteSink } from '../../plan/notes';
import type { Plan } from '../../plan/types';
import { explainWriting } from '../../results/output-files';
import type { CheckpointEvent } from './options';
import type { CheckpointSetup } from './plan';

/** One process's part of a checkpoint. */
interface Part {
  readonly savedFor: Ticks;
  /** Its first `chunkCount` chunks count. */
  readonly tape: readonly Extent[];
  readonly chunkCount: number;
  readonly engine?: Omit<SavedEngine, 'tape'>;
}

/** On the first worker: gathers what the processes save, and writes a checkpoint once all have passed its time. */
export class Keeper {
  /** Why a checkpoint could not be written. */
  fault?: { readonly process: string; readonly message: string };
  /** Some stimulus before the checkpoint was not the configured one. */
  isBranch = false;
  private readonly writer?: CheckpointWriter;
  // By process.
  private readonly tapes: Extent[][];
  private readonly parts: Part[][];
  private readonly restored = new Set<number>();
  private readonly results = new ChangeDigest();
  /** The next time at which the digest of the results is needed. */
  private nextSeal: Ticks;
  /** A checkpoint that is due. */
  private sealed?: Pick<Index, 'tick' | 'results'>;
  private isCatchingUp: boolean;

  /** Throws an InputError if there is nowhere to write. */
  constructor(
    private readonly setup: CheckpointSetup,
    private readonly plan: Plan,
    private readonly note: NoteSink,
    private readonly tell: (event: CheckpointEvent) => void,
  ) {
    const { path, times, roles, resumed } = setup;
    this.isCatchingUp = resumed !== undefined;
    this.nextSeal = resumed ? times.after : firstSaveAfter(times, 0);
    this.tapes = roles.map(() => []);
    this.parts = roles.map(() => []);
    if (path === undefined) return;
    try {
      mkdirSync(dirname(path), { recursive: true });
      const writer = (this.writer = new CheckpointWriter(path));
      roles.forEach((role, process) => {
        if (!role?.engine) return;
        const tape = (this.tapes[process] = role.engine.tape.map((chunk) => writer.addChunk(chunk)));
        this.parts[process].push({ savedFor: times.after, tape, chunkCount: tape.length, engine: role.engine });
      });
    } catch (error) {
      const hint = 'give --checkpoint another name';
      throw inputError('unwritable-output', `cannot write to "${path}": ${explainWriting(error)}`, undefined, hint);
    }
  }

  take(piece: Piece): void {
    const { process } = piece;
    if ('isBranch' in piece) this.isBranch = true;
    else if ('isRestored' in piece) {
      if (piece.isRestored) this.restored.add(process);
      else [this.parts[process], this.tapes[process]] = [[], []];
    } else if ('chunk' in piece) {
      this.attempt(() => this.tapes[process].push(this.writer!.addChunk(Buffer.from(piece.chunk, 'base64'))));
    } else {
      const [tape, engine] = [this.tapes[process], piece.engine];
      this.parts[process].push({
        savedFor: piece.savedFor,
        tape,
        chunkCount: tape.length,
        engine: engine && { ...engine, state: Buffer.from(engine.state, 'base64') },
      });
    }
  }

  /** Takes the probes' changes, as a ChangeQueue holds them. */
  addResults(records: Float64Array): void {
    for (let at = 0; at < records.length && this.nextSeal < Infinity; at += Field.Count) {
      const tick = records[at + Field.Tick];
      if (tick >= this.nextSeal) this.seal(tick);
      this.results.add(tick, 0, records[at + Field.Signal], records[at + Field.Value], records[at + Field.Slope]);
    }
  }

  /** Says that all ticks before this one are recorded. */
  reach(horizon: Ticks): void {
    // A stimulus saves itself as it plays the checkpoint's own tick.
    if (horizon > this.nextSeal) this.seal(horizon - 1);
    const { sealed } = this;
    this.sealed = undefined;
    if (sealed) this.attempt(() => this.write(sealed));
  }

  close(): void {
    this.writer?.close();
  }

  private seal(tick: Ticks): void {
    const { times } = this.setup;
    if (this.isCatchingUp) this.caughtUp();
    const due = lastSaveBy(times, tick);
    if (due >= this.nextSeal) this.sealed = { tick: due, results: String(this.results) };
    this.nextSeal = firstSaveAfter(times, tick);
  }

  private caughtUp(): void {
    const { identity, resumed } = this.setup;
    const { path, index } = resumed!;
    this.isCatchingUp = false;
    const blocks = (areRestored: boolean): string[] =>
      this.plan.processes.flatMap(({ name, work }, process) =>
        work.kind === 'block' && this.restored.has(process) === areRestored ? name : [],
      );
    this.tell({
      kind: 'resumed',
      path,
      timePs: this.toPs(index.tick),
      restored: blocks(true),
      replayed: blocks(false),
    });
    if (index.probes !== identity.probes || index.results === String(this.results)) return;
    const message = `the waveforms before the checkpoint are not those of the run that saved "${path}"`;
    const hint =
      index.build === identity.build
        ? 'a model or an outside simulator does not repeat itself, or a file that one of them reads has changed'
        : 'the configuration has changed, or the two builds of Tutti give different results';
    this.note({ tick: 0, warning: { severity: 'warning', code: 'other-history', message, hint } });
  }

  private write(sealed: Pick<Index, 'tick' | 'results'>): void {
    const { identity, path } = this.setup;
    const bytes = this.writer!.write((add) => {
      const stimuli: Index['stimuli'][number][] = [];
      const engines: [string, SavedEngine<Extent>][] = [];
      this.plan.processes.forEach(({ name, work }, process) => {
        const part = this.latestPart(process, sealed.tick);
        if (!part) return;
        const tape = part.tape.slice(0, part.chunkCount);
        if (part.engine) engines.push([name, { ...part.engine, state: add(part.engine.state), tape }]);
        else if (work.kind === 'stimulus') stimuli.push({ ...work.driven!, tape });
      });
      return { ...identity, ...sealed, stimuli, engines: Object.fromEntries(engines) };
    });
    this.tell({ kind: 'saved', path: path!, timePs: this.toPs(sealed.tick), bytes });
  }

  /** An engine's older state serves as well as a new one: it goes on by itself from there. */
  private latestPart(process: number, tick: Ticks): Part | undefined {
    const parts = this.parts[process];
    const latest = parts.findLastIndex(({ savedFor }) => savedFor <= tick);
    if (latest < 0) return undefined;
    parts.splice(0, latest);
    return parts[0];
  }

  private attempt(write: () => unknown): void {
    if (this.fault) return;
    try {
      write();
    } catch (error) {
      this.fault = { process: `writing ${this.setup.path}`, message: explainWriting(error) };
    }
  }

  private toPs(tick: Ticks): number {
    return toPicoseconds(tick, this.plan.femtosecondsPerTick);
  }
}
