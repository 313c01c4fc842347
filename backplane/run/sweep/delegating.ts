import type { Delegates } from '../../transport/crew';

/** A sweep whose runs other processes can make, each for a number that names it. */
export interface Divisible<Result = unknown> {
  /** Throws an InputError if that run is refused. */
  runPoint(point: number, signal?: AbortSignal): Promise<Result>;
}

/** Runs the first point here, and the others on delegates. The result has the first, and those that they could run. */
export async function runPoints<Result>(
  sweep: Divisible<Result>,
  [own, ...others]: readonly number[],
  delegates: Delegates | undefined,
  signal: AbortSignal | undefined,
): Promise<Map<number, Result>> {
  const both = [delegates?.ask(others, signal) ?? Promise.resolve([]), sweep.runPoint(own, signal)] as const;
  // Neither may go on after the other has thrown.
  await Promise.allSettled(both);
  const [answers, result] = await Promise.all(both);
  const results = new Map<number, Result>([[own, result]]);
  answers.forEach((answer, place) => answer !== undefined && results.set(others[place], answer as Result));
  return results;
}
