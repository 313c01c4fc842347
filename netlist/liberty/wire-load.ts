import type { Group } from './syntax';

/** A library's guess at a wire before layout, by its fanout. */
export class WireLoad {
  /** Whether the whole capacitance lies behind the whole resistance. If not, each receiver has its share of both. */
  readonly isWorstCase: boolean;
  private readonly points: readonly (readonly number[])[];
  private readonly slope: number;
  private readonly femtofaradsPerLength: number;
  private readonly kilohmsPerLength: number;
  private readonly lengths: number[] = [];

  constructor(group: Group, treeType: string | undefined, femtofaradsPerUnit: number, kilohmsPerUnit: number) {
    this.points = group.attributes
      .filter(({ name }) => name === 'fanout_length')
      .map((attribute) => group.numbersOf(attribute))
      .filter((point) => point.length >= 2)
      .sort(([one], [other]) => one - other);
    this.slope = group.number('slope') ?? 0;
    this.isWorstCase = treeType === 'worst_case_tree';
    const resistance = treeType === 'best_case_tree' ? 0 : (group.number('resistance') ?? 0);
    this.kilohmsPerLength = resistance * kilohmsPerUnit;
    this.femtofaradsPerLength = (group.number('capacitance') ?? 0) * femtofaradsPerUnit;
  }

  get isResistive(): boolean {
    return this.kilohmsPerLength > 0;
  }

  femtofarads(fanout: number): number {
    return this.length(fanout) * this.femtofaradsPerLength;
  }

  kilohms(fanout: number): number {
    return this.length(fanout) * this.kilohmsPerLength;
  }

  private length(fanout: number): number {
    return fanout > 0 ? (this.lengths[fanout] ??= this.interpolate(fanout)) : 0;
  }

  private interpolate(fanout: number): number {
    const { points } = this;
    const [below, above] = [points.findLast(([count]) => count <= fanout), points.find(([count]) => count > fanout)];
    const [count, length] = below ?? above ?? [0, 0];
    const slope = below && above ? (above[1] - length) / (above[0] - count) : this.slope;
    return Math.max(0, length + slope * (fanout - count));
  }
}
