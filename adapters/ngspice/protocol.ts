import type { Design, Setup } from './design';

// What Tutti and its child say to each other, in doubles. First comes the length of a Job, then the Job as JSON, and a
// reply to it. After that, each request is followed by one reply. The changes in both are those of a ChangeQueue.

export interface Job {
  readonly setup: Setup;
  /** Holds the deck and an empty start-up file, until the operating point is found. */
  readonly folder: string;
  /** Without it, the circuit is only read. */
  readonly run?: Run;
}

export interface Run {
  /** The line that each input source starts on. */
  readonly inputs: readonly { readonly volts: number; readonly slope: number }[];
  readonly signals: readonly Signal[];
  /** If there is any, one more source follows those of the inputs, and nudges these nodes. */
  readonly feedback: Design['feedback'];
}

export interface Signal {
  readonly number: number;
  readonly node: string;
  readonly isPort: boolean;
}

/** Followed by the changes, whose signals are the numbers of input sources. */
export const enum Request {
  /** Every input before this tick has been given, and outputs are wanted up to and including it. */
  LastTick,
  StopsAtOutput,
  Budget,
  Changes,
  Size,
}

/** Followed by the changes. */
export const enum Reply {
  Status,
  /** The tick of the last outputs. */
  Tick,
  /** The tick of the next ones, unless an input changes. */
  DueTick,
  HasPrinted,
  Changes,
  Size,
}

export const enum Status {
  Done,
  StoppedAtOutput,
  OutOfBudget,
  /** It only shows that it is alive. */
  Interim,
  /** Its prints say why. */
  Failed,
}

export const DECK_FILE = 'deck.cir';
export const INPUT_SOURCE = 'vtutti_input';

/** A node of known voltage, the last of the deck, by which the child checks that it reads ngspice's solution rightly. */
export const WITNESS = { node: 'tutti_witness', volts: 0.7109375 } as const;

/** What starts a printed line that comes from the child itself. */
export const OWN_MESSAGE = 'tutti: ';
export const OWN_WARNING = 'tutti warns: ';
