import { type Function as FunctionNode, type Node, parseExpressionAt } from 'acorn';
import { Checks } from './checks';
import { Choices } from './choices';
import { Expressions } from './expressions';
import { Frame } from './frame';
import { Heap } from './heap';
import { Imports } from './imports';
import { type Definition, instantiate, ValueType } from './module';
import { binary, intrinsic } from './operators';
import { Statements } from './statements';
import {
  type Callee,
  type Chosen,
  type Code,
  codeOf,
  computed,
  flatten,
  isNumeric,
  known,
  Op,
  typeOf,
  unsigned,
  Untranslatable,
  type Value,
} from './values';

type Method = (...operands: unknown[]) => unknown;
type Methods = Record<string, Method>;

interface Translated extends Omit<Definition, 'body'>, Callee {
  readonly code: Code;
}

/** A function with fewer characters than this is written out where it is called. */
const INLINED_LENGTH = 1000;

const sources = new WeakMap<object, FunctionNode>();

/** Turns a method, and all that it calls, into one module. Each function is specialised to the objects it is given. */
export class Translator {
  readonly heap: Heap;
  readonly choices = new Choices();
  private readonly imports = new Imports();
  private readonly checks?: Checks;
  /** The methods that are being translated. */
  private readonly open = new Set<Method>();
  private readonly functions = new Map<string, Translated>();
  private readonly learned = new Map<Node, ValueType>();
  private readonly identities = new Map<unknown, number>();

  constructor(
    private readonly isOutside: (owner: object) => boolean,
    private readonly isChecked: boolean,
    private readonly realFields = new Set<string>(),
  ) {
    this.checks = isChecked ? new Checks(this.imports) : undefined;
    this.heap = new Heap(realFields, this.checks);
  }

  translate(owner: object, name: string): ((value: number) => number) | undefined {
    this.specialise(known(owner), (owner as Methods)[name], [computed(ValueType.Real, [])]);
    if (this.heap.isStale)
      return new Translator(this.isOutside, this.isChecked, this.realFields).translate(owner, name);
    this.heap.refuseOverlaps();
    const functions = [...this.functions.values()];
    [...this.imports.all, ...functions].forEach((callee, index) => (callee.index = index));
    const definitions = functions.map((each) => ({ ...each, body: flatten(each.code) }));
    const instance = instantiate(this.imports.all, definitions, this.heap.byteCount);
    if (!instance) return undefined;
    this.heap.moveInto(instance.memory);
    const { checks } = this;
    if (!checks) return instance.run;
    return (value) => {
      checks.verifyConstants();
      return instance.run(value);
    };
  }

  callMethod(frame: Frame, owner: Value, name: string, operands: readonly Value[]): Value {
    if (owner.kind === 'chosen') return this.dispatch(frame, owner, name, operands);
    if (owner.kind !== 'known') throw new Untranslatable(`the method ${name} of a number`);
    const object = owner.value as Methods;
    if (owner.value === Math) {
      const codes = operands.map((operand) => codeOf(operand, ValueType.Real));
      const parameters = operands.map(() => ValueType.Real);
      return (
        intrinsic(frame, object[name], operands) ??
        computed(ValueType.Real, [codes, this.imports.call({ parameters, result: ValueType.Real, call: object[name] })])
      );
    }
    if (this.isOutside(object)) return this.callOutside(object, name, operands);
    return this.call(frame, owner, object[name], operands);
  }

  call(frame: Frame, self: Value, method: unknown, operands: readonly Value[]): Value {
    const source = sourceOf(method);
    if (source.end - source.start < INLINED_LENGTH) {
      const code: Code[] = [];
      const value = this.inline(frame, frame.keep(self, code), method as Method, operands);
      return value.kind === 'computed' ? computed(value.type, [code, value.code]) : value;
    }
    const callee = this.specialise(self, method, operands);
    const passed = [self, ...operands].filter(isPassed);
    const codes = passed.map((value) => (value.kind === 'chosen' ? value.index : codeOf(value, typeOf(value))));
    return computed(callee.result, [codes, Op.Call, callee]);
  }

  private inline(frame: Frame, self: Value, method: Method, operands: readonly Value[]): Value {
    const { open, checks } = this;
    const caller = checks?.method ?? '';
    try {
      if (open.has(method)) throw new Untranslatable('recursion');
      open.add(method);
      if (checks) checks.method = method.name;
      return new Statements(new Expressions(this, frame, self), frame, sourceOf(method)).call(operands);
    } catch (error) {
      if (error instanceof Untranslatable) error.method ??= method.name;
      throw error;
    } finally {
      open.delete(method);
      if (checks) checks.method = caller;
    }
  }

