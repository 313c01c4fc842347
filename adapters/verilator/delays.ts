const COMMENT_OR_STRING = String.raw`"(?:[^"\\\n]|\\.)*"|\/\/.*|\/\*[^]*?\*\/`;
const SELECT = String.raw`\[(?:[^[\];]|\[[^[\];]*\])*\]`;
const NAME = String.raw`\\\S+(?=\s)|(?<![\w$.\x60]|::)[a-z_][\w$]*`;
const TARGET = String.raw`(?:${NAME})(?:\s*${SELECT}|\.[\w$]+)*|\{[^{};]*\}`;
const DELAYED_ASSIGNMENT = new RegExp(String.raw`${COMMENT_OR_STRING}|(${TARGET})\s*<?=\s*#[^;]*;`, 'gi');

/**
 * Verilator 5.006 joins `if (r) q <= #1 0; else q <= #2 d;` into one assignment with the first branch's delay. It
 * leaves a branch alone that has two statements, so each delayed assignment gets an empty one. Lines stay in place.
 */
export function withDelaysKeptApart(text: string): string {
  return text.replace(DELAYED_ASSIGNMENT, (statement, target: string | undefined) =>
    target === undefined ? statement : `begin ${statement} $c(";"); end`,
  );
}
