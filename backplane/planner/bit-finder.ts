import { didYouMean } from '../../base/diagnostic';
import { type BitName, formatBitName } from '../../netlist/names';

/** Reads `q[3:0]` as its bits, from left to right. */
export function parseSlice(text: string): BitName[] | undefined {
  const slice = /^(.+)\[(-?\d{1,6}):(-?\d{1,6})\]$/.exec(text);
  if (!slice) return undefined;
  const [left, right] = [Number(slice[2]), Number(slice[3])];
  return Array.from({ length: Math.abs(left - right) + 1 }, (_, step) => ({
    name: slice[1],
    index: left > right ? left - step : left + step,
  }));
}

/** Finds named bits by a scalar's name, a bit `q[1]`, a slice `q[3:0]` or the name of a whole bus. */
export class BitFinder {
  private readonly exact = new Map<string, number[]>();
  private readonly folded = new Map<string, number[]>();

  /** A bus is found in the order in which its bits are added. */
  add(entry: number, bit: BitName, ignoresCase: boolean): void {
    for (const name of bit.index === undefined ? [bit.name] : [bit.name, formatBitName(bit)]) {
      append(this.exact, name, entry);
      if (ignoresCase) append(this.folded, name.toLowerCase(), entry);
    }
  }

  find(text: string): readonly number[] | undefined {
    const whole = this.exact.get(text) ?? this.folded.get(text.toLowerCase());
    if (whole) return whole;
    const bits = parseSlice(text)?.map((bit) => this.find(formatBitName(bit))?.[0]);
    return bits?.every((entry) => entry !== undefined) ? bits : undefined;
  }

  hint(text: string): string | undefined {
    return didYouMean(text, this.exact.keys());
  }
}

export function append<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}
