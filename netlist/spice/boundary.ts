import { type Supply, supplyOf } from '../names';
import type { Boundary } from '../pins';
import type { Conduction, Link } from '../rails';
import { type AnalogDevice, type Circuit, GROUND, type NodeIndex, pathOf, type TwoTerminal } from './circuit';
import { supplyLevelOf } from './waveforms';

/** A resistor up to this size between a source and a supply's name is taken as the supply's wiring. */
const MOST_WIRING_OHMS = 1000;

type Ends = Pick<TwoTerminal, 'positive' | 'negative'>;

/** What `resolvePins` needs to know of a circuit. A node inside an instance is named by its path, as in `x1.n`. */
export function boundaryOf(circuit: Circuit): Boundary {
  const names = circuit.nodes.map((named, node) =>
    named.scope.length === 0
      ? { name: named.name, node }
      : { name: pathOf(named), node, localName: named.name, at: named.at },
  );
  const isActive = findActiveNodes(circuit);
  const drivenNodes = findDrivenNodes(circuit, isActive);
  // A deck that runs by itself supplies itself, so a name matters only where a transistor would be left without power.
  const isWholeDeck = circuit.transient !== undefined && circuit.pins.length === 0 && circuit.voltageSources.length > 0;
  const isLoadOn = (node: NodeIndex, { positive, negative }: TwoTerminal): boolean =>
    (positive === node || negative === node) && isActive[positive + negative - node] === 1;
  return {
    names: [...circuit.pins, ...names, { name: 'gnd', node: GROUND }],
    declaredPins: circuit.pins,
    drivenNodes,
    mayBeSupply: (node) =>
      !isWholeDeck || isActive[node] === 1 || circuit.resistors.some((each) => isLoadOn(node, each)),
    conduction: () => conductionOf(circuit, drivenNodes),
  };
}

function conductionOf(circuit: Circuit, drivenNodes: ReadonlySet<NodeIndex>): Conduction {
  const { nodes, mosfets, resistors, diodes, voltageSources, currentSources, others } = circuit;
  const rails = new Map<NodeIndex, Supply>();
  for (const { positive, negative, waveform } of voltageSources) {
    const [node, sign] = positive === GROUND ? [negative, -1] : [positive, 1];
    const level = sign * supplyLevelOf(waveform);
    if (level !== 0 && drivenNodes.has(node)) rails.set(node, level > 0 ? 'power' : 'ground');
  }
  for (const node of drivenNodes) {
    const supply = supplyOf(nodes[node].name);
    if (supply) rails.set(node, supply);
  }
  const between = ({ positive, negative }: TwoTerminal): Link => ({ one: positive, other: negative });
  const links: Link[] = [
    ...mosfets.map(({ drain, source, gate, bulk, model }) => ({
      one: drain,
      other: source,
      gate,
      bulk,
      polarity: model.polarity,
    })),
    ...[...resistors, ...voltageSources, ...currentSources].map(between),
    ...diodes.map((diode) => ({ ...between(diode), isOneWay: true })),
    ...circuit.analogDevices.flatMap(({ kind, terminals: [one, second, emitter] }) =>
      kind === 'coupling' ? [] : { one, other: kind === 'bipolar' ? emitter : second },
    ),
    ...others.flatMap(({ terminals: [one, other], letter }) =>
      other === undefined ? [] : { one, other, isOneWay: letter === 'D' },
    ),
  ];
  return { links, rails, signals: [...drivenNodes].filter((node) => !rails.has(node)) };
}

/** Marks the nodes of transistors, and of the other devices that are no source, resistor, capacitor or diode. */
function findActiveNodes({ nodes, mosfets, analogDevices, others }: Circuit): Uint8Array {
  const isActive = new Uint8Array(nodes.length);
  for (const { drain, gate, source, bulk } of mosfets)
    isActive[drain] = isActive[gate] = isActive[source] = isActive[bulk] = 1;
  for (const { terminals } of [...analogDevices, ...others]) for (const node of terminals) isActive[node] = 1;
  return isActive;
}

/** Ground, the nodes that voltage sources hold against it or against a tied supply, and supplies wired to those. */
function findDrivenNodes(
  { nodes, voltageSources, resistors, analogDevices }: Circuit,
  isActive: Uint8Array,
): Set<NodeIndex> {
  const ends = ({ terminals: [positive, negative] }: AnalogDevice): Ends => ({ positive, negative });
  const controlled = analogDevices.filter((each) => each.kind === 'controlled' && each.gives === 'voltage');
  const inductors = analogDevices.filter(({ kind }) => kind === 'inductor').map(ends);
  const bySource = neighbours([...voltageSources, ...controlled.map(ends)]);
  const driven = reach([GROUND], bySource);
  const tied = new Set<NodeIndex>();
  for (const supply of ['ground', 'power']) {
    for (const node of bySource.keys()) {
      if (driven.has(node) || supplyOf(nodes[node].name) !== supply) continue;
      tied.add(node);
      for (const held of reach([node], bySource)) driven.add(held);
    }
  }
  for (const node of tied) driven.delete(node);

  const byWiring = neighbours([...resistors.filter(({ ohms }) => ohms <= MOST_WIRING_OHMS), ...inductors]);
  const isGround = (node: NodeIndex): boolean => supplyOf(nodes[node].name) === 'ground';
  const feeds = voltageSources.filter(({ positive }) => driven.has(positive) && !isGround(positive));
  const grounded = reach([GROUND], byWiring);
  for (const node of grounded) if (isGround(node)) driven.add(node);
  byWiring.delete(GROUND);
  const steady = feeds.filter(({ waveform }) => waveform.kind === 'dc' || waveform.kind === 'pwl');
  // A pulse that comes to a gate first is an input with a pull-up. Any other is a supply that is turned on and off.
  const byIdleWiring = new Map([...byWiring].filter(([node]) => !isActive[node]));
  const nodesOf = (sources: readonly Ends[]): NodeIndex[] => sources.map(({ positive }) => positive);
  for (const node of [...reach(nodesOf(steady), byWiring), ...reach(nodesOf(feeds), byIdleWiring)])
    if (supplyOf(nodes[node].name) === 'power') driven.add(node);
  return driven;
}

function neighbours(devices: readonly Ends[]): Map<NodeIndex, NodeIndex[]> {
  const beside = new Map<NodeIndex, NodeIndex[]>();
  for (const { positive, negative } of devices) {
    for (const node of [positive, negative]) if (!beside.has(node)) beside.set(node, []);
    beside.get(positive)!.push(negative);
    beside.get(negative)!.push(positive);
  }
  return beside;
}

function reach(starts: readonly NodeIndex[], beside: ReadonlyMap<NodeIndex, readonly NodeIndex[]>): Set<NodeIndex> {
  const reached = new Set(starts);
  for (const node of reached) for (const next of beside.get(node) ?? []) reached.add(next);
  return reached;
}
