export const enum Steps {
  /** They are made this much shorter than their errors allow, so that few are rejected. */
  Safety = 0.85,
  LongestTicks = 2 ** 54,
  /** How often coupled regions may make each other step again at one time. */
  MostRepeats = 2,
  /** So many in a row, each too short to be resolved, mean that time has stopped. */
  MostTiny = 2000,
}
