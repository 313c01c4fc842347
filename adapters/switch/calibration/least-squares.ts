import { Matrix, solve } from 'ml-matrix';

const MOST_STEPS = 30;
const DIFFERENCE = 0.01;
/** No step changes a value by more than this power of e. */
const LONGEST_STEP = 1.5;
const LEAST_GAIN = 1e-3;
const MOST_DAMPING = 1e3;
/** A pull toward the first guess, which decides only what the residuals leave open. */
const GUESS_WEIGHT = 0.03;

/** The positive values with the least sum of squared residuals, by Levenberg and Marquardt's method on their logarithms. */
export function fitPositive(guess: readonly number[], residualsOf: (values: number[]) => number[]): number[] {
  const valuesAt = (shifts: readonly number[]): number[] =>
    guess.map((value, index) => value * Math.exp(shifts[index]));
  const residualsAt = (shifts: readonly number[]): Matrix =>
    Matrix.columnVector([...residualsOf(valuesAt(shifts)), ...shifts.map((shift) => GUESS_WEIGHT * shift)]);

  let shifts = guess.map(() => 0);
  let residuals = residualsAt(shifts);
  let damping = 0.01;
  for (let step = 0, gain = 1; step < MOST_STEPS && gain > LEAST_GAIN; step++) {
    const slopes = new Matrix(
      shifts.map((shift, index) =>
        residualsAt(shifts.with(index, shift + DIFFERENCE))
          .sub(residuals)
          .div(DIFFERENCE)
          .to1DArray(),
      ),
    );
    const normal = slopes.mmul(slopes.transpose());
    const gradient = slopes.mmul(residuals);
    for (gain = 0; gain <= 0 && damping < MOST_DAMPING;) {
      const move = solve(Matrix.eye(guess.length).mul(damping).add(normal), gradient).to1DArray();
      const stretch = Math.min(1, LONGEST_STEP / Math.max(...move.map(Math.abs)));
      const tried = shifts.map((shift, index) => shift - stretch * move[index]);
      const triedResiduals = residualsAt(tried);
      gain = 1 - triedResiduals.norm() / residuals.norm();
      if (gain > 0) [shifts, residuals] = [tried, triedResiduals];
      damping *= gain > 0 ? 0.3 : 10;
    }
  }
  return valuesAt(shifts);
}
