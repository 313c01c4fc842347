import type { Diagnostics, Location } from '../../base/diagnostic';
import { type BitName, supplyOf } from '../names';
import { type BlockPin, type BlockPins, resolvePins } from '../pins';
import { boundaryOf } from './boundary';
import { type Circuit, GROUND, type Instance, type Named } from './circuit';
import { type CellInstance, flattenInstances } from './flatten';
import type { Library } from './library';
import { type CellPin, type LoadOptions, PinLoads } from './pin-load';

/** Cells of another netlist, bound to subcircuits. Its instances and nets have names that any SPICE accepts. */
export interface CellDeck {
  /** Its `files` define the subcircuits. */
  readonly library: Library;
  /** A pin that is tied is on the net `vdd` or `0`. */
  readonly instances: readonly (CellInstance & { readonly path: readonly string[] })[];
  readonly pins: readonly DeckPin[];
  /** What the other netlist calls each net, the outermost name first. */
  readonly names: ReadonlyMap<string, readonly Omit<Named, 'at'>[]>;
}

export interface DeckPin extends BitName {
  readonly direction: BlockPin['direction'];
  readonly net: string;
  readonly at: Location;
  /** The cells outside the deck that it drives. */
  readonly drivenPins: readonly CellPin[];
  /** The load of those that have no subcircuit. */
  readonly otherFarads: number;
}

export interface FlatCells {
  /** With the other netlist's paths, and a capacitor for each pin's load. */
  readonly circuit: Circuit;
  /** In the deck's order. */
  readonly blockPins: BlockPins;
  readonly loadFarads: readonly number[];
}

/** Errors go to `diagnostics`, and are then thrown together. */
export function flattenCells(deck: CellDeck, diagnostics: Diagnostics, options: LoadOptions = {}): FlatCells {
  const { library, instances } = deck;
  const declared = deck.pins.map(({ net, at }) => ({ name: net, at }));
  const flat = flattenInstances(library, instances, declared, diagnostics, options);
  // The other netlist's supplies come from outside, as those of a subcircuit do through its pins.
  const supplies = flat.nodes.flatMap(({ name, scope }, node) =>
    scope.length === 0 && supplyOf(name) ? { name, node } : [],
  );
  const { tiedSupplies } = resolvePins(
    { ...boundaryOf(flat), declaredPins: supplies },
    { options: {}, diagnostics, locate: () => instances[0].at },
  );
  const pins = deck.pins.map(({ name, index, direction, at }, pin) => ({
    name,
    index,
    direction,
    at,
    node: flat.pins[pin].node,
  }));
  const pinLoads = new PinLoads(library, diagnostics, options);
  const loadFarads = deck.pins.map(({ drivenPins, otherFarads }) =>
    drivenPins.reduce((sum, driven) => sum + pinLoads.faradsOf(driven), otherFarads),
  );
  const loads = pins.flatMap(({ name, node, at }, pin) =>
    loadFarads[pin] > 0
      ? { name: `load of ${name}`, scope: [], at, positive: node, negative: GROUND, farads: loadFarads[pin] }
      : [],
  );
  const circuit = withOriginalNames({ ...flat, capacitors: [...flat.capacitors, ...loads] }, deck);
  return { circuit, blockPins: { pins, tiedSupplies }, loadFarads };
}

function withOriginalNames(flat: Circuit, { instances, names }: CellDeck): Circuit {
  const paths = new Map(instances.map(({ name, path }) => [name, path]));
  const rescoped = <Item extends { scope: readonly string[] }>(items: readonly Item[]): Item[] =>
    items.map((item) =>
      item.scope.length === 0 ? item : { ...item, scope: [...paths.get(item.scope[0])!, ...item.scope.slice(1)] },
    );
  // The further names of a net become pins of the instances that hold them.
  const aliases: Instance[] = [];
  const nodes = rescoped(flat.nodes).map((node, index) => {
    const [first, ...others] = (flat.nodes[index].scope.length === 0 && names.get(node.name)) || [];
    for (const { scope, name } of others) aliases.push({ scope, subcircuit: '', pinNames: [name], pinNodes: [index] });
    return { ...node, ...first };
  });
  return {
    ...flat,
    nodes,
    instances: [...aliases, ...rescoped(flat.instances)],
    mosfets: rescoped(flat.mosfets),
    resistors: rescoped(flat.resistors),
    capacitors: rescoped(flat.capacitors),
    diodes: rescoped(flat.diodes),
    voltageSources: rescoped(flat.voltageSources),
    currentSources: rescoped(flat.currentSources),
    analogDevices: rescoped(flat.analogDevices),
    others: rescoped(flat.others),
  };
}
