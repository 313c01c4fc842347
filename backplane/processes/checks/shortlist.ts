import type { Violation } from '../../plan/violation';

/** The lower, the more it matters. One that has no slack is a wrong result, and a waived one matters least. */
export function rankOf({ slackPs }: Violation, isWaived = false): number {
  if (isWaived) return 1 / (1 - Math.min(0, slackPs ?? 0));
  return slackPs ?? -Infinity;
}

/** Keeps something for the first violations of a run, and for the worst of each of its worst end points. */
export class Shortlist<Item> {
  private readonly firsts: Item[] = [];
  private readonly worsts = new Map<string, { readonly rank: number; readonly item: Item }>();
  /** The end point that gives way next, once there is no more room. */
  private mildest?: { readonly key: string; readonly rank: number };

  constructor(
    private readonly firstCount: number,
    private readonly worstCount: number,
  ) {}

  /** The worst first. */
  get items(): Item[] {
    const worsts = [...this.worsts.values()].sort((one, other) => one.rank - other.rank || 0);
    return [...new Set([...worsts.map(({ item }) => item), ...this.firsts])];
  }

  /** `make` is called only if there is room. */
  offer(violation: Violation, isWaived: boolean, make: () => Item): void {
    const { firsts, worsts, mildest } = this;
    let item: Item | undefined;
    if (firsts.length < this.firstCount) firsts.push((item = make()));
    const rank = rankOf(violation, isWaived);
    if (mildest && rank >= mildest.rank) return;
    const key = `${violation.kind} ${violation.instance}`;
    const rival = worsts.get(key);
    if (rival && rank >= rival.rank) return;
    if (mildest && !rival) worsts.delete(mildest.key);
    worsts.set(key, { rank, item: item ?? make() });
    if (worsts.size < this.worstCount) return;
    this.mildest = { key, rank };
    for (const [other, entry] of worsts)
      if (entry.rank > this.mildest.rank) this.mildest = { key: other, rank: entry.rank };
  }
}
