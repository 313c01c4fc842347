import type { Location } from '../../base/diagnostic';
import type { SignalKind, Ticks } from '../contract';

export interface NetDirectory {
  /** Of every net bit, as `formatBitName` prints it, by net index. */
  readonly names: readonly string[];
  /** A scalar, one bit `q[1]`, a slice `q[3:0]` or a whole bus, the most significant bit first. */
  find(name: string): readonly number[] | undefined;
  /** Whether a block's output drives the net. */
  isDriven(net: number): boolean;
}

/** What the blocks do with a net, as far as their declarations and their models say. */
export interface NetUses {
  /** A declared register's clock or asynchronous pin, or else a pin that is known to be one or the other. */
  readonly useOf: (net: number) => 'clock' | 'asynchronous' | 'trigger' | undefined;
  /** False if it is plain data to every block. */
  readonly mayBeClock: (net: number) => boolean;
}

export interface StimulusSource {
  /** Such as `clock clk`. */
  readonly name: string;
  readonly kind: SignalKind;
  /** The net of each output port. */
  readonly nets: readonly number[];
  readonly design: StimulusDesign;
  readonly at: Location;
  readonly clockPeriod?: Ticks;
  /** For a dump: the nets that it sets to z at some time. */
  readonly floatingNets?: readonly number[];
}

/** Plain data, since it is copied to the thread that runs it. */
export type StimulusDesign = ClockDesign | ValuesDesign | PwlDesign | RandomDesign | VcdDesign;

export interface ClockDesign {
  readonly kind: 'clock';
  readonly portCount: number;
  readonly period: Ticks;
  readonly firstRise: Ticks;
  readonly high: Ticks;
}

export interface ValuesDesign {
  readonly kind: 'values';
  readonly portCount: number;
  /** Each has a letter of `01xz` for each port. */
  readonly points: readonly { readonly tick: Ticks; readonly bits: string }[];
}

export interface PwlDesign {
  readonly kind: 'pwl';
  readonly portCount: number;
  readonly points: readonly { readonly tick: Ticks; readonly volts: number }[];
}

export interface RandomDesign {
  readonly kind: 'random';
  readonly portCount: number;
  readonly every: Ticks;
  readonly seed: number;
}

export interface VcdDesign {
  readonly kind: 'vcd';
  readonly path: string;
  readonly signalKind: SignalKind;
  readonly femtosecondsPerTick: number;
  /** The dump is read no further than this. */
  readonly until: Ticks;
  /** What each port follows. */
  readonly taps: readonly VcdTap[];
}

export interface VcdTap {
  readonly signal: number;
  /** Counted from the rightmost bit of a value. */
  readonly bit: number;
  /** After the first tick it changes a delta late, as data does that the clock of that tick has launched. */
  readonly followsClock?: boolean;
}

/** The changes of one stimulus, made one tick at a time. */
export interface Player {
  /** The next tick at which a port may change, or Infinity. */
  readonly nextTick: Ticks;
  /** The delta of those changes. 0 by default. */
  readonly nextDelta?: number;
  /** Sends the changes of that instant, and moves on. */
  play(): void;
  close?(): void;
}
