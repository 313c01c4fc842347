import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';

export const ROOT = resolve(__dirname, '../..');
export const SHARED = resolve(ROOT, '../shared');

const isOnPath = (program) =>
  spawnSync(program, ['--version'], { stdio: 'ignore', timeout: 10_000 }).error === undefined;

/**
 * `describe`, for tests that need outside programs or `shared`. They skip where one is missing. With TUTTI_NO_SKIPS
 * they fail instead; the value `programs` excuses only the lack of `shared`.
 */
export function describeWith(...needs) {
  const missing = needs.filter((need) => !(need === 'shared' ? existsSync(SHARED) : isOnPath(need)));
  if (missing.length === 0) return describe;
  const { TUTTI_NO_SKIPS: rule } = process.env;
  const unexcused = missing.filter((need) => rule && !(rule === 'programs' && need === 'shared'));
  if (unexcused.length > 0) throw new Error(`missing: ${unexcused.join(', ')}`);
  return (title, body) => describe.skip(`${title} (needs ${missing.join(', ')})`, body);
}

const folders = [];
afterAll(() => folders.splice(0).forEach((folder) => rmSync(folder, { recursive: true, force: true })));

/** Writes files into a new folder that is removed after the suite, and returns the folder. */
export function scratch(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'tutti-spec-'));
  folders.push(folder);
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}
