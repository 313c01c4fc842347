import type { AnyNode, ForStatement, Function as FunctionNode, IfStatement, VariableDeclaration } from 'acorn';
import type { Expressions, Scope } from './expressions';
import type { Frame, Variable } from './frame';
import { ValueType } from './module';
import { type Code, codeOf, computed, known, Op, Untranslatable, type Value } from './values';

type Label = 'return' | 'break' | 'continue' | 'other';

/** Translates the body of one call of a function. */
export class Statements {
  /** The blocks that are open, outermost first. */
  private readonly labels: Label[] = [];
  private result?: Variable;

  constructor(
    private readonly expressions: Expressions,
    private readonly frame: Frame,
    private readonly source: FunctionNode,
  ) {}

  /** Parameters are constants. */
  call(operands: readonly Value[]): Value {
    const { source, frame } = this;
    const code: Code[] = [];
    source.params.forEach((parameter, index) => this.bind(parameter, frame.keep(operands[index], code), code));
    code.push(this.block(Op.Block, 'return', () => this.statement(source.body)));
    const { result } = this;
    return result ? computed(result.type, [code, Op.LocalGet, result.index]) : computed(undefined, code);
  }

  private statement(node: AnyNode): Code {
    switch (node.type) {
      case 'BlockStatement':
        return this.scoped(() => node.body.map((part) => this.statement(part)));
      case 'ExpressionStatement':
        return this.expressions.effect(node.expression);
      case 'VariableDeclaration':
        return this.declare(node);
      case 'IfStatement':
        return this.branch(node);
      case 'ForStatement':
        return this.scoped(() => this.loop(node));
      case 'WhileStatement':
        return this.loop(node);
      case 'BreakStatement':
      case 'ContinueStatement':
        if (node.label) break;
        return this.jump(node.type === 'BreakStatement' ? 'break' : 'continue');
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
    return [codeOf(condition, ValueType.Int), this.block(Op.If, 'other', arms)];
  }

  /** The test is made before the loop and at its foot, so that a turn takes one jump. */
  private loop({ init, test, update, body }: Pick<ForStatement, 'init' | 'test' | 'update' | 'body'>): Code {
    const { expressions } = this;
    const start = !init ? [] : init.type === 'VariableDeclaration' ? this.declare(init) : expressions.effect(init);
    const goesOn = codeOf(test ? expressions.value(test) : known(true), ValueType.Int);
    const turn = (): Code => [
      this.block(Op.Block, 'continue', () => this.statement(body)),
      update ? expressions.effect(update) : [],
      [goesOn, Op.BranchIf, 0],
    ];
    return [start, goesOn, this.block(Op.If, 'break', () => this.block(Op.Loop, 'other', turn))];
  }

  private block(opening: Op, label: Label, inside: () => Code): Code {
    this.labels.push(label);
    const code = [opening, Op.Void, inside(), Op.End];
    this.labels.pop();
    return code;
  }

  private jump(label: Label): Code {
    return [Op.Branch, this.labels.length - 1 - this.labels.lastIndexOf(label)];
  }

  private scoped(inside: () => Code): Code {
    const outer = this.expressions.scope;
    this.expressions.scope = Object.create(outer) as Scope;
    const code = inside();
    this.expressions.scope = outer;
    return code;
  }
}
