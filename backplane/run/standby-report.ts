import { renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Ticks } from '../contract';
import { type OutputFiles, writePieces } from '../results/output-files';
import { REPORT_FILE } from '../results/output-paths';
import type { Report } from '../results/report';
import { formatReport } from '../results/report-text';
import type { Witness } from '../transport/crew';

const STANDBY_FILE = 'report-if-lost.json';
const LEAST_INTERVAL_MILLISECONDS = 1000;
/** A large report is renewed less often, so that it takes no more than this share of the time. */
const MOST_SHARE = 0.02;

/** For a run that may be killed without notice: keeps a report at hand that says so, and waveforms to go with it. */
export class StandbyReport {
  private readonly path: string;
  private due = 0;

  /** `build` gives the report of a run that was lost at a tick. */
  constructor(
    folder: string,
    private readonly files: OutputFiles,
    private readonly witness: Witness,
    private readonly build: (endTick: Ticks) => Report,
  ) {
    this.path = join(folder, STANDBY_FILE);
  }

  /** All ticks before `horizon` are recorded. */
  renewIfDue(horizon: Ticks): void {
    const start = performance.now();
    if (start < this.due) return;
    const { wholeUntil, lengths } = this.files.secure(horizon);
    // The waveforms may go further than the report says, but never less far.
    this.witness.expect({ rename: [STANDBY_FILE, REPORT_FILE], lengths });
    try {
      writePieces(`${this.path}.partial`, formatReport(this.build(wholeUntil)));
      renameSync(`${this.path}.partial`, this.path);
    } catch {
      // The one before stays, and the results themselves will meet the same fault.
      rmSync(`${this.path}.partial`, { force: true });
    }
    this.due = start + Math.max(LEAST_INTERVAL_MILLISECONDS, (performance.now() - start) / MOST_SHARE);
  }

  /** Comes once the true report is written. */
  withdraw(): void {
    this.witness.expect(undefined);
    rmSync(this.path, { force: true });
  }
}
