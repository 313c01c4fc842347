import { accessSync, constants, mkdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { inputError } from '../../base/diagnostic';
import { Field, type Ticks } from '../contract';
import type { Note } from '../plan/notes';
import type { Plan } from '../plan/types';
import { CsvWriter } from './csv-writer';
import { formatJunit } from './junit';
import {
  CSV_TIME_HEADING,
  type Destinations,
  isAbsentOrStartsWith,
  PAGE_FILE,
  isRegularFile,
  REPORT_FILE,
  VOLTAGES_FILE,
  WAVES_FILE,
} from './output-paths';
import { Page } from './page/page';
import type { Report } from './report';
import { VcdWriter } from './vcd-writer';

/** The files that a run writes. */
export class OutputFiles {
  /** The first file that could not be written, and why. */
  fault?: { readonly process: string; readonly message: string };
  private waves?: VcdWriter;
  private voltages?: CsvWriter;
  private page?: Page;
  private readonly startedAt = performance.now();

  /** Throws an InputError if there is nowhere to write. */
  constructor(
    private readonly to: Destinations,
    private readonly title: string,
    plan: Plan,
  ) {
    const { out, junit } = to;
    if (junit !== undefined) {
      refuseUnless(junit, 'give --junit another name', () => {
        mkdirSync(dirname(junit), { recursive: true });
        const status = statSync(junit, { throwIfNoEntry: false });
        if (status?.isDirectory()) throw new Error('it is a folder');
        accessSync(status ? junit : dirname(junit), constants.W_OK);
      });
    }
    if (out !== undefined) refuseUnless(out, 'choose another output folder', () => this.open(out, plan));
    if (junit !== undefined && isRegularFile(junit)) this.attempt(junit, () => writeFileSync(junit, ''));
  }

  /** Infinity, unless a file of waveforms had to be cut short. */
  get wholeUntil(): Ticks {
    return Math.min(this.waves?.file.wholeUntil ?? Infinity, this.voltages?.file.wholeUntil ?? Infinity);
  }

  /** `records` are as a ChangeQueue holds them. */
  add(records: Float64Array): void {
    const { waves, voltages } = this;
    if (waves) this.attempt(waves.file.path, () => writeChanges(waves, records));
    if (voltages) this.attempt(voltages.file.path, () => voltages.add(records));
    this.page?.add(records);
  }

  note(note: Note): void {
    this.page?.note(note);
  }

  closeWaves(endTick: Ticks): void {
    for (const writer of [this.waves, this.voltages])
      if (writer) this.attempt(writer.file.path, () => writer.close(endTick));
  }

  /** `build` gives the report as it stands, since a file that cannot be written changes what the others must say. */
  writeReports(build: () => Report, endTick: Ticks): void {
    const { out, junit } = this.to;
    const { fault, title } = this;
    const report = build();
    if (out !== undefined) this.writeWhole(join(out, REPORT_FILE), () => `${JSON.stringify(report, null, 2)}\n`);
    if (junit !== undefined)
      this.writeWhole(junit, () => formatJunit(report, title, (performance.now() - this.startedAt) / 1000));
    if (out !== undefined)
      this.writeWhole(join(out, PAGE_FILE), () => this.page!.format(title, report, fault ? undefined : endTick));
    if (this.fault !== fault) this.writeReports(build, endTick);
  }

  private open(folder: string, plan: Plan): void {
    const { traces, femtosecondsPerTick } = plan;
    const csv = join(folder, VOLTAGES_FILE);
    mkdirSync(folder, { recursive: true });
    // Were the run killed, the last run's results would seem to belong with these waveforms.
    for (const name of [REPORT_FILE, PAGE_FILE]) removeFile(join(folder, name));
    this.waves = new VcdWriter(join(folder, WAVES_FILE), traces, femtosecondsPerTick);
    this.attempt(this.waves.file.path, () => this.waves!.writeHeader());
    if (traces.some(({ kind }) => kind !== 'logic')) this.voltages = new CsvWriter(csv, traces, femtosecondsPerTick);
    else if (isAbsentOrStartsWith(csv, CSV_TIME_HEADING)) removeFile(csv);
    this.page = new Page(plan);
  }

  private writeWhole(path: string, format: () => string): void {
    this.attempt(path, () => {
      try {
        writeFileSync(path, format());
      } catch (error) {
        removeFile(path);
        throw error;
      }
    });
  }

  private attempt(path: string, write: () => void): void {
    try {
      write();
    } catch (error) {
      this.fault ??= { process: `writing ${path}`, message: explain(error) };
    }
  }
}

function writeChanges(waves: VcdWriter, records: Float64Array): void {
  for (let at = 0; at < records.length; at += Field.Count)
    waves.change(records[at + Field.Tick], records[at + Field.Signal], records[at + Field.Value]);
}

/** A device, or a link to one, stays. */
function removeFile(path: string): void {
  if (isRegularFile(path)) rmSync(path);
}

function refuseUnless(path: string, hint: string, prepare: () => void): void {
  try {
    prepare();
  } catch (error) {
    throw inputError('unwritable-output', `cannot write to "${path}": ${explain(error)}`, undefined, hint);
  }
}

function explain(error: unknown): string {
  const { code, message } = error as NodeJS.ErrnoException;
  const isFull = code === 'ENOSPC' || code === 'EDQUOT';
  return isFull ? `the disk is full (${message}); free some space, or probe fewer signals` : message;
}
