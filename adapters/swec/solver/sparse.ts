// Translated to WebAssembly: keep to the subset in docs/design/webassembly.md.
import type { Elimination } from './elimination';

export const enum Slot {
  /** Takes the entries outside the matrix, so that stamping needs no test. */
  Nowhere,
  First,
}

/** Most regions have one or two rows. Their matrices are full, and are solved without loops. */
const enum Pair {
  First = 1,
  Upper,
  Lower,
  Second,
}

export const enum Diagonal {
  /** Keeps a cluster of nodes that only leaks hold from rounding to a singular matrix. */
  Boost = 1 + 1e-14,
}

/**
 * The patterns of many sparse matrices, end to end. Rows are numbered through all of them. Columns, and the slots that
 * hold values, start afresh in each, so that all share the same few arrays of values.
 */
export class Patterns {
  /** By matrix, and one more. */
  readonly firstRow = [0];
  readonly firstEntry = [0];
  /** By row: its first slot, its diagonal's, and the one after its last. */
  readonly rowStart: number[] = [];
  readonly diagonal: number[] = [];
  readonly rowEnd: number[] = [];
  /** The column of slot `s` of matrix `m` is at `firstEntry[m] + s`. */
  readonly columns: number[] = [];
  mostRows = 0;
  mostSlots = 1;

  add({ rows }: Elimination): void {
    const first = this.columns.length;
    this.columns.push(0);
    for (let row = 0; row < rows.length; row++) {
      this.rowStart.push(this.columns.length - first);
      for (const column of rows[row]) {
        if (column === row) this.diagonal.push(this.columns.length - first);
        this.columns.push(column);
      }
      this.rowEnd.push(this.columns.length - first);
    }
    this.firstRow.push(this.rowStart.length);
    this.firstEntry.push(this.columns.length);
    this.mostRows = Math.max(this.mostRows, rows.length);
    this.mostSlots = Math.max(this.mostSlots, this.columns.length - first);
  }

  /** The slot of an entry of the pattern; Slot.Nowhere if the row or the column is negative. */
  slotOf(matrix: number, row: number, column: number): number {
    if (row < 0 || column < 0) return Slot.Nowhere;
    let low = this.rowStart[this.firstRow[matrix] + row];
    let high = this.rowEnd[this.firstRow[matrix] + row] - 1;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.columns[this.firstEntry[matrix] + middle] < column) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

/** Factors and solves one matrix at a time, in place and without pivoting: nodal matrices lean on their diagonals. */
export class SparseSolver {
  /** Filled by the caller, then replaced by the factors, with the reciprocals of the pivots on the diagonal. */
  readonly values: Float64Array;
  readonly diagonal: Int32Array;
  readonly mostRows: number;
  /** The selected matrix. */
  size = 0;
  slotCount = 0;
  firstRow = 0;
  firstEntry = 0;
  private readonly firstRows: Int32Array;
  private readonly firstEntries: Int32Array;
  readonly rowStart: Int32Array;
  readonly rowEnd: Int32Array;
  readonly columns: Int32Array;
  private readonly work: Float64Array;

  constructor(patterns: Patterns) {
    this.values = new Float64Array(patterns.mostSlots);
    this.mostRows = patterns.mostRows;
    this.work = new Float64Array(patterns.mostRows);
    this.firstRows = new Int32Array(patterns.firstRow);
    this.firstEntries = new Int32Array(patterns.firstEntry);
    this.rowStart = new Int32Array(patterns.rowStart);
    this.diagonal = new Int32Array(patterns.diagonal);
    this.rowEnd = new Int32Array(patterns.rowEnd);
    this.columns = new Int32Array(patterns.columns);
  }

  select(matrix: number): void {
    this.firstRow = this.firstRows[matrix];
    this.size = this.firstRows[matrix + 1] - this.firstRow;
    this.firstEntry = this.firstEntries[matrix];
    this.slotCount = this.firstEntries[matrix + 1] - this.firstEntry;
  }

