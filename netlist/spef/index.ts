import type { Diagnostics } from '../../base/diagnostic';
import { RepeatedWarnings } from '../../base/repeated-warnings';
import type { FileRequest } from '../../base/text';
import { UnionFind } from '../../base/union-find';
import type { TimingEditor } from '../annotation/editor';
import { Parasitics } from '../annotation/parasitics';
import type { Net, Pin, Scope } from '../gates';
import type { Corner } from '../verilog';
import { SpefNames } from './names';
import { type Connection, type SpefHeader, type SpefNet, SpefParser } from './parser';
import { Words } from './words';

export interface SpefSummary {
  readonly file: string;
  readonly nets: number;
  /** The nets that were found in the netlist. */
  readonly annotated: number;
}

/** Reads the parasitics of a circuit's wires. Throws an InputError on bad syntax. */
export function readSpef(
  files: readonly FileRequest[],
  editor: TimingEditor,
  corner: Corner,
  diagnostics: Diagnostics,
): { parasitics: Parasitics; summaries: SpefSummary[] } {
  const parasitics = new Parasitics({ file: files[0].path, line: 1, column: 1 });
  const described = new Set<number>();
  const summaries = files.map((file) => {
    const [words, warnings] = [new Words(file), new RepeatedWarnings()];
    const parser = new SpefParser(words, corner, warnings);
    const { header } = parser;
    const summary = { file: file.path, nets: 0, annotated: 0 };
    let builder: NetBuilder | undefined;
    try {
      for (const net of parser.nets()) {
        if (header.supplies.has(net.name)) continue;
        builder ??= new NetBuilder(parasitics, described, new SpefNames(editor, header), header, words, warnings);
        summary.nets++;
        if (builder.addToAll(net)) summary.annotated++;
      }
    } finally {
      words.close();
    }
    warnings.report(diagnostics);
    return summary;
  });
  return { parasitics, summaries };
}

const SAME_LAYOUT = 'use the netlist that was written from the same layout';

/** Adds the nets of one file to the parasitics. */
class NetBuilder {
  constructor(
    private readonly parasitics: Parasitics,
    /** `2 * pin` for the outer side of each pin that has its wire, and one more for the inner side. */
    private readonly described: Set<number>,
    private readonly names: SpefNames,
    private readonly header: SpefHeader,
    private readonly words: Words,
    private readonly warnings: RepeatedWarnings,
  ) {}

  /** Returns whether the netlist has the net. */
  addToAll(net: SpefNet): boolean {
    return this.names.roots.filter((root) => this.add(net, root)).length > 0;
  }

  private add(net: SpefNet, root: Scope): boolean {
    const { parasitics, described } = this;
    const connections = [...net.connections, ...net.reductions.map(({ driver }) => driver)];
    const pins = connections.map((connection) => this.pin(net, root, connection));
    const sides = pins.flatMap((pin, place) => (pin ? 2 * pin.id + Number(connections[place].isPort) : []));
    const wire = connections.length > 0 ? pins.find((pin) => pin)?.net : this.names.net(root, net.name);
    if (wire === undefined) {
      if (connections.length === 0) this.warn('net', `the netlist has no net "${net.name}"`, net.line, SAME_LAYOUT);
      return false;
    }
    if (sides.some((side) => described.has(side))) {
      const message = `the net "${net.name}" has parasitics already, and the first are used`;
      this.warn('twice', message, net.line, 'list the SPEF file of one corner only');
      return false;
    }
    for (const side of sides) described.add(side);
    if (net.reductions.length > 0) this.addReduced(net, root, wire, pins.slice(net.connections.length));
    else if (net.capacitors.length > 0) this.addTree(net, wire, pins);
    else parasitics.totals.push({ net: wire, femtofarads: net.totalFf, includesPins: this.header.totalIncludesPins });
    return true;
  }

  private addReduced(net: SpefNet, root: Scope, wire: Net, drivers: readonly (Pin | undefined)[]): void {
    net.reductions.forEach(({ nearFf, kilohms, farFf, loads }, place) => {
      const lagsPs = new Map<number, number>();
      for (const { pin, lagPs } of loads) {
        const found = this.pin(net, root, pin);
        if (found) lagsPs.set(found.id, lagPs);
      }
      if (drivers[place]) this.parasitics.reduced.set(drivers[place].id, { kilohms, farFf, lagsPs });
      this.parasitics.totals.push({ net: wire, femtofarads: nearFf + farFf, includesPins: true });
    });
  }

  private addTree(net: SpefNet, wire: Net, pins: readonly (Pin | undefined)[]): void {
    const { parasitics } = this;
    const places = new Map<string, number>();
    const nodes: number[] = [];
    const placeOf = (name: string, pin?: Pin): number => {
      let place = places.get(name);
      if (place === undefined) places.set(name, (place = nodes.push(parasitics.addNode(pin?.id)) - 1));
      return place;
    };
    net.connections.forEach(({ node }, place) => placeOf(node, pins[place]));
    const ends = net.resistors.map(({ node, other }) => [placeOf(node), placeOf(other)]);
    const isOwn = (node: string): boolean => places.has(node) || node.startsWith(net.name + this.header.delimiter);
    let total = 0;
    // A neighbour is taken to stand still, so a coupling counts as a capacitor to ground.
    for (const { node, other, femtofarads } of net.capacitors) {
      const isTurned = other !== undefined && isOwn(other);
      if (isTurned && isOwn(node)) continue;
      parasitics.femtofarads[nodes[placeOf(isTurned ? other : node)]] += femtofarads;
      total += femtofarads;
    }
    parasitics.totals.push({ net: wire, femtofarads: total, includesPins: false });

    const parts = new UnionFind(nodes.length);
    const link = (one: number, other: number, kilohms: number): boolean => {
      if (parts.find(one) === parts.find(other)) return false;
      parts.join(one, other);
      parasitics.addResistor(nodes[one], nodes[other], Math.max(0, kilohms));
      return true;
    };
    const loops = ends.filter(
      ([one, other], place) => one !== other && !link(one, other, net.resistors[place].kilohms),
    );
    const strays = nodes.filter((_, place) => link(0, place, 0));
    if (loops.length > 0) {
      this.warn(
        'loop',
        `the resistors of "${net.name}" form a loop, which is cut`,
        net.line,
        undefined,
        'spef-ignored',
      );
    }
    if (strays.length > 0 && ends.length > 0) {
      const message = `no resistor joins the parts of "${net.name}", so they are joined without one`;
      this.warn('parts', message, net.line, 'look for an open in the layout', 'spef-ignored');
    }
  }

  private pin(net: SpefNet, root: Scope, connection: Connection): Pin | undefined {
    const pin = this.names.pin(root, connection);
    if (pin || this.names.isSupply(net.name)) return pin;
    const kind = connection.isPort ? 'port' : this.names.hasOwner(root, connection) ? 'pin' : 'instance with the pin';
    this.warn(kind, `the netlist has no ${kind} "${connection.node}"`, connection.line, SAME_LAYOUT);
    return undefined;
  }

  private warn(
    kind: string,
    message: string,
    line: number,
    hint?: string,
    code: 'spef-unmatched' | 'spef-ignored' = 'spef-unmatched',
  ): void {
    this.warnings.add(kind, () => ({ code, message, at: this.words.at(line), hint }));
  }
}
