/* eslint-disable @typescript-eslint/no-require-imports -- An engine's code is loaded only by a run that uses it. */
import type { FoundAdapter } from '../backplane/config/types';
import type { Adapter } from '../backplane/contract';
import type { Location } from '../base/diagnostic';

const loaders: Readonly<Record<string, () => unknown>> = {
  gate: () => (require('../adapters/gate') as typeof import('../adapters/gate')).gateAdapter,
  switch: () => (require('../adapters/switch') as typeof import('../adapters/switch')).switchAdapter,
  swec: () => (require('../adapters/swec') as typeof import('../adapters/swec')).swecAdapter,
  process: () => (require('../adapters/process') as typeof import('../adapters/process')).processAdapter,
  icarus: () => (require('../adapters/icarus') as typeof import('../adapters/icarus')).icarusAdapter,
  verilator: () => (require('../adapters/verilator') as typeof import('../adapters/verilator')).verilatorAdapter,
  ghdl: () => (require('../adapters/ghdl') as typeof import('../adapters/ghdl')).ghdlAdapter,
  ngspice: () => (require('../adapters/ngspice') as typeof import('../adapters/ngspice')).ngspiceAdapter,
  model: () =>
    (require('../adapters/model') as typeof import('../adapters/model')).createModelAdapter(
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
