import type { Diagnostics, Location } from '../../base/diagnostic';
import { type BitName, formatBitName, type Supply, supplyOf } from '../../netlist/names';
import type { Port } from '../contract';
import type { NetDirectory } from '../plan/stimulus';
import { append, BitFinder } from './bit-finder';
import type { Block, Twin } from './blocks';
import { type Connection, connectionsOf, countBits } from './connections';

export interface Pin {
  readonly block: Block;
  /** In the block's model. */
  readonly index: number;
  readonly port: Port;
}

/** One wire between blocks. */
export interface Net extends BitName {
  /** Of the blocks and parts that run. */
  readonly pins: Pin[];
  /** The configured blocks that meet on it, the drivers first. None for a private net. */
  readonly blocks: Block[];
  readonly at: Location;
}

/** The nets that the blocks' ports make. */
export class Nets implements NetDirectory {
  readonly all: Net[] = [];
  readonly names: readonly string[];
  private readonly netsOfBlock = new Map<Block, number[]>();
  private readonly netsOfSplit = new Map<Block, readonly number[]>();
  private readonly outputs = new Set<number>();
  private readonly finder = new BitFinder();

  constructor(blocks: readonly Block[], diagnostics: Diagnostics) {
    for (const block of blocks) this.netsOfBlock.set(block, []);
    const connections = blocks.flatMap((block) => connectionsOf(block, diagnostics));
    for (const [name, bus] of groupByNet(connections)) {
      if (checkWidths(name, bus, diagnostics)) this.addBus(name, bus);
    }
    diagnostics.throwIfErrors();
    for (const block of blocks) this.attach(block, this.of(block));
    for (const block of blocks) if (block.twin) this.attachTwin(block.twin, this.of(block));
    this.names = this.all.map(formatBitName);
  }

  /** By port. */
  of(block: Block): readonly number[] {
    return this.netsOfBlock.get(block)!;
  }

  /** By the numbers of a block's Split. */
  ofSplit(block: Block): readonly number[] {
    return this.netsOfSplit.get(block)!;
  }

  isPrivate(net: number): boolean {
    return this.all[net].blocks.length === 0;
  }

  find(name: string): readonly number[] | undefined {
    return this.finder.find(name);
  }

  isDriven(net: number): boolean {
    return this.outputs.has(net) || this.isPrivate(net);
  }

  /** What the net is tied to if nothing drives it. */
  supplyOf(net: number): Supply | undefined {
    const { name, index, pins } = this.all[net];
    return index === undefined ? (pins.find(({ port }) => port.supply)?.port.supply ?? supplyOf(name)) : undefined;
  }

  ignoresCase(net: number): boolean {
    return this.all[net].blocks.some(({ model }) => model.naming?.ignoresCase);
  }

  private addPrivate({ config }: Block, path: string, prefix = `${config.name.text}.`): number {
    return this.all.push({ name: prefix + path, pins: [], blocks: [], at: config.name.at }) - 1;
  }

  private attachTwin({ block, counterparts }: Twin, originals: readonly number[]): void {
    const nets = block.model.ports.map((port, index) => {
      if (port.direction === 'output') return this.addPrivate(block, formatBitName(port));
      // An input that only the twin has is a supply, which is tied for its name.
      return originals[counterparts[index]] ?? this.addPrivate(block, port.name, '');
    });
    this.attach(block, nets);
  }

  /** Puts the pins of a block on its nets, or else those of its parts. */
  private attach(block: Block, nets: readonly number[]): void {
    const { ports, splitting: { split } = {} } = block.model;
    this.netsOfBlock.set(block, [...nets]);
    if (!split) return nets.forEach((net, index) => this.all[net].pins.push({ block, index, port: ports[index] }));
    const inner = [...nets, ...split.privateNets.map((path) => this.addPrivate(block, path))];
    this.netsOfSplit.set(block, inner);
    split.parts.forEach((part, place) =>
      this.attach(
        block.parts![place],
        part.nets.map((net) => inner[net]),
      ),
    );
  }

  private addBus(name: string, bus: readonly Connection[]): void {
    const declared = bus.find(({ isWhole }) => isWhole);
    const indices = (declared ? [declared] : bus).flatMap(({ targets }) => targets.map(({ index }) => index));
    if (!declared) indices.sort((one, other) => other! - one!);
    const { at } = bus[0].block.config.name;
    const netOfIndex = new Map(
      [...new Set(indices)].map((index) => [index, this.all.push({ name, index, pins: [], blocks: [], at }) - 1]),
    );
    for (const { block, ports, targets } of bus) {
      ports.forEach((index, bit) => {
        const net = netOfIndex.get(targets[bit].index)!;
        const isOutput = block.model.ports[index].direction === 'output';
        if (isOutput) this.outputs.add(net);
        this.all[net].blocks[isOutput ? 'unshift' : 'push'](block);
        this.netsOfBlock.get(block)![index] = net;
      });
    }
    for (const net of netOfIndex.values()) this.finder.add(net, this.all[net], this.ignoresCase(net));
  }
}

/** A block that ignores case takes the spelling of one that does not, or else the first. */
function groupByNet(connections: readonly Connection[]): Map<string, Connection[]> {
  const buses = new Map<string, Connection[]>();
  const spellings = new Map<string, string>();
  for (const ignoresCase of [false, true]) {
    for (const connection of connections) {
      if ((connection.block.model.naming?.ignoresCase === true) !== ignoresCase) continue;
      const { name } = connection.targets[0];
      const folded = name.toLowerCase();
      if (!spellings.has(folded)) spellings.set(folded, name);
      append(buses, ignoresCase && !buses.has(name) ? spellings.get(folded)! : name, connection);
    }
  }
  return buses;
}

function checkWidths(name: string, bus: readonly Connection[], diagnostics: Diagnostics): boolean {
  const declared = bus.find(({ isWhole }) => isWhole);
  if (!declared) return true;
  if (bus.every(({ isWhole, targets }) => isWhole && targets.length === 1)) {
    // A bus of one bit and a scalar fit.
    if (bus.some(({ targets }) => targets[0].index === undefined)) for (const each of bus) each.targets = [{ name }];
  }
  const indices = new Set(declared.targets.map(({ index }) => index));
  const misfit = bus.find(
    ({ isWhole, targets }) =>
      (isWhole && targets.length !== indices.size) || targets.some(({ index }) => !indices.has(index)),
  );
  if (!misfit) return true;
  const message = `net "${name}" is ${describeWidth(declared)}, but ${describeWidth(misfit)}: the widths do not match`;
  const hint = `name the bits to join with "connect", as in { ${misfit.block.model.ports[misfit.ports[0]].name}: "${name}[3:0]" }, or join one of them to another net`;
  diagnostics.error('width-mismatch', message, misfit.at, hint);
  return false;
}

function describeWidth({ block, targets }: Connection): string {
  const [left, right] = [targets[0].index, targets[targets.length - 1].index];
  const range = left === undefined ? '' : left === right ? ` [${left}]` : ` [${left}:${right}]`;
  return `${countBits(targets.length)}${range} in block "${block.name}"`;
}
