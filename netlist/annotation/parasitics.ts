import type { Location } from '../../base/diagnostic';
import { IntList, type Net } from '../gates';

/** The capacitance of one net as a whole. */
export interface NetTotal {
  readonly net: Net;
  readonly femtofarads: number;
  readonly includesPins: boolean;
}

/** A net that its extractor has already reduced, for one driver. */
export interface ReducedNet {
  readonly kilohms: number;
  readonly farFf: number;
  /** By pin number: the Elmore delay. */
  readonly lagsPs: ReadonlyMap<number, number>;
}

export const NO_NODE = -1;
export const NO_PIN_HERE = -1;

/** The resistors and capacitors of a circuit's wires. The resistors of each wire form a tree. */
export class Parasitics {
  // By node.
  readonly femtofarads: number[] = [];
  readonly nodePins = new IntList();
  /** Two nodes for each resistor. */
  readonly ends = new IntList();
  readonly kilohms: number[] = [];
  readonly totals: NetTotal[] = [];
  /** By the number of the driving pin. */
  readonly reduced = new Map<number, ReducedNet>();
  private readonly pinNodes = new IntList();

  /** `at` is the start of the first file. */
  constructor(readonly at: Location) {}

  nodeAt(pin: number): number {
    return pin < this.pinNodes.length ? this.pinNodes.get(pin) : NO_NODE;
  }

  /** The parts of a wire inside and outside a module meet at the node of its pin. */
  addNode(pin = NO_PIN_HERE): number {
    if (pin !== NO_PIN_HERE && this.nodeAt(pin) !== NO_NODE) return this.nodeAt(pin);
    this.femtofarads.push(0);
    const node = this.nodePins.push(pin);
    if (pin >= this.pinNodes.length) this.pinNodes.fillTo(pin + 1, NO_NODE);
    if (pin !== NO_PIN_HERE) this.pinNodes.set(pin, node);
    return node;
  }

  addResistor(one: number, other: number, kilohms: number): void {
    this.ends.push(one);
    this.ends.push(other);
    this.kilohms.push(kilohms);
  }
}
