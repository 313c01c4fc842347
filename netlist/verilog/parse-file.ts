import type { Diagnostics } from '../../base/diagnostic';
import { type Lexer, Token } from './lexer';
import { DefinitionParser, startsDefinition, SYSTEM_VERILOG } from './parser';
import type { Definition } from './syntax';

/** Anything longer is no library cell, and is likely to be used. */
const LONGEST_DEFERRED = 1 << 15;
const COMMENT = /\/\/[^\n]*\n|\/\*[^]*?\*\//g;
/** Outside comments: what could bear on later text, or could make the definition end elsewhere. */
const FAR_REACHING = /[`"\\]|\/[/*]|\(\*|\b(?:(?:macro)?module|primitive)\b|\btable\b(?![^]*endtable)|[\w$]$/;
const WORD_CHARACTER = /[\w$]/;

/** Reads the modules and primitives of the file that the lexer's preprocessor has open. */
export function parseFile(lexer: Lexer, diagnostics: Diagnostics): Definition[] {
  const definitions: Definition[] = [];
  diagnostics.attempt(() => {
    lexer.inTable = false;
    lexer.advance();
    while (!lexer.has(Token.End)) {
      if (startsDefinition(lexer)) definitions.push(parseDefinition(lexer));
      else if (SYSTEM_VERILOG.has(lexer.text)) throw lexer.sources.refuse(`SystemVerilog's "${lexer.text}"`, lexer.at);
      else if (!lexer.accept(';')) throw lexer.unexpected('"module" or "primitive"');
    }
  });
  return definitions;
}

/** Reads the body, if that was put off. */
export function whole(definition: Definition): Definition {
  const { readBody } = definition;
  definition.readBody = undefined;
  readBody?.();
  return definition;
}

function parseDefinition(lexer: Lexer): Definition {
  const { preprocessor } = lexer;
  const { timescale, defaultNetType, openInputLevel, isCell } = preprocessor;
  const kind = lexer.take() === 'primitive' ? 'primitive' : 'module';
  if (!lexer.has(Token.Name)) throw lexer.unexpected(`the name of the ${kind}`);
  const definition: Definition = {
    kind,
    at: lexer.at,
    name: lexer.text,
    timescale,
    defaultNetType,
    openInputLevel,
    isCell,
    ports: [],
    items: [],
    table: [],
    uses: new Set<string>(),
    attributes: undefined,
    fault: undefined,
    readBody: undefined,
  };
  if (!defer(lexer, definition)) {
    new DefinitionParser(lexer, definition).parse();
    if (preprocessor.delayMode && kind === 'module') definition.items.push(preprocessor.delayMode);
  }
  if (lexer.attributes.length > 0) definition.attributes = lexer.attributes.splice(0);
  if (lexer.accept(`end${kind}`) && lexer.accept(':')) lexer.name();
  return definition;
}

/** A design uses few of a library's cells. So a body is passed over if it will read the same later. */
function defer(lexer: Lexer, definition: Definition): boolean {
  const { input, delayMode, timescale } = lexer.preprocessor;
  if (!input.isFile || delayMode) return false;
  const keyword = `end${definition.kind}`;
  const ahead = input.text.slice(input.offset, input.offset + LONGEST_DEFERRED);
  const length = ahead.indexOf(keyword);
  if (length < 0 || WORD_CHARACTER.test(input.text.charAt(input.offset + length + keyword.length))) return false;
  if (FAR_REACHING.test(ahead.slice(0, length).replace(COMMENT, ' '))) return false;
  const start = input.start + input.offset;
  definition.readBody = () =>
    new DefinitionParser(lexer.fork(ahead.slice(0, length + keyword.length), start, timescale), definition).parse();
  input.offset += length;
  lexer.advance();
  return true;
}
