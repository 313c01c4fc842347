import type { Diagnostics } from '../../base/diagnostic';
import type { FileRequest } from '../../base/text';
import type { Circuit } from './circuit';
import { flatten, type FlattenOptions } from './flatten';
import { readLibrary, type ReadOptions } from './library';

export { boundaryOf } from './boundary';
export * from './circuit';
export type { KnownDevices, PolarityOf } from './devices';
export { flatten, flattenInstances, type CellInstance, type FlattenOptions } from './flatten';
export { listSubcircuits, readLibrary, type Library, type SubcircuitSummary } from './library';

/**
 * Reads SPICE files and flattens `options.top`, or else the one thing that can be meant.
 * Warnings go to `diagnostics`; errors go there too, and are then thrown together.
 */
export function readSpice(
  files: readonly FileRequest[],
  diagnostics: Diagnostics,
  options: FlattenOptions & ReadOptions = {},
): Circuit {
  return flatten(readLibrary(files, diagnostics, options), diagnostics, options);
}
