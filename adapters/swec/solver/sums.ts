/** What holds for the whole circuit. It is frozen, so that translation leaves out the code that is never needed. */
export interface Traits {
  readonly ticksPerSecond: number;
  readonly hasTransistors: boolean;
  readonly hasLoads: boolean;
  readonly hasTables: boolean;
  readonly hasJunctions: boolean;
  readonly hasPassives: boolean;
  readonly hasElements: boolean;
}

/** What the devices of the selected region read, and add to. Most arrays go by the places of its nodes and inputs. */
export interface Sums {
  /** Rates are in volts per tick. */
  readonly volts: Float64Array;
  readonly rates: Float64Array;
  /** The current that conduction brings a place, how fast `rates` change that, and what its capacitances take. */
  readonly inflow: Float64Array;
  readonly inflowRate: Float64Array;
  readonly charging: Float64Array;
  /** The charge that the junctions of elements hold at a place, for an iterated step. */
  readonly stored: Float64Array;
  /** A sudden change of an input, and the charge that such changes bring, found when linearising. */
  readonly jumps: Float64Array;
  readonly kicks: Float64Array;
  /** By slot: the derivatives of the currents out of the rows, by voltage and by its rate. */
  readonly conductance: Float64Array;
  readonly capacitance: Float64Array;
}
