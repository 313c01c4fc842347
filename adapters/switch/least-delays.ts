import { Heap } from '../../base/heap';
import { across, Role, rowOf, type SwitchDesign } from './network';

/** For each port, the least ticks from a change of one of `inputs` to a change of its own: shortest paths by component. */
export function findLeastDelays({ network, components, ports }: SwitchDesign, inputs: readonly number[]): number[] {
  const { members, componentOf, readers, shapes } = components;
  /** When each component can first be disturbed. */
  const reached = new Float64Array(shapes.length).fill(Infinity);
  const queue = new Heap();
  const reach = (component: number, ticks: number): void => {
    if (ticks < reached[component]) queue.push((reached[component] = ticks), component);
  };
  for (const port of inputs) {
    const { node } = ports[port];
    reach(componentOf[node], 0);
    for (const reader of rowOf(readers, node)) reach(reader, 0);
  }
  for (let ticks = queue.leastKey; ticks < Infinity; ticks = queue.leastKey) {
    const component = queue.pop();
    if (ticks > reached[component]) continue;
    for (const node of rowOf(members, component)) {
      for (const reader of rowOf(readers, node)) reach(reader, ticks + network.leastTicks[node]);
      // An input that is left undriven joins the components around it into one.
      for (const channel of rowOf(network.channels, node)) {
        const other = across(network, channel, node);
        if (network.roles[other] !== Role.Fixed) reach(componentOf[other], ticks);
      }
    }
  }
  // A shared port lets go of its net one tick after its switch opens, however large its load.
  return ports.map(({ node, isInput }) => (isInput ? Infinity : reached[componentOf[node]] + 1));
}
