// Translated to WebAssembly: keep to the subset in docs/design/webassembly.md.
import { chargeGrid, currentGrid, type DeviceTable, fullyOnGate, pointOf, Pole, SIDES } from './table';

/** The fields of the array through which a table is asked and answers. Voltages are against the low end. */
export const enum Reading {
  GateVolts,
  HighVolts,
  BulkVolts,
  Amperes,
  /** The derivatives of the current by the three voltages. */
  ByGate,
  ByHigh,
  ByBulk,
  Count,
}

/** Roughly the gate voltage for each unit of drive. */
const DRIVE_VOLTS = 0.15;
/** Gives a scale also to a transistor that the supply cannot turn on. */
const LEAST_ON_AMPERES = 1e-12;

// Look-ups are part of swec's inner loop, which can use const enums but no other names from outside its methods.
const enum Drive {
  /** Below this the current is too small to matter, and above the next the drive is its own softplus. */
  Least = -16,
  Linear = 18,
  /** Currents below this may be rounding noise, and are made to fall with the gate voltage. */
  Noisy = -4,
}

const enum Bulk {
  /** The threshold follows the square root of the bulk's distance from about this voltage. */
  SurfaceVolts = 0.85,
  MostVolts = 0.7,
}

const enum Size {
  Buckets = 256,
  Matrix = Pole.Count * Pole.Count,
}

/** Finds the cell of a grid that holds a voltage. The outer cells reach without end. */
class Axis {
  readonly volts: Float64Array;
  readonly perWidth: Float64Array;
  private readonly firstCells = new Uint8Array(Size.Buckets);
  private readonly bucketsPerVolt: number;

  constructor(points: readonly number[]) {
    this.volts = Float64Array.from(points);
    this.perWidth = Float64Array.from(points.slice(1), (volts, cell) => 1 / (volts - points[cell]));
    this.bucketsPerVolt = Size.Buckets / (points[points.length - 1] - points[0]);
    for (let bucket = 0, cell = 0; bucket < Size.Buckets; bucket++) {
      while (points[cell + 1] < points[0] + bucket / this.bucketsPerVolt) cell++;
      this.firstCells[bucket] = cell;
    }
  }

  cellOf(volts: number): number {
    const bucket = (volts - this.volts[0]) * this.bucketsPerVolt;
    const last = this.perWidth.length - 1;
    if (!(bucket > 0)) return 0;
    if (bucket >= Size.Buckets) return last;
    let cell = this.firstCells[bucket | 0];
    while (cell < last && volts > this.volts[cell + 1]) cell++;
    return cell;
  }

  shareOf(volts: number, cell: number): number {
    return (volts - this.volts[cell]) * this.perWidth[cell];
  }

  boundedShareOf(volts: number, cell: number): number {
    const share = this.shareOf(volts, cell);
    return share < 0 ? 0 : share > 1 ? 1 : share;
  }
}

const lookups = new WeakMap<DeviceTable, TableLookup>();

export function lookupOf(table: DeviceTable): TableLookup {
  if (!lookups.has(table)) lookups.set(table, new TableLookup(table));
  return lookups.get(table)!;
}

/**
 * Interpolates a table. Current is written as scale · ln²(1 + e^drive), as in the EKV model, since the drive is then
 * nearly straight in the gate voltage and in the body's depletion, both below and above threshold. Along the channel's own voltage the
 * current itself is interpolated, which keeps it 0 at 0 and puts no ripple on the output conductance.
 */
export class TableLookup {
  private readonly gate: Axis;
  private readonly high: Axis;
  private readonly bulk: Axis;
  private readonly chargeGate: Axis;
  private readonly chargeHigh: Axis;
  private readonly chargeBulk: Axis;
  private readonly drives: Float32Array;
  /** By `high` voltage. */
  private readonly scaleAmperes: Float64Array;
  private readonly farads: Float32Array;

  constructor({ spanVolts, amperes, farads }: DeviceTable) {
    const grid = currentGrid(spanVolts);
    const coarse = chargeGrid(spanVolts);
    this.gate = new Axis(grid.gate);
    this.high = new Axis(grid.high);
    this.bulk = new Axis(grid.bulk.map((volts) => -Math.sqrt(Bulk.SurfaceVolts - volts)));
    this.chargeGate = new Axis(coarse.gate);
    this.chargeHigh = new Axis(coarse.high);
    this.chargeBulk = new Axis(coarse.bulk);
    this.farads = farads;
    const top = grid.gate.length - 1;
    this.scaleAmperes = Float64Array.from(grid.high, (_, high) => {
      const onAmperes = amperes[pointOf(grid, 0, grid.bulk.indexOf(0), high, fullyOnGate(grid, spanVolts))];
      return Math.max(onAmperes, LEAST_ON_AMPERES) * (DRIVE_VOLTS / spanVolts) ** 2;
    });
    this.drives = new Float32Array(amperes.length).fill(Drive.Least);
    for (let row = 0; row < SIDES * grid.bulk.length * grid.high.length; row++) {
      const scale = this.scaleAmperes[row % grid.high.length];
      for (let point = row * (top + 1) + top, above = Infinity; point >= row * (top + 1); point--) {
        const root = Math.sqrt(amperes[point] / scale);
        const drive = root > Drive.Linear ? root : Math.max(Drive.Least, Math.log(Math.expm1(root)));
        this.drives[point] = above = drive < Drive.Noisy ? Math.min(above, drive) : drive;
      }
    }
  }

