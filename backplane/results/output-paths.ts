import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { Diagnostics } from '../../netlist/diagnostic';
import { displayPath, type FileRequest } from '../../netlist/text';
import type { Config } from '../config/types';

export const WAVES_FILE = 'waves.vcd';
export const VOLTAGES_FILE = 'voltages.csv';
export const REPORT_FILE = 'report.json';
export const PAGE_FILE = 'report.html';
export const CSV_TIME_HEADING = 'time_ps,';

/** Where a run writes. */
export interface Destinations {
  readonly out?: string;
  readonly junit?: string;
}

/** Reports each output that is also an input, by whatever name or link. */
export function protectInputs(
  { out, junit }: Destinations,
  config: Config,
  hasVoltages: boolean,
  diagnostics: Diagnostics,
): void {
  const names = [WAVES_FILE, REPORT_FILE, PAGE_FILE, VOLTAGES_FILE];
  const inFolder = out === undefined ? [] : names.map((name) => join(out, name));
  const inputs = inputsOf(config).map((input) => ({ ...input, identity: identityOf(input.path) }));
  const refuse = (path: string, what: string, input?: FileRequest): void => {
    const hint = path === junit ? 'give --junit another name, ending in .xml' : 'choose another folder with --out';
    diagnostics.error('output-is-input', `writing "${path}" would overwrite ${what}`, input?.at, hint);
  };
  for (const path of junit === undefined ? inFolder : [...inFolder, junit]) {
    const identity = identityOf(path);
    const input = identity === undefined ? undefined : inputs.find((each) => each.identity === identity);
    // Netlists include other files, and models read what they like; so a file is also told by its content.
    const isForeign =
      path === junit
        ? !/\.xml$/i.test(path) && !isAbsentOrStartsWith(path, '<?xml')
        : path === inFolder.at(-1) && hasVoltages && !isAbsentOrStartsWith(path, CSV_TIME_HEADING);
    if (input) refuse(path, `the input "${displayPath(input.path)}"`, input);
    else if (isForeign) refuse(path, 'a file that is not an earlier result');
  }
  if (junit !== undefined && inFolder.some((path) => resolve(path) === resolve(junit)))
    refuse(junit, 'another of the results');
}

/** An empty file, a device and a file that cannot be read count as absent. */
export function isAbsentOrStartsWith(path: string, start: string): boolean {
  if (!regularFile(path)?.size) return true;
  try {
    const [descriptor, bytes] = [openSync(path, 'r'), Buffer.alloc(start.length)];
    readSync(descriptor, bytes);
    closeSync(descriptor);
    return bytes.toString() === start;
  } catch {
    return true;
  }
}

export function regularFile(path: string): Readonly<Record<'dev' | 'ino' | 'size', bigint>> | undefined {
  try {
    const status = statSync(path, { bigint: true, throwIfNoEntry: false });
    return status?.isFile() ? status : undefined;
  } catch {
    return undefined;
  }
}

function identityOf(path: string): string | undefined {
  const status = regularFile(path);
  return status && `${status.dev} ${status.ino}`;
}

function inputsOf({ path, blocks, stimulus, expect }: Config): FileRequest[] {
  // Only the adapter knows which of its options are paths.
  const textsIn = (value: unknown): string[] =>
    typeof value === 'string'
      ? [value]
      : value && typeof value === 'object'
        ? Object.values(value).flatMap(textsIn)
        : [];
  return [
    { path },
    ...blocks.flatMap(({ files, compare }) => [...files, ...(compare?.files ?? [])]),
    ...[...stimulus, ...expect].flatMap((entry) => (entry.kind === 'vcd' ? entry.file : [])),
    ...blocks.flatMap(({ adapter, options, compare, name: { at } }) =>
      textsIn([adapter, options, compare?.options]).map((text) => ({ path: resolve(dirname(path), text), at })),
    ),
  ];
}
