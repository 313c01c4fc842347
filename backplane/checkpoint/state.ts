// Copies all that an engine's fields lead to. Only the build that wrote a state reads it, so its layout is free to change.
import { deserialize, serialize } from 'node:v8';
import { brotliCompressSync, brotliDecompressSync, constants } from 'node:zlib';
import {
  type Fields,
  fieldsOf,
  isObject,
  isPlain,
  nameOf,
  prototypeOf,
  Shape,
  shapeOf,
  Unsavable,
  type View,
  VIEW_TYPES,
} from './objects';
import type { Origin } from './origin';

/** How an object comes to be: it is one of the origin's, or a new one of some shape. */
type Head = number | readonly [Shape, ...number[]];

interface State {
  readonly origin: string;
  readonly heads: readonly Head[];
  /** The contents of each object in turn. */
  readonly tags: Uint8Array;
  readonly numbers: Float64Array;
  readonly others: readonly unknown[];
  readonly buffers: readonly Uint8Array[];
}

const enum Tag {
  Number,
  /** The number is an index of `heads`. */
  Object,
  /** The number is an index of `others`. */
  Other,
  Hole,
}

const PLAIN = -1;

/** Throws an Unsavable. */
export function saveState(engine: object, origin: Origin): Buffer {
  origin.checkCaches();
  const bytes = serialize(new StateWriter(origin).write(engine));
  return brotliCompressSync(bytes, { chunkSize: 1 << 20, params: { [constants.BROTLI_PARAM_QUALITY]: 0 } });
}

/** Puts a state into the engine of an origin. Returns false, and changes nothing, if it is that of another engine. */
export function restoreState(saved: Uint8Array, origin: Origin): boolean {
  const state = deserialize(brotliDecompressSync(saved, { chunkSize: 1 << 20 })) as State;
  if (state.origin !== origin.digest) return false;
  new StateReader(state, origin).read();
  return true;
}

class StateWriter {
  private readonly indexes = new Map<object, number>();
  private readonly otherIndexes = new Map<unknown, number>();
  private readonly heads: Head[] = [];
  private readonly tags: Tag[] = [];
  private readonly numbers: number[] = [];
  private readonly buffers: Uint8Array[] = [];

  constructor(private readonly origin: Origin) {}

  write(engine: object): State {
    const { origin, heads, buffers } = this;
    this.indexOf(engine);
    for (const object of this.indexes.keys()) {
      heads.push(origin.numberOf(object) ?? this.headOfNew(object));
      if (!origin.isFixed(object)) this.writeContents(object);
    }
    const [tags, numbers] = [Uint8Array.from(this.tags), Float64Array.from(this.numbers)];
    return { origin: origin.digest, heads, tags, numbers, others: [...this.otherIndexes.keys()], buffers };
  }

  private indexOf(object: object): number {
    let index = this.indexes.get(object);
    if (index === undefined) this.indexes.set(object, (index = this.indexes.size));
    return index;
  }

  private headOfNew(object: object): Head {
    const shape = shapeOf(object);
    if (shape === Shape.Bytes) return [shape, (object as ArrayBuffer).byteLength];
    if (shape === Shape.View) {
      const view = object as View;
      const { buffer, byteOffset, length } = this.origin.isGivenBuffer(view.buffer) ? view.slice() : view;
      return [
        shape,
        VIEW_TYPES.findIndex(({ name }) => name === nameOf(view)),
        this.indexOf(buffer),
        byteOffset,
        length,
      ];
    }
    if (shape !== Shape.Record) return [shape];
    const example = isPlain(object) ? PLAIN : this.origin.exampleOf(prototypeOf(object));
    if (example === undefined)
      throw new Unsavable(`it has made a ${nameOf(object)}, of which it had none at the start`);
    return [shape, example];
  }

