/**
 * Each node of a closed cell, and each other node that one reads, is a record in `records`, and is known by its offset.
 * Ticks in records count from an epoch, so that they fit in 32 bits.
 */
export const enum Field {
  /** Where its truth table starts, plus two bits for each variable. Only outputs and lags have a table. */
  Word,
  /** The value that it will have once its pending event has landed. */
  Projected,
  /** The instant in which it last heard of a change, times 32, plus a Heard. */
  Heard,
  Value,
  /** When its pending event lands. */
  Due,
  Flags,
  /** Of its readers. */
  End,
  /** When it last fell and rose, in the sense of `negedge` and `posedge`. */
  Fell,
  Rose,
  /** The path that decided its latest change, or -1. */
  Cause,
  /** Its place in `cold`. */
  Cold,
  /** Each is a record times 8, plus the shift of the variable in that record's word. */
  Readers,
}

/** An output or lag has these before its record: for each path, going backwards, a fall and a rise delay. */
export const enum Delays {
  Size = 2,
}

/** A flip-flop or a set of checks has these before its record. Its clock is not in its word, but in its bank's. */
export const enum Member {
  Size = 4,
  Bank = -4,
  /** Its word, with the clock, when it last looked. */
  Seen = -3,
  /** The bank's count of edges when it last looked. */
  EdgeCount = -2,
  /** An edge of the clock at this tick or later would change nothing in it. */
  BusyUntil = -1,
}

/** What a set of checks keeps in place of a signal's fields. */
export const enum Checks {
  /** Its place in `times`. */
  Times = 4,
  /** When it last looked. */
  Looked = 7,
  /** The probes of clocks that have never been 0 or 1. */
  Blocked = 9,
}

/** A bank hears of one clock for all its members, and passes an edge only to those that are busy. */
export const enum Bank {
  /** The clock's level after its last edge. */
  Level = 3,
  Times = 4,
  /** Of its members. The busy ones are listed again from there. */
  End = 6,
  EdgeCount = 7,
  /** That of its last edge. */
  Instant = 8,
  BusyEnd = 9,
  Members = 11,
}

export const enum BankTimes {
  /** Of its last edges, by their count. */
  Ring = 0,
  RingMask = 7,
  /** The rest are by `2 * level + span`. The latest interval that ended in an edge to that level. */
  Latest = 8,
  /** A shorter one would matter to some member that is not busy. */
  Calm = 12,
  /** The longest of any member. */
  Grace = 16,
  Size = 17,
}

export const enum CheckTimes {
  /** Where limits are negative, events this close together count on the other side of the window. Else -1. */
  Grace,
  /**
   * For each probe, its last event and the one before. Then for each limit, the interval from which on it neither
   * fails nor has less slack than it has had.
   */
  Probes,
}

export const enum Prompted {
  Record,
  /** The value that it has unless its change has no delay. */
  Held,
  /** Of that change. */
  Delay,
  Size,
}

export const enum Cold {
  /** Of the layout. */
  Node,
  /** When it last went from x to z or back. */
  Blurred,
  /** The record at which each path starts. */
  Sources,
}

export const enum Flag {
  /** While an instant may change it again: 4 plus its level before that instant. */
  Opening = 7,
  /** Something outside the cells reads it. */
  Exported = 8,
  /** Some of its delays are 0. */
  Prompt = 16,
  FeedsPrompt = 32,
  /** It is in `prompts`, or among its bank's busy members. */
  Listed = 64,
  /** For a member: a clean fall of its clock needs no answer as yet. The next bit says so of a rise. */
  IgnoresFall = 128,
  Ignores = 384,
}

/** The rest of a record's flags. */
export const enum Packed {
  KindShift = 9,
  KindMask = 7,
  FormShift = 12,
}

export const enum Kind {
  Output,
  Lag,
  State,
  Checks,
  Bank,
  /** A notifier, or a node from outside the cells. */
  Source,
}

/** Below 16: the shift of the one variable that changed, between 0 and 1 and at the first delta of its tick. */
export const enum Heard {
  Unclear = 16,
  /** Several changes came, and the record is listed as stale. */
  Several = 31,
  Bits = 5,
}

/** What like parts share is a form, in `forms`. */
export const enum Form {
  /** Where its entries in `masks` start. */
  Masks,
  /** Its paths or probes. */
  Count,
  /** Its entries in `masks` for each word. */
  Stride,
  /** For each path of an output: the Stamps that count for it. */
  Edges,
}

