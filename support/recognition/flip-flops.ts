import { type ElementGraph, type FoundFlipFlops, type RegisterElements, Storing } from '../../backplane/contract';
import { type FlipFlop, type Pin, Recogniser } from './recogniser';
import { type Stage, StageGraph } from './stage-graph';
import type { Switches } from './switches';

/** The flip-flops that were found among transistors. */
export class RecognisedFlipFlops implements FoundFlipFlops {
  readonly storage: FoundFlipFlops['storage'];
  private readonly graph: StageGraph;
  private readonly domains: readonly (readonly FlipFlop[])[];

  constructor(elements: ElementGraph, switches: Switches, mostDomains: number) {
    const graph = (this.graph = new StageGraph(elements, switches));
    const recogniser = new Recogniser(graph);
    const found = graph.loops.flatMap((loop) => recogniser.flipFlopAt(loop) ?? []);
    for (const flipFlop of found) this.takeOwnInverters(flipFlop);
    const flipFlops = withoutOverlaps(found);
    this.joinDomains(flipFlops, mostDomains);
    this.domains = domainsOf(flipFlops);

    const storing = new Int32Array(elements.costs.length).fill(Storing.No);
    const ties = Array.from(elements.ties);
    this.domains.forEach((members, domain) => {
      for (const nodes of members.map(nodesOf)) {
        for (const node of nodes) {
          storing[node] = domain;
          ties.push(nodes[0], node);
        }
      }
    });
    const controls = this.domains.map((members) =>
      distinct(members, (each) => [each.clock, ...each.asynchronous].flatMap((pin) => this.outerNodesOf(pin, each))),
    );
    this.storage = { ties: Int32Array.from(ties), storing, controls, needsShadows: true };
  }

  get isEmpty(): boolean {
    return this.domains.length === 0;
  }

  get allHaveResets(): boolean {
    return this.domains.flat().every(({ asynchronous }) => asynchronous.length > 0);
  }

  registerOf(domain: number, isInPart: (element: number) => boolean): RegisterElements {
    const members = this.domains[domain].filter((flipFlop) => isInPart(nodesOf(flipFlop)[0]));
    return {
      clock: members[0].clock.node,
      trigger: members[0].isRising ? 'rising' : 'falling',
      asynchronous: distinct(members, ({ asynchronous }) => asynchronous.map(({ node }) => node)),
      copies: distinct(members, ({ pins }) => pins.flatMap(({ followers }) => followers)).filter(
        (node) => !isInPart(node),
      ),
    };
  }

  private outerNodesOf({ node, followers }: Pin, { stages }: FlipFlop): number[] {
    return [node, ...followers.filter((follower) => !stages.has(this.graph.stageOf[follower]!))];
  }

  /** The inverters that serve only one flip-flop belong to it, so that its clock is the one that it shares. */
  private takeOwnInverters(flipFlop: FlipFlop): void {
    const { graph } = this;
    const { stages, pins, clock, asynchronous } = flipFlop;
    const isOwn = (node: number): boolean => graph.chainOf(node).length > 1 && !graph.isReadBeyond(node, stages);
    for (const pin of pins) {
      const lastFirst = [...pin.followers].sort(
        (one, other) => graph.chainOf(other).length - graph.chainOf(one).length,
      );
      for (const node of lastFirst) if (isOwn(node)) stages.add(graph.stageOf[node]!);
    }
    for (const pin of [clock, ...asynchronous]) {
      while (isOwn(pin.node)) {
        stages.add(graph.stageOf[pin.node]!);
        this.climb(pin, flipFlop);
      }
    }
  }

  /** A clock tree with too many leaves is entered nearer to its root. */
  private joinDomains(flipFlops: readonly FlipFlop[], mostDomains: number): void {
    const depthOf = ({ clock }: FlipFlop): number => this.graph.chainOf(clock.node).length - 1;
    let depth = flipFlops.reduce((most, each) => Math.max(most, depthOf(each)), 0);
    for (; depth > 0 && domainsOf(flipFlops).length > mostDomains; depth--) {
      for (const each of flipFlops) if (depthOf(each) === depth) this.climb(each.clock, each);
    }
  }

  /** Moves a pin to the input of the inverter that drives it. */
  private climb(pin: Pin, flipFlop: FlipFlop): void {
    pin.followers.push(pin.node);
    pin.node = this.graph.chainOf(pin.node)[1];
    if (pin === flipFlop.clock) flipFlop.isRising = !flipFlop.isRising;
  }
}

/** A slave and the next master may make a flip-flop too, on the other edge. The larger domain gets the stages. */
function withoutOverlaps(flipFlops: readonly FlipFlop[]): FlipFlop[] {
  const taken = new Set<Stage>();
  const kept: FlipFlop[] = [];
  for (const flipFlop of domainsOf(flipFlops).flat()) {
    if ([...flipFlop.stages].some((stage) => taken.has(stage))) continue;
    for (const stage of flipFlop.stages) taken.add(stage);
    kept.push(flipFlop);
  }
  return kept;
}

/** Groups flip-flops by their clock edge, the largest group first. */
function domainsOf(flipFlops: readonly FlipFlop[]): FlipFlop[][] {
  const domains = new Map<string, FlipFlop[]>();
  for (const flipFlop of flipFlops) {
    const key = `${flipFlop.clock.node} ${flipFlop.isRising}`;
    if (!domains.has(key)) domains.set(key, []);
    domains.get(key)!.push(flipFlop);
  }
  return [...domains.values()].sort((one, other) => other.length - one.length);
}

function nodesOf({ stages }: FlipFlop): number[] {
  return [...stages].flatMap(({ nodes }) => nodes);
}

function distinct(flipFlops: readonly FlipFlop[], listOf: (flipFlop: FlipFlop) => number[]): number[] {
  return [...new Set(flipFlops.flatMap(listOf))];
}
