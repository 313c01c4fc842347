import { Logic, type Port } from '../../../backplane/contract';
import { groupByKey, type Groups, type Net, NetType, NO_NET, rowsOf } from '../../../netlist/gates';
import { type Graph, NO_NODE, type Node, Op, type PortNodes } from '../design';
import type { Draft } from './draft';

export interface PortNet {
  readonly net: Net;
  readonly direction: Port['direction'];
}

export interface NetHints {
  readonly ports: readonly PortNet[];
  /** Nets that timing checks read, and those that they toggle. */
  readonly checked: readonly Net[];
  readonly notifiers: readonly Net[];
  /** The nets that are tied to a supply if nothing drives them. Asked for only if there is need. */
  supplies(): Iterable<readonly [Net, Logic]>;
}

/** Gives every net of a draft exactly one node, which resolves its drivers if it has several. */
export class NetResolution {
  readonly graph: Graph;
  readonly ports: PortNodes[];
  /** The nets that are read but never driven. */
  readonly floating: Net[] = [];

  // By root net.
  private readonly nodes: Int32Array;
  private readonly reads: Uint8Array;
  private readonly types: Uint8Array;
  private supplies?: Map<Net, Logic>;

  constructor(
    private readonly draft: Draft,
    private readonly hints: NetHints,
  ) {
    this.ports = hints.ports.map(({ net, direction }, port) => ({
      input: direction === 'input' ? draft.addNode(Op.Input, port, net, []) : NO_NODE,
      output: NO_NODE,
    }));
    const { netCount } = draft;
    this.nodes = new Int32Array(netCount).fill(NO_NODE);
    this.reads = new Uint8Array(netCount);
    this.types = new Uint8Array(netCount);
    for (let net = 0; net < netCount; net++) {
      const root = draft.rootOf(net);
      this.types[root] = Math.max(this.types[root], draft.typeOf(net));
    }
    const netInputCount = draft.inputs.length;
    for (let slot = 0; slot < netInputCount; slot++) this.reads[draft.rootOf(draft.inputs.get(slot))] = 1;
    for (const net of hints.checked) this.reads[draft.rootOf(net)] = 1;

    // The nodes that are added from here on read nodes, not nets.
    this.resolveAll(this.groupDrivers());
    for (let slot = 0; slot < netInputCount; slot++) draft.inputs.set(slot, this.nodeOf(draft.inputs.get(slot)));
    this.graph = {
      ops: new Uint8Array(draft.ops.view()),
      details: draft.details.view().slice(),
      timings: draft.timings.view().slice(),
      inputStarts: draft.inputStarts.view().slice(),
      inputs: draft.inputs.view().slice(),
    };
  }

  nodeOf(net: Net): Node {
    return this.nodes[this.draft.rootOf(net)];
  }

  isRead(net: Net): boolean {
    return this.reads[this.draft.rootOf(net)] === 1;
  }

  private groupDrivers(): Groups {
    const { draft } = this;
    const diversions = new Map(draft.diversions.map((diversion) => [draft.rootOf(diversion.net), diversion]));
    const driven = draft.outputs.view().map((net, node) => {
      const root = draft.rootOf(net);
      const diversion = diversions.get(root);
      return diversion && diversion.keep !== node ? diversion.instead : root;
    });
    return groupByKey(driven, draft.netCount);
  }

  private resolveAll(drivers: Groups): void {
    const { draft, nodes, types, hints } = this;
    const notifiers = new Set(hints.notifiers.map((net) => draft.rootOf(net)));
    const quiet = new Set(draft.diversions.map(({ instead }) => instead));
    const portsOn = new Map<Net, number[]>();
    hints.ports.forEach(({ net, direction }, port) => {
      if (direction !== 'input') portsOn.set(draft.rootOf(net), [...(portsOn.get(draft.rootOf(net)) ?? []), port]);
    });

    for (let net = 0; net < nodes.length; net++) {
      if (draft.rootOf(net) !== net) continue;
      const count = drivers.start[net + 1] - drivers.start[net];
      const ports = portsOn.get(net);
      let own: Node;
      if (count === 1) own = drivers.rows[drivers.start[net]];
      else if (count > 1) own = this.combine(net, rowsOf(drivers, net));
      else if (notifiers.has(net)) own = this.add(Op.Notifier, 0, []);
      else if (quiet.has(net) || ports?.some((port) => this.isInout(port))) own = this.add(Op.Constant, Logic.Z, []);
      else own = this.addUndriven(net);
      nodes[net] = ports || types[net] === NetType.Trireg ? this.addPortsAndCharge(net, own, ports ?? []) : own;
    }
  }

  private addUndriven(net: Net): Node {
    if (this.types[net] === NetType.Variable) return this.add(Op.Constant, Logic.X, []);
    if (this.reads[net]) {
      this.supplies ??= new Map(Array.from(this.hints.supplies(), ([tied, level]) => [this.draft.rootOf(tied), level]));
      const level = this.supplies.get(net);
      if (level !== undefined) return this.add(Op.Constant, level, []);
      this.floating.push(net);
    }
    return this.add(Op.Floating, 0, []);
  }

  /** Each port sends all that drives its net except what came in by that port. Returns the net's own node. */
  private addPortsAndCharge(net: Net, own: Node, ports: readonly number[]): Node {
    const isTrireg = this.types[net] === NetType.Trireg;
    const outside = ports.map((port) =>
      this.isInout(port) || this.reads[net] || isTrireg ? this.add(Op.Input, port, []) : NO_NODE,
    );
    const drivers = [own, ...outside.filter((node) => node !== NO_NODE)];
    if (isTrireg) {
      const driven = this.combine(net, drivers);
      drivers.push(this.add(Op.Charge, 0, [driven, this.draft.ops.length]));
    }
    ports.forEach((port, index) => {
      const input = outside[index];
      const others = drivers.filter((node) => node !== input);
      this.ports[port] = { input, output: this.combine(net, others) };
    });
    return this.combine(net, drivers);
  }

  private combine(net: Net, drivers: ArrayLike<Node>): Node {
    if (drivers.length === 1) return drivers[0];
    const type = this.types[net];
    const op = type === NetType.WiredAnd ? Op.WiredAnd : type === NetType.WiredOr ? Op.WiredOr : Op.Resolve;
    return this.add(op, 0, drivers);
  }

  private isInout(port: number): boolean {
    return this.hints.ports[port].direction === 'inout';
  }

  private add(op: Op, detail: number, inputs: ArrayLike<Node>): Node {
    return this.draft.addNode(op, detail, NO_NET, inputs);
  }
}
