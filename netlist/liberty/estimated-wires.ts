import type { ReducedNet } from '../annotation/parasitics';
import type { Groups, Net } from '../gates';
import type { Way } from './arcs';
import type { WireLoad } from './wire-load';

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
