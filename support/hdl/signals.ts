import type { Port } from '../../backplane/contract';
import type { Location } from '../../base/diagnostic';
import type { BitName } from '../../netlist/names';

/** A scalar or a vector, as the simulator has it. */
export interface Signal {
  readonly name: string;
  readonly width: number;
  /** Absent for a scalar. */
  readonly range?: { readonly left: number; readonly right: number };
}

/** How an input's first value reaches the design. The numbers are those of bridge.h. */
export const enum Start {
  /** Before anything can see it as an edge. */
  AsState,
  /** As a change, from 0 in a simulator that has no x. */
  FromZero,
  FromOne,
}

export interface HdlPort extends Signal {
  readonly direction: Port['direction'];
  /** It is one number, a voltage. */
  readonly isReal?: boolean;
  /** An output whose net the design may read while others drive it. The child takes it for an inout. */
  readonly readsBack?: boolean;
  /** An input whose changes start nothing, so that they can wait until the simulator has other work. */
  readonly isOnlyRead?: boolean;
  readonly start: Start;
  /** The design would take it for an edge if its first value came after the start. */
  readonly isClock?: boolean;
  /** For a single bit: an argument that gives the simulator its first value, once a Logic is added to its end. */
  readonly startArgument?: string;
  readonly at?: Location;
}

export function bitsOf({ name, width, range }: Signal): BitName[] {
  if (!range) return [{ name }];
  const step = range.left <= range.right ? 1 : -1;
  return Array.from({ length: width }, (_, offset) => ({ name, index: range.left + step * offset }));
}

/** A signal whose bounds do not tell its width, such as an integer, counts down to 0. */
export function signalOf(name: string, width: number, isVector: boolean, left: number, right: number): Signal {
  if (width === 1 && !isVector) return { name, width };
  return { name, width, range: Math.abs(left - right) + 1 === width ? { left, right } : { left: width - 1, right: 0 } };
}

export function realPort(name: string, direction: Port['direction']): HdlPort {
  return { name, direction, width: 1, isReal: true, start: Start.FromZero };
}

export function portBits(ports: readonly HdlPort[]): Port[] {
  return ports.flatMap((port) =>
    bitsOf(port).map((bit): Port => ({
      ...bit,
      direction: port.direction,
      kind: port.isReal ? 'voltage' : 'logic',
      readsBack: port.readsBack,
      at: port.at,
    })),
  );
}
