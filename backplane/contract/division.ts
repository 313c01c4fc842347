import type { Split } from './adapter';
import { type OptionSchema, timeOption } from './options';
import type { Ticks } from './time';

/** The keys that an adapter declares if its models have a `division`. The backplane reads them. */
export const PARTITION_OPTIONS: Readonly<Record<keyof PartitionOptions, OptionSchema>> = {
  partitions: {
    description: 'How many logical processes to split the block into, or auto for as many as should pay.',
    verbatim: true,
  },
  partitionTrial: timeOption('How long a trial run should be, to weigh the partitions by the activity that it finds.'),
};

export interface PartitionOptions {
  /** As it was written. */
  readonly partitions?: string;
  readonly partitionTrial?: Ticks;
}

/** Lets the backplane partition a block. */
export interface Division {
  /** Its gates or transistors. Partitioning takes time in proportion. */
  readonly size: number;
  /** Every partition gives the same results, bit for bit, and `auto` may go by the number of workers. */
  readonly isExact?: boolean;
  /** Why it cannot be split, if so, as a clause. */
  readonly obstacle?: string;
  /** Why it runs faster whole, if so, as a clause. */
  readonly drawback?: string;
  /** `sharedPorts` are the outputs and inouts whose nets may have other drivers. */
  open(sharedPorts: readonly number[]): Divisible;
}

export interface Divisible {
  readonly graph: ElementGraph;
  /** The entry of `Model.nodes()` that shows each element's changes, or -1. */
  nodesOfElements(): Int32Array;
  /** `warn` takes, as a clause, any way in which the parts may differ from the whole, and its remedy. */
  split(partition: Partition, warn: (difference: string, remedy: string) => void): Split;
}

export const enum Storing {
  No = -1,
  /** A loop may be cut here, but not by a barrier. */
  Loosely = -2,
}

/** A block as elements, each of which is one signal together with what computes it. */
export interface ElementGraph {
  /** The nanoseconds that each element takes when it changes. */
  readonly costs: Float64Array;
  /** The changes of each element in a cycle, as far as they can be foreseen. */
  readonly activity: Float64Array;
  /** The nanoseconds that one change takes to reach another part. */
  readonly crossingCost: number;
  /** Pairs of an element and one that reads it. What every part can have for itself, such as an input, has none. */
  readonly links: Int32Array;
  /** Pairs of elements that must not be parted. */
  readonly ties: Int32Array;
  /** By element: Storing, or for an ideal flip-flop its clock domain. */
  readonly storing?: Int32Array;
  /** By clock domain: the elements that are its clock and asynchronous pins. */
  readonly controls?: readonly (readonly number[])[];
  /** Its flip-flops are not ideal. Their barriers have shadows, and its loops are cut nowhere else. */
  readonly needsShadows?: boolean;
  /** For transistors: lets the backplane foresee the activity better, and find the flip-flops. */
  readonly switches?: Switches;
  /** The instances that hold an element, outermost first. */
  scopeOf(element: number): readonly string[];
}

export const enum SwitchField {
  Gate,
  /** The Logic of the gate that turns it on. */
  OnAt,
  One,
  Other,
  Count,
}

/** Switches between elements, and the elements that are sources. */
export interface Switches {
  readonly records: Int32Array;
  readonly highs: readonly number[];
  readonly lows: readonly number[];
  /** All other sources. */
  readonly inputs: readonly number[];
  /** The elements that are the block's input ports, and its other ports. */
  readonly inputPins: readonly number[];
  readonly outputPins: readonly number[];
  /** The elements that something other than these switches and sources may drive. */
  readonly exposed: readonly number[];
}

/** The pins of a part that holds flip-flops which the backplane found among the switches. */
export interface RegisterElements {
  readonly clock: number;
  readonly trigger: 'rising' | 'falling';
  readonly asynchronous: readonly number[];
  /** Inverters of other parts that lie between its pins and its flip-flops. It must run a copy of each. */
  readonly copies: readonly number[];
}

/** Links run only from a part to a later one, unless they lead into a part of storage. */
export interface Partition {
  /** By element. One with no cost and no links is in a part of logic. */
  readonly partOf: Int32Array;
  /** How many parts of logic there are. They come before those of clocks and storage. */
  readonly stageCount: number;
  readonly parts: readonly {
    readonly name: string;
    /** What all its elements have in `storing`, or Storing.No for a part of logic. */
    readonly storing: number;
    readonly register?: RegisterElements;
  }[];
}
