import type { Location } from '../../base/diagnostic';
import { UnionFind } from '../../base/union-find';
import { readSim, type SimNetlist } from '../../netlist/irsim/sim';
import { supplyOf } from '../../netlist/names';
import { parseNodeName, resolvePins } from '../../netlist/pins';
import type { Conduction, Link } from '../../netlist/rails';
import { NetworkBuilder } from './builder';
import { addBoundary, type LoadedNetlist, type Loading, polarityBy } from './loading';

export function loadSim(loading: Loading): LoadedNetlist {
  const { request, netlists, process, processAt } = loading;
  const { diagnostics, options, femtosecondsPerTick } = request;
  if (options.top !== undefined)
    diagnostics.error('unused-option', 'a .sim file has no subcircuits', request.locate('top'), 'remove "top"');
  const polarityOf = polarityBy(options.devices);
  const netlist = readSim(
    netlists,
    {
      process,
      lambdaFor: (stated, at) => lambdaFor(loading, stated, at),
      polarityOf: (name) => polarityOf(name, false),
    },
    diagnostics,
  );
  const nodeOf = joinAliases(netlist, loading);
  diagnostics.throwIfErrors();

  const { names } = netlist;
  const builder = new NetworkBuilder(names.length, process, femtosecondsPerTick, processAt);
  const boundary = {
    names: names.map((name, index) => ({ name, node: nodeOf[index] })),
    // IRSIM's own supplies come from outside, whatever else is connected to them.
    declaredPins: names.flatMap((name, index) => (/^(vdd|gnd)!?$/i.test(name) ? { name, node: nodeOf[index] } : [])),
    drivenNodes: new Set<number>(),
    conduction: () => conductionOf(netlist, nodeOf),
  };
  const blockPins = resolvePins(boundary, request);
  addBoundary(builder, blockPins, loading);
  for (const each of netlist.transistors) {
    builder.addTransistor({ ...each, gate: nodeOf[each.gate], source: nodeOf[each.source], drain: nodeOf[each.drain] });
  }
  for (const { one, other, ohms } of netlist.resistors) builder.addResistor(nodeOf[one], nodeOf[other], ohms);
  for (const { one, other, femtofarads } of netlist.capacitors) {
    builder.addCapacitor(nodeOf[one], other === undefined ? undefined : nodeOf[other], femtofarads);
  }
  for (const { node, low, high } of netlist.thresholds)
    builder.override(nodeOf[node], { lowThreshold: low, highThreshold: high });
  const ticksOf = (nanoseconds: number): number => Math.round((nanoseconds * 1e6) / femtosecondsPerTick);
  for (const { node, riseNanoseconds, fallNanoseconds } of netlist.delays) {
    builder.override(nodeOf[node], { riseTicks: ticksOf(riseNanoseconds), fallTicks: ticksOf(fallNanoseconds) });
  }
  return {
    builder,
    pins: blockPins.pins,
    transistorCount: netlist.transistors.length,
    namedNodes: nodeOf,
    names: () => names.map((name) => ({ ...parseNodeName(name), scope: [], kind: 'logic' })),
  };
}

function conductionOf({ transistors, resistors }: SimNetlist, nodeOf: Int32Array): Conduction {
  const links = [
    ...transistors.map(({ source, drain, gate, kind }): Link => ({
      one: nodeOf[source],
      other: nodeOf[drain],
      gate: nodeOf[gate],
      polarity: kind === 'p' ? 'p' : 'n',
    })),
    ...resistors.map(({ one, other }) => ({ one: nodeOf[one], other: nodeOf[other] })),
  ];
  return { links, rails: new Map(), signals: [] };
}

/** A `.prm` file sets the unit, as in IRSIM. The built-in process shrinks a coarser layout to its own. */
function lambdaFor({ process, processAt, request }: Loading, statedMicrons: number, at: Location): number {
  const { lambda } = process.parameters;
  if (!processAt) return Math.min(lambda, statedMicrons);
  // Magic states the microns in a unit, and IRSIM expects the units in a micron.
  if ([statedMicrons, 1 / statedMicrons].every((microns) => Math.abs(microns / lambda - 1) > 0.01)) {
    const message = `one unit is ${statedMicrons} µm here, but the lambda of the .prm file is used: ${lambda} µm`;
    request.diagnostics.warn('lambda-differs', message, at);
  }
  return lambda;
}

/** The node of each name. */
function joinAliases({ names, aliases }: SimNetlist, { request }: Loading): Int32Array {
  const sets = new UnionFind(names.length);
  const supplies = names.map(supplyOf);
  for (const { one, other, at } of aliases) {
    const [oneSupply, otherSupply] = [supplies[sets.find(one)], supplies[sets.find(other)]];
    if (oneSupply && otherSupply && oneSupply !== otherSupply) {
      request.diagnostics.error('shorted-supplies', 'this alias joins power to ground', at);
    }
    sets.join(one, other);
    supplies[sets.find(one)] = oneSupply ?? otherSupply;
  }
  return Int32Array.from(names, (_, index) => sets.find(index));
}
