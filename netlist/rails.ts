import type { Supply } from './names';

/** Something that conducts between two nodes. */
export interface Link {
  readonly one: number;
  readonly other: number;
  /** Of a transistor. */
  readonly polarity?: 'n' | 'p';
  readonly gate?: number;
  readonly bulk?: number;
  /** Current flows only from `one` to `other`. */
  readonly isOneWay?: boolean;
}

/** What tells whether a circuit feeds a node that has a supply's name. */
export interface Conduction {
  readonly links: readonly Link[];
  /** The nodes that the netlist's own supplies hold. */
  readonly rails: ReadonlyMap<number, Supply>;
  /** The nodes that its other sources hold. */
  readonly signals: readonly number[];
}

/** The transistors that have their bulk on a supply. */
const POLARITY_ON = { power: 'p', ground: 'n' } as const;

/**
 * Of the nodes with a supply's name, finds those that the circuit feeds from another supply of that kind: a rail behind
 * a switch, a filter or a regulator, or a bias that only happens to have the name. The others have to be tied.
 * `doubtful` lists the outermost first. `ports` are the block's, of which an input may be a supply of any name.
 */
export function findFedSupplies(
  conduction: Conduction,
  doubtful: ReadonlyMap<number, Supply>,
  ports: readonly { readonly node: number; readonly direction: string }[],
): Set<number> {
  const flood = new Flood(conduction.links, doubtful, [...conduction.signals, ...ports.map(({ node }) => node)]);
  flood.spread(conduction.rails);
  const inputs = ports.filter(({ direction }) => direction !== 'output').map(({ node }) => node);
  flood.spread(new Map([...conduction.signals, ...inputs].flatMap((node) => flood.asSupply(node))));
  // One that nothing could feed is tied first, since it may feed the others.
  const unreachable = [...doubtful].filter(([node, supply]) => !flood.hasInlet(node, supply));
  for (const [node, supply] of [...unreachable, ...doubtful]) {
    if (!flood.fed.has(node)) flood.spread(new Map([[node, supply]]));
  }
  return flood.fed;
}

/** The supplies that lie behind a header or a footer, whose source and bulk are on one of `feeds`. */
export function findSwitchedSupplies(
  links: readonly Link[],
  supplies: ReadonlyMap<number, Supply>,
  feeds: ReadonlySet<number>,
): number[] {
  return links.flatMap(({ one, other, gate, bulk, polarity }) => {
    if ((bulk !== one && bulk !== other) || one === other || gate === one || gate === other) return [];
    const node = one + other - bulk;
    const supply = supplies.get(node);
    const isFeed = feeds.has(bulk) && (supplies.get(bulk) ?? supply) === supply;
    return supply && polarity === POLARITY_ON[supply] && isFeed ? node : [];
  });
}

/** Follows supplies through devices, up to the signals that they drive. */
class Flood {
  readonly fed = new Set<number>();
  private readonly reached = new Map<number, Supply>();
  private readonly linksAt = new Map<number, Link[]>();
  private readonly signals: Set<number>;

  constructor(
    links: readonly Link[],
    private readonly doubtful: ReadonlyMap<number, Supply>,
    signals: readonly number[],
  ) {
    this.signals = new Set(signals);
    for (const link of links) {
      if (link.gate !== undefined) this.signals.add(link.gate);
      for (const node of [link.one, link.other])
        if (!this.linksAt.get(node)?.push(link)) this.linksAt.set(node, [link]);
    }
  }

  spread(starts: ReadonlyMap<number, Supply>): void {
    const front = new Map([...starts].filter(([node]) => !this.reached.has(node)));
    for (const [node, supply] of front) this.reached.set(node, supply);
    for (const [node, supply] of front) {
      for (const link of this.linksAt.get(node) ?? []) {
        const next = link.one + link.other - node;
        if (this.reached.has(next) || !this.leadsTo(link, next, supply)) continue;
        if (link.bulk !== undefined && link.bulk !== next && this.isUnsettled(link.bulk, supply)) continue;
        if (this.doubtful.get(next) === supply) this.fed.add(next);
        else if (this.doubtful.has(next) || this.isSignal(next)) continue;
        this.reached.set(next, supply);
        front.set(next, supply);
      }
    }
  }

  /** An input is a supply if it is both an end and the bulk of a transistor. */
  asSupply(node: number): [number, Supply][] {
    const link = this.linksAt.get(node)?.find(({ bulk }) => bulk === node);
    return link ? [[node, link.polarity === 'p' ? 'power' : 'ground']] : [];
  }

  hasInlet(node: number, supply: Supply): boolean {
    return (this.linksAt.get(node) ?? []).some((link) => this.leadsTo(link, node, supply));
  }

  /** A transistor draws on the end that is also its bulk. */
  private leadsTo({ other, polarity, bulk, isOneWay }: Link, node: number, supply: Supply): boolean {
    if (isOneWay) return (other === node) === (supply === 'power');
    return bulk !== node || polarity !== POLARITY_ON[supply];
  }

  private isUnsettled(node: number, supply: Supply): boolean {
    return this.doubtful.get(node) === supply && !this.reached.has(node);
  }

  private isSignal(node: number): boolean {
    const has = (kind: string): boolean => this.linksAt.get(node)!.some(({ polarity }) => polarity === kind);
    return this.signals.has(node) || (has('n') && has('p'));
  }
}
