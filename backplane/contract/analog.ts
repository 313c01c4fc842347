import type { Measure } from '../../netlist/spice/measure';
import type { PortLoad } from '../../netlist/spice/port-load';
import type { Port } from './ports';

export type { PortLoad };

/** What a block that is an electrical circuit tells of itself. */
export interface Analog {
  /** Its devices, roughly. */
  readonly size: number;
  /** Blocks can be merged only if this is the same for all. */
  readonly sharedSettings: string;
  /** For a part of a block: the other parts have not been given its loads. */
  readonly isUncounted?: boolean;
  /** Whether a voltage source sets a port, so that no load can move it. */
  holds(port: number): boolean;
  /** As in its `PortLoad`, which may take much longer to find. */
  conducts(port: number): boolean;
  loadOf(port: number): PortLoad;
  /** The currents that can be watched. In `Host.watchedNodes`, they are numbered on from the model's nodes. */
  currents(): readonly Current[];
  /** The `.meas tran` lines of its files. */
  readonly measures: readonly Measure[];
}

/** That through a device, from its first node to its second, in amperes. */
export interface Current {
  readonly name: string;
  readonly scope: readonly string[];
  /** For a source that is a supply: its ends, as entries of `Model.nodes()`. */
  readonly supplies?: { readonly positive: number; readonly negative: number };
}

/** What the rest of the design puts on the node of one port. */
export interface Attachment extends Pick<PortLoad, 'farads' | 'siemens' | 'amperes'> {
  readonly port: number;
  /**
   * For each source that drives the node through a switch, the resistance of that switch when it is closed. Each adds
   * two inputs after the block's own ports: the source's voltage, and the share of the full conductance, as 0 to 1 V.
   */
  readonly sourceOhms: readonly number[];
  /** With sources, the port is no longer an input. This makes it an output. */
  readonly isReported: boolean;
}

/** What an open switch still conducts, so that a node with nothing else on it has a voltage. */
export const OPEN_SWITCH_SIEMENS = 1e-12;

/** The ports of a circuit with attachments. `addSwitch` joins a new source to a node, and returns its two inputs. */
export function attachPorts<Pin extends { readonly node: unknown; readonly direction: Port['direction'] }>(
  own: readonly Pin[],
  attachments: readonly Attachment[],
  addSwitch: (node: Pin['node'], ohms: number) => readonly [source: Pin, control: Pin],
): Pin[] {
  const ports = [...own];
  for (const { port, sourceOhms, isReported } of attachments) {
    if (sourceOhms.length === 0) continue;
    const { node } = own[port];
    const added = sourceOhms.flatMap((ohms) => addSwitch(node, ohms));
    own.forEach((each, index) => {
      if (each.node === node) ports[index] = isReported ? { ...each, direction: 'output' } : added[0];
    });
    ports.push(...added);
  }
  return ports;
}

/** A model's ports, as `attachPorts` has changed and added to them. */
export function portsAfter(own: readonly Port[], attached: readonly Pick<Port, 'direction'>[]): Port[] {
  return attached.map(({ direction }, index) => ({
    ...(own[index] ?? { name: '(switch)', kind: 'voltage' }),
    direction,
  }));
}
