import type { Command, Cost } from './measure';
import type { Peer } from './peers';

/** Whether two programs gave the same answer, and the evidence in a few words. */
export interface Verdict {
  readonly agrees: boolean;
  readonly detail: string;
}

/** One line of the table. */
export interface Row {
  readonly work: string;
  readonly peerName: string;
  readonly tutti: Cost;
  readonly peer: Cost;
  readonly verdict: Verdict;
  /** Printed under the table. */
  readonly note?: string;
}

/** What a case is given: an empty folder, in which its commands also run, and a stopwatch. */
export interface Workbench {
  readonly folder: string;
  /** The full count of cycles or vectors, times `--scale`. */
  scaled(count: number): number;
  /** Writes a file into the folder. */
  write(name: string, text: string): void;
  /** The best of `--repeat` runs. `before` is called ahead of each, off the clock. */
  time(command: Command, before?: () => void, expectedStatus?: number): Promise<Cost>;
  /** The best of `--repeat` runs, with what `read` found after that very run. */
  timeAndRead<T>(command: Command, read: () => T): Promise<{ cost: Cost; found: T }>;
  /** The seconds until two copies of a command, started at once in folders of their own, have both ended. */
  timePair(command: Command): Promise<number>;
  /** Times `tutti run`, which leaves its waveforms at `tuttiWaves`. */
  timeTutti(configPath: string): Promise<Cost>;
  readonly tuttiWaves: string;
}

export interface Case {
  readonly name: string;
  readonly summary: string;
  readonly peers: readonly Peer[];
  /** Files from outside the project, without which the case is skipped. */
  readonly files: readonly string[];
  run(bench: Workbench): Promise<Row[]>;
}
