import { isForwarder } from '../../base/forwarders';
import type { SavingHints } from '../contract';

/** An engine's state cannot be copied, or a copy does not fit. The message says why. */
export class Unsavable extends Error {}

export type Fields = Record<string, unknown>;

/** All that a checkpoint knows how to copy. */
export const enum Shape {
  Record,
  List,
  Map,
  Set,
  View,
  Bytes,
}

export const VIEW_TYPES = [
  Uint8Array,
  Int8Array,
  Uint8ClampedArray,
  Uint16Array,
  Int16Array,
  Uint32Array,
  Int32Array,
  Float32Array,
  Float64Array,
  BigInt64Array,
  BigUint64Array,
] as const;
export type View = InstanceType<(typeof VIEW_TYPES)[number]>;

/** By name, since a test runner may give the same classes twice, from two realms. */
const BUILT_IN = new Map<string, Shape>([
  ['Array', Shape.List],
  ['Map', Shape.Map],
  ['Set', Shape.Set],
  ['ArrayBuffer', Shape.Bytes],
  ...VIEW_TYPES.map(({ name }): [string, Shape] => [name, Shape.View]),
]);
const shapeOfPrototype = new WeakMap<object, Shape>();

export const isObject = (value: unknown): value is object =>
  typeof value === 'function' || (typeof value === 'object' && value !== null);

export const prototypeOf = (object: object): object =>
  (Object.getPrototypeOf(object) as object | null) ?? Object.prototype;

/** Whether it is of no class. */
export const isPlain = (object: object): boolean => Object.getPrototypeOf(prototypeOf(object)) === null;

export const nameOf = (object: object): string => prototypeOf(object).constructor.name;

/** Throws for anything that may keep state out of sight, such as a function or a WeakMap. */
export function shapeOf(object: object): Shape {
  let shape = shapeOfPrototype.get(prototypeOf(object));
  if (shape === undefined) shapeOfPrototype.set(prototypeOf(object), (shape = examine(object)));
  return shape;
}

function examine(object: object): Shape {
  if (typeof object === 'function') throw new Unsavable(`it holds a function, ${object.name || 'with no name'}`);
  for (let link = object; !isPlain(link); link = prototypeOf(link)) {
    const source = Object.hasOwn(prototypeOf(link), 'constructor') ? String(prototypeOf(link).constructor) : '';
    const builtIn = link === object && source.endsWith('[native code] }') ? BUILT_IN.get(nameOf(object)) : undefined;
    if (builtIn !== undefined) return builtIn;
    if (!source.startsWith('class') || /\.#[\w$]/.test(source))
      throw new Unsavable(`it holds a ${nameOf(object) || 'thing'}, whose insides are hidden`);
  }
  return Shape.Record;
}

export const hintsOf = (object: object): SavingHints => prototypeOf(object).constructor as SavingHints;

export const cachesOf = (record: object): readonly string[] => hintsOf(record).caches ?? [];

/** The names of a record's fields, without its caches. */
export function fieldsOf(record: object): string[] {
  const caches = cachesOf(record);
  return Reflect.ownKeys(record).filter((key): key is string => {
    // eslint-disable-next-line @typescript-eslint/unbound-method -- It is not called.
    const getter = Object.getOwnPropertyDescriptor(record, key)!.get;
    if (typeof key === 'string' && (!getter || isForwarder(getter))) return !caches.includes(key);
    throw new Unsavable(`${nameOf(record)}.${String(key)} is no plain field`);
  });
}

/** What an object leads to. */
export function partsOf(object: object, shape: Shape): Iterable<unknown> {
  if (shape === Shape.Record) return fieldsOf(object).map((key) => (object as Fields)[key]);
  if (shape === Shape.Map) return [...(object as Map<unknown, unknown>)].flat();
  if (shape === Shape.View) return [(object as View).buffer];
  return shape === Shape.Bytes ? [] : (object as Iterable<unknown>);
}
