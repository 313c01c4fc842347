export const enum Char {
  Newline = 10,
  Space = 32,
  Quote = 34,
  Dollar = 36,
  Apostrophe = 39,
  OpenParenthesis = 40,
  CloseParenthesis = 41,
  Star = 42,
  Comma = 44,
  Slash = 47,
  One = 49,
  OpenBracket = 91,
  Backslash = 92,
  Backtick = 96,
}

export const enum CharClass {
  Letter = 1,
  Digit = 2,
  Dollar = 4,
  Word = Letter | Digit | Dollar,
}

const CLASSES = Uint8Array.from({ length: 128 }, (_, code) => {
  const char = String.fromCharCode(code);
  if (/[A-Za-z_]/.test(char)) return CharClass.Letter;
  if (/\d/.test(char)) return CharClass.Digit;
  return char === '$' ? CharClass.Dollar : 0;
});

export function classOf(code: number): number {
  return code < 128 ? CLASSES[code] : 0;
}

export function endOfWord(text: string, offset: number): number {
  while (offset < text.length && classOf(text.charCodeAt(offset)) !== 0) offset++;
  return offset;
}

export function endOfBlanks(text: string, offset: number): number {
  while (offset < text.length && text.charCodeAt(offset) <= Char.Space) offset++;
  return offset;
}

export function endOfLine(text: string, offset: number): number {
  const end = text.indexOf('\n', offset);
  return end < 0 ? text.length : end;
}

export function endOfEscapedName(text: string, offset: number): number {
  while (offset < text.length && text.charCodeAt(offset) > Char.Space) offset++;
  return offset;
}

/** The offset after the string that opens at `offset`, or -1 if its line ends first. */
export function endOfString(text: string, offset: number): number {
  for (offset++; offset < text.length; offset++) {
    const code = text.charCodeAt(offset);
    if (code === Char.Quote) return offset + 1;
    if (code === Char.Newline) break;
    if (code === Char.Backslash) offset++;
  }
  return -1;
}

/** Steps over one comment, string or escaped name, inside which nothing has its usual meaning; else over one character. */
export function stepOver(text: string, offset: number): number {
  const code = text.charCodeAt(offset);
  if (code === Char.Quote) return Math.max(endOfString(text, offset), offset + 1);
  if (code === Char.Backslash) return endOfEscapedName(text, offset);
  if (code !== Char.Slash) return offset + 1;
  const next = text.charCodeAt(offset + 1);
  if (next === Char.Slash) return endOfLine(text, offset);
  if (next !== Char.Star) return offset + 1;
  const close = text.indexOf('*/', offset + 2);
  return close < 0 ? text.length : close + 2;
}
