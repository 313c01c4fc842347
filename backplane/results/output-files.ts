import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Observable } from 'rxjs';
import { inputError } from '../../netlist/diagnostic';
import { Field, type Ticks } from '../contract';
import type { Plan } from '../plan/types';
import type { Report } from './report';
import { VcdWriter } from './vcd-writer';

export const WAVES_FILE = 'waves.vcd';
export const REPORT_FILE = 'report.json';

/** The files in a run's output folder. */
export class OutputFiles {
  private readonly waves: VcdWriter;

  /** `batches` are records as a ChangeQueue holds them. `onFault` hears why the waveforms cannot be written. */
  constructor(
    private readonly folder: string,
    plan: Plan,
    batches: Observable<Float64Array>,
    private readonly onFault: (file: string, error: Error) => void,
  ) {
    try {
      mkdirSync(folder, { recursive: true });
      // Were the run killed, the last run's report would seem to describe these waveforms.
      rmSync(join(folder, REPORT_FILE), { force: true });
      this.waves = new VcdWriter(join(folder, WAVES_FILE), plan.traces, plan.femtosecondsPerTick);
    } catch (error) {
      const message = `cannot write to "${folder}": ${(error as Error).message}`;
      throw inputError('unwritable-output', message, undefined, 'choose another output folder');
    }
    batches.subscribe((records) =>
      this.attempt(WAVES_FILE, () => {
        for (let at = 0; at < records.length; at += Field.Count) {
          this.waves.change(records[at + Field.Tick], records[at + Field.Signal], records[at + Field.Value]);
        }
      }),
    );
  }

  closeWaves(endTick: Ticks): void {
    this.attempt(WAVES_FILE, () => this.waves.close(endTick));
  }

  writeReport(report: Report): void {
    this.attempt(REPORT_FILE, () =>
      writeFileSync(join(this.folder, REPORT_FILE), `${JSON.stringify(report, null, 2)}\n`),
    );
  }

  private attempt(file: string, write: () => void): void {
    try {
      write();
    } catch (error) {
      this.onFault(join(this.folder, file), error as Error);
    }
  }
}
