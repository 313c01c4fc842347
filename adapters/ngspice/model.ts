import type { InnerNode, Model, Port } from '../../backplane/contract';
import type { Diagnostics } from '../../base/diagnostic';
import { parseNodeName } from '../../netlist/pins';
import type { Circuit, NodeIndex } from '../../netlist/spice/circuit';
import type { DeckLine, Design, Setup } from './design';
import { type Block, BlockWriter } from './read/block';
import { branchesOf } from './read/branches';
import { findFeedback } from './read/feedback';
import { withOwnPace } from './read/pace';

/** Rough nanoseconds of computing for each input vector. */
const BASE_COST = 300_000;
const NODE_COST = 100_000;

/** What each design was written from, for `merge`. It stays on the planning thread. */
export const blockOfDesign = new WeakMap<Design, Block>();

/** `named` is the block's circuit with the names by which it is probed. */
export function modelOfBlock(block: Block, setup: Setup, named: Circuit, diagnostics: Diagnostics): Model<Design> {
  const writer = new BlockWriter(block);
  const { pins } = block.pins;
  const { nodes, instances } = named;
  const nodeNames = nodes.map((_, node) => writer.nodeName(node));
  const probed: NodeIndex[] = [...nodes.keys(), ...instances.flatMap(({ pinNodes }) => pinNodes)];
  const lines: DeckLine[] = [
    ...writer.settings(),
    ...writer.globalDeclarations(),
    ...writer.definitions(),
    ...writer.devices(),
  ];
  const inputs = pins.flatMap(({ node, direction }) => (direction === 'input' ? node : []));
  const held = new Set([...inputs, ...block.pins.tiedSupplies.keys()]);
  const design: Design = {
    setup: setup.hasStepLimit ? setup : withOwnPace(setup, lines, diagnostics),
    lines,
    ports: pins.map(({ name, node, direction }) => ({ name, node: nodeNames[node], direction })),
    feedback: findFeedback(block.circuit, held).map((each) => ({ ...each, node: nodeNames[each.node] })),
    probeCurrents: branchesOf(block).map((branch) => branch.vector(writer)),
    probeNodes: probed.map((node) => nodeNames[node]),
  };
  blockOfDesign.set(design, block);
  const ports = pins.map(({ name, index, direction, at }): Port => ({ name, index, direction, at, kind: 'voltage' }));
  const listNodes = (): InnerNode[] =>
    [...nodes, ...instances.flatMap(({ scope, pinNames }) => pinNames.map((name) => ({ scope, name })))].map(
      ({ scope, name }) => ({ scope, kind: 'voltage', ...parseNodeName(name) }),
    );
  return modelOf(design, ports, listNodes);
}

export function modelOf(design: Design, ports: readonly Port[], listNodes: () => InnerNode[]): Model<Design> {
  const nodeCount = new Set(design.probeNodes).size;
  let nodes: InnerNode[] | undefined;
  return {
    design,
    ports,
    naming: { ignoresCase: true },
    cost: BASE_COST + NODE_COST * nodeCount,
    facts: { nodes: nodeCount, toleranceVolts: design.setup.toleranceVolts },
    nodes: () => (nodes ??= listNodes()),
    lookahead: {
      leastDelays: (inputs) =>
        ports.map(({ direction }) => (inputs.length > 0 && direction !== 'input' ? 1 : Infinity)),
    },
  };
}
