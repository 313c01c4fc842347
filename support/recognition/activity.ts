import { type Switches, SwitchField } from './switches';

/** One for each bit of a word. */
const VECTORS = 32;
const MOST_STEPS = 256;
/** A stage works when its inputs move, even if its output does not. */
const LEAST_CHANGES = 0.3;
/** Real stages swallow many of the narrow glitches that unit delays let through. */
const GLITCH_EXPONENT = 0.6;
const GOLDEN_RATIO_WORD = 0x9e3779b9;

/**
 * Foresees the changes of each element of a transistor circuit in a cycle, glitches included. It takes each stage to
 * have the same delay, and steps 32 random input vectors to 32 others at once, one in each bit of a word.
 */
export function foreseeActivity(switches: Switches, elementCount: number): Float64Array {
  const network = new UnitDelayNetwork(switches, elementCount);
  network.applyVectors(1);
  return network
    .applyVectors(2)
    .map((changes) => LEAST_CHANGES + Math.min(changes / VECTORS, (changes / VECTORS) ** GLITCH_EXPONENT));
}

class UnitDelayNetwork {
  private readonly values: Int32Array;
  /** The vectors in which an element conducts to a high source, and to a low one. */
  private readonly highs: Int32Array;
  private readonly lows: Int32Array;
  /** All ones for an element that is no source. */
  private readonly masks: Int32Array;

  constructor(
    private readonly switches: Switches,
    count: number,
  ) {
    this.values = new Int32Array(count);
    this.highs = new Int32Array(count);
    this.lows = new Int32Array(count);
    this.masks = new Int32Array(count).fill(-1);
    for (const source of [...switches.highs, ...switches.lows, ...switches.inputs]) this.masks[source] = 0;
    for (const source of switches.highs) this.values[source] = -1;
  }

  /** Returns the changes of each element, in all vectors together. */
  applyVectors(seed: number): Float64Array {
    this.switches.inputs.forEach((input, index) => (this.values[input] = scramble(seed + 2 * index)));
    const changes = new Float64Array(this.values.length);
    for (let step = 0, isMoving = true; isMoving && step < MOST_STEPS; step++) {
      this.startFromSources();
      while (this.spread());
      isMoving = this.takeValues(changes);
    }
    return changes;
  }

  private startFromSources(): void {
    const { values, highs, lows, masks } = this;
    for (let element = 0; element < values.length; element++) {
      highs[element] = values[element] & ~masks[element];
      lows[element] = ~values[element] & ~masks[element];
    }
  }

  /** Carries the sources one switch further, or more. Returns whether they got anywhere. */
  private spread(): boolean {
    const { values, highs, lows, masks } = this;
    const { records } = this.switches;
    let news = 0;
    for (let at = 0; at < records.length; at += SwitchField.Count) {
      const one = records[at + SwitchField.One];
      const other = records[at + SwitchField.Other];
      const conducts = values[records[at + SwitchField.Gate]] ^ (records[at + SwitchField.OnAt] - 1);
      const high = (highs[one] | highs[other]) & conducts;
      const low = (lows[one] | lows[other]) & conducts;
      news |= ((high & ~highs[one]) | (low & ~lows[one])) & masks[one];
      news |= ((high & ~highs[other]) | (low & ~lows[other])) & masks[other];
      highs[one] |= high & masks[one];
      lows[one] |= low & masks[one];
      highs[other] |= high & masks[other];
      lows[other] |= low & masks[other];
    }
    return news !== 0;
  }

  /** Low wins a fight, as in ratioed logic, and a node with no source keeps its charge. */
  private takeValues(changes: Float64Array): boolean {
    const { values, highs, lows } = this;
    let isMoving = false;
    for (let element = 0; element < values.length; element++) {
      const value = (values[element] | highs[element]) & ~lows[element];
      if (value === values[element]) continue;
      changes[element] += countBits(value ^ values[element]);
      values[element] = value;
      isMoving = true;
    }
    return isMoving;
  }
}

function countBits(word: number): number {
  let count = 0;
  for (; word !== 0; word &= word - 1) count++;
  return count;
}

function scramble(seed: number): number {
  let word = seed;
  for (let round = 0; round < 3; round++) word = Math.imul(word ^ (word >>> 15), GOLDEN_RATIO_WORD);
  return word ^ (word >>> 16);
}
