import type { Stage, StageGraph } from './stage-graph';

/** The most stages in a row between a master and its slave. */
const MOST_BETWEEN = 2;
/** A loop that is fed by more is looking into logic. */
const MOST_MASTERS = 4;

/**
 * The sets of stages that may be a flip-flop with this loop as its slave, the smallest first: the loop alone, or with
 * one or two loops that feed it, and each of those again with the clocked gates in front.
 */
export function* candidatesAround(slave: readonly Stage[], graph: StageGraph): Generator<ReadonlySet<Stage>> {
  const masters = [...mastersOf(slave).values()].slice(0, MOST_MASTERS);
  const pairs = masters.flatMap((one, place) => masters.slice(0, place).map((other) => [...other, ...one]));
  for (const ahead of [[], ...masters, ...pairs]) {
    const core = new Set([...slave, ...ahead]);
    yield core;
    const front = frontOf(core, graph);
    if (front.length > 0) yield new Set([...core, ...front]);
  }
}

/** Each loop that feeds a slave, the nearest first, together with the stages on the way. */
function mastersOf(slave: readonly Stage[]): Map<readonly Stage[], Stage[]> {
  const masters = new Map<readonly Stage[], Stage[]>();
  let paths = slave.flatMap(({ drivers }) => drivers.map((driver) => [driver]));
  for (let between = 0; between <= MOST_BETWEEN; between++) {
    for (const path of paths) {
      const { loop } = path[0];
      if (loop && loop !== slave) masters.set(loop, [...(masters.get(loop) ?? loop), ...path]);
    }
    paths = paths.flatMap((path) => (path[0].loop ? [] : path[0].drivers.map((driver) => [driver, ...path])));
  }
  return masters;
}

/** The stages that feed the core alone and share a signal with it, as the input gates of a latch share its clock. */
function frontOf(core: ReadonlySet<Stage>, graph: StageGraph): Stage[] {
  const rootOf = (node: number): number => graph.chainOf(node).at(-1)!;
  const roots = new Set([...core].flatMap(({ gates }) => [...gates].map(rootOf)));
  return [...new Set([...core].flatMap(({ drivers }) => drivers))].filter(
    ({ loop, gates, nodes }) =>
      !loop &&
      gates.size > 1 &&
      [...gates].some((gate) => roots.has(rootOf(gate))) &&
      !nodes.some((node) => graph.isReadBeyond(node, core)),
  );
}
