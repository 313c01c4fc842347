import type { InnerNode, Model, Port } from '../../backplane/contract';
import { findPresetNodes } from './initial-state';
import { findLeastDelays } from './least-delays';
import type { SwitchDesign } from './network';

const NANOSECONDS_PER_TRANSISTOR = 25;

export function modelOfDesign(
  design: SwitchDesign,
  ports: readonly Port[],
  transistorCount: number,
  listNodes: () => readonly InnerNode[],
): Model<SwitchDesign> {
  const model: Model<SwitchDesign> = {
    design,
    ports,
    cost: NANOSECONDS_PER_TRANSISTOR * transistorCount,
    ignoresCase: true,
    facts: { transistors: transistorCount, nodes: design.network.roles.length },
    division: {
      size: transistorCount,
      obstacle:
        findPresetNodes(design.network).length > 0
          ? 'its initial voltages must settle through all of it at once'
          : undefined,
      // eslint-disable-next-line @typescript-eslint/no-require-imports -- Most runs have no use for it.
      open: (sharedPorts) => (require('./partition') as typeof import('./partition')).openNetwork(model, sharedPorts),
    },
    nodes: listNodes,
    leastDelays: (inputs) => findLeastDelays(design, inputs),
  };
  return model;
}
