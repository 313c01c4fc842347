import type { RegisterElements } from './division';
import type { Model, Part, PartRegister, Split } from './model';
import type { InnerNode, Port, SignalKind } from './ports';

/** One port of a part, on a node of the whole block. */
export interface BoundaryPort {
  readonly port: Port;
  readonly node: number;
  /** As in a Split. */
  readonly net: number;
  /** It is on a private net. */
  readonly isCut: boolean;
}

/** For a block whose elements are nodes: gives each node that another part reads a private net. */
export class CutNets {
  private readonly readersOfNode = new Map<number, Set<number>>();
  private wholeNodes?: readonly InnerNode[];

  constructor(
    private readonly whole: Model,
    private readonly partOf: Int32Array,
    private readonly kind: SignalKind,
  ) {}

  /** All calls of this come first. */
  read(node: number, part: number): void {
    if (this.partOf[node] !== part) this.readersOfNode.set(node, (this.readersOfNode.get(node) ?? new Set()).add(part));
  }

  /** The block's inputs that a part uses, the other ports on its own nodes, and its ends of the private nets. */
  boundaryOf(
    part: number,
    portNodes: readonly { readonly node: number }[],
    uses: (node: number) => boolean,
  ): BoundaryPort[] {
    const { whole, partOf, kind } = this;
    const isImported = (node: number): boolean => this.readersOfNode.get(node)?.has(part) === true;
    const outer = whole.ports.flatMap((port, net) => {
      const { node } = portNodes[net];
      const isOwn = partOf[node] === part || (port.direction === 'input' && uses(node) && !isImported(node));
      return isOwn ? { port, node, net, isCut: false } : [];
    });
    const inner = [...this.readersOfNode.keys()].flatMap((node, index) => {
      if (partOf[node] !== part && !isImported(node)) return [];
      const port: Port = { name: nameOf(index), direction: partOf[node] === part ? 'output' : 'input', kind };
      return { port, node, net: whole.ports.length + index, isCut: true };
    });
    return [...outer, ...inner];
  }

  /** The ports of a barrier show in its violations, so those on private nets take the names of their nodes. */
  namedPorts(boundary: readonly BoundaryPort[], entries: Int32Array): Port[] {
    return boundary.map(({ port, node, isCut }) => {
      if (!isCut || entries[node] < 0) return port;
      const [{ scope, name, index }] = this.nodesAt([entries[node]]);
      return { ...port, name: [...scope, name].join('.'), index };
    });
  }

  /** A part's register, by its ports. */
  registerAt(boundary: readonly BoundaryPort[], { clock, trigger, asynchronous }: RegisterElements): PartRegister {
    const portsAt = (nodes: readonly number[]): number[] =>
      boundary.flatMap(({ node, port }, index) => (port.direction !== 'output' && nodes.includes(node) ? index : []));
    return { clock: portsAt([clock])[0], trigger, asynchronous: portsAt(asynchronous) };
  }

  /** Some entries of the whole block's nodes. */
  nodesAt(entries: readonly number[]): InnerNode[] {
    const nodes = (this.wholeNodes ??= this.whole.nodes());
    return entries.map((entry) => nodes[entry]);
  }

  /** Each node is probed in the part that owns it. */
  split(parts: readonly Part[]): Split {
    const privateNets = Array.from({ length: this.readersOfNode.size }, (_, index) => nameOf(index));
    return { parts, privateNets, netNodes: () => [] };
  }
}

/** No netlist can give a node such a name. */
function nameOf(index: number): string {
  return `(cut ${index + 1})`;
}
