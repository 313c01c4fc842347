import type { Ticks } from '../../contract';

/** Follows which of some bits differ from their reference. None is reported again before its whole group has agreed. */
export class Differences {
  /** By bit: when it began to differ; Infinity while it agrees. */
  readonly since: Float64Array;
  private readonly isReported: Uint8Array;
  private readonly differingCounts: Int32Array;
  private readonly reportedBits: number[][];
  /** `oldest`, unless that has to be looked for again. */
  private earliest?: Ticks = Infinity;

  constructor(private readonly groupOfBit: readonly number[]) {
    const groupCount = (groupOfBit.at(-1) ?? 0) + 1;
    this.since = new Float64Array(groupOfBit.length).fill(Infinity);
    this.isReported = new Uint8Array(groupOfBit.length);
    this.differingCounts = new Int32Array(groupCount);
    this.reportedBits = Array.from({ length: groupCount }, () => []);
  }

  set(bit: number, differs: boolean, tick: Ticks): void {
    if (differs === this.since[bit] < Infinity) return;
    if (!differs && this.since[bit] === this.earliest) this.earliest = undefined;
    if (differs && !this.isReported[bit] && this.earliest === Infinity) this.earliest = tick;
    this.since[bit] = differs ? tick : Infinity;
    this.differingCounts[this.groupOfBit[bit]] += differs ? 1 : -1;
  }

  /** Call it for each bit that was set, after all those of the tick. */
  forgetIfAgreed(bit: number): void {
    const reported = this.reportedBits[this.groupOfBit[bit]];
    if (this.differingCounts[this.groupOfBit[bit]] > 0) return;
    while (reported.length > 0) this.isReported[reported.pop()!] = 0;
  }

  /** When the oldest difference that is not yet reported began, or Infinity. */
  get oldest(): Ticks {
    if (this.earliest !== undefined) return this.earliest;
    let earliest = Infinity;
    for (let bit = 0; bit < this.since.length; bit++)
      if (!this.isReported[bit]) earliest = Math.min(earliest, this.since[bit]);
    return (this.earliest = earliest);
  }

  /** The group of the oldest difference, all of whose differing bits now count as reported. */
  takeOldest(): number {
    const { oldest, groupOfBit, isReported } = this;
    const group = groupOfBit[this.since.findIndex((since, bit) => since === oldest && !isReported[bit])];
    this.since.forEach((since, bit) => {
      if (since === Infinity || groupOfBit[bit] !== group || isReported[bit]) return;
      isReported[bit] = 1;
      this.reportedBits[group].push(bit);
    });
    this.earliest = undefined;
    return group;
  }
}
