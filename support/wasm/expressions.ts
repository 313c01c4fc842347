import { isForwarder } from '../../base/forwarders';
import type { AnyNode, CallExpression, MemberExpression } from 'acorn';
import type { Choices } from './choices';
import type { Frame, Variable } from './frame';
import type { Cell, Heap, NumberArray } from './heap';
import { ValueType } from './module';
import { binary, choose, logical, unary } from './operators';
import { bitsOf, type Code, codeOf, computed, known, Op, typeOf, Untranslatable, type Value } from './values';

type Fields = Record<string, unknown>;
type Place = Variable | (Cell & { readonly kind?: undefined });

/** What each name means, with the enclosing scope as its prototype. */
export type Scope = Partial<Record<string, Value | Variable>>;

/** What is asked of the Translator, which makes one of these for each call in its turn. */
interface Translating {
  readonly heap: Heap;
  readonly choices: Choices;
  call(frame: Frame, self: Value, method: unknown, operands: readonly Value[]): Value;
  callMethod(frame: Frame, owner: Value, name: string, operands: readonly Value[]): Value;
}

const GLOBALS: Scope = Object.assign(Object.create(null) as Scope, {
  Math: known(Math),
  Infinity: known(Infinity),
  NaN: known(NaN),
});

/** Translates the expressions of one call of a function. */
export class Expressions {
  scope = Object.create(GLOBALS) as Scope;

  constructor(
    private readonly translator: Translating,
    private readonly frame: Frame,
    private readonly self: Value,
  ) {}

  value(node: AnyNode): Value {
    switch (node.type) {
      case 'Literal':
        return known(node.value);
      case 'ThisExpression':
        return this.self;
      case 'Identifier':
      case 'MemberExpression':
        return read(this.resolve(node));
      case 'UnaryExpression':
        return unary(this.frame, node.operator, this.value(node.argument));
      case 'BinaryExpression':
        return binary(this.frame, node.operator, this.value(node.left), this.value(node.right));
      case 'LogicalExpression':
        return logical(this.frame, node.operator, this.value(node.left), () => this.value(node.right));
      case 'ConditionalExpression':
        return choose(
          this.value(node.test),
          () => this.value(node.consequent),
          () => this.value(node.alternate),
        );
      case 'AssignmentExpression':
        return this.assign(node.left, node.operator.slice(0, -1), () => this.value(node.right));
      case 'UpdateExpression': {
        const step = known(node.operator === '++' ? 1 : -1);
        const updated = this.assign(node.argument, '+', () => step);
        if (node.prefix) return updated;
        return computed(ValueType.Int, codeOf(binary(this.frame, '-', updated, step), ValueType.Int));
      }
      case 'SequenceExpression': {
        const code = node.expressions.slice(0, -1).map((part) => this.effect(part));
        const last = this.value(node.expressions.at(-1)!);
        return computed(typeOf(last), [code, codeOf(last, typeOf(last))]);
      }
      case 'CallExpression':
        return this.call(node);
    }
    throw new Untranslatable(node.type);
  }

  /** The code of an expression whose value is not wanted. */
  effect(node: AnyNode): Code {
    if (node.type === 'SequenceExpression') return node.expressions.map((part) => this.effect(part));
    const value = this.value(node.type === 'UpdateExpression' ? { ...node, prefix: true } : node);
    if (value.kind === 'known') return [];
    if (value.kind === 'chosen') return [value.index, Op.Drop];
    return value.effect ?? (value.type === undefined ? value.code : [value.code, Op.Drop]);
  }

  property(owner: Value, name: string): Value {
    return read(this.resolveProperty(owner, name));
  }

  private resolve(node: AnyNode): Value | Place {
    if (node.type === 'MemberExpression') return this.resolveMember(node);
    const meaning = node.type === 'Identifier' ? this.scope[node.name] : undefined;
    if (!meaning) throw new Untranslatable(node.type === 'Identifier' ? `the outer name ${node.name}` : node.type);
    return meaning;
  }