  /** Sets the current and its derivatives. Beyond the grid the drive goes on in straight lines. */
  conduct(side: number, reading: Float64Array): void {
    const { gate, high, bulk, drives } = this;
    const gateCell = gate.cellOf(reading[Reading.GateVolts]);
    const highCell = high.cellOf(reading[Reading.HighVolts]);
    const isBulkBounded = reading[Reading.BulkVolts] > Bulk.MostVolts;
    const depletion = Math.sqrt(Bulk.SurfaceVolts - (isBulkBounded ? Bulk.MostVolts : reading[Reading.BulkVolts]));
    const bulkCell = bulk.cellOf(-depletion);
    const gateReach = gate.shareOf(reading[Reading.GateVolts], gateCell);
    const gateShare = gateReach < 0 ? 0 : gateReach;
    const bulkShare = bulk.shareOf(-depletion, bulkCell);
    const highShare = high.shareOf(reading[Reading.HighVolts], highCell);
    const highStride = gate.volts.length;
    const bulkStride = highStride * high.volts.length;
    let point = (side * bulk.volts.length + bulkCell) * bulkStride + highCell * highStride + gateCell;
    let amperes = 0;
    let byGate = 0;
    let byHigh = 0;
    let byBulk = 0;
    for (let end = 0; end < 2; end++, point += highStride) {
      const lowerRise = drives[point + 1] - drives[point];
      const upperRise = drives[point + bulkStride + 1] - drives[point + bulkStride];
      const lower = drives[point] + gateShare * lowerRise;
      const bulkRise = drives[point + bulkStride] + gateShare * upperRise - lower;
      const drive = lower + bulkShare * bulkRise;
      if (drive <= Drive.Least) continue;
      let root = drive;
      let rootSlope = 1;
      if (drive < Drive.Linear) {
        const growth = Math.exp(drive);
        root = growth < 1e-4 ? growth : Math.log(1 + growth);
        rootSlope = growth / (1 + growth);
      }
      const scaled = this.scaleAmperes[highCell + end] * root;
      const weight = end === 0 ? 1 - highShare : highShare;
      const byDrive = 2 * weight * scaled * rootSlope;
      amperes += weight * scaled * root;
      byHigh += (2 * end - 1) * scaled * root;
      byGate += byDrive * (lowerRise + bulkShare * (upperRise - lowerRise));
      byBulk += byDrive * bulkRise;
    }
    reading[Reading.Amperes] = amperes;
    reading[Reading.ByGate] = gateShare === gateReach ? byGate * gate.perWidth[gateCell] : 0;
    reading[Reading.ByHigh] = byHigh * high.perWidth[highCell];
    reading[Reading.ByBulk] = isBulkBounded ? 0 : (byBulk * bulk.perWidth[bulkCell]) / (2 * depletion);
  }

  /** Sets the capacitance matrix, by Pole. Beyond the grid it stays as it is at the edge. */
  charge(side: number, reading: Float64Array, matrix: Float64Array): void {
    const { chargeGate: gate, chargeHigh: high, chargeBulk: bulk, farads } = this;
    const gateCell = gate.cellOf(reading[Reading.GateVolts]);
    const highCell = high.cellOf(reading[Reading.HighVolts]);
    const bulkCell = bulk.cellOf(reading[Reading.BulkVolts]);
    const gateShare = gate.boundedShareOf(reading[Reading.GateVolts], gateCell);
    const highShare = high.boundedShareOf(reading[Reading.HighVolts], highCell);
    const bulkShare = bulk.boundedShareOf(reading[Reading.BulkVolts], bulkCell);
    const highStride = gate.volts.length * Size.Matrix;
    const bulkStride = highStride * high.volts.length;
    const first = (side * bulk.volts.length + bulkCell) * bulkStride + highCell * highStride + gateCell * Size.Matrix;
    for (let entry = 0; entry < Size.Matrix; entry++) matrix[entry] = 0;
    for (let corner = 0; corner < 4; corner++) {
      const weight = (corner & 1 ? highShare : 1 - highShare) * (corner & 2 ? bulkShare : 1 - bulkShare);
      // Most sources are tied to their bulk, which halves the work.
      if (weight < 1e-9) continue;
      const at = first + (corner & 1) * highStride + (corner >> 1) * bulkStride;
      const upper = weight * gateShare;
      const lower = weight - upper;
      for (let entry = 0; entry < Size.Matrix; entry++) {
        matrix[entry] += lower * farads[at + entry] + upper * farads[at + Size.Matrix + entry];
      }
    }
  }
}
