import type * as MlMatrix from 'ml-matrix';

/** Dense methods take cubic time, so they are kept to this many nodes. */
export const MOST_DENSE_ROWS = 250;

/** Most circuits never need the library, and loading it would lengthen every run. */
function library(): typeof MlMatrix {
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  return require('ml-matrix') as typeof MlMatrix;
}

export interface Mode {
  readonly shape: readonly number[];
  readonly radiansPerTick: number;
}

/**
 * The fastest growing solution of C v' + G v = 0, or nothing if all decay. C may be singular, but a mode
 * that goes as exp(s·t) is an eigenvector of (C + w·G)⁻¹·C with the value 1 / (1 - w·s), for any `weight` w.
 */
export function growingMode(
  conductance: Float64Array[],
  capacitance: Float64Array[],
  weight: number,
): Mode | undefined {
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
  if (!(most > 0)) return undefined;
  const mode = growths.indexOf(most);
  const [real, imaginary] = [modes.realEigenvalues[mode], modes.imaginaryEigenvalues[mode]];
  const radiansPerTick = Math.abs(imaginary) / (weight * (real * real + imaginary * imaginary));
  return { shape: modes.eigenvectorMatrix.getColumn(mode), radiansPerTick };
}
