/* eslint-disable @typescript-eslint/no-require-imports -- An engine's code is loaded only by a run that uses it. */
import type { Location } from '../netlist/diagnostic';
import type { FoundAdapter } from '../backplane/config/types';
import type { Adapter } from '../backplane/contract';

const loaders: Readonly<Record<string, () => unknown>> = {
  gate: () => (require('./gate') as typeof import('./gate')).gateAdapter,
  switch: () => (require('./switch') as typeof import('./switch')).switchAdapter,
  swec: () => (require('./swec') as typeof import('./swec')).swecAdapter,
  process: () => (require('./process') as typeof import('./process')).processAdapter,
  icarus: () => (require('./icarus') as typeof import('./icarus')).icarusAdapter,
  verilator: () => (require('./verilator') as typeof import('./verilator')).verilatorAdapter,
  ghdl: () => (require('./ghdl') as typeof import('./ghdl')).ghdlAdapter,
  ngspice: () => (require('./ngspice') as typeof import('./ngspice')).ngspiceAdapter,
  model: () =>
    (require('./model') as typeof import('./model')).createModelAdapter(
      require('../backplane/kit/services') as typeof import('../backplane/kit/services'),
    ),
};

/** The engines whose inner loops are too fast to pay for a guard. The tests hold them to the contract instead. */
// A guard also asks for the next activity after every step, for which GHDL has to fork.
const UNGUARDED = ['gate', 'switch', 'swec', 'ghdl'];

/** The adapter of a built-in name, or of the path of an outside one. */
export function loadAdapter(id: string): Adapter {
  const adapter = loadBareAdapter(id);
  if (UNGUARDED.includes(id)) return adapter;
  return (require('../backplane/kit/guard') as typeof import('../backplane/kit/guard')).guarded(adapter);
}

export function loadBareAdapter(id: string): Adapter {
  return Object.hasOwn(loaders, id) ? (loaders[id]() as Adapter) : outside().outsideAdapter(id);
}

export function findOutsideAdapter(name: string, at: Location): FoundAdapter | undefined {
  return outside().findOutside(name, at.file, at);
}

function outside(): typeof import('../backplane/kit/outside') {
  return require('../backplane/kit/outside') as typeof import('../backplane/kit/outside');
}
