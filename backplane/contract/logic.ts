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

/** Added to an x that cannot be the opposite level, as from a driver whose enable is unknown. */
export const enum Lean {
  ZeroOrZ = 16,
  OneOrZ = 32,
}

/** What one driver puts on a net: a Logic plus a Strength, and perhaps a Lean. A plain Logic is a strong drive. */
export type Drive = number;

const STRENGTH_BITS = Strength.Weak | Strength.Charge;
const LEAN_BITS = Lean.ZeroOrZ | Lean.OneOrZ;

export const LOGIC_LETTERS = '01xz';

export function logicOf(drive: Drive): Logic {
  return drive & 3;
}

export function strengthOf(drive: Drive): Strength {
  return drive & STRENGTH_BITS;
}

/** The stronger drive wins; equals that disagree give x. */
export function resolveDrives(one: Drive, other: Drive): Drive {
  if (one === other || other === Logic.Z) return one;
  if (one === Logic.Z) return other;
  const [stronger, weaker] = (one & STRENGTH_BITS) <= (other & STRENGTH_BITS) ? [one, other] : [other, one];
  const strength = stronger & STRENGTH_BITS;
  const level = onlyLevelOf(stronger);
  if (level !== Logic.X && level === onlyLevelOf(weaker))
    return logicOf(stronger) === Logic.X && logicOf(weaker) !== Logic.X ? weaker : stronger;
  return strength < (weaker & STRENGTH_BITS) ? stronger & ~LEAN_BITS : strength + Logic.X;
}

/** The one level that a drive can give a net, or x if it may be either. */
function onlyLevelOf(drive: Drive): Logic {
  return drive & Lean.ZeroOrZ ? Logic.Zero : drive & Lean.OneOrZ ? Logic.One : logicOf(drive);
}
