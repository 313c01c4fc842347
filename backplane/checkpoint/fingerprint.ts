import { createHash } from 'node:crypto';
import { types } from 'node:util';
import { type Fields, isObject } from './objects';

const TEXTS_PER_UPDATE = 4096;

const isLocation = (object: object): boolean => 'file' in object && 'line' in object && 'column' in object;

/**
 * A digest of plain data, and its objects in an order that equal data shares. Places in files do not count, and
 * `replace` may put something else in place of an object or a text.
 */
export function fingerprint(
  data: unknown,
  replace = (value: unknown): unknown => value,
): { digest: string; objects: object[] } {
  const hash = createHash('sha256');
  const indexes = new Map<object, number>();
  const texts: string[] = [];
  const flush = (): void => void hash.update(texts.splice(0).join('\n'));
  const add = (given: unknown): void => {
    const value = replace(given);
    if (isObject(value) && !indexes.has(value)) indexes.set(value, indexes.size);
    const text = isObject(value) ? `@${indexes.get(value)}` : typeof value === 'string' ? `"${value}` : String(value);
    if (texts.push(text) >= TEXTS_PER_UPDATE) flush();
  };
  add(data);
  for (const object of indexes.keys()) {
    texts.push('{');
    if (ArrayBuffer.isView(object)) {
      flush();
      hash.update(object as Uint8Array);
    } else if (Array.isArray(object) || types.isSet(object)) for (const item of object) add(item);
    else if (types.isMap(object)) for (const entry of object) entry.forEach(add);
    else if (!isLocation(object))
      for (const key of Object.keys(object)) {
        texts.push(key);
        add((object as Fields)[key]);
      }
  }
  flush();
  return { digest: hash.digest('hex'), objects: [...indexes.keys()] };
}
