import type { Imports } from './imports';
import { ValueType } from './module';
import type { Code } from './values';

type Fields = Record<string, unknown>;

/** Translated code did something on which it and JavaScript disagree. */
export class SubsetError extends Error {}

/** The checked mode: code that throws where the fast code would silently part from JavaScript. */
export class Checks {
  /** The method that is being translated, for the messages. */
  method = '';
  private readonly constants: { owner: Fields; name: string; value: unknown }[] = [];

  constructor(private readonly imports: Imports) {}

  /** Takes an index and a length, and leaves the index. */
  index(): Code {
    const { method } = this;
    const call = (index: number, length: number): number => {
      if (index >= 0 && index < length) return index;
      throw new SubsetError(`${method}() uses index ${index} of an array of length ${length}`);
    };
    return this.imports.call({ parameters: [ValueType.Int, ValueType.Int], result: ValueType.Int, call });
  }

  /** Takes the true result of integer arithmetic as a real, and leaves it as an integer. */
  integer(): Code {
    const { method } = this;
    const call = (value: number): number => {
      if (value === (value | 0)) return value;
      throw new SubsetError(`${method}() makes the integer ${value}, which does not fit in 32 bits`);
    };
    return this.imports.call({ parameters: [ValueType.Real], result: ValueType.Int, call });
  }

  /** Notes a field whose present value the translated code relies on. */
  holdConstant(owner: object, name: string): void {
    this.constants.push({ owner: owner as Fields, name, value: (owner as Fields)[name] });
  }

  verifyConstants(): void {
    const changed = this.constants.find(({ owner, name, value }) => !Object.is(owner[name], value));
    if (changed) throw new SubsetError(`the field "${changed.name}" changed, but translated code takes it as constant`);
  }
}
