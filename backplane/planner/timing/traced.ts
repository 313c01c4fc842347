import { formatBitName } from '../../../netlist/names';
import { ArcField, ArcRole, CheckField, type NodeNames } from '../../contract';
import type { TracedArc, TracedCheck, TracedNode } from '../../plan/timing';
import { drives } from '../blocks';
import type { Nets } from '../nets';
import type { Bounds } from './bounds';
import type { DesignGraph, OpenBlock } from './design-graph';

/** A traced node is a net, or a node of an open block. */
export type Place = { readonly net: number } | { readonly open: OpenBlock; readonly node: number };

/** Gathers the nodes that are to be traced, with all that can cause their changes. */
export class TracedNodes {
  readonly places: Place[] = [];
  /** By place: its node in the graph, or -1 for a condition within a cell. */
  private readonly graphNodes: number[] = [];
  private readonly indexes = new Map<number | string, number>();
  /** The places whose causes are traced too. */
  private readonly followed = new Set<number>();
  /** The opaque blocks that make a clock, as a test bench does. They go by their own time. */
  private readonly selfTimed = new Set<unknown>();

  /** With `followsData`, all that decides a value is traced, and not only what starts a timed change. */
  constructor(
    private readonly design: DesignGraph,
    private readonly bounds: Bounds,
    private readonly nets: Nets,
    private readonly followsData: boolean,
  ) {
    nets.all.forEach(({ pins }, net) => {
      const arcs = this.allArcsOf(design.firstNet + net);
      if (!bounds.isClock[design.firstNet + net] || arcs.length < 2 || this.roleOf(arcs[0]) !== ArcRole.Opaque) return;
      for (const { block, port } of pins) if (drives(port)) this.selfTimed.add(block);
    });
  }

  /** Returns the node's index among the traced ones. */
  trace(graphNode: number): number {
    const index = this.add(graphNode);
    const pending = [index];
    for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
      if (this.followed.has(next)) continue;
      this.followed.add(next);
      for (const arc of this.arcsOf(this.graphNodes[next])) pending.push(this.add(this.design.graph.sources.get(arc)));
    }
    return index;
  }

  /** `open` is the check's block, if it lies within one. */
  traceCheck(check: number, details: Omit<TracedCheck, 'clockNode' | 'dataNode'>, open?: OpenBlock): TracedCheck {
    const { checks } = this.design.graph;
    const [clock, data] = [details.clock, details.data].map((pin) =>
      pin.condition === undefined ? pin : { ...pin, condition: this.watchInner(open!, pin.condition) },
    );
    const clockNode = this.trace(checks.get(check * CheckField.Size + CheckField.Clock));
    return {
      ...details,
      clock,
      data,
      clockNode,
      dataNode: this.trace(checks.get(check * CheckField.Size + CheckField.Data)),
    };
  }

  nodes(): TracedNode[] {
    const { design, bounds } = this;
    const names = this.names();
    return this.graphNodes.map((node, index): TracedNode => {
      const clocks = design.definedClocks.get(node);
      return {
        ...names[index],
        arcs: this.followed.has(index) ? this.arcsOf(node).map((arc) => this.tracedArc(arc)) : [],
        isClock: bounds.isClock[node] === 1,
        isOnLoop: bounds.isOnLoop[node] === 1,
        clocks: clocks?.map(({ name }) => name),
        isSource: clocks?.some(({ period }) => period !== undefined),
        aliases: design.aliases.get(node),
      };
    });
  }

  private watchInner(open: OpenBlock, node: number): number {
    if (node < open.timing.nodeCount) return this.add(open.firstNode + node);
    return this.indexOf(`${open.firstNode} ${node}`, -1, () => ({ open, node }));
  }

  private add(node: number): number {
    const { firstNet, open: blocks } = this.design;
    return this.indexOf(node, node, () => {
      const open = blocks.findLast(({ firstNode }) => firstNode <= node)!;
      return node >= firstNet ? { net: node - firstNet } : { open, node: node - open.firstNode };
    });
  }

  private indexOf(key: number | string, graphNode: number, placeOf: () => Place): number {
    if (!this.indexes.has(key)) {
      this.indexes.set(key, this.graphNodes.push(graphNode) - 1);
      this.places.push(placeOf());
    }
    return this.indexes.get(key)!;
  }

  private roleOf(arc: number): ArcRole {
    return this.design.graph.arcs.get(arc * ArcField.Size + ArcField.Role);
  }

  private allArcsOf(node: number): number[] {
    const { starts } = this.design.graph;
    return Array.from({ length: starts.get(node + 1) - starts.get(node) }, (_, arc) => starts.get(node) + arc);
  }

  /** Where delays are known, a change that a reset causes fits no other arc, so the reset need not be seen. */
  private arcsOf(node: number): number[] {
    const { design } = this;
    const arcs = this.allArcsOf(node);
    if (this.followsData) return arcs;
    if (node < design.firstNet)
      return arcs.filter((arc) => this.roleOf(arc) !== ArcRole.Reset && this.roleOf(arc) !== ArcRole.Data);
    const isSelfTimed = this.nets.all[node - design.firstNet].pins.some(
      ({ block, port }) => drives(port) && this.selfTimed.has(block),
    );
    return arcs.filter((arc) => this.roleOf(arc) !== ArcRole.Data && !(isSelfTimed && design.entries.has(arc)));
  }

  private tracedArc(arc: number): TracedArc {
    const { graph, entries } = this.design;
    const field = (offset: number): number => graph.arcs.get(arc * ArcField.Size + offset);
    return {
      source: this.indexes.get(graph.sources.get(arc))!,
      role: this.roleOf(arc),
      causes: [field(ArcField.Causes), field(ArcField.Causes + 1)],
      delays: [
        field(ArcField.Delays),
        field(ArcField.Delays + 1),
        field(ArcField.Delays + 2),
        field(ArcField.Delays + 3),
      ],
      via: entries.get(arc),
    };
  }

  private names(): NodeNames[] {
    const names = this.places.map((place): NodeNames => ('net' in place ? this.namesOfNet(place.net) : { owner: '' }));
    for (const open of this.design.open) {
      const own = this.places.flatMap((place, index) =>
        'open' in place && place.open === open ? { index, node: place.node } : [],
      );
      const block = open.block.config.name.text;
      const full = (path?: string): string | undefined => (path === undefined ? path : `${block}.${path}`);
      const found = own.length > 0 ? open.timing.namesOf(own.map(({ node }) => node)) : [];
      found.forEach(({ owner, pin, net, ...rest }, place) => {
        names[own[place].index] = { ...rest, owner: owner ? full(owner)! : block, pin: full(pin), net: full(net) };
      });
    }
    return names;
  }

  /** A net shows in a path only where no open block has already shown its driver. */
  private namesOfNet(net: number): NodeNames {
    const name = this.nets.names[net];
    const drivers = this.nets.all[net].pins.filter(({ port }) => drives(port));
    if (drivers.length === 0) return { owner: '', pin: name, net: name, nature: 'input' };
    const [{ block, port }] = drivers;
    if (drivers.length > 1) return { owner: '', pin: name, net: name, nature: 'shared' };
    if (block.model.timing) return { owner: '', net: name };
    const pin = `${block.name}.${formatBitName(port)}`;
    // One Icarus process holds a bench and all its macros.
    return { owner: block.model.hosted ? pin : block.name, pin, net: name };
  }
}
