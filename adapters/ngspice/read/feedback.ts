import { stronglyConnected } from '../../../base/strong-components';
import { type Circuit, GROUND, type NodeIndex, pathOf } from '../../../netlist/spice';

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
  // The stand-ins of one device share its name. The first has its outputs, and the rest its controls.
  const outputs = new Map(pairs.map((each) => [pathOf(each), [each.positive, each.negative]]));
  const controls = mosfets.map(({ gate, drain, source }) => ({ node: gate, ends: [drain, source], isGate: true }));
  for (const other of others) {
    const ends = outputs.get(pathOf(other));
    if (ends) controls.push(...other.terminals.map((node) => ({ node, ends, isGate: false })));
    else outputs.set(pathOf(other), [...other.terminals]);
  }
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
