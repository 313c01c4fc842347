import {
  type BigIntStats,
  closeSync,
  lstatSync,
  openSync,
  readFileSync,
  readSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { Diagnostics } from '../../base/diagnostic';
import { displayPath, type FileRequest } from '../../base/text';
import type { Config, WaveFormat } from '../config/types';
import type { Plan } from '../plan/types';

export const WAVES_FILES: Readonly<Record<WaveFormat, string>> = { vcd: 'waves.vcd', fst: 'waves.fst' };
export const SAIF_FILE = 'activity.saif';
export const VOLTAGES_FILE = 'voltages.csv';
export const REPORT_FILE = 'report.json';
export const PAGE_FILE = 'report.html';
export const CSV_TIME_HEADING = 'time_ps,';
export const SAIF_START = '(SAIFILE\n(SAIFVERSION "2.0")\n(DIRECTION "backward")\n(DESIGN )\n(PROGRAM_NAME "Tutti")\n';
/** Not just `Tutti`, which vcd2fst would copy into a file that is the user's own. */
export const FST_VERSION = 'Tutti FST writer';
const FST_VERSION_OFFSET = 74;

/** Where a run writes. */
export interface Destinations {
  readonly out?: string;
  readonly junit?: string;
}

/** How each result starts, by which an earlier one is told from a user's own file. */
const STARTS: Readonly<Record<string, readonly [text: string, offset?: number]>> = {
  [PAGE_FILE]: ['<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n<meta http-equiv'],
  [WAVES_FILES.vcd]: ['$version Tutti $end'],
  [WAVES_FILES.fst]: [FST_VERSION, FST_VERSION_OFFSET],
  [VOLTAGES_FILE]: [CSV_TIME_HEADING],
  [SAIF_FILE]: [SAIF_START],
  [REPORT_FILE]: ['{\n  "format": '],
};

/** All that a run may write in its folder. */
export const RESULT_FILES = Object.keys(STARTS);

/** Those that this run writes. */
export function resultsOf({ traces, waveFormats, activity }: Plan): string[] {
  const voltages = traces.some(({ kind }) => kind !== 'logic') ? [VOLTAGES_FILE] : [];
  const waves = waveFormats.map((format) => WAVES_FILES[format]);
  return [PAGE_FILE, ...waves, ...voltages, ...(activity ? [SAIF_FILE] : []), REPORT_FILE];
}

export function isAbsentOrResult(folder: string, name: string): boolean {
  return isAbsentOrStartsWith(join(folder, name), ...STARTS[name]);
}

/**
 * Reports each output that is also an input, by whatever name or link. A model or a system task may read what it likes
 * as it runs, so where there is one, or where such a file is likely to lie, only an earlier result is replaced.
 */
export function protectInputs(
  { out, junit }: Destinations,
  inputs: readonly FileRequest[],
  { results, readsUnseen }: { readonly results: readonly string[]; readonly readsUnseen: boolean },
  diagnostics: Diagnostics,
): void {
  const check = (path: string, hint: string, isForeign: () => boolean): void => {
    const input = sameFileAmong(inputs, path);
    if (!input && !isForeign()) return;
    const what = input ? `the input "${displayPath(input.path)}"` : 'a file that is not an earlier result';
    diagnostics.error('output-is-input', `writing "${path}" would overwrite ${what}`, input?.at, hint);
  };
  const junitHint = 'give --junit another name, ending in .xml';
  if (junit !== undefined)
    check(junit, junitHint, () => (readsUnseen || !/\.xml$/i.test(junit)) && !isAbsentOrStartsWith(junit, '<?xml'));
  if (out === undefined) return;

  const holdsInputs = (): boolean =>
    inputs.some(({ path }) => isRegularFile(path) && identityOf(dirname(path)) === identityOf(out));
  for (const name of RESULT_FILES) {
    const path = join(out, name);
    const isForeign = (): boolean =>
      results.includes(name) &&
      !isAbsentOrResult(out, name) &&
      (name === VOLTAGES_FILE || readsUnseen || holdsInputs());
    check(path, 'choose another folder with --out', isForeign);
    if (junit !== undefined && resolve(path) === resolve(junit))
      diagnostics.error(
        'output-is-input',
        `writing "${junit}" would overwrite another of the results`,
        undefined,
        junitHint,
      );
  }
}

/**
 * Takes an earlier run's page away while a run is prepared, so that it cannot pass for this run's if that is cut short.
 * It is put back if the run is refused.
 */
export function withoutOldPage<Result>(out: string, prepare: () => Result): Result {
  const path = join(out, PAGE_FILE);
  let page: Buffer | undefined;
  try {
    if (lstatSync(path).isFile() && isAbsentOrResult(out, PAGE_FILE)) {
      const content = readFileSync(path);
      rmSync(path);
      page = content;
    }
  } catch {
    // There is none, or the run will say that it cannot write here.
  }
  try {
    return prepare();
  } catch (error) {
    if (page) writeFileSync(path, page);
    throw error;
  }
}

/** The one of `files` that is the file at `path`, by whatever name or link. */
export function sameFileAmong(files: readonly FileRequest[], path: string): FileRequest | undefined {
  const identity = isRegularFile(path) && identityOf(path);
  return identity ? files.find((file) => identityOf(file.path) === identity) : undefined;
}

/** An empty file, a device and a file that cannot be read count as absent. */
export function isAbsentOrStartsWith(path: string, start: string, offset = 0): boolean {
  if (!isRegularFile(path) || !statusOf(path)?.size) return true;
  try {
    const [descriptor, bytes] = [openSync(path, 'r'), Buffer.alloc(start.length)];
    readSync(descriptor, bytes, 0, bytes.length, offset);
    closeSync(descriptor);
    return bytes.toString() === start;
  } catch {
    return true;
  }
}

export function isRegularFile(path: string): boolean {
  return statusOf(path)?.isFile() === true;
}

function identityOf(path: string): string | undefined {
  const status = statusOf(path);
  return status && `${status.dev} ${status.ino}`;
}

function statusOf(path: string): BigIntStats | undefined {
  try {
    return statSync(path, { bigint: true, throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** Some of them are read only once the run has started, or by another program. */
export function filesNamedIn({ path, blocks, stimulus, expect }: Config): FileRequest[] {
  // Only the adapter knows which of its options are paths, or end in one, as `+table=a.csv` does.
  const textsIn = (value: unknown): string[] =>
    typeof value === 'string'
      ? [value, value.slice(value.indexOf('=') + 1)]
      : value && typeof value === 'object'
        ? Object.values(value).flatMap(textsIn)
        : [];
  return [
    { path },
    ...blocks.flatMap(({ files, compare }) => [...files, ...(compare?.files ?? [])]),
    ...[...stimulus, ...expect].flatMap((entry) => ('file' in entry ? entry.file : [])),
    ...blocks.flatMap(({ adapter, options, compare, name: { at } }) =>
      textsIn([adapter, options, compare?.options]).map((text) => ({ path: resolve(dirname(path), text), at })),
    ),
  ];
}
