import { inputError, type Location } from '../../base/diagnostic';
import type { SourceText } from '../../base/text';

/** A word, an expression, or `name=value`. */
export interface Field {
  readonly name?: string;
  readonly text: string;
  /** Where `text` starts in the card. */
  readonly offset: number;
}

const COMMENT_OR_QUOTE = /"[^"\n]*"|'[^'\n]*'|;.*|(?<=[\s,])(?:\$|\/\/).*|^[^\S\n]*[*#$+]/gm;
/** How HSPICE lets the value before it vary in a Monte Carlo analysis. */
const VARIATION = /(?<=\s)(?:dev|lot)(?:\/\w+)+\s*=\s*(?:'[^']*'|\{[^}]*\}|\S+)/gi;
const WORD = /[^\s,()={]+(?:\([^\s,()=]+\))?/y;
const EQUALS = /\s*=\s*/y;
const LONE_EQUALS = /(?<![=!<>])=(?!=)/y;
const NEXT_ASSIGNMENT = /\s*(?:[\w.$]+\s*(?:\([\w\s,]*\))?\s*=(?!=)|$)/y;
const NEXT_OPERATOR = /\s*(?:[*/^%?:<>&|]|[=!]=|[-+]\s)/y;

function matchAt(pattern: RegExp, text: string, offset: number): string | undefined {
  pattern.lastIndex = offset;
  return pattern.exec(text)?.[0];
}

/** One statement, with its continuation lines. It is taken apart only when needed, since most of a PDK never is. */
export class Card {
  private blanked?: string;

  constructor(
    readonly source: SourceText,
    readonly start: number,
    public end: number,
    /** The first word, in lower case. */
    readonly keyword: string,
  ) {}

  /** The text with comments, continuation marks and variations turned into spaces, so that offsets still hold. */
  get text(): string {
    return (this.blanked ??= this.source.text
      .slice(this.start, this.end)
      .replace(/^[^\S\n]*[*#$].*|\\\\?[^\S\n]*$/gm, (comment) => ' '.repeat(comment.length))
      .replace(COMMENT_OR_QUOTE, (found) => (/^["']/.test(found) ? found : ' '.repeat(found.length)))
      .replace(VARIATION, (found) => ' '.repeat(found.length)));
  }

  get hasVariation(): boolean {
    return this.source.text.slice(this.start, this.end).search(VARIATION) >= 0;
  }

  locate(field?: Pick<Field, 'offset'>): Location {
    return this.source.locate(this.start + (field?.offset ?? 0));
  }

  /** The first words of the first line, read quickly. Fewer come back if they are not all plainly there. */
  leadingWords(count: number): string[] {
    const words = /^(\S+)[ \t]+([^\s;$(]+)[ \t]+([a-z]\w*)/i.exec(this.source.text.slice(this.start, this.end));
    return (words?.slice(1) ?? this.fields().map(({ text }) => text)).slice(0, count);
  }

  /** Splits at spaces, commas and parentheses. With `looseValues`, a value runs on to the next `name=`. */
  fields(looseValues = false): Field[] {
    const { text } = this;
    const fields: Field[] = [];
    for (let offset = 0; offset < text.length;) {
      const letter = text[offset];
      if (letter <= ' ' || /[\s,()]/.test(letter)) {
        offset++;
        continue;
      }
      if (letter === '=') throw inputError('spice-syntax', 'this "=" has no name before it', this.locate({ offset }));
      const end = `{'"`.includes(letter) ? this.skipGroup(offset) : offset + matchAt(WORD, text, offset)!.length;
      const equals = matchAt(EQUALS, text, end);
      if (equals === undefined) {
        // Double quotes round a word only keep its brackets from being taken for something else.
        const quotes = letter === '"' && /^"[^\s"]+"$/.test(text.slice(offset, end)) ? 1 : 0;
        fields.push({ text: text.slice(offset + quotes, end - quotes), offset: offset + quotes });
        offset = end;
        continue;
      }
      const [name, valueStart] = [text.slice(offset, end), end + equals.length];
      const valueEnd = this.skipValue(valueStart, looseValues);
      if (valueEnd === valueStart || matchAt(EQUALS, text, valueEnd) !== undefined) {
        throw inputError('spice-syntax', `"${name}" has no value after its "="`, this.locate({ offset }));
      }
      fields.push({ name: name.toLowerCase(), text: text.slice(valueStart, valueEnd), offset: valueStart });
      offset = valueEnd;
    }
    return fields;
  }

  /** Where the value that starts at `start` ends. Spaces beside an operator do not end it. */
  skipValue(start: number, loose: boolean): number {
    const { text } = this;
    let offset = start;
    while (offset < text.length && text[offset] !== ',' && text[offset] !== ')') {
      if (`{('"`.includes(text[offset])) offset = this.skipGroup(offset);
      else if (matchAt(LONE_EQUALS, text, offset) !== undefined) break;
      else if (!/\s/.test(text[offset])) offset++;
      else {
        const goesOn =
          '+-*/^%?:<>&|='.includes(text[offset - 1]) ||
          matchAt(NEXT_OPERATOR, text, offset) !== undefined ||
          (loose && matchAt(NEXT_ASSIGNMENT, text, offset) === undefined);
        if (!goesOn) break;
        offset += matchAt(/\s+/y, text, offset)!.length;
      }
    }
    return offset;
  }

  private skipGroup(start: number): number {
    const { text } = this;
    const opening = text[start];
    const closing = opening === '{' ? '}' : opening === '(' ? ')' : opening;
    for (let offset = start + 1, depth = 1; offset < text.length; offset++) {
      if (text[offset] === closing && --depth === 0) return offset + 1;
      if (text[offset] === opening) depth++;
    }
    throw inputError(
      'spice-syntax',
      `this ${opening} is never closed`,
      this.locate({ offset: start }),
      `add ${closing}`,
    );
  }
}

/** Splits a file into cards. Comments and blank lines may stand between a card and its continuation lines. */
export function splitCards(source: SourceText): Card[] {
  const { text } = source;
  const cards: Card[] = [];
  const firstWord = /[^\S\n]*([^\s(;]*)/y;
  let runsOn = false;
  for (let lineStart = 0, lineEnd; lineStart < text.length; lineStart = lineEnd + 1) {
    lineEnd = text.indexOf('\n', lineStart);
    if (lineEnd < 0) lineEnd = text.length;
    firstWord.lastIndex = lineStart;
    const word = firstWord.exec(text)![1];
    const start = firstWord.lastIndex - word.length;
    if (start === lineEnd || '*#$;\x1a'.includes(text[start]) || word.startsWith('//')) continue;
    const last = cards.at(-1);
    if (last && (runsOn || word[0] === '+')) last.end = lineEnd;
    else cards.push(new Card(source, start, lineEnd, word.toLowerCase()));
    runsOn = text[lineEnd - 1] === '\\' && !/[;$]/.test(text.slice(start, lineEnd));
  }
  return cards;
}

export function unquote(text: string): string {
  return text.replace(/^(["'])(.*)\1$/s, '$2');
}
