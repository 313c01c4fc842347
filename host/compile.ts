import { existsSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { Script } from 'node:vm';
import { builtFile } from '../base/package-files';

/** The two programs in the packed file. */
export interface Entries {
  command(): void;
  thread(): void;
}

export const ENTRIES_FILE = builtFile('cli/entries.js');
export const CODE_CACHE_FILE = builtFile('cli/entries.cache');
export const HEAD = '(function (module, exports, require, __dirname) {';

/** Loads the entries with the bytecode that the build saved. V8 ignores that if the source or its own version differs. */
export function compileEntries(): { entries: Entries; script: Script } {
  const text = readFileSync(ENTRIES_FILE).toString('latin1');
  // After a bare `tsc` the file is not packed.
  const source = text.startsWith(HEAD) ? text : `${HEAD}${text}\n})`;
  const cachedData = existsSync(CODE_CACHE_FILE) ? readFileSync(CODE_CACHE_FILE) : undefined;
  const script = new Script(source, { filename: ENTRIES_FILE, cachedData });
  const loaded = { exports: {} };
  (script.runInThisContext() as (...parameters: unknown[]) => void)(
    loaded,
    loaded.exports,
    require,
    dirname(ENTRIES_FILE),
  );
  return { entries: loaded.exports as Entries, script };
}
