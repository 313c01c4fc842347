import { TclError } from './values';

interface Variable {
  value?: string;
  elements?: Map<string, string>;
}
type Frame = Map<string, Variable>;

function splitName(name: string): [base: string, index?: string] {
  const open = name.indexOf('(');
  return open > 0 && name.endsWith(')') ? [name.slice(0, open), name.slice(open + 1, -1)] : [name];
}

/** The variables of the script and of the procedures in progress. A name may be an element, as in `env(HOME)`. */
export class Variables {
  readonly frames: Frame[] = [new Map<string, Variable>()];

  find(name: string): string | undefined {
    const [base, index] = splitName(name);
    const { value, elements } = this.variable(base);
    return index === undefined ? value : elements?.get(index);
  }

  get(name: string): string {
    const value = this.find(name);
    if (value !== undefined) return value;
    const [base, index] = splitName(name);
    if (index === undefined || !/^(::)?env$/.test(base)) throw new TclError(`the variable "${name}" has no value`);
    const hint = `export it, or write "set ::env(${index}) ..." in an SDC file that is listed before this one`;
    throw new TclError(`the environment variable ${index} is not set`, hint);
  }

  set(name: string, value: string): string {
    const [base, index] = splitName(name);
    if (index === undefined) this.variable(base).value = value;
    else this.makeArray(base).set(index, value);
    return value;
  }

  unset(name: string): void {
    const [base, index] = splitName(name);
    const variable = this.variable(base);
    if (index === undefined) variable.value = variable.elements = undefined;
    else variable.elements?.delete(index);
  }

  findArray(name: string): Map<string, string> | undefined {
    return this.variable(name).elements;
  }

  makeArray(name: string): Map<string, string> {
    return (this.variable(name).elements ??= new Map<string, string>());
  }

  /** Makes `local` another name for a variable of an outer frame. */
  link(local: string, outer: string, level: number): void {
    if (!this.frames[level] || splitName(outer).length > 1) throw new TclError(`"${outer}" cannot be reached here`);
    this.frames.at(-1)!.set(local, this.variable(outer, level));
  }

  private variable(name: string, level = this.frames.length - 1): Variable {
    const frame = this.frames[name.includes('::') ? 0 : level];
    const key = name.replace(/^::/, '');
    let variable = frame.get(key);
    if (!variable) frame.set(key, (variable = {}));
    return variable;
  }
}
