import { listIn, NAME, nextMark, SELECTS, STRING, unescaped } from './words';

/** One piece of a module. `frame` is the structure of a generate construct, which holds other items. */
export interface Item {
  readonly kind: 'header' | 'declaration' | 'constant' | 'function' | 'instance' | 'frame' | 'logic';
  /** Its first word. */
  readonly word: string;
  readonly start: number;
  readonly end: number;
}

const words = (list: string): Set<string> => new Set(list.split(/\s+/));
export const DIRECTIONS = words('input output inout');
export const VARIABLES = words('reg integer logic');
const NETS = words('wire tri tri0 tri1 wand wor triand trior trireg uwire supply0 supply1');
const CONSTANTS = words('parameter localparam specparam genvar defparam real realtime time');
const LOGIC = words(`assign and nand or nor xor xnor buf not bufif0 bufif1 notif0 notif1 nmos pmos cmos rnmos rpmos
  rcmos tran rtran tranif0 tranif1 rtranif0 rtranif1 pullup pulldown`);
const LONE_FRAMES = words('generate endgenerate else end endcase');

const GAP = String.raw`(?:\s+|\(\*(?!\s*\))[^]*?\*\)|\x60(?:line|timescale).*|\x60\w+)*`;
const FIRST_WORD = new RegExp(String.raw`${GAP}(${NAME}|[^])`, 'y');
const CASE_LABEL = new RegExp(String.raw`(?:${STRING}|[^;:"([\\]|\[[^\]]*\]|\([^();]*\))*:`, 'y');
const BLOCK_NAME = new RegExp(String.raw`\s*:\s*${NAME}`, 'y');
const STATEMENT_MARK = new RegExp(
  String.raw`${STRING}|\\\S+|[;(]|(?<![\w$])(?:begin|end|case[xz]?|endcase|if)(?![\w$])`,
  'g',
);
const ELSE = /\s*else(?![\w$])/y;
const DECLARATOR = new RegExp(String.raw`(${NAME})(${SELECTS})\s*$`);

/** Splits a module that the gate adapter can parse. */
export function itemsOf(text: string): Item[] {
  const items: Item[] = [{ kind: 'header', word: 'module', start: 0, end: nextMark(text, 0, ';') + 1 }];
  for (let cases = 0; ;) {
    FIRST_WORD.lastIndex = items.at(-1)!.end;
    const word = FIRST_WORD.exec(text)?.[1];
    if (word === undefined || word === 'endmodule') return items;
    const after = FIRST_WORD.lastIndex;
    const start = after - word.length;
    const [kind, end] = readItem(text, word, start, after, cases > 0);
    if (word === 'case' || word === 'endcase') cases += word === 'case' ? 1 : -1;
    items.push({ kind, word, start, end });
  }
}

function readItem(text: string, word: string, start: number, after: number, isInCase: boolean): [Item['kind'], number] {
  const past = (pattern: RegExp, from: number): number | undefined => {
    pattern.lastIndex = from;
    return pattern.test(text) ? pattern.lastIndex : undefined;
  };
  if (LONE_FRAMES.has(word)) return ['frame', after];
  if (word === 'begin') return ['frame', past(BLOCK_NAME, after) ?? after];
  if (word === 'default') return ['frame', past(/\s*:/y, after) ?? after];
  if (word === 'if' || word === 'for' || word === 'case')
    return ['frame', nextMark(text, text.indexOf('(', after) + 1, ')') + 1];
  if (word === 'function') return ['function', past(/\bendfunction\b/g, after) ?? text.length];
  if (word === 'specify') return ['logic', past(/\bendspecify\b/g, after) ?? text.length];
  if (word === 'initial' || /^always(_\w+)?$/.test(word)) return ['logic', endOfStatement(text, after)];
  const isDeclaration = DIRECTIONS.has(word) || NETS.has(word) || VARIABLES.has(word);
  const kind = isDeclaration
    ? 'declaration'
    : CONSTANTS.has(word)
      ? 'constant'
      : LOGIC.has(word) || word === ';'
        ? 'logic'
        : 'instance';
  const label = kind === 'instance' && isInCase ? past(CASE_LABEL, start) : undefined;
  return label === undefined ? [kind, nextMark(text, start, ';') + 1] : ['frame', label];
}

function endOfStatement(text: string, from: number): number {
  STATEMENT_MARK.lastIndex = from;
  for (let depth = 0, openIfs = 0, found; (found = STATEMENT_MARK.exec(text));) {
    const [mark] = found;
    if (mark === '(') STATEMENT_MARK.lastIndex = nextMark(text, found.index + 1, ')');
    else if (mark === 'begin' || mark.startsWith('case')) depth++;
    else if (mark === 'if' && depth === 0) openIfs++;
    else if (mark.startsWith('end') ? --depth === 0 : mark === ';' && depth === 0) {
      ELSE.lastIndex = STATEMENT_MARK.lastIndex;
      if (openIfs-- === 0 || !ELSE.test(text)) return STATEMENT_MARK.lastIndex;
    }
  }
  return text.length;
}

/** One name of a declaration. */
export interface Declared {
  readonly name: string;
  /** The name with the range of its array, if it has one. */
  readonly text: string;
  readonly isArray: boolean;
  /** What comes before the name, if anything: `output reg [3:0]`. */
  readonly type: string;
}

/** Reads `wire [1:0] a = b, c [0:3]`, or a list of ports, and drops the values. */
export function declaredIn(list: string): Declared[] {
  return listIn(list).flatMap((piece) => {
    const bare = piece.replace(/(\\\S+|\[[^\]]*\])|=[^]*/g, '$1');
    const found = DECLARATOR.exec(bare);
    if (!found) return [];
    const { 1: name, 2: ranges, index } = found;
    return {
      name: unescaped(name),
      text: `${name} ${ranges}`,
      isArray: ranges !== '',
      type: bare.slice(0, index).trim(),
    };
  });
}

export interface Instances {
  readonly type: string;
  /** From `#` on, if there is one. */
  readonly parameters: string;
  readonly all: readonly { readonly name: string; readonly text: string }[];
}

const INSTANCE_HEAD = new RegExp(String.raw`^(${NAME})\s*(#\s*(?:\(|[\w.]+))?`);
const INSTANCE = new RegExp(String.raw`^\s*((${NAME})${SELECTS})\s*\(`);

/** Reads a statement of instances. Those without a name are left out. */
export function instancesIn(statement: string): Instances {
  const [head, type, hash = ''] = INSTANCE_HEAD.exec(statement) ?? ['', ''];
  const end = hash.endsWith('(') ? nextMark(statement, head.length, ')') + 1 : head.length;
  const all = listIn(statement.slice(end, -1)).flatMap((piece) => {
    const [, text, name] = INSTANCE.exec(piece) ?? [];
    return name ? { name: unescaped(name), text } : [];
  });
  return { type: unescaped(type), parameters: statement.slice(head.length - hash.length, end), all };
}
