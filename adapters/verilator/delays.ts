import type { DelayedProcess } from './top-module';

const COMMENT_OR_STRING = String.raw`"(?:[^"\\\n]|\\.)*"|\/\/.*|\/\*[^]*?\*\/`;
const SELECT = String.raw`\[(?:[^[\];]|\[[^[\];]*\])*\]`;
const NAME = String.raw`\\\S+(?=\s)|(?<![\w$.\x60]|::)[a-z_][\w$]*`;
const TARGET = String.raw`(?:${NAME})(?:\s*${SELECT}|\.[\w$]+)*|\{[^{};]*\}`;
const DELAYED_ASSIGNMENT = new RegExp(String.raw`${COMMENT_OR_STRING}|(${TARGET})\s*<?=\s*#[^;]*;`, 'gi');
const ALWAYS = /\balways(?:(_comb|_latch|\s*@\s*(?:\*|\(\s*\*\s*\)))|_ff|\b)/g;

/**
 * Verilator joins `if (r) q <= #1 0; else q <= #2 d;` into one assignment with the first branch's delay. It
 * leaves a branch alone that has two statements, so each delayed assignment gets an empty one. No two are alike, since
 * later versions would move them out of the branches. Lines stay in place.
 */
export function withDelaysKeptApart(text: string): string {
  return text.replace(DELAYED_ASSIGNMENT, (statement, target: string | undefined, offset: number) =>
    target === undefined ? statement : `begin ${statement} $c("(void)${offset};"); end`,
  );
}

/** Verilator 5.006 never wakes an `always @*` that has a delay, or never lets it sleep. So its list is written out. */
export function withEventsListed(text: string, processes: readonly DelayedProcess[]): string {
  if (processes.length === 0) return text;
  const lineStarts = [0, ...[...text.matchAll(/\n/g)].map(({ index }) => index + 1)];
  const keywords = [...text.matchAll(ALWAYS)].map(({ index }) => index);
  const readsAt = new Map<number, Set<string>>();
  for (const { at, reads } of processes) {
    // Macros and comments shift Verilator's columns, but not its lines.
    const [from, to = Infinity] = lineStarts.slice(at.line - 1, at.line + 1);
    const distance = (offset: number): number => Math.abs(offset - from + 1 - at.column);
    const [offset] = keywords
      .filter((each) => each >= from && each < to)
      .sort((one, other) => distance(one) - distance(other));
    readsAt.set(offset, new Set([...(readsAt.get(offset) ?? []), ...reads]));
  }
  return text.replace(ALWAYS, (whole, implicitList: string | undefined, offset: number) => {
    const reads = [...(readsAt.get(offset) ?? [])];
    return implicitList && reads.length > 0 ? `always @(${reads.join(' or ')})${whole.replace(/[^\n]/g, '')}` : whole;
  });
}
