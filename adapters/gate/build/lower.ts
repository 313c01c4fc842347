import { Logic, type Port } from '../../../backplane/contract';
import {
  type DelayedSignal,
  type GateCircuit,
  type NameTable,
  type Net,
  NO_NET,
  type Pin,
} from '../../../netlist/gates';
import { supplyOf } from '../../../netlist/names';
import type { BlockDesign } from '../cell-design';
import { type Muting, NO_NODE, type Node, NONE, Op } from '../design';
import { type CellForm, CellLowering } from './cells';
import { lowerChecks } from './checks';
import { findImpliedSignals } from './delayed-nets';
import { Draft } from './draft';
import { type Defaults, GateLowering } from './gates';
import { delaysForNegativeLimits } from './negative-limits';
import { NetResolution } from './nets';
import { type LoweredTiming, PinLowering } from './pins';

export interface BuildSettings extends Defaults {
  readonly violatedGoesToX: boolean;
  readonly muting?: Muting;
  /** Present if first values are drawn at random. */
  readonly seed?: number;
}

export interface Lowered {
  readonly design: BlockDesign;
  readonly ports: Port[];
  /** By node: the instance that drives it, as its complement if the node lies hidden within a cell. */
  readonly owners: Int32Array;
  /** The nodes of the nets that are read but never driven. */
  readonly floating: readonly Node[];
  /** The delayed nets that no check declares. */
  readonly implied: readonly DelayedSignal[];
}

export function timingOf({ paths, checks }: GateCircuit): LoweredTiming {
  return { paths, checks, lateSignals: delaysForNegativeLimits(checks) };
}

/** Turns gates, paths and checks into nodes, and each closed cell into those of its form. */
export function lowerCircuit(
  circuit: GateCircuit,
  settings: BuildSettings,
  timing: LoweredTiming,
  forms: readonly (CellForm | undefined)[] = [],
): Lowered {
  const { paths, checks } = timing;
  const draft = new Draft(circuit);
  const joined = circuit.joinedNets.view();
  for (let pair = 0; pair < joined.length; pair += 2) draft.join(joined[pair], joined[pair + 1]);
  const implied = findImpliedSignals(circuit);
  const pins = new PinLowering(circuit, draft, timing, [...circuit.delayedSignals, ...implied]);
  const { shapes, stateHolders } = new GateLowering(circuit, draft, settings, paths);
  const cells = new CellLowering(circuit, draft, forms);

  const names = circuit.nameTable();
  const ports = circuit.ports().map((port) => ({
    ...port,
    direction: circuit.supplies.of(port.name) && isOnlyRead(port, pins.portNet(port), draft) ? 'input' : port.direction,
  }));
  const nets = new NetResolution(draft, {
    ports: ports.map((port) => ({ net: pins.portNet(port), direction: port.direction })),
    checked: checks.flatMap(({ clock, data }) => (data ? [clock.net, data.net] : [clock.net])).concat(cells.idleNets),
    notifiers: checks.flatMap(({ notifier }) => notifier ?? []),
    supplies: () => supplyNets(circuit, names),
  });
  const nodeOf = (net: Net): Node => nets.nodeOf(pins.observedNet(net));
  const isLiveNotifier = (net: Net): boolean => nets.isRead(net) && nets.graph.ops[nodeOf(net)] === Op.Notifier;
  const namedNodes = circuit.namedNets.view().map(nodeOf);

  const design: BlockDesign = {
    ...nets.graph,
    tables: draft.tables.toArray(),
    delays: Float64Array.from(draft.delays),
    shapes,
    udps: circuit.udpTables,
    pathSets: draft.pathSets,
    cells: lowerChecks(circuit, checks, { nodeOf, isLiveNotifier, stateHolders }),
    ports: nets.ports,
    initial: settings.initial,
    violatedGoesToX: settings.violatedGoesToX,
    muting: settings.muting,
    names,
    namedNodes,
    nodeNames: nameNodes(circuit, names, draft, nets, namedNodes),
    closed: cells.closedCells(),
  };
  return {
    design,
    floating: nets.floating.map((net) => nets.nodeOf(net)),
    implied,
    owners: draft.owners.view(),
    ports: ports.map(({ name, index, direction, at }, port) => ({
      name,
      ...(index === undefined ? {} : { index }),
      direction,
      kind: 'logic',
      ...(circuit.supplies.of(name) === supplyOf(name) ? {} : { supply: circuit.supplies.of(name) }),
      ...(direction === 'output' && nets.ports[port].input !== NO_NODE ? { readsBack: true } : {}),
      at,
    })),
  };
}

/** A power pin is often declared inout, yet only ever receives. */
function isOnlyRead({ direction }: Pin, net: Net, draft: Draft): boolean {
  if (direction !== 'inout') return false;
  return !draft.outputs.view().some((driven) => draft.rootOf(driven) === draft.rootOf(net));
}

function* supplyNets({ namedNets, supplies }: GateCircuit, { texts }: NameTable): Iterable<[Net, Logic]> {
  for (let row = 0; row < texts.length; row++) {
    const supply = supplies.of(texts[row]);
    if (supply) yield [namedNets.get(row), supply === 'power' ? Logic.One : Logic.Zero];
  }
}

/** Names each net's node, and its drivers, by the outermost name of the net. A pin names both sides of its delay. */
function nameNodes(
  circuit: GateCircuit,
  { scopes }: NameTable,
  draft: Draft,
  nets: NetResolution,
  observed: Int32Array,
): Int32Array {
  const rows = new Int32Array(draft.ops.length).fill(NONE);
  const name = (node: Node, row: number): void => {
    if (rows[node] === NONE || scopes[row] < scopes[rows[node]]) rows[node] = row;
  };
  for (let row = 0; row < scopes.length; row++) {
    name(nets.nodeOf(circuit.namedNets.get(row)), row);
    name(observed[row], row);
  }
  for (const gate of [...circuit.forcingGates].reverse()) {
    const row = rows[nets.nodeOf(circuit.gateOutputs.get(gate))];
    if (row !== NONE) rows[nets.nodeOf(circuit.inputsOf(gate)[1])] = row;
  }
  const { ops, inputs, inputStarts } = nets.graph;
  // A node that resolves comes after the nodes that it resolves.
  for (let node = rows.length - 1; node >= 0; node--) {
    if (draft.outputs.get(node) !== NO_NET || ops[node] > Op.Charge) continue;
    for (let slot = inputStarts[node]; slot < inputStarts[node + 1]; slot++) {
      if (rows[inputs[slot]] === NONE) rows[inputs[slot]] = rows[node];
    }
  }
  return rows;
}
