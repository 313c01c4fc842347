import type {
  AnyNode,
  ForStatement,
  Function as FunctionNode,
  IfStatement,
  SwitchStatement,
  VariableDeclaration,
} from 'acorn';
import type { Expressions, Scope } from './expressions';
import type { Frame, Variable } from './frame';
import { ValueType } from './module';
import {
  type Code,
  codeOf,
  computed,
  known,
  Op,
  truthOf,
  typeOf,
  unsigned,
  Untranslatable,
  type Value,
} from './values';

/** A statement that jumps to a block, such as `return`, `break` or `continue outer`. */
type Jump = string;

/** A `switch` jumps by a table if that takes no more entries than this for each case. */
const TABLE_ENTRIES_PER_CASE = 8;

/** Translates the body of one call of a function. */
export class Statements {
  /** For each block that is open, outermost first, the statements that jump to it. */
  private readonly blocks: (readonly Jump[])[] = [];
  private result?: Variable;

  constructor(
    private readonly expressions: Expressions,
    private readonly frame: Frame,
    private readonly source: FunctionNode,
  ) {}

  /** Parameters are constants. */
  call(operands: readonly Value[]): Value {
    const { source, frame } = this;
    if (source.async || source.generator) throw new Untranslatable('an async function or a generator');
    if (operands.length < source.params.length) throw new Untranslatable('a parameter that is given no value');
    const code: Code[] = [];
    const kept = operands.map((operand) => frame.keep(operand, code));
    source.params.forEach((parameter, index) => this.bind(parameter, kept[index], code));
    code.push(this.block(Op.Block, ['return'], () => this.statement(source.body)));
    const { result } = this;
    return result ? computed(result.type, [code, Op.LocalGet, result.index]) : computed(undefined, code);
  }

  private statement(node: AnyNode, label?: string): Code {
    switch (node.type) {
      case 'BlockStatement':
        return this.scoped(() => node.body.map((part) => this.statement(part)));
      case 'ExpressionStatement':
        return this.expressions.effect(node.expression);
      case 'VariableDeclaration':
        return this.declare(node);
      case 'IfStatement':
        return this.branch(node);
      case 'SwitchStatement':
        return this.scoped(() => this.select(node));
      case 'ForStatement':
      case 'WhileStatement':
      case 'DoWhileStatement':
        return this.scoped(() => this.loop(node, node.type !== 'DoWhileStatement', label));
      case 'LabeledStatement':
        return this.block(Op.Block, [`break ${node.label.name}`], () => this.statement(node.body, node.label.name));
      case 'BreakStatement':
      case 'ContinueStatement': {
        const keyword = node.type === 'BreakStatement' ? 'break' : 'continue';
        return this.jump(node.label ? `${keyword} ${node.label.name}` : keyword);
      }
      case 'EmptyStatement':
        return [];
      case 'ReturnStatement':
        return [node.argument ? this.setResult(this.expressions.value(node.argument)) : [], this.jump('return')];
    }
    throw new Untranslatable(node.type);
  }

  private setResult(value: Value): Code {
    const result = (this.result ??= this.frame.variable(this.source, value));
    return [this.frame.codeFor(result, value), Op.LocalSet, result.index];
  }

  private declare({ kind, declarations }: VariableDeclaration): Code {
    if (kind !== 'const' && kind !== 'let') throw new Untranslatable(kind);
    const { expressions, frame } = this;
    const code: Code[] = [];
    for (const { id, init } of declarations) {
      const first = init ? expressions.value(init) : known(0);
      if (kind === 'const') this.bind(id, frame.keep(first, code), code);
      else if (id.type === 'Identifier') {
        const variable = (expressions.scope[id.name] = frame.variable(id, first));
        code.push(codeOf(first, variable.type), Op.LocalSet, variable.index);
      } else throw new Untranslatable('a pattern that is not const');
    }
    return code;
  }

  private bind(pattern: AnyNode, value: Value, code: Code[]): void {
    if (pattern.type === 'Identifier') {
      this.expressions.scope[pattern.name] = value;
      return;
    }
    if (pattern.type !== 'ObjectPattern') throw new Untranslatable(pattern.type);
    for (const part of pattern.properties) {
      if (part.type !== 'Property' || part.computed || part.key.type !== 'Identifier') {
        throw new Untranslatable('a pattern without plain names');
      }
      this.bind(part.value, this.frame.keep(this.expressions.property(value, part.key.name), code), code);
    }
  }

