import type { MosModel } from '../../netlist/spice/circuit';

/** Levels 1 to 3 have equations of their own in Tutti, and level 0 has no card. */
export function needsTable({ level }: MosModel): boolean {
  return level > 3;
}

/** Most runs have no use for hashes and child processes, which take time to load. */
export function loadTables(): typeof import('.') {
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  return require('.') as typeof import('.');
}
