import type { InputError } from '../../base/diagnostic';
import { MAX_BUS_WIDTH, MAX_SYNTAX_DEPTH } from '../../base/limits';
import { Token, type Lexer } from './lexer';
import type { Position } from './sources';
import type { Expression, Literal, Range, Select } from './syntax';

const PRECEDENCE = new Map(
  ['||', '&&', '|', '^ ^~ ~^', '&', '== != === !==', '< <= > >=', '<< >> <<< >>>', '+ -', '* / %', '**'].flatMap(
    (operators, level) => operators.split(' ').map((operator) => [operator, level + 1] as const),
  ),
);
const ASSOCIATIVE = new Set(['||', '&&', '|', '^', '&', '+']);
const UNARY = new Set(['+', '-', '!', '~', '&', '~&', '|', '~|', '^', '~^', '^~']);
const BITS_PER_DIGIT: Record<string, number> = { b: 1, o: 3, h: 4 };
const DIGITS: Record<string, RegExp> = { b: /^[01xz]+$/, o: /^[0-7xz]+$/, h: /^[\da-fxz]+$/, d: /^(\d+|x|z)$/ };
const TIME_PREFIXES = ['fs', 'ps', 'ns', 'us', 'ms', 's'];

export class ExpressionParser {
  /** Of the tree being built. Statements and generate blocks count too. */
  depth = 0;

  constructor(readonly lexer: Lexer) {}

  descend(): void {
    if (++this.depth > MAX_SYNTAX_DEPTH)
      throw this.lexer.fault(`this nests more than ${MAX_SYNTAX_DEPTH} deep`, 'split it up');
  }

  expression(): Expression {
    const { lexer } = this;
    this.descend();
    let result = this.binary(1);
    if (lexer.accept('?')) {
      const then = this.expression();
      lexer.expect(':');
      result = { kind: 'conditional', at: result.at, condition: result, then, otherwise: this.expression() };
    }
    this.depth--;
    return result;
  }

  /** An expression, or `min:typ:max`. */
  corners(): Expression {
    const { lexer } = this;
    // Nearly every connection in a netlist is a lone name.
    if (lexer.kind === Token.Name && lexer.endsListElement()) return { kind: 'name', at: lexer.at, name: lexer.take() };
    const min = this.expression();
    if (!this.lexer.accept(':')) return min;
    const typ = this.expression();
    this.lexer.expect(':');
    return { kind: 'corners', at: min.at, min, typ, max: this.expression() };
  }

  parenthesised(): Expression {
    this.lexer.expect('(');
    const inner = this.corners();
    this.lexer.expect(')');
    return inner;
  }

  list<Element>(element: () => Element): Element[] {
    const elements = [element()];
    while (this.lexer.accept(',')) elements.push(element());
    return elements;
  }

  range(): Range | undefined {
    if (!this.lexer.accept('[')) return undefined;
    const left = this.expression();
    this.lexer.expect(':');
    const right = this.expression();
    this.lexer.expect(']');
    return { left, right };
  }

  /** `#1`, `#name` or `#(1, 2:3:4)`, if there. */
  delays(): Expression[] | undefined {
    const { lexer } = this;
    if (!lexer.accept('#')) return undefined;
    if (!lexer.accept('(')) return [this.bareDelay()];
    const delays = this.list(() => this.corners());
    lexer.expect(')');
    return delays;
  }

  /** It ends after one token, so that `q <= #1 'b0` and `buf #d (y, a)` mean what they seem to. */
  bareDelay(): Expression {
    const { lexer } = this;
    const { at } = lexer;
    return lexer.has(Token.Decimal)
      ? this.decimal(lexer.take(), at)
      : { kind: 'name', at, name: lexer.name('a delay') };
  }

  /** A name with its selects, or a concatenation: what can be assigned to. */
  reference(): Expression {
    const { lexer } = this;
    const { at } = lexer;
    return lexer.is('{') ? this.concatenation() : this.selects({ kind: 'name', at, name: lexer.name() });
  }

  private binary(leastPrecedence: number): Expression {
    const { lexer, depth } = this;
    let left = this.unary();
    for (;;) {
      const operator = lexer.symbol;
      const precedence = PRECEDENCE.get(operator) ?? 0;
      if (precedence < leastPrecedence) break;
      this.descend();
      const operands = [left];
      do {
        lexer.advance();
        operands.push(this.binary(precedence + 1));
      } while (lexer.is(operator) && ASSOCIATIVE.has(operator));
      left = balance(operator, operands, 0, operands.length);
    }
    this.depth = depth;
    return left;
  }

  private unary(): Expression {
    const { lexer } = this;
    const { at, symbol: operator } = lexer;
    if (operator === '' || !UNARY.has(operator)) return this.primary();
    lexer.advance();
    this.descend();
    const operand = this.unary();
    this.depth--;
    return { kind: 'unary', at, operator, operand };
  }

