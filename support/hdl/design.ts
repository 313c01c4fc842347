import type { HdlPort } from './signals';

/** A built design, as plain data. */
export interface BridgeDesign {
  readonly block: string;
  /** What messages call the simulator. */
  readonly name: string;
  readonly program: string;
  readonly args: readonly string[];
  readonly env?: Readonly<Record<string, string>>;
  /** It is a test bench: it has Tutti's stdin and stderr, and its end is that of the run. */
  readonly isBench?: boolean;
  readonly folder: string;
  readonly timeoutMilliseconds: number;
  readonly femtosecondsPerTick: number;
  /** How far a voltage may move between two samples. */
  readonly stepVolts: number;
  readonly ports: readonly HdlPort[];
  /** It has no delays, so that it acts only on inputs. */
  readonly neverWaits?: boolean;
  /** It cannot show which outputs come from flip-flops, so all answers come a delta after their inputs. */
  readonly answersLate?: boolean;
  /** A pattern for lines of the simulator's own that tell the user nothing. */
  readonly chatter?: string;
}
