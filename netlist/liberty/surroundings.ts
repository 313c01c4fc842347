import type { Location } from '../../base/diagnostic';

export type RiseFall = readonly [rise: number, fall: number];

/** A library cell outside the block that drives one of its inputs, as SDC's `set_driving_cell` names it. */
export interface DrivingCell {
  readonly cell: string;
  /** Its output. By default, the first one that has a delay. */
  readonly pin?: string;
  /** By default, the first of its pins that has an arc to that output. */
  readonly fromPin?: string;
  /** At `fromPin`, by the way that pin changes. 0 by default. */
  readonly inputSlewPs?: RiseFall;
  /** For the warning if the libraries have no such cell or arc. */
  readonly at?: Location;
}

/** What lies outside one port. Slews are measured between the thresholds of the first library. */
export interface PortSurroundings {
  /** Of an input. It replaces the block's `inputSlew`. */
  readonly slewPs?: RiseFall;
  /**
   * It replaces `slewPs`. The part of its delay that the load causes becomes a wire delay into each pin that the port
   * drives, as in a static timer.
   */
  readonly driver?: DrivingCell;
  readonly loadFf?: RiseFall;
}

/** By the name of a port's bit, such as `clk` or `data[3]`. */
export type Surroundings = ReadonlyMap<string, PortSurroundings>;