  private primary(): Expression {
    const { lexer } = this;
    const { at } = lexer;
    switch (lexer.kind) {
      case Token.Name: {
        const name = lexer.take();
        return lexer.is('(') ? this.call(name, at) : this.selects({ kind: 'name', at, name });
      }
      case Token.SystemName:
        return this.call(lexer.take(), at);
      case Token.Decimal: {
        const text = lexer.take();
        return lexer.has(Token.Based) ? this.based(at, Number(text.replaceAll('_', ''))) : this.decimal(text, at);
      }
      case Token.Based:
        return this.based(at);
      case Token.String: {
        const bytes = [...Buffer.from(lexer.take() || '\0')];
        return literal(at, bytes.map((byte) => byte.toString(2).padStart(8, '0')).join(''), false);
      }
    }
    if (lexer.is('(')) return this.parenthesised();
    if (lexer.is('{')) return this.concatenation();
    throw lexer.unexpected('an expression');
  }

  private call(name: string, at: Position): Expression {
    if (!this.lexer.accept('(')) return { kind: 'call', at, name, operands: [] };
    const operands = this.list(() => this.expression());
    this.lexer.expect(')');
    return { kind: 'call', at, name, operands };
  }

  private selects(from: Expression): Expression {
    const { lexer, depth } = this;
    const { at } = from;
    for (; ; this.descend()) {
      if (lexer.accept('.')) from = { kind: 'member', at, from, name: lexer.name() };
      else if (lexer.accept('[')) {
        const first = this.expression();
        const isPart = lexer.is(':') || lexer.is('+:') || lexer.is('-:');
        const operator = isPart ? (lexer.take() as Select['operator']) : undefined;
        from = { kind: 'select', at, from, first, operator, second: operator && this.expression() };
        lexer.expect(']');
      } else break;
    }
    this.depth = depth;
    return from;
  }

  private concatenation(): Expression {
    const { lexer } = this;
    const { at } = lexer;
    lexer.expect('{');
    const parts = lexer.is('}') ? [] : this.list(() => this.expression());
    const repeated = parts.length === 1 && lexer.is('{') ? this.expression() : undefined;
    lexer.expect('}');
    return { kind: 'concatenation', at, parts: repeated ? [repeated] : parts, count: repeated && parts[0] };
  }

  private decimal(written: string, at: Position): Expression {
    if (/^\d{1,9}$/.test(written)) return { kind: 'literal', at, value: Number(written), signed: true, fills: false };
    const text = written.replaceAll('_', '');
    if (/^\d+$/.test(text)) {
      const digits = BigInt(text).toString(2);
      return literal(at, digits.padStart(Math.max(32, digits.length + 1), '0'), true);
    }
    const prefix = TIME_PREFIXES.findIndex((unit) => text.endsWith(unit));
    const scale = prefix < 0 ? 1 : 1000 ** prefix / this.lexer.preprocessor.timescale.unitFs;
    return { kind: 'real', at, value: parseFloat(text) * scale };
  }

  private based(at: Position, size?: number): Literal {
    const { lexer } = this;
    const fault = (message: string): InputError => lexer.sources.error('verilog-syntax', message, start);
    const start = lexer.at;
    let token = lexer.take();
    // A macro may supply the digits. All its tokens have the position of its use.
    if (/^'s?[bodh]\s*$/i.test(token)) {
      for (const use = lexer.at; lexer.at === use && (lexer.has(Token.Decimal) || lexer.has(Token.Name));)
        token += lexer.take();
    }
    const text = token.toLowerCase().replace(/[\s_]/g, '').replaceAll('?', 'z');
    const signed = text[1] === 's';
    const base = text[signed ? 2 : 1];
    const written = text.slice(signed ? 3 : 2);
    if (size !== undefined && !(Number.isInteger(size) && size <= MAX_BUS_WIDTH)) {
      throw fault(`the size of a number must be a whole number up to ${MAX_BUS_WIDTH}`);
    }
    if (DIGITS[base]?.test(written) === false) throw fault(`"${token}" has wrong digits for its base`);
    if (!(base in DIGITS)) return literal(at, base, false, true);
    const bits = toBinary(written, base);
    const isUnknown = bits[0] === 'x' || bits[0] === 'z';
    const width = size ?? Math.max(32, bits.length);
    const digits = bits.slice(Math.max(0, bits.length - width)).padStart(width, isUnknown ? bits[0] : '0');
    return literal(at, digits, signed, size === undefined && isUnknown);
  }
}

export function digitsOf({ digits, value }: Literal): string {
  return digits ?? value!.toString(2).padStart(32, '0');
}

function literal(at: Position, digits: string, signed: boolean, fills = false): Literal {
  return { kind: 'literal', at, digits, signed, fills };
}

function toBinary(digits: string, base: string): string {
  if (base === 'b') return digits;
  if (base === 'd') return /\d/.test(digits) ? BigInt(digits).toString(2) : digits;
  const width = BITS_PER_DIGIT[base];
  return digits.replace(/./g, (digit) =>
    /[xz]/.test(digit) ? digit.repeat(width) : parseInt(digit, 16).toString(2).padStart(width, '0'),
  );
}

/** A parity tree of ten thousand terms must not become a chain of that depth. */
function balance(operator: string, operands: readonly Expression[], start: number, end: number): Expression {
  if (end - start === 1) return operands[start];
  const middle = (start + end + 1) >> 1;
  const left = balance(operator, operands, start, middle);
  return { kind: 'binary', at: left.at, operator, left, right: balance(operator, operands, middle, end) };
}
