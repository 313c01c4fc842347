import type { Run } from '../protocol';

/** A node is off the rails while it is further than this share of the swing from both. */
const OFF_RAIL = 0.1;
/** Steps that are no longer than this share of the time so far follow a growing mode of any period. */
const STEP_SHARE = 1 / 500;
const NUDGE_TICKS = 1000;

/**
 * Lets an oscillator leave its operating point. Nothing moves there, so the steps would grow past its period and hide
 * that the point is unstable. While feedback is in balance, it is nudged once and the steps grow only slowly.
 */
export class StartUp {
  private isInBalance: boolean;
  private readonly places: number[];

  constructor(
    private readonly feedback: Run['feedback'],
    placeOf: ReadonlyMap<string, number>,
    private readonly swingVolts: number,
  ) {
    this.places = feedback.map(({ node }) => placeOf.get(node) ?? 0);
    this.isInBalance = feedback.length > 0;
  }

  /** Takes each point that is kept, and the operating point first. */
  note(solution: Float64Array): void {
    this.isInBalance &&= this.feedback.some(({ restsAtRails }, index) => {
      const share = Math.abs(solution[this.places[index]]) / this.swingVolts;
      return !restsAtRails || (share > OFF_RAIL && Math.abs(share - 1) > OFF_RAIL);
    });
  }

  nudgeAt(time: number): number {
    return Number(this.isInBalance && time < NUDGE_TICKS);
  }

  longestStepAt(time: number): number {
    return this.isInBalance ? Math.max(1, STEP_SHARE * time) : Infinity;
  }
}
