import type { Direction } from '../gates';
import { Token } from './lexer';
import { ExpressionParser } from './parse-expression';
import type { Declaration, DeclaredType, Expression, Ignored, Parameter } from './syntax';

export const DIRECTIONS = new Set(['input', 'output', 'inout']);
export const STORAGES = new Set(
  'wire uwire tri tri0 tri1 triand trior trireg wand wor supply0 supply1 reg logic integer time real realtime'.split(
    ' ',
  ),
);
export const PLAIN_WIRE: DeclaredType = { storage: 'wire', signed: false };
const STRENGTH = /^((supply|strong|pull|weak|highz)[01]|small|medium|large)$/;

export function isStrength(symbol: string): boolean {
  return symbol !== '' && STRENGTH.test(symbol);
}

/** Reads `weak0, strong1)`, after its opening parenthesis. */
export function parseStrengths(parser: ExpressionParser): string[] {
  const { lexer } = parser;
  const strengths = parser.list(() => {
    if (!isStrength(lexer.symbol)) throw lexer.unexpected('a strength, such as strong1');
    return lexer.take();
  });
  lexer.expect(')');
  return strengths;
}

/** Reads all of a declaration that comes before its first name. */
export function parseType(parser: ExpressionParser): DeclaredType {
  const { lexer } = parser;
  const direction = DIRECTIONS.has(lexer.symbol) ? (lexer.take() as Direction) : undefined;
  let storage = STORAGES.has(lexer.symbol) ? lexer.take() : undefined;
  if (storage === 'logic') storage = direction === 'input' || direction === 'inout' ? 'wire' : 'reg';
  else lexer.accept('logic');
  if (!direction && storage === 'wire' && lexer.has(Token.Name)) return PLAIN_WIRE;
  const strengths = lexer.accept('(') ? parseStrengths(parser) : undefined;
  if (!lexer.accept('vectored')) lexer.accept('scalared');
  const signed = lexer.accept('signed');
  return { direction, storage, signed, strengths, range: parser.range(), delays: parser.delays() };
}

/** The value of an `init` attribute before a declaration. One that is not a plain number is left to be warned of. */
function parseInit({ lexer }: ExpressionParser): Expression | undefined {
  const { init } = lexer;
  if (!init || !/^(?:\d*\s*'s?[bodh]\s*[\w?]+|\d+)$/i.test(init.value)) return undefined;
  const inner = lexer.fork(init.value, init.at, lexer.preprocessor.timescale);
  inner.advance();
  init.isUsed = true;
  return new ExpressionParser(inner).expression();
}

function parseDeclarator(parser: ExpressionParser, type: DeclaredType, init?: Expression): Declaration {
  const { lexer } = parser;
  const { at } = lexer;
  const name = lexer.name();
  if (name === 'logic' && (lexer.has(Token.Name) || lexer.is('[')) && type.direction) {
    throw lexer.sources.error('verilog-syntax', '"logic" is SystemVerilog', at, 'give the file the extension .sv');
  }
  const words = parser.range();
  if (lexer.is('[')) throw lexer.sources.refuse('arrays of several dimensions', at);
  return {
    kind: 'declaration',
    at,
    name,
    type,
    words,
    init,
    value: lexer.accept('=') ? parser.expression() : undefined,
  };
}

/** Reads a declaration through its semicolon. */
export function parseDeclarations(parser: ExpressionParser, into: { push(declaration: Declaration): void }): void {
  const [init, type] = [parseInit(parser), parseType(parser)];
  do into.push(parseDeclarator(parser, type, init));
  while (parser.lexer.accept(','));
  parser.lexer.expect(';');
}

/** Reads `input a, b, output [3:0] c`, as in the header of a module or a function. */
export function parsePortDeclarations(parser: ExpressionParser): Declaration[] {
  let [init, type] = [parseInit(parser), parseType(parser)];
  return parser.list(() => {
    if (DIRECTIONS.has(parser.lexer.symbol)) [init, type] = [parseInit(parser), parseType(parser)];
    return parseDeclarator(parser, type, init);
  });
}

/** Reads a list of parameters or specparams. In a module's header, the keyword may come again after a comma. */
export function parseParameters(parser: ExpressionParser, areLocal: boolean): (Parameter | Ignored)[] {
  const { lexer } = parser;
  let type: DeclaredType = { signed: false };
  let isLocal = areLocal;
  return parser.list(() => {
    if (lexer.is('parameter') || lexer.is('localparam') || lexer.is('specparam')) {
      isLocal = lexer.take() !== 'parameter' || areLocal;
      type = parseType(parser);
    }
    const { at } = lexer;
    const name = lexer.name();
    lexer.expect('=');
    if (name.startsWith('PATHPULSE$')) {
      const isEnclosed = lexer.accept('(');
      do parser.corners();
      while (isEnclosed && lexer.accept(','));
      if (isEnclosed) lexer.expect(')');
      return { kind: 'ignored', at, what: 'PATHPULSE$' };
    }
    return { kind: 'parameter', at, name, type, isLocal, value: parser.corners() };
  });
}
