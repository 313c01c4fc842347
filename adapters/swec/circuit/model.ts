import type { InnerNode, Model, Port } from '../../../backplane/contract';
import type { Design } from './design';

/** Rough nanoseconds of computing for each input vector. */
const TRANSISTOR_COST = 4000;
const PASSIVE_COST = 300;

export function modelOf(design: Design, ports: readonly Port[], listNodes: () => InnerNode[]): Model<Design> {
  let nodes: InnerNode[] | undefined;
  const model: Model<Design> = {
    design,
    ports,
    cost: TRANSISTOR_COST * (design.transistors.length + 1) + PASSIVE_COST * design.passives.length,
    ignoresCase: true,
    facts: { transistors: design.transistors.length, toleranceVolts: design.toleranceVolts },
    division: {
      size: design.transistors.length,
      // eslint-disable-next-line @typescript-eslint/no-require-imports -- Most runs have no use for it.
      open: (sharedPorts) => (require('../partition') as typeof import('../partition')).openDesign(model, sharedPorts),
    },
    nodes: () => (nodes ??= listNodes()),
    leastDelays: (inputs) => ports.map(({ direction }) => (direction === 'input' || !inputs.length ? Infinity : 1)),
  };
  return model;
}
