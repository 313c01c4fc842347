import { ONE_DELTA, type Ticks } from '../../backplane/contract';
import { Heap } from '../../base/heap';
import { Edge, groupByKey, type Groups, IntList } from '../../netlist/gates';
import {
  type BlockDesign,
  type ChecksPart,
  extremeDelay,
  nodeOfPart,
  partOf,
  shapeOf,
  type StatePart,
} from './cell-design';
import { delaysOf, holdsState, inputsOf, isImmediate, NO_NODE, type Node, NONE, Op } from './design';
import { markLoops, type Ordering, orderNodes } from './order';
import { boundOfOutput, boundsOfPath } from './path-bounds';
import { CommonTable } from './truth-tables';
import { UdpLogic } from './udp';

/** The ways in which a change of one node can start a change of another. */
interface Links {
  readonly bySource: Groups;
  readonly targets: Int32Array;
  readonly delays: readonly Ticks[];
  /** 1 where the target is a gate that computes its value from the source. */
  readonly throughGate: Int32Array;
}

/** Answers the planner's questions about a design. */
export class Analysis {
  private cachedLinks?: Links;
  private onGateLoops?: Uint8Array;

  constructor(private readonly design: BlockDesign) {}

  /** Dijkstra's algorithm, from all the inputs at once. */
  leastDelays(inputs: readonly number[]): Float64Array {
    const { bySource, targets, delays } = this.links;
    const least = new Float64Array(this.design.ops.length).fill(Infinity);
    const frontier = new Heap();
    for (const node of this.inputNodes(inputs)) frontier.push((least[node] = 0), node);
    for (let delay = frontier.leastKey; delay < Infinity; delay = frontier.leastKey) {
      const node = frontier.pop();
      if (delay > least[node]) continue;
      for (let row = bySource.start[node]; row < bySource.start[node + 1]; row++) {
        const link = bySource.rows[row];
        const total = addDelays(delay, delays[link]);
        if (total < least[targets[link]]) frontier.push((least[targets[link]] = total), targets[link]);
      }
    }
    return Float64Array.from(this.design.ports, ({ output }) => (output === NO_NODE ? Infinity : least[output]));
  }

