// The one way to find a file of Tutti's own. The build packs most modules into one, so no other can go by its own place.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** A compiled module, or a folder of them, by its path in the build, such as `host/start.js`. */
export function builtFile(path: string): string {
  // Packed or not, this code is loaded from a folder directly inside the build.
  return join(__dirname, '..', path);
}

/** A file that the compiler does not copy, such as C source, by its path from the package's root. */
export function packageFile(path: string): string {
  let root = builtFile('.');
  while (!existsSync(join(root, 'package.json')) && root !== dirname(root)) root = dirname(root);
  return join(root, path);
}

export function packageVersion(): string {
  return (JSON.parse(readFileSync(packageFile('package.json'), 'utf8')) as { version: string }).version;
}
