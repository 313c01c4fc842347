export const enum Char {
  End = 0,
  Newline = 10,
  Space = 32,
  Quote = 34,
  Open = 40,
  Close = 41,
  Star = 42,
  Minus = 45,
  Point = 46,
  Slash = 47,
  Zero = 48,
  Nine = 57,
  Colon = 58,
  Backslash = 92,
}

export const enum CharClass {
  Blank = 1,
  /** Part of a word, whatever stands beside it. */
  Plain = 2,
  Keyword = 4,
}

const CLASSES = Uint8Array.from({ length: 128 }, (_, code) => {
  const char = String.fromCharCode(code);
  if (/\s/.test(char)) return CharClass.Blank;
  if (/\w/.test(char)) return CharClass.Plain | CharClass.Keyword;
  return code === Char.End || /[()"\\/]/.test(char) ? 0 : CharClass.Plain;
});

export function classOf(code: number): number {
  if (code < 128) return CLASSES[code];
  return /\s/.test(String.fromCharCode(code)) ? CharClass.Blank : CharClass.Plain;
}
