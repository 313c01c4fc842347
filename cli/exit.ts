export const enum Exit {
  Clean = 0,
  Violations = 1,
  BadInput = 2,
  Failed = 3,
}
