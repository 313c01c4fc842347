import type { Division } from '../../backplane/contract';
import type { GateCircuit } from '../../netlist/gates';
import type { BuildSettings } from './build';
import type { BlockDesign } from './cell-design';
import { Op } from './design';
import { gateCountOf } from './facts';

export function divisionOf(circuit: GateCircuit, settings: BuildSettings, { ops, pathSets }: BlockDesign): Division {
  const canCompile = ops.includes(Op.Storage) && pathSets.length === 0;
  return {
    size: gateCountOf(circuit),
    isExact: true,
    drawback: canCompile ? 'the logic between its flip-flops runs faster compiled as a whole' : undefined,
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- Most runs have no use for it.
    open: () => (require('./partition') as typeof import('./partition')).openCircuit(circuit, settings),
  };
}
