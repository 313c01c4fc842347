// Every voltage and current here has the signs of an n-channel device. "Low" and "high" are the ends of the channel
// by their voltage, and a table has two sides: first with the drain as the high end, then with the source.

/** Increasing voltages, each against the low end. */
export interface Grid {
  readonly gate: readonly number[];
  readonly high: readonly number[];
  readonly bulk: readonly number[];
}

/** The terminals in the order of the rows and columns of a capacitance matrix. The low end's follow from the others. */
export const enum Pole {
  High,
  Gate,
  Bulk,
  Count,
}

export const SIDES = 2;
export const MATRIX_SIZE = Pole.Count * Pole.Count;

/** One transistor as ngspice sees it from its terminals. Plain data, which can be sent to a worker. */
export interface DeviceTable {
  /** The supply range that its grids were laid out for. */
  readonly spanVolts: number;
  /** The channel's current, at each `pointOf` the current grid. */
  readonly amperes: Float32Array;
  /** The derivatives of the terminals' charges by their voltages: a matrix at each `pointOf` the charge grid. */
  readonly farads: Float32Array;
  /** Of the junctions at the drain and at the source, as ideal diodes. */
  readonly saturationAmperes: readonly [drain: number, source: number];
  /** What tunnels through the gate when the transistor is fully on. */
  readonly gateLeakAmperes: number;
  /** What ngspice had to say about the model. */
  readonly remarks: readonly string[];
}

/** Evenly spaced gate voltages, as shares of the span. They are close between the rails. */
export const GATE_SWEEPS = [
  { first: -1, step: 0.25, count: 4 },
  { first: -0.1, step: 0.025, count: 49 },
  { first: 1.25, step: 0.25, count: 4 },
];
const HIGH_STEPS = 22;
/** The bulk is taken this far above the low end, which leaves its junction all but off. */
const FORWARD_VOLTS = 0.3;

export function currentGrid(spanVolts: number): Grid {
  const withinRails = Array.from({ length: HIGH_STEPS + 1 }, (_, step) => (step / HIGH_STEPS) ** 2);
  return scaled(
    spanVolts,
    GATE_SWEEPS.flatMap(({ first, step, count }) => Array.from({ length: count }, (_, index) => first + index * step)),
    [...withinRails, 1.2, 1.5, 2],
    [-1.1, -0.7, -0.42, -0.22, -0.08],
  );
}

export function chargeGrid(spanVolts: number): Grid {
  return scaled(
    spanVolts,
    [-1.1, -0.6, -0.3, -0.1, 0.04, 0.13, 0.2, 0.26, 0.32, 0.39, 0.47, 0.56, 0.68, 0.82, 1, 1.4],
    [0, 0.03, 0.08, 0.16, 0.27, 0.42, 0.62, 0.9, 1.4],
    [-1, -0.45, -0.16],
  );
}

function scaled(spanVolts: number, gate: number[], high: number[], reverseBulk: number[]): Grid {
  const inVolts = (shares: number[]): number[] => shares.map((share) => share * spanVolts);
  return { gate: inVolts(gate), high: inVolts(high), bulk: [...inVolts(reverseBulk), 0, FORWARD_VOLTS] };
}

/** The point of the current grid's gate axis that is at the rail. */
export function fullyOnGate({ gate }: Grid, spanVolts: number): number {
  return gate.findIndex((volts) => volts > 0.999 * spanVolts);
}

export function pointCount({ gate, high, bulk }: Grid): number {
  return SIDES * bulk.length * high.length * gate.length;
}

export function pointOf(grid: Grid, side: number, bulk: number, high: number, gate: number): number {
  return ((side * grid.bulk.length + bulk) * grid.high.length + high) * grid.gate.length + gate;
}
