import type { InnerNode, Model } from '../../backplane/contract';
import type { Diagnostics } from '../../base/diagnostic';
import type { GateCircuit } from '../../netlist/gates';
import { Analysis } from './analysis';
import { buildDesign, type BuildSettings } from './build';
import type { GateDesign } from './design';

/** About a tenth of the nodes change in a cycle, at some 30 ns each. */
const NANOSECONDS_PER_NODE = 3;

export function modelOf(circuit: GateCircuit, settings: BuildSettings, diagnostics: Diagnostics): Model<GateDesign> {
  const { design, ports } = buildDesign(circuit, settings, diagnostics);
  const analysis = new Analysis(design);
  let nodes: InnerNode[] | undefined;
  return {
    design,
    ports,
    cost: NANOSECONDS_PER_NODE * design.ops.length,
    facts: { gates: circuit.gateCount, modulePaths: circuit.paths.length, timingChecks: circuit.checks.length },
    nodes: () => (nodes ??= listNodes(circuit)),
    lookahead: analysis,
    registerAnalysis: analysis,
  };
}

function listNodes(circuit: GateCircuit): InnerNode[] {
  const paths = circuit.scopeNames.map((_, scope) => circuit.pathOf(scope));
  return Array.from(circuit.namedNets.view(), (_, row) => {
    const { scope, name, index } = circuit.netName(row);
    const node = { scope: paths[scope], name, kind: 'logic' as const };
    return index === undefined ? node : { ...node, index };
  });
}
