/* eslint-disable @typescript-eslint/no-require-imports -- Code is loaded only by a run that uses it. */
// The composition root: the one place where adapters are joined to the backplane.
import type { Services } from '../adapters/model/services';
import type { AnyAdapter } from '../backplane/contract';
import type { OwnEntries } from '../backplane/kit/modules';
import type { OutsideAdapters } from '../backplane/kit/outside';
import { messageOf, placeOf } from '../backplane/kit/user-faults';
import type { Adapters } from '../backplane/run/prepare';
import { builtFile } from '../base/package-files';
import { parseTime } from '../base/units';
import { builtInDeclarations } from './declarations';
import type { Library } from './library';

const LOADERS: Readonly<Record<string, () => unknown>> = {
  gate: () => (require('../adapters/gate') as typeof import('../adapters/gate')).gateAdapter,
  switch: () => (require('../adapters/switch') as typeof import('../adapters/switch')).switchAdapter,
  swec: () => (require('../adapters/swec') as typeof import('../adapters/swec')).swecAdapter,
  process: () => (require('../adapters/process') as typeof import('../adapters/process')).processAdapter,
  icarus: () => (require('../adapters/icarus') as typeof import('../adapters/icarus')).icarusAdapter,
  verilator: () => (require('../adapters/verilator') as typeof import('../adapters/verilator')).verilatorAdapter,
  ghdl: () => (require('../adapters/ghdl') as typeof import('../adapters/ghdl')).ghdlAdapter,
  ngspice: () => (require('../adapters/ngspice') as typeof import('../adapters/ngspice')).ngspiceAdapter,
  model: () => (require('../adapters/model') as typeof import('../adapters/model')).createModelAdapter(MODEL_SERVICES),
};

/**
 * The engines whose inner loops are too fast to pay for a guard. The tests hold them to the contract instead.
 * A guard also asks for the next activity after every step, for which GHDL has to fork.
 */
const UNGUARDED = ['gate', 'switch', 'swec', 'ghdl'];

/** What a user's module gets when it imports Tutti. */
const OWN_ENTRIES: OwnEntries = new Map([
  ['tutti-sim', (): unknown => ownLibrary()],
  ['tutti-sim/adapter', (): unknown => require('../backplane/kit')],
]);

const MODEL_SERVICES: Services = {
  loadModule: (path, at) =>
    (require('../backplane/kit/modules') as typeof import('../backplane/kit/modules')).loadModule(
      path,
      OWN_ENTRIES,
      at,
    ),
  placeOf,
  messageOf,
  parseTime,
};

export const BUILT_IN: Adapters = {
  builtIn: builtInDeclarations,
  findOutside: (name, at) => outsideAdapters().find(name, at.file, at),
  adapterOf: guardedAdapterOf,
  threadScript: builtFile('host/start.js'),
};

let library: Library | undefined;
let outside: OutsideAdapters | undefined;

export function ownLibrary(): Library {
  return (library ??= (require('./library') as typeof import('./library')).libraryOf(BUILT_IN, bareAdapterOf));
}

export function outsideAdapters(): OutsideAdapters {
  const kit = require('../backplane/kit/outside') as typeof import('../backplane/kit/outside');
  return (outside ??= new kit.OutsideAdapters(OWN_ENTRIES));
}

/** The adapter of a built-in name, or of the path of an outside one. */
function bareAdapterOf(id: string): AnyAdapter {
  return Object.hasOwn(LOADERS, id) ? (LOADERS[id]() as AnyAdapter) : outsideAdapters().adapterAt(id);
}

function guardedAdapterOf(id: string): AnyAdapter {
  const adapter = bareAdapterOf(id);
  if (UNGUARDED.includes(id)) return adapter;
  return (require('../backplane/kit/guard') as typeof import('../backplane/kit/guard')).guarded(adapter);
}
