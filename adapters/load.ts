/* eslint-disable @typescript-eslint/no-require-imports -- An engine's code is loaded only by a run that uses it. */
import type { Adapter } from '../backplane/contract';

const loaders: Readonly<Record<string, () => unknown>> = {
  gate: () => (require('./gate') as typeof import('./gate')).gateAdapter,
  switch: () => (require('./switch') as typeof import('./switch')).switchAdapter,
  swec: () => (require('./swec') as typeof import('./swec')).swecAdapter,
};

export function loadAdapter(name: string): Adapter {
  return loaders[name]() as Adapter;
}
