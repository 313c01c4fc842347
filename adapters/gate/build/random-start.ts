import { Logic } from '../../../backplane/contract';
import { type CellType, type GateCircuit, Level, type Net } from '../../../netlist/gates';
import { formatBitName } from '../../../netlist/names';
import type { BlockDesign } from '../cell-design';
import { type Node, nodesOf, Op } from '../design';

/** A hash of the seed and the name, so that nothing else in the design has a say. */
function isDrawnHigh(seed: number, name: string): boolean {
  const text = `${seed} ${name}`;
  let hash = 0;
  for (let at = 0; at < text.length; at++) {
    hash = Math.imul(hash ^ text.charCodeAt(at), 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return Math.imul(hash, 0x85ebca6b) < 0;
}

/** By gate, in their order: the instance path, and the name of the output there or else a count of the nameless. */
function nameHolders(circuit: GateCircuit): Map<number, string> {
  const { gateScopes, gateOutputs, namedNets } = circuit;
  const holders = [...gateScopes.view().keys()].filter((gate) => circuit.holdsState(gate));
  const byOutput = new Map<Net, number>(holders.map((gate) => [gateOutputs.get(gate), gate]));
  const ownNames = new Map<number, string>();
  for (let row = namedNets.length - 1; row >= 0; row--) {
    const gate = byOutput.get(namedNets.get(row));
    if (gate === undefined) continue;
    const name = circuit.netName(row);
    if (name.scope === gateScopes.get(gate)) ownNames.set(gate, formatBitName(name));
  }
  const namelessCounts = new Int32Array(circuit.scopeCount);
  return new Map(
    holders.map((gate) => {
      const scope = gateScopes.get(gate);
      return [gate, [...circuit.pathOf(scope), ownNames.get(gate) ?? namelessCounts[scope]++].join('.')];
    }),
  );
}

/** Gives a first value to the storage outside closed cells that states none. Call it before the circuit is cut. */
export function drawFirstValues(circuit: GateCircuit, seed: number | undefined): void {
  if (seed === undefined) return;
  for (const [gate, name] of nameHolders(circuit)) {
    circuit.suggestInitial(gate, isDrawnHigh(seed, name) ? Level.One : Level.Zero);
  }
}

/** The values that the states of closed cells would draw if the cells were open. */
export function drawCellStates(circuit: GateCircuit, design: BlockDesign, seed: number): Map<Node, Logic> {
  const { cells } = circuit;
  const names = new Map<CellType, string[]>();
  const drawn = new Map<Node, Logic>();
  // The states of a cell are consecutive nodes, in the order of its gates.
  let place = 0;
  for (const node of nodesOf(design, Op.CellState)) {
    const cell = design.details[node];
    place = drawn.has(node - 1) && design.details[node - 1] === cell ? place + 1 : 0;
    const { type } = cells.variants[cell]!;
    if (!names.has(type)) names.set(type, [...nameHolders(type.prototype).values()]);
    const name = circuit.pathOf(cells.scopes.get(cell)).join('.') + names.get(type)![place].slice(type.name.length);
    drawn.set(node, isDrawnHigh(seed, name) ? Logic.One : Logic.Zero);
  }
  return drawn;
}
