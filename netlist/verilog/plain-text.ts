import type { Lexer } from './lexer';
import type { Position } from './sources';
import type { InstanceReader, PlainInstances, PlainWires } from './syntax';

// How nearly all of a netlist is written. Such text is read by patterns, and not token by token.
const BLANK = String.raw`[\x20\t\n]`;
const WORD = String.raw`[A-Za-z_][\w$]*`;
const ESCAPED = String.raw`[!-~]+(?=${BLANK})`;
const NAME = String.raw`(?:${WORD}|\\${ESCAPED})`;
const CAPTURED_NAME = String.raw`(?:(${WORD})|\\(${ESCAPED}))`;
const MOST_CONNECTIONS = 256;

/** A space in the source stands for any white space, or none. */
const sticky = (source: string): RegExp => new RegExp(source.replaceAll(' ', `${BLANK}*`), 'y');

const CONNECTION = String.raw`\.${WORD} \( (?:(?:${NAME}(?: \[\d{1,9}\])?|1'[bh][01xz]) )?\) `;
const INSTANCE = sticky(
  String.raw` (${WORD})${BLANK}+${NAME} \( (?:${CONNECTION}(?:, (?=\.)|(?=\)))){0,${MOST_CONNECTIONS}}\) ;`,
);
const FIRST_WIRE = sticky(String.raw` wire(?![\w$]) ${CAPTURED_NAME}(?= ([,;]))`);
const NEXT_WIRE = sticky(String.raw` , ${CAPTURED_NAME}(?= ([,;]))`);

/**
 * Passes over the instances from the lexer's token on, as long as they connect by name to nothing but nets, bits of
 * buses and constant bits. Their types are added to `uses`. If there are any, the lexer must then advance.
 */
export function scanInstances(lexer: Lexer, uses: Set<string>, reader: InstanceReader): PlainInstances | undefined {
  const { text, start: origin, isFile } = lexer.preprocessor.input;
  if (!isFile) return undefined;
  const { at } = lexer;
  let end = at - origin;
  for (INSTANCE.lastIndex = end; ; end = INSTANCE.lastIndex) {
    const type = INSTANCE.exec(text)?.[1];
    if (type === undefined || lexer.isKeyword(type)) break;
    uses.add(type);
  }
  if (end === at - origin) return undefined;
  lexer.preprocessor.input.offset = end;
  return { kind: 'plain-instances', at, text, origin, end, reader };
}

/** Likewise for declarations of scalar wires that say nothing more. */
export function scanWires(lexer: Lexer): PlainWires | undefined {
  const { text, start: origin, isFile } = lexer.preprocessor.input;
  if (!isFile) return undefined;
  const { at } = lexer;
  const names: string[] = [];
  const positions: Position[] = [];
  let [end, count] = [at - origin, 0];
  for (let offset = end, pattern = FIRST_WIRE; ;) {
    pattern.lastIndex = offset;
    const found = pattern.exec(text);
    if (!found || (found[1] !== undefined && lexer.isKeyword(found[1]))) break;
    offset = pattern.lastIndex;
    names.push(found[1] ?? found[2]);
    positions.push(origin + offset - (found[1] === undefined ? found[2].length + 1 : found[1].length));
    pattern = found[3] === ',' ? NEXT_WIRE : FIRST_WIRE;
    if (pattern === NEXT_WIRE) continue;
    end = offset = text.indexOf(';', offset) + 1;
    count = names.length;
  }
  if (count === 0) return undefined;
  names.length = positions.length = count;
  lexer.preprocessor.input.offset = end;
  return { kind: 'plain-wires', at, names, positions };
}
