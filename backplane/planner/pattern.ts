import { matchesGlob } from '../../base/glob';
import { type BitName, formatBitName } from '../../netlist/names';
import { parseSlice } from './bit-finder';

/** A name, a slice, or a glob in which `*` stands for any text and `?` for one character. Brackets are plain text. */
export class Pattern {
  readonly isGlob: boolean;
  private readonly alternatives: readonly string[];
  private readonly folded: readonly string[];

  constructor(readonly text: string) {
    this.isGlob = /[*?]/.test(text);
    this.alternatives = parseSlice(text)?.map(formatBitName) ?? [text];
    this.folded = this.alternatives.map((alternative) => alternative.toLowerCase());
  }

  matches(path: string, bit: BitName, ignoresCase: boolean): boolean {
    const fits = (name: string): boolean =>
      ignoresCase
        ? this.folded.some((glob) => matchesGlob(glob, name.toLowerCase()))
        : this.alternatives.some((glob) => matchesGlob(glob, name));
    return fits(path + bit.name) || (bit.index !== undefined && fits(path + formatBitName(bit)));
  }

  /** A name that matched in another case is recorded as the user wrote it. */
  spell({ name, index }: BitName): BitName {
    const written = (index === undefined ? this.text : this.text.replace(/\[[^[]*\]$/, '')).slice(-name.length);
    return { name: written.toLowerCase() === name.toLowerCase() ? written : name, index };
  }
}
