import { isAbsolute, relative, sep } from 'node:path';
import type { Location } from './diagnostic';

/** A file to read, and the place that asked for it. */
export interface FileRequest {
  readonly path: string;
  readonly at?: Location;
  /** For SPICE: the lines, here or in included files, that another engine runs. */
  readonly leftOut?: ReadonlySet<string>;
}

/** A path as a message gives it: from the working folder, if it lies inside. */
export function displayPath(path: string): string {
  const inside = relative(process.cwd(), path);
  return inside === '' || inside.split(sep)[0] === '..' || isAbsolute(inside) ? path : inside;
}
