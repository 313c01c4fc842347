import fc from 'fast-check';

/**
 * Runs a check on random seeds, and returns what it returned for each. TUTTI_RUNS=2000 makes a long search of it.
 * A check that holds only in some cases says which it met, so that its test can insist on enough of them.
 */
export async function forSeeds(numRuns, check, seed = 1996) {
  const outcomes = [];
  const property = fc.asyncProperty(fc.noShrink(fc.noBias(fc.nat())), async (each) => {
    outcomes.push(await check(each));
  });
  await fc.assert(property, {
    seed: Number(process.env.TUTTI_SEED ?? seed),
    numRuns: Number(process.env.TUTTI_RUNS ?? numRuns),
  });
  return outcomes;
}

export const shareOf = (outcomes, wanted) => outcomes.filter((each) => each === wanted).length / outcomes.length;
