import type { ReducedNet } from '../annotation/parasitics';
import type { Groups, Net } from '../gates';
import type { Way } from './arcs';
import type { Library } from './library';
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

  constructor(group: Group, library: Library, treeType: string | undefined) {
    this.points = group.attributes
      .filter(({ name }) => name === 'fanout_length')
      .map((attribute) => group.numbersOf(attribute))
      .filter((point) => point.length >= 2)
      .sort(([one], [other]) => one - other);
    this.slope = group.number('slope') ?? 0;
    this.isWorstCase = treeType === 'worst_case_tree';
    const resistance = treeType === 'best_case_tree' ? 0 : (group.number('resistance') ?? 0);
    this.kilohmsPerLength = resistance * library.kilohmsPerUnit * library.scale('wire_res');
    this.femtofaradsPerLength =
      (group.number('capacitance') ?? 0) * library.femtofaradsPerUnit * library.scale('wire_cap');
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

/** The pins and ports that wires lead to. */
export interface Receivers {
  readonly pins: Int32Array;
  /** By wire: places in `pins`. */
  readonly byWire: Groups;
  readonly isPort: (pin: number) => boolean;
}

/** The resistance that wire-load models give each wire, as its driver and its receivers see it. */
export class EstimatedWires {
  constructor(
    private readonly models: readonly (WireLoad | undefined)[],
    private readonly fanouts: Int32Array,
    private readonly receivers: Receivers,
    /** By `2 * pin + way`. */
    private readonly pinLoads: Float64Array,
  ) {}

  reduce(wire: Net, way: Way): ReducedNet | undefined {
    const model = this.models[wire];
    const fanout = this.fanouts[wire];
    const { pins, byWire, isPort } = this.receivers;
    if (!model?.isResistive || byWire.start[wire] === byWire.start[wire + 1]) return undefined;
    const kilohms = model.kilohms(fanout);
    const shareFf = model.femtofarads(fanout) / fanout;
    const lagsPs = new Map<number, number>();
    let sum = 0;
    let squares = 0;
    let cubes = 0;
    for (let row = byWire.start[wire]; row < byWire.start[wire + 1]; row++) {
      const pin = pins[byWire.rows[row]];
      const endFf = shareFf + this.pinLoads[2 * pin + way];
      sum += endFf;
      squares += endFf * endFf;
      cubes += endFf * endFf * endFf;
      // As in OpenSTA, what lies beyond a port loads the driver and does not slow the wire.
      lagsPs.set(pin, (kilohms / fanout) * (isPort(pin) ? shareFf : endFf));
    }
    if (cubes === 0) return undefined;
    if (!model.isWorstCase) {
      return { kilohms: ((kilohms / fanout) * cubes ** 2) / squares ** 3, farFf: squares ** 2 / cubes, lagsPs };
    }
    for (const pin of lagsPs.keys()) lagsPs.set(pin, kilohms * sum);
    return { kilohms, farFf: sum, lagsPs };
  }
}
