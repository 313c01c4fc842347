import type { CheckKind, Logic, Ticks } from '../../backplane/contract';
import type { Location } from '../../base/diagnostic';
import { type Edge, fullNameIn, type NameTable, type UdpTable } from '../../netlist/gates';

/** One signal together with the one element that computes it. */
export type Node = number;
export const NO_NODE = -1;

/** In `timings`, and for an input slot that an element does not have. */
export const NONE = -1;

/** What a node is, and what its detail means. */
export const enum Op {
  /** A gate of up to four inputs. Detail: its truth table. The only kind with a timing. */
  Table,

  // Without delay.
  /** The strongest of its inputs. */
  Resolve,
  WiredAnd,
  WiredOr,
  /** `[drivers, itself]`: the charge on a trireg. */
  Charge,
  /** `[data, gate]`. Detail: MosFlag bits. */
  Mos,
  /** A combinational primitive too wide for a truth table. Detail: the primitive. */
  WideUdp,
  /** The inputs of a Path node, then that node. Passes at once the changes whose delay is 0. */
  Prompt,

  // Sampled when an instant completes.
  /** Detail: its StorageShape. */
  Storage,
  /** Detail: the primitive. */
  SequentialUdp,
  /** Input 0, delayed. Detail: its PathSet. */
  Path,

  // Without inputs.
  /** Detail: the port. */
  Input,
  /** Detail: its drive. */
  Constant,
  /** A net that nothing drives. */
  Floating,
  /** Toggled by timing checks. */
  Notifier,

  // The parts of closed cells, which cells/ runs. Detail: the cell.
  /** A wire's delay, or one for a negative limit. Detail: its place in `ClosedCells.lags`. */
  Lag,
  CellOutput,
  CellState,
  CellNotifier,
  CellChecks,
}

export const enum MosFlag {
  PType = 1,
  Resistive = 2,
}

export interface Graph {
  readonly ops: Uint8Array;
  readonly details: Int32Array;
  /** Where a gate's four delays start in `GateDesign.delays`, or NONE. */
  readonly timings: Int32Array;
  /** The inputs of node `n` are `inputs[inputStarts[n]]` up to `inputs[inputStarts[n + 1]]`. A slot counts from the first. */
  readonly inputStarts: Int32Array;
  readonly inputs: Int32Array;
}

export interface BranchShape {
  readonly conditionSlot: number;
  readonly when: Logic;
  readonly dataSlot: number;
  readonly delay: Ticks;
}

/** What like flip-flops or latches share. Their first inputs are their triggers. */
export interface StorageShape {
  readonly edges: readonly Edge[];
  readonly branches: readonly BranchShape[];
  readonly initial: Logic;
}

export interface Arc {
  readonly sourceSlot: number;
  readonly edge: Edge;
  readonly conditionSlot: number;
  readonly ifNone: boolean;
  /** All twelve. */
  readonly delays: readonly Ticks[];
}

export interface PathSet {
  readonly arcs: readonly Arc[];
  /** No change passes sooner. */
  readonly leastDelay: Ticks;
}

export interface CheckPin {
  readonly name: string;
  readonly node: Node;
  readonly edge: Edge;
  readonly condition: Node;
}

/** `second` must come at least `limit` after `first`. */
export interface Check {
  readonly kind: CheckKind;
  readonly first: CheckPin;
  readonly second: CheckPin;
  readonly limit: Ticks;
  /** Shorter or equal intervals are let pass. -1 if there is none. */
  readonly threshold: Ticks;
  /** The check of the same edges on the other side of the clock, by index, or NONE. */
  readonly partner: number;
  readonly notifier: Node;
  readonly at?: Location;
}

export interface CheckedCell {
  readonly instance: string;
  readonly checks: readonly Check[];
  /** What a failed check without a notifier sets to x. */
  readonly storage: readonly Node[];
}

/** The checks that are turned off. `isMuted` reads it. */
export interface Muting {
  readonly globs: readonly string[];
  /** The paths at which false paths end. Recovery counts as setup, and removal as hold. */
  readonly setup: { readonly cells: ReadonlySet<string>; readonly pins: ReadonlySet<string> };
  readonly hold: Muting['setup'];
}

export interface PortNodes {
  /** What the outside drives, or NO_NODE. */
  readonly input: Node;
  /** What the block drives, or NO_NODE. */
  readonly output: Node;
  /** It only joins the block's own partitions. */
  readonly isCut?: boolean;
}

/** A circuit in which every signal has one driver. Plain data. */
export interface GateDesign extends Graph {
  /** 256 drives for each truth table, by two bits for each input. */
  readonly tables: Uint8Array;
  /** In fours, by the Logic that a gate changes to. All are positive. */
  readonly delays: Float64Array;
  readonly shapes: readonly StorageShape[];
  readonly udps: readonly UdpTable[];
  readonly pathSets: readonly PathSet[];
  readonly cells: readonly CheckedCell[];
  readonly ports: readonly PortNodes[];
  /** For sequential primitives that state none. */
  readonly initial: Logic;
  readonly violatedGoesToX: boolean;
  readonly muting?: Muting;

  readonly names: NameTable;
  /** The node of each name. */
  readonly namedNodes: Int32Array;
  /** The best name of each node, or NONE. */
  readonly nodeNames: Int32Array;
}

export function inputsOf({ inputs, inputStarts }: Graph, node: Node): Int32Array {
  return inputs.subarray(inputStarts[node], inputStarts[node + 1]);
}

export function nodesOf({ ops }: Graph, op: Op): Node[] {
  const nodes: Node[] = [];
  for (let node = ops.indexOf(op); node >= 0; node = ops.indexOf(op, node + 1)) nodes.push(node);
  return nodes;
}

/** Whether a node follows its inputs within the instant. */
export function isImmediate({ ops, timings }: Graph, node: Node): boolean {
  return ops[node] <= Op.Prompt && timings[node] === NONE;
}

export function holdsState({ ops }: Graph, node: Node): boolean {
  return ops[node] === Op.Storage || ops[node] === Op.SequentialUdp || ops[node] === Op.CellState;
}

/** The delays of the branches that assign. */
export function delaysOf({ branches }: StorageShape): Ticks[] {
  return branches.filter(({ dataSlot }) => dataSlot !== NONE).map(({ delay }) => delay);
}

export function nameOf({ names, nodeNames }: GateDesign, node: Node): string | undefined {
  return nodeNames[node] === NONE ? undefined : fullNameIn(names, nodeNames[node]);
}

/** The first few of some names, quoted, and a count of the rest. */
export function listNames(names: readonly string[], total = names.length): string {
  const shown = names.slice(0, 6).map((name) => `"${name}"`);
  return shown.join(', ') + (total > shown.length ? ` and ${total - shown.length} more` : '');
}
