// Records name a node by its place in its region: first the rows, then their followers, then the inputs. Constant
// nodes have places of their own beyond all those.

/** A region's record: its shape, and where its items start in two lists. They end where the next region's start. */
export const enum RegionField {
  Nodes,
  Inputs,
  Shape,
  Count,
}

/** A shape's record: where its items start in each list, likewise. */
export const enum ShapeField {
  Followers,
  Transistors,
  Loads,
  Junctions,
  Passives,
  Currents,
  Elements,
  Count,
}

export const enum FollowerField {
  Leader,
  Offset,
  Count,
}

export const enum Terminal {
  Drain,
  Gate,
  Source,
  Bulk,
  Count,
}

/** A transistor's record starts with its terminals, and ends with their matrix slots, row by row. */
export const enum TransistorField {
  Device = Terminal.Count,
  /** 1 if the gate or the bulk is in the region. */
  IsSelfControlled,
  Slots,
  Count = Slots + Terminal.Count * Terminal.Count,
}

/** The record of a transistor of another region, as a load on the node that drives its gate. It starts likewise. */
export const enum LoadField {
  GateDiagonal = TransistorField.Device + 1,
  Count,
}

/** The record of a passive or a junction. A junction's anode is its positive end. */
export const enum BranchField {
  Positive,
  Negative,
  PositiveDiagonal,
  PositiveByNegative,
  NegativeByPositive,
  NegativeDiagonal,
  Count,
}

export const enum PassiveValue {
  Siemens,
  Farads,
  Count,
}

export const enum JunctionValue {
  SaturationAmperes,
  LeakSiemens,
  BottomFarads,
  SideFarads,
  Count,
}

export const enum CurrentField {
  Positive,
  Negative,
  Level,
  Count,
}

/** An element's record goes on with the place of each terminal, and then their matrix slots, row by row. */
export const enum ElementField {
  Model,
  TerminalCount,
  Places,
}
