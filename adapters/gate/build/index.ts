import { Logic, type Port } from '../../../backplane/contract';
import type { Diagnostics } from '../../../base/diagnostic';
import { type GateCircuit, type NameTable, type Net, NO_NET, type Pin } from '../../../netlist/gates';
import { supplyOf } from '../../../netlist/names';
import { type GateDesign, listNames, nameOf, NO_NODE, type Node, NONE, Op } from '../design';
import { MAX_UDP_INPUTS } from '../udp';
import { lowerChecks } from './checks';
import { findDelayedSignals } from './delayed-nets';
import { Draft } from './draft';
import { type Defaults, GateLowering } from './gates';
import { NetResolution } from './nets';
import { PinLowering } from './pins';

export interface BuildSettings extends Defaults {
  readonly violatedGoesToX: boolean;
}

/** Turns a circuit into what the engine runs. Leaves the circuit as it is. */
export function buildDesign(
  circuit: GateCircuit,
  settings: BuildSettings,
  diagnostics: Diagnostics,
): { design: GateDesign; ports: Port[] } {
  refuseWideUdps(circuit, diagnostics);
  const draft = new Draft(circuit);
  const joined = circuit.joinedNets.view();
  for (let pair = 0; pair < joined.length; pair += 2) draft.join(joined[pair], joined[pair + 1]);
  const pins = new PinLowering(circuit, draft, findDelayedSignals(circuit, diagnostics));
  const { shapes, stateHolders } = new GateLowering(circuit, draft, settings);

  const names = circuit.nameTable();
  const ports = circuit.ports().map((port) => ({
    ...port,
    direction: isPowerInput(port, pins.portNet(port), draft) ? 'input' : port.direction,
  }));
  const nets = new NetResolution(draft, {
    ports: ports.map((port) => ({ net: pins.portNet(port), direction: port.direction })),
    checked: circuit.checks.flatMap(({ clock, data }) => (data ? [clock.net, data.net] : [clock.net])),
    notifiers: circuit.checks.flatMap(({ notifier }) => notifier ?? []),
    supplies: () => supplyNets(circuit, names),
  });
  const nodeOf = (net: Net): Node => nets.nodeOf(pins.observedNet(net));
  const isLiveNotifier = (net: Net): boolean => nets.isRead(net) && nets.graph.ops[nodeOf(net)] === Op.Notifier;
  const namedNodes = circuit.namedNets.view().map(nodeOf);

  const design: GateDesign = {
    ...nets.graph,
    tables: draft.tables.toArray(),
    delays: Float64Array.from(draft.delays),
    shapes,
    udps: circuit.udpTables,
    pathSets: draft.pathSets,
    cells: lowerChecks(circuit, { nodeOf, isLiveNotifier, stateHolders }),
    ports: nets.ports,
    initial: settings.initial,
    violatedGoesToX: settings.violatedGoesToX,
    names,
    namedNodes,
    nodeNames: nameNodes(circuit, names, draft, nets),
  };
  warnOfFloating(circuit, design, nets, diagnostics);
  return {
    design,
    ports: ports.map(({ name, index, direction, at }, port) => ({
      name,
      ...(index === undefined ? {} : { index }),
      direction,
      kind: 'logic',
      ...(direction === 'output' && nets.ports[port].input !== NO_NODE ? { readsBack: true } : {}),
      at,
    })),
  };
}

/** A power pin is often declared inout, yet only ever receives. */
function isPowerInput({ name, direction }: Pin, net: Net, draft: Draft): boolean {
  if (direction !== 'inout' || !supplyOf(name)) return false;
  return !draft.outputs.view().some((driven) => draft.rootOf(driven) === draft.rootOf(net));
}

function refuseWideUdps({ udpTables }: GateCircuit, diagnostics: Diagnostics): void {
  for (const { name, inputCount, at } of udpTables) {
    if (inputCount <= MAX_UDP_INPUTS) continue;
    const message = `primitive "${name}" has ${inputCount} inputs, and the most is ${MAX_UDP_INPUTS}`;
    diagnostics.error('primitive-too-wide', message, at, 'split it into smaller primitives');
  }
  diagnostics.throwIfErrors();
}

function* supplyNets({ namedNets }: GateCircuit, { texts }: NameTable): Iterable<[Net, Logic]> {
  for (let row = 0; row < texts.length; row++) {
    const supply = supplyOf(texts[row]);
    if (supply) yield [namedNets.get(row), supply === 'power' ? Logic.One : Logic.Zero];
  }
}

/** Names each net's node, and its drivers, by the outermost name of the net. */
function nameNodes({ namedNets }: GateCircuit, { scopes }: NameTable, draft: Draft, nets: NetResolution): Int32Array {
  const rows = new Int32Array(draft.ops.length).fill(NONE);
  for (let row = 0; row < scopes.length; row++) {
    const node = nets.nodeOf(namedNets.get(row));
    if (rows[node] === NONE || scopes[row] < scopes[rows[node]]) rows[node] = row;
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

function warnOfFloating(circuit: GateCircuit, design: GateDesign, nets: NetResolution, diagnostics: Diagnostics): void {
  const nodes = nets.floating.map((net) => nets.nodeOf(net)).filter((node) => design.nodeNames[node] !== NONE);
  if (nodes.length === 0) return;
  const list = listNames(
    nodes.slice(0, 10).flatMap((node) => nameOf(design, node) ?? []),
    nodes.length,
  );
  diagnostics.warn(
    'undriven-net',
    nodes.length === 1 ? `net ${list} is read but never driven` : `nets ${list} are read but never driven`,
    circuit.scopeLocations[design.names.scopes[design.nodeNames[nodes[0]]]],
    'gates read such a net as x; look for a misspelt name or an unconnected pin',
  );
}
