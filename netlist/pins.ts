import { type Diagnostics, didYouMean, type Location } from '../base/diagnostic';
import { type BitName, parseBitName, supplyOf } from './names';
import { type Conduction, findFedSupplies, findSwitchedSupplies } from './rails';

/** A name of a node. One node may have several. */
export interface NodeName {
  readonly name: string;
  readonly node: number;
  /** For a node inside an instance, its name there. */
  readonly localName?: string;
  readonly at?: Location;
}

/** What a block's pins are looked up in. For a SPICE circuit, `boundaryOf(circuit)` makes it. */
export interface Boundary {
  /** The names that can be listed as pins, in any case. */
  readonly names: readonly NodeName[];
  /** The pins that the netlist itself declares, if its format has any. */
  readonly declaredPins: readonly NodeName[];
  /** The nodes that the netlist's own sources hold. */
  readonly drivenNodes: ReadonlySet<number>;
  /** False for a node that is a signal whatever its name. */
  readonly mayBeSupply?: (node: number) => boolean;
  /** Is asked only if there is a node to tie. */
  readonly conduction: () => Conduction;
}

/** The part of an adapter's LoadRequest that says which nodes are pins. */
export interface PinRequest {
  readonly options: {
    readonly inputs?: readonly string[];
    readonly outputs?: readonly string[];
    readonly inouts?: readonly string[];
  };
  readonly diagnostics: Diagnostics;
  locate(...path: (string | number)[]): Location;
}

/** One bit of a block's boundary, named as the configuration spells it. */
export interface BlockPin extends BitName {
  readonly direction: 'input' | 'output' | 'inout';
  readonly node: number;
  readonly at: Location;
}

export interface BlockPins {
  /** Inputs, outputs, then inouts; the bits of a bus together, the highest index first. */
  readonly pins: readonly BlockPin[];
  /** The nodes to tie: those with a supply's name that are neither driven by the netlist nor listed as pins. */
  readonly tiedSupplies: ReadonlyMap<number, 'power' | 'ground'>;
}

const LISTS = [
  ['inputs', 'input'],
  ['outputs', 'output'],
  ['inouts', 'inout'],
] as const;

/** Reads `q[3]` and `q<3>` as bit 3 of `q`. */
export function parseNodeName(text: string): BitName {
  return parseBitName(text.replace(/<(-?\d+)>$/, '[$1]'));
}

/** Finds the nodes that a block's `inputs`, `outputs` and `inouts` name. Faults go to `request.diagnostics`. */
export function resolvePins(boundary: Boundary, request: PinRequest): BlockPins {
  const pins = groupBuses(findPins(boundary, request));
  const listed = new Set(pins.map(({ node }) => node));
  const tiedSupplies = new Map<number, 'power' | 'ground'>();
  const innerSupplies: NodeName[] = [];
  for (const named of boundary.names) {
    const { name, localName, node } = named;
    const supply = supplyOf(localName ?? name);
    if (!supply || listed.has(node) || boundary.drivenNodes.has(node) || boundary.mayBeSupply?.(node) === false)
      continue;
    tiedSupplies.set(node, supply);
    if (localName) innerSupplies.push(named);
  }
  for (const node of fedAmong(tiedSupplies, boundary, pins)) tiedSupplies.delete(node);
  const innerSupply = innerSupplies.find(({ node }) => tiedSupplies.has(node));
  if (innerSupply) {
    const message = `"${innerSupply.name}" is tied to the supply for its name, though it is neither a pin nor global`;
    request.diagnostics.warn(
      'local-supply',
      message,
      innerSupply.at,
      'declare it ".global", or rename it if it is a signal',
    );
  }
  if (request.diagnostics.hasErrors) return { pins, tiedSupplies };
  for (const { name, node, at } of boundary.declaredPins) {
    if (listed.has(node) || supplyOf(name) || boundary.drivenNodes.has(node)) continue;
    const hint = 'list it under "inputs", "outputs" or "inouts"';
    request.diagnostics.warn('unlisted-pin', `pin "${name}" is not connected to anything outside the block`, at, hint);
  }
  return { pins, tiedSupplies };
}

