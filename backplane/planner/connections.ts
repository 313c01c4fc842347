import type { Diagnostics, Location } from '../../base/diagnostic';
import { type BitName, formatBitName, parseBitName } from '../../netlist/names';
import type { Name } from '../config/types';
import { append, BitFinder, parseSlice } from './bit-finder';
import type { Block } from './blocks';

/** Ports of one block that join one net, or one bus of nets, together. */
export interface Connection {
  readonly block: Block;
  readonly ports: readonly number[];
  /** By port. */
  targets: BitName[];
  /** It joins a net or bus as a whole and has a width of its own, which must then be the net's. */
  readonly isWhole: boolean;
  readonly at: Location;
}

/** Finds the ports of a block that a name in the configuration means. */
export function portFinder(block: Block, diagnostics: Diagnostics): (name: Name) => readonly number[] {
  const finder = new BitFinder();
  block.model.ports.forEach((port, index) => finder.add(index, port, block.model.naming?.ignoresCase === true));
  return ({ text, at }) => {
    const ports = finder.find(text);
    if (!ports) diagnostics.error('unknown-port', `block "${block.name}" has no port "${text}"`, at, finder.hint(text));
    return ports ?? [];
  };
}

/** Where each port of a block goes: where `connect` says, or else to the net of its own name. */
export function connectionsOf(block: Block, diagnostics: Diagnostics): Connection[] {
  const { ports, naming: { declaresBuses } = {} } = block.model;
  const findPorts = portFinder(block, diagnostics);
  const connections: Connection[] = [];
  const listed = new Set<number>();

  for (const { port, net } of block.config.connect) {
    const found = findPorts(port);
    if (found.length === 0) continue;
    if (found.some((index) => listed.has(index))) {
      diagnostics.error(
        'connected-twice',
        `port "${port.text}" is connected twice`,
        port.at,
        'keep one of the entries',
      );
      continue;
    }
    for (const index of found) listed.add(index);
    const isBus = ports[found[0]].index !== undefined && !port.text.endsWith(`[${ports[found[0]].index}]`);
    const bit = parseBitName(net.text);
    const stated = parseSlice(net.text) ?? (bit.index !== undefined || !isBus ? [bit] : undefined);
    const targets = stated ?? found.map((index) => ({ name: net.text, index: ports[index].index }));
    if (targets.length === found.length) {
      const isWhole = stated ? stated[0].index === undefined : declaresBuses === true && !parseSlice(port.text);
      connections.push({ block, ports: found, targets, isWhole, at: net.at });
    } else {
      const message = `port "${port.text}" has ${countBits(found.length)}, but "${net.text}" has ${countBits(targets.length)}`;
      diagnostics.error('width-mismatch', message, net.at, 'give both the same width');
    }
  }

  const byName = new Map<string, number[]>();
  ports.forEach((port, index) => append(byName, port.index === undefined ? `${port.name} ` : port.name, index));
  const busBits = new Set(ports.filter(({ index }) => index !== undefined).map(formatBitName));
  for (const all of byName.values()) {
    const unlisted = all.filter((index) => !listed.has(index));
    if (unlisted.length === 0) continue;
    const targets = unlisted.map((index) => ownNet(ports[index], busBits));
    const isWhole =
      targets[0].index === undefined ||
      (declaresBuses === true && unlisted.length === all.length && ports[all[0]].index !== undefined);
    connections.push({ block, ports: unlisted, targets, isWhole, at: ports[all[0]].at ?? block.config.name.at });
  }
  return connections;
}

/** A scalar pin called `q[0]` is a bit of the bus `q`, unless the block has that bit as well. */
function ownNet({ name, index }: BitName, busBits: ReadonlySet<string>): BitName {
  if (index !== undefined) return { name, index };
  return busBits.has(name) ? { name: `\\${name}` } : parseBitName(name);
}

export function countBits(count: number): string {
  return count === 1 ? '1 bit' : `${count} bits`;
}
