import type { Location } from '../../base/diagnostic';
import type { BitName } from '../../netlist/names';

export type SignalKind = 'logic' | 'voltage';

/** One bit of a block's boundary. The bits of a bus are listed together, the most significant first. */
export interface Port extends BitName {
  readonly direction: 'input' | 'output' | 'inout';
  readonly kind: SignalKind;
  /** An output that the block also reads, so that other drivers of its net matter to the block. */
  readonly readsBack?: boolean;
  /** For a supply whose name is none of the usual ones. It is tied if nothing drives it. */
  readonly supply?: 'power' | 'ground';
  readonly at?: Location;
}

/** A signal inside a block that can be probed. */
export interface InnerNode extends BitName {
  /** The instances that hold it, outermost first. */
  readonly scope: readonly string[];
  readonly kind: SignalKind;
}
