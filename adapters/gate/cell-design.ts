import type { Logic, Ticks } from '../../backplane/contract';
import { type Edge, pathIn } from '../../netlist/gates';
import { type GateDesign, nameOf, type Node, NONE, Op } from './design';

/** The variables of a part have two bits each in one word, which indexes its tables. */
export const MAX_VARIABLES = 8;

/** One node of a closed cell. All the nodes that it names are those of the cell's body. */
interface BasePart {
  /** The node whose value it has, or NO_NODE. */
  readonly node: Node;
  /** Pins and other parts. Its variables come first, and the clock, if it has one, first of all. */
  readonly inputs: readonly Node[];
  readonly variableCount: number;
}

/** A pin or delayed net, as late as negative limits require. */
export interface LagPart extends BasePart {
  readonly op: Op.Lag;
}

export interface NotifierPart extends BasePart {
  readonly op: Op.CellNotifier;
}

/** A sequential primitive with the gates that feed it. */
export interface StatePart extends BasePart {
  readonly op: Op.CellState;
  /** By variable: whether a change of it alone can change the state. */
  readonly responds: readonly boolean[];
}

export interface CellArc {
  /** Among the part's inputs. */
  readonly source: number;
  readonly edge: Edge;
  /** Or NO_NODE. */
  readonly condition: Node;
  readonly ifNone: boolean;
  /** Where its delays lie among the cell's values. */
  readonly slot: number;
}

/** An output, with its gates and the paths that end there. */
export interface OutputPart extends BasePart {
  readonly op: Op.CellOutput;
  /** What the paths delay. */
  readonly logic: Node;
  /** The logic reads this many of the variables. The others are read by conditions only. */
  readonly operandCount: number;
  readonly arcs: readonly CellArc[];
  /** The greatest Signal that the logic can give. */
  readonly greatest: number;
  /** Among the cell's pins, or NONE. */
  readonly pin: number;
}

/** An edge of a variable, under a condition, that checks look for. */
export interface CellProbe {
  readonly variable: number;
  readonly edge: Edge;
  readonly condition: Node;
  readonly isClock: boolean;
}

export interface CellLimit {
  /** It is `body.cells[owner].checks[index]`, whose `limit` is the slot of the true one among the cell's values. */
  readonly owner: number;
  readonly index: number;
  /** Among the part's probes. */
  readonly first: number;
  readonly second: number;
}

/** Timing checks that wake together. */
export interface ChecksPart extends BasePart {
  readonly op: Op.CellChecks;
  readonly probes: readonly CellProbe[];
  readonly limits: readonly CellLimit[];
}

export type CellPart = LagPart | NotifierPart | StatePart | OutputPart | ChecksPart;

/** What the instances of a cell share, if they have the same paths and checks. */
export interface CellShape {
  readonly type: string;
  /** One instance as primitives. Its ports are the cell's pins. */
  readonly body: GateDesign;
  /** The nodes of the body that have no delay, each after its inputs. */
  readonly order: Int32Array;
  /** Lags come first. */
  readonly parts: readonly CellPart[];
  /** The node of each name behind the pins. */
  readonly innerNodes: Int32Array;
}

/** The library cells that run whole. A cell's nodes are consecutive, one for each part of its shape. */
export interface ClosedCells {
  readonly shapes: readonly CellShape[];
  // By cell.
  /** NONE for one that was opened. */
  readonly shapeIndexes: Int32Array;
  readonly scopes: Int32Array;
  readonly firstNodes: Int32Array;
  /** The name of its first pin, which those of the others follow. */
  readonly firstRows: Int32Array;
  readonly valueStarts: Int32Array;

  readonly values: Int32Array;
  readonly files: readonly string[];
  /** Pairs of a fall and a rise delay. */
  readonly lags: Int32Array;
}

/** A design whose library cells need not be primitives. Plain data. */
export interface BlockDesign extends GateDesign {
  readonly closed: ClosedCells;
  /** With `initial: random`: what takes the place of `initial` for each state of a closed cell. */
  readonly drawnStates?: ReadonlyMap<Node, Logic>;
}

export const isCellOp = (op: Op): boolean => op >= Op.Lag;

export function shapeOf({ closed }: BlockDesign, cell: number): CellShape {
  return closed.shapes[closed.shapeIndexes[cell]];
}

/** For any node of a closed cell but a lag. */
export function partOf(design: BlockDesign, node: Node): CellPart {
  const cell = design.details[node];
  return shapeOf(design, cell).parts[node - design.closed.firstNodes[cell]];
}

/** The design's node for a node of a cell's body that is a part. */
export function nodeOfPart(design: BlockDesign, cell: number, inBody: Node): Node {
  return design.closed.firstNodes[cell] + shapeOf(design, cell).parts.findIndex(({ node }) => node === inBody);
}

/** The least, or with `Math.max` the greatest, of the delays of a lag or an output. */
export function extremeDelay(design: BlockDesign, node: Node, pick: (one: Ticks, other: Ticks) => Ticks): Ticks {
  const { lags, values, valueStarts } = design.closed;
  const detail = design.details[node];
  if (design.ops[node] === Op.Lag) return pick(lags[detail], lags[detail + 1]);
  const { arcs } = partOf(design, node) as OutputPart;
  let extreme = 0;
  for (let arc = 0; arc < arcs.length; arc++) {
    const slot = valueStarts[detail] + arcs[arc].slot;
    const delay = pick(values[slot], values[slot + 1]);
    extreme = arc === 0 ? delay : pick(extreme, delay);
  }
  return Math.max(extreme, 0);
}

/** Whether a node of a closed cell passes some changes within the instant. */
export function isPrompt(design: BlockDesign, node: Node): boolean {
  const op: Op = design.ops[node];
  return (op === Op.Lag || op === Op.CellOutput) && extremeDelay(design, node, Math.min) === 0;
}

/** Turns a name within a cell's body, which starts with the type's, into one of the design. */
export function nameWithin(design: BlockDesign, cell: number, name: string): string {
  return pathIn(design.names, design.closed.scopes[cell]) + name.slice(shapeOf(design, cell).type.length);
}

/** Like `nameOf`, but knows the names of the flip-flops in closed cells. */
export function fullNameOf(design: BlockDesign, node: Node): string | undefined {
  if (design.nodeNames[node] !== NONE || design.ops[node] !== Op.CellState) return nameOf(design, node);
  const cell = design.details[node];
  const inner = nameOf(shapeOf(design, cell).body, partOf(design, node).node);
  return inner?.includes('.') ? nameWithin(design, cell, inner) : pathIn(design.names, design.closed.scopes[cell]);
}
