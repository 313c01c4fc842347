import type { Node } from 'acorn';
import type { Checks } from './checks';
import { type Definition, ValueType } from './module';
import { type Code, codeOf, computed, isNumeric, Op, typeOf, unsigned, type Value } from './values';

/** A local that the source declares. It is an integer until something assigns a real to it. */
export interface Variable {
  readonly kind: 'variable';
  readonly declaration: Node;
  readonly type: ValueType;
  readonly index: Code;
}

/** The locals of one WebAssembly function, with all that is inlined into it. */
export class Frame {
  /** Set when a variable turned out to need another type, so that the function must be translated again. */
  isStale = false;
  private readonly types: ValueType[] = [];
  private readonly scratches: Partial<Record<ValueType, Code>> = {};

  /** `learned` has the type of each declaration that is assigned to, as far as is known. */
  constructor(
    private readonly parameterCount: number,
    private readonly learned: Map<Node, ValueType>,
    readonly checks?: Checks,
  ) {}

  get locals(): Definition['locals'] {
    return this.types.map((type) => [1, type]);
  }

  temporary(type: ValueType): Code {
    return unsigned(this.parameterCount + this.types.push(type) - 1);
  }

  /** A local for a value that is read back before any other code runs. */
  scratch(type: ValueType): Code {
    return (this.scratches[type] ??= this.temporary(type));
  }

  variable(declaration: Node, first?: Value): Variable {
    const type = first && typeOf(first) === ValueType.Real ? ValueType.Real : this.learned.get(declaration);
    return { kind: 'variable', declaration, type: type ?? ValueType.Int, index: this.temporary(type ?? ValueType.Int) };
  }

  /** The code of a value that is to be stored in a variable. */
  codeFor(variable: Variable, value: Value): Code {
    if (typeOf(value) === ValueType.Int || variable.type === ValueType.Real) return codeOf(value, variable.type);
    this.learned.set(variable.declaration, ValueType.Real);
    this.isStale = true;
    return [];
  }

  /** Adds the code that computes a value to `code`, and returns a form of it that can be used again and again. */
  keep(value: Value, code: Code[]): Value {
    if (value.kind === 'known') return value;
    const type = isNumeric(value) ? typeOf(value) : ValueType.Int;
    const index = this.temporary(type);
    code.push(value.kind === 'chosen' ? value.index : value.code, Op.LocalSet, index);
    return value.kind === 'chosen' ? { ...value, index: [Op.LocalGet, index] } : computed(type, [Op.LocalGet, index]);
  }
}
