import type { Port } from '../../backplane/contract';
import type { Location } from '../../base/diagnostic';

/** One line for ngspice, and the place in the user's files that it comes from. */
export interface DeckLine {
  readonly text: string;
  readonly at?: Location;
}

/** How ngspice is run. */
export interface Setup {
  /** The path of libngspice, unless it is the system's own. */
  readonly library?: string;
  readonly compatibility?: string;
  /** Where code models look for their data files. */
  readonly dataFolder: string;
  readonly timeoutMilliseconds: number;
  readonly secondsPerTick: number;
  readonly swingVolts: number;
  readonly toleranceVolts: number;
  /** The step of `.tran`, from which sources take their defaults. */
  readonly stepSeconds: number;
  /** The start of `.tran`, before which nothing is measured. */
  readonly startSeconds: number;
  readonly maxStepSeconds: number;
  /** Without one, `maxStepSeconds` only sets the scale of ngspice's shortest step. */
  readonly hasStepLimit: boolean;
  readonly skipsOperatingPoint: boolean;
}

/** A circuit without its input sources and its analysis. Nodes have the names that ngspice gives them. */
export interface Design {
  readonly setup: Setup;
  readonly lines: readonly DeckLine[];
  readonly ports: readonly { readonly name: string; readonly node: string; readonly direction: Port['direction'] }[];
  /** The nodes on which an oscillation could start. */
  readonly feedback: readonly { readonly node: string; readonly restsAtRails: boolean }[];
  /** The node of each entry of `Model.nodes()`. */
  readonly probeNodes: readonly string[];
  /** The vector of each of the model's currents. */
  readonly probeCurrents: readonly string[];
}

/** The nodes that only the outside can drive. */
export function inputNodesOf({ ports }: Design): Set<string> {
  const driven = new Set(ports.filter(({ direction }) => direction !== 'input').map(({ node }) => node));
  return new Set(ports.map(({ node }) => node).filter((node) => !driven.has(node)));
}
