import type { Port } from '../../../backplane/contract';
import type { Location } from '../../../base/diagnostic';
import type { Waveform } from '../../../netlist/spice/circuit';
import type { Device } from '../devices/device';
import type { ElementModel } from '../devices/element';

export const GROUND = 0;

export interface Transistor {
  readonly device: Device;
  /** The ends of the channel, inside any series resistance. */
  readonly drain: number;
  readonly source: number;
  readonly gate: number;
  readonly bulk: number;
  /** The terminals outside the series resistance. */
  readonly outerDrain: number;
  readonly outerSource: number;
}

export interface Branch {
  readonly positive: number;
  readonly negative: number;
}

/** A resistor or a capacitor. */
export interface Passive extends Branch {
  readonly siemens: number;
  readonly farads: number;
  /** The voltage of a capacitor in a deck that skips its operating point. */
  readonly initialVolts?: number;
}

export interface Supply extends Branch {
  readonly name: string;
  readonly at?: Location;
  readonly waveform: Waveform;
}

export interface Element {
  readonly model: ElementModel;
  /** In the order that its kind of model gives them. */
  readonly nodes: readonly number[];
  /** For a branch: the device whose current its last node holds. */
  readonly source?: Pick<Supply, 'name' | 'at'>;
}

export interface StartingVoltage {
  readonly node: number;
  readonly volts: number;
  /** `held` during the operating point, a first `guess` for it, or what the node has when it is `skipped`. */
  readonly use: 'held' | 'guess' | 'skipped';
}

/** A circuit as plain data, in SI units. Nodes are numbered from GROUND. */
export interface Design {
  readonly secondsPerTick: number;
  /** The largest voltage that a source or an input is expected to give. */
  readonly swingVolts: number;
  readonly toleranceVolts: number;
  /** The step of the deck's `.tran`, or 0. */
  readonly printSeconds: number;
  readonly nodeNames: readonly string[];
  /** For a part of a block: the number that each node has in the whole, so that its latches start on the same side. */
  readonly wholeNumbers?: readonly number[];
  readonly transistors: readonly Transistor[];
  readonly passives: readonly Passive[];
  readonly elements: readonly Element[];
  readonly voltageSources: readonly Supply[];
  readonly currentSources: readonly Supply[];
  readonly startingVoltages: readonly StartingVoltage[];
  /** One that `isCut` only joins the block's own partitions. */
  readonly ports: readonly { readonly node: number; readonly direction: Port['direction']; readonly isCut?: boolean }[];
  /** The node of each entry of `Model.nodes()`. */
  readonly probeNodes: readonly number[];
  /** For each of the model's currents: the node that holds it, or the complement of its voltage source's index. */
  readonly probeCurrents: readonly number[];
}
