import type { Division } from '../../backplane/contract';
import type { GateCircuit } from '../../netlist/gates';
import type { BuildSettings } from './build';
import { type GateDesign, Op } from './design';

export function divisionOf(circuit: GateCircuit, settings: BuildSettings, { ops, pathSets }: GateDesign): Division {
  const canCompile = ops.includes(Op.Storage) && pathSets.length === 0;
  return {
    size: circuit.gateCount,
    isExact: true,
    drawback: canCompile ? 'the logic between its flip-flops runs faster compiled as a whole' : undefined,
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- Most runs have no use for it.
    open: () => (require('./partition') as typeof import('./partition')).openCircuit(circuit, settings),
  };
}