  passesThrough(inputs: readonly number[]): boolean {
    const { bySource, targets, throughGate } = this.links;
    const reached = new Uint8Array(this.design.ops.length);
    const looped = (this.onGateLoops ??= markLoops(this.orderGates(), reached.length));
    const pending = this.inputNodes(inputs);
    for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
      if (reached[node] || looped[node]) continue;
      reached[node] = 1;
      for (let row = bySource.start[node]; row < bySource.start[node + 1]; row++) {
        if (throughGate[bySource.rows[row]]) pending.push(targets[bySource.rows[row]]);
      }
    }
    return this.design.ports.some(({ output }) => output !== NO_NODE && reached[output] === 1);
  }

  triggers(): number[] {
    const { design } = this;
    const ports = new Set<number>();
    design.ops.forEach((op, node) => {
      if (op !== Op.Storage) return;
      const sources = inputsOf(design, node);
      design.shapes[design.details[node]].edges.forEach((edge, slot) =>
        ports.add(this.triggerAtPort(sources[slot], edge).port),
      );
    });
    return [...ports].filter((port) => port !== NONE);
  }

  idealRegisterDelay(clock: number, edge: 'rising' | 'falling', asynchronous: readonly number[]): Ticks | undefined {
    const { design } = this;
    const { ops, ports, shapes, details } = design;
    const inputs = ports.flatMap(({ output }, port) => (output === NO_NODE ? [port] : []));
    const isPlain =
      design.cells.length === 0 && ![Op.SequentialUdp, Op.CellState, Op.CellChecks].some((op) => ops.includes(op));
    if (!isPlain || this.passesThrough(inputs)) return undefined;
    const { order, loops } = this.orderGates();
    if (loops.length > 0) return undefined;

    // For each node: how long after a clock edge it can still change, and whether a delayed gate leads to it.
    const latest = new Float64Array(ops.length);
    const isLate = new Uint8Array(ops.length);
    const flipFlops = [...ops.keys()].filter((node) => ops[node] === Op.Storage);
    for (const node of flipFlops) latest[node] = Math.max(0, ...delaysOf(shapes[details[node]]));
    for (const node of order) {
      const delay = this.longestDelay(node);
      if (delay > 0) isLate[node] = 1;
      for (const input of inputsOf(design, node)) {
        latest[node] = Math.max(latest[node], latest[input] + delay);
        isLate[node] |= isLate[input];
      }
    }

    const wanted = edge === 'rising' ? Edge.Rising : Edge.Falling;
    const isIdeal = (node: Node): boolean => {
      const sources = inputsOf(design, node);
      const triggers = shapes[details[node]].edges.map((trigger, slot) => this.triggerAtPort(sources[slot], trigger));
      return (
        triggers.length > 0 &&
        triggers.every(({ port, edge }) => (port === clock ? edge === wanted : asynchronous.includes(port))) &&
        sources.every((source) => !isLate[source])
      );
    };
    if (flipFlops.length === 0 || !flipFlops.every(isIdeal)) return undefined;
    return ports.reduce((most, { output }) => (output === NO_NODE ? most : Math.max(most, latest[output])), 0);
  }

  private orderGates(): Ordering {
    const { design } = this;
    return orderNodes(
      design,
      design.ops.map((_, node) => (holdsState(design, node) ? 0 : 1)),
    );
  }

  /** Follows a trigger back through buffers and inverters. The port is NONE if anything else makes it. */
  private triggerAtPort(node: Node, edge: Edge): { port: number; edge: Edge } {
    const { ops, details } = this.design;
    for (; ops[node] === Op.Table && details[node] <= CommonTable.Not; node = inputsOf(this.design, node)[0]) {
      if (details[node] !== CommonTable.Not) continue;
      edge = edge === Edge.Rising ? Edge.Falling : edge === Edge.Falling ? Edge.Rising : Edge.Any;
    }
    return { port: ops[node] === Op.Input ? details[node] : NONE, edge };
  }

  private longestDelay(node: Node): Ticks {
    const { ops, details, timings, delays, pathSets } = this.design;
    if (ops[node] === Op.Path) return Math.max(...pathSets[details[node]].arcs.map((arc) => Math.max(...arc.delays)));
    if (ops[node] === Op.Lag || ops[node] === Op.CellOutput) return extremeDelay(this.design, node, Math.max);
    return timings[node] === NONE ? 0 : Math.max(...delays.subarray(timings[node], timings[node] + 4));
  }

  private inputNodes(ports: readonly number[]): Node[] {
    return ports.map((port) => this.design.ports[port].input).filter((node) => node !== NO_NODE);
  }

  private get links(): Links {
    if (this.cachedLinks) return this.cachedLinks;
    const { design } = this;
    const { ops, inputStarts, inputs } = design;
    const [sources, targets, throughGate] = [new IntList(), new IntList(), new IntList()];
    const delays: Ticks[] = [];
    const link = (source: Node, target: Node, delay: Ticks, isGate: boolean): void => {
      sources.push(source);
      targets.push(target);
      delays.push(delay);
      throughGate.push(isGate ? 1 : 0);
    };
    for (let node = 0; node < ops.length; node++) {
      const isGate = !holdsState(design, node);
      const bounds = ops[node] === Op.Path ? boundsOfPath(design, node) : undefined;
      bounds?.forEach((delay, source) => link(source, node, Math.max(ONE_DELTA, delay), false));
      for (let slot = inputStarts[node]; slot < inputStarts[node + 1]; slot++) {
        const delay = this.leastDelay(node, slot - inputStarts[node]);
        // Where bounds stand in for its delay, a link only tells what passes through.
        if (delay < Infinity) link(inputs[slot], node, bounds ? Infinity : delay, isGate);
      }
    }
    for (const { checks, storage } of design.violatedGoesToX ? design.cells : []) {
      for (const { first, second, notifier } of checks) {
        for (const target of notifier === NO_NODE ? storage : [notifier]) {
          link(first.node, target, ONE_DELTA, false);
          link(second.node, target, ONE_DELTA, false);
        }
      }
    }
    for (let node = 0; design.violatedGoesToX && node < ops.length; node++) {
      if (ops[node] !== Op.CellChecks) continue;
      for (const [source, target] of this.upsetsBy(node)) link(source, target, ONE_DELTA, false);
    }
    const bySource = groupByKey(sources.view(), ops.length);
    return (this.cachedLinks = { bySource, targets: targets.view(), delays, throughGate: throughGate.view() });
  }

  /** Pairs of a pin that a closed cell's checks watch and a node that their failure can change. */
  private *upsetsBy(node: Node): Iterable<[Node, Node]> {
    const { design } = this;
    const { probes, limits } = partOf(design, node) as ChecksPart;
    const cell = design.details[node];
    const inputs = inputsOf(design, node);
    for (const { owner, index, first, second } of limits) {
      const { checks, storage } = shapeOf(design, cell).body.cells[owner];
      for (const target of checks[index].notifier === NO_NODE ? storage : [checks[index].notifier]) {
        for (const probe of [first, second]) yield [inputs[probes[probe].variable], nodeOfPart(design, cell, target)];
      }
    }
  }

  /** From one input of a node to its output. */
  private leastDelay(node: Node, slot: number): Ticks {
    const { design } = this;
    const detail = design.details[node];
    switch (design.ops[node]) {
      case Op.Storage: {
        const shape = design.shapes[detail];
        const wakes = shape.edges.length === 0 || slot < shape.edges.length;
        return wakes ? Math.max(ONE_DELTA, Math.min(...delaysOf(shape))) : Infinity;
      }
      case Op.SequentialUdp:
        return UdpLogic.of(design.udps[detail]).respondsTo(slot) ? ONE_DELTA : Infinity;
      // The sources and conditions of paths choose a delay, but start no change.
      case Op.Path:
        return slot === 0 ? Math.max(ONE_DELTA, design.pathSets[detail].leastDelay) : Infinity;
      case Op.Prompt:
        return slot === 0 ? 0 : Infinity;
      case Op.Lag:
        return extremeDelay(design, node, Math.min);
      case Op.CellOutput:
        return boundOfOutput(design, node, slot);
      case Op.CellState:
        return (partOf(design, node) as StatePart).responds[slot] ? ONE_DELTA : Infinity;
      case Op.CellChecks:
        return Infinity;
      default:
        // The change to x is a gate's quickest.
        return isImmediate(design, node) ? 0 : design.delays[design.timings[node] + 2];
    }
  }
}

/** Deltas do not add up to a tick. */
function addDelays(one: Ticks, other: Ticks): Ticks {
  return one < 1 && other < 1 ? Math.max(one, other) : Math.floor(one) + Math.floor(other);
}
