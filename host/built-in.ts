import { builtInDeclarations } from './adapters/declarations';
import { findOutsideAdapter, loadAdapter } from './adapters/load';
import type { Adapters } from './backplane/prepare';
import { builtFile } from './base/package-files';

/** Joins the built-in adapters to the backplane. */
export const BUILT_IN: Adapters = {
  builtIn: builtInDeclarations,
  findOutside: findOutsideAdapter,
  adapterOf: loadAdapter,
  threadScript: builtFile('launch/start.js'),
};