  private branch({ test, consequent, alternate }: IfStatement): Code {
    const condition = this.expressions.value(test);
    const otherwise = (): Code => (alternate ? this.statement(alternate) : []);
    if (condition.kind === 'known') return condition.value ? this.statement(consequent) : otherwise();
    const arms = (): Code => [this.statement(consequent), Op.Else, otherwise()];
    return [truthOf(condition), this.block(Op.If, [], arms)];
  }

  /** Each case follows the end of a block. The blocks are nested, the first case's innermost, so cases fall through. */
  private select({ discriminant, cases }: SwitchStatement): Code {
    const { expressions, frame } = this;
    const code: Code[] = [];
    const subject = codeOf(frame.keep(expressions.value(discriminant), code), ValueType.Int);
    const depths = new Map<number, number>();
    cases.forEach(({ test }, depth) => {
      if (!test) return;
      const value = expressions.value(test);
      if (value.kind !== 'known' || typeOf(value) !== ValueType.Int) {
        throw new Untranslatable('a case that is no constant integer');
      }
      if (!depths.has(Number(value.value))) depths.set(Number(value.value), depth);
    });
    const defaultDepth = cases.findIndex(({ test }) => !test);
    const firstCases = (count: number): Code => {
      if (count === 0) return jumpByValue(subject, depths, defaultDepth < 0 ? cases.length : defaultDepth);
      const earlier = this.block(Op.Block, [], () => firstCases(count - 1));
      return [earlier, cases[count - 1].consequent.map((part) => this.statement(part))];
    };
    return [code, this.block(Op.Block, ['break'], () => firstCases(cases.length))];
  }

  /** The test is made before the loop and at its foot, so that a turn takes one jump. */
  private loop(
    { init, test, update, body }: Pick<ForStatement, 'init' | 'test' | 'update' | 'body'>,
    testsFirst: boolean,
    label?: string,
  ): Code {
    const { expressions } = this;
    const start = !init ? [] : init.type === 'VariableDeclaration' ? this.declare(init) : expressions.effect(init);
    const goesOn = truthOf(test ? expressions.value(test) : known(true));
    const turn = (): Code => [
      this.block(Op.Block, label ? ['continue', `continue ${label}`] : ['continue'], () => this.statement(body)),
      update ? expressions.effect(update) : [],
      [goesOn, Op.BranchIf, 0],
    ];
    const turns = (): Code => this.block(Op.Loop, [], turn);
    return [start, testsFirst ? goesOn : [], this.block(testsFirst ? Op.If : Op.Block, ['break'], turns)];
  }

  private block(opening: Op, jumps: readonly Jump[], inside: () => Code): Code {
    this.blocks.push(jumps);
    const code = [opening, Op.Void, inside(), Op.End];
    this.blocks.pop();
    return code;
  }

  private jump(jump: Jump): Code {
    const target = this.blocks.findLastIndex((jumps) => jumps.includes(jump));
    if (target < 0) throw new Untranslatable(`a ${jump} to a loop with two labels`);
    return [Op.Branch, unsigned(this.blocks.length - 1 - target)];
  }

  private scoped(inside: () => Code): Code {
    const outer = this.expressions.scope;
    this.expressions.scope = Object.create(outer) as Scope;
    const code = inside();
    this.expressions.scope = outer;
    return code;
  }
}

/** Leaves as many blocks as `depths` has for the subject's value. */
function jumpByValue(subject: Code, depths: ReadonlyMap<number, number>, defaultDepth: number): Code {
  const constant = (value: number): Code => codeOf(known(value), ValueType.Int);
  const least = Math.min(...depths.keys());
  const length = Math.max(...depths.keys()) - least + 1;
  if (depths.size > 0 && length <= TABLE_ENTRIES_PER_CASE * depths.size) {
    const table = Array.from({ length }, (_, offset) => unsigned(depths.get(least + offset) ?? defaultDepth));
    return [subject, constant(least), Op.IntSubtract, Op.BranchTable, unsigned(length), table, unsigned(defaultDepth)];
  }
  const tests = [...depths].map(([value, depth]) => [
    subject,
    constant(value),
    Op.IntEqual,
    Op.BranchIf,
    unsigned(depth),
  ]);
  return [tests, Op.Branch, unsigned(defaultDepth)];
}
