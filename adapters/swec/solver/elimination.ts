/** The order in which a sparse matrix's rows are eliminated, and the entries that this fills. */
export interface Elimination {
  readonly order: readonly number[];
  /** For each position in that order, the positions of its row's entries, ascending and with the diagonal. */
  readonly rows: readonly (readonly number[])[];
}

/** Plans by least degree first, which fills nothing in a tree or a chain. `edges` holds pairs of row numbers. */
export function planElimination(size: number, edges: readonly number[]): Elimination {
  if (size <= 2) return size === 1 ? SINGLE : PAIR;
  const neighbours = Array.from({ length: size }, () => new Set<number>());
  for (let edge = 0; edge < edges.length; edge += 2) {
    neighbours[edges[edge]].add(edges[edge + 1]);
    neighbours[edges[edge + 1]].add(edges[edge]);
  }

  // A row is listed again whenever its degree changes, and stale entries are skipped.
  const byDegree: (number[] | undefined)[] = [];
  let degree = 0;
  const list = (row: number): void => {
    (byDegree[neighbours[row].size] ??= []).push(row);
    degree = Math.min(degree, neighbours[row].size);
  };
  for (let row = 0; row < size; row++) list(row);
  const position = new Int32Array(size).fill(-1);
  const order: number[] = [];
  while (order.length < size) {
    const row = byDegree[degree]?.pop();
    if (row === undefined) degree++;
    else if (position[row] < 0 && neighbours[row].size === degree) {
      position[row] = order.push(row) - 1;
      for (const neighbour of neighbours[row]) {
        neighbours[neighbour].delete(row);
        for (const other of neighbours[row]) if (other !== neighbour) neighbours[neighbour].add(other);
        list(neighbour);
      }
    }
  }

  const rows: number[][] = order.map(() => []);
  order.forEach((row, own) => {
    const later = Array.from(neighbours[row], (neighbour) => position[neighbour]).sort((one, other) => one - other);
    rows[own].push(own);
    for (const column of later) {
      rows[own].push(column);
      rows[column].push(own);
    }
  });
  return { order, rows };
}

const SINGLE: Elimination = { order: [0], rows: [[0]] };
const PAIR: Elimination = {
  order: [0, 1],
  rows: [
    [0, 1],
    [0, 1],
  ],
};
