import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { FileRequest } from '../../base/text';
import type { Checker } from './checker';
import type { Path } from './yaml-tree';

/** The file that the configuration names at `path`. A name written on Windows works elsewhere too. */
export function fileAt(name: string, path: Path, checker: Checker): FileRequest {
  const folder = dirname(checker.tree.source.path);
  const asWritten = resolve(folder, name);
  const usesBackslashes = name.includes('\\') && !existsSync(asWritten);
  return { path: usesBackslashes ? resolve(folder, name.replaceAll('\\', '/')) : asWritten, at: checker.locate(path) };
}
