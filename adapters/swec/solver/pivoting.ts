// Translated to WebAssembly: keep to the subset in docs/design/webassembly.md.
import { Diagonal, type SparseSolver } from './sparse';

const enum Pivot {
  /** A row keeps its planned pivot, and so fills no further entries, unless that is below this share of its largest. */
  LeastShare = 1e-5,
}

/** The factors may have this many times the entries that were planned, and this many more. */
const FILL = 8;
const SPARE_ENTRIES = 20_000;

/**
 * Solves the selected matrix of a `SparseSolver`, row by row with a choice of columns. It is for matrices that do not
 * lean on their diagonals, as when they have rows for currents or hold an amplifier.
 */
export class PivotingSolver {
  /** Of the determinant. It is -1 where an odd number of modes grow faster than a step. */
  sign = 1;
  /** The row at which the last factorisation failed. */
  failedRow = 0;

  /** By row, the column of its pivot, and the reverse. For later rows, these are the plan. */
  private readonly columnOf: Int32Array;
  private readonly rowOf: Int32Array;
  private readonly reciprocals: Float64Array;
  /** The factors, row after row: multiples of earlier rows, then from the row's middle its entries by column. */
  private readonly starts: Int32Array;
  private readonly middles: Int32Array;
  private readonly indices: Int32Array;
  private readonly values: Float64Array;
  // The row being eliminated: its entries, which of them exist, a bit for each earlier row to take off, and the others.
  private readonly work: Float64Array;
  private readonly owners: Int32Array;
  private readonly pending: Int32Array;
  private readonly free: Int32Array;
  private freeCount = 0;
  private firstWord = 0;

  constructor(private readonly pattern: SparseSolver) {
    const rows = pattern.mostRows;
    const byRow = (): Int32Array => new Int32Array(rows + 1);
    [this.columnOf, this.rowOf, this.starts, this.middles] = [byRow(), byRow(), byRow(), byRow()];
    [this.owners, this.pending, this.free] = [byRow(), byRow(), byRow()];
    this.reciprocals = new Float64Array(rows);
    this.work = new Float64Array(rows);
    this.indices = new Int32Array(Math.min(rows * rows, FILL * pattern.values.length + SPARE_ENTRIES) + rows);
    this.values = new Float64Array(this.indices.length);
  }

  /** Factors `pattern.values`. Fails if they are singular. */
  factor(): boolean {
    const { pattern, work, columnOf, rowOf, owners } = this;
    const { size, firstRow, firstEntry } = pattern;
    this.sign = 1;
    for (let row = 0; row < size; row++) {
      columnOf[row] = rowOf[row] = row;
      owners[row] = -1;
    }
    for (let row = 0; row < size; row++) {
      this.failedRow = row;
      if (this.starts[row] + size > this.indices.length) return false;
      this.freeCount = 0;
      this.firstWord = row >> 5;
      for (let slot = pattern.rowStart[firstRow + row]; slot < pattern.rowEnd[firstRow + row]; slot++) {
        const column = pattern.columns[firstEntry + slot];
        if (pattern.values[slot] === 0) continue;
        this.enter(row, column);
        work[column] = column === row ? pattern.values[slot] * Diagonal.Boost : pattern.values[slot];
      }
      this.eliminate(row);
      if (!this.choosePivot(row)) return false;
    }
    return true;
  }

  /** Replaces a right-hand side by the solution. */
  solve(vector: Float64Array): void {
    const { work, starts, middles, indices, values } = this;
    const { size } = this.pattern;
    for (let row = 0; row < size; row++) {
      let sum = vector[row];
      for (let at = starts[row]; at < middles[row]; at++) sum -= values[at] * work[indices[at]];
      work[row] = sum;
    }
    for (let row = size - 1; row >= 0; row--) {
      let sum = work[row];
      for (let at = middles[row]; at < starts[row + 1]; at++) sum -= values[at] * vector[indices[at]];
      vector[this.columnOf[row]] = sum * this.reciprocals[row];
    }
  }

  private enter(row: number, column: number): void {
    const earlier = this.rowOf[column];
    this.owners[column] = row;
    this.work[column] = 0;
    if (earlier >= row) this.free[this.freeCount++] = column;
    else {
      this.pending[earlier >> 5] |= 1 << (earlier & 31);
      this.firstWord = Math.min(this.firstWord, earlier >> 5);
    }
  }

  private eliminate(row: number): void {
    const { work, pending, indices, values, starts, middles } = this;
    let next = starts[row];
    for (let word = this.firstWord; word <= row >> 5; word++) {
      while (pending[word] !== 0) {
        const bit = pending[word] & (~pending[word] + 1);
        pending[word] ^= bit;
        const earlier = (word << 5) + 31 - Math.clz32(bit);
        const multiple = work[this.columnOf[earlier]] * this.reciprocals[earlier];
        indices[next] = earlier;
        values[next++] = multiple;
        for (let at = middles[earlier]; at < starts[earlier + 1]; at++) {
          if (this.owners[indices[at]] !== row) this.enter(row, indices[at]);
          work[indices[at]] -= multiple * values[at];
        }
      }
    }
    middles[row] = next;
  }

  private choosePivot(row: number): boolean {
    const { work, free, columnOf, rowOf } = this;
    const planned = columnOf[row];
    let largest = 0;
    let chosen = planned;
    for (let each = 0; each < this.freeCount; each++) {
      if (!(Math.abs(work[free[each]]) > largest)) continue;
      chosen = free[each];
      largest = Math.abs(work[chosen]);
    }
    if (largest === 0) return false;
    if (this.owners[planned] === row && Math.abs(work[planned]) >= Pivot.LeastShare * largest) chosen = planned;
    else {
      columnOf[(rowOf[planned] = rowOf[chosen])] = planned;
      columnOf[(rowOf[chosen] = row)] = chosen;
      this.sign = -this.sign;
    }
    if (work[chosen] < 0) this.sign = -this.sign;
    this.reciprocals[row] = 1 / work[chosen];
    let next = this.middles[row];
    for (let each = 0; each < this.freeCount; each++) {
      if (free[each] === chosen) continue;
      this.indices[next] = free[each];
      this.values[next++] = work[free[each]];
    }
    this.starts[row + 1] = next;
    return true;
  }
}
