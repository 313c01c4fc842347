import type { Ticks } from '../../backplane/contract';
import type { Location } from '../../base/diagnostic';

/** What the adapter is handed, since it imports nothing but the contract. */
export interface Services {
  /** Runs a module afresh, and returns its exports. Throws an InputError. */
  readonly loadModule: (path: string, at?: Location) => unknown;
  /** The innermost place in a user's file that an error came through. */
  readonly placeOf: (error: unknown) => Location | undefined;
  readonly messageOf: (error: unknown) => string;
  readonly parseTime: (text: string, femtosecondsPerTick: number) => Ticks | { problem: string; hint: string };
}
