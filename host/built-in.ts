import type { Adapters } from '../backplane/run/prepare';
import { builtFile } from '../base/package-files';
import { builtInDeclarations } from './declarations';
import { findOutsideAdapter, loadAdapter } from './load';

/** Joins the built-in adapters to the backplane. */
export const BUILT_IN: Adapters = {
  builtIn: builtInDeclarations,
  findOutside: findOutsideAdapter,
  adapterOf: loadAdapter,
  threadScript: builtFile('host/start.js'),
};
