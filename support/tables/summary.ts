import { lookupOf, Reading } from './lookup';
import { type DeviceTable, MATRIX_SIZE, Pole } from './table';

const STEPS = 16;

/** The mean of a quantity along a straight path, which `at` follows from 0 to 1. */
export function meanAlong(at: (share: number) => number): number {
  let sum = 0;
  for (let step = 0; step < STEPS; step++) sum += at((step + 0.5) / STEPS);
  return sum / STEPS;
}

/** Reads single values of a table, outside any hot loop. Voltages are against the bulk. */
export class Probe {
  private readonly reading = new Float64Array(Reading.Count);
  private readonly matrix = new Float64Array(MATRIX_SIZE);

  constructor(private readonly table: DeviceTable) {}

  amperes(gateVolts: number, highVolts: number, lowVolts = 0): number {
    this.reading.set([gateVolts - lowVolts, highVolts - lowVolts, -lowVolts]);
    lookupOf(this.table).conduct(0, this.reading);
    return this.reading[Reading.Amperes];
  }

  /** With the low end at the bulk's voltage. */
  farads(row: Pole, column: Pole, gateVolts: number, highVolts: number, side = 0): number {
    this.reading.set([gateVolts, highVolts, 0]);
    lookupOf(this.table).charge(side, this.reading, this.matrix);
    return this.matrix[row * Pole.Count + column];
  }

  /** The mean capacitance of the drain (side 0) or the source (side 1) to the bulk, while the transistor is off. */
  junctionFarads(side: number): number {
    return meanAlong((share) => -this.farads(Pole.High, Pole.Bulk, 0, share * this.table.spanVolts, side));
  }
}
