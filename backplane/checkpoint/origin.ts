import { createHash } from 'node:crypto';
import { type Host, isStateless } from '../contract';
import { fingerprint } from './fingerprint';
import {
  cachesOf,
  type Fields,
  hintsOf,
  isObject,
  isPlain,
  partsOf,
  prototypeOf,
  Shape,
  shapeOf,
  Unsavable,
} from './objects';

/**
 * The objects of an engine just after its first instant. Every start of the same design makes the same ones, so a saved
 * state can name them by number, and be put back into the very objects that a new engine's callbacks hold.
 */
export class Origin {
  readonly objects: object[];
  /** Equal for two engines whose objects correspond. */
  readonly digest: string;
  private readonly numbers = new Map<object, number>();
  /** The first objects are the design's and the host's. */
  private readonly givenCount: number;
  private readonly givenBuffers = new Set<object>();
  /** By prototype: an object that has it. */
  private readonly examples = new Map<object, number>();
  private readonly filledCaches: (readonly [owner: object, key: string, value: unknown])[] = [];

  /** Throws an Unsavable. `output` is the engine's way out, besides the host. */
  constructor(engine: object, design: unknown, host: Host, output: object) {
    const given = fingerprint([design, host.watchedNodes, host.sharedPorts]);
    this.objects = [];
    for (const object of [...given.objects, host, output]) this.add(object);
    for (const member of Object.values(host)) if (typeof member === 'function') this.add(member as object);
    for (const object of given.objects) if (ArrayBuffer.isView(object)) this.givenBuffers.add(object.buffer);
    this.givenCount = this.objects.length;
    this.add(engine);
    this.digest = createHash('sha256').update(given.digest).update(this.survey()).digest('hex');
  }

  numberOf(object: object): number | undefined {
    return this.numbers.get(object);
  }

  /** Whether it is no part of the state. */
  isFixed(object: object): boolean {
    if (ArrayBuffer.isView(object) && this.givenBuffers.has(object.buffer)) return this.numbers.has(object);
    const number = this.numbers.get(object);
    return number !== undefined && (number < this.givenCount || isStateless(object));
  }

  /** The design's arrays lie in other buffers on another worker. */
  isGivenBuffer(buffer: object): boolean {
    return this.givenBuffers.has(buffer);
  }

  exampleOf(prototype: object): number | undefined {
    return this.examples.get(prototype);
  }

  /** A new engine keeps the caches that it starts with, so those must still be the ones in use. */
  checkCaches(): void {
    for (const [owner, key, value] of this.filledCaches)
      if ((owner as Fields)[key] !== value) throw new Unsavable(`it has replaced its cache "${key}"`);
  }

  private add(object: object): number {
    let number = this.numbers.get(object);
    if (number === undefined) this.numbers.set(object, (number = this.objects.push(object) - 1));
    return number;
  }

  /** Numbers the engine's own objects, and returns how they are linked. */
  private survey(): Float64Array {
    const links: number[] = [];
    for (let number = this.givenCount; number < this.objects.length; number++) {
      const object = this.objects[number];
      if (this.isFixed(object)) continue;
      const shape = shapeOf(object);
      const prototype = prototypeOf(object);
      if (shape === Shape.Record && !isPlain(object) && !this.examples.has(prototype)) {
        this.examples.set(prototype, number);
        for (const later of hintsOf(object).makesLater ?? []) this.add(Object.create(later.prototype) as object);
      }
      links.push(-1 - shape, this.examples.get(prototype) ?? 0, (object as Partial<ArrayBuffer>).byteLength ?? 0);
      for (const part of partsOf(object, shape)) if (isObject(part)) links.push(this.add(part));
      for (const key of shape === Shape.Record ? cachesOf(object) : []) {
        const value = (object as Fields)[key];
        if (isObject(value)) this.filledCaches.push([object, key, value]);
      }
    }
    return Float64Array.from(links);
  }
}
