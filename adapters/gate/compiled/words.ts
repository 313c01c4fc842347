import { Logic } from '../../../backplane/contract';

/**
 * A level in compiled code. The low half says that it may be 1, and the high half that it is. So the bitwise `and`
 * and `or` are exact for x too, and `not` swaps the halves and inverts them.
 */
export const enum Word {
  Zero = 0,
  One = -1,
  X = 0xffff,
  /** Only ever recorded: no code runs on it. */
  Z = ~0xffff,
  HalfBits = 16,
}

export const WORDS = Int32Array.of(Word.Zero, Word.One, Word.X, Word.Z);

export function levelOf(word: Word): Logic {
  return word === Word.X ? Logic.X : word === Word.Z ? Logic.Z : word & 1;
}
