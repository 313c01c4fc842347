// Translated to WebAssembly: keep to the subset in docs/design/webassembly.md.
import { lookupOf, type TableLookup } from '../../../support/tables/lookup';
import { type DeviceTable, MATRIX_SIZE, Pole } from '../../../support/tables/table';
import { Bias, type Channel } from './channel';

/** A transistor that ngspice has measured. */
export interface TableSpec {
  readonly level: 'table';
  readonly table: DeviceTable;
  readonly multiplier: number;
  /** Rough figures, as in a ChannelSpec, by which the circuit is cut up. The second includes the overlaps. */
  readonly beta: number;
  readonly oxideFarads: number;
}

/** Bias begins with the fields of a table's Reading, so a table answers straight into it. */
export class TableChannel implements Channel {
  private readonly lookup: TableLookup;
  private readonly multiplier: number;
  private readonly matrix = new Float64Array(MATRIX_SIZE);

  constructor({ table, multiplier }: TableSpec) {
    this.lookup = lookupOf(table);
    this.multiplier = multiplier;
  }

  conduct(bias: Float64Array): void {
    this.lookup.conduct(bias[Bias.IsReversed] | 0, bias);
    for (let field = Bias.Amperes; field <= Bias.Gmb; field++) bias[field] *= this.multiplier;
  }

  linearise(bias: Float64Array): void {
    this.conduct(bias);
  }

  form(): void {
    // The table of capacitances needs only the voltages.
  }

  /** Sets `Bias.Matrix`. Each row and each column of it adds up to 0, which gives those of the low end. */
  charge(bias: Float64Array): void {
    const { matrix, multiplier } = this;
    const side = bias[Bias.IsReversed] | 0;
    this.lookup.charge(side, bias, matrix);
    const high = 2 * side;
    const low = 2 - high;
    const lowRow = Bias.Matrix + 4 * low;
    bias[lowRow] = bias[lowRow + 1] = bias[lowRow + 2] = bias[lowRow + 3] = 0;
    for (let pole = Pole.High; pole < Pole.Count; pole++) {
      const row = Bias.Matrix + 4 * (pole === Pole.High ? high : pole === Pole.Gate ? 1 : 3);
      const byHigh = multiplier * matrix[pole * Pole.Count + Pole.High];
      const byGate = multiplier * matrix[pole * Pole.Count + Pole.Gate];
      const byBulk = multiplier * matrix[pole * Pole.Count + Pole.Bulk];
      bias[lowRow + high] -= bias[row + high] = byHigh;
      bias[lowRow + 1] -= bias[row + 1] = byGate;
      bias[lowRow + 3] -= bias[row + 3] = byBulk;
      bias[lowRow + low] -= bias[row + low] = -(byHigh + byGate + byBulk);
    }
  }
}
