/** The bytes that each part of the page may take. With the program, they come to less than 20 MB. */
export const ROOM = {
  violations: 4e6,
  paths: 2.5e6,
  pathWaves: 2.5e6,
  pinWaves: 0.7e6,
  tallies: 0.5e6,
  probeNames: 3e6,
  probeChanges: 3.2e6,
  /** For each of the shorter lists. */
  list: 0.3e6,
} as const;

/** What a value takes up in the page, where `<` is escaped. */
export function sizeOf(value: unknown): number {
  return Buffer.byteLength(JSON.stringify(value).replaceAll('<', '\\u003c')) + 1;
}

/** As many from the start as fit. */
export function fitting<Item>(items: Iterable<Item>, bytes: number): Item[] {
  const kept: Item[] = [];
  for (const item of items) {
    if ((bytes -= sizeOf(item)) < 0) break;
    kept.push(item);
  }
  return kept;
}