  private writeContents(object: object): void {
    const shape = shapeOf(object);
    if (shape === Shape.Bytes) this.buffers.push(new Uint8Array(object as ArrayBuffer));
    else if (shape === Shape.View) {
      if (!this.origin.isGivenBuffer((object as View).buffer)) this.indexOf((object as View).buffer);
    } else if (shape === Shape.Record) {
      const keys = fieldsOf(object);
      this.add(keys.length);
      for (const key of keys) this.addPair(key, (object as Fields)[key]);
    } else if (shape === Shape.List) {
      const list = object as unknown[];
      this.add(list.length);
      for (let index = 0; index < list.length; index++)
        if (index in list) this.add(list[index]);
        else this.push(Tag.Hole, 0);
    } else {
      const collection = object as Map<unknown, unknown>;
      this.add(collection.size);
      collection.forEach((value, key) => (shape === Shape.Map ? this.addPair(key, value) : this.add(value)));
    }
  }

  private addPair(key: unknown, value: unknown): void {
    this.add(key);
    this.add(value);
  }

  private add(value: unknown): void {
    if (typeof value === 'number') return this.push(Tag.Number, value);
    if (isObject(value)) return this.push(Tag.Object, this.indexOf(value));
    if (typeof value === 'symbol') throw new Unsavable('it holds a symbol');
    const { otherIndexes } = this;
    if (!otherIndexes.has(value)) otherIndexes.set(value, otherIndexes.size);
    this.push(Tag.Other, otherIndexes.get(value)!);
  }

  private push(tag: Tag, number: number): void {
    this.tags.push(tag);
    this.numbers.push(number);
  }
}

class StateReader {
  private readonly objects: object[] = [];
  private at = 0;
  private nextBuffer = 0;

  constructor(
    private readonly state: State,
    private readonly origin: Origin,
  ) {}

  read(): void {
    this.state.heads.forEach((_, index) => {
      const object = this.objectAt(index);
      if (!this.origin.isFixed(object)) this.readContents(object);
    });
  }

  private objectAt(index: number): object {
    return (this.objects[index] ??= this.make(this.state.heads[index]));
  }

  private make(head: Head): object {
    if (typeof head === 'number') return this.origin.objects[head];
    const [shape, detail, buffer, byteOffset, length] = head;
    switch (shape) {
      case Shape.Record:
        return detail === PLAIN ? {} : (Object.create(prototypeOf(this.origin.objects[detail])) as object);
      case Shape.List:
        return [];
      case Shape.Map:
        return new Map();
      case Shape.Set:
        return new Set();
      case Shape.View:
        return new (VIEW_TYPES[detail] as typeof Uint8Array)(this.objectAt(buffer) as ArrayBuffer, byteOffset, length);
      case Shape.Bytes:
        return new ArrayBuffer(detail);
    }
  }

  private readContents(object: object): void {
    const shape = shapeOf(object);
    if (shape === Shape.View) return;
    if (shape === Shape.Bytes) return new Uint8Array(object as ArrayBuffer).set(this.state.buffers[this.nextBuffer++]);
    const count = this.take() as number;
    if (shape === Shape.Record) return this.readRecord(object as Fields, count);
    if (shape === Shape.List) return this.readList(object as unknown[], count);
    const collection = object as Map<unknown, unknown> | Set<unknown>;
    collection.clear();
    for (let entry = 0; entry < count; entry++)
      if ('set' in collection) collection.set(this.take(), this.take());
      else collection.add(this.take());
  }

  /** Here and in lists, what is as it should be is not written, as it may be a constant. */
  private readRecord(record: Fields, count: number): void {
    const unseen = new Set(fieldsOf(record));
    for (let field = 0; field < count; field++) {
      const [key, value] = [this.take() as string, this.take()];
      if (!unseen.delete(key) || !Object.is(record[key], value)) record[key] = value;
    }
    for (const key of unseen) delete record[key];
  }

  private readList(list: unknown[], length: number): void {
    for (let index = 0; index < length; index++) {
      const isHole = this.state.tags[this.at] === Tag.Hole;
      const value = this.take();
      if (isHole) Reflect.deleteProperty(list, index);
      else if (!(index in list) || !Object.is(list[index], value)) list[index] = value;
    }
    if (list.length !== length) list.length = length;
  }

  private take(): unknown {
    const { tags, numbers, others } = this.state;
    const [tag, number] = [tags[this.at], numbers[this.at++]];
    if (tag === Tag.Object) return this.objectAt(number);
    if (tag === Tag.Other) return others[number];
    // A field that once held a double would stay slow.
    return Object.is(number, number | 0) ? number | 0 : number;
  }
}
