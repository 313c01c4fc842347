import type { InputError } from '../../base/diagnostic';
import { NameMap, NOT_FOUND } from '../name-map';
import { type Attribute, readAttributes } from './attributes';
import { Char, CharClass, classOf, endOfEscapedName, endOfLine, endOfString, endOfWord, stepOver } from './characters';
import { Preprocessor } from './preprocessor';
import type { Position, Sources } from './sources';
import type { Timescale } from './syntax';

export const enum Token {
  /** A keyword, an operator or punctuation. */
  Symbol,
  Name,
  /** `$setup` */
  SystemName,
  /** `12`, `1.5e3` or `10ps` */
  Decimal,
  /** `'hFF`. The size before it is a token of its own, since a macro may supply it. */
  Based,
  String,
  End,
}

const KEYWORDS =
  `always always_comb always_ff always_latch and assign automatic begin buf bufif0 bufif1 case casex casez cmos deassign
  default defparam disable edge else end endcase endfunction endgenerate endmodule endprimitive endspecify endtable
  endtask event for force forever fork function generate genvar highz0 highz1 if ifnone initial inout input integer join
  large localparam macromodule medium module nand negedge nmos nor noshowcancelled not notif0 notif1 or output parameter
  pmos posedge primitive pull0 pull1 pulldown pullup pulsestyle_ondetect pulsestyle_onevent rcmos real realtime reg
  release repeat rnmos rpmos rtran rtranif0 rtranif1 scalared showcancelled signed small specify specparam strong0
  strong1 supply0 supply1 table task time tran tranif0 tranif1 tri tri0 tri1 triand trior trireg uwire vectored wait
  wand weak0 weak1 while wire wor xnor xor`.split(/\s+/);

const SYMBOLS = `=== !== <<< >>> &&& == != <= >= << >> && || ** ~& ~| ~^ ^~ +: -: => *> -> ( ) [ ] { } , ; : . # @ = ? +
  - * / % ! ~ & | ^ < >`.split(/\s+/);
/** Longest first. */
const SYMBOLS_BY_FIRST_CODE = Array.from({ length: 128 }, (_, code) =>
  SYMBOLS.filter((symbol) => symbol.charCodeAt(0) === code),
);

const DECIMAL = /\d[\d_]*(?:\.\d[\d_]*)?(?:[eE][-+]?\d+)?(?:[munpf]?s\b)?/y;
const BASED = /'(?:s?[bodh]\s*[\w?]*|[01xz]\b)/iy;
const EVENT_WILDCARD = /\(\*\s*\)/y;

function keywordsOf(isSystemVerilog: boolean): NameMap<Token> {
  const words = new NameMap<Token>();
  for (const keyword of KEYWORDS) words.set(keyword, Token.Symbol);
  if (isSystemVerilog) words.set('logic', Token.Symbol);
  return words;
}

/** A cursor over the tokens of preprocessed text. It allocates nothing but each token's text. */
export class Lexer {
  kind = Token.End;
  text = '';
  /** The text of a Symbol token, else empty: `\module ` is a name. */
  symbol = '';
  at: Position = 0;
  /** In a primitive's table each character is a symbol. */
  inTable = false;
  /** The `init` attribute that stands before this token. */
  init?: Attribute = undefined;
  /** All that may matter, since they were last taken. */
  readonly attributes: Attribute[] = [];
  /** While this is set, each token that is passed is added to it. */
  private transcript?: string[] = undefined;

  constructor(
    readonly preprocessor: Preprocessor,
    readonly sources: Sources,
    private readonly isSystemVerilog = false,
    /** The kind of each word met so far. All its occurrences share one string. */
    private readonly words = keywordsOf(isSystemVerilog),
  ) {}

  /** Another lexer, about to read a piece of a file that has no directives. */
  fork(text: string, start: Position, timescale: Timescale): Lexer {
    const preprocessor = new Preprocessor(this.sources, {}, []);
    preprocessor.input = { text, offset: 0, start, isFile: true };
    preprocessor.timescale = timescale;
    return new Lexer(preprocessor, this.sources, this.isSystemVerilog, this.words);
  }

  isKeyword(word: string): boolean {
    return this.words.get(word) === Token.Symbol;
  }

  /** Moves to the next token. It moves on even where it throws. */
  advance(): void {
    const { preprocessor } = this;
    this.transcript?.push(this.text);
    this.symbol = '';
    this.init = undefined;
    for (;;) {
      const { input } = preprocessor;
      const { text } = input;
      let { offset } = input;
      while (offset < text.length && text.charCodeAt(offset) <= Char.Space) offset++;
      input.offset = offset;
      this.at = preprocessor.positionOf(offset);
      if (offset >= text.length) {
        if (preprocessor.resume()) continue;
        this.kind = Token.End;
        return;
      }
      const code = text.charCodeAt(offset);
      if (code === Char.Backtick) preprocessor.directive();
      else if ((code !== Char.Slash && code !== Char.OpenParenthesis) || !this.skipRemark(text, offset)) {
        input.offset = offset + 1;
        input.offset = this.scan(text, offset, code);
        return;
      }
    }
  }

