export const enum Logic {
  Zero = 0,
  One = 1,
  X = 2,
  Z = 3,
}

/** Added to a Logic other than Z, to make a Drive. */
export const enum Strength {
  Strong = 0,
  /** A pull-up, a pull-down or a resistive switch. */
  Weak = 4,
  /** Charge stored on a node that nothing drives. */
  Charge = 8,
}

/** What one driver puts on a net: a Logic plus a Strength. A plain Logic is a strong drive. */
export type Drive = number;

export const LOGIC_LETTERS = '01xz';

export function logicOf(drive: Drive): Logic {
  return drive & 3;
}

/** The stronger drive wins; equals that disagree give x. */
export function resolveDrives(one: Drive, other: Drive): Drive {
  if (one === other || other === Logic.Z) return one;
  if (one === Logic.Z) return other;
  return one >> 2 === other >> 2 ? (one & ~3) + Logic.X : Math.min(one, other);
}
