import { inputError, type Location } from '../../base/diagnostic';
import type { SourceText } from '../../base/text';

/** The words of one line of a `.sim`, `.al`, `.prm` or `.cmd` file. */
export class Line {
  readonly words: string[];

  constructor(
    readonly source: SourceText,
    private readonly start: number,
    private readonly text: string,
  ) {
    this.words = text.match(/\S+/g) ?? [];
  }

  locate(word = 0): Location {
    const offset = [...this.text.matchAll(/\S+/g)][word]?.index ?? this.text.length;
    return this.source.locate(this.start + offset);
  }

  /** `shape` shows the words that the line must have, such as `C node node femtofarads`. */
  expectWords(least: number, most: number, shape: string): void {
    const { length } = this.words;
    if (length >= least && length <= most) return;
    const message = `this line has too ${length < least ? 'few' : 'many'} words`;
    throw inputError('irsim-syntax', message, this.locate(Math.min(length, most)), `write it as "${shape}"`);
  }

  /** Reads a number that is not negative. `scales` gives the factor for each suffix that it may have. */
  number(word: number, scales: Readonly<Record<string, number>> = { '': 1 }, text = this.words[word]): number {
    const [, digits, suffix] = /^\+?((?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)([a-z]?)[a-z]*$/i.exec(text) ?? [];
    const value = Number(digits) * (scales[suffix] ?? scales[suffix?.toLowerCase()]);
    if (Number.isFinite(value)) return value;
    throw inputError('bad-value', `expected a number that is not negative, but found "${text}"`, this.locate(word));
  }

  positiveNumber(word: number, scales?: Readonly<Record<string, number>>, text?: string): number {
    const value = this.number(word, scales, text);
    if (value > 0) return value;
    throw inputError('bad-value', 'this number must be above 0', this.locate(word));
  }
}

/** The lines that have words, without what follows `comment`. With `runsOn`, a final `\` joins a line to the next. */
export function* linesOf(source: SourceText, comment?: string, runsOn = false): Generator<Line> {
  const whole = runsOn ? source.text.replaceAll('\\\n', '  ') : source.text;
  for (const { 0: text, index } of whole.matchAll(/^.+$/gm)) {
    const line = new Line(source, index, comment === undefined ? text : text.split(comment, 1)[0]);
    if (line.words.length > 0) yield line;
  }
}
