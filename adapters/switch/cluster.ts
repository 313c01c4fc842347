import { type Drive, Logic, logicOf, Strength } from '../../backplane/contract';
import { UnionFind } from '../../base/union-find';
import { across, type Network, type NodeKind, Role, type SwitchKind } from './network';

/** The far end of an edge that leads to a source, rather than to a node of the cluster. */
export const SOURCE = -1;

/** What the nodes of a running block hold. */
export class NodeStates {
  readonly values: Uint8Array;
  /** The drive on each node that does not come through the block's switches. A strong one makes it a source. */
  readonly outside: Uint8Array;
  /** The instant in which each node last changed. Instants are counted from 1. */
  readonly changedIn: Float64Array;
  instant = 0;

  constructor({ initialValues, roles }: Network) {
    this.values = initialValues.slice();
    this.outside = initialValues.map((value, node) => (roles[node] === Role.Storage ? Logic.Z : value));
    this.changedIn = new Float64Array(roles.length);
  }
}

export function isStrong(drive: Drive): boolean {
  return drive < Logic.Z;
}

/** The nodes that conduct to each other now, or may, numbered breadth first, and the edges between them. */
export class Cluster {
  size = 0;
  readonly nodes: Int32Array;
  readonly kinds: NodeKind[] = [];
  readonly values: Uint8Array;
  /** As `values`, but x where the charge of a shared net differs. */
  readonly charges: Uint8Array;

  edgeCount = 0;
  /** Of two nodes, `near` has the higher number. */
  readonly near: Int32Array;
  readonly far: Int32Array;
  readonly edgeKinds: SwitchKind[] = [];
  /** The node at each edge's gate, or -1. */
  readonly edgeGates: Int32Array;
  readonly sourceValues: Uint8Array;
  /** Whether its gate is x. */
  readonly isUnsure: Uint8Array;
  /** Whether its gate changed in this instant. */
  readonly isFresh: Uint8Array;
  hasUnsureEdges = false;
  /** Bit `1 << value` for each value that a source has. */
  sourceMask = 0;

  /** Joins the nodes that surely conduct to each other. */
  readonly groups: UnionFind;
  private readonly positions: Int32Array;
  private readonly weakDrive: SwitchKind;

  constructor(
    private readonly network: Network,
    private readonly states: NodeStates,
  ) {
    const nodeCount = network.roles.length;
    const mostEdges = network.gates.length + nodeCount;
    this.nodes = new Int32Array(nodeCount);
    this.values = new Uint8Array(nodeCount);
    this.charges = new Uint8Array(nodeCount);
    this.positions = new Int32Array(nodeCount);
    this.groups = new UnionFind(nodeCount);
    this.near = new Int32Array(mostEdges);
    this.far = new Int32Array(mostEdges);
    this.edgeGates = new Int32Array(mostEdges);
    this.sourceValues = new Uint8Array(mostEdges);
    this.isUnsure = new Uint8Array(mostEdges);
    this.isFresh = new Uint8Array(mostEdges);
    const { weakSiemens } = network;
    this.weakDrive = { offAt: Logic.Z, lowSiemens: weakSiemens, highSiemens: weakSiemens, staticOhms: 0, isWeak: true };
  }

  /** Becomes the cluster around `seed`, which is its node 0 and must not be a source. */
  gather(seed: number): void {
    const { network } = this;
    const { channels, gates, switchKinds, kindOfSwitch } = network;
    const { values, outside } = this.states;
    this.size = this.edgeCount = this.sourceMask = 0;
    this.hasUnsureEdges = false;
    this.include(seed);
    for (let position = 0; position < this.size; position++) {
      const node = this.nodes[position];
      for (let entry = channels.start[node]; entry < channels.start[node + 1]; entry++) {
        const channel = channels.items[entry];
        const gate = gates[channel];
        const kind = switchKinds[kindOfSwitch[channel]];
        if (gate >= 0 && values[gate] === kind.offAt) continue;
        const other = across(network, channel, node);
        if (isStrong(outside[other])) this.addEdge(position, SOURCE, kind, gate, values[other]);
        else if (this.include(other) > position) this.addEdge(this.positions[other], position, kind, gate, 0);
      }
      const drive = outside[node];
      if ((drive & Strength.Weak) !== 0) this.addEdge(position, SOURCE, this.weakDrive, -1, logicOf(drive));
      else if ((drive & Strength.Charge) !== 0 && logicOf(drive) !== values[node]) this.charges[position] = Logic.X;
    }
  }

  /** Fills `groups` by the edges that are surely on, or else by those that are not weak. */
  group(by: 'sure' | 'strong'): void {
    this.groups.separate(this.size);
    for (let edge = 0; edge < this.edgeCount; edge++) {
      const isLeftOut = by === 'sure' ? this.isUnsure[edge] === 1 : this.edgeKinds[edge].isWeak;
      if (this.far[edge] !== SOURCE && !isLeftOut) this.groups.join(this.near[edge], this.far[edge]);
    }
  }

  /** An edge's conductance while it passes `value`; for x, the larger one. */
  siemens(edge: number, value: Logic): number {
    const { lowSiemens, highSiemens } = this.edgeKinds[edge];
    return value === Logic.Zero ? lowSiemens : value === Logic.One ? highSiemens : Math.max(lowSiemens, highSiemens);
  }

  has(node: number): boolean {
    return this.positions[node] < this.size && this.nodes[this.positions[node]] === node;
  }

  private include(node: number): number {
    if (this.has(node)) return this.positions[node];
    const position = this.size++;
    this.positions[node] = position;
    this.nodes[position] = node;
    this.kinds[position] = this.network.nodeKinds[this.network.kindOfNode[node]];
    this.values[position] = this.charges[position] = this.states.values[node];
    return position;
  }

  private addEdge(near: number, far: number, kind: SwitchKind, gate: number, sourceValue: Logic): void {
    const { values, changedIn, instant } = this.states;
    const isUnsure = gate >= 0 && values[gate] === Logic.X;
    const edge = this.edgeCount++;
    this.near[edge] = near;
    this.far[edge] = far;
    this.edgeKinds[edge] = kind;
    this.sourceValues[edge] = sourceValue;
    this.isUnsure[edge] = isUnsure ? 1 : 0;
    this.isFresh[edge] = gate >= 0 && changedIn[gate] === instant ? 1 : 0;
    this.edgeGates[edge] = gate;
    if (isUnsure) this.hasUnsureEdges = true;
    if (far === SOURCE) this.sourceMask |= 1 << sourceValue;
  }
}