/** A pin with a supply's name is fed from outside, unless it lies behind a switch. Any other node may be fed by the circuit. */
function fedAmong(named: BlockPins['tiedSupplies'], boundary: Boundary, pins: readonly BlockPin[]): Iterable<number> {
  if (named.size === 0) return [];
  const conduction = boundary.conduction();
  const declared = new Set(boundary.declaredPins.map(({ node }) => node));
  const inputs = pins.flatMap(({ node, direction }) => (direction === 'output' ? [] : node));
  const feeds = new Set([...named.keys(), ...conduction.rails.keys(), ...inputs]);
  const supplies = new Map([...conduction.rails, ...named]);
  for (const node of findSwitchedSupplies(conduction.links, supplies, feeds)) declared.delete(node);
  const doubtful = new Map([...named].filter(([node]) => !declared.has(node)));
  if (doubtful.size === 0) return [];
  const rails = new Map([...conduction.rails, ...[...named].filter(([node]) => declared.has(node))]);
  for (const { name, node, direction } of pins) {
    const supply = supplyOf(name);
    if (supply && direction !== 'output') rails.set(node, supply);
  }
  return findFedSupplies({ ...conduction, rails }, doubtful, pins);
}

function findPins(boundary: Boundary, request: PinRequest): BlockPin[] {
  const fold = (name: string): string => name.toLowerCase();
  const byBaseName = new Map<string, { index?: number; node: number }[]>();
  const written = LISTS.flatMap(([list]) => request.options[list] ?? []);
  for (const text of written) byBaseName.set(fold(parseNodeName(text).name), []);
  for (const { name, node } of boundary.names) {
    const bit = parseNodeName(name);
    byBaseName.get(fold(bit.name))?.push({ index: bit.index, node });
  }

  const pins: BlockPin[] = [];
  const listedAs = new Map<number, string>();
  for (const [list, direction] of LISTS) {
    request.options[list]?.forEach((text, position) => {
      const at = request.locate(list, position);
      const { name, index } = parseNodeName(text);
      const family = byBaseName.get(fold(name)) ?? [];
      const exact = family.find((bit) => bit.index === index);
      const bits = exact ? [exact] : index === undefined ? family : [];
      if (bits.length === 0) {
        request.diagnostics.error('unknown-pin', `the circuit has no node "${text}"`, at, suggest(text, boundary));
      }
      for (const bit of new Map(bits.map((each) => [each.index, each])).values()) {
        const earlier = listedAs.get(bit.node);
        if (earlier === undefined) pins.push({ name, index: bit.index, node: bit.node, direction, at });
        else {
          const hint = 'list a node once; one that is both driven and read goes under "inouts"';
          request.diagnostics.error(
            'duplicate-pin',
            `"${text}" names a node that is already listed as ${earlier}`,
            at,
            hint,
          );
        }
        listedAs.set(bit.node, `${direction} "${text}"`);
      }
    });
  }
  return pins;
}

function suggest(text: string, { names, declaredPins }: Boundary): string | undefined {
  const [all, declared] = [names, declaredPins].map((list) => list.map(({ name }) => name));
  const near = didYouMean(text, [...declared, ...all]);
  return near ?? (declared.length > 0 && declared.length <= 20 ? `its pins are ${declared.join(', ')}` : undefined);
}

function groupBuses(pins: readonly BlockPin[]): BlockPin[] {
  const buses = new Map<string, BlockPin[]>();
  for (const pin of pins) {
    const key = pin.index === undefined ? pin.name : `${pin.name} bus`;
    const bus = buses.get(key);
    if (bus) bus.push(pin);
    else buses.set(key, [pin]);
  }
  return [...buses.values()].flatMap((bus) => bus.sort((one, other) => (other.index ?? 0) - (one.index ?? 0)));
}
