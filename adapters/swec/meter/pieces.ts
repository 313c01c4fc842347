import { type Design, GROUND, type Supply } from '../circuit/design';
import { NONE, wire, type Wiring } from '../circuit/wiring';
import { Equations } from '../solver/equations';

/** How much of what the devices bring to a node flows on through one watched source. */
export interface Share {
  readonly source: number;
  readonly sign: number;
}

/**
 * A copy of a circuit for reading currents from. It has the same regions, and one more for the devices that lie between
 * driven nodes. Each has its own copy of the driven nodes that feed the watched sources, as rows, so that evaluating it
 * gives what it draws from them.
 */
export class Pieces {
  readonly equations: Equations;
  /** By node of the copy: the node of the circuit that gives its voltage. */
  readonly originals: Int32Array;
  /** By node of the circuit. */
  readonly shares = new Map<number, Share[]>();

  constructor(design: Design, wiring: Wiring, regions: readonly (readonly number[])[], watched: readonly Supply[]) {
    const { leader } = wiring;
    const inputs = new Set(wiring.drives.map(({ base }) => base).filter((base) => base !== GROUND));
    watched.forEach((supply, source) => {
      const [side, sign] = farSideOf(
        supply,
        design,
        (node) => node === GROUND || inputs.has(node) || leader[node] === node,
      );
      for (const node of side) this.shares.set(node, [...(this.shares.get(node) ?? []), { source, sign }]);
    });

    const pieceOf = new Int32Array(leader.length).fill(NONE);
    regions.forEach((nodes, piece) => nodes.forEach((node) => (pieceOf[node] = piece)));
    const rows = [...regions.map((nodes) => [...nodes]), []];
    const originals = [...leader.keys()];
    const copies = new Map<number, number>();
    /** Moves the terminals of a device to the copies in the piece of the first of `owners` that is not driven. */
    const mover = (...owners: number[]): ((node: number) => number) => {
      const owner = owners.find((node) => leader[node] !== NONE);
      const piece = owner === undefined ? regions.length : pieceOf[leader[owner]];
      return (node) => {
        if (leader[node] !== NONE || !this.shares.has(node)) return node;
        const key = piece * leader.length + node;
        if (!copies.has(key)) {
          copies.set(key, originals.push(node) - 1);
          rows[piece].push(copies.get(key)!);
        }
        return copies.get(key)!;
      };
    };
    const moveBranch = <Item extends Pick<Supply, 'positive' | 'negative'>>(item: Item): Item => {
      const move = mover(item.positive, item.negative);
      return { ...item, positive: move(item.positive), negative: move(item.negative) };
    };
    const devices = {
      transistors: design.transistors.map((each) => {
        const move = mover(each.drain, each.source, each.bulk, each.gate);
        const [drain, source, gate, bulk] = [each.drain, each.source, each.gate, each.bulk].map(move);
        return { ...each, drain, source, gate, bulk };
      }),
      elements: design.elements.map((each) => ({ ...each, nodes: each.nodes.map(mover(...each.nodes)) })),
      passives: design.passives.map(moveBranch),
      currentSources: design.currentSources.map(moveBranch),
    };
    const copy = { ...design, ...devices, nodeNames: originals.map((node) => design.nodeNames[node]) };
    const copyWiring = wire(copy, inputs);
    // The nodes that wiring adds keep their order, after all others.
    this.originals = Int32Array.from(
      { length: copyWiring.nodeCount },
      (_, node) => originals[node] ?? node - copies.size,
    );
    const pieces = rows.filter(({ length }) => length > 0);
    this.equations = new Equations(copy, copyWiring, pieces, new Float64Array(copyWiring.nodeCount));
  }
}

/** The nodes that hang on one end of a source by other sources, and 1 if that is its positive end. They hold no root. */
function farSideOf(
  supply: Supply,
  { voltageSources }: Design,
  isRoot: (node: number) => boolean,
): [Set<number>, number] {
  for (const [end, sign] of [
    [supply.positive, 1],
    [supply.negative, -1],
  ]) {
    const side = new Set([end]);
    for (const node of side) {
      if (isRoot(node)) break;
      for (const other of voltageSources)
        if (other !== supply && (other.positive === node || other.negative === node))
          side.add(other.positive).add(other.negative);
    }
    if (![...side].some(isRoot)) return [side, sign];
  }
  // It lies parallel to another, which is taken to carry all the current.
  return [new Set(), 1];
}
