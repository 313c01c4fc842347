import { didYouMean, type InputError, inputError, type Location } from '../../base/diagnostic';
import { MAX_EVALUATION_STEPS, MAX_PARAMETER_CHAIN } from '../../base/limits';
import type { Card, Field } from './cards';
import { type Expression, type Names, parseExpression } from './expression';
import { BUILT_IN_FUNCTIONS } from './functions';
import { assignments, Definition, type Formula } from './library';
import { parseNumber } from './number';
import { type Draws, isRandom } from './variation';

const parsed = new WeakMap<Field, Expression>();

function expressionOf(card: Card, field: Field): Expression {
  let expression = parsed.get(field);
  if (!expression) {
    expression = parseExpression(field.text, (offset) => card.locate({ offset: field.offset + offset }));
    parsed.set(field, expression);
  }
  return expression;
}

/**
 * The parameters that one instance of a subcircuit sees: those it is given, its own, then those of the instance that
 * holds it. Each is worked out when first used, so order does not matter and unused ones cannot fail.
 */
export class ParameterScope implements Names {
  private readonly values: Map<string, number>;
  private readonly unfinished = new Set<string>();
  /** How many formulas are open, and how many the outermost has needed so far. All scopes of a circuit share it. */
  private readonly chain: { length: number; steps: number; draws?: Draws };

  constructor(
    readonly definition: Definition,
    readonly caller?: ParameterScope,
    given: Iterable<readonly [string, number]> = [],
    /** The values on an instance's line that are not yet worked out. They may use each other. */
    private readonly onLine?: ReadonlyMap<string, Formula>,
  ) {
    this.values = new Map(given);
    this.chain = caller?.chain ?? { length: 0, steps: 0 };
  }

  /** Whether the instances within it see anything that they would not see from its caller. */
  get hasOwnNames(): boolean {
    const { parameters, functions, subcircuits } = this.definition;
    return this.values.size + parameters.size + functions.size + subcircuits.size > 0;
  }

  /** Has the random functions of the whole circuit draw their values. */
  drawFrom(draws: Draws | undefined): void {
    this.chain.draws = draws;
  }

  /** Gives a name a value, unless the deck does. */
  provide(name: string, value: number): void {
    if (!this.definition.parameters.has(name)) this.values.set(name, value);
  }

  evaluate(card: Card, field: Field): number {
    const value = this.valueOrNaN(card, field);
    if (Number.isFinite(value)) return value;
    throw inputError('bad-value', `${field.text} is not a finite number`, card.locate(field));
  }

  /** The value of `name=field` on a line. In the line's own scope, its name stands for the caller's parameter there. */
  evaluateNamed(name: string, card: Card, field: Field): number {
    const isOwn = this.onLine?.get(name)?.field === field && parseNumber(field.text) === undefined;
    return isOwn ? this.valueOf(name, card.locate(field)) : this.evaluate(card, field);
  }

  valueOrNaN(card: Card, field: Field): number {
    return parseNumber(field.text) ?? expressionOf(card, field)(this);
  }

  knows(name: string): boolean {
    return this.outwards().some(({ values, definition }) => values.has(name) || definition.parameters.has(name));
  }

  /** Whether the parameter has been worked out here. */
  hasUsed(name: string): boolean {
    return this.values.has(name);
  }

  valueOf(name: string, at: Location): number {
    const scopes = this.outwards();
    for (const scope of scopes) {
      const known = scope.values.get(name);
      if (known !== undefined) return known;
      const formula = scope.onLine?.get(name) ?? scope.definition.parameters.get(name);
      // A default such as `w=w` means the caller's `w`.
      if (formula && !scope.unfinished.has(name)) return scope.workOut(name, formula, at);
    }
    if (name === 'pi') return Math.PI;
    if (scopes.some(({ unfinished }) => unfinished.has(name))) {
      throw inputError('circular-parameter', `parameter "${name}" depends on itself`, at);
    }
    const known = scopes.flatMap(({ definition }) => [...definition.parameters.keys()]);
    const hint = didYouMean(name, known) ?? `define it with ".param ${name}=..."`;
    throw inputError('unknown-parameter', `there is no parameter "${name}"`, at, hint);
  }

  call(name: string, values: readonly number[], at: Location): number {
    const formula = this.outwards()
      .find(({ definition }) => definition.functions.has(name))
      ?.definition.functions.get(name);
    const builtIn = BUILT_IN_FUNCTIONS.get(name);
    if (!formula && !builtIn) {
      throw inputError(
        'unknown-function',
        `there is no function "${name}"`,
        at,
        didYouMean(name, BUILT_IN_FUNCTIONS.keys()),
      );
    }
    const [least, most] = formula ? [formula.operands.length, formula.operands.length] : builtIn!;
    if (values.length < least || values.length > most) {
      throw inputError('bad-expression', `"${name}" takes ${least} values, but is given ${values.length}`, at);
    }
    if (!formula) return this.chain.draws?.call(name, values) ?? builtIn![2](...values);
    const names: Names = {
      valueOf: (used, usedAt) => values[formula.operands.indexOf(used)] ?? this.valueOf(used, usedAt),
      call: (called, operands, calledAt) => this.call(called, operands, calledAt),
    };
    return this.follow(name, at, () => expressionOf(formula.card, formula.field)(names));
  }

  /** This scope, then its callers. */
  outwards(): ParameterScope[] {
    const scopes: ParameterScope[] = [this];
    for (let { caller } = scopes[0]; caller; caller = caller.caller) scopes.push(caller);
    return scopes;
  }

  private workOut(name: string, { card, field }: Formula, at: Location): number {
    this.unfinished.add(name);
    try {
      const value = this.follow(name, at, () => this.evaluate(card, field));
      if (!(this.chain.draws && isRandom(field.text))) this.values.set(name, value);
      return value;
    } finally {
      this.unfinished.delete(name);
    }
  }

  private follow(name: string, at: Location, evaluate: () => number): number {
    const { chain } = this;
    const tooDeep = (): InputError =>
      inputError('too-deep', `"${name}" is defined through too many others, or through itself`, at);
    chain.steps = chain.length === 0 ? 0 : chain.steps + 1;
    if (chain.length === MAX_PARAMETER_CHAIN || chain.steps > MAX_EVALUATION_STEPS) throw tooDeep();
    chain.length++;
    try {
      return evaluate();
    } catch (error) {
      // Formulas that each nest deeply can use up the stack before the chain is too long.
      throw error instanceof RangeError ? tooDeep() : error;
    } finally {
      chain.length--;
    }
  }
}

/**
 * The scope in which the values of an `X` card are worked out. As in ngspice it is that of the subcircuit, so they see
 * each other and its defaults before the caller's parameters. One that the subcircuit does not declare comes last.
 */
export function lineScope(
  card: Card,
  fields: readonly Field[],
  caller: ParameterScope,
  callee?: Definition,
): ParameterScope {
  const visible = assignments(fields).filter(([name]) => !callee || callee.parameters.has(name) || !caller.knows(name));
  const onLine = new Map(visible.map(([name, field]) => [name, { card, field }]));
  return new ParameterScope(callee ?? new Definition('', card, caller.definition), caller, [], onLine);
}
