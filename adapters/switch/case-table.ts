import { doubled } from './linear-system';

/** What a solved case says of one node. A case is a count, then that many of these. */
export const enum Outcome {
  /** The node's place among the members of its component, times 4, plus its final value. */
  Target,
  StepTicks,
  SlopeWeight,
  Size,
}

const enum Entry {
  Shape,
  State,
  Triggers,
  Start,
  Size,
}

export const NOT_SOLVED = 0;
const FIRST_CAPACITY = 256;
/** Past this many numbers, all cases are forgotten, so that a long run takes no more memory than a short one. */
const MOST_NUMBERS = 1 << 23;

/** The solved cases of small components, by shape, state and the controls that have just changed. */
export class CaseTable {
  numbers = new Float64Array(FIRST_CAPACITY);
  private entries = new Int32Array(FIRST_CAPACITY * Entry.Size);
  private caseCount = 0;
  private used = 1;
  private openCase = NOT_SOLVED;

  /** Where the case starts in `numbers`, or NOT_SOLVED. */
  find(shape: number, state: number, triggers: number): number {
    return this.entries[this.entryFor(shape, state, triggers) + Entry.Start];
  }

  /** Starts a case with no outcomes yet, and returns where. It lasts until the next one starts, unless it is kept. */
  begin(): number {
    if (this.openCase !== NOT_SOLVED) this.used = this.openCase;
    if (this.used > MOST_NUMBERS) {
      this.entries.fill(0);
      this.caseCount = 0;
      this.used = 1;
    }
    this.openCase = this.used;
    this.append(0);
    return this.openCase;
  }

  keep(shape: number, state: number, triggers: number): void {
    if (2 * ++this.caseCount * Entry.Size > this.entries.length) this.grow();
    this.enter(shape, state, triggers, this.openCase);
    this.openCase = NOT_SOLVED;
  }

  addOutcome(target: number, stepTicks: number, slopeWeight: number): void {
    this.append(target);
    this.append(stepTicks);
    this.append(slopeWeight);
    this.numbers[this.openCase]++;
  }

  private append(number: number): void {
    if (this.used === this.numbers.length) this.numbers = doubled(this.numbers);
    this.numbers[this.used++] = number;
  }

  /** The entry that has this key, or the empty one where it would go. */
  private entryFor(shape: number, state: number, triggers: number): number {
    const { entries } = this;
    const mask = entries.length - 1;
    const hash = Math.imul(state ^ Math.imul(shape, 0x85ebca6b) ^ Math.imul(triggers, 0xc2b2ae35), 0x9e3779b1);
    let entry = ((hash >>> 10) * Entry.Size) & mask;
    while (
      entries[entry + Entry.Start] !== NOT_SOLVED &&
      (entries[entry + Entry.State] !== state ||
        entries[entry + Entry.Shape] !== shape ||
        entries[entry + Entry.Triggers] !== triggers)
    ) {
      entry = (entry + Entry.Size) & mask;
    }
    return entry;
  }

  private enter(shape: number, state: number, triggers: number, start: number): void {
    const entry = this.entryFor(shape, state, triggers);
    this.entries[entry + Entry.Shape] = shape;
    this.entries[entry + Entry.State] = state;
    this.entries[entry + Entry.Triggers] = triggers;
    this.entries[entry + Entry.Start] = start;
  }

  private grow(): void {
    const old = this.entries;
    this.entries = new Int32Array(2 * old.length);
    for (let entry = 0; entry < old.length; entry += Entry.Size) {
      const start = old[entry + Entry.Start];
      if (start !== NOT_SOLVED)
        this.enter(old[entry + Entry.Shape], old[entry + Entry.State], old[entry + Entry.Triggers], start);
    }
  }
}
