import {
  CutNets,
  type Divisible,
  type Model,
  type Part,
  type Partition,
  type Split,
} from '../../../backplane/contract';
import { UnionFind } from '../../../base/union-find';
import { type Design, GROUND, type Supply } from '../circuit/design';
import { movedBranches, movedElements, movedTransistors } from '../circuit/merge';
import { modelOf } from '../circuit/model';
import { NONE } from '../circuit/wiring';
import { SwecElements } from './elements';
import { type Contents, HIGH, isCoarse, Overlap } from './overlap';

type Warn = Parameters<Divisible['split']>[1];

export function openDesign(whole: Model<Design>, sharedPorts: readonly number[]): Divisible {
  const elements = new SwecElements(whole.design, () => whole.nodes(), sharedPorts);
  return {
    graph: elements.graph,
    nodesOfElements: () => elements.entries,
    split: (partition, warn) => split(whole, elements, partition, warn),
  };
}

function split(whole: Model<Design>, elements: SwecElements, partition: Partition, warn: Warn): Split {
  const { partOf, parts } = partition;
  const { regionOf } = elements;
  const overlap = new Overlap(elements, partition);
  const contents = parts.map((_, part) => overlap.contentsOf(part));
  warnOfEstimates(whole.design, partition, contents, warn);
  const cutNets = new CutNets(whole, partOf, 'voltage');
  contents.forEach(({ transistors, hasRegion }, part) => {
    for (const { gate } of transistors) {
      if (gate !== HIGH && regionOf[gate] !== NONE && !hasRegion[regionOf[gate]]) cutNets.read(gate, part);
    }
  });
  return cutNets.split(
    parts.map(({ name, register }, part): Part => {
      const { design, numbers } = designOf(elements, contents[part], (node) => partOf[node] === part);
      const { ports, probeNodes } = whole.design;
      const boundary = cutNets.boundaryOf(part, ports, (node) => numbers[node] !== NONE);
      const entries = [...probeNodes.keys()].filter((entry) => partOf[probeNodes[entry]] === part);
      const model = modelOf(
        {
          ...design,
          ports: boundary.map(({ node, port: { direction }, isCut }) => ({ node: numbers[node], direction, isCut })),
          probeCurrents: [],
          probeNodes: entries.map((entry) => numbers[probeNodes[entry]]),
        },
        register ? cutNets.namedPorts(boundary, elements.entries) : boundary.map(({ port }) => port),
        () => cutNets.nodesAt(entries),
      );
      return {
        name,
        model,
        nets: boundary.map(({ net }) => net),
        register: register && cutNets.registerAt(boundary, register),
      };
    }),
  );
}

/** A part's circuit on nodes of its own, and the number there of each node of the whole, or NONE. */
function designOf(
  elements: SwecElements,
  { hasRegion, transistors, passives }: Contents,
  isOwn: (node: number) => boolean,
): { design: Design; numbers: Int32Array } {
  const { design: whole, regionOf } = elements;
  const currentSources = whole.currentSources.filter((source) => hasRegion[regionOf[elements.ownerOfBranch(source)]]);
  const inside = whole.elements.filter(({ nodes }) => nodes.some((node) => hasRegion[regionOf[node]]));
  const isUsed = regionOf.map((region, node) => Number(node === GROUND || isOwn(node) || hasRegion[region] === 1));
  for (const { drain, source, gate, bulk, outerDrain, outerSource } of transistors) {
    isUsed[drain] = isUsed[source] = isUsed[bulk] = isUsed[outerDrain] = isUsed[outerSource] = 1;
    if (gate !== HIGH) isUsed[gate] = 1;
  }
  for (const { positive, negative } of [...passives, ...currentSources]) isUsed[positive] = isUsed[negative] = 1;
  for (const { nodes } of inside) for (const node of nodes) isUsed[node] = 1;
  const isImported = (node: number): boolean => regionOf[node] !== NONE && !hasRegion[regionOf[node]];
  const voltageSources = sourcesAround(whole, (node) => isUsed[node] === 1 && !isImported(node));
  for (const { positive, negative } of voltageSources) isUsed[positive] = isUsed[negative] = 1;

  const nodeNames: string[] = [];
  const numbers = Int32Array.from([...isUsed, 1], (used, node) =>
    used ? nodeNames.push(whole.nodeNames[node] ?? 'high') - 1 : NONE,
  );
  const high = isUsed.length;
  const waveform = { kind: 'dc' as const, level: whole.swingVolts };
  const highSource: Supply = { name: 'high', at: undefined, positive: high, negative: GROUND, waveform };
  const gated = transistors.map((each) => (each.gate === HIGH ? { ...each, gate: high } : each));
  const design: Design = {
    ...whole,
    nodeNames,
    wholeNumbers: [...numbers.keys()].filter((node) => numbers[node] !== NONE),
    transistors: movedTransistors(gated, numbers),
    passives: movedBranches(passives, numbers),
    elements: movedElements(inside, numbers),
    voltageSources: movedBranches([...voltageSources, highSource], numbers),
    currentSources: movedBranches(currentSources, numbers),
    startingVoltages: whole.startingVoltages
      .filter(({ node }) => isUsed[node] && !isImported(node))
      .map((each) => ({ ...each, node: numbers[each.node] })),
  };
  return { design, numbers };
}

/** The voltage sources that some nodes hang on, however many are stacked. */
function sourcesAround({ voltageSources, nodeNames }: Design, isWanted: (node: number) => boolean): Supply[] {
  const trees = new UnionFind(nodeNames.length);
  for (const { positive, negative } of voltageSources) {
    if (positive !== GROUND && negative !== GROUND) trees.join(positive, negative);
  }
  const ends = voltageSources.flatMap(({ positive, negative }) => [positive, negative]);
  const wanted = new Set(ends.filter((node) => node !== GROUND && isWanted(node)).map((node) => trees.find(node)));
  return voltageSources.filter(({ positive, negative }) => wanted.has(trees.find(Math.max(positive, negative))));
}

function warnOfEstimates(design: Design, partition: Partition, contents: readonly Contents[], warn: Warn): void {
  const estimated = [...new Set(contents.flatMap((each) => [...each.estimated]))];
  if (estimated.length === 0) return;
  const others = estimated.length > 1 ? ` and ${estimated.length - 1} more cut nets` : '';
  const remedy =
    partition.stageCount === contents.length && isCoarse(design)
      ? 'set "accuracy: fine" to have those loads simulated, or leave the block whole'
      : 'leave the block whole where that matters';
  warn(
    `only estimates the load on "${design.nodeNames[estimated[0]]}"${others}, so edges there may be off by a part of one gate's delay`,
    remedy,
  );
}
