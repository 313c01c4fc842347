import { type Function as FunctionNode, type Node, parseExpressionAt } from 'acorn';
import { Expressions } from './expressions';
import { Frame } from './frame';
import { Heap } from './heap';
import { type Definition, type Import, instantiate, ValueType } from './module';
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
  private readonly imports: (Import & Callee)[] = [];
  private readonly functions = new Map<string, Translated>();
  private readonly learned = new Map<Node, ValueType>();
  private readonly identities = new Map<unknown, number>();
  private readonly columns = new Map<string, Float64Array | unknown[]>();

  constructor(
    private readonly isOutside: (owner: object) => boolean,
    private readonly realFields = new Set<string>(),
  ) {
    this.heap = new Heap(realFields);
  }

  translate(owner: object, name: string): ((value: number) => number) | undefined {
    this.specialise(known(owner), (owner as Methods)[name], [computed(ValueType.Real, [])]);
    if (this.heap.isStale) return new Translator(this.isOutside, this.realFields).translate(owner, name);
    const functions = [...this.functions.values()];
    [...this.imports, ...functions].forEach((callee, index) => (callee.index = index));
    const definitions = functions.map((each) => ({ ...each, body: flatten(each.code) }));
    const instance = instantiate(this.imports, definitions, this.heap.byteCount);
    if (instance) this.heap.moveInto(instance.memory);
    return instance?.run;
  }

  /** One property of each of several objects, which must never change. */
  column(objects: readonly unknown[], name: string): Float64Array | unknown[] {
    const key = `${this.identify(objects)}.${name}`;
    let column = this.columns.get(key);
    if (!column) {
      const values = objects.map((object) => (object as Record<string, unknown> | undefined)?.[name]);
      const holdsObjects = values.some((value) => typeof value === 'object');
      this.columns.set(key, (column = holdsObjects ? values : new Float64Array(values as number[])));
    }
    return column;
  }

  callMethod(frame: Frame, owner: Value, name: string, operands: readonly Value[]): Value {
    if (owner.kind === 'chosen') return this.dispatch(frame, owner, name, operands);
    if (owner.kind !== 'known') throw new Untranslatable(`the method ${name} of a number`);
    const object = owner.value as Methods;
    if (owner.value === Math) {
      const codes = operands.map((operand) => codeOf(operand, ValueType.Real));
      const parameters = operands.map(() => ValueType.Real);
      return (
        intrinsic(object[name], operands) ??
        this.callImport({ parameters, result: ValueType.Real, call: object[name] }, codes)
      );
    }
    if (this.isOutside(object)) return this.callOutside(owner, name, operands);
    return this.call(frame, owner, object[name], operands);
  }

  call(frame: Frame, self: Value, method: unknown, operands: readonly Value[]): Value {
    const source = sourceOf(method);
    if (source.end - source.start < INLINED_LENGTH) {
      const code: Code[] = [];
      const value = this.inline(frame, frame.keep(self, code), source, operands);
      return value.kind === 'computed' ? computed(value.type, [code, value.code]) : value;
    }
    const callee = this.specialise(self, method, operands);
    const passed = [self, ...operands].filter(isPassed);
    const codes = passed.map((value) => (value.kind === 'chosen' ? value.index : codeOf(value, typeOf(value))));
    return computed(callee.result, [codes, Op.Call, callee]);
  }

  private inline(frame: Frame, self: Value, source: FunctionNode, operands: readonly Value[]): Value {
    return new Statements(new Expressions(this, frame, self), frame, source).call(operands);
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
      const frame = new Frame(parameters.length, this.learned);
      const body = this.inline(frame, innerSelf, sourceOf(method), inner);
      if (frame.isStale || body.kind !== 'computed') continue;
      this.functions.set(key, { parameters, result: body.type, locals: frame.locals, code: body.code, index: 0 });
    }
    return this.functions.get(key)!;
  }

  /** Calls the method of whichever class the chosen object has. Only a method that all of them share can give a value. */
  private dispatch(frame: Frame, owner: Chosen, name: string, operands: readonly Value[]): Value {
    const methodOf = (object: unknown): Method | undefined =>
      this.isOutside(object as object) ? undefined : (object as Methods)[name];
    const methods = [...new Set(owner.objects.filter(Boolean).map(methodOf))];
    const callOne = (self: Chosen, method: Method | undefined, given: readonly Value[]): Value =>
      method ? this.call(frame, self, method, given) : this.callOutside(self, name, given);
    if (methods.length <= 1) return callOne(owner, methods[0], operands);

    const code: Code[] = [];
    const self = frame.keep(owner, code) as Chosen;
    const kept = operands.map((operand) => frame.keep(operand, code));
    const choices = Int32Array.from(owner.objects, (object) => (object ? methods.indexOf(methodOf(object)) : -1));
    const { address, load } = this.heap.element(choices, computed(ValueType.Int, self.index));
    methods.forEach((method, choice) => {
      const objects = owner.objects.map((object, index) => (choices[index] === choice ? object : undefined));
      const call = callOne({ ...self, objects }, method, kept);
      if (call.kind !== 'computed' || call.type !== undefined) throw new Untranslatable(`a value from ${name}`);
      const isChosen = binary('===', computed(ValueType.Int, [address, load]), known(choice));
      code.push(codeOf(isChosen, ValueType.Int), Op.If, Op.Void, call.code, Op.End);
    });
    return computed(undefined, code);
  }

  /** A method that stays in JavaScript. It gives no value. */
  private callOutside(owner: Value, name: string, operands: readonly Value[]): Value {
    const { heap } = this;
    const passed = [owner, ...operands].filter((value) => value.kind !== 'known');
    const codes = passed.map((value) => (value.kind === 'chosen' ? value.index : value.code));
    const parameters = passed.map((value) => (value.kind === 'chosen' ? ValueType.Int : typeOf(value)));
    const [self, first, second, third] = [owner, ...operands].map((value): ((values: number[]) => unknown) => {
      const place = passed.indexOf(value as Chosen);
      if (value.kind === 'computed') return (values) => values[place];
      if (value.kind === 'chosen') return (values) => value.objects[values[place]];
      let fixed: unknown;
      return () => (fixed ??= heap.current(value.value));
    });
    if (operands.length > 3) throw new Untranslatable(`more than three arguments for ${name}`);
    const call = (...values: number[]): unknown =>
      (self(values) as Methods)[name](first?.(values), second?.(values), third?.(values));
    return this.callImport({ parameters, call }, codes);
  }

  private callImport(imported: Import, operands: Code): Value {
    let callee = this.imports.find(({ call }) => call === imported.call);
    if (!callee) this.imports.push((callee = { ...imported, index: 0 }));
    return computed(imported.result, [operands, Op.Call, callee]);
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
    const node = parseExpressionAt(/^function\b/.test(text) ? text : `{${text}}`, 0, { ecmaVersion: 'latest' });
    const [member] = node.type === 'ObjectExpression' ? node.properties : [];
    sources.set(method, (source = (member?.type === 'Property' ? member.value : node) as FunctionNode));
  }
  return source;
}
