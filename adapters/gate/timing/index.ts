import type { CheckDetails, CheckedPin, NodeNames, NodeNature, Timing, TimingGraph } from '../../../backplane/contract';
import { CheckValue, fullNameIn, IntList, pathIn, placeOfCheck, TOP_SCOPE } from '../../../netlist/gates';
import { type BlockDesign, type ChecksPart, nameWithin, partOf, shapeOf } from '../cell-design';
import { innerNodeOf } from '../cells/taps';
import { type Check, type CheckPin, holdsState, inputsOf, NO_NODE, type Node, nodesOf, NONE, Op } from '../design';
import { isMuted } from '../muting';
import { isClockFirst } from '../run/checks';
import { CommonTable } from '../truth-tables';
import { ArcWriter } from './arcs';
import { TruthTables } from './functions';

const NATURES = new Map<Op, NodeNature>([
  [Op.Floating, 'floating'],
  [Op.Constant, 'constant'],
  [Op.Resolve, 'shared'],
  [Op.WiredAnd, 'shared'],
  [Op.WiredOr, 'shared'],
  [Op.Notifier, 'notifier'],
  [Op.CellNotifier, 'notifier'],
]);

/** Shows the backplane how changes pass through a design. */
export class GateTiming implements Timing {
  readonly nodeCount: number;
  readonly hasChecks: boolean;
  /** For each check that was described: the node of its closed cell's checks or else ~ its cell, and its place there. */
  private described = new IntList();

  /** `owners` are as the lowering gives them. */
  constructor(
    private readonly design: BlockDesign,
    private readonly owners: Int32Array,
    readonly constraints?: Timing['constraints'],
  ) {
    this.nodeCount = design.ops.length;
    this.hasChecks = design.cells.length > 0 || design.ops.includes(Op.CellChecks);
  }

  describe(graph: TimingGraph, portNodes: readonly number[]): void {
    const { design } = this;
    const { inputs, inputStarts, closed } = design;
    const first = graph.nodeCount;
    graph.reserve(this.nodeCount + portNodes.length, inputs.length + 2 * portNodes.length);
    const writer = new ArcWriter(design, graph, portNodes);
    for (let node = 0; node < this.nodeCount; node++) writer.add(node);

    const described = (this.described = new IntList());
    const add = (check: Check, one: Node, other: Node, limit: number, holder: number, place: number): void => {
      if (check.kind === 'width' && !graph.isWhole) return;
      if (design.muting) {
        const { instance, data, kind } = this.detailsAt(holder, place);
        if (isMuted(design, instance, data.name, kind)) return;
      }
      if (isClockFirst(check))
        graph.addCheck(check.kind, first + one, check.first.edge, first + other, check.second.edge, limit);
      else graph.addCheck(check.kind, first + other, check.second.edge, first + one, check.first.edge, limit);
      described.push(holder);
      described.push(place);
    };
    design.cells.forEach(({ checks }, cell) =>
      checks.forEach((check, place) => add(check, check.first.node, check.second.node, check.limit, ~cell, place)),
    );
    for (const node of nodesOf(design, Op.CellChecks)) {
      const cell = design.details[node];
      const { probes, limits } = partOf(design, node) as ChecksPart;
      const { cells } = shapeOf(design, cell).body;
      for (let place = 0; place < limits.length; place++) {
        const check = cells[limits[place].owner].checks[limits[place].index];
        const one = inputs[inputStarts[node] + probes[limits[place].first].variable];
        const other = inputs[inputStarts[node] + probes[limits[place].second].variable];
        add(check, one, other, closed.values[closed.valueStarts[cell] + check.limit + CheckValue.Limit], node, place);
      }
    }
  }

  outputNode(port: number): number {
    return this.design.ports[port].output;
  }

  checkDetails(indexes: readonly number[]): CheckDetails[] {
    return indexes.map((index) => this.detailsAt(this.described.get(2 * index), this.described.get(2 * index + 1)));
  }

