import type { Location } from '../../base/diagnostic';
import type { DelayValues } from '../annotation/delay-values';
import type { Guard } from '../annotation/guards';
import type { TimingCheck } from '../gates';
import type { PortSpec } from './ports';

export interface LimitSpec {
  readonly kind: TimingCheck['kind'];
  readonly clock: PortSpec;
  readonly data?: PortSpec;
  readonly limit?: number;
}

interface Delays {
  readonly values: DelayValues;
  readonly isIncrement: boolean;
}

export type EntryBody =
  | ({ readonly kind: 'path'; readonly from: PortSpec; readonly to: string; readonly guard?: Guard | 'else' } & Delays)
  | ({ readonly kind: 'wire'; readonly from?: string; readonly to: string } & Delays)
  | ({ readonly kind: 'device'; readonly to?: string } & Delays)
  | { readonly kind: 'limits'; readonly limits: readonly LimitSpec[] }
  | { readonly kind: 'unsupported' };

export interface Entry {
  readonly keyword: string;
  readonly at: Location;
  readonly body: EntryBody;
  /** What it says that cannot be applied, even though its pins are found. */
  readonly shortfall?: string;
}