  private specialise(self: Value, method: unknown, operands: readonly Value[]): Translated {
    const parameters: ValueType[] = [];
    let key = String(this.identify(method));
    const [innerSelf, ...inner] = [self, ...operands].map((value): Value => {
      if (value.kind !== 'computed' && !isPassed(value)) {
        key += ` =${this.identify(value.kind === 'known' ? value.value : value.objects)}`;
        return value;
      }
      const type = value.kind === 'chosen' ? ValueType.Int : typeOf(value);
      const code = [Op.LocalGet, unsigned(parameters.push(type) - 1)];
      key += value.kind === 'chosen' ? ` [${this.identify(value.objects)}]` : ` ${type}`;
      return value.kind === 'chosen' ? { ...value, index: code } : computed(type, code);
    });
    while (!this.functions.has(key)) {
      const frame = new Frame(parameters.length, this.learned, this.checks);
      const body = this.inline(frame, innerSelf, method as Method, inner);
      if (frame.isStale || body.kind !== 'computed') continue;
      this.functions.set(key, {
        name: (method as Method).name,
        parameters,
        result: body.type,
        locals: frame.locals,
        code: body.code,
        index: 0,
      });
    }
    return this.functions.get(key)!;
  }

  /** Calls the method of whichever class the chosen object has. It can only give a value if there is one class. */
  private dispatch(frame: Frame, owner: Chosen, name: string, operands: readonly Value[]): Value {
    const { groups, groupOf } = this.choices.byClass(owner.objects);
    if (groups.length === 1) return this.call(frame, owner, groups[0].methods[name], operands);
    const code: Code[] = [];
    const self = frame.keep(owner, code) as Chosen;
    const kept = operands.map((operand) => frame.keep(operand, code));
    const { address, load } = this.heap.element(groupOf, computed(ValueType.Int, self.index));
    groups.forEach(({ methods, objects }, group) => {
      const call = this.call(frame, { ...self, objects }, methods[name], kept);
      if (call.kind !== 'computed' || call.type !== undefined) throw new Untranslatable(`a value from ${name}`);
      const isChosen = binary(frame, '===', computed(ValueType.Int, [address, load]), known(group));
      code.push(codeOf(isChosen, ValueType.Int), Op.If, Op.Void, call.code, Op.End);
    });
    return computed(undefined, code);
  }

  /** A method that stays in JavaScript. It is given numbers, and its result is a real unless a bit operator takes it. */
  private callOutside(owner: Methods, name: string, operands: readonly Value[]): Value {
    const { checks, imports } = this;
    const parameters = operands.map(typeOf);
    const codes = operands.map((operand, place) => codeOf(operand, parameters[place]));
    const method = owner[name].bind(owner);
    const checkedMethod = (...values: number[]): unknown => {
      const result = method(...values);
      checks!.verifyConstants();
      return result;
    };
    const call = checks ? checkedMethod : method;
    const giving = (result?: ValueType): Code => [codes, imports.call({ parameters, result, call })];
    return { ...computed(ValueType.Real, giving(ValueType.Real)), bits: giving(ValueType.Int), effect: giving() };
  }

  private identify(thing: unknown): number {
    if (!this.identities.has(thing)) this.identities.set(thing, this.identities.size);
    return this.identities.get(thing)!;
  }
}

/** Objects and booleans that are known are built into a function, and all else is handed to it. */
function isPassed(value: Value): boolean {
  return value.kind !== 'known' || (isNumeric(value) && typeof value.value === 'number');
}

function sourceOf(method: unknown): FunctionNode {
  if (typeof method !== 'function') throw new Untranslatable('a call of something that is no function');
  let source = sources.get(method);
  if (!source) {
    const text = method.toString();
    if (/^(async\b|\(|[\w$]+\s*=>)|\[native code]/.test(text))
      throw new Untranslatable('a call of something that is no plain method');
    const node = parseExpressionAt(/^function\b/.test(text) ? text : `{${text}}`, 0, { ecmaVersion: 'latest' });
    const [member] = node.type === 'ObjectExpression' ? node.properties : [];
    sources.set(method, (source = (member?.type === 'Property' ? member.value : node) as FunctionNode));
  }
  return source;
}