  namesOf(nodes: readonly number[]): NodeNames[] {
    const { design, owners } = this;
    const { names, namedNodes, nodeNames, ops, details } = design;
    // By node: its first name in the instance that drives it.
    const ownRows = new Map<Node, number>(nodes.map((node) => [node, NONE]));
    const offer = (node: Node, row: number): void => {
      if (names.scopes[row] === owners[node] && ownRows.has(node)) ownRows.set(node, row);
    };
    for (let row = namedNodes.length - 1; row >= 0; row--) {
      const node = namedNodes[row];
      offer(node, row);
      // The names of a net with several drivers, or of an output that is read back, stand for each driver too.
      if (NATURES.get(ops[node]) === 'shared') for (const driver of inputsOf(design, node)) offer(driver, row);
    }
    const tables = new TruthTables(design);
    return nodes.map((node): NodeNames => {
      if (node >= ops.length) return { owner: '' };
      const scope = owners[node] < 0 ? ~owners[node] : owners[node];
      const nature = holdsState(design, node) ? 'register' : NATURES.get(ops[node]);
      const net = nodeNames[node] === NONE ? undefined : fullNameIn(names, nodeNames[node]);
      const row = ownRows.get(node)!;
      const truthTable = tables.of(node);
      if (row === NONE) return { owner: pathIn(names, scope), nature, net, truthTable };
      const pin = fullNameIn(names, row);
      const isWire =
        ops[node] === Op.Lag ||
        (ops[node] === Op.Table &&
          details[node] === (CommonTable.Copy as number) &&
          pin === net &&
          scope !== TOP_SCOPE);
      return { owner: nature === 'register' ? pin : pathIn(names, scope), pin, net, isWire, nature, truthTable };
    });
  }

  findNodes(paths: ReadonlySet<string>): Map<string, number> {
    const { names, namedNodes } = this.design;
    // An escaped name may hold dots and brackets, so every tail of a path is a candidate.
    const tails = new Set<string>();
    for (const path of paths) {
      for (let at = 0, more = true; more; more = (at = path.indexOf('.', at) + 1) > 0) {
        tails.add(path.slice(at)).add(path.slice(at).replace(/\[-?\d+\]$/, ''));
      }
    }
    const found = new Map<string, number>();
    for (let row = 0; row < namedNodes.length && paths.size > 0; row++) {
      const path = tails.has(names.texts[row]) ? fullNameIn(names, row) : undefined;
      if (path !== undefined && paths.has(path)) found.set(path, namedNodes[row]);
    }
    return found;
  }

  private detailsAt(holder: number, place: number): CheckDetails {
    const { design } = this;
    if (holder < 0)
      return this.detailsOf(design.cells[~holder].checks[place], design.cells[~holder].instance, (node) => node);
    const { files, values, valueStarts } = design.closed;
    const cell = design.details[holder];
    const limit = (partOf(design, holder) as ChecksPart).limits[place];
    const { instance, checks } = shapeOf(design, cell).body.cells[limit.owner];
    const slot = valueStarts[cell] + checks[limit.index].limit;
    const check = {
      ...checks[limit.index],
      limit: values[slot + CheckValue.Limit],
      at: placeOfCheck(files, values, slot),
    };
    return this.detailsOf(check, nameWithin(design, cell, instance), (node) => innerNodeOf(design, cell, node));
  }

  private detailsOf(check: Check, instance: string, nodeOf: (node: Node) => number): CheckDetails {
    const pinOf = ({ name, edge, condition }: CheckPin): CheckedPin => ({
      name,
      edge,
      condition: condition === NO_NODE ? undefined : nodeOf(condition),
    });
    const [clock, data] = (isClockFirst(check) ? [check.first, check.second] : [check.second, check.first]).map(pinOf);
    return {
      kind: check.kind,
      instance,
      clock,
      data,
      limit: check.limit,
      at: check.at,
      upsets: this.design.violatedGoesToX,
    };
  }
}
