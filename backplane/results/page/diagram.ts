import type { Plan, ProcessPlan } from '../../plan/types';

const MOST_NODES = 120;
const MOST_LINKS = 400;
const NAMED_NETS = 8;

export interface DiagramNode {
  readonly kind: 'block' | 'stimulus' | 'resolver' | 'to-logic' | 'to-voltage';
  readonly name: string;
  readonly adapter?: string;
  readonly isAnalog?: boolean;
  readonly barrier?: { readonly hasShadow: boolean };
}

interface Link {
  readonly from: number;
  readonly to: number;
  readonly netCount: number;
  /** The first few. */
  readonly nets: readonly string[];
}

export interface Diagram {
  readonly nodes: readonly DiagramNode[];
  readonly links: readonly Link[];
  readonly isWhole: boolean;
}

/** The design's processes and the converters between them, without those that only watch. */
export function diagramOf({ processes, channels }: Plan): Diagram {
  const all = processes.map(nodeOf);
  const wired = channels.filter(({ from, to }) => all[from] && all[to]);
  const feedsNothing = (process: number): boolean => !wired.some(({ from }) => from === process);
  const nodes: DiagramNode[] = [];
  const places = all.map((node, process) =>
    !node || (node.kind !== 'block' && feedsNothing(process)) ? -1 : nodes.push(node) - 1,
  );
  const rampPlaces = new Map<number, number>();
  const netsOfLink = new Map<string, Set<string>>();
  const link = (from: number, to: number, net: string): void => {
    const key = `${from} ${to}`;
    netsOfLink.set(key, (netsOfLink.get(key) ?? new Set<string>()).add(net));
  };
  for (const { from, to, ports, nets } of wired) {
    if (places[from] < 0 || places[to] < 0) continue;
    const { work, name } = processes[to];
    const ramped = new Set(work.kind === 'block' ? work.ramps.map(({ port }) => port) : []);
    ports.forEach((port, slot) => {
      // A barrier's further inputs repeat its clock and asynchronous pins.
      if (work.kind === 'block' && port >= work.portCount) return;
      if (!ramped.has(port)) return link(places[from], places[to], nets[slot]);
      if (!rampPlaces.has(to)) rampPlaces.set(to, nodes.push({ kind: 'to-voltage', name: `into ${name}` }) - 1);
      link(places[from], rampPlaces.get(to)!, nets[slot]);
      link(rampPlaces.get(to)!, places[to], nets[slot]);
    });
  }
  const links = [...netsOfLink].map(([key, nets]) => {
    const [from, to] = key.split(' ').map(Number);
    return { from, to, netCount: nets.size, nets: [...nets].slice(0, NAMED_NETS) };
  });
  return {
    nodes: nodes.slice(0, MOST_NODES),
    links: links.filter(({ from, to }) => Math.max(from, to) < MOST_NODES).slice(0, MOST_LINKS),
    isWhole: nodes.length <= MOST_NODES && links.length <= MOST_LINKS,
  };
}

function nodeOf({ name, work }: ProcessPlan): DiagramNode | undefined {
  if (work.kind === 'stimulus' || work.kind === 'resolver') return { kind: work.kind, name };
  if (work.kind === 'thresholds') return { kind: 'to-logic', name };
  if (work.kind !== 'block' || work.isShadow) return undefined;
  const { adapter, isAnalog, barrier } = work;
  return { kind: 'block', name, adapter, isAnalog, barrier: barrier && { hasShadow: barrier.hasShadow } };
}