  private resolveMember({ object, property, computed: isIndexed }: MemberExpression): Value | Place {
    const owner = this.value(object);
    if (!isIndexed && property.type === 'Identifier') return this.resolveProperty(owner, property.name);
    const index = this.value(property);
    if (owner.kind === 'chosen') return this.translator.heap.elementOfChosen(this.frame, owner, index);
    const array = owner.kind === 'known' ? owner.value : undefined;
    if (ArrayBuffer.isView(array)) return this.translator.heap.element(array as NumberArray, index);
    if (Array.isArray(array)) return { kind: 'chosen', objects: array, index: codeOf(index, ValueType.Int) };
    throw new Untranslatable('an index of something that is no array');
  }

  private resolveProperty(owner: Value, name: string): Value | Place {
    const { heap } = this.translator;
    if (owner.kind === 'computed') throw new Untranslatable(`the property ${name} of a number`);
    if (owner.kind === 'chosen') {
      const column = this.translator.choices.column(owner.objects, name);
      if (Array.isArray(column)) return { ...owner, objects: column };
      return heap.element(column, computed(ValueType.Int, owner.index));
    }
    const object = owner.value as Fields;
    if (typeof object !== 'object' || object === null) throw new Untranslatable(`the property ${name} of no object`);
    if (ArrayBuffer.isView(object) && name === 'length') return known(object[name]);
    const getter = getterOf(object, name);
    if (getter) return this.translator.call(this.frame, owner, getter, []);
    const value = object[name];
    if (value === undefined) throw new Untranslatable(`the missing property ${name}`);
    if (Object.getOwnPropertyDescriptor(object, name)?.writable === false) return known(value);
    if (typeof value === 'number' || typeof value === 'boolean') return heap.field(object, name);
    if (ArrayBuffer.isView(value)) heap.visit(object);
    return known(value);
  }

  /** `operator` is empty for a plain assignment. */
  private assign(target: AnyNode, operator: string, operand: () => Value): Value {
    const { frame } = this;
    const place = this.resolve(target);
    const combine = (old: Value): Value => (operator === '' ? operand() : binary(frame, operator, old, operand()));
    if (place.kind === 'variable') {
      return computed(place.type, [frame.codeFor(place, combine(read(place))), Op.LocalTee, place.index]);
    }
    if (place.kind !== undefined) throw new Untranslatable('an assignment to a constant');
    const { type, load, store } = place;
    const address = frame.scratch(ValueType.Int);
    const old = computed(type, [Op.LocalTee, address, Op.LocalGet, address, load]);
    const value = combine(old);
    const { heap } = this.translator;
    // An array of integers takes any number, and keeps its low bits.
    const wraps = type === ValueType.Int && place.fieldName === undefined;
    const storing = (stored: Value): Code => [
      heap.codeFor(place, wraps ? computed(type, bitsOf(frame, stored)) : stored),
      store,
    ];
    const own = typeOf(value);
    const result = frame.temporary(own);
    const kept = computed(own, [codeOf(value, own), Op.LocalTee, result]);
    const code = [place.address, storing(kept), Op.LocalGet, result];
    return { ...computed(own, code), effect: [place.address, storing(value)] };
  }

  private call({ callee, arguments: nodes }: CallExpression): Value {
    if (callee.type !== 'MemberExpression' || callee.computed || callee.property.type !== 'Identifier') {
      throw new Untranslatable('a call of something that is no method');
    }
    const owner = this.value(callee.object);
    const operands = nodes.map((node) => this.value(node));
    return this.translator.callMethod(this.frame, owner, callee.property.name, operands);
  }
}

function getterOf(object: object, name: string): object | undefined {
  for (let holder: object | null = object; holder; holder = Object.getPrototypeOf(holder) as object | null) {
    const property: { get?: object } | undefined = Object.getOwnPropertyDescriptor(holder, name);
    if (property) return property.get && !isForwarder(property.get) ? property.get : undefined;
  }
  return undefined;
}

function read(meaning: Value | Place): Value {
  if (meaning.kind === 'variable') return computed(meaning.type, [Op.LocalGet, meaning.index]);
  return meaning.kind === undefined ? computed(meaning.type, [meaning.address, meaning.load]) : meaning;
}
