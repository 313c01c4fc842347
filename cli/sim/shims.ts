import { readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { inputError } from '../../base/diagnostic';
import { builtFile } from '../../base/package-files';
import { cached, cacheFolder } from '../../support/programs/cache';

const SHELF = 'shims';
const HEADING = '# The arguments of iverilog, for tutti sim';

const quoted = (word: string): string => `'${word.replaceAll("'", "'\\''")}'`;
const commandOf = (name: string): string =>
  `exec ${quoted(process.execPath)} ${quoted(builtFile('host/start.js'))} as-${name}`;

/** A folder with an `iverilog` and a `vvp` that are Tutti. */
export function shimFolder(): string {
  const scripts = ['iverilog', 'vvp'].map((name) => [name, `#!/bin/sh\n${commandOf(name)} "$@"\n`]);
  return cached(SHELF, scripts, (draft) => {
    for (const [name, script] of scripts) writeFileSync(join(draft, name), script, { mode: 0o755 });
    return { facts: null };
  }).folder;
}

/** So that the real programs are found. */
export function leaveShims(): void {
  const folders = (process.env.PATH ?? '').split(delimiter);
  process.env.PATH = folders.filter((folder) => !folder.startsWith(join(cacheFolder(), SHELF))).join(delimiter);
}

/** What stands for a compiled design. Like Icarus's own, the file can be run. */
export interface Compiled {
  readonly folder: string;
  readonly words: readonly string[];
}

export function writeCompiled(path: string, compiled: Compiled): void {
  try {
    writeFileSync(path, `#!/bin/sh\n${commandOf('vvp')} "$0" "$@"\n${HEADING}\n# ${JSON.stringify(compiled)}\n`, {
      mode: 0o755,
    });
  } catch (error) {
    throw inputError('unwritable-output', `cannot write to "${path}": ${(error as Error).message}`);
  }
}

export function readCompiled(path: string): Compiled {
  try {
    return JSON.parse(readFileSync(path, 'utf8').split(`${HEADING}\n# `)[1]) as Compiled;
  } catch {
    throw inputError(
      'unknown-format',
      `"${path}" was not written by Tutti's iverilog`,
      undefined,
      'build it afresh, as with "make clean"',
    );
  }
}
