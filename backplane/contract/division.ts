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
  readonly survey?: Survey;
  /** The instances that hold an element, outermost first. */
  scopeOf(element: number): readonly string[];
}

/** What an adapter can find out about its elements only by a search, which the backplane asks for where it may pay. */
export interface Survey {
  /** A better estimate than the graph's own. */
  activity(): Float64Array;
  /** Flip-flops that `storing` does not state, if there are any, in no more than `mostDomains` clock domains if it can. */
  flipFlops(mostDomains: number): FoundFlipFlops | undefined;
}

export interface FoundFlipFlops {
  /** Replaces these members of the graph, so that each flip-flop is tied into one piece of storage. */
  readonly storage: Required<Pick<ElementGraph, 'ties' | 'storing' | 'controls' | 'needsShadows'>>;
  readonly allHaveResets: boolean;
  /** The register that the flip-flops of a domain make in one part. */
  registerOf(domain: number, isInPart: (element: number) => boolean): RegisterElements;
}

/** The pins of a part that holds flip-flops which a Survey found. */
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
