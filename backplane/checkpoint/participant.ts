import type { DiagnosticCode } from '../../base/diagnostic';
import type { Ticks } from '../contract';
import type { CheckpointRole, SavedEngine, SaveTimes } from '../plan/checkpoints';
import type { NoteSink } from '../plan/notes';
import { TapeWriter } from './tape';

/** One process's line to the first worker, which puts checkpoints together. */
export class Participant {
  constructor(
    readonly name: string,
    readonly role: CheckpointRole,
    readonly times: SaveTimes,
    private readonly process: number,
    private readonly note: NoteSink,
  ) {}

  /** That of a restored engine goes on from its saved one. */
  startTape(): TapeWriter {
    const { process, note } = this;
    return new TapeWriter((chunk) => note({ tick: 0, piece: { process, chunk: chunk.toString('base64') } }));
  }

  saved(savedFor: Ticks, tape: TapeWriter, engine?: Omit<SavedEngine<string>, 'tape'>): void {
    tape.flush();
    this.note({ tick: 0, piece: { process: this.process, savedFor, engine } });
  }

  restored(isRestored: boolean): void {
    this.note({ tick: 0, piece: { process: this.process, isRestored } });
  }

  branched(): void {
    this.note({ tick: 0, piece: { process: this.process, isBranch: true } });
  }

  warn(code: DiagnosticCode, message: string, hint: string): void {
    this.note({ tick: 0, warning: { severity: 'warning', code, message, hint } });
  }
}
