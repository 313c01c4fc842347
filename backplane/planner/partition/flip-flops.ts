import { forEachLink, type Hypergraph, type Nets, NONE } from './hypergraph';
import type { Opening } from './storage';

/** The ideal flip-flops of opened loops. Each goes with the logic that feeds it, and is a barrier only where it must be. */
export class FlipFlops {
  /** By atom: for such a flip-flop, the logic that gives it its data, through any others; else NONE. */
  private readonly feeders: Int32Array;

  constructor(
    private readonly graph: Hypergraph,
    private readonly opening: Opening,
  ) {
    const feeders = (this.feeders = opening.storing.map((kind, atom) => (kind >= 0 ? this.dataSourceOf(atom) : NONE)));
    for (let atom = 0; atom < feeders.length; atom++) {
      const chain: number[] = [];
      let source = atom;
      // Cutting each link on the way ends a ring of flip-flops too.
      while (source !== NONE && opening.storing[source] >= 0) {
        chain.push(source);
        [feeders[source], source] = [NONE, feeders[source]];
      }
      for (const member of chain) feeders[member] = source;
    }
  }

  /** The graph in which each output is a net of its flip-flop's feeder, and puts its pins in no order. */
  bypassed(): Nets {
    const { graph, feeders } = this;
    const [drivers, pins] = [graph.drivers.slice(), graph.pins.slice()];
    graph.drivers.forEach((driver, net) => {
      if (feeders[driver] === NONE) return;
      drivers[net] = NONE;
      pins[pins.indexOf(driver, graph.pinStarts[net])] = feeders[driver];
    });
    return { ...graph, drivers, pins };
  }

  /**
   * Gives their stage to the flip-flops that only one stage feeds and reads, which need no barrier. Returns, by atom,
   * the stage that feeds each.
   */
  settle(stageOfAtom: Int32Array): Int32Array {
    const { storing, isClocking } = this.opening;
    const homes = stageOfAtom.map((stage, atom) =>
      this.feeders[atom] === NONE ? stage : stageOfAtom[this.feeders[atom]],
    );
    const crosses = new Uint8Array(homes.length);
    forEachLink(this.graph, (from, to) => {
      if (homes[from] !== homes[to] && !isClocking[from]) crosses[from] = crosses[to] = 1;
    });
    storing.forEach((kind, atom) => kind >= 0 && !crosses[atom] && (stageOfAtom[atom] = homes[atom]));
    return homes;
  }

  /** An enable goes to many flip-flops, so the net with the fewest pins is taken for the data. */
  private dataSourceOf(atom: number): number {
    const { drivers, pinStarts, netStarts, nets } = this.graph;
    const sizeOf = (net: number): number => pinStarts[net + 1] - pinStarts[net];
    const [data] = nets
      .subarray(netStarts[atom], netStarts[atom + 1])
      .filter((net) => drivers[net] !== atom && !this.opening.isClocking[drivers[net]])
      .sort((one, other) => sizeOf(one) - sizeOf(other) || one - other);
    return data === undefined ? NONE : drivers[data];
  }
}
