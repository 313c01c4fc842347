import type { Location } from '../../base/diagnostic';

/** One bit of wire, numbered from 0. */
export type Net = number;
export const NO_NET = -1;

/** An instance of a module or cell. A parent has a lower number than its children. */
export type Scope = number;
export const TOP_SCOPE = 0;

export const enum Level {
  Zero,
  One,
  X,
  Z,
}

/** Unless said otherwise, a gate reads z as x and never drives z. */
export const enum GateKind {
  // One input or more.
  And,
  Nand,
  Or,
  Nor,
  Xor,
  Xnor,
  // One input.
  Buf,
  Not,
  /** Passes z, as a continuous assignment does. */
  Copy,
  /** `[select, ifZero, ifOne]`, as `?:`. Passes z. An unknown select gives the value that both share, or else x. */
  Mux,
  /** `[condition, otherwise, ifOne]`, as a procedural `if`: an unknown condition takes `otherwise`. Passes z. */
  IfElse,
  /** `[a, b]`, as `===`: 1 if they are the same of the four levels, or else 0. */
  Identical,
  // `[data, enable]`.
  Bufif0,
  Bufif1,
  Notif0,
  Notif1,
  // `[data, gate]`. These pass z and strength; the resistive ones weaken it.
  Nmos,
  Pmos,
  Rnmos,
  Rpmos,
  // `[data, nGate, pGate]`.
  Cmos,
  Rcmos,
  // `[otherEnd, control]`: one direction of a two-way switch, which conducts while `control` is 1. They come in pairs.
  Pass,
  ResistivePass,
  // Made by `addConstant`, `addStorage` and `addUdp`.
  Constant,
  Storage,
  Udp,
}

/** The strength levels of IEEE 1364. */
export const enum DriveStrength {
  HighZ,
  Small,
  Medium,
  Weak,
  Large,
  Pull,
  Strong,
  Supply,
}

/** The strengths with which a gate drives 0 and 1. */
export interface Strengths {
  readonly zero: DriveStrength;
  readonly one: DriveStrength;
}

export const enum NetType {
  /** z when nothing drives it. */
  Wire,
  /** A `reg`: x when nothing drives it. */
  Variable,
  WiredAnd,
  WiredOr,
  /** Keeps its last value, as a charge of medium strength, while its drivers are off. */
  Trireg,
}

/** Inertial delays in whole ticks. A change to x takes the least of them. */
export interface Delay {
  readonly rise: number;
  readonly fall: number;
  readonly turnOff: number;
}

/** In a circuit's `gateDelays`: the gate states no delay. */
export const UNSTATED = -1;

export const ZERO_DELAY: Delay = { rise: 0, fall: 0, turnOff: 0 };

/** The delay that Verilog means by `#(rise)`, `#(rise, fall)` or `#(rise, fall, turnOff)`. */
export function delayOf(rise: number, fall = rise, turnOff = Math.min(rise, fall)): Delay {
  return { rise, fall, turnOff };
}

/** A set of transitions, with the bit `4 * from + to` for each. Other sets are unions of `transition`s. */
export const enum Edge {
  /** `posedge`: 01, 0x, 0z, x1 and z1. */
  Rising = 0x220e,
  /** `negedge`: 10, 1x, 1z, x0 and z0. */
  Falling = 0x11d0,
  Any = 0x7bde,
}

export function transition(from: Level, to: Level): Edge {
  return 1 << (4 * from + to);
}

export interface Trigger {
  readonly net: Net;
  readonly edge: Edge;
}

/** One arm of an `if`, `else if`, `else` chain: `if (condition === when) q <= #delay data`. */
export interface Branch {
  /** Absent for the last `else`. */
  readonly condition?: Net;
  /** One by default. Zero stands for `if (!condition)`. */
  readonly when?: Level;
  /** Absent for an arm that assigns nothing. z is stored as z. */
  readonly data?: Net;
  /** A transport delay in ticks. Absent if none is stated. */
  readonly delay?: number;
}

/**
 * One bit that an `always` block assigns. When it wakes, it takes the first branch whose condition holds, and keeps
 * its value if none does. A trigger that the branches also read is an asynchronous set or reset.
 */
export interface Storage {
  /** Empty for a latch, which wakes whenever a condition or a data net changes. */
  readonly triggers: readonly Trigger[];
  readonly branches: readonly Branch[];
  /** Absent if none is stated. */
  readonly initial?: Level;
}

/** A row of a user-defined primitive, in the symbols of IEEE 1364 and in lower case. */
export interface UdpRow {
  /** For each input, one of `0 1 x ? b`, or for at most one of them an edge: `r f p n *` or two levels, as in `(0?)`. */
  readonly inputs: readonly string[];
  /** One of `0 1 x ? b`, in a sequential table. */
  readonly state?: string;
  /** One of `0 1 x`, or `-` for no change. */
  readonly output: string;
}

/** A user-defined primitive. All its instances should share one object. */
export interface UdpTable {
  readonly name: string;
  readonly inputCount: number;
  readonly sequential: boolean;
  /** Absent if none is stated. */
  readonly initial?: Level;
  readonly rows: readonly UdpRow[];
  readonly at?: Location;
}