  /** Fails if a pivot is not above its row's entry of `leastPivots`, which is the mark of positive feedback. */
  factor(leastPivots: Float64Array): boolean {
    const { values, size } = this;
    if (size > 2) return this.factorSparse(leastPivots);
    const first = values[Pair.First] * Diagonal.Boost;
    const reciprocal = (values[Pair.First] = 1 / first);
    if (size === 1) return first > leastPivots[0];
    const multiple = (values[Pair.Lower] *= reciprocal);
    const second = values[Pair.Second] * Diagonal.Boost - multiple * values[Pair.Upper];
    values[Pair.Second] = 1 / second;
    return first > leastPivots[0] && second > leastPivots[1];
  }

  /** Replaces a right-hand side by the solution. */
  solve(vector: Float64Array): void {
    const { values, size } = this;
    if (size > 2) this.solveSparse(vector);
    else if (size === 1) vector[0] *= values[Pair.First];
    else {
      const second = (vector[1] = (vector[1] - values[Pair.Lower] * vector[0]) * values[Pair.Second]);
      vector[0] = (vector[0] - values[Pair.Upper] * second) * values[Pair.First];
    }
  }

  private factorSparse(leastPivots: Float64Array): boolean {
    const { values, work, columns, diagonal, rowEnd, firstRow, firstEntry, size } = this;
    for (let row = 0; row < size; row++) {
      const start = this.rowStart[firstRow + row];
      const middle = diagonal[firstRow + row];
      values[middle] *= Diagonal.Boost;
      if (start < middle) {
        const end = rowEnd[firstRow + row];
        for (let slot = start; slot < end; slot++) work[columns[firstEntry + slot]] = values[slot];
        for (let slot = start; slot < middle; slot++) {
          const above = columns[firstEntry + slot];
          const pivot = diagonal[firstRow + above];
          const multiple = (values[slot] = work[above] * values[pivot]);
          for (let upper = pivot + 1, last = rowEnd[firstRow + above]; upper < last; upper++) {
            work[columns[firstEntry + upper]] -= multiple * values[upper];
          }
        }
        for (let slot = middle; slot < end; slot++) values[slot] = work[columns[firstEntry + slot]];
      }
      if (!(values[middle] > leastPivots[row])) return false;
      values[middle] = 1 / values[middle];
    }
    return true;
  }

  private solveSparse(vector: Float64Array): void {
    const { values, columns, diagonal, rowStart, rowEnd, firstRow, firstEntry, size } = this;
    for (let row = 1; row < size; row++) {
      let sum = vector[row];
      for (let slot = rowStart[firstRow + row], end = diagonal[firstRow + row]; slot < end; slot++) {
        sum -= values[slot] * vector[columns[firstEntry + slot]];
      }
      vector[row] = sum;
    }
    for (let row = size - 1; row >= 0; row--) {
      const middle = diagonal[firstRow + row];
      let sum = vector[row];
      for (let slot = middle + 1, end = rowEnd[firstRow + row]; slot < end; slot++) {
        sum -= values[slot] * vector[columns[firstEntry + slot]];
      }
      vector[row] = sum * values[middle];
    }
  }

  /** For any matrix of the selected pattern. */
  multiply(matrix: Float64Array, vector: Float64Array, product: Float64Array): void {
    const { columns, rowEnd, firstRow, firstEntry, size } = this;
    for (let row = 0, slot = Slot.First; row < size; row++) {
      let sum = 0;
      for (const end = rowEnd[firstRow + row]; slot < end; slot++) {
        sum += matrix[slot] * vector[columns[firstEntry + slot]];
      }
      product[row] = sum;
    }
  }

  toDense(matrix: Float64Array): Float64Array[] {
    return Array.from({ length: this.size }, (_, row) => {
      const dense = new Float64Array(this.size);
      for (let slot = this.rowStart[this.firstRow + row]; slot < this.rowEnd[this.firstRow + row]; slot++) {
        dense[this.columns[this.firstEntry + slot]] = matrix[slot];
      }
      return dense;
    });
  }
}
