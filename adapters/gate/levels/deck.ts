import type { Location } from '../../../base/diagnostic';
import { Level, rowsOf } from '../../../netlist/gates';
import type { Cut } from '../../../netlist/gates/cut';
import type { Wire } from '../../../netlist/gates/wires';
import { formatBitName } from '../../../netlist/names';
import type { Named } from '../../../netlist/spice';
import type { CellDeck } from '../../../netlist/spice/cell-deck';
import type { Binding, BoundCell } from './binding';
import type { Loads } from './loads';

const SUPPLY_NETS = { power: 'vdd', ground: '0' };

/** The cells of one part of a cut, as a deck. */
export function deckOf(
  cells: readonly BoundCell[],
  part: number,
  cut: Cut,
  binding: Binding,
  loads: Loads,
  at: Location,
): CellDeck {
  const { circuit, library, selection } = binding;
  const ports = cut.ports[part];
  const driven = new Set(ports.map(({ wire }) => wire));
  for (const { pins } of cells)
    for (const { net, direction } of pins.values()) if (direction !== 'input') driven.add(cut.wires[net]);

  const names = new Map<string, Omit<Named, 'at'>[]>();
  const netOfWire = new Map<Wire, string>();
  const netOf = (wire: Wire): string => {
    if (netOfWire.has(wire)) return netOfWire.get(wire)!;
    const all = Array.from(rowsOf(cut.namesByWire, wire), (row) => circuit.netName(row)).sort(
      (one, other) => one.scope - other.scope,
    );
    const tie = driven.has(wire) ? undefined : tieOf(wire, all, cut);
    const net = tie ? SUPPLY_NETS[tie] : `net_${wire}`;
    netOfWire.set(wire, net);
    const own = all.map((name) => ({ scope: circuit.pathOf(name.scope), name: formatBitName(name) }));
    if (!tie) names.set(net, own);
    return net;
  };
  const moves = new Set(cells.map(({ move }) => move));
  const isOutside = (scope: number): boolean => !moves.has(selection.moveOf[scope]);
  return {
    library,
    names,
    instances: cells.map(({ scope, subcircuit, pins, supplies, at: cellAt }) => ({
      name: `x${scope}`,
      path: circuit.pathOf(scope),
      subcircuit,
      nets: Object.fromEntries([
        ...Array.from(pins, ([name, { net }]) => [name, netOf(cut.wires[net])] as const),
        ...supplies.map(([name, supply]) => [name, SUPPLY_NETS[supply]] as const),
      ]),
      at: cellAt,
    })),
    pins: ports.map(({ name, index, direction, wire }) => ({
      name,
      index,
      direction,
      net: netOf(wire),
      at,
      ...(direction === 'input' ? { drivenPins: [], otherFarads: 0 } : loads.on(wire, isOutside, at)),
    })),
  };
}

/** The supply that a constant stands for, or else that an undriven wire is named after. */
export function tieOf(
  wire: Wire,
  names: readonly { name: string }[],
  { constants, circuit }: Cut,
): 'power' | 'ground' | undefined {
  if (constants[wire] < 0) return names.map(({ name }) => circuit.supplies.of(name)).find(Boolean);
  const level = circuit.gateDetails.get(constants[wire]);
  return level === Level.One ? 'power' : level === Level.Zero ? 'ground' : undefined;
}
