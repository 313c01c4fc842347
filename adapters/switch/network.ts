import type { Logic, Ticks } from '../../backplane/contract';

// A block as plain data. Conductances are in siemens and capacitances in siemens-ticks, so that C / G is in ticks.

/** The items of row `r` are `items[start[r]]` up to `items[start[r + 1]]`. */
export interface Rows {
  readonly start: Int32Array;
  readonly items: Int32Array;
}

export const enum Role {
  /** Takes its value from the transistors around it, and stores charge. */
  Storage,
  /** A supply or a DC source. */
  Fixed,
  /** An input pin or a timed source: it holds its value against any transistor, unless it is given z. */
  Input,
}

/** What nodes of the same load have in common. */
export interface NodeKind {
  readonly capacitance: number;
  /** As fractions of the supply. */
  readonly lowThreshold: number;
  readonly highThreshold: number;
  /** Delays that the netlist states, in place of the RC ones. */
  readonly riseTicks?: Ticks;
  readonly fallTicks?: Ticks;
}

/** What transistors of the same type and size have in common. A resistor is one that is always on. */
export interface SwitchKind {
  /** The value of the gate that turns it off, or Z if none does. */
  readonly offAt: Logic;
  /** Its conductance while it passes a 0, and a 1. */
  readonly lowSiemens: number;
  readonly highSiemens: number;
  /** Weighs how much a slow gate slows it. */
  readonly staticOhms: number;
  /** Whether a drive through it is weak on a shared net. */
  readonly isWeak: boolean;
}

/** The logic changes of a PULSE or PWL source. Times are in ticks, not yet rounded. */
export interface TimedSource {
  readonly node: number;
  readonly times: readonly number[];
  readonly values: readonly Logic[];
  /** The changes from this index on repeat with `period`, up to the time `end`. */
  readonly repeatFrom: number;
  readonly period: number;
  readonly end: number;
}

/** Nodes and the switches between them. */
export interface Network {
  readonly roles: Uint8Array;
  readonly initialValues: Uint8Array;
  readonly nodeKinds: readonly NodeKind[];
  readonly kindOfNode: Int32Array;
  /** No change of the node takes less. */
  readonly leastTicks: Float64Array;

  readonly switchKinds: readonly SwitchKind[];
  readonly kindOfSwitch: Int32Array;
  /** -1 for a switch that is always on. */
  readonly gates: Int32Array;
  readonly sources: Int32Array;
  readonly drains: Int32Array;
  /** For each node that is not fixed, the switches whose channel touches it, and those that it gates. */
  readonly channels: Rows;
  readonly gated: Rows;

  /** The conductance behind a weak drive from outside. */
  readonly weakSiemens: number;
  readonly timedSources: readonly TimedSource[];
}

/**
 * Channel-connected components: storage nodes joined by switches. Each other node is a component of its own.
 * A small one keeps the values of its members and controls, two bits each, in one 32-bit state.
 */
export interface Components {
  readonly members: Rows;
  readonly componentOf: Int32Array;
  /** Where a node's value lies in the state of its component. */
  readonly shiftOf: Uint8Array;
  /** For each node, the components that it controls: as a gate, or as an input at the end of a channel. */
  readonly readers: Rows;
  /** Where the node's value lies in the state of each reader. */
  readonly readerShifts: Uint8Array;
  /** Equal for components that behave alike in equal states; NO_SHAPE for one that has no such state. */
  readonly shapes: Int32Array;
}

export const NO_SHAPE = -1;

export interface SwitchPort {
  readonly node: number;
  readonly isInput: boolean;
  /** It joins the block's own partitions, and its changes have the ticks of their swing in place of a slope. */
  readonly isCut?: boolean;
}

export interface SwitchDesign {
  readonly network: Network;
  readonly components: Components;
  readonly ports: readonly SwitchPort[];
  /** The node of each entry of `Model.nodes()`. */
  readonly namedNodes: Int32Array;
}

/** `list` is called twice, and must add the same items each time. */
export function makeRows(rowCount: number, list: (add: (row: number, item: number) => void) => void): Rows {
  const start = new Int32Array(rowCount + 1);
  list((row) => start[row + 1]++);
  for (let row = 0; row < rowCount; row++) start[row + 1] += start[row];
  const items = new Int32Array(start[rowCount]);
  const next = start.slice();
  list((row, item) => (items[next[row]++] = item));
  return { start, items };
}

export function rowOf({ start, items }: Rows, row: number): Int32Array {
  return items.subarray(start[row], start[row + 1]);
}

/** The end of a switch's channel that is not `node`. */
export function across({ sources, drains }: Network, channel: number, node: number): number {
  return sources[channel] + drains[channel] - node;
}
