const NONE = -1;

/**
 * The nodal equations of a resistor network, solved by star-mesh elimination from the last node to the first.
 * Nodes numbered breadth first make no new links in a tree and few in a loop. Nothing is ever subtracted, so a
 * milliohm beside a gigaohm loses no precision. A link may conduct differently as seen from each of its ends.
 */
export class LinearSystem {
  /** Each node's conductance to fixed voltages. */
  readonly leaks: Float64Array;
  private readonly totals: Float64Array;
  /** Each node lists its links to nodes of lower numbers. */
  private readonly firstLink: Int32Array;
  private readonly linkTo: Int32Array;
  private nextLink = new Int32Array(64);
  private lowerEnds = new Int32Array(64);
  /** A link's conductance as its upper node sees it, and as its lower node does. */
  private fromUpper = new Float64Array(64);
  private fromLower = new Float64Array(64);
  private size = 0;
  private linkCount = 0;

  constructor(mostNodes: number) {
    this.leaks = new Float64Array(mostNodes);
    this.totals = new Float64Array(mostNodes);
    this.firstLink = new Int32Array(mostNodes);
    this.linkTo = new Int32Array(mostNodes).fill(NONE);
  }

  reset(size: number): void {
    this.size = size;
    this.linkCount = 0;
    for (let node = 0; node < size; node++) {
      this.leaks[node] = 0;
      this.firstLink[node] = NONE;
    }
  }

  /** `upper` must be above `lower`. */
  connect(upper: number, lower: number, fromUpper: number, fromLower: number): void {
    let link = this.firstLink[upper];
    while (link !== NONE && this.lowerEnds[link] !== lower) link = this.nextLink[link];
    if (link === NONE) link = this.addLink(upper, lower);
    this.fromUpper[link] += fromUpper;
    this.fromLower[link] += fromLower;
  }

  factor(): void {
    const { leaks, totals, firstLink } = this;
    for (let node = this.size - 1; node >= 0; node--) {
      let total = leaks[node];
      for (let link = firstLink[node]; link !== NONE; link = this.nextLink[link]) total += this.fromUpper[link];
      // A part with no path to a fixed voltage has no solution. Its last node is put at 0.
      totals[node] = total || Infinity;
      const isLeaf = firstLink[node] === NONE || this.nextLink[firstLink[node]] === NONE;
      for (let link = firstLink[node]; link !== NONE; link = this.nextLink[link]) {
        leaks[this.lowerEnds[link]] += (this.fromLower[link] * leaks[node]) / totals[node];
        if (!isLeaf) this.mesh(node, link);
      }
    }
  }

  /** Turns the currents into each node into its voltage. */
  solve(vector: Float64Array): void {
    const { totals, firstLink, nextLink, lowerEnds, fromUpper, fromLower, size } = this;
    for (let node = size - 1; node > 0; node--) {
      const share = vector[node] / totals[node];
      for (let link = firstLink[node]; link !== NONE; link = nextLink[link])
        vector[lowerEnds[link]] += fromLower[link] * share;
    }
    for (let node = 0; node < size; node++) {
      let current = vector[node];
      for (let link = firstLink[node]; link !== NONE; link = nextLink[link])
        current += fromUpper[link] * vector[lowerEnds[link]];
      vector[node] = current / totals[node];
    }
  }

  /** Joins the node at the end of one spoke of a star to the lower ends of the other spokes. */
  private mesh(star: number, spoke: number): void {
    const { firstLink, linkTo } = this;
    const upper = this.lowerEnds[spoke];
    for (let link = firstLink[upper]; link !== NONE; link = this.nextLink[link]) linkTo[this.lowerEnds[link]] = link;
    for (let other = firstLink[star]; other !== NONE; other = this.nextLink[other]) {
      const lower = this.lowerEnds[other];
      if (lower >= upper) continue;
      const link = linkTo[lower] === NONE ? this.addLink(upper, lower) : linkTo[lower];
      this.fromUpper[link] += (this.fromLower[spoke] * this.fromUpper[other]) / this.totals[star];
      this.fromLower[link] += (this.fromLower[other] * this.fromUpper[spoke]) / this.totals[star];
    }
    for (let link = firstLink[upper]; link !== NONE; link = this.nextLink[link]) linkTo[this.lowerEnds[link]] = NONE;
  }

  private addLink(upper: number, lower: number): number {
    if (this.linkCount === this.nextLink.length) {
      this.nextLink = doubled(this.nextLink);
      this.lowerEnds = doubled(this.lowerEnds);
      this.fromUpper = doubled(this.fromUpper);
      this.fromLower = doubled(this.fromLower);
    }
    const link = this.linkCount++;
    this.nextLink[link] = this.firstLink[upper];
    this.firstLink[upper] = link;
    this.lowerEnds[link] = lower;
    this.fromUpper[link] = this.fromLower[link] = 0;
    return link;
  }
}

export function doubled<Numbers extends Int32Array | Float64Array>(numbers: Numbers): Numbers {
  const larger = new (numbers.constructor as new (length: number) => Numbers)(2 * numbers.length);
  larger.set(numbers);
  return larger;
}
