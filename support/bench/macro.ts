import { declaredIn } from './items';
import type { ModuleText } from './source';
import { blanked, callsIn, edited, escaped, inPlaceOf, NAME, namesIn, nextMark, STRING } from './words';

const SPECIFY = /(?<![\w$\\])specify\b[^]*?\bendspecify\b/g;
const SUBROUTINE = /(?<![\w$\\])(function|task)\b[^]*?\bend\1\b/g;
const DECLARATION = new RegExp(
  String.raw`${STRING}|\\\S+|(?<![\w$])(input|output|inout|parameter|localparam|specparam|reg|wire|logic|integer|tri\w*)(?![\w$])`,
  'g',
);
const FUNCTION_NAME = new RegExp(String.raw`(${NAME})\s*[;(]`);
const DELAYED_OPERANDS = [7, 8];

export const hasChecks = ({ text }: ModuleText): boolean =>
  /\$(setup|hold|setuphold|recovery|removal|recrem|width|period)\b/.test(text);
export const hasSpecify = ({ text }: ModuleText): boolean => text.search(SPECIFY) >= 0;

/** The paths that end at an inout. Only the simulator of a net's drivers can delay them, so these stay in Icarus. */
function inoutPathsOf(text: string): string[] {
  const inouts = new Set(text.match(/\binout\b(?:(?!\b(?:input|output)\b)[^;])*/g)?.flatMap(namesIn));
  const statements =
    text.match(SPECIFY)?.flatMap((block) => block.slice('specify'.length).match(/[^;]*;/g) ?? []) ?? [];
  return statements.filter((one) =>
    namesIn(/[=*]>\s*\(?([^):[]*)/.exec(one)?.[1] ?? '').some((name) => inouts.has(name)),
  );
}

/** Of its `specify` blocks, a macro keeps the constants, the delayed nets and, unless `isWhole`, the paths to inouts. */
export function withoutSpecify(text: string, isWhole = false): string {
  const inoutPaths = isWhole ? [] : inoutPathsOf(text);
  return text.replace(SPECIFY, (block) => {
    const constants = block.match(/\bspecparam\b[^;]*;/g)?.filter((one) => !one.includes('PATHPULSE$')) ?? [];
    const copies = new Map(delayedNetsOf(block));
    const assignments = Array.from(copies, ([net, pin]) => `assign ${net} = ${pin} ;`);
    return inPlaceOf(
      block,
      `specify ${[...constants, ...inoutPaths.filter((path) => block.includes(path))].join(' ')} endspecify ${assignments.join(' ')}`,
    );
  });
}

/** The delayed nets of `$setuphold` and `$recrem`, each with its pin. */
function delayedNetsOf(block: string): [net: string, pin: string][] {
  return callsIn(block, 'setuphold|recrem').flatMap(({ operands }) =>
    DELAYED_OPERANDS.flatMap((place, event): [string, string][] => {
      const pin = operands[event].replace(/^\s*(posedge|negedge|edge\s*\[[^\]]*\])|&&&[^]*/g, '');
      return operands[place]?.trim() ? [[`${operands[place].trim()} `, pin]] : [];
    }),
  );
}

/** What the gate adapter runs of a behavioural module: its ports, its `specify` blocks, and the nets that those read. */
export interface Stub {
  readonly text: string;
  readonly conditionNets: readonly string[];
}

export function stubOf({ text }: ModuleText): Stub {
  const headerEnd = nextMark(text, 0, ';') + 1;
  const pieces = (pattern: RegExp): Piece[] =>
    Array.from(text.matchAll(pattern), ({ 0: found, index }) => ({
      start: index,
      end: index + found.length,
      text: found,
    }));
  const [blocks, subroutines] = [pieces(SPECIFY), pieces(SUBROUTINE)];
  const rest = edited(
    text,
    [...blocks, ...subroutines].map((piece) => ({ ...piece, text: blanked(piece.text) })),
  );
  const declarations = declarationsIn(rest, headerEnd);
  const isAlwaysKept = ({ word }: Declaration): boolean => /^(input|output|inout|parameter|specparam)$/.test(word);
  const kept: Piece[] = [{ start: 0, end: headerEnd, text: text.slice(0, headerEnd) }];
  const inoutPaths = inoutPathsOf(text);
  for (const block of blocks)
    kept.push({ ...block, text: inoutPaths.reduce((rest, path) => rest.replace(path, blanked), block.text) });
  kept.push(...declarations.filter(isAlwaysKept));

  const ports = new Set(namesIn(kept[0].text));
  const timed = new Set(blocks.flatMap((block) => namesIn(block.text)));
  const delayed = new Set(blocks.flatMap((block) => delayedNetsOf(block.text)).map(([net]) => namesIn(net)[0]));
  const conditionNets: string[] = [];
  for (const piece of declarations.filter(({ word }) => !/^(input|output|inout|\w*param\w*)$/.test(word))) {
    const all = declaredIn(piece.text.slice(0, -1));
    const read = all.filter(({ name }) => timed.delete(name) && !ports.has(name));
    if (read.length === 0) continue;
    conditionNets.push(...read.map(({ name }) => name).filter((name) => !delayed.has(name)));
    const range = piece.word === 'integer' ? '[31:0]' : (/\[[^]*\]/.exec(all[0].type)?.[0] ?? '');
    kept.push({ ...piece, text: inPlaceOf(piece.text, `reg ${range} ${read.map((net) => net.text).join(', ')};`) });
  }
  addConstants(kept, [
    ...declarations
      .filter(({ word }) => word === 'localparam')
      .map((piece) => ({ piece, names: declaredIn(piece.text.slice(0, -1)).map(({ name }) => name) })),
    ...subroutines.map((piece) => ({
      piece,
      names: namesIn(FUNCTION_NAME.exec(piece.text.replace(/\[[^\]]*\]/, ''))?.[1] ?? ''),
    })),
  ]);
  const end = text.lastIndexOf('endmodule');
  const frame = text.slice(0, end).replace(/^[ \t]*`line.*|[^\n]/gm, (found) => (found.length > 1 ? found : ' '));
  // With no item at all, the module would be taken for a black box.
  return { text: `${edited(frame, kept)} initial ; endmodule`, conditionNets };
}

interface Piece {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

interface Declaration extends Piece {
  readonly word: string;
}

function declarationsIn(text: string, from: number): Declaration[] {
  const found: Declaration[] = [];
  DECLARATION.lastIndex = from;
  for (let match; (match = DECLARATION.exec(text));) {
    const { 1: word, index: start } = match;
    if (!word || (word.startsWith('tri') && !/^tri([01]|and|or|reg)?$/.test(word))) continue;
    const end = (DECLARATION.lastIndex = nextMark(text, start, ';') + 1);
    found.push({ word, start, end, text: text.slice(start, end) });
  }
  return found;
}

/** Adds the local parameters and the functions that what is kept depends on. */
function addConstants(kept: Piece[], candidates: { piece: Piece; names: readonly string[] }[]): void {
  for (let place = 0; place < kept.length; place++) {
    const used = new Set(namesIn(kept[place].text));
    for (const { piece, names } of candidates)
      if (!kept.includes(piece) && names.some((name) => used.has(name))) kept.push(piece);
  }
}

export function renamed(module: ModuleText, name: string): ModuleText {
  const text = module.text.replace(
    new RegExp(String.raw`^(\w+\s+)${NAME}`),
    (_, start: string) => start + escaped(name),
  );
  return { ...module, name, text: text.replace(/(endmodule)\s*:\s*[\w$]+$/, '$1') };
}
