/**
 * The strongly connected components of a graph, by Tarjan's method without recursion. Each comes after those that
 * lead to it, and its vertices are in the order in which a search along the edges met them.
 */
export function findLoops(vertices: readonly number[], successors: readonly (readonly number[])[]): number[][] {
  const FINISHED = 0x7fffffff;
  const visit = new Int32Array(successors.length);
  const lowest = new Int32Array(successors.length);
  const nextEdge = new Int32Array(successors.length);
  const open: number[] = [];
  const path: number[] = [];
  const loops: number[][] = [];
  let visits = 0;
  const enter = (vertex: number): void => {
    lowest[vertex] = visit[vertex] = ++visits;
    open.push(vertex);
    path.push(vertex);
  };
  for (const start of vertices) {
    if (visit[start] === 0) enter(start);
    while (path.length > 0) {
      const vertex = path[path.length - 1];
      if (nextEdge[vertex] < successors[vertex].length) {
        const next = successors[vertex][nextEdge[vertex]];
        if (visit[next] === 0) {
          enter(next);
          continue;
        }
        lowest[vertex] = Math.min(lowest[vertex], lowest[next]);
        nextEdge[vertex]++;
        continue;
      }
      path.pop();
      if (lowest[vertex] !== visit[vertex]) continue;
      const loop = open.splice(open.lastIndexOf(vertex));
      for (const member of loop) lowest[member] = FINISHED;
      loops.push(loop);
    }
  }
  return loops.reverse();
}
