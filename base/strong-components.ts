/**
 * The strongly connected components of a graph, each in ascending order, with edges between them running only
 * forwards. Tarjan's algorithm, without recursion.
 */
export function stronglyConnected(successors: readonly (readonly number[])[]): number[][] {
  const order = new Int32Array(successors.length).fill(-1);
  const lowest = new Int32Array(successors.length);
  const nextEdge = new Int32Array(successors.length);
  const isPlaced = new Uint8Array(successors.length);
  const unplaced: number[] = [];
  const components: number[][] = [];
  let visited = 0;
  for (let root = successors.length - 1; root >= 0; root--) {
    const path = order[root] < 0 ? [root] : [];
    while (path.length > 0) {
      const node = path[path.length - 1];
      if (order[node] < 0) {
        order[node] = lowest[node] = visited++;
        unplaced.push(node);
      }
      if (nextEdge[node] < successors[node].length) {
        const next = successors[node][nextEdge[node]++];
        if (order[next] < 0) path.push(next);
        else if (!isPlaced[next]) lowest[node] = Math.min(lowest[node], order[next]);
        continue;
      }
      path.pop();
      if (lowest[node] < order[node]) {
        const parent = path[path.length - 1];
        lowest[parent] = Math.min(lowest[parent], lowest[node]);
        continue;
      }
      const component = unplaced.splice(unplaced.lastIndexOf(node));
      for (const member of component) isPlaced[member] = 1;
      components.push(component.sort((one, other) => one - other));
    }
  }
  return components.reverse();
}

/** The components that hold a cycle. */
export function cyclesOf(successors: readonly (readonly number[])[]): number[][] {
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
