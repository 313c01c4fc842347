import { type Part, ScriptParser } from './syntax';
import { flagOf, formatNumber, numberOf, parseNumber, splitList, TclError, type TclNumber, truthOf } from './values';

type Substitute = (parts: readonly Part[]) => string;
export type Expression = (substitute: Substitute) => string;
type Operator = (left: string, right: string) => string;

const SPACES = /(?:\s|\\\n)*/y;
const NUMBER = /0[xbo][\da-f]+|(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?/iy;
const NAME = /[a-z]\w*/iy;
const OPERATOR = /\*\*|<<|>>|[<>=!]=|&&|\|\||eq|ne|in|ni|[-+*/%<>&|^]/y;
/** The loosest first. */
const PRECEDENCE = ['||', '&&', '|', '^', '&', '== != eq ne in ni', '< > <= >=', '<< >>', '+ -', '* / %', '**'].map(
  (level) => level.split(' '),
);
const LARGEST_SHIFT = 1024n;

function arithmetic(
  onIntegers: (left: bigint, right: bigint) => bigint,
  onReals?: (left: number, right: number) => number,
): Operator {
  return (leftText, rightText) => {
    const [left, right] = [numberOf(leftText), numberOf(rightText)];
    if (typeof left === 'bigint' && typeof right === 'bigint') return formatNumber(onIntegers(left, right));
    if (!onReals) throw new TclError('this operator takes whole numbers');
    return formatNumber(onReals(Number(left), Number(right)));
  };
}

function comparison(holds: (left: TclNumber | string, right: TclNumber | string) => boolean): Operator {
  return (leftText, rightText) => {
    const [left, right] = [parseNumber(leftText), parseNumber(rightText)];
    return flagOf(left === undefined || right === undefined ? holds(leftText, rightText) : holds(left, right));
  };
}

/** It has the sign of the divisor. */
function remainder(left: bigint, right: bigint): bigint {
  if (right === 0n) throw new TclError('this divides by zero');
  return ((left % right) + right) % right;
}

function bounded(count: bigint): bigint {
  if (count < 0n || count > LARGEST_SHIFT) throw new TclError(`${count} is out of range for a shift or a power`);
  return count;
}

const OPERATORS: Record<string, Operator> = {
  '+': arithmetic(
    (a, b) => a + b,
    (a, b) => a + b,
  ),
  '-': arithmetic(
    (a, b) => a - b,
    (a, b) => a - b,
  ),
  '*': arithmetic(
    (a, b) => a * b,
    (a, b) => a * b,
  ),
  '/': arithmetic(
    (a, b) => (a - remainder(a, b)) / b,
    (a, b) => a / b,
  ),
  '**': arithmetic((a, b) => (b < 0n && a * a > 1n ? 0n : a ** bounded(b < 0n ? -b : b)), Math.pow),
  '%': arithmetic(remainder),
  '<<': arithmetic((a, b) => a << bounded(b)),
  '>>': arithmetic((a, b) => a >> bounded(b)),
  '&': arithmetic((a, b) => a & b),
  '|': arithmetic((a, b) => a | b),
  '^': arithmetic((a, b) => a ^ b),
  '<': comparison((a, b) => a < b),
  '>': comparison((a, b) => a > b),
  '<=': comparison((a, b) => a <= b),
  '>=': comparison((a, b) => a >= b),
  '==': comparison((a, b) => a <= b && a >= b),
  '!=': comparison((a, b) => a < b || a > b),
  eq: (a, b) => flagOf(a === b),
  ne: (a, b) => flagOf(a !== b),
  in: (a, b) => flagOf(splitList(b).includes(a)),
  ni: (a, b) => flagOf(!splitList(b).includes(a)),
};

const UNARY: Record<string, (value: string) => string> = {
  '-': (value) => formatNumber(-numberOf(value)),
  '+': (value) => formatNumber(numberOf(value)),
  '!': (value) => flagOf(!truthOf(value)),
  '~': (value) => OPERATORS['^'](value, '-1'),
};

type MathFunction = (values: TclNumber[]) => TclNumber;
const real =
  (apply: (...values: number[]) => number): MathFunction =>
  (values) =>
    apply(...values.map(Number));
const whole =
  (round: (value: number) => number): MathFunction =>
  ([value]) =>
    typeof value === 'bigint' || !Number.isFinite(value) ? value : BigInt(round(value));
const REAL_FUNCTIONS = ['ceil', 'floor', 'sqrt', 'pow', 'exp', 'log', 'log10', 'sin', 'cos', 'tan', 'hypot'] as const;
const FUNCTIONS = new Map<string, MathFunction>([
  ...REAL_FUNCTIONS.map((name) => [name, real((...values) => Math[name](values[0], values[1]))] as const),
  ...['int', 'wide', 'entier'].map((name) => [name, whole(Math.trunc)] as const),
  ['round', whole((value) => Math.sign(value) * Math.round(Math.abs(value)))],
  ['double', real((value) => value)],
  ['fmod', real((left, right) => left % right)],
  ['abs', ([value]) => (value < 0 ? -value : value)],
  ['min', (values) => values.reduce((least, value) => (value < least ? value : least))],
  ['max', (values) => values.reduce((most, value) => (value > most ? value : most))],
]);

/** Reads what `expr`, `if` and `while` take. */
export class ExpressionParser extends ScriptParser {
  whole(): Expression {
    const expression = this.choice();
    if (this.next !== '') throw this.fault(`the expression should end before "${this.next}"`);
    return (substitute) => {
      const text = expression(substitute);
      const value = parseNumber(text);
      return value === undefined ? text : formatNumber(value);
    };
  }

  private accept(symbol: string): boolean {
    this.take(SPACES);
    if (this.next !== symbol) return false;
    this.at++;
    return true;
  }

  private expect(symbol: string): void {
    if (!this.accept(symbol)) throw this.fault(`the expression lacks a "${symbol}"`);
  }

  private choice(): Expression {
    const condition = this.binary(0);
    if (!this.accept('?')) return condition;
    const ifTrue = this.nested(() => this.choice());
    this.expect(':');
    const ifFalse = this.nested(() => this.choice());
    return (substitute) => (truthOf(condition(substitute)) ? ifTrue : ifFalse)(substitute);
  }

  private binary(loosest: number): Expression {
    const first = this.operand();
    const rest: [symbol: string, right: Expression][] = [];
    for (;;) {
      this.take(SPACES);
      const symbol = this.take(OPERATOR);
      const level = PRECEDENCE.findIndex((symbols) => symbols.includes(symbol));
      if (level < loosest) {
        this.at -= symbol.length;
        break;
      }
      rest.push([symbol, this.nested(() => this.binary(symbol === '**' ? level : level + 1))]);
    }
    return (substitute) =>
      rest.reduce((left, [symbol, right]) => {
        if (symbol === '&&') return flagOf(truthOf(left) && truthOf(right(substitute)));
        if (symbol === '||') return flagOf(truthOf(left) || truthOf(right(substitute)));
        return OPERATORS[symbol](left, right(substitute));
      }, first(substitute));
  }

  private operand(): Expression {
    if (this.accept('(')) {
      const inner = this.nested(() => this.choice());
      this.expect(')');
      return inner;
    }
    const unary = UNARY[this.next];
    if (unary) {
      this.at++;
      const inner = this.nested(() => this.operand());
      return (substitute) => unary(inner(substitute));
    }
    const parts = this.substitution();
    if (parts) return (substitute) => substitute(parts);
    const start = this.at;
    const literal = this.take(NUMBER) || this.take(NAME);
    if (literal === '') throw this.fault('the expression lacks a value');
    if (/^([\d.]|(true|false|yes|no|on|off)$)/i.test(literal)) return () => literal;
    if (this.accept('(')) return this.functionCall(literal, start);
    throw this.fault(`"${literal}" is not a value`, start, `write $${literal} for a variable, or put text in quotes`);
  }

  private substitution(): readonly Part[] | undefined {
    if (this.next === '$') return [this.variable()];
    if (this.next === '[') return [this.bracketed()];
    if (this.next === '"') return this.quoted();
    return this.next === '{' ? this.braced().parts : undefined;
  }

  private functionCall(name: string, start: number): Expression {
    const apply = FUNCTIONS.get(name);
    if (!apply) throw this.fault(`there is no function "${name}"`, start);
    const values: Expression[] = [];
    do values.push(this.nested(() => this.choice()));
    while (this.accept(','));
    this.expect(')');
    return (substitute) => formatNumber(apply(values.map((value) => numberOf(value(substitute)))));
  }
}
