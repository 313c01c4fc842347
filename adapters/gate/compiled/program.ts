import type { Formulas } from './formulas';

/** What a program must do: write the values of the literals `results` to the words from `firstResult` on. */
export interface Task {
  readonly formulas: Formulas;
  readonly results: Int32Array;
  readonly firstResult: number;
}

export interface Program {
  readonly run: () => void;
  /** It may use those after the results as it likes. */
  readonly words: Int32Array;
  /** What one run is worth in events. */
  readonly cost: number;
  /** It is right only while every source is 0 or 1, and then gives no x. */
  readonly isTwoValued?: boolean;
}
