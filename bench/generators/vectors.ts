/** The vectors of the `random` stimulus, by the recipe in docs/reference/configuration.md, as strings of 0 and 1. */
export function randomVectors(count: number, width: number, seed: number): string[] {
  let state = seed;
  const nextBit = (): number => {
    state = (state + 0x9e3779b9) >>> 0;
    const mixed = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    return Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35) >>> 31;
  };
  return Array.from({ length: count }, () => Array.from({ length: width }, nextBit).join(''));
}
