import { delaysFitCell } from './cell-values';
import { IntList } from './int-list';
import type { TransitionDelays } from './timing';

const ABSENT = -(2 ** 30);
const PINS_AT_ONCE = 1024;

/** Delays by pin number. A netlist has millions, so those that are a rise and a fall are no objects. */
export class WireDelays {
  private readonly pairs = new IntList();
  private readonly others = new Map<number, TransitionDelays>();

  get(pin: number): TransitionDelays | undefined {
    const { pairs } = this;
    if (2 * pin >= pairs.length) return undefined;
    return pairs.get(2 * pin) === ABSENT ? this.others.get(pin) : [pairs.get(2 * pin), pairs.get(2 * pin + 1)];
  }

  has(pin: number): boolean {
    return 2 * pin < this.pairs.length && (this.pairs.get(2 * pin) !== ABSENT || this.others.has(pin));
  }

  set(pin: number, delays: TransitionDelays): void {
    const { pairs, others } = this;
    if (pairs.length <= 2 * pin) pairs.fillTo(2 * (pin + PINS_AT_ONCE), ABSENT);
    const isPair = delaysFitCell(delays);
    pairs.set(2 * pin, isPair ? delays[0] : ABSENT);
    if (isPair) pairs.set(2 * pin + 1, delays[delays.length - 1]);
    else others.set(pin, delays);
  }

  *keys(): Generator<number, void> {
    for (let pin = 0; 2 * pin < this.pairs.length; pin++) if (this.has(pin)) yield pin;
  }
}
