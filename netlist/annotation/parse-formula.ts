import { and, type Formula, named, not, or, xor } from './formula';

type Combine = (...operands: Formula[]) => Formula;

/** One language's way of writing Boolean functions. */
export interface Notation {
  /** Matches every token, and any stray character as one more. */
  readonly tokens: RegExp;
  /** Binary operators, from the loosest. The operator `''` stands for two operands side by side. */
  readonly levels: readonly ReadonlyMap<string, Combine>[];
}

const xnor: Combine = (...operands) => not(xor(...operands));
const level = (...groups: [Combine, ...string[]][]): Map<string, Combine> =>
  new Map(groups.flatMap(([combine, ...symbols]) => symbols.map((symbol) => [symbol, combine] as const)));

export const LIBERTY_NOTATION: Notation = {
  tokens: /"[^"]+"|[\w$.]+(?:\[\d+\])?|&&|\|\||[^\s\\]/g,
  levels: [level([or, '|', '||', '+']), level([and, '&', '&&', '*', '']), level([xor, '^'])],
};

export const VERILOG_NOTATION: Notation = {
  tokens: /1?'[bB][01]|(?:[\w$]|\\.)+(?:\[\d+\])?|[=!]==?|&&|\|\||~\^|\^~|\S/g,
  levels: [
    level([or, '||']),
    level([and, '&&']),
    level([or, '|']),
    level([xor, '^'], [xnor, '~^', '^~']),
    level([and, '&']),
    level([xnor, '==', '==='], [xor, '!=', '!==']),
  ],
};

/** Bounds the depth of the formula, and so of everything that walks it. */
const MAX_NESTING = 200;
const NAME = /^(?:[\w$]|\\.|".)/;
const CONSTANT = /^(?:1?'[bB])?[01]$/;

/** Returns undefined if the text is not a Boolean function in that notation. */
export function parseFormula(text: string, { tokens: pattern, levels }: Notation): Formula | undefined {
  const tokens = text.match(pattern) ?? [];
  let next = 0;

  function binary(rank: number, depth: number): Formula | undefined {
    if (rank === levels.length) return unary(depth);
    let left = binary(rank + 1, depth);
    while (left && next < tokens.length) {
      const startsOperand = NAME.test(tokens[next]) || tokens[next] === '(' || tokens[next] === '!';
      const combine = levels[rank].get(startsOperand ? '' : tokens[next]);
      if (!combine) break;
      if (!startsOperand) next++;
      const right = binary(rank + 1, depth);
      if (!right) return undefined;
      const joined = combine(left, right);
      if (left.op === joined.op && left.op !== 'not' && 'operands' in left) left = combine(...left.operands, right);
      else left = ++depth > MAX_NESTING ? undefined : joined;
    }
    return left;
  }

  function unary(depth: number): Formula | undefined {
    const token = tokens[next++] ?? '';
    if (depth > MAX_NESTING) return undefined;
    if (token === '!' || token === '~') {
      const operand = unary(depth + 1);
      return operand && not(operand);
    }
    let value: Formula | undefined;
    if (token === '(') {
      value = binary(0, depth + 1);
      if (tokens[next++] !== ')') return undefined;
    } else if (CONSTANT.test(token)) value = { op: 'constant', value: token.endsWith('1') };
    else if (NAME.test(token)) value = named(token.replace(/^"|\\?"$/g, '').replace(/\\(.)/g, '$1'));
    let isInverted = false;
    for (; tokens[next] === "'"; next++) isInverted = !isInverted;
    return value && isInverted ? not(value) : value;
  }

  const formula = binary(0, 0);
  return next === tokens.length ? formula : undefined;
}
