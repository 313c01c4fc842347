import type { InnerNode, Model, Port } from '../../../backplane/contract';
import type { Design } from './design';

/** Rough nanoseconds of computing for each input vector. */
const TRANSISTOR_COST = 4000;
const PASSIVE_COST = 300;

export function modelOf(design: Design, ports: readonly Port[], listNodes: () => InnerNode[]): Model<Design> {
  let nodes: InnerNode[] | undefined;
  return {
    design,
    ports,
    cost:
      TRANSISTOR_COST * (design.transistors.length + design.elements.length + 1) +
      PASSIVE_COST * design.passives.length,
    naming: { ignoresCase: true },
    facts: { transistors: design.transistors.length, toleranceVolts: design.toleranceVolts },
    nodes: () => (nodes ??= listNodes()),
    lookahead: {
      leastDelays: (inputs) => ports.map(({ direction }) => (direction === 'input' || !inputs.length ? Infinity : 1)),
    },
  };
}
