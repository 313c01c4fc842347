import { Token } from './lexer';
import { parseParameters } from './parse-declaration';
import type { ExpressionParser } from './parse-expression';
import { parseEdge } from './parse-statement';
import type { CheckArgument, Expression, Item, ModulePath, TimingCheck, WrittenCondition } from './syntax';

const TRANSITIONS = { posedge: ['01', '0x', 'x1'], negedge: ['10', '1x', 'x0'] };

export function parseSpecify(parser: ExpressionParser, items: Item[]): void {
  const { lexer } = parser;
  lexer.expect('specify');
  while (!lexer.accept('endspecify')) {
    if (lexer.is('specparam')) items.push(...parseParameters(parser, true));
    else if (lexer.has(Token.SystemName)) items.push(parseCheck(parser));
    else if (/cancelled|^pulsestyle/.test(lexer.symbol)) {
      const { at } = lexer;
      const what = lexer.take();
      // The other two state the default.
      if (what === 'showcancelled' || what === 'pulsestyle_ondetect') items.push({ kind: 'ignored', at, what });
      parser.list(() => parser.reference());
    } else items.push(parsePath(parser));
    lexer.expect(';');
  }
}

function parsePath(parser: ExpressionParser): ModulePath {
  const { lexer } = parser;
  const { at } = lexer;
  let condition: ModulePath['condition'];
  if (lexer.accept('if')) {
    lexer.expect('(');
    condition = parseWritten(parser);
    lexer.expect(')');
  } else if (lexer.accept('ifnone')) condition = 'ifnone';
  if (!lexer.accept('(')) throw lexer.unexpected('a path, a timing check or "endspecify"');
  const edge = parseEdge(parser);
  const sources = parser.list(() => parser.reference());
  // Polarity and the data source are for timing analysers: neither changes a simulation.
  if (!lexer.accept('+')) lexer.accept('-');
  const isFull = lexer.accept('*>');
  if (!isFull && !lexer.accept('=>')) throw lexer.unexpected('"=>" or "*>"');
  const hasDataSource = lexer.accept('(');
  const destinations = parser.list(() => parser.reference());
  if (hasDataSource) {
    if (!lexer.accept('+')) lexer.accept('-');
    if (lexer.accept('+:') || lexer.accept('-:') || lexer.accept(':')) parser.expression();
    lexer.expect(')');
  }
  lexer.expect(')');
  lexer.expect('=');
  return { kind: 'path', at, edge, sources, destinations, isFull, condition, delays: parsePathDelays(parser) };
}

function parseWritten(parser: ExpressionParser): WrittenCondition {
  return parser.lexer.transcribe(() => parser.corners(), '');
}

function parsePathDelays(parser: ExpressionParser): Expression[] {
  const { lexer } = parser;
  const isEnclosed = lexer.accept('(');
  const delays = parser.list(() => parser.corners());
  if (!isEnclosed) return delays;
  lexer.expect(')');
  // In `(1:2:3), (4:5:6)` the first parenthesis held only the first delay.
  return lexer.accept(',') ? [...delays, ...parser.list(() => parser.corners())] : delays;
}

function parseCheck(parser: ExpressionParser): TimingCheck {
  const { lexer } = parser;
  const { at } = lexer;
  const name = lexer.take();
  lexer.expect('(');
  const operands = parser.list((): CheckArgument | undefined => {
    if (lexer.is(',') || lexer.is(')')) return undefined;
    const transitions = parseTransitions(parser);
    return { transitions, ...parseWritten(parser), condition: lexer.accept('&&&') ? parseWritten(parser) : undefined };
  });
  lexer.expect(')');
  return { kind: 'check', at, name, operands };
}

function parseTransitions(parser: ExpressionParser): string[] | undefined {
  const { lexer } = parser;
  const edge = parseEdge(parser);
  if (edge) return TRANSITIONS[edge];
  if (!lexer.accept('edge') || !lexer.accept('[')) return undefined;
  const transitions = parser.list(() => {
    // `0x` is two tokens.
    const text = lexer.text.length === 1 ? lexer.take() + lexer.text : lexer.text;
    const transition = text.toLowerCase().replace('z', 'x');
    if (!/^(01|10|[01]x|x[01])$/.test(transition)) throw lexer.unexpected('a transition, such as 01 or x1');
    lexer.advance();
    return transition;
  });
  lexer.expect(']');
  return transitions;
}
