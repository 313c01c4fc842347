import type { InnerNode, Model, Port } from '../../backplane/contract';
import { findLeastDelays } from './least-delays';
import type { SwitchDesign } from './network';

const NANOSECONDS_PER_TRANSISTOR = 25;

export function modelOfDesign(
  design: SwitchDesign,
  ports: readonly Port[],
  transistorCount: number,
  listNodes: () => readonly InnerNode[],
): Model<SwitchDesign> {
  return {
    design,
    ports,
    cost: NANOSECONDS_PER_TRANSISTOR * transistorCount,
    naming: { ignoresCase: true },
    facts: { transistors: transistorCount, nodes: design.network.roles.length },
    nodes: listNodes,
    lookahead: { leastDelays: (inputs) => findLeastDelays(design, inputs) },
  };
}
