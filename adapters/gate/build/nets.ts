import { Logic, type Port } from '../../../backplane/contract';
import {
  DriveStrength,
  groupByKey,
  type Groups,
  type Net,
  NetType,
  NO_NET,
  rowsOf,
  TOP_SCOPE,
} from '../../../netlist/gates';
import { type Graph, NO_NODE, type Node, Op, type PortNodes } from '../design';
import { logicOf, withStrengths } from '../signal';
import type { Draft, Pass } from './draft';
import { groupSwitches, passesOf, type SwitchGroup } from './switches';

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
    draft.owner = ~TOP_SCOPE;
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
    const passes = passesOf(draft);
    for (const { from, control } of passes) this.reads[from] = this.reads[draft.rootOf(control)] = 1;

    // The nodes that are added from here on read nodes, not nets.
    this.resolveAll(this.groupDrivers(), passes);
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

  private resolveAll(drivers: Groups, passes: readonly Pass[]): void {
    const { draft, nodes, types, hints } = this;
    const notifiers = new Set(hints.notifiers.map((net) => draft.rootOf(net)));
    const quiet = new Set(draft.diversions.map(({ instead }) => instead));
    const portsOn = new Map<Net, number[]>();
    hints.ports.forEach(({ net, direction }, port) => {
      if (direction !== 'input') portsOn.set(draft.rootOf(net), [...(portsOn.get(draft.rootOf(net)) ?? []), port]);
    });
    const supplies = new Set(passes.map(({ to }) => to).filter((net) => this.isSupply(net, rowsOf(drivers, net))));
    const groups = groupSwitches(draft, passes, supplies);
    const switched = new Set(groups.flatMap(({ passesInto }) => [...passesInto.keys()]));
    for (const net of switched) quiet.add(net);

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
      const hasMore = (ports || types[net] === NetType.Trireg) && !switched.has(net);
      nodes[net] = hasMore ? this.addPortsAndCharge(net, own, ports ?? []) : own;
    }
    for (const group of groups) this.resolveGroup(group, portsOn);
    for (const slot of groups.flatMap(({ controlSlots }) => controlSlots)) {
      draft.inputs.set(slot, this.nodeOf(draft.inputs.get(slot)));
    }
  }

  /** Whether it is driven at supply strength, or has a supply's name and at most a port to drive it. */
  private isSupply(net: Net, drivers: Int32Array): boolean {
    const { ops, details } = this.draft;
    const hasSupplyStrength = (signal: number): boolean =>
      signal === withStrengths(logicOf(signal), DriveStrength.Supply, DriveStrength.Supply);
    if (
      drivers.some(
        (node) =>
          ops.get(node) === Op.Constant && details.get(node) !== Logic.Z && hasSupplyStrength(details.get(node)),
      )
    )
      return true;
    return drivers.every((node) => ops.get(node) === Op.Input) && this.levelOfSupply(net) !== undefined;
  }

  /** Like `addPortsAndCharge`, for nets that switches join. `nodes` has their own drivers so far. */
  private resolveGroup(group: SwitchGroup, portsOn: ReadonlyMap<Net, readonly number[]>): void {
    const { nodes, types } = this;
    const nets = [...group.passesInto.keys()];
    const outside = new Map(
      nets.flatMap((net) => portsOn.get(net) ?? []).map((port) => [port, this.add(Op.Input, port, [])]),
    );
    const charges = new Map<Net, Node>();
    const solveWithout = (left?: number): Map<Net, Node> =>
      group.solve(
        (net) => {
          const ports = (portsOn.get(net) ?? []).flatMap((port) => (port === left ? [] : (outside.get(port) ?? [])));
          return this.combine(net, [nodes[net], ...ports, ...(charges.has(net) ? [charges.get(net)!] : [])]);
        },
        (net, drivers) => this.combine(net, drivers),
      );
    const driven = solveWithout();
    for (const net of nets.filter((one) => types[one] === NetType.Trireg)) {
      charges.set(net, this.add(Op.Charge, 0, [driven.get(net)!, this.draft.ops.length]));
    }
    for (const [port, input] of outside) {
      this.ports[port] = { input, output: solveWithout(port).get(this.draft.rootOf(this.hints.ports[port].net))! };
    }
    for (const [net, node] of charges.size > 0 ? solveWithout() : driven) nodes[net] = node;
  }

  private levelOfSupply(net: Net): Logic | undefined {
    this.supplies ??= new Map(Array.from(this.hints.supplies(), ([tied, level]) => [this.draft.rootOf(tied), level]));
    return this.supplies.get(net);
  }

  private addUndriven(net: Net): Node {
    if (this.types[net] === NetType.Variable) return this.add(Op.Constant, Logic.X, []);
    if (this.reads[net]) {
      const level = this.levelOfSupply(net);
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
