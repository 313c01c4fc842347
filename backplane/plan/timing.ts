import type { Constraints } from '../../netlist/sdc/constraints';
import type { ArcDelays, ArcRole, CheckDetails, Direction, ForeseenClock, NodeNames } from '../contract';

export interface TracedArc {
  /** Among the traced nodes. */
  readonly source: number;
  readonly role: ArcRole;
  /** The changes of the source that can make the node fall, and those that can make it rise. */
  readonly causes: readonly [Direction, Direction];
  readonly delays: ArcDelays;
  /** The input of an opaque block by which it enters. */
  readonly via?: string;
}

/** A net or an inner node whose changes are followed. Its names start with its block's. */
export interface TracedNode extends NodeNames {
  readonly arcs: readonly TracedArc[];
  /** It leads to the clock pin of some register or check. */
  readonly isClock: boolean;
  readonly isOnLoop: boolean;
  /** The clocks that SDC files define here. */
  readonly clocks?: readonly string[];
  /** One of them is no generated clock, so its edges are timed here, whatever causes them. */
  readonly isSource?: boolean;
  /** The names by which SDC exceptions know it. */
  readonly aliases?: readonly string[];
}

/** A check that the launching edges of its data decide. Its conditions are traced nodes too. */
export interface TracedCheck extends CheckDetails {
  readonly block: string;
  readonly clockNode: number;
  readonly dataNode: number;
  /** It is traced only to give the paths of the violations that its own block reports. */
  readonly isPassive: boolean;
}

/** The part of a design in which some check may fail, by a static bound on its delays. */
export interface TimingPlan {
  /** Node `k` is the recorder's input `traces.length + k`. */
  readonly nodes: readonly TracedNode[];
  readonly checks: readonly TracedCheck[];
  /** By block. */
  readonly constraints: Readonly<Record<string, Constraints>>;
  /** The clocks of a test bench, as the bounds take them to be. */
  readonly foreseen?: readonly (ForeseenClock & { readonly node: number })[];
  /** The nodes of the nets that are to be explained. */
  readonly subjects?: readonly number[];
}

/** What is to be traced in place of the checks that may fail. It has one of its two keys. */
export interface Inquiry {
  /** The checks of these instances, for the paths of their violations. */
  readonly instances?: ReadonlySet<string>;
  /** All that these nets depend on. */
  readonly nets?: readonly string[];
}
