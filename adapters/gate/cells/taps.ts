import { asWatched } from '../../../backplane/contract';
import { IntList } from '../../../netlist/gates';
import { type BlockDesign, nodeOfPart, shapeOf } from '../cell-design';
import { inputsOf, type Node, NONE, Op } from '../design';
import { TABLE_SIZE } from '../truth-tables';

/** More than any cell's body has. */
const BODY_NODES = 2 ** 16;

/** A number, beyond the design's nodes, for a node of a closed cell's body. */
export function innerNodeOf({ ops }: BlockDesign, cell: number, inBody: Node): number {
  return ops.length + cell * BODY_NODES + inBody;
}

/**
 * The nodes of what a host watches. The names within closed cells come after all others, in the order of the cells,
 * and most have no node: for each of those, the design gains a copy of the gates that compute it.
 */
export function tapWatched(design: BlockDesign, watched: readonly number[]): { design: BlockDesign; nodes: Node[] } {
  const { ops, namedNodes, closed } = design;
  const innerNodes = new Map<number, number>();
  let [cell, firstRow] = [0, namedNodes.length];
  const rowCount = (): number => (closed.shapeIndexes[cell] === NONE ? 0 : shapeOf(design, cell).innerNodes.length);
  for (const row of watched.filter((one) => one >= namedNodes.length).sort((one, other) => one - other)) {
    for (; row >= firstRow + rowCount(); cell++) firstRow += rowCount();
    innerNodes.set(row, innerNodeOf(design, cell, shapeOf(design, cell).innerNodes[row - firstRow]));
  }
  const nodes = watched.map((row) => (row < 0 ? asWatched(row) : (innerNodes.get(row) ?? namedNodes[row])));
  if (nodes.every((node) => node < ops.length)) return { design, nodes };
  const taps = new Taps(design);
  const tap = (inner: number): Node => taps.nodeOf(Math.floor(inner / BODY_NODES), inner % BODY_NODES);
  const tapped = nodes.map((node) => (node < ops.length ? node : tap(node - ops.length)));
  return { design: taps.extended(), nodes: tapped };
}

class Taps {
  private readonly ops = new IntList();
  private readonly details = new IntList();
  private readonly inputEnds = new IntList();
  private readonly inputs = new IntList();
  private readonly tables: number[];
  private readonly udps: BlockDesign['udps'][number][];
  /** By shape: where its tables and primitives start among the design's. */
  private readonly starts = new Map<number, { readonly table: number; readonly udp: number }>();
  private readonly copies = new Map<string, Node>();

  constructor(private readonly design: BlockDesign) {
    this.tables = [...design.tables];
    this.udps = [...design.udps];
  }

  nodeOf(cell: number, inBody: Node): Node {
    const { design } = this;
    const { body, parts } = shapeOf(design, cell);
    const op: Op = body.ops[inBody];
    const detail = body.details[inBody];
    if (op === Op.Input) return design.namedNodes[design.closed.firstRows[cell] + detail];
    if (parts.some(({ node }) => node === inBody)) return nodeOfPart(design, cell, inBody);
    const known = this.copies.get(`${cell} ${inBody}`);
    if (known !== undefined) return known;
    this.inputs.append(inputsOf(body, inBody).map((input) => this.nodeOf(cell, input)));
    this.inputEnds.push(design.inputs.length + this.inputs.length);
    const { table, udp } = this.startsOf(design.closed.shapeIndexes[cell]);
    this.details.push(detail + (op === Op.Table ? table : op === Op.WideUdp ? udp : 0));
    const copy = design.ops.length + this.ops.push(op);
    this.copies.set(`${cell} ${inBody}`, copy);
    return copy;
  }

  extended(): BlockDesign {
    const { design } = this;
    const none = new Int32Array(this.ops.length).fill(NONE);
    return {
      ...design,
      ops: new Uint8Array(joined(design.ops, this.ops.view())),
      details: joined(design.details, this.details.view()),
      timings: joined(design.timings, none),
      inputStarts: joined(design.inputStarts, this.inputEnds.view()),
      inputs: joined(design.inputs, this.inputs.view()),
      nodeNames: joined(design.nodeNames, none),
      tables: Uint8Array.from(this.tables),
      udps: this.udps,
    };
  }

  private startsOf(shape: number): { readonly table: number; readonly udp: number } {
    if (!this.starts.has(shape)) {
      const { tables, udps } = this.design.closed.shapes[shape].body;
      this.starts.set(shape, { table: this.tables.length / TABLE_SIZE, udp: this.udps.length });
      for (const signal of tables) this.tables.push(signal);
      this.udps.push(...udps);
    }
    return this.starts.get(shape)!;
  }
}

function joined(first: ArrayLike<number>, second: Int32Array): Int32Array {
  const both = new Int32Array(first.length + second.length);
  both.set(first);
  both.set(second, first.length);
  return both;
}
