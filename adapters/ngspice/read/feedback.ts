import { stronglyConnected } from '../../../base/strong-components';
import { type Circuit, GROUND, type NodeIndex, type OtherDevice, pathOf } from '../../../netlist/spice';

/** A node that controls a device whose output comes back to it. */
export interface FeedbackNode {
  readonly node: NodeIndex;
  /** It is the gate of a transistor on a loop without inductors, which has no gain while it is at a rail. */
  readonly restsAtRails: boolean;
}

/** Where a circuit of stand-ins may be unstable. `held` are the nodes that the outside or a supply holds. */
export function findFeedback(circuit: Circuit, held: ReadonlySet<NodeIndex>): FeedbackNode[] {
  const { nodes, mosfets, resistors, capacitors, voltageSources, others } = circuit;
  const pairs = [...resistors, ...capacitors, ...voltageSources];
  const controlling = controlsIn(circuit);
  const outputs = new Map(pairs.map((each) => [pathOf(each), [each.positive, each.negative]]));
  for (const other of others) if (!controlling.has(other)) outputs.set(pathOf(other), [...other.terminals]);
  const controls = [
    ...mosfets.map(({ gate, drain, source }) => ({ node: gate, ends: [drain, source], isGate: true })),
    ...[...controlling].flatMap((other) =>
      other.terminals.map((node) => ({ node, ends: outputs.get(pathOf(other))!, isGate: false })),
    ),
  ];
  const controlled = new Set(others.map(pathOf));
  const fixed = new Set([GROUND, ...held]);
  for (const source of voltageSources) {
    const isGrounded = source.positive === GROUND || source.negative === GROUND;
    if (isGrounded && !controlled.has(pathOf(source))) fixed.add(source.positive).add(source.negative);
  }

  const successors = nodes.map((): NodeIndex[] => []);
  const link = (from: NodeIndex, to: NodeIndex): unknown =>
    fixed.has(from) || fixed.has(to) || successors[from].push(to);
  for (const [one, other = one] of [...outputs.values(), ...controls.map(({ ends }) => ends)]) {
    link(one, other);
    link(other, one);
  }
  for (const { node, ends } of controls) for (const end of ends) link(node, end);
  const loopOf = new Int32Array(nodes.length);
  stronglyConnected(successors).forEach((members, loop) => members.forEach((node) => (loopOf[node] = loop)));

  const inductors = resistors.filter(({ name }) => /^l/i.test(name));
  const resonant = new Set(inductors.flatMap(({ positive, negative }) => [loopOf[positive], loopOf[negative]]));
  const found = new Map<NodeIndex, boolean>();
  for (const { node, ends, isGate } of controls) {
    const comesBack = ends.some((end) => loopOf[end] === loopOf[node]) && !(isGate && ends.includes(node));
    if (comesBack && !fixed.has(node))
      found.set(node, isGate && !resonant.has(loopOf[node]) && found.get(node) !== false);
  }
  return Array.from(found, ([node, restsAtRails]) => ({ node, restsAtRails }));
}

/** The stand-ins of one device share its name. The first has its outputs, and these are the rest. */
export function controlsIn({ resistors, capacitors, voltageSources, others }: Circuit): Set<OtherDevice> {
  const seen = new Set([...resistors, ...capacitors, ...voltageSources].map(pathOf));
  return new Set(others.filter((other) => seen.size === seen.add(pathOf(other)).size));
}
