import { UnionFind } from '../../base/union-find';
import { across, type Components, makeRows, type Network, NO_SHAPE, Role, rowOf } from './network';

/** How many values of two bits fit in a state. */
const STATE_SLOTS = 16;

export function findComponents(network: Network): Components {
  const nodeCount = network.roles.length;
  const { componentOf, count } = numberComponents(network);
  const members = makeRows(count, (add) => componentOf.forEach((component, node) => add(component, node)));
  const shiftOf = new Uint8Array(nodeCount);
  const shapes = new Int32Array(count).fill(NO_SHAPE);
  const shapeByDescription = new Map<string, number>();
  const controls: { node: number; component: number; shift: number }[] = [];

  for (let component = 0; component < count; component++) {
    const nodes = rowOf(members, component);
    const controlSlots = findControls(network, nodes);
    const isSmall = nodes.length + controlSlots.size <= STATE_SLOTS && network.roles[nodes[0]] === Role.Storage;
    for (const [node, slot] of controlSlots) controls.push({ node, component, shift: isSmall ? 2 * slot : 0 });
    if (!isSmall) continue;
    nodes.forEach((node, slot) => (shiftOf[node] = 2 * slot));
    const description = describe(network, nodes, controlSlots, shiftOf);
    if (!shapeByDescription.has(description)) shapeByDescription.set(description, shapeByDescription.size);
    shapes[component] = shapeByDescription.get(description)!;
  }

  const byNode = makeRows(nodeCount, (add) => controls.forEach(({ node }, control) => add(node, control)));
  const readers = { start: byNode.start, items: byNode.items.map((control) => controls[control].component) };
  const readerShifts = Uint8Array.from(byNode.items, (control) => controls[control].shift);
  return { members, componentOf, shiftOf, readers, readerShifts, shapes };
}

function numberComponents({ roles, sources, drains }: Network): { componentOf: Int32Array; count: number } {
  const sets = new UnionFind(roles.length);
  sources.forEach((source, channel) => {
    if (roles[source] === Role.Storage && roles[drains[channel]] === Role.Storage) sets.join(source, drains[channel]);
  });
  const componentOf = new Int32Array(roles.length);
  let count = 0;
  for (let node = 0; node < roles.length; node++) {
    const first = sets.find(node);
    componentOf[node] = first === node ? count++ : componentOf[first];
  }
  return { componentOf, count };
}

/** The nodes that a component reads, each with its slot in the state. Their slots follow those of the members. */
function findControls(network: Network, nodes: Int32Array): Map<number, number> {
  const { channels, gates, roles } = network;
  const slots = new Map<number, number>();
  for (const node of nodes) {
    for (let entry = channels.start[node]; entry < channels.start[node + 1]; entry++) {
      const gate = gates[channels.items[entry]];
      const other = across(network, channels.items[entry], node);
      if (gate >= 0 && !slots.has(gate)) slots.set(gate, nodes.length + slots.size);
      if (roles[other] === Role.Input && !slots.has(other)) slots.set(other, nodes.length + slots.size);
    }
  }
  return slots;
}

/** All that the solution of a component depends on, apart from its state. */
function describe(
  network: Network,
  nodes: Int32Array,
  controlSlots: ReadonlyMap<number, number>,
  shiftOf: Uint8Array,
): string {
  const { channels, gates, roles, initialValues, kindOfNode, kindOfSwitch } = network;
  const facts: number[] = [];
  for (const node of nodes) {
    facts.push(kindOfNode[node], channels.start[node + 1] - channels.start[node]);
    for (let entry = channels.start[node]; entry < channels.start[node + 1]; entry++) {
      const channel = channels.items[entry];
      const other = across(network, channel, node);
      const role = roles[other];
      const end =
        role === Role.Fixed ? initialValues[other] : role === Role.Input ? controlSlots.get(other)! : shiftOf[other];
      facts.push(kindOfSwitch[channel], controlSlots.get(gates[channel]) ?? -1, role, end);
    }
  }
  return facts.join();
}