export const enum CheckForm {
  /** The probes that are the second event of some limit. */
  Seconds = 3,
  /** By variable: its probes that are clocks. */
  Clocks = 4,
  /** By `16 * variable + 4 * from + to`: the probes of that edge. */
  Probes = 12,
  /** By probe: the limits of which it is the second event. */
  Limits = 140,
  /** By limit: its first probe, plus LimitBits. */
  Firsts = 170,
  Size = 200,
}

export const enum LimitBits {
  Probe = 31,
  PulseShift = 5,
  SpanShift = 6,
}

/** What a limit measures, if its second event is an edge of the bank's clock. */
export const enum Span {
  Pulse,
  Period,
  /** The time since another pin changed. */
  Data,
  Other,
}

export const enum Stamp {
  Fell = 1,
  Rose = 2,
  Blurred = 4,
}

/** Tables are filled in as their entries are first needed. */
export const enum Entry {
  UnknownValue = 255,
  UnknownChoice = 0,
  /** The paths must be compared. A greater choice is a path's number plus 2. */
  Compare = 1,
  FirstChoice = 2,
  KnownMask = 1 << 30,
  MaskBits = 30,
}

/** An entry of `nextStates`. */
export const enum NextState {
  /** A fall of the clock would leave that state as it is. The next bit says so of a rise. */
  IgnoresFall = 4,
  Idle = 12,
}

export const enum NextStates {
  /** What lies below the key. */
  Bits = 4,
  Mask = (1 << 14) - 2,
}

export const enum Limits {
  LongAgo = -(1 << 29),
  Forever = 0x7fffffff,
}

export const enum Register {
  Now,
  Delta,
  /** Counts instants. */
  Instant,
  /** What readers note as Heard, before the shift is added. */
  Mark,
  IsOpen,
  StaleCount,
  /** How many stale records have been searched for prompt ones. */
  Searched,
  PromptEnd,
  TouchedCount,
  NextDeltaCount,
  MustSettle,
  HasExports,
  HasFailures,
  /** Of the wheel. */
  Earliest,
  FreeEntry,
  FreeCount,
  /** The epoch is `times[0]`. */
  Count,
}

/** All that changes as closed cells run. Translation moves the arrays, so nothing else may keep one. */
export interface CellMemory {
  readonly registers: Int32Array;
  readonly records: Int32Array;
  readonly cold: Int32Array;
  /** Absolute ticks and intervals, for checks and banks. */
  readonly times: Float64Array;

  readonly forms: Int32Array;
  /** By word. Records without a table find only Entry.UnknownValue. */
  readonly values: Uint8Array;
  /** By 8 times the word, plus the variable that changed. */
  readonly choices: Uint8Array;
  /** By form and word: the paths or probes whose conditions hold. */
  readonly masks: Int32Array;
  /** A hash table of pairs: two words, and a form and state with the state that follows. */
  readonly nextStates: Int32Array;

  /** The records that must be looked at when the instant completes. One may be listed twice. */
  readonly stale: Int32Array;
  /** The records that may change within the instant, each with the fields of Prompted. */
  readonly prompts: Int32Array;
  /** The records that have an Opening. */
  readonly touched: Int32Array;
  readonly nextDelta: Int32Array;

  /** The first entry of each of the wheel's slots, or 0, and a bit for each slot that has one. */
  readonly slots: Int32Array;
  readonly occupied: Int32Array;
  /** Pairs of the next entry and a record. */
  readonly entries: Int32Array;
  readonly due: Int32Array;
}

/** What the loop leaves to ordinary code: rare work, and filling in tables. */
export interface Helpers {
  fillValue(record: number): void;
  fillChoice(record: number, variable: number): void;
  fillMasks(record: number, word: number): void;
  /** `words` has the earlier one in its upper half. `at` is the free place for it in `nextStates`. */
  fillNextState(record: number, words: number, at: number): void;
  /** `fired` are the probes that have just seen their event. */
  measure(record: number, limit: number, fired: number): void;
  measureWithinTick(record: number, fired: number): void;
  /** Keeps a probe's event before last, which is about to be lost. `at` is the probe's place in `times`. */
  keepHistory(record: number, at: number, tick: number): void;
  reportFailures(): void;
  dropCancelledEvents(): void;
}
