import { type InputError, inputError, type Location } from '../../base/diagnostic';
import { MAX_SPICE_EXPRESSION_DEPTH } from '../../base/limits';
import { NUMBER_PATTERN, parseNumber } from './number';

/** Gives the names in an expression their meaning. Names arrive in lower case. */
export interface Names {
  valueOf(name: string, at: Location): number;
  call(name: string, values: readonly number[], at: Location): number;
}

export type Expression = (names: Names) => number;

type Operator = readonly [precedence: number, apply: (left: number, right: number) => number];

const POWER_PRECEDENCE = 7;
const OPERATORS = new Map<string, Operator>([
  ['||', [1, (left, right) => Number(left !== 0 || right !== 0)]],
  ['&&', [2, (left, right) => Number(left !== 0 && right !== 0)]],
  ['==', [3, (left, right) => Number(left === right)]],
  ['!=', [3, (left, right) => Number(left !== right)]],
  ['<>', [3, (left, right) => Number(left !== right)]],
  ['<', [4, (left, right) => Number(left < right)]],
  ['>', [4, (left, right) => Number(left > right)]],
  ['<=', [4, (left, right) => Number(left <= right)]],
  ['>=', [4, (left, right) => Number(left >= right)]],
  ['+', [5, (left, right) => left + right]],
  ['-', [5, (left, right) => left - right]],
  ['*', [6, (left, right) => left * right]],
  ['/', [6, (left, right) => left / right]],
  ['%', [6, (left, right) => left % right]],
  ['**', [POWER_PRECEDENCE, Math.pow]],
  ['^', [POWER_PRECEDENCE, Math.pow]],
]);
const TOKEN = new RegExp(String.raw`${NUMBER_PATTERN}|[a-z_][\w.$]*|\*\*|[<>=!]=|<>|&&|\|\||\S`, 'gi');
const CLOSERS = new Map(['()', '{}', "''", '""'].map(([opening, closing]) => [opening, closing]));

/** `locate` gives the place of an offset in `text`. */
export function parseExpression(text: string, locate: (offset: number) => Location): Expression {
  return new ExpressionParser(text, locate).parseAll();
}

class ExpressionParser {
  private readonly tokens: RegExpExecArray[];
  private position = 0;
  private nesting = 0;

  constructor(
    private readonly text: string,
    private readonly locate: (offset: number) => Location,
  ) {
    this.tokens = [...text.matchAll(TOKEN)];
  }

  parseAll(): Expression {
    const expression = this.parseChoice();
    if (this.position < this.tokens.length) throw this.unexpected('an operator');
    return expression;
  }

  private get next(): string {
    return this.tokens[this.position]?.[0] ?? '';
  }

  private get here(): Location {
    return this.locate(this.tokens[this.position]?.index ?? this.text.length);
  }

  private parseChoice(): Expression {
    const condition = this.parseOperations(1);
    if (!this.accept('?')) return condition;
    const whenTrue = this.nested(() => this.parseChoice());
    this.expect(':');
    const whenFalse = this.nested(() => this.parseChoice());
    return (names) => (condition(names) ? whenTrue : whenFalse)(names);
  }

  private parseOperations(leastPrecedence: number): Expression {
    const first = this.nested(() => this.parseOperand());
    const steps: [Operator[1], Expression][] = [];
    for (let operator; (operator = OPERATORS.get(this.next)) && operator[0] >= leastPrecedence;) {
      this.position++;
      steps.push([operator[1], this.parseOperations(operator[0] + 1)]);
    }
    if (steps.length === 0) return first;
    return (names) => steps.reduce((left, [apply, right]) => apply(left, right(names)), first(names));
  }

  private parseOperand(): Expression {
    const token = this.next;
    if (this.accept('-') || this.accept('+') || this.accept('!')) {
      const operand = this.parseOperations(POWER_PRECEDENCE);
      if (token === '+') return operand;
      return token === '-' ? (names): number => -operand(names) : (names): number => Number(operand(names) === 0);
    }
    const closer = CLOSERS.get(token);
    if (closer) {
      this.position++;
      const inner = this.parseChoice();
      this.expect(closer);
      return inner;
    }
    if (/^[a-z_]/i.test(token)) return this.parseName(token.toLowerCase());
    const value = parseNumber(token);
    if (value === undefined) throw this.unexpected('a number or a name');
    this.position++;
    return () => value;
  }

  private parseName(name: string): Expression {
    const at = this.here;
    this.position++;
    if (!this.accept('(')) return (names) => names.valueOf(name, at);
    const operands: Expression[] = [];
    if (this.next !== ')') {
      do operands.push(this.parseChoice());
      while (this.accept(','));
    }
    this.expect(')');
    return (names) =>
      names.call(
        name,
        operands.map((operand) => operand(names)),
        at,
      );
  }

  private nested(parse: () => Expression): Expression {
    if (++this.nesting > MAX_SPICE_EXPRESSION_DEPTH) {
      throw inputError('too-deep', `this expression nests more than ${MAX_SPICE_EXPRESSION_DEPTH} deep`, this.here);
    }
    const expression = parse();
    this.nesting--;
    return expression;
  }

  private accept(token: string): boolean {
    if (this.next !== token) return false;
    this.position++;
    return true;
  }

  private expect(token: string): void {
    if (!this.accept(token)) throw this.unexpected(`"${token}"`);
  }

  private unexpected(wanted: string): InputError {
    const found = this.next === '' ? 'the end' : `"${this.next}"`;
    return inputError('bad-expression', `expected ${wanted} in this value, but found ${found}`, this.here);
  }
}
