import type * as MlMatrix from 'ml-matrix';

/** Dense methods take cubic time, so they are kept to this many nodes. */
export const MOST_DENSE_ROWS = 250;

/** Most circuits never need the library, and loading it would lengthen every run. */
function library(): typeof MlMatrix {
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  return require('ml-matrix') as typeof MlMatrix;
}

/**
 * The shape of the fastest growing solution of C v' + G v = 0, or nothing if all decay. C may be singular, but a mode
 * that goes as exp(s·t) is an eigenvector of (C + w·G)⁻¹·C with the value 1 / (1 - w·s), for any `weight` w.
 */
export function growingMode(conductance: Float64Array[], capacitance: Float64Array[], weight: number): number[] | undefined {
  const { EigenvalueDecomposition, LuDecomposition, Matrix } = library();
  const factors = new LuDecomposition(new Matrix(conductance).mul(weight).add(capacitance));
  if (factors.isSingular()) return undefined;
  const modes = new EigenvalueDecomposition(factors.solve(new Matrix(capacitance)));
  const growths = modes.realEigenvalues.map((real, mode) => {
    const square = real * real + modes.imaginaryEigenvalues[mode] ** 2;
    const roundingNoise = 1e-9 + 1e-6 * Math.hypot(1 - real / square, modes.imaginaryEigenvalues[mode] / square);
    return square > 1e-16 ? 1 - real / square - roundingNoise : 0;
  });
  const most = Math.max(...growths);
  return most > 0 ? modes.eigenvectorMatrix.getColumn(growths.indexOf(most)) : undefined;
}
