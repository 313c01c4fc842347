import { NO_NODE, NO_PIN_HERE, type Parasitics, type ReducedNet } from '../annotation/parasitics';
import { groupByKey, type Groups } from '../gates';
import type { Way } from './arcs';

/** Reduces each wire to what its driver sees, by the moments of O'Brien and Savarino, and to its Elmore delays. */
export class RcTrees {
  /** By node: places in the list of resistor ends. */
  private readonly endsAt: Groups;
  /** By node: the last walk that came to it. */
  private readonly visits: Int32Array;
  private walkCount = 0;

  constructor(
    private readonly parasitics: Parasitics,
    /** By `2 * pin + way`: the capacitance that the library or the surroundings give it. */
    private readonly pinLoads: Float64Array,
  ) {
    this.endsAt = groupByKey(parasitics.ends.view(), parasitics.nodePins.length);
    this.visits = new Int32Array(parasitics.nodePins.length);
  }

  /** Undefined if the pin is on no extracted wire. */
  reduce(driver: number, way: Way): ReducedNet | undefined {
    const { femtofarads, nodePins, reduced } = this.parasitics;
    const root = this.parasitics.nodeAt(driver);
    if (root === NO_NODE) return reduced.get(driver);
    const { nodes, parents, kilohms } = this.walk(root);
    // The first three moments of the admittance below each node.
    const first = nodes.map((node) => {
      const pin = nodePins.get(node);
      return femtofarads[node] + (pin === NO_PIN_HERE ? 0 : this.pinLoads[2 * pin + way]);
    });
    const [second, third, lags] = [0, 0, 0].map(() => new Array<number>(nodes.length).fill(0));
    for (let place = nodes.length - 1; place > 0; place--) {
      const parent = parents[place];
      const lag = kilohms[place] * first[place];
      first[parent] += first[place];
      second[parent] += second[place] - lag * first[place];
      third[parent] += third[place] - 2 * lag * second[place] + lag * lag * first[place];
    }
    const lagsPs = new Map<number, number>();
    for (let place = 1; place < nodes.length; place++) {
      lags[place] = lags[parents[place]] + kilohms[place] * first[place];
      const pin = nodePins.get(nodes[place]);
      if (pin !== NO_PIN_HERE) lagsPs.set(pin, Math.max(0, lags[place]));
    }
    if (!(third[0] > 0 && second[0] < 0)) return { kilohms: 0, farFf: 0, lagsPs };
    return { kilohms: -(third[0] ** 2) / second[0] ** 3, farFf: second[0] ** 2 / third[0], lagsPs };
  }

  /** The nodes of a tree, each after its parent, with the parent's place and the resistance between them. */
  private walk(root: number): { nodes: number[]; parents: number[]; kilohms: number[] } {
    const { endsAt, visits, parasitics } = this;
    const [nodes, parents, kilohms] = [[root], [0], [0]];
    visits[root] = ++this.walkCount;
    for (let place = 0; place < nodes.length; place++) {
      for (let row = endsAt.start[nodes[place]]; row < endsAt.start[nodes[place] + 1]; row++) {
        const end = endsAt.rows[row];
        const other = parasitics.ends.get(end ^ 1);
        if (visits[other] === this.walkCount) continue;
        visits[other] = this.walkCount;
        nodes.push(other);
        parents.push(place);
        kilohms.push(parasitics.kilohms[end >> 1]);
      }
    }
    return { nodes, parents, kilohms };
  }
}
