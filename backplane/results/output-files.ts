import { accessSync, closeSync, constants, mkdirSync, openSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { inputError } from '../../base/diagnostic';
import { Field, type Ticks } from '../contract';
import type { Plan } from '../plan/types';
import type { Activity } from './activity';
import { CsvWriter } from './csv-writer';
import type { FstWriter } from './fst/writer';
import { formatJunit } from './junit';
import {
  type Destinations,
  isAbsentOrResult,
  isRegularFile,
  PAGE_FILE,
  REPORT_FILE,
  RESULT_FILES,
  resultsOf,
  SAIF_FILE,
  VOLTAGES_FILE,
  WAVES_FILES,
} from './output-paths';
import type { RunName } from './page/data';
import { Page } from './page/page';
import type { Report } from './report';
import { formatReport } from './report-text';
import { formatSaif } from './saif';
import { VcdWriter } from './vcd-writer';
import type { WaveWriter } from './wave-writer';

const PIECE_CHARACTERS = 1 << 16;

/** The files that a run writes. */
export class OutputFiles {
  /** The first file that could not be written, and why. */
  fault?: { readonly process: string; readonly message: string };
  page?: Page;
  private readonly waves: WaveWriter[] = [];
  private voltages?: CsvWriter;
  private readonly startedAt = performance.now();

  /** Throws an InputError if there is nowhere to write. */
  constructor(
    private readonly to: Destinations,
    private readonly name: RunName,
    private readonly plan: Plan,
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
    if (out !== undefined) refuseUnless(out, 'choose another output folder', () => this.open(out));
    if (junit !== undefined && isRegularFile(junit)) this.attempt(junit, () => writeFileSync(junit, ''));
  }

  /** Infinity, unless a file of waveforms had to be cut short. */
  get wholeUntil(): Ticks {
    return Math.min(...[...this.waves, this.voltages].map((writer) => writer?.file.wholeUntil ?? Infinity));
  }

  /** `records` are as a ChangeQueue holds them. */
  add(records: Float64Array): void {
    const { voltages } = this;
    for (const waves of this.waves) this.attempt(waves.file.path, () => writeChanges(waves, records));
    if (voltages) this.attempt(voltages.file.path, () => voltages.add(records));
    this.page?.add(records);
  }

  /** Writes out what it can of the ticks before `horizon`, all of which it has. Says what the files then hold. */
  secure(horizon: Ticks): { wholeUntil: Ticks; lengths: [name: string, bytes: number][] } {
    let wholeUntil = Math.max(0, horizon - 1);
    const writers = [...this.waves, ...(this.voltages ? [this.voltages] : [])];
    for (const writer of horizon > 0 ? writers : [])
      this.attempt(writer.file.path, () => (wholeUntil = Math.min(wholeUntil, writer.secure(horizon - 1))));
    return { wholeUntil, lengths: writers.map(({ file }) => [basename(file.path), file.length]) };
  }

  closeWaves(endTick: Ticks): void {
    for (const writer of [...this.waves, this.voltages])
      if (writer) this.attempt(writer.file.path, () => writer.close(endTick));
  }

  writeActivity(activity: Activity, endTick: Ticks): void {
    const { plan, to } = this;
    if (to.out === undefined) return;
    this.writeWhole(join(to.out, SAIF_FILE), () =>
      formatSaif(plan.activity!, activity, endTick, plan.femtosecondsPerTick),
    );
  }

  /** `build` gives the report as it stands, since a file that cannot be written changes what the others must say. */
  writeReports(build: () => Report, endTick: Ticks): void {
    const { out, junit } = this.to;
    const { fault, name } = this;
    const report = build();
    if (out !== undefined) this.writeWhole(join(out, REPORT_FILE), () => formatReport(report));
    if (junit !== undefined)
      this.writeWhole(junit, () => formatJunit(report, name.title, (performance.now() - this.startedAt) / 1000));
    if (out !== undefined)
      this.writeWhole(join(out, PAGE_FILE), () => this.page!.format(name, report, fault ? undefined : endTick));
    if (this.fault !== fault) this.writeReports(build, endTick);
  }

  private open(folder: string): void {
    const { plan } = this;
    const { traces, femtosecondsPerTick } = plan;
    const results = resultsOf(plan);
    mkdirSync(folder, { recursive: true });
    // The last run's results would seem to belong with these waveforms, also if this run were killed.
    for (const name of RESULT_FILES) {
      const isLate = [REPORT_FILE, PAGE_FILE, SAIF_FILE].includes(name);
      if (results.includes(name) ? isLate : isAbsentOrResult(folder, name)) removeFile(join(folder, name));
    }
    for (const format of new Set(plan.waveFormats)) {
      const Writer = format === 'vcd' ? VcdWriter : fstWriter();
      const waves = new Writer(join(folder, WAVES_FILES[format]), traces, femtosecondsPerTick);
      this.waves.push(waves);
      this.attempt(waves.file.path, () => waves.writeHeader());
    }
    if (results.includes(VOLTAGES_FILE))
      this.voltages = new CsvWriter(join(folder, VOLTAGES_FILE), traces, femtosecondsPerTick);
    this.page = new Page(plan);
  }

  private writeWhole(path: string, format: () => string | Iterable<string>): void {
    this.attempt(path, () => {
      try {
        const text = format();
        writePieces(path, typeof text === 'string' ? [text] : text);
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
      this.fault ??= { process: `writing ${path}`, message: explainWriting(error) };
    }
  }
}

function fstWriter(): typeof FstWriter {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- Most runs have no use for zlib.
  return (require('./fst/writer') as typeof import('./fst/writer')).FstWriter;
}

/** The whole may be longer than a string can be. */
export function writePieces(path: string, pieces: Iterable<string>): void {
  const descriptor = openSync(path, 'w');
  try {
    let gathered = '';
    for (const piece of pieces) {
      if ((gathered += piece).length < PIECE_CHARACTERS) continue;
      writeFileSync(descriptor, gathered);
      gathered = '';
    }
    writeFileSync(descriptor, gathered);
  } finally {
    closeSync(descriptor);
  }
}

function writeChanges(waves: WaveWriter, records: Float64Array): void {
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
    throw inputError('unwritable-output', `cannot write to "${path}": ${explainWriting(error)}`, undefined, hint);
  }
}

export function explainWriting(error: unknown): string {
  const { code, message } = error as NodeJS.ErrnoException;
  const isFull = code === 'ENOSPC' || code === 'EDQUOT';
  return isFull ? `the disk is full (${message}); free some space, or probe fewer signals` : message;
}
