import { readdirSync, readFileSync } from 'node:fs';
import { delimiter, dirname, join, resolve } from 'node:path';
import type { Reach } from './reach';

const MEMBER = /\.\s*([A-Za-z_]\w*)|["']\\?([^"'\s]+)\s?["']/g;
const WRITE = /([^\s."'[\]()]+)\s?["'\]]*(?:\[[^\]]*\])?\.(?:value\s*=(?!=)|set\w*\()/g;

/** Adds the names that cocotb's test modules, and the Python files beside them, may use as handles. */
export function addPythonNames(reach: Reach, folder: string): void {
  const { COCOTB_TEST_MODULES, MODULE, PYTHONPATH = '' } = process.env;
  const modules = (COCOTB_TEST_MODULES || MODULE || '').split(',').map((name) => name.trim().replaceAll('.', '/'));
  const roots = [folder, ...PYTHONPATH.split(delimiter).filter(Boolean)];
  const homes = roots.flatMap((root) =>
    modules
      .map((name) => resolve(folder, root, `${name}.py`))
      .filter((path) => pythonFilesIn(dirname(path)).includes(path)),
  );
  for (const file of new Set(homes.flatMap((path) => pythonFilesIn(dirname(path))))) {
    const text = readFileSync(file, 'utf8');
    const written = new Set(Array.from(text.matchAll(WRITE), ([, name]) => name.replace(/^\\/, '')));
    for (const [, member, quoted] of text.matchAll(MEMBER)) {
      for (const name of member ? [member] : [quoted, ...quoted.split('.')]) reach.addName(name, written.has(name));
    }
  }
}

function pythonFilesIn(folder: string): string[] {
  try {
    return readdirSync(folder)
      .filter((name) => name.endsWith('.py'))
      .map((name) => join(folder, name));
  } catch {
    return [];
  }
}
