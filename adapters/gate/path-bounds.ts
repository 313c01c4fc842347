import { ONE_DELTA, type Ticks } from '../../backplane/contract';
import { Edge } from '../../netlist/gates';
import { type BlockDesign, type CellArc, extremeDelay, type OutputPart, partOf } from './cell-design';
import { type Arc, type GateDesign, inputsOf, NO_NODE, type Node, NONE, Op } from './design';

/** More gates than a cell is likely to have. */
const MOST_GATES_FOLLOWED = 64;

/**
 * The nodes from which every change reaches a Path node, each with the least time that it takes. That is the least
 * path delay only for a pin whose every change has a path: a change that no path covers has no delay.
 */
export function boundsOfPath(design: GateDesign, node: Node): Map<Node, Ticks> | undefined {
  const { arcs } = design.pathSets[design.details[node]];
  const inputs = inputsOf(design, node);
  const covered = new Set<Node>();
  for (const arc of arcs) if (arc.sourceSlot > 0 && coversItsSource(arc, arcs)) covered.add(inputs[arc.sourceSlot]);
  if (covered.size === 0) return undefined;

  // A later edge on another pin can choose any of the paths.
  const least = arcs.reduce((most, { delays }) => Math.min(most, ...delays), Infinity);
  const bounds = new Map<Node, Ticks>();
  const reached = new Set([inputs[0]]);
  for (const source of reached) {
    // Gates read only levels. Anything else might pass on a change of strength, which is no edge, or act by itself.
    const isGate = design.ops[source] === Op.Table || design.ops[source] === Op.WideUdp;
    if (covered.has(source) && source !== inputs[0]) bounds.set(source, least);
    else if (!isGate || inputs.includes(source, 1) || reached.size > MOST_GATES_FOLLOWED) bounds.set(source, 0);
    else for (const input of inputsOf(design, source)) reached.add(input);
  }
  return bounds;
}

/** The same for one input of a closed cell's output. Infinity if it only chooses the delay. */
export function boundOfOutput(design: BlockDesign, node: Node, slot: number): Ticks {
  const { operandCount, arcs } = partOf(design, node) as OutputPart;
  if (slot >= operandCount) return Infinity;
  const least = extremeDelay(design, node, Math.min);
  const own = arcs.filter(({ source }) => source === slot);
  const isAnyEdge = ({ edge }: CellArc): boolean => edge === Edge.Any;
  const isCovered = own.some((arc) =>
    arc.ifNone ? own.every(isAnyEdge) : isAnyEdge(arc) && arc.condition === NO_NODE,
  );
  return isCovered || least === 0 ? least : ONE_DELTA;
}

function coversItsSource({ sourceSlot, edge, conditionSlot, ifNone }: Arc, arcs: readonly Arc[]): boolean {
  if (ifNone) return arcs.every((other) => other.sourceSlot !== sourceSlot || other.edge === Edge.Any);
  return edge === Edge.Any && conditionSlot === NONE;
}
