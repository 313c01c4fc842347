import type * as MlMatrix from 'ml-matrix';

/** Dense methods take cubic time, so they are kept to this many nodes. */
export const MOST_DENSE_ROWS = 250;

/** Most circuits never need the library, and loading it would lengthen every run. */
function library(): typeof MlMatrix {
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  return require('ml-matrix') as typeof MlMatrix;
}

/** Replaces a right-hand side by the solution, found with pivoting. Fails if the matrix is singular. */
export function solveDense(rows: Float64Array[], vector: Float64Array): boolean {
  const { LuDecomposition, Matrix } = library();
  const factors = new LuDecomposition(new Matrix(rows));
  if (factors.isSingular()) return false;
  vector.set(factors.solve(Matrix.columnVector(vector.subarray(0, rows.length))).getColumn(0));
  return true;
}

/** The shape of the fastest growing solution of C v' + G v = 0, or nothing if all decay. */
export function growingMode(conductance: Float64Array[], capacitance: Float64Array[]): number[] | undefined {
  const { EigenvalueDecomposition, Matrix, solve } = library();
  const modes = new EigenvalueDecomposition(solve(new Matrix(capacitance), new Matrix(conductance)));
  const decayRates = modes.realEigenvalues;
  const least = Math.min(...decayRates);
  const roundingNoise = 1e-13 * Math.max(...decayRates);
  return least < -roundingNoise ? modes.eigenvectorMatrix.getColumn(decayRates.indexOf(least)) : undefined;
}
