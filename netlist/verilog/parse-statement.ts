import { Token } from './lexer';
import { DIRECTIONS, parseDeclarations, parsePortDeclarations, parseType, STORAGES } from './parse-declaration';
import type { ExpressionParser } from './parse-expression';
import type {
  Always,
  Assignment,
  Block,
  Case,
  Declaration,
  FunctionDeclaration,
  LoopHeader,
  Statement,
  Trigger,
} from './syntax';

const WILDCARDS: Record<string, string> = { case: '', casez: 'z', casex: 'xz' };
const BEHAVIOURAL = new Map([
  ['#', 'a delay before a statement'],
  ['@', 'a wait for an event inside a block'],
  ['->', 'named events'],
  ['assign', 'a procedural "assign"'],
  ...'deassign disable force forever fork release repeat wait while'
    .split(' ')
    .map((word) => [word, `"${word}"`] as const),
]);

export function parseAlways(parser: ExpressionParser): Always {
  const { lexer } = parser;
  const { at } = lexer;
  const keyword = lexer.take();
  let triggers: Trigger[] | undefined;
  if (keyword === 'always' || keyword === 'always_ff') {
    if (!lexer.accept('@')) throw lexer.sources.refuse('an always block that does not start with "@"', at);
    triggers = parseTriggers(parser);
  }
  return { kind: 'always', at, triggers, body: parseStatement(parser) };
}

function parseTriggers(parser: ExpressionParser): Trigger[] | undefined {
  const { lexer } = parser;
  if (lexer.accept('*')) return undefined;
  if (!lexer.accept('(')) return [{ signal: parser.reference() }];
  let triggers: Trigger[] | undefined;
  if (!lexer.accept('*')) {
    triggers = [];
    do triggers.push({ edge: parseEdge(parser), signal: parser.expression() });
    while (lexer.accept('or') || lexer.accept(','));
  }
  lexer.expect(')');
  return triggers;
}

export function parseEdge({ lexer }: ExpressionParser): Trigger['edge'] {
  if (lexer.accept('posedge')) return 'posedge';
  return lexer.accept('negedge') ? 'negedge' : undefined;
}

export function parseStatement(parser: ExpressionParser): Statement {
  parser.descend();
  const statement = parseAnyStatement(parser);
  parser.depth--;
  return statement;
}

function parseAnyStatement(parser: ExpressionParser): Statement {
  const { lexer } = parser;
  const { at, symbol } = lexer;
  if (lexer.accept(';')) return { kind: 'block', at, declarations: [], body: [] };
  if (lexer.is('begin')) return parseBlock(parser);
  if (symbol in WILDCARDS) return parseCase(parser);
  if (lexer.is('for')) return { kind: 'for', at, ...parseLoopHeader(parser), body: parseStatement(parser) };
  if (lexer.accept('if')) {
    const condition = parser.parenthesised();
    const then = parseStatement(parser);
    return { kind: 'if', at, condition, then, otherwise: lexer.accept('else') ? parseStatement(parser) : undefined };
  }
  if (lexer.has(Token.SystemName)) throw lexer.sources.refuse(lexer.text, at);
  if (BEHAVIOURAL.has(symbol)) throw lexer.sources.refuse(BEHAVIOURAL.get(symbol)!, at);
  if (!lexer.has(Token.Name) && !lexer.is('{')) throw lexer.unexpected('a statement');
  const assignment = parseAssignment(parser);
  lexer.expect(';');
  return assignment;
}

function parseAssignment(parser: ExpressionParser): Assignment {
  const { lexer } = parser;
  const { at } = lexer;
  const target = parser.reference();
  if (lexer.is('(') || lexer.is(';')) throw lexer.sources.refuse('a call of a task', at);
  const blocking = lexer.accept('=');
  if (!blocking && !lexer.accept('<=')) throw lexer.unexpected('"<=" or "="');
  if (lexer.is('@') || lexer.is('repeat')) throw lexer.sources.refuse('an assignment that waits for an event', at);
  const delays = parser.delays();
  if (delays && delays.length > 1) throw lexer.fault('an assignment in a block takes one delay only');
  return { kind: 'assignment', at, blocking, target, delay: delays?.[0], value: parser.expression() };
}

export function parseLoopHeader(parser: ExpressionParser): LoopHeader {
  const { lexer } = parser;
  lexer.expect('for');
  lexer.expect('(');
  lexer.accept('genvar');
  const start = parseAssignment(parser);
  lexer.expect(';');
  const condition = parser.expression();
  lexer.expect(';');
  const step = parseAssignment(parser);
  lexer.expect(')');
  return { start, condition, step };
}

function parseBlock(parser: ExpressionParser): Block {
  const { lexer } = parser;
  const { at } = lexer;
  lexer.expect('begin');
  const name = lexer.accept(':') ? lexer.name() : undefined;
  const declarations: Declaration[] = [];
  while (STORAGES.has(lexer.symbol)) parseDeclarations(parser, declarations);
  const body: Statement[] = [];
  while (!lexer.accept('end')) body.push(parseStatement(parser));
  return { kind: 'block', at, name, declarations, body };
}

function parseCase(parser: ExpressionParser): Case {
  const { lexer } = parser;
  const { at } = lexer;
  const wildcards = WILDCARDS[lexer.take()];
  const subject = parser.parenthesised();
  const arms: Case['arms'][number][] = [];
  let otherwise: Statement | undefined;
  while (!lexer.accept('endcase')) {
    if (lexer.accept('default')) {
      lexer.accept(':');
      otherwise = parseStatement(parser);
    } else {
      const labels = parser.list(() => parser.expression());
      lexer.expect(':');
      arms.push({ labels, body: parseStatement(parser) });
    }
  }
  return { kind: 'case', at, wildcards, subject, arms, otherwise };
}

export function parseFunction(parser: ExpressionParser): FunctionDeclaration {
  const { lexer } = parser;
  const { at } = lexer;
  lexer.expect('function');
  lexer.accept('automatic');
  const type = parseType(parser);
  const name = lexer.name();
  let declarations: Declaration[] = [];
  if (lexer.accept('(')) {
    declarations = parsePortDeclarations(parser);
    lexer.expect(')');
  }
  lexer.expect(';');
  while (DIRECTIONS.has(lexer.symbol) || STORAGES.has(lexer.symbol)) parseDeclarations(parser, declarations);
  const body = parseStatement(parser);
  lexer.expect('endfunction');
  return { kind: 'function', at, name, type, declarations, body };
}
