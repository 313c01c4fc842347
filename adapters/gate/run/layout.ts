import { Logic } from '../../../backplane/contract';
import { IntList } from '../../../netlist/gates';
import { type BlockDesign, type OutputPart, partOf } from '../cell-design';
import { type Graph, isImmediate, NO_NODE, type Node, Op } from '../design';
import { markLoops, orderNodes } from '../order';
import { CommonTable, greatestIn, TABLE_SIZE } from '../truth-tables';
import { mergeTwins } from './twins';

/** The nodes from `start` up to `end` form a loop without delay. */
export interface Loop {
  readonly start: Node;
  readonly end: Node;
}

/**
 * A design's nodes as one run needs them, renumbered. Those without delay come first, each after its inputs; the rest
 * lie near their inputs. Plain copies are folded into their sources, and what nothing observes is left out.
 */
export interface Layout extends Graph {
  readonly immediateCount: number;
  readonly loops: readonly Loop[];
  /** For each node of the design, the one here with its value, or NO_NODE. */
  readonly places: Int32Array;
  /** For each node here, the one of the design. */
  readonly origins: Int32Array;
}

const ANY_SIGNAL = 255;

/** `observed` are the nodes that must be kept, and `silent` the inputs that nothing will drive. */
export function layOut(design: BlockDesign, observed: readonly Node[], silent: readonly Node[]): Layout {
  const graph: Graph = { ...design, ops: design.ops.slice() };
  for (const node of silent) graph.ops[node] = Op.Floating;
  const immediate = graph.ops.map((_, node) => (isImmediate(graph, node) ? 1 : 0));
  const { order, loops } = orderNodes(graph, immediate);
  const looped = markLoops({ order, loops }, immediate.length);

  const sources = foldCopies(graph, design, order, looped);
  const others = orderNodes(
    graph,
    immediate.map((isIn) => 1 - isIn),
  ).order;
  mergeTwins(design, others, sources);
  const readerCounts = countLiveReaders(graph, sources, observed);
  const origins = new IntList();
  const places = new Int32Array(immediate.length).fill(NO_NODE);
  const place = (nodes: Int32Array): void => {
    for (let index = 0; index < nodes.length; index++) {
      if (readerCounts[nodes[index]] > 0) places[nodes[index]] = origins.push(nodes[index]);
    }
  };
  place(order);
  const immediateCount = origins.length;
  place(others);
  for (let node = 0; node < places.length; node++) places[node] = places[sources[node]];

  return {
    ...renumber(graph, origins.view(), places),
    immediateCount,
    loops: loops.map(({ start, end }) => ({ start: places[order[start]], end: places[order[end - 1]] + 1 })),
    places,
    origins: origins.view(),
  };
}

/** For each node, the earliest one that always has the same value. */
function foldCopies(graph: Graph, design: BlockDesign, order: Int32Array, looped: Uint8Array): Int32Array {
  const { ops, details, inputStarts, inputs } = graph;
  const { tables } = design;
  const tableLimits = Array.from({ length: tables.length / TABLE_SIZE }, (_, table) => greatestIn(tables, table));
  const greatestSignal = (node: Node): number => {
    const op: Op = ops[node];
    if (op === Op.Table) return tableLimits[details[node]];
    if (op === Op.WideUdp || op === Op.SequentialUdp) return Logic.X;
    if (op === Op.CellOutput) return (partOf(design, node) as OutputPart).greatest;
    return op === Op.Storage || op === Op.Lag ? Logic.Z : ANY_SIGNAL;
  };

  const sources = new Int32Array(ops.length);
  for (let node = 0; node < sources.length; node++) sources[node] = node;
  for (let index = 0; index < order.length; index++) {
    const node = order[index];
    if (looped[node]) continue;
    if (ops[node] === Op.Table && details[node] <= CommonTable.Buf) {
      const source = sources[inputs[inputStarts[node]]];
      if (greatestSignal(source) <= tableLimits[details[node]]) sources[node] = source;
    } else if (ops[node] === Op.Resolve) {
      const drivers = inputs
        .subarray(inputStarts[node], inputStarts[node + 1])
        .filter((one) => ops[one] !== Op.Floating);
      if (drivers.length === 1) sources[node] = sources[drivers[0]];
    }
  }
  return sources;
}

/** Nodes on a loop keep each other, so that a loop that cannot settle is reported whether or not it is observed. */
function countLiveReaders({ inputStarts, inputs }: Graph, sources: Int32Array, observed: readonly Node[]): Int32Array {
  const counts = new Int32Array(sources.length);
  for (const node of observed) counts[sources[node]]++;
  for (let node = 0; node < sources.length; node++) {
    if (sources[node] !== node) continue;
    for (let slot = inputStarts[node]; slot < inputStarts[node + 1]; slot++) counts[sources[inputs[slot]]]++;
  }
  const unread: Node[] = [];
  for (let node = 0; node < sources.length; node++) if (sources[node] === node && counts[node] === 0) unread.push(node);
  for (let node = unread.pop(); node !== undefined; node = unread.pop()) {
    for (let slot = inputStarts[node]; slot < inputStarts[node + 1]; slot++) {
      if (--counts[sources[inputs[slot]]] === 0) unread.push(sources[inputs[slot]]);
    }
  }
  return counts;
}

function renumber(graph: Graph, origins: Int32Array, places: Int32Array): Graph {
  const count = origins.length;
  const [ops, details, timings] = [new Uint8Array(count), new Int32Array(count), new Int32Array(count)];
  const [inputStarts, inputs] = [new Int32Array(count + 1), new Int32Array(graph.inputs.length)];
  let filled = 0;
  for (let node = 0; node < count; node++) {
    const origin = origins[node];
    ops[node] = graph.ops[origin];
    details[node] = graph.details[origin];
    timings[node] = graph.timings[origin];
    for (let slot = graph.inputStarts[origin]; slot < graph.inputStarts[origin + 1]; slot++) {
      inputs[filled++] = places[graph.inputs[slot]];
    }
    inputStarts[node + 1] = filled;
  }
  return { ops, details, timings, inputStarts, inputs };
}