  is(symbol: string): boolean {
    return this.symbol === symbol;
  }

  has(kind: Token): boolean {
    return this.kind === kind;
  }

  /** Whether a comma or a closing parenthesis comes directly after this token. */
  endsListElement(): boolean {
    const { text, offset } = this.preprocessor.input;
    const code = offset < text.length ? text.charCodeAt(offset) : 0;
    return code === Char.Comma || code === Char.CloseParenthesis;
  }

  accept(symbol: string): boolean {
    if (this.symbol !== symbol) return false;
    this.advance();
    return true;
  }

  expect(symbol: string): void {
    if (!this.accept(symbol)) throw this.unexpected(`"${symbol}"`);
  }

  take(): string {
    const { text } = this;
    this.advance();
    return text;
  }

  name(what = 'a name'): string {
    if (this.kind !== Token.Name) throw this.unexpected(what);
    return this.take();
  }

  /** Parses something, and gives its tokens too. */
  transcribe<Value>(parse: () => Value, separator: string): { value: Value; text: string } {
    const tokens = (this.transcript = []);
    try {
      return { value: parse(), text: tokens.join(separator) };
    } finally {
      this.transcript = undefined;
    }
  }

  unexpected(expected: string): InputError {
    const found = this.kind === Token.End ? 'the end of the file' : `"${this.text.slice(0, 60)}"`;
    return this.fault(`expected ${expected}, found ${found}`);
  }

  fault(message: string, hint?: string): InputError {
    return this.sources.error('verilog-syntax', message, this.at, hint);
  }

  /** Passes over a comment or an attribute, if one starts here. */
  private skipRemark(text: string, offset: number): boolean {
    const { input } = this.preprocessor;
    const next = text.charCodeAt(offset + 1);
    const isComment = text.charCodeAt(offset) === Char.Slash;
    if (isComment && next === Char.Slash) {
      input.offset = endOfLine(text, offset);
      return true;
    }
    if (next !== Char.Star) return false;
    let close = offset + 2;
    if (isComment) close = text.indexOf('*/', close);
    else {
      EVENT_WILDCARD.lastIndex = offset;
      if (EVENT_WILDCARD.test(text)) return false;
      while (close < text.length && !text.startsWith('*)', close)) close = stepOver(text, close);
    }
    const isClosed = close >= 0 && close < text.length;
    input.offset = isClosed ? close + 2 : text.length;
    if (!isClosed) throw this.fault(`this ${isComment ? 'comment' : 'attribute'} is never closed`);
    if (isComment) return true;
    for (const attribute of readAttributes(text.slice(offset + 2, close), this.at)) {
      this.attributes.push(attribute);
      if (attribute.name === 'init') this.init = attribute;
    }
    return true;
  }

  /** Reads the token that starts at `offset`, and returns where it ends. */
  private scan(text: string, offset: number, code: number): number {
    if (this.inTable) {
      if (!text.startsWith('endtable', offset)) return this.found(Token.Symbol, text[offset], offset);
      this.inTable = false;
    }
    const charClass = classOf(code);
    if (charClass === CharClass.Digit) return this.scanPattern(Token.Decimal, DECIMAL, text, offset);
    if (charClass !== 0) {
      const { words } = this;
      const end = endOfWord(text, offset);
      let place = words.placeIn(text, offset, end);
      if (place === NOT_FOUND) {
        place = words.addSought(text.slice(offset, end), code === Char.Dollar ? Token.SystemName : Token.Name);
      }
      return this.found(words.values[place], words.keys[place], offset);
    }
    if (code < 128) {
      const symbols = SYMBOLS_BY_FIRST_CODE[code];
      for (let index = 0; index < symbols.length; index++) {
        const symbol = symbols[index];
        if (symbol.length === 1 || text.startsWith(symbol, offset)) return this.found(Token.Symbol, symbol, offset);
      }
    }
    if (code === Char.Apostrophe) return this.scanPattern(Token.Based, BASED, text, offset);
    if (code === Char.Backslash && text.charCodeAt(offset + 1) > Char.Space) {
      return this.found(Token.Name, text.slice(offset + 1, endOfEscapedName(text, offset)), offset + 1);
    }
    if (code === Char.Quote) {
      const end = endOfString(text, offset);
      if (end < 0) throw this.fault('this string is never closed');
      return this.found(Token.String, text.slice(offset + 1, end - 1), offset + 2);
    }
    const point = text.codePointAt(offset)!;
    const name = `"${String.fromCodePoint(point)}" (U+${point.toString(16).toUpperCase().padStart(4, '0')})`;
    throw this.fault(`the character ${name} has no meaning here`, 'remove it');
  }

  private scanPattern(kind: Token, pattern: RegExp, text: string, offset: number): number {
    pattern.lastIndex = offset;
    if (!pattern.test(text)) throw this.fault('expected a base after the apostrophe', "write numbers like 4'b1010");
    return this.found(kind, text.slice(offset, pattern.lastIndex), offset);
  }

  private found(kind: Token, text: string, offset: number): number {
    this.kind = kind;
    this.text = text;
    if (kind === Token.Symbol) this.symbol = text;
    return offset + text.length;
  }
}
