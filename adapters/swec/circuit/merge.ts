import type { MergePart, Model } from '../../../backplane/contract';
import { UnionFind } from '../../../base/union-find';
import { type Branch, type Design, type Element, GROUND, type Transistor } from './design';
import { modelOf } from './model';
import { pureInputNodes, wire } from './wiring';

/** Joins blocks at their nets and at ground. Each keeps its own supplies and devices; the finest tolerance holds. */
export function mergeModels(parts: readonly MergePart<Design>[]): Model<Design> {
  const { nodeNames, renumberings } = joinNodes(parts);
  const designs = parts.map(({ model }) => model.design);
  const gather = <Item>(pick: (design: Design, renumbered: Int32Array) => Item[]): Item[] =>
    designs.flatMap((design, part) => pick(design, renumberings[part]));
  const design: Design = {
    secondsPerTick: designs[0].secondsPerTick,
    swingVolts: designs.reduce((most, { swingVolts }) => Math.max(most, swingVolts), 0),
    toleranceVolts: designs.reduce((least, { toleranceVolts }) => Math.min(least, toleranceVolts), Infinity),
    printSeconds: designs.reduce((least, { printSeconds }) => Math.min(least, printSeconds), Infinity),
    nodeNames,
    transistors: gather(({ transistors }, to) => movedTransistors(transistors, to)),
    passives: gather(({ passives }, to) => movedBranches(passives, to)),
    elements: gather(({ elements }, to) => movedElements(elements, to)),
    voltageSources: gather(({ voltageSources }, to) => movedBranches(voltageSources, to)),
    currentSources: gather(({ currentSources }, to) => movedBranches(currentSources, to)),
    startingVoltages: gather(({ startingVoltages }, to) =>
      startingVoltages.map((each) => ({ ...each, node: to[each.node] })),
    ),
    ports: gather(({ ports }, to) => ports.map((port) => ({ ...port, node: to[port.node] }))),
    probeNodes: gather(({ probeNodes }, to) => probeNodes.map((node) => to[node])),
    probeCurrents: designs.flatMap(({ probeCurrents }, part) => {
      const earlier = designs.slice(0, part).reduce((count, { voltageSources }) => count + voltageSources.length, 0);
      return probeCurrents.map((entry) => (entry < 0 ? entry - earlier : renumberings[part][entry]));
    }),
  };
  // Refuses two blocks whose sources hold one net.
  wire(design, pureInputNodes(design));
  const ports = parts.flatMap(({ model }) => model.ports);
  return modelOf(design, ports, () => parts.flatMap(({ model }) => model.nodes()));
}

export function movedTransistors(transistors: readonly Transistor[], to: Int32Array): Transistor[] {
  return transistors.map((each) => ({
    device: each.device,
    drain: to[each.drain],
    source: to[each.source],
    gate: to[each.gate],
    bulk: to[each.bulk],
    outerDrain: to[each.outerDrain],
    outerSource: to[each.outerSource],
  }));
}

export function movedElements(elements: readonly Element[], to: Int32Array): Element[] {
  return elements.map((element) => ({ ...element, nodes: element.nodes.map((node) => to[node]) }));
}

export function movedBranches<Item extends Branch>(branches: readonly Item[], to: Int32Array): Item[] {
  return branches.map((branch) => ({ ...branch, positive: to[branch.positive], negative: to[branch.negative] }));
}

function joinNodes(parts: readonly MergePart<Design>[]): { nodeNames: string[]; renumberings: Int32Array[] } {
  const joined = new UnionFind(parts.reduce((count, { model }) => count + model.design.nodeNames.length, 0));
  const nodeOfNet = new Map<number, number>();
  const firstNodes: number[] = [];
  let first = 0;
  for (const { model, nets } of parts) {
    firstNodes.push(first);
    joined.join(GROUND, first + GROUND);
    model.design.ports.forEach(({ node }, port) => {
      joined.join(nodeOfNet.get(nets[port]) ?? first + node, first + node);
      nodeOfNet.set(nets[port], first + node);
    });
    first += model.design.nodeNames.length;
  }

  const nodeNames: string[] = [];
  const numbers = new Int32Array(first).fill(-1);
  const renumberings = parts.map(({ block, model }, part) =>
    Int32Array.from(model.design.nodeNames, (name, node) => {
      const root = joined.find(firstNodes[part] + node);
      if (numbers[root] < 0) numbers[root] = nodeNames.push(`${block}.${name}`) - 1;
      return numbers[root];
    }),
  );
  return { nodeNames, renumberings };
}
