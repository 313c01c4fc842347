import type { Stretch } from '../backplane/results/page/data';

const NONE = -1;

/** Reads a stretch, and finds each signal's changes in it. */
export class StretchChanges {
  private readonly ticks: number[] = [];
  private readonly values: number[] = [];
  /** By change: the one before it of the same signal. The first are the signals' values at the start. */
  private readonly earlier: number[] = [];
  private readonly latest: Int32Array;

  constructor({ fromTick, bytes }: Stretch, isAnalog: readonly boolean[]) {
    const text = atob(bytes);
    const floatBytes = new DataView(new ArrayBuffer(4));
    let [at, tick] = [0, fromTick];
    const whole = (): number => {
      let [number, weight] = [0, 1];
      for (; text.charCodeAt(at) >= 128; weight *= 128) number += (text.charCodeAt(at++) - 128) * weight;
      return number + text.charCodeAt(at++) * weight;
    };
    const float = (): number => {
      for (let byte = 0; byte < 4; byte++) floatBytes.setUint8(byte, text.charCodeAt(at++));
      return floatBytes.getFloat32(0, true);
    };
    this.latest = new Int32Array(isAnalog.length).fill(NONE);
    isAnalog.forEach((isFloat, signal) => this.add(signal, tick, isFloat ? float() : whole()));
    while (at < text.length) {
      const code = whole();
      const signal = (code >> 2) - 1;
      if (code === 0) tick += whole();
      else this.add(signal, tick, isAnalog[signal] ? float() : code & 3);
    }
  }

  /** The value at the end of each tick with a change. */
  of(signal: number, toPs: (tick: number) => number): [timePs: number, value: number][] {
    const changes: [number, number][] = [];
    for (let change = this.latest[signal]; change !== NONE; change = this.earlier[change]) {
      const timePs = toPs(this.ticks[change]);
      if (timePs !== changes.at(-1)?.[0]) changes.push([timePs, this.values[change]]);
    }
    return changes.reverse();
  }

  private add(signal: number, tick: number, value: number): void {
    this.ticks.push(tick);
    this.values.push(value);
    this.latest[signal] = this.earlier.push(this.latest[signal]) - 1;
  }
}
