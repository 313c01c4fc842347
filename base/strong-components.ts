/** The edges of node `n` lead to `targets[starts[n]]` up to `targets[starts[n + 1]]`. */
export interface FlatGraph {
  readonly starts: Int32Array;
  readonly targets: Int32Array;
}

/** Strongly connected components, each after all those that its edges lead to. */
export interface Components {
  /** Component by component. Within one, the nodes are in the order in which the search left them. */
  readonly nodes: Int32Array;
  /** Where each component ends in `nodes`. */
  readonly ends: Int32Array;
  /** By node: when the search met it, counted from 1. */
  readonly visits: Int32Array;
}

export interface Search {
  /** Where to start, in turn. By default, from every node in ascending order. */
  readonly roots?: ArrayLike<number>;
  /** 0 for each node that is left out of the graph. */
  readonly members?: Uint8Array;
}

const UNVISITED = 0;
const PLACED = 2 ** 31 - 1;

/** Tarjan's algorithm, with a stack of its own, since a circuit may be a million nodes deep. */
export function findComponents({ starts, targets }: FlatGraph, { roots, members }: Search = {}): Components {
  const count = starts.length - 1;
  const nodes = new Int32Array(count);
  const ends = new Int32Array(count);
  const visits = new Int32Array(count);
  const lowest = new Int32Array(count);
  const nextEdges = starts.slice();
  const path = new Int32Array(count);
  // Nodes that the search has left, and whose component is not yet closed.
  const waiting = new Int32Array(count);
  let [visited, placed, closed, depth, waitingCount] = [0, 0, 0, 0, 0];

  const isMember = (node: number): boolean => members === undefined || members[node] !== 0;
  const enter = (node: number): void => {
    visits[node] = lowest[node] = ++visited;
    path[depth++] = node;
  };

  for (let turn = 0; turn < (roots?.length ?? count); turn++) {
    const root = roots ? roots[turn] : turn;
    if (isMember(root) && visits[root] === UNVISITED) enter(root);
    while (depth > 0) {
      const node = path[depth - 1];
      if (nextEdges[node] < starts[node + 1]) {
        const target = targets[nextEdges[node]];
        if (isMember(target) && visits[target] === UNVISITED) {
          enter(target);
        } else {
          if (isMember(target) && lowest[target] < lowest[node]) lowest[node] = lowest[target];
          nextEdges[node]++;
        }
        continue;
      }
      depth--;
      waiting[waitingCount++] = node;
      if (lowest[node] !== visits[node]) continue;
      let first = waitingCount - 1;
      while (first > 0 && visits[waiting[first - 1]] > visits[node]) first--;
      for (let member = first; member < waitingCount; member++) lowest[(nodes[placed++] = waiting[member])] = PLACED;
      ends[closed++] = placed;
      waitingCount = first;
    }
  }
  return { nodes: nodes.subarray(0, placed), ends: ends.subarray(0, closed), visits };
}

type Successors = readonly (readonly number[])[];

/** The components, each in ascending order, with edges between them running only forwards. */
export function stronglyConnected(successors: Successors): number[][] {
  const roots = new Int32Array(successors.length).map((_, turn) => successors.length - 1 - turn);
  return listForwards(findComponents(flatten(successors), { roots }), (one, other) => one - other);
}

/** The same for what `roots` lead to, but with the nodes of each in the order in which the search met them. */
export function stronglyConnectedFrom(roots: readonly number[], successors: Successors): number[][] {
  const components = findComponents(flatten(successors), { roots });
  return listForwards(components, (one, other) => components.visits[one] - components.visits[other]);
}

function flatten(successors: Successors): FlatGraph {
  const starts = new Int32Array(successors.length + 1);
  successors.forEach((own, node) => (starts[node + 1] = starts[node] + own.length));
  const targets = new Int32Array(starts[successors.length]);
  successors.forEach((own, node) => {
    for (let edge = 0; edge < own.length; edge++) targets[starts[node] + edge] = own[edge];
  });
  return { starts, targets };
}

function listForwards({ nodes, ends }: Components, compare: (one: number, other: number) => number): number[][] {
  const lists: number[][] = [];
  for (let component = ends.length - 1; component >= 0; component--) {
    const [start, end] = [component > 0 ? ends[component - 1] : 0, ends[component]];
    lists.push(end - start === 1 ? [nodes[start]] : Array.from(nodes.subarray(start, end)).sort(compare));
  }
  return lists;
}

/** The components that hold a cycle. */
export function cyclesOf(successors: Successors): number[][] {
  return stronglyConnected(successors).filter(
    ([first, ...rest]) => rest.length > 0 || successors[first].includes(first),
  );
}

/** The successors of each of `count` nodes. */
export function graphOf(count: number, edges: Iterable<{ readonly from: number; readonly to: number }>): number[][] {
  const successors = Array.from({ length: count }, (): number[] => []);
  for (const { from, to } of edges) successors[from].push(to);
  return successors;
}
