import type { InnerNode, Model } from '../../backplane/contract';
import type { Diagnostics } from '../../base/diagnostic';
import { CELL_SCOPE, type GateCircuit, type NetName, type Scope, TOP_SCOPE } from '../../netlist/gates';
import type { Constraints } from '../../netlist/sdc/constraints';
import { Analysis } from './analysis';
import { buildDesign, type BuildSettings } from './build';
import { type BlockDesign, isCellOp } from './cell-design';
import { factsOf } from './facts';
import { hasThreeStates } from './floating';
import { GateTiming } from './timing';

/** Measured on mapped ISCAS circuits, for a cycle of which about a tenth of the nodes change. */
const enum Nanoseconds {
  PerGate = 3,
  PerPartOfCell = 10,
  PerPathSet = 150,
  PerLimit = 100,
}

export function modelOf(
  circuit: GateCircuit,
  settings: BuildSettings,
  diagnostics: Diagnostics,
  constraints?: Constraints,
): Model<BlockDesign> {
  const { design, ports, owners } = buildDesign(circuit, settings, diagnostics);
  const analysis = new Analysis(design);
  let nodes: InnerNode[] | undefined;
  let mayFloat: boolean | undefined;
  return {
    design,
    ports,
    cost: costOf(design),
    facts: factsOf(circuit),
    nodes: () => (nodes ??= listNodes(circuit)),
    netsOfNodes: () => netsOfNodes(circuit, design),
    mayFloat: () => (mayFloat ??= hasThreeStates(circuit)),
    lookahead: analysis,
    registerAnalysis: analysis,
    timing: new GateTiming(design, owners, constraints),
  };
}

function costOf({ ops, pathSets, cells }: BlockDesign): number {
  let cost = Nanoseconds.PerPathSet * pathSets.length;
  for (let node = 0; node < ops.length; node++)
    cost += isCellOp(ops[node]) ? Nanoseconds.PerPartOfCell : Nanoseconds.PerGate;
  return cells.reduce((sum, { checks }) => sum + Nanoseconds.PerLimit * checks.length, cost);
}

function netsOfNodes(circuit: GateCircuit, { namedNodes }: BlockDesign): Int32Array {
  const { cells, scopeParents } = circuit;
  const innerCount = cells.total(({ type }) => type.innerRows.length);
  const nets = new Int32Array(circuit.namedNets.length + innerCount).fill(-1);
  const isInCell = (scope: Scope): boolean =>
    scope !== TOP_SCOPE && (cells.wasClosed(scope) || isInCell(scopeParents.get(scope)));
  const pinRows = new Set(circuit.pinRows.view());
  namedNodes.forEach((node, row) => {
    const { scope } = circuit.netName(row);
    if (!isInCell(scope) || (cells.wasClosed(scope) && pinRows.has(row))) nets[row] = node;
  });
  return nets;
}

/** The names within closed cells come last, just as they would if the cells were opened. */
function listNodes(circuit: GateCircuit): InnerNode[] {
  const paths = circuit.scopeNames.map((_, scope) => circuit.pathOf(scope));
  const nodeOf = (scope: string[], { name, index }: NetName): InnerNode =>
    index === undefined ? { scope, name, kind: 'logic' } : { scope, name, kind: 'logic', index };
  const nodes = Array.from(circuit.namedNets.view(), (_, row) => {
    const name = circuit.netName(row);
    return nodeOf(paths[name.scope], name);
  });
  circuit.cells.variants.forEach((variant, cell) => {
    if (!variant) return;
    const { prototype, innerRows } = variant.type;
    const path = paths[circuit.cells.scopes.get(cell)];
    for (const row of innerRows) {
      const name = prototype.netName(row);
      nodes.push(nodeOf(name.scope === CELL_SCOPE ? path : [...path, ...prototype.pathOf(name.scope).slice(1)], name));
    }
  });
  return nodes;
}
